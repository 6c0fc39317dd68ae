"""Checks of the data, before any balance. Each error is a proof that no balance exists."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from workbench.model import Group, GroupKind, Project
from workbench.model.numbers import format_number
from workbench.model.precedence import members
from workbench.rules.cycle import Cycle, cycle_of
from workbench.rules.diagram_notes import diagram_notes
from workbench.rules.findings import Finding, counted, listed
from workbench.rules.groups import ordered_pair_findings
from workbench.rules.instance import Instance, instance_of
from workbench.rules.rule import Rule, rule_of
from workbench.rules.stations import clashes, overload

Cluster = tuple[str, ...]


def check_data(project: Project) -> tuple[Finding, ...]:
    """Errors, then notes on the diagram."""
    return (*data_errors(project), *diagram_notes(project.precedence))


def data_errors(project: Project) -> tuple[Finding, ...]:
    return _errors(instance_of(project))


@lru_cache(maxsize=4)
def _errors(instance: Instance) -> tuple[Finding, ...]:
    together = clusters(instance)
    errors = [
        *_unfit(instance, together),
        *_contradictions(instance, together),
        *_impossible_pins(instance, together),
        *_arcs_against_machine_order(instance),
        *_too_much_work(instance),
    ]
    return tuple(dict.fromkeys(errors))


def clusters(instance: Instance) -> list[Cluster]:
    """The sets of two or more tasks that must share a station.

    On a straight line that includes every task between two members of a `same` group. On a
    U-line it doesn't, as the members may be on different legs.
    """
    if Rule.SAME not in instance.rules:
        return []
    import networkx as nx  # slow to import, and most lines have no such group

    graph = instance.graph
    ties: nx.DiGraph[int] = nx.DiGraph()
    for group in instance.groups:
        if group.kind is GroupKind.SAME:
            nx.add_cycle(ties, instance.numbers(group.tasks))
    if not instance.is_u:
        inside = set(members(graph.between(ties)))
        ties.add_edges_from((i, j) for j in inside for i in graph.predecessors[j] if i in inside)
    found = sorted(sorted(tasks) for tasks in nx.strongly_connected_components(ties))
    return [tuple(graph.ids[i] for i in tasks) for tasks in found if len(tasks) > 1]


def _subject(instance: Instance, ids: Cluster) -> str:
    if len(ids) == 1:
        return f"Task {instance.label(ids[0])}"
    grouped = {t for group in instance.groups if group.kind is GroupKind.SAME for t in group.tasks}
    forced = [task for task in ids if task not in grouped]
    between = f" (with {listed(forced)}, forced between them by precedence)" if forced else ""
    return f"The station that tasks {listed(t for t in ids if t in grouped)} must share{between}"


def _unfit(instance: Instance, together: list[Cluster]) -> Iterator[Finding]:
    clustered = {task for ids in together for task in ids}
    alone = [(task,) for task in instance.graph.ids if task not in clustered]
    for ids in alone + together:
        yield from _fit_findings(instance, ids, _subject(instance, ids), None)


def _fit_findings(
    instance: Instance, ids: Cluster, subject: str, station: int | None
) -> Iterator[Finding]:
    """Why these tasks can't be in this station, or for None in any, whatever else is there."""
    line, work = instance.line, instance.work(ids)
    # Under the peak rule, another model's long task could bring the copies that these need.
    may_gain_copies = line.parallel_stations and len(instance.profiles) > 1
    if line.cycle_time is not None and not may_gain_copies:
        cycle = _given_cycle(instance)
        if not cycle.fits(work):
            finding = overload(instance, ids, cycle, subject, ())
            if len(ids) == 1 and finding.rule is Rule.CYCLE_TIME:
                remedy = "Raise the cycle time, or allow parallel stations."
                finding = replace(finding, remedy=remedy)
            yield finding
    capacity = instance.staging_capacity(station, min(work.machine_types))
    if capacity is not None:
        if station is None:
            capacity = max([capacity, *line.station_capacities.values()])
        if work.space * capacity.denominator > capacity.numerator * instance.space_scale:
            yield Finding(
                rule=Rule.STAGING,
                message=f"{subject} needs {instance.format_space(work.space)} staging spaces, "
                f"and can have at most {format_number(capacity)}.",
                tasks=ids,
            )
    if len(ids) > 1:
        yield from clashes(instance, ids, subject, ())


@lru_cache(maxsize=1)
def _given_cycle(instance: Instance) -> Cycle:
    return cycle_of(instance, ())


def _contradictions(instance: Instance, together: list[Cluster]) -> Iterator[Finding]:
    for group in instance.groups:
        if group.kind is GroupKind.COMPLEMENTARY:
            yield from ordered_pair_findings(instance, group)
        for ids in together:
            yield from _separated(group, ids, "must share a station")
        if group.kind is GroupKind.STRICT and not instance.is_u:
            graph = instance.graph
            inside = [graph.ids[i] for i in members(graph.between(instance.numbers(group.tasks)))]
            if others := [task for task in inside if task not in group.tasks]:
                yield Finding(
                    rule=Rule.STRICT,
                    message=f"The {group.label} allows no other task among its own, "
                    f"but precedence puts {listed(others)} between them.",
                    tasks=tuple(inside),
                )
    pairs = {group.tasks for group in instance.groups if group.kind is GroupKind.COMPLEMENTARY}
    for first, second in sorted(pairs):
        if first < second and (second, first) in pairs:
            yield Finding(
                rule=Rule.COMPLEMENTARY,
                message=f"Tasks {first} and {second} form two complementary pairs, "
                "which ask for opposite orders.",
                tasks=(first, second),
            )


def _separated(group: Group, ids: Cluster, why_together: str) -> Iterator[Finding]:
    """A group that forbids these tasks to be in one station."""
    inside = [task for task in ids if task in group.tasks]
    if group.kind is GroupKind.STRICT and 0 < len(inside) < len(ids):
        tasks = (inside[0], next(task for task in ids if task not in inside))
    elif group.kind in (GroupKind.APART, GroupKind.COMPLEMENTARY) and len(inside) > 1:
        tasks = (inside[0], inside[1])
    else:
        return
    yield Finding(
        rule=rule_of(group.kind),
        message=f"Tasks {listed(tasks)} {why_together}, but the {group.label} forbids it.",
        tasks=tasks,
    )


def _impossible_pins(instance: Instance, together: list[Cluster]) -> Iterator[Finding]:
    pins, most = instance.pins, instance.line.max_stations
    cluster_of = {task: ids for ids in together for task in ids}
    pinned: dict[int, dict[str, None]] = defaultdict(dict)
    for task, station in pins.items():
        pinned[station].update(dict.fromkeys(cluster_of.get(task, (task,))))
        if most is not None and station > most:
            problem = f"the line has at most {counted(most, 'station')}"
            yield _pin_error(instance, (task,), problem)
    for station, tasks in pinned.items():
        ids = tuple(tasks)
        subject = f"Station {station}, with only the work pinned to it ({listed(ids)}),"
        yield from _fit_findings(instance, ids, subject, station)
        for group in instance.groups:
            yield from _separated(group, ids, f"are pinned to station {station}")
    for ids in together:
        for first, second in pairwise(task for task in ids if task in pins):
            if pins[first] != pins[second]:
                yield _pin_error(instance, (first, second), "they must share a station")
    for group in instance.groups:
        if group.kind is GroupKind.COMPLEMENTARY:
            first, second = group.tasks
            if pins.get(second) == 1:
                yield _pin_error(instance, (second,), f"it faces {first} from the station after")
            elif first in pins and second in pins and pins[second] != pins[first] + 1:
                yield _pin_error(instance, group.tasks, "they face each other as neighbours")
    if pins and not instance.is_u:
        yield from _pins_against_precedence(instance)


def _pins_against_precedence(instance: Instance) -> Iterator[Finding]:
    graph, pins = instance.graph, instance.pins
    pinned = sum(1 << i for i in instance.numbers(pins))
    for task, station in pins.items():
        before = (graph.ids[i] for i in members(graph.ancestors[graph.index[task]] & pinned))
        latest = max(before, key=pins.__getitem__, default=task)
        if pins[latest] > station:
            yield _pin_error(instance, (latest, task), f"{latest} must be done before {task}")


def _pin_error(instance: Instance, tasks: tuple[str, ...], problem: str) -> Finding:
    first, *others = tasks
    said = f"Task {first} is pinned to station {instance.pins[first]}"
    said += "".join(f" and task {task} to station {instance.pins[task]}" for task in others)
    return Finding(rule=Rule.PIN, message=f"{said}, but {problem}.", tasks=tasks)


def _arcs_against_machine_order(instance: Instance) -> Iterator[Finding]:
    """Only on a straight line: the exit leg of a U passes the machine types in reverse."""
    if instance.is_u or len(instance.machine_types) < 2:
        return
    for i, j in instance.graph.arcs:
        if instance.type_of[i] > instance.type_of[j]:
            late, early = (instance.machine_types[instance.type_of[k]].id for k in (i, j))
            first, second = instance.tasks[i], instance.tasks[j]
            yield Finding(
                rule=Rule.MACHINE_TYPE,
                message=f"Task {first.label} on {late} must precede task {second.label} on "
                f"{early}, but {early} machines come first in the line.",
                tasks=(first.id, second.id),
            )


def _too_much_work(instance: Instance) -> Iterator[Finding]:
    line, time = instance.line, instance.format_time
    if line.cycle_time is None or line.max_stations is None:
        return
    available = line.cycle_time * line.max_stations
    if instance.work_content > available:
        yield Finding(
            rule=Rule.STATION_COUNT,
            message=f"The work content is {time(instance.work_content)}, more than the "
            f"{time(available)} of {counted(line.max_stations, 'station')} "
            f"at {time(line.cycle_time)}.",
        )
