"""Equipment: how many there are, where it is fixed, and how many kinds a station holds."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.model import Equipment, Project
from workbench.model.edits import update_line
from workbench.model.wording import counted, listed
from workbench.rules.cycle import CycleTime
from workbench.rules.findings import Finding
from workbench.rules.instance import Instance
from workbench.rules.placement import Placement
from workbench.rules.rule import Rule
from workbench.rules.schedule import StationPlan
from workbench.rules.unit import Conditions, Kept, LoadRule, RuleUnit
from workbench.rules.units.places import nowhere_to_go


def _needed(project: Project) -> list[Equipment]:
    needs = {kind for task in project.tasks for kind in task.needs}
    return [kind for kind in project.equipment if kind.id in needs]


class EquipmentCount(RuleUnit):
    rule = Rule.EQUIPMENT_COUNT

    def in_use(self, project: Project) -> bool:
        return any(kind.count is not None for kind in _needed(project))

    def along_line(self, line: Placement) -> Iterator[Finding]:
        instance, at = line.instance, line.station_of
        for kind in instance.project.equipment:
            if kind.count is None:
                continue
            stations = sorted({at[task] for task in instance.users[kind.id] if task in at})
            if len(stations) > kind.count:
                yield self.finding(
                    f"The {kind.id} is needed at {instance.stations.labels(stations)}, "
                    f"but {_there_are(kind.count)}.",
                    f"Only {kind.count} × {kind.id}" if kind.count else f"No {kind.id}",
                    tasks=tuple(task for task in instance.users[kind.id] if task in at),
                    stations=tuple(stations),
                )

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        for kind in instance.project.equipment:
            if kind.count == 0 and (users := instance.users[kind.id]):
                message = f"The {kind.id} is needed for {listed(users)}, but there is none."
                yield self.finding(message, tasks=tuple(users))

    def conditions(self, instance: Instance) -> Conditions:
        for kind in instance.project.equipment:
            if kind.count is not None and (users := tuple(instance.users[kind.id])):
                message = (
                    f"The {kind.id} is needed for {listed(users)}, and {_there_are(kind.count)}."
                )
                yield kind.id, self.reason(message, tasks=users)

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        kinds = (
            kind if kind.id in kept else replace(kind, count=None) for kind in project.equipment
        )
        return replace(project, equipment=tuple(kinds))


def _there_are(count: int) -> str:
    return {0: "there is none", 1: "there is only one"}.get(count, f"there are only {count}")


class FixedEquipment(RuleUnit):
    rule = Rule.FIXED_EQUIPMENT

    def in_use(self, project: Project) -> bool:
        return any(kind.stations for kind in _needed(project))

    def at_station(
        self, instance: Instance, plan: StationPlan, cycle: CycleTime | None
    ) -> Iterator[Finding]:
        stations = instance.stations
        elsewhere = {
            kind.id: kind.stations
            for kind in instance.project.equipment
            if kind.stations and plan.number not in kind.stations
        }
        for task in (instance.tasks[i] for i in instance.numbers(plan.tasks)):
            for kind in filter(elsewhere.__contains__, task.needs):
                yield self.finding(
                    f"Task {task.label} is in {stations[plan.number].label}, but needs the "
                    f"{kind}, which is fixed at {stations.labels(elsewhere[kind])}.",
                    f"No {kind} here",
                    tasks=(task.id,),
                    stations=(plan.number,),
                )

    def data_errors(self, instance: Instance) -> Iterator[Finding]:
        tasks = instance.tasks
        fixed = {kind.id for kind in instance.project.equipment if kind.stations}
        return nowhere_to_go(
            self,
            instance,
            lambda i: not (tasks[i].allowed_stations or fixed.isdisjoint(tasks[i].needs)),
        )

    def conditions(self, instance: Instance) -> Conditions:
        for kind in instance.project.equipment:
            if kind.stations and (users := tuple(instance.users[kind.id])):
                where = instance.stations.labels(kind.stations)
                message = f"The {kind.id} is needed for {listed(users)}, and is fixed at {where}."
                yield kind.id, self.reason(message, tasks=users, stations=kind.stations)

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        kinds = (e if e.id in kept else replace(e, stations=()) for e in project.equipment)
        return replace(project, equipment=tuple(kinds))


class EquipmentPerStation(LoadRule):
    rule = Rule.EQUIPMENT_PER_STATION

    def in_use(self, project: Project) -> bool:
        most = project.line.equipment_per_station
        return most is not None and len(_needed(project)) > most

    def never_fits(
        self, instance: Instance, ids: tuple[str, ...], subject: str, station: int | None
    ) -> Iterator[Finding]:
        kinds, most = instance.equipment_for(ids), instance.line.equipment_per_station or 0
        if len(kinds) > most:
            yield self.finding(
                f"{subject} needs {counted(len(kinds), 'kind')} of equipment ({listed(kinds)}), "
                f"and a station may hold {most}.",
                f"Equipment {len(kinds)}/{most}",
                tasks=tuple(task for task in ids if instance.project.task(task).needs),
                is_of_total=True,
            )

    def conditions(self, instance: Instance) -> Conditions:
        kinds = counted(instance.line.equipment_per_station or 0, "kind")
        yield None, self.reason(f"A station holds at most {kinds} of equipment.")

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        return project if kept else update_line(project, equipment_per_station=None)


UNITS = (FixedEquipment(), EquipmentCount(), EquipmentPerStation())
