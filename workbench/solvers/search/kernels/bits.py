"""Sets of tasks as rows of 64-bit words."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from workbench.solvers.search.kernels.jit import inlined


@inlined
def bit(task: int) -> int:
    """The task's bit within its word, which is number `task >> 6`."""
    return 1 << (task & 63)


@inlined
def first_task(word_number: int, word: int) -> int:
    return 64 * word_number + int(trailing_zeros(np.int64(word)))


@inlined
def last_task(word_number: int, word: int) -> int:
    return 64 * word_number + 63 - int(leading_zeros(np.int64(word)))
