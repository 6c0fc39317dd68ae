"""Step 4: lower the cycle time, cost each configuration, and stop when none can be cheaper."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import islice, product
from math import ceil, inf
from threading import Event
from time import perf_counter

from workbench.model import Project, ProjectError
from workbench.rules import instance_of
from workbench.solvers import Options
from workbench.studies.system.balancing import Balancer, StoppedError
from workbench.studies.system.inputs import Inputs, inputs_of, refusal
from workbench.studies.system.queueing import MAX_PALLETS, cheapest_handling, fewest_agvs
from workbench.studies.system.results import Alternative, Design, Stage, network_of

#: In seconds. The first pass always ends; this limits the later ones, which look for proofs.
TIME_LIMIT = 3.0
_FIRST_ALLOWANCE = 0.04
_MOST_CONFIGURATIONS = 500


def design(
    project: Project,
    options: Options | None = None,
    on_progress: Callable[[Design], None] | None = None,
    cancel: Event | None = None,
) -> Design:
    """Steps 1, 2 and 4 of Lee and Johnson's method. `on_progress` hears of the design so far.

    The whole loop runs first with a moment for each balance, then again with more time for
    those not yet proved, until all are or the time limit is reached.
    """
    if error := refusal(project):
        raise error
    options, cancel = options or Options(time_limit=TIME_LIMIT), cancel or Event()
    inputs, clock = inputs_of(project), _Clock(options.time_limit)
    balancers = [Balancer(section, options, clock.seconds, cancel) for section in inputs.sections]
    latest = Design(project, inputs)
    tell = on_progress or (lambda _: None)
    with suppress(StoppedError):
        for step in _lower_cycle_time(latest, balancers):
            tell(latest := step)
        while not latest.proved and clock.allow_more():
            # A pass counts only when whole: half of one knows less than the pass before.
            *_, latest = _lower_cycle_time(latest, balancers)
            tell(latest)
    if not latest.alternatives and not cancel.is_set():
        raise ProjectError(f"The demand can't be met with up to {MAX_PALLETS:,} pallets.")
    return latest


class _Clock:
    """The time allowed for one balance, which grows with each pass."""

    def __init__(self, time_limit: float | None) -> None:
        self._deadline = perf_counter() + (inf if time_limit is None else time_limit)
        self._allowance = _FIRST_ALLOWANCE

    def seconds(self) -> float:
        if self._allowance == _FIRST_ALLOWANCE:
            return self._allowance
        return max(0.0, min(self._allowance, self._deadline - perf_counter()))

    def allow_more(self) -> bool:
        if self._deadline - perf_counter() <= self._allowance:
            return False
        self._allowance *= 5
        return True


def _lower_cycle_time(blank: Design, balancers: Sequence[Balancer]) -> Iterator[Design]:
    """One pass of the loop. Yields the design after each step.

    The paper speeds up only the slowest machine type. Here each type is lowered on its own, the
    cheapest step first, as more of a cheap machine can save pallets even off the bottleneck.
    """
    inputs = blank.inputs
    ladders = [_Ladder(balancer, 1 / inputs.rate) for balancer in balancers]
    state = Design(blank.project, inputs, line_counts=tuple(r for x in ladders for r in x.rungs[0]))
    handling = _handling_bound(blank.project, inputs, balancers)
    # By stations and lines. Unproved balances can be beaten later on the very same machines.
    costed: dict[tuple[tuple[int, int], ...], Alternative | None] = {}
    for machine_cost, tied in _by_machine_cost(ladders):
        if state.alternatives and state.best.cost <= machine_cost + handling:
            state = replace(state, bound=machine_cost + handling)
            break
        for stages in islice(product(*tied), _MOST_CONFIGURATIONS + 1 - len(costed)):
            shape = tuple((len(stage.stations), stage.lines) for stage in stages)
            rivals = filter(None, (costed.get(shape), _costed(inputs, stages)))
            costed[shape] = min(rivals, key=_rank, default=None)
        ranked = sorted(filter(None, costed.values()), key=_rank)
        state = replace(state, alternatives=tuple(ranked), saturated=len(costed) - len(ranked))
        yield state
        if len(costed) > _MOST_CONFIGURATIONS:
            break
    proved = all(row.proved for ladder in ladders for rung in ladder.rungs for row in rung)
    balanced = all(stage.proved for found in state.alternatives for stage in found.stages)
    in_table = all(row.stage.proved for row in state.line_counts if row.stage)
    yield replace(state, proved=proved and balanced and in_table)


class _Ladder:
    """One machine type at ever shorter cycle times. Each rung needs more machines."""

    def __init__(self, balancer: Balancer, cycle_time: Fraction) -> None:
        self._balancer = balancer
        self.rungs = [balancer.line_counts(cycle_time)]

    def tied(self, rung: int) -> list[Stage]:
        """The stages with the fewest machines. Empty if the rung before takes no time at all."""
        if rung == len(self.rungs):
            # Nothing changes until just below the cycle time that the last machines reach.
            reached = min(stage.cycle_time / stage.lines for stage in self.tied(rung - 1))
            self.rungs.append(self._balancer.line_counts(reached, strictly=True) if reached else [])
        return [row.stage for row in reversed(self.rungs[rung]) if row.stage]


def _by_machine_cost(ladders: Sequence[_Ladder]) -> Iterator[tuple[Fraction, list[list[Stage]]]]:
    """Every choice of one rung for each type, cheapest first."""
    queue: list[tuple[Fraction, tuple[int, ...], list[list[Stage]]]] = []
    seen = set()

    def offer(rungs: tuple[int, ...]) -> None:
        tied = [ladder.tied(rung) for ladder, rung in zip(ladders, rungs, strict=True)]
        if rungs not in seen and all(tied):
            seen.add(rungs)
            heappush(queue, (sum((stages[0].cost for stages in tied), Fraction(0)), rungs, tied))

    offer((0,) * len(ladders))
    while queue:
        cost, rungs, tied = heappop(queue)
        yield cost, tied
        for k, rung in enumerate(rungs):
            offer((*rungs[:k], rung + 1, *rungs[k + 1 :]))


def _rank(alternative: Alternative) -> tuple[Fraction, float]:
    return alternative.cost, -alternative.throughput


def _costed(inputs: Inputs, stages: tuple[Stage, ...]) -> Alternative | None:
    network = network_of(stages, inputs.transfer_time)
    handling = cheapest_handling(network, inputs.rate, inputs.pallet_cost, inputs.agv_cost)
    return None if handling is None else Alternative(inputs, stages, handling)


def _handling_bound(project: Project, inputs: Inputs, balancers: Sequence[Balancer]) -> Fraction:
    """Muntz and Wong's asymptotic bound: the pallets and AGVs needed if none ever waited."""
    transport = inputs.transfer_time * sum(balancer.fewest_stations for balancer in balancers)
    pallets = ceil(inputs.rate * (instance_of(project).work_content + transport))
    fleet = fewest_agvs(transport, inputs.rate) * (inputs.agv_cost or 0)
    return pallets * inputs.pallet_cost + fleet
