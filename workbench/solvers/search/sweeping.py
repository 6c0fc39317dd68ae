"""One sweep from Python: its arrays, and what it found."""

from typing import NamedTuple

import numpy as np

from workbench.solvers.search import arrays
from workbench.solvers.search.arrays import (
    BACK,
    FRONT,
    ROOT,
    Array,
    Cursor,
    Guide,
    Layers,
    Loads,
    Problem,
)
from workbench.solvers.search.bitsets import bit_rows, set_of, unpacked, words_for
from workbench.solvers.search.kernels.sweep import run_sweep
from workbench.solvers.search.question import EncodedQuestion

#: Past this, the table of sums costs more than it saves.
_MOST_SUM_WORDS = 2048
#: Some lines are best swept with many states, and others with many loads for each state.
_STEPS_PER_STATE = (150, 300, 600)
#: What a sweep costs in Python, in steps.
_OVERHEAD = 3000
_STEPS_PER_SAMPLE = 20_000
_MOST_SAMPLES = 1000
#: So that the hash tables of a sweep twice as wide still leave room for its states.
_BYTES_PER_WIDTH = 256
#: A retry is at most so many times as wide as its sweep.
WIDEST_RETRY = 16


class SweepResult(NamedTuple):
    #: Each station's set of tasks in line order, or none if no balance was found.
    loads: list[int]
    #: There is no balance on so few stations.
    is_refuted: bool
    ran_out_of_memory: bool
    was_stopped: bool
    cut_layers: int
    #: The stations filled, counting the one that left no state.
    depth: int
    #: The stations that were still to fill.
    unfilled: range
    nodes: int
    steps: int
    #: Most states ran out of steps before all their loads were tried.
    was_hurried: bool
    #: After the layers that were not cut, the share of each station that may stay idle, and a tick.
    spare: float
    #: Some states of the layers that were not cut: each one's depth, and the tasks left.
    samples: list[tuple[int, Array]]


class Sweeper:
    """One thread's means of sweeping."""

    def __init__(self, memory: int, seed: tuple[int, int]) -> None:
        self._memory = memory
        self.random = np.random.default_rng(seed)
        #: Another thread sets this flag to end a kernel early.
        self.stop = np.zeros(1, np.int64)
        self._layers: Layers | None = None
        self._patience = 1

    def sweep(
        self,
        question: EncodedQuestion,
        guide: Guide,
        way: int,
        width: int,
        patience: int = 1,
        ends_at_cut: bool = False,
    ) -> SweepResult:
        """Each state gets `patience` times the usual steps."""
        self._patience = patience
        sweep = np.zeros(1, arrays.SWEEP)
        sweep["stations"], sweep["way"] = question.stations, way
        sweep["ends_at_cut"] = ends_at_cut
        sweep["width"] = sweep["later_width"] = width
        self._layers = None  # free the memory first
        self._layers = _layers(question, sweep, self._memory, self.stop)
        self._layers.sets[ROOT] = question.root
        return self._run(question, guide, self._layers)

    def retry(
        self, question: EncodedQuestion, guide: Guide, stretch: range, width: int
    ) -> SweepResult:
        """Take the last sweep up again, wider over this stretch of depths. It proves nothing."""
        assert self._layers is not None
        layers, depth = self._layers, stretch.start
        sweep, ends = layers.sweep, layers.ends[:depth]
        sweep["first"], sweep["count"] = layers.firsts[depth : depth + 2]
        sweep["depth"], sweep["narrows_at"], sweep["width"] = depth, stretch.stop, width
        sweep["filled_at_front"] = depth if question.problem.is_u else (ends == FRONT).sum()
        sweep["cut_layers"] = 1
        sweep["whole_layers"] = sweep["nodes"] = sweep["steps"] = sweep["hurried"] = 0
        self._layers = layers._replace(table=_table(width), values=np.empty(2 * width, np.float32))
        return self._run(question, guide, self._layers)

    def furthest(self, tasks: int) -> Array:
        """For each task, the stations filled before it, on the way to the last sweep's best state.

        Call it only after a sweep that failed.
        """
        assert self._layers is not None
        layers, sweep = self._layers, self._layers.sweep[0]
        first = layers.firsts[sweep["depth"] - 1]
        path = [first + layers.states["value"][first : sweep["first"]].argmin()]
        while path[-1] != ROOT:
            path.append(layers.states["parent"][path[-1]])
        return unpacked(layers.sets[path[:-1]], tasks).sum(axis=0)

    def _run(self, question: EncodedQuestion, guide: Guide, layers: Layers) -> SweepResult:
        problem, lanes, sweep = question.problem, guide.weights.shape[1], layers.sweep
        width = int(sweep["width"][0])
        choices = _STEPS_PER_STATE[-1:] if sweep["ends_at_cut"][0] else _STEPS_PER_STATE
        sweep["steps_per_state"] = self._patience * self.random.choice(choices)
        run_sweep(problem, guide, _cursor(question, lanes), _loads(problem, lanes), layers)
        done = dict(zip(sweep.dtype.names or (), sweep[0].item(), strict=True))
        front = done["filled_at_front"]
        deepest_whole = min(done["whole_layers"], done["depth"] - 2)
        whole = min(done["whole_layers"], question.stations - 1)
        least_load = layers.least_times[whole] / (question.stations - whole)
        return SweepResult(
            loads=_stations(question, layers, done["goal"], done["depth"]) if done["goal"] else [],
            is_refuted=not done["goal"] and not done["cut_layers"],
            ran_out_of_memory=done["was_full"] or _BYTES_PER_WIDTH * width > self._memory,
            was_stopped=bool(self.stop[0]),
            cut_layers=done["cut_layers"],
            depth=done["depth"],
            unfilled=range(front + 1, front + 1 + question.stations - done["depth"]),
            nodes=done["nodes"],
            steps=done["steps"] + _OVERHEAD,
            was_hurried=2 * done["hurried"] > done["nodes"],
            spare=max(problem.cycle_time + 1 - least_load, 1) / max(problem.cycle_time, 1),
            samples=self._samples(problem, layers, deepest_whole, done["steps"]),
        )

    def _samples(
        self, problem: Problem, layers: Layers, deepest: int, steps: int
    ) -> list[tuple[int, Array]]:
        count = min(steps // _STEPS_PER_SAMPLE, _MOST_SAMPLES)
        if deepest < 1 or not count:
            return []
        depths = self.random.integers(1, deepest + 1, count)
        states = self.random.integers(layers.firsts[depths], layers.firsts[depths + 1])
        return list(
            zip(depths.tolist(), layers.sets[states, : words_for(len(problem.tasks))], strict=True)
        )


def _cursor(question: EncodedQuestion, lanes: int) -> Cursor:
    """At the state with no task left."""
    tasks = len(question.problem.tasks)
    waiting, ready = np.zeros((2, tasks), np.int32), [(1 << tasks) - 1] * 2
    for end, task in question.encoding.barred_legs():
        waiting[end, task] = 1  # for ever
        ready[end] ^= 1 << task
    return Cursor(
        left=np.zeros(words_for(tasks), np.int64),
        waiting=waiting,
        ready=bit_rows(ready, tasks),
        totals=np.zeros(1, arrays.TOTALS),
        work=np.zeros(len(question.problem.families), arrays.WORK),
        weight=np.zeros(lanes, np.int32),
    )


def _loads(problem: Problem, lanes: int) -> Loads:
    tasks, sum_words = len(problem.tasks), problem.cycle_time // 64 + 1
    rows = min(2 * tasks + 1, 2**20 // sum_words) if sum_words <= _MOST_SUM_WORDS else 0
    return Loads(
        station=np.zeros(1, arrays.STATION),
        permitted=np.full(words_for(tasks), -1, np.int64),
        open=np.empty(words_for(tasks), np.int64),
        due=np.zeros(words_for(tasks), np.int64),
        offered=np.empty(words_for(tasks), np.int64),
        others=np.empty(words_for(tasks), np.int64),
        candidates=np.empty(2 * tasks, arrays.CANDIDATE),
        pending=np.empty((tasks + 1, 2), np.int64),
        listed=np.zeros((2, words_for(tasks)), np.int64),
        rivals=np.empty((2, tasks), np.int32),
        sums=np.empty((rows, sum_words if rows else 0), np.uint64),
        picks=np.empty(tasks + 1, arrays.PICK),
        taken=np.zeros(tasks, np.bool_),
        used=np.zeros(problem.uses.shape[1], np.int64),
        weight_limits=np.empty((2, lanes), np.int32),
        excess_weight=np.empty(lanes, np.int32),
    )


def _table(width: int) -> Array:
    return np.zeros((2, 1 << (4 * width - 1).bit_length()), np.uint32)


def _layers(question: EncodedQuestion, sweep: Array, memory: int, stop: Array) -> Layers:
    stations, width = int(sweep["stations"][0]), int(sweep["width"][0])
    words, table = len(question.root), _table(width)
    widest = width * (1 if sweep["ends_at_cut"][0] else WIDEST_RETRY)
    spare = memory - table.nbytes - 8 * width
    affordable = spare // (8 * words + arrays.STATE.itemsize)
    states = 4 + min(2 * widest * stations, max(affordable, 0))
    return Layers(
        sweep=sweep,
        stop=stop,
        sets=np.empty((states, words), np.int64),
        states=np.empty(states, arrays.STATE),
        table=table,
        ends=np.empty(stations, np.int64),
        firsts=np.empty(stations, np.int64),
        least_times=np.empty(stations + 1, np.int64),
        values=np.empty(2 * width, np.float32),
    )


def _stations(question: EncodedQuestion, layers: Layers, state: int, depth: int) -> list[int]:
    """From the last station filled back to the first, each going to its own end of the line."""
    front: list[int] = []
    back: list[int] = []
    problem, parents, left = question.problem, layers.states["parent"], 0
    for end in layers.ends[:depth][::-1].tolist():
        state = parents[state]
        before = set_of(layers.sets[state, : words_for(len(problem.tasks))])
        (back if end == BACK and not problem.is_u else front).append(before ^ left)
        left = before
    return front[::-1] + [0] * (question.stations - depth) + back
