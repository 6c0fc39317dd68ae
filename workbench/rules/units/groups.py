"""The five kinds of group."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.model import Group, GroupKind, Project
from workbench.model.precedence import members
from workbench.model.wording import listed
from workbench.rules.clusters import clusters
from workbench.rules.findings import Finding
from workbench.rules.instance import Instance
from workbench.rules.placement import Placement
from workbench.rules.rule import Rule
from workbench.rules.unit import Conditions, DropCheck, Kept, RuleUnit

#: The members of a group that have a station, with it.
Placed = Mapping[str, int]


class GroupRule(RuleUnit):
    @property
    def kind(self) -> GroupKind:
        return GroupKind[self.rule.name]

    def groups(self, project: Project) -> list[Group]:
        return [group for group in project.groups if group.kind is self.kind]

    def in_use(self, project: Project) -> bool:
        return bool(self.groups(project))

    def broken(self, group: Group, placed: Placed, line: Placement) -> Iterator[Finding]:
        yield from ()

    def condition(self, group: Group) -> str:
        raise NotImplementedError

    def forbidden_pair(self, group: Group, ids: tuple[str, ...]) -> tuple[str, ...]:
        """Two of these tasks that the group won't let share a station, if there are any."""
        return ()

    def along_line(self, line: Placement) -> Iterator[Finding]:
        return self._judged(self.groups(line.instance.project), line)

    def _judged(self, groups: Sequence[Group], line: Placement) -> Iterator[Finding]:
        for group in groups:
            if placed := {t: line.station_of[t] for t in group.tasks if t in line.station_of}:
                yield from self.broken(group, placed, line)

    def drop_check(self, rest: Placement, tasks: tuple[str, ...]) -> DropCheck:
        moved, every = set(tasks), self.groups(rest.instance.project)
        groups = [g for g in every if g.kind is GroupKind.STRICT or not moved.isdisjoint(g.tasks)]
        return lambda trial: (f for f in self._judged(groups, trial) if moved & {*f.tasks})

    def never_fits(
        self, instance: Instance, ids: tuple[str, ...], subject: str, station: int | None
    ) -> Iterator[Finding]:
        why = "must share a station"
        if station is not None:
            how = "are pinned to" if instance.pins.keys() & ids else "must be in"
            why = f"{how} {instance.stations[station].label}"
        for group in self.groups(instance.project) if len(ids) > 1 else ():
            if pair := self.forbidden_pair(group, ids):
                message = f"Tasks {listed(pair)} {why}, but the {group.label} forbids it."
                yield self.finding(message, tasks=pair)

    def conditions(self, instance: Instance) -> Conditions:
        for number, group in enumerate(self.groups(instance.project)):
            yield number, self.reason(self.condition(group), tasks=group.tasks)

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        own = (group for number, group in enumerate(self.groups(project)) if number in kept)
        others = (group for group in project.groups if group.kind is not self.kind)
        return replace(project, groups=(*others, *own))

    def about(self, placed: Placed, message: str, brief: str) -> Finding:
        stations = tuple(sorted(set(placed.values())))
        return self.finding(message, brief, tasks=tuple(placed), stations=stations)


class Same(GroupRule):
    rule = Rule.SAME

    def broken(self, group: Group, placed: Placed, line: Placement) -> Iterator[Finding]:
        if len(stations := sorted(set(placed.values()))) > 1:
            message = f"The {group.label} is split over {line.instance.stations.labels(stations)}."
            yield self.about(placed, message, "Splits a group")

    def condition(self, group: Group) -> str:
        return f"The {group.label} must share one station."

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        for ids in clusters(instance):
            confined = [i for i in instance.numbers(ids) if instance.allowed.get(i)]
            places = [instance.allowed[i] for i in confined]
            tasks = tuple(instance.graph.ids[i] for i in confined)
            if places and not frozenset.intersection(*places) and instance.pins.keys() < {*tasks}:
                yield self.finding(
                    f"Tasks {listed(tasks)} must share a station, but none allows them all.",
                    tasks=tasks,
                )


class Apart(GroupRule):
    rule = Rule.APART

    def broken(self, group: Group, placed: Placed, line: Placement) -> Iterator[Finding]:
        sharing = defaultdict(list)
        for task, station in placed.items():
            sharing[station].append(task)
        for station, tasks in sharing.items():
            if len(tasks) > 1:
                where = line.instance.stations[station].label
                message = f"Tasks {listed(tasks)} share {where}, against the {group.label}."
                yield self.about(dict.fromkeys(tasks, station), message, "Keep apart")

    def condition(self, group: Group) -> str:
        return f"No two tasks of the {group.label} may share a station."

    def forbidden_pair(self, group: Group, ids: tuple[str, ...]) -> tuple[str, ...]:
        inside = tuple(task for task in ids if task in group.tasks)
        return inside[:2] if len(inside) > 1 else ()


class Complementary(Apart):
    rule = Rule.COMPLEMENTARY

    def broken(self, group: Group, placed: Placed, line: Placement) -> Iterator[Finding]:
        yield from self._ordered(line.instance, group)
        (first, second), stations = group.tasks, line.instance.stations
        if len(placed) == 2 and placed[second] != placed[first] + 1:
            following = stations[placed[first] + 1].label.removeprefix("station ")
            message = (
                f"Task {second} is in {stations[placed[second]].label}, but must face "
                f"task {first} from the next station, {following}."
            )
            yield self.about(placed, message, "Must face pair")

    def _ordered(self, instance: Instance, group: Group) -> Iterator[Finding]:
        """Facing operators work at the same moment, so neither task can wait for the other."""
        graph = instance.graph
        first, second = instance.numbers(group.tasks)
        if path := [graph.ids[i] for i in graph.path(first, second) or graph.path(second, first)]:
            yield self.finding(
                f"The {group.label} is done at the same moment, "
                f"but precedence orders it: {' → '.join(path)}.",
                "Pair is ordered",
                tasks=tuple(path),
            )

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        groups = self.groups(instance.project)
        for group in groups:
            yield from self._ordered(instance, group)
        pairs = {group.tasks for group in groups}
        for first, second in sorted(pairs):
            if first < second and (second, first) in pairs:
                yield self.finding(
                    f"Tasks {first} and {second} form two complementary pairs, "
                    "which ask for opposite orders.",
                    tasks=(first, second),
                )

    def condition(self, group: Group) -> str:
        first, second = group.tasks
        return f"The {group.label} has {second} in the station right after {first}."

    def without(self, project: Project, original: Instance) -> Project:
        """Neighbours are at least apart."""
        groups = (
            Group(GroupKind.APART, g.tasks) if g.kind is self.kind else g for g in project.groups
        )
        return replace(project, groups=tuple(groups))


class Strict(GroupRule):
    rule = Rule.STRICT

    def broken(self, group: Group, placed: Placed, line: Placement) -> Iterator[Finding]:
        first, last, own = min(placed.values()), max(placed.values()), set(group.tasks)
        others = {t: k for k in range(first, last + 1) for t in line.tasks_in(k) if t not in own}
        if others:
            where = line.instance.stations.stretch(first, last)
            who = f"task {listed(others)} is" if len(others) == 1 else f"tasks {listed(others)} are"
            message = f"The {group.label} needs {where} to itself, but {who} there."
            yield self.about({**others, **placed}, message, "Strict group")

    def forbidden_pair(self, group: Group, ids: tuple[str, ...]) -> tuple[str, ...]:
        inside = [task for task in ids if task in group.tasks]
        outside = [task for task in ids if task not in group.tasks]
        return (inside[0], outside[0]) if inside and outside else ()

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        graph = instance.graph
        for group in () if instance.is_u else self.groups(instance.project):
            inside = [graph.ids[i] for i in members(graph.between(instance.numbers(group.tasks)))]
            if others := [task for task in inside if task not in group.tasks]:
                yield self.finding(
                    f"The {group.label} allows no other task among its own, "
                    f"but precedence puts {listed(others)} between them.",
                    tasks=tuple(inside),
                )

    def condition(self, group: Group) -> str:
        return f"The {group.label} has its stations to itself."


class Preferred(GroupRule):
    """Soft: it ranks balances by `span`, and is never at fault."""

    rule = Rule.PREFERRED
    restricts = False

    def conditions(self, instance: Instance) -> Conditions:
        return ()


def span(group: Group, station_of: Mapping[str, int]) -> int:
    """The number of stations from the group's first to its last."""
    stations = [station_of[task] for task in group.tasks if task in station_of]
    return max(stations) - min(stations) + 1 if stations else 0


UNITS = (Preferred(), Strict(), Same(), Complementary(), Apart())
