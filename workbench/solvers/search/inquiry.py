"""One question, "do the tasks fit so many stations at this pace?", and ever wider sweeps at it."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from workbench.solvers.search import best_weights
from workbench.solvers.search.arrays import BOTH, FULL, Array, Guide, Problem
from workbench.solvers.search.problem import Encoding
from workbench.solvers.search.sweeping import Outcome, Sweeper
from workbench.solvers.search.weightings import FIXED_LANES, fixed_weights, station_bound

_FIRST_WIDTH = 2
#: The way that seems nearest to a proof gets so many times the effort of each other way.
_FAVOUR = 5


class Verdict(Enum):
    FITS = auto()
    REFUTED = auto()
    OPEN = auto()


@dataclass
class Ladder:
    """The sweeps made in one way."""

    way: int
    width: int = _FIRST_WIDTH
    steps: int = 0
    #: Memory allows no wider sweep, so further ones differ only in their guides.
    is_at_top: bool = False


class Inquiry:
    def __init__(
        self, encoding: Encoding, problem: Problem, stations: int, ways: tuple[int, ...]
    ) -> None:
        self.encoding, self._problem = encoding, problem
        self.stations = min(stations, len(problem.tasks))
        self._ladders = [Ladder(way) for way in ((BOTH,) if problem.is_u else ways)]
        #: For each width, the layers that each way had to cut.
        self._cuts: dict[int, dict[int, int]] = {}
        self._weigher: best_weights.Weigher | None = None
        self.steps = 0
        #: Each station's set of tasks, once they are known to fit.
        self.loads: list[int] = []
        #: No balance has fewer stations.
        self.bound = len(problem.tasks) + 1
        if _each_fits_alone(problem):
            self._weights = fixed_weights(problem)
            self.bound = station_bound(problem, self._weights)

    @property
    def verdict(self) -> Verdict:
        if self.loads:
            return Verdict.FITS
        return Verdict.REFUTED if self.bound > self.stations else Verdict.OPEN

    def advance(self, sweeper: Sweeper) -> int:
        """Do the next piece of work. Returns the nodes visited."""
        if self._weigher is None and self._is_time_to_weigh():
            self._weigh_all(sweeper)
            return 0
        ladder = min(self._ladders, key=lambda ladder: ladder.steps / self._share(ladder))
        guide = Guide(self._values(sweeper.random), self._weights)
        outcome = sweeper.sweep(self._problem, guide, self.stations, ladder.way, ladder.width)
        self._record(ladder, outcome)
        return outcome.nodes

    def _record(self, ladder: Ladder, outcome: Outcome) -> None:
        self.loads = outcome.loads
        if outcome.is_refuted:
            self.bound = self.stations + 1
        self.steps += outcome.steps
        ladder.steps += outcome.steps
        self._cuts.setdefault(ladder.width, {})[ladder.way] = outcome.cut_layers
        if outcome.ran_out_of_memory:
            ladder.width, ladder.is_at_top = max(1, ladder.width // 2), True
        elif not ladder.is_at_top:
            ladder.width *= 2

    def _share(self, ladder: Ladder) -> float:
        """The first way is favoured, and so is any that cut fewer layers at the same width."""
        first = self._ladders[0].way
        cuts = [each for each in self._cuts.values() if first in each and ladder.way in each]
        is_ahead = bool(cuts) and cuts[-1][ladder.way] < 0.8 * cuts[-1][first]
        return _FAVOUR if ladder.way == first or is_ahead else 1

    def _is_time_to_weigh(self) -> bool:
        """The programme helps most where stations have few tasks, and is also quickest there."""
        tasks = len(self._problem.tasks)
        cost = tasks**3 / 100 * (tasks / self.stations) ** 2
        return tasks <= best_weights.MOST_TASKS and self.steps > cost

    def _weigh_all(self, sweeper: Sweeper) -> None:
        self._weigher = best_weights.Weigher(self.encoding, self._problem)
        tasks = np.arange(len(self._problem.tasks))
        weights, steps = self._weigher.weigh(tasks, self.bound - 1, sweeper.stop)
        self._weights[:, FIXED_LANES] = weights
        self.bound = max(self.bound, -(-int(weights.sum()) // FULL))
        self.steps += steps

    def _values(self, random: np.random.Generator) -> Array:
        """A task's share of a station, and a bonus for long ones, since short ones fill gaps.

        Each sweep draws its own bonus, because no one bonus suits every line.
        """
        share = self._problem.tasks["time"] / max(self._problem.cycle_time, 1)
        square = 10 ** random.uniform(-1.5, 0) * share**2
        halves = random.uniform(0, 0.2) * (np.tanh((share - 0.5) * 10) + 1)
        values = share + square + halves
        if capacity := self._problem.staging_capacity:
            room = self._problem.tasks["space"] / capacity
            values += room * random.uniform(0, 1) * (room.sum() / self.stations) ** 4
        return values * random.uniform(1, 1 + 1e-4, len(values))


def _each_fits_alone(problem: Problem) -> bool:
    times, spaces = problem.tasks["time"], problem.tasks["space"]
    return bool(times.max() <= problem.cycle_time and spaces.max() <= problem.staging_capacity)
