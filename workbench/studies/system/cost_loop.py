"""Step 4: lower the cycle time, cost each configuration, and stop when none can be cheaper."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from math import ceil, inf, prod
from threading import Event
from time import perf_counter

from workbench.model import Project, ProjectError
from workbench.rules import instance_of
from workbench.solvers import Options
from workbench.studies.system.balancing import Balancer, StoppedError
from workbench.studies.system.inputs import Inputs, inputs_of, objection
from workbench.studies.system.queueing import MAX_PALLETS, cheapest_handling, fewest_agvs
from workbench.studies.system.results import Alternative, Design, LineCount, Stage, network_of

#: In seconds. The first pass always ends; this limits the later ones, which look for proofs.
TIME_LIMIT = 3.0
_FIRST_ALLOWANCE = 0.04
_MOST_CYCLE_TIMES = 200
_MOST_TIES = 256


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
    if refusal := objection(project):
        raise ProjectError(refusal)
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
    """One pass of the loop. Yields the design after each cycle time."""
    inputs = blank.inputs
    counts = [balancer.line_counts(1 / inputs.rate) for balancer in balancers]
    state = replace(blank, line_counts=tuple(row for rows in counts for row in rows), bound=None)
    costed: dict[tuple[Stage, ...], Alternative | None] = {}
    proved = whole = True
    for _ in range(_MOST_CYCLE_TIMES):
        tied = [[row.stage for row in reversed(rows) if row.stage] for rows in counts]
        proved = proved and all(row.proved for rows in counts for row in rows)
        bound = sum(s[0].machines * s[0].machine_cost for s in tied) + _handling_bound(
            blank.project, inputs, balancers
        )
        if any(found and found.cost <= bound for found in costed.values()):
            yield replace(state, bound=bound if whole else None, proved=proved)
            return
        whole = whole and prod(map(len, tied)) <= _MOST_TIES
        proved = proved and all(stage.proved for stages in tied for stage in stages)
        for stages in islice(product(*tied), _MOST_TIES):
            if stages not in costed:
                costed[stages] = _costed(inputs, stages)
        ranked = sorted(filter(None, costed.values()), key=lambda a: (a.cost, -a.throughput))
        state = replace(state, alternatives=tuple(ranked), saturated=len(costed) - len(ranked))
        yield replace(state, proved=False)
        counts = _faster(balancers, counts)
    yield replace(state, proved=proved)


def _faster(balancers: Sequence[Balancer], counts: list[list[LineCount]]) -> list[list[LineCount]]:
    """Go just below the cycle time that these machines reach: nothing changes before that."""
    reached = [min(r.stage.cycle_time / r.lines for r in rows if r.stage) for rows in counts]
    slowest = max(reached)
    return [
        balancer.line_counts(slowest, strictly=True) if time == slowest else rows
        for balancer, rows, time in zip(balancers, counts, reached, strict=True)
    ]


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
