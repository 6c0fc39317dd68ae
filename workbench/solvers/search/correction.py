"""Sequential value correction, as in cutting stock: a guide that learns from failure.

A task that ended up in a wasteful station, or in none, is worth more in the next sweep. So it is
taken sooner, while its good companions are still there.
"""

import numpy as np

from workbench.solvers.search.arrays import Array, Guide, Problem

#: The share of a station's excess waste that its tasks gain.
_RATE = 0.1
#: Old lessons fade, since the sweeps that taught them were worse.
_FADING = 0.97
#: A task that was never placed counts as if its station wasted so many times the mean.
_LEFT_OVER = 1.5


class Correction:
    def __init__(self, problem: Problem) -> None:
        self._shares = problem.tasks["time"] / max(problem.cycle_time, 1)
        self._gains = np.zeros(len(self._shares))

    def applied_to(self, guide: Guide) -> Guide:
        return guide._replace(values=guide.values + self._gains)

    def learn(self, turns: Array) -> None:
        """From each task's turn in an unfinished balance. The last turn is for those left over."""
        waste = 1 - np.bincount(turns, self._shares)
        filled = waste[:-1][waste[:-1] < 1]  # stations may stay empty
        if len(filled):
            mean = filled.mean()
            waste[-1] = _LEFT_OVER * mean
            self._gains = _FADING * self._gains + _RATE * (waste[turns] - mean) * self._shares
