"""A line's rules as separate conditions, and the line that keeps only some of them.

To drop a condition never makes a valid balance invalid. A minimal conflict rests on that.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from workbench.model import Balance, Group, GroupKind, Line, MixRule, Project, Task, TieBreak
from workbench.model.limits import MAX_STATIONS
from workbench.model.numbers import LARGEST, format_number
from workbench.rules import Rule, instance_of
from workbench.rules.findings import counted, listed
from workbench.rules.rule import rule_of
from workbench.solvers.pace import ample_time


@dataclass(frozen=True)
class Reason:
    """One condition that the planner has set."""

    rule: Rule
    message: str
    tasks: tuple[str, ...] = ()
    stations: tuple[int, ...] = ()
    #: For precedence, the earlier task and the later one.
    arc: tuple[str, str] | None = None


#: A rule, then whatever tells its conditions apart.
Key = tuple[Rule, object]

CYCLE_TIME: Key = (Rule.CYCLE_TIME, None)
MOST_STATIONS: Key = (Rule.STATION_COUNT, "most")
_LEAST_STATIONS: Key = (Rule.STATION_COUNT, "least")


def conditions(project: Project) -> dict[Key, Reason]:
    """Those that a planner would least like to be told about come first."""
    return dict([*_arcs(project), *_of_tasks(project), *_of_stations(project), *_of_time(project)])


def _arcs(project: Project) -> Iterator[tuple[Key, Reason]]:
    for task in project.tasks:
        for before in task.predecessors:
            arc = (before, task.id)
            message = f"Task {project.task(before).label} comes before task {task.label}."
            yield (Rule.PRECEDENCE, arc), Reason(Rule.PRECEDENCE, message, arc, arc=arc)


def _group_message(group: Group) -> str:
    match group.kind:
        case GroupKind.SAME:
            return f"The {group.label} must share one station."
        case GroupKind.APART:
            return f"No two tasks of the {group.label} may share a station."
        case GroupKind.STRICT:
            return f"The {group.label} has its stations to itself."
    return f"The {group.label} has {group.tasks[1]} in the station right after {group.tasks[0]}."


def _of_tasks(project: Project) -> Iterator[tuple[Key, Reason]]:
    for number, group in enumerate(project.groups):
        if group.kind is not GroupKind.PREFERRED:
            rule = rule_of(group.kind)
            yield (rule, number), Reason(rule, _group_message(group), group.tasks)
    sides = sorted({task.orientation for task in project.tasks if task.orientation})
    clashing = {
        s for pair in combinations(sides, 2) if not project.line.compatible(*pair) for s in pair
    }
    for task in project.tasks:
        if task.orientation in clashing:
            others = [side for side in sides if not project.line.compatible(task.orientation, side)]
            message = (
                f"Task {task.label} has the orientation {task.orientation}, "
                f"which can't share a station with {listed(others)}."
            )
            yield (Rule.ORIENTATION, task.id), Reason(Rule.ORIENTATION, message, (task.id,))
    for task in project.tasks:
        if task.pin is not None:
            message = f"Task {task.label} is pinned to station {task.pin}."
            yield (Rule.PIN, task.id), Reason(Rule.PIN, message, (task.id,), (task.pin,))


def _of_stations(project: Project) -> Iterator[tuple[Key, Reason]]:
    line = project.line
    for k, capacity in line.station_capacities.items():
        message = f"Station {k} has a staging capacity of {format_number(capacity)}."
        yield (Rule.STATION_CAPACITY, k), Reason(Rule.STATION_CAPACITY, message, stations=(k,))
    if len(project.machine_types) > 1:
        order = listed(kind.id for kind in project.machine_types)
        yield _whole(Rule.MACHINE_TYPE, f"A station has one machine type, in the order {order}.")
    if Rule.STAGING in instance_of(project).rules:
        own = [
            f"{format_number(kind.staging_capacity)} on {kind.id}"
            for kind in project.machine_types
            if kind.staging_capacity is not None
        ]
        if line.staging_capacity is not None:
            own.append(format_number(line.staging_capacity) + " elsewhere" * bool(own))
        yield _whole(Rule.STAGING, f"A station's staging capacity is {listed(own)}.")
    if line.min_stations > 1:
        message = f"The line has at least {line.min_stations} stations."
        yield _LEAST_STATIONS, Reason(Rule.STATION_COUNT, message)
    if line.max_stations is not None:
        message = f"The line has at most {counted(line.max_stations, 'station')}."
        yield MOST_STATIONS, Reason(Rule.STATION_COUNT, message)


def _of_time(project: Project) -> Iterator[tuple[Key, Reason]]:
    line, rules = project.line, instance_of(project).rules
    if line.cycle_time is None:
        return
    # With parallel stations the peak rule also grants copies, so it is no mere restriction.
    if Rule.PEAK in rules and not line.parallel_stations:
        yield _whole(Rule.PEAK, "Each model's own load must fit a station (the peak rule).")
    if Rule.COMPLETION_PROBABILITY in rules:
        share = format_number((line.completion_probability or 0) * 100)
        yield _whole(Rule.COMPLETION_PROBABILITY, f"A station must finish {share}% of units.")
    if Rule.LOAD_LIMIT in rules:
        share = format_number((line.load_limit or 1) * 100)
        yield _whole(Rule.LOAD_LIMIT, f"A load is at most {share}% of the station's time.")
    yield _whole(Rule.CYCLE_TIME, f"The cycle time is {project.format_time(line.cycle_time)}.")


def _whole(rule: Rule, message: str) -> tuple[Key, Reason]:
    return (rule, None), Reason(rule, message)


def keeping(project: Project, kept: Collection[Key]) -> Project:
    """The line under these conditions alone, with no balance."""
    types = project.machine_types
    has_types = len(types) < 2 or (Rule.MACHINE_TYPE, None) in kept
    line = _line_keeping(project, kept)
    if (Rule.STAGING, None) not in kept:
        line = replace(line, staging_capacity=None)
        types = tuple(replace(kind, staging_capacity=None) for kind in types)
    elif not has_types:
        own = [instance_of(project).staging_capacity(None, kind) for kind in range(len(types))]
        line = replace(line, staging_capacity=None if None in own else max(filter(None, own)))
    return Project(
        tuple(_task_keeping(task, kept, has_types) for task in project.tasks),
        line,
        time_unit=project.time_unit,
        groups=tuple(g for n, g in enumerate(project.groups) if (rule_of(g.kind), n) in kept),
        models=project.models,
        machine_types=types if has_types else (),
        balance=Balance(),
    )


def _task_keeping(task: Task, kept: Collection[Key], has_types: bool) -> Task:
    before = tuple(p for p in task.predecessors if (Rule.PRECEDENCE, (p, task.id)) in kept)
    side = task.orientation if (Rule.ORIENTATION, task.id) in kept else None
    pin = task.pin if (Rule.PIN, task.id) in kept else None
    kind = task.machine_type if has_types else None
    if (before, side, pin, kind) == (
        task.predecessors,
        task.orientation,
        task.pin,
        task.machine_type,
    ):
        return task
    return replace(task, predecessors=before, orientation=side, pin=pin, machine_type=kind)


def _line_keeping(project: Project, kept: Collection[Key]) -> Line:
    line, instance = project.line, instance_of(project)
    # A station without its own capacity would fall back on the line's, which may be smaller.
    roomy = min(Fraction(sum(instance.spaces), instance.space_scale), Fraction(LARGEST))
    capacities = {
        k: capacity if (Rule.STATION_CAPACITY, k) in kept else roomy
        for k, capacity in line.station_capacities.items()
    }
    most = line.max_stations if MOST_STATIONS in kept else None
    relaxed = replace(line, station_capacities=capacities, tie_break=TieBreak.NONE, stations=most)
    if _LEAST_STATIONS in kept:
        numbered = max([line.min_stations, *instance.pins.values(), *capacities])
        enough = min(MAX_STATIONS, max(line.max_stations or 0, numbered + len(project.tasks)))
        return replace(relaxed, stations=(line.min_stations, most or enough))
    if CYCLE_TIME not in kept:
        ample = min(ample_time(instance) + 1, Fraction(LARGEST))
        relaxed = replace(relaxed, cycle_time=ample)
    if (Rule.LOAD_LIMIT, None) not in kept:
        relaxed = replace(relaxed, load_limit=None)
    if (Rule.COMPLETION_PROBABILITY, None) not in kept:
        relaxed = replace(relaxed, completion_probability=None)
    if (Rule.PEAK, None) not in kept and not line.parallel_stations:
        relaxed = replace(relaxed, mix_rule=MixRule.AVERAGE)
    return relaxed
