"""One thread of the search: which question to ask next, and what each answer means for the run.

Effort doubles from round to round. It is counted in steps, never in seconds, so one thread with a
seed always does the same.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import count
from threading import Lock

from workbench.model import Balance
from workbench.rules import Rule
from workbench.rules.cycle import CycleTime, next_candidate, time_step
from workbench.solvers.context import SolverContext, StoppedError
from workbench.solvers.run import SolverRun
from workbench.solvers.scope import enough_stations
from workbench.solvers.search.ladders import Approach
from workbench.solvers.search.problem import Encoder
from workbench.solvers.search.shared_frontier import SharedFrontier
from workbench.solvers.search.sweeping import Sweeper
from workbench.solvers.search.widening import Verdict, WideningSweeps

_FIRST_EFFORT = 20_000
#: The question that would end the search gets so many times the effort of each other question.
_FOCUS = 8
_MOST_REMEMBERED = 64
_BEYOND_ROOM = {Rule.PARALLEL_STATIONS, Rule.COMPLETION_PROBABILITY, Rule.WRAPPING_MACHINE}


class Worker:
    def __init__(
        self, run: SolverRun, encoder: Encoder, sweeper: Sweeper, approaches: tuple[Approach, ...]
    ) -> None:
        self._run, self._encoder, self._sweeper = run, encoder, sweeper
        self._approaches = approaches
        self._line = run.project.line
        self._remembered: dict[tuple[Fraction | int, int], WideningSweeps] = {}
        #: Whether the question in hand still matters.
        self._matters: Callable[[], bool] = lambda: True
        self._lock = Lock()

    def review(self, is_over: bool) -> None:
        """From another thread: end the kernel at work if its answer is no longer needed."""
        with self._lock:
            if is_over or not self._matters():
                self._sweeper.stop[0] = 1

    def find_fewest_stations(self, cycle: CycleTime) -> None:
        """Types 1 and F."""
        run = self._run
        for round_ in count():
            effort = _FIRST_EFFORT << round_
            self._halve_gap(cycle, effort)
            while self._ask_stations(cycle, self._most_wanted(cycle), effort) is not Verdict.OPEN:
                self._halve_gap(cycle, effort)
            while run.bound < self._most_wanted(cycle):
                if self._ask_stations(cycle, int(run.bound), effort // _FOCUS) is Verdict.OPEN:
                    break

    def _halve_gap(self, cycle: CycleTime, effort: int) -> None:
        """Where stations are numbered, a sweep from the back uses all that it is offered."""
        run = self._run
        while self._encoder.locks.last_numbered(run.instance):
            most, bound = self._most_wanted(cycle), int(run.bound)
            middle = bound + min((most - bound) // 2, 1 + bound // 16)
            if most - bound < 3 or self._ask_stations(cycle, middle, effort) is Verdict.OPEN:
                return

    def _most_wanted(self, cycle: CycleTime) -> int:
        if self._run.best is not None:
            return self._run.best.station_count - 1
        return self._line.max_stations or enough_stations(cycle, self._encoder.locks)

    def _ask_stations(self, cycle: CycleTime, stations: int, effort: int) -> Verdict:
        run = self._run

        def matters() -> bool:
            return run.bound <= stations <= self._most_wanted(cycle)

        sweeps = self._ask(cycle, stations, effort, matters, stations == self._most_wanted(cycle))
        bound = sweeps.bound + cycle.extra_copies
        if sweeps.bound > sweeps.encoding.enough_stations:
            run.prove_infeasible("No number of stations lets the tasks keep all the rules.")
        elif (most := self._line.max_stations) is not None and bound > most:
            run.prove_infeasible(f"The search ruled out every balance on up to {most} stations.")
        else:
            run.raise_bound(bound)
        return sweeps.verdict

    def find_shortest_cycle(self, frontier: SharedFrontier) -> None:
        """Types 2 and E."""
        for round_ in count():
            self._check()
            for place, stations in enumerate(frontier.open_counts()):
                effort = (_FIRST_EFFORT << round_) // (1 + place // 4)
                self._pass_changes_of_copies(frontier, stations, effort)
                self._bisect(frontier, stations, effort)
            frontier.publish()

    def _pass_changes_of_copies(self, frontier: SharedFrontier, stations: int, effort: int) -> None:
        """With parallel stations, a "no" holds only down to the last change of copies."""
        while times := frontier.open_range(stations):
            _, reach, ceiling = times
            if (
                reach == ceiling
                or self._ask_cycle(frontier, stations, reach, effort) is Verdict.OPEN
            ):
                return

    def _bisect(self, frontier: SharedFrontier, stations: int, effort: int) -> None:
        """Try the bound itself, and then halve the gap. An open question counts as a "no"."""
        instance, tried, share = self._run.instance, Fraction(0), effort // _FOCUS
        while times := frontier.open_range(stations):
            low, _, ceiling = times
            if tried >= ceiling:
                return
            time = (max(low, tried) + ceiling) / 2 if tried else low + time_step(instance)
            time = min(next_candidate(instance, time), ceiling)
            verdict = self._ask_cycle(
                frontier, stations, time, effort if time == ceiling else share
            )
            if verdict is Verdict.FITS:
                share = effort  # or the best would creep down a tick at a time
            else:
                tried = time

    def _ask_cycle(
        self, frontier: SharedFrontier, stations: int, time: Fraction, effort: int
    ) -> Verdict:
        """Is there a balance with a cycle time below this?"""

        def matters() -> bool:
            times = frontier.open_range(stations)
            return times is not None and times[0] < time <= times[-1]

        cycle = frontier.below(stations, time).cycle
        is_decisive = time == frontier.ceiling(stations)
        verdict = self._ask(cycle, stations, effort, matters, is_decisive).verdict
        if verdict is Verdict.REFUTED:
            frontier.refute(stations, time)
        return verdict

    def _ask(
        self,
        cycle: CycleTime,
        stations: int,
        effort: int,
        matters: Callable[[], bool],
        is_decisive: bool,
    ) -> WideningSweeps:
        """Work on a question until it has had this effort in all. Offers any balance found."""
        self._check()
        sweeps = self._sweeps_for(cycle, stations - cycle.extra_copies)
        with self._lock:
            self._matters, self._sweeper.stop[0] = matters, 0
        while sweeps.verdict is Verdict.OPEN and sweeps.steps < effort and matters():
            self._check()
            self._run.add_nodes(sweeps.advance(self._sweeper, is_decisive))
        if sweeps.loads:
            self._offer(sweeps.encoding.balance(sweeps.loads), cycle)
        return sweeps

    def _sweeps_for(self, cycle: CycleTime, stations: int) -> WideningSweeps:
        # Cycle times that give the same room for load are mostly the same problem.
        is_plain = self._run.instance.rules.isdisjoint(_BEYOND_ROOM)
        key = (cycle.room() if is_plain else cycle.time, stations)
        sweeps = self._remembered.pop(key, None)
        if sweeps is None:
            encoded = self._encoder.encode(cycle, self._check)
            sweeps = WideningSweeps(*encoded, stations, self._approaches)
        if len(self._remembered) >= _MOST_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
        self._remembered[key] = sweeps
        return sweeps

    def _offer(self, balance: Balance, cycle: CycleTime) -> None:
        """A range of stations has a least number too, and an empty station before the last counts.

        If pins or pairs leave no place for one, only CP-SAT can tell whether another balance has.
        """
        stations, context = balance.stations, SolverContext(self._run, self._encoder.locks)
        missing = self._line.min_stations - cycle.extra_copies - len(stations)
        if missing <= 0:
            self._run.offer(balance)
            return
        for k in reversed(range(len(stations))):
            longer = replace(balance, stations=stations[:k] + ((),) * missing + stations[k:])
            if context.judge(longer) is not None:
                self._run.offer(longer)
                return
        self._run.cancel.set()

    def _check(self) -> None:
        if self._run.should_stop:
            raise StoppedError
