"""Machine types: one to a station, in the listed order. Each may run on parallel lines."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from workbench.model import Project
from workbench.model.edits import update_line
from workbench.model.wording import listed
from workbench.rules.findings import Finding
from workbench.rules.instance import Instance
from workbench.rules.placement import Placement, TrialPlacement
from workbench.rules.rule import Rule
from workbench.rules.schedule import StationPlan
from workbench.rules.unit import Conditions, DropCheck, Kept, LoadRule, RuleUnit, with_tasks


class MachineTypes(LoadRule):
    rule = Rule.MACHINE_TYPE

    def in_use(self, project: Project) -> bool:
        return bool(project.machine_types)

    def never_fits(
        self, instance: Instance, ids: tuple[str, ...], subject: str, station: int | None
    ) -> Iterator[Finding]:
        if len(kinds := instance.work(ids).machine_types) > 1:
            names = listed(instance.machine_types[kind].id for kind in sorted(kinds))
            message = f"{subject} mixes the machine types {names}."
            yield self.finding(message, "Other machine", tasks=ids, is_of_total=True)

    def along_line(self, line: Placement) -> Iterator[Finding]:
        for earlier, later in pairwise(line.plans.values()):
            yield from self._out_of_order(line.instance, earlier, later)

    def drop_check(self, rest: Placement, tasks: tuple[str, ...]) -> DropCheck:
        def check(trial: TrialPlacement) -> Iterator[Finding]:
            here = trial.plan
            if k := next(filter(rest.tasks_in, range(here.number - 1, 0, -1)), None):
                yield from self._out_of_order(rest.instance, rest.plans[k], here)
            if k := next(filter(rest.tasks_in, range(here.number + 1, rest.last + 1)), None):
                yield from self._out_of_order(rest.instance, here, rest.plans[k])

        return check

    def _out_of_order(
        self, instance: Instance, earlier: StationPlan, later: StationPlan
    ) -> Iterator[Finding]:
        first = min(instance.work(earlier.tasks).machine_types)
        second = max(instance.work(later.tasks).machine_types)
        if first > second:
            ahead, behind = instance.machine_types[second].id, instance.machine_types[first].id
            yield self.finding(
                f"{instance.stations[later.number].title} ({ahead}) comes after "
                f"{instance.stations[earlier.number].label} ({behind}), "
                f"but {ahead} machines come first.",
                "Machine order",
                tasks=(*later.tasks, *earlier.tasks),
                stations=(later.number, earlier.number),
                is_of_total=True,
            )

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        """Only on a straight line: the exit leg of a U passes the machine types in reverse."""
        for i, j in () if instance.is_u else instance.graph.arcs:
            if instance.type_of[i] > instance.type_of[j]:
                late, early = (instance.machine_types[instance.type_of[k]].id for k in (i, j))
                first, second = instance.tasks[i], instance.tasks[j]
                yield self.finding(
                    f"Task {first.label} on {late} must precede task {second.label} on "
                    f"{early}, but {early} machines come first in the line.",
                    tasks=(first.id, second.id),
                )

    def conditions(self, instance: Instance) -> Conditions:
        if len(instance.machine_types) > 1 and _can_merge(instance):
            order = listed(kind.id for kind in instance.machine_types)
            yield None, self.reason(f"A station has one machine type, in the order {order}.")

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        """One type in place of all, with the largest capacity and the most lines."""
        if kept or not _can_merge(original):
            return project
        own = [t.staging_capacity or project.line.staging_capacity for t in project.machine_types]
        capacity = None if None in own else max(filter(None, own))
        project = with_tasks(project, lambda _: {"machine_type": None})
        project = update_line(
            project, staging_capacity=capacity, parallel_lines=max(original.lines)
        )
        return replace(project, machine_types=())


def _can_merge(instance: Instance) -> bool:
    """More lines would change the copies of a station, or the number of its operators."""
    counted = instance.line.parallel_stations or instance.is_staffed or instance.line.operators
    return len(set(instance.lines)) == 1 or not counted


class ParallelLines(RuleUnit):
    """`Instance` divides each task's time by its lines, so no other rule need know."""

    rule = Rule.PARALLEL_LINES
    restricts = False

    def in_use(self, project: Project) -> bool:
        own = (kind.parallel_lines or 1 for kind in project.machine_types)
        return max([project.line.parallel_lines, *own]) > 1


UNITS = (MachineTypes(), ParallelLines())
