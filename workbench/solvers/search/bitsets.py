"""Sets of tasks: between Python's ints, the kernels' rows of words, and NumPy's flags."""

from collections.abc import Iterable, Sequence

import numpy as np

from workbench.solvers.search.arrays import Array


def words_for(tasks: int) -> int:
    return -(-tasks // 64)


def as_set(tasks: Iterable[int]) -> int:
    return sum(1 << task for task in set(tasks))


def bit_rows(sets: Sequence[int], tasks: int = 0) -> Array:
    """Sets of tasks as rows of words. By default there are as many tasks as sets."""
    words = words_for(tasks or len(sets))
    data = b"".join(each.to_bytes(8 * words, "little") for each in sets)
    return np.frombuffer(data, "<i8").reshape(len(sets), words).astype(np.int64)


def set_of(row: Array) -> int:
    return int.from_bytes(row.astype("<i8").tobytes(), "little")


def flags(sets: Sequence[int]) -> Array:
    """A set for each task, as a square matrix of flags."""
    return unpacked(bit_rows(sets), len(sets))


def unpacked(rows: Array, tasks: int) -> Array:
    """Rows of words as rows of flags."""
    data = rows.astype("<i8").view(np.uint8)
    return np.unpackbits(data, axis=1, count=tasks, bitorder="little").view(np.bool_)


def packed(matrix: Array) -> Array:
    """Flags as words, along the last axis."""
    tasks = matrix.shape[-1]
    data = np.zeros((*matrix.shape[:-1], 8 * words_for(tasks)), np.uint8)
    data[..., : -(-tasks // 8)] = np.packbits(matrix, axis=-1, bitorder="little")
    return data.view("<i8").astype(np.int64)


def tasks_of(row: Array) -> Array:
    return np.flatnonzero(np.unpackbits(row.astype("<i8").view(np.uint8), bitorder="little"))
