"""The rules of the five kinds of group."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from workbench.model import Group, GroupKind
from workbench.rules.findings import Finding, listed
from workbench.rules.instance import Instance
from workbench.rules.rule import rule_of

TasksIn = Callable[[int], tuple[str, ...]]


def group_findings(
    instance: Instance, group: Group, station_of: Mapping[str, int], tasks_in: TasksIn
) -> Iterator[Finding]:
    """Judge the members that have a station. A preferred group is soft, and never at fault."""
    placed = {task: station_of[task] for task in group.tasks if task in station_of}
    if not placed:
        return
    match group.kind:
        case GroupKind.SAME:
            yield from _same(group, placed)
        case GroupKind.APART:
            yield from _apart(group, placed)
        case GroupKind.COMPLEMENTARY:
            yield from ordered_pair_findings(instance, group)
            yield from _complementary(group, placed)
        case GroupKind.STRICT:
            yield from _strict(group, placed, tasks_in)


def span(group: Group, station_of: Mapping[str, int]) -> int:
    """The number of stations from the group's first to its last."""
    stations = [station_of[task] for task in group.tasks if task in station_of]
    return max(stations) - min(stations) + 1 if stations else 0


def _finding(group: Group, placed: Mapping[str, int], message: str, brief: str) -> Finding:
    return Finding(
        rule=rule_of(group.kind),
        message=message,
        brief=brief,
        tasks=tuple(placed),
        stations=tuple(sorted(set(placed.values()))),
    )


def _same(group: Group, placed: Mapping[str, int]) -> Iterator[Finding]:
    stations = sorted(set(placed.values()))
    if len(stations) > 1:
        message = f"The {group.label} is split over stations {listed(stations)}."
        yield _finding(group, placed, message, "Splits a group")


def _apart(group: Group, placed: Mapping[str, int]) -> Iterator[Finding]:
    sharing = defaultdict(list)
    for task, station in placed.items():
        sharing[station].append(task)
    for station, tasks in sharing.items():
        if len(tasks) > 1:
            message = f"Tasks {listed(tasks)} share station {station}, against the {group.label}."
            yield _finding(group, dict.fromkeys(tasks, station), message, "Keep apart")


def _complementary(group: Group, placed: Mapping[str, int]) -> Iterator[Finding]:
    first, second = group.tasks
    if len(placed) == 2 and placed[second] != placed[first] + 1:
        message = (
            f"Task {second} is in station {placed[second]}, but must face task {first} "
            f"from the next station, {placed[first] + 1}."
        )
        yield _finding(group, placed, message, "Must face pair")


def ordered_pair_findings(instance: Instance, group: Group) -> Iterator[Finding]:
    """Facing operators work at the same moment, so neither task can wait for the other."""
    graph = instance.graph
    first, second = instance.numbers(group.tasks)
    if path := [graph.ids[i] for i in graph.path(first, second) or graph.path(second, first)]:
        yield Finding(
            rule=rule_of(group.kind),
            message=f"The {group.label} is done at the same moment, "
            f"but precedence orders it: {' → '.join(path)}.",
            brief="Pair is ordered",
            tasks=tuple(path),
        )


def _strict(group: Group, placed: Mapping[str, int], tasks_in: TasksIn) -> Iterator[Finding]:
    first, last, own = min(placed.values()), max(placed.values()), set(group.tasks)
    others = {task: k for k in range(first, last + 1) for task in tasks_in(k) if task not in own}
    if others:
        where = f"station {first}" if first == last else f"stations {first} to {last}"
        who = f"task {listed(others)} is" if len(others) == 1 else f"tasks {listed(others)} are"
        message = f"The {group.label} needs {where} to itself, but {who} there."
        yield _finding(group, {**others, **placed}, message, "Strict group")
