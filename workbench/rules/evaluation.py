"""The one evaluator. It judges every balance: dragged, solved or loaded."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import sqrt

from workbench.model import Balance, GroupKind, Objective, Project, ProjectError, TieBreak
from workbench.rules import figures, sequence
from workbench.rules.cycle import cycle_of
from workbench.rules.figures import Metrics, StationFigures
from workbench.rules.findings import Finding, Severity, listed
from workbench.rules.groups import group_findings, span
from workbench.rules.instance import instance_of
from workbench.rules.rule import Rule
from workbench.rules.stations import remembered_station_findings


class Evaluation:
    """The findings and figures of one balance. Each part is worked out when first asked for."""

    def __init__(self, project: Project, balance: Balance) -> None:
        self._instance = instance = instance_of(project)
        if unknown := balance.station_of.keys() - instance.graph.index.keys():
            raise ProjectError(f"The balance names task {min(unknown)}, but there is no such task.")
        self.balance = balance
        self._used = balance.stations[: max(balance.station_of.values(), default=0)]
        self._works = [instance.work(ids) for ids in self._used]
        self._cycle = cycle_of(instance, self._works)
        self._copies = [self._cycle.copies(work) for work in self._works]
        #: The line's cycle time or, if it has none, the best at which this balance works.
        self.cycle_time: Fraction = self._cycle.time
        #: The sum of copies, up to the last station used.
        self.station_count: int = sum(self._copies)

    @property
    def work_content(self) -> Fraction:
        return self._instance.work_content

    @cached_property
    def unassigned(self) -> tuple[str, ...]:
        station_of = self.balance.station_of
        return tuple(task for task in self._instance.graph.ids if task not in station_of)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Broken rules first, then warnings. For faults in the data itself, see `check_data`."""
        placed = sequence.positions(self._instance, self.balance)
        return (*self._broken_rules(placed), *self._warnings(placed))

    @property
    def is_valid(self) -> bool:
        """Every task has a station and no rule is broken."""
        return not self.unassigned and not any(finding.is_error for finding in self.findings)

    @cached_property
    def stations(self) -> tuple[StationFigures, ...]:
        """One for each station of the balance, empty ones at the end included."""
        return tuple(
            StationFigures(self._instance, self._cycle, number, ids)
            for number, ids in enumerate(self.balance.stations, 1)
        )

    @cached_property
    def metrics(self) -> Metrics:
        work = Fraction(sum(work.load for work in self._works), self._instance.scale)
        available = self.station_count * self.cycle_time
        efficiency = work / available if available else Fraction(bool(self.station_count))
        return Metrics(
            efficiency=float(efficiency),
            balance_delay=float(1 - efficiency),
            idle_time=available - work,
            smoothness_index=sqrt(self._squared_smoothness),
            related_arcs=self._related_arcs,
            ssal=float(self._ssal) if self._instance.models else None,
        )

    @property
    def value(self) -> Fraction:
        """The main objective: the cycle time (type 2), stations × cycle time (E), else stations."""
        match self._instance.line.objective:
            case Objective.SHORTEST_CYCLE:
                return self.cycle_time
            case Objective.EFFICIENCY:
                return self.station_count * self.cycle_time
        return Fraction(self.station_count)

    @cached_property
    def rank(self) -> tuple[Fraction, int, Fraction, Fraction]:
        """Orders valid balances, least first: main objective, preferred spans, tie-break, SSAL."""
        instance = self._instance
        preferred = (group for group in instance.groups if group.kind is GroupKind.PREFERRED)
        spans = sum(span(group, self.balance.station_of) for group in preferred)
        return (
            Fraction(0) if instance.line.objective is Objective.FEASIBLE else self.value,
            spans,
            self._tie_break(),
            self._ssal if len(instance.models) > 1 else Fraction(0),
        )

    def _tie_break(self) -> Fraction:
        line, arcs = self._instance.line, self._instance.graph.arc_count
        match line.tie_break:
            case TieBreak.SMOOTHNESS:
                return self._squared_smoothness
            case TieBreak.RELATED_WORK:
                return Fraction(arcs - self._related_arcs)
            case TieBreak.WEIGHTED:
                # Both terms are free of units, so the weight means the same on any line.
                rough = self._squared_smoothness / (self.cycle_time**2 or 1)
                split = Fraction(arcs - self._related_arcs, arcs or 1)
                return line.smoothness_weight * rough + (1 - line.smoothness_weight) * split
        return Fraction(0)

    @cached_property
    def _squared_smoothness(self) -> Fraction:
        loads = [work.load for work in self._works]
        return figures.squared_smoothness(self._instance, loads, self._copies)

    @cached_property
    def _related_arcs(self) -> int:
        return figures.related_arcs(self._instance, self.balance)

    @cached_property
    def _ssal(self) -> Fraction:
        return figures.ssal(self._instance, self._used, self._copies)

    def _broken_rules(self, placed: list[int]) -> Iterator[Finding]:
        instance, balance = self._instance, self.balance
        in_use = [(number, ids) for number, ids in enumerate(self._used, 1) if ids]
        yield from remembered_station_findings(instance, in_use, self._cycle)
        yield from sequence.precedence_findings(instance, placed)
        for group in instance.groups:
            yield from group_findings(instance, group, balance.station_of, balance.tasks_in)
        for task in instance.pins:
            yield from sequence.pin_findings(instance, task, balance.station_of.get(task))
        if len(instance.machine_types) > 1:
            for earlier, later in pairwise(in_use):
                yield from sequence.machine_order_findings(instance, earlier, later)
        complete = not self.unassigned
        yield from sequence.station_count_findings(instance, self.station_count, complete)

    def _warnings(self, placed: list[int]) -> Iterator[Finding]:
        if waiting := self.unassigned:
            who = f"Task {waiting[0]} has"
            if len(waiting) > 1:
                who = f"{len(waiting):,} tasks have"
            which = f": {listed(waiting)}" if len(waiting) > 1 else ""
            yield Finding(
                rule=Rule.ASSIGNMENT,
                severity=Severity.WARNING,
                message=f"{who} no station yet{which}.",
                brief="Unassigned",
                tasks=waiting,
            )
        yield from sequence.work_order_findings(self._instance, self.balance, placed)


def evaluate(project: Project, balance: Balance | None = None) -> Evaluation:
    """Judge a balance, by default the project's own, against every rule of the project."""
    return Evaluation(project, project.balance if balance is None else balance)
