"""Ever wider sweeps at one question: do the tasks fit so many stations at this cycle time?"""

from enum import Enum, auto
from math import inf

from workbench.solvers.search import learning
from workbench.solvers.search.arrays import Guide, Problem
from workbench.solvers.search.correction import Correction
from workbench.solvers.search.guides import TIGHT, draw_guide
from workbench.solvers.search.ladders import Approach, Ladder, Purpose
from workbench.solvers.search.problem import Encoding
from workbench.solvers.search.question import EncodedQuestion
from workbench.solvers.search.sweeping import WIDEST_RETRY, Sweeper, SweepResult
from workbench.solvers.search.weightings import fixed_weights, station_bound

#: A favoured ladder gets so many times the effort of each other one.
_FAVOUR = 5
#: A way is ahead if it cuts less than this share of the layers that the first way cuts.
_AHEAD = 0.85
#: Most questions are settled within so many steps, so correcting and proving wait that long.
_HEAD_START = 500_000
#: A try at a proof waits until the other sweeps have taken so many steps for each of its states.
_STEPS_PER_PROOF_WIDTH = 64
#: Learning gets the share of its tries that teach something, and this share, which fades.
_FIRST_LEARNING = 0.15
#: The whole line's programme gets at most so many times the effort of the sweeps.
_MOST_WEIGHING = 3
#: Retries at one dead end may cost what a whole sweep would, up to so many times what it did.
_MOST_RETRYING = 8


class Verdict(Enum):
    FITS = auto()
    REFUTED = auto()
    OPEN = auto()


class WideningSweeps:
    def __init__(
        self,
        encoding: Encoding,
        problem: Problem | None,
        stations: int,
        approaches: tuple[Approach, ...],
    ) -> None:
        self.encoding = encoding
        self.stations = min(stations, encoding.enough_stations)
        self._ladders = list(map(Ladder, approaches))
        #: For each size of sweep, the layers that each way had to cut.
        self._cuts: dict[int, dict[int, int]] = {}
        self._learner: learning.Learner | None = None
        #: The share of each station that may stay idle, beyond what no balance avoids.
        self._spare = inf
        #: Each station's set of tasks, once they are known to fit.
        self.loads: list[int] = []
        #: No balance has fewer stations.
        self.bound = encoding.enough_stations + 1
        if problem is None:
            return
        self._weights, self._correction = fixed_weights(problem), Correction(problem)
        self.bound = station_bound(problem, self._weights)
        if self.bound <= self.stations:
            self._question = EncodedQuestion(encoding, problem, self.stations)
            if self._question.is_refuted:
                self.bound = self.stations + 1

    @property
    def verdict(self) -> Verdict:
        if self.loads:
            return Verdict.FITS
        return Verdict.REFUTED if self.bound > self.stations else Verdict.OPEN

    @property
    def steps(self) -> int:
        return self._swept + (self._learner.steps if self._learner else 0)

    @property
    def _swept(self) -> int:
        return sum(ladder.steps for ladder in self._ladders)

    def advance(self, sweeper: Sweeper, is_decisive: bool = False) -> int:
        """Make the next sweep, and learn from it. Returns the nodes visited.

        Only a question whose "no" would end the search is worth sweeps that seek nothing else.
        """
        ladder = min(self._ladders, key=lambda ladder: self._turn(ladder, is_decisive))
        question, width, purpose = self._question, ladder.width, ladder.purpose
        guide = self._guide(ladder, sweeper)
        outcome = sweeper.sweep(
            question, guide, ladder.way, width, ladder.patience, purpose is Purpose.PROVING
        )
        self._record(ladder, outcome, sweeper)
        if self.verdict is not Verdict.OPEN or outcome.was_stopped or purpose is Purpose.PROVING:
            return outcome.nodes
        if purpose is Purpose.CORRECTING:
            self._correction.learn(sweeper.furthest(len(guide.values)))
        else:
            self._learn(outcome, sweeper)
        if self.verdict is Verdict.OPEN and (question.has_dead_ends or ladder.patience > 1):
            return outcome.nodes + self._retry(ladder, width, outcome, sweeper)
        return outcome.nodes

    def _turn(self, ladder: Ladder, is_decisive: bool) -> float:
        """The least goes next. The first way is favoured, and any that cuts fewer layers."""
        first = self._ladders[0]
        if ladder.purpose is Purpose.CORRECTING:
            return (ladder.steps + _HEAD_START * (ladder is not first)) / _FAVOUR
        if ladder.purpose is Purpose.PROVING:
            steps = max(ladder.steps, _STEPS_PER_PROOF_WIDTH * ladder.width)
            return steps / _FAVOUR if is_decisive and not ladder.is_at_top else inf
        cuts = [each for each in self._cuts.values() if first.way in each and ladder.way in each]
        is_ahead = bool(cuts) and cuts[-1][ladder.way] < _AHEAD * cuts[-1][first.way]
        return ladder.steps / (_FAVOUR if ladder is first or is_ahead else 1)

    def _guide(self, ladder: Ladder, sweeper: Sweeper, unfilled: range | None = None) -> Guide:
        guide = draw_guide(
            self._question, ladder.way, self._weights, sweeper.random, self._spare, unfilled
        )
        return self._correction.applied_to(guide) if ladder.purpose is Purpose.CORRECTING else guide

    def _record(self, ladder: Ladder, outcome: SweepResult, sweeper: Sweeper) -> None:
        self.loads, self._spare = outcome.loads, min(self._spare, outcome.spare)
        if outcome.is_refuted:
            self.bound = self.stations + 1
        if ladder.purpose is Purpose.EITHER:
            self._cuts.setdefault(ladder.size, {})[ladder.way] = outcome.cut_layers
        is_tight = self._question.problem.is_plain and self._spare < TIGHT
        ladder.climb(outcome, is_tight, sweeper.random)

    def _retry(self, ladder: Ladder, width: int, outcome: SweepResult, sweeper: Sweeper) -> int:
        """Back up from a dead end, further each time that it stays one. Returns the nodes."""
        question, nodes, wasted, failures = self._question, 0, 0, 0
        deepest = outcome
        budget = outcome.steps * min(self.bound / max(outcome.depth, 1), _MOST_RETRYING)
        while wasted < budget and not (
            outcome.loads or outcome.was_stopped or outcome.ran_out_of_memory
        ):
            start = min(deepest.depth - int(3 * 1.4**failures), outcome.depth - 2)
            if start < 1:
                break
            guide = self._guide(ladder, sweeper, deepest.unfilled)
            wider = min(3 + 2 * failures, WIDEST_RETRY) * width
            outcome = sweeper.retry(question, guide, range(start, deepest.depth + 1), wider)
            self.loads, nodes = outcome.loads, nodes + outcome.nodes
            ladder.steps += outcome.steps
            if outcome.depth > deepest.depth + 1:
                deepest, failures, wasted = outcome, 0, 0
            else:
                failures, wasted = failures + 1, wasted + outcome.steps
        return nodes

    def _learn(self, outcome: SweepResult, sweeper: Sweeper) -> None:
        """The programme helps most where stations have few tasks, and is also quickest there."""
        learner, tasks = self._learner, len(self.encoding.blocks)
        crowding = tasks / self.stations
        if learner is None:
            if tasks > learning.MOST_TASKS or self.steps <= tasks**3 / 100 * crowding**2:
                return
            learner = self._learner = learning.Learner(self._question, self._weights)
            learner.weigh_line(self.bound - 1, sweeper.stop)
        elif not (learner.for_line.is_over or self._question.problem.is_plain):
            due = min((4 / crowding) ** 4, _MOST_WEIGHING) * self._swept - learner.for_line.steps
            learner.weigh_line(self.bound, sweeper.stop, int(due))
        bound = station_bound(self._question.problem, learner.weights)
        if self._question.windows is not None:  # which are wider on more stations
            bound = min(bound, self.stations + 1)
        self.bound = max(self.bound, bound)
        for depth, left in outcome.samples:
            spent, tries = learner.for_states.steps, learner.tries
            share = _FIRST_LEARNING / (1 + tries / 10) + learner.lessons / (tries + 1)
            if spent > share * (self._swept + spent) or sweeper.stop[0]:
                break
            learner.weigh_state(left, self.stations - depth, sweeper.stop)
        self._weights = learner.weights
