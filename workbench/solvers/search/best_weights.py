"""The packing programme from Python: its arrays, and which tasks can never share a station."""

import numpy as np

from workbench.solvers.search.arrays import Array, Packing, Problem
from workbench.solvers.search.kernels.packing import find_weights
from workbench.solvers.search.problem import Encoding, flags

#: A pivot takes time in the square of the tasks.
MOST_TASKS = 320
_MOST_GRAINS = 1024


class Weigher:
    def __init__(self, encoding: Encoding, problem: Problem) -> None:
        self._problem, count = problem, len(problem.tasks)
        self._packing = Packing(
            apart=_apart(encoding, problem),
            tasks=np.empty(count, np.int64),
            inverse=np.empty((count, count)),
            levels=np.empty(count),
            prices=np.empty(count),
            direction=np.empty(count),
            weights=np.empty(count, np.int64),
            items=np.empty(count, np.int64),
            knapsack=np.empty((count + 1, min(problem.cycle_time + 1, _MOST_GRAINS)), np.int64),
            stack=np.empty(count, np.int64),
            heaviest=np.empty(count, np.int64),
        )

    def weigh(self, tasks: Array, stations: int, stop: Array) -> tuple[Array, int]:
        """A weighting that tries to show that these tasks need more stations, and its steps."""
        self._packing.tasks[: len(tasks)] = tasks
        weights = np.zeros(len(self._problem.tasks), np.int64)
        steps = find_weights(self._problem, self._packing, len(tasks), stations, weights, stop)
        return weights, steps


def _apart(encoding: Encoding, problem: Problem) -> Array:
    """On a straight line, a station with two tasks also has all that lie on paths between them."""
    kinds, times = problem.tasks["kind"], problem.tasks["time"]
    apart = problem.clash[np.ix_(kinds, kinds)]
    if not problem.is_u:
        precedes = flags(encoding.descendants)
        for task, later in enumerate(precedes):
            between = times[later] @ precedes[later]
            too_far = later & (times[task] + between + times > problem.cycle_time)
            apart[task] |= too_far
            apart[:, task] |= too_far
    return np.ascontiguousarray(apart)
