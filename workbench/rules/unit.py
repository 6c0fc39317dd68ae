"""What a rule consists of. docs/architecture.md has the recipe for a new one."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from workbench.model import Project, Task
from workbench.rules.cycle import CycleTime
from workbench.rules.findings import Finding
from workbench.rules.instance import Instance
from workbench.rules.placement import Placement, TrialPlacement
from workbench.rules.rule import Rule
from workbench.rules.schedule import StationPlan


@dataclass(frozen=True)
class Reason:
    """One condition that the planner has set."""

    rule: Rule
    message: str
    tasks: tuple[str, ...] = ()
    stations: tuple[int, ...] = ()
    #: For precedence, the earlier task and the later one.
    arc: tuple[str, str] | None = None


#: Each with a key that tells it from the rule's other conditions.
Conditions = Iterable[tuple[Hashable, Reason]]
Kept = Collection[Hashable]
DropCheck = Callable[[TrialPlacement], Iterable[Finding]]


class RuleUnit:
    """One rule: when it is in use, how it is broken, and how it is relaxed."""

    rule: Rule
    #: Every project has it, so it is judged even though no method need list it.
    is_basic = False
    #: False for a setting that only allows more, or only ranks balances. It has no conditions.
    restricts = True

    def in_use(self, project: Project) -> bool:
        return False

    # Findings

    def at_station(
        self, instance: Instance, plan: StationPlan, cycle: CycleTime | None
    ) -> Iterable[Finding]:
        """What one station's plan breaks, whatever the others hold."""
        return ()

    def along_line(self, line: Placement) -> Iterable[Finding]:
        """What takes more than one station to see."""
        return ()

    def drop_check(self, rest: Placement, tasks: tuple[str, ...]) -> DropCheck:
        """What dropping these tasks adds to `along_line`. Override it only to be quicker."""
        known = set(self.along_line(rest))
        return lambda trial: (each for each in self.along_line(trial) if each not in known)

    def never_fits(
        self, instance: Instance, ids: tuple[str, ...], subject: str, station: int | None
    ) -> Iterable[Finding]:
        """Proofs that these tasks can't be together in this station, or for None in any."""
        return ()

    def data_errors(self, instance: Instance) -> Iterable[Finding]:
        """Other proofs that no balance exists."""
        return ()

    # Relaxing. To drop a condition must never make a valid balance invalid or worse.

    def conditions(self, instance: Instance) -> Conditions:
        """The rule in the smallest parts that Why not? may name."""
        return ()

    def keeping(self, project: Project, kept: Kept, original: Instance) -> Project:
        """The project under only these of the rule's conditions. Others may be dropped already."""
        return project

    def without(self, project: Project, original: Instance) -> Project:
        """The project without the rule, for a bound. Other rules may keep what it implies."""
        return self.keeping(project, (), original)

    def finding(self, message: str, brief: str = "", **details: Any) -> Finding:
        return Finding(rule=self.rule, message=message, brief=brief, **details)

    def reason(self, message: str, **details: Any) -> Reason:
        return Reason(self.rule, message, **details)


class LoadRule(RuleUnit):
    """A station breaks it only by holding tasks that `never_fits` there."""

    def at_station(
        self, instance: Instance, plan: StationPlan, cycle: CycleTime | None
    ) -> Iterable[Finding]:
        subject = instance.stations[plan.number].title
        for finding in self.never_fits(instance, plan.tasks, subject, plan.number):
            yield replace(finding, stations=(plan.number,))


def with_tasks(project: Project, changes: Callable[[Task], dict[str, Any]]) -> Project:
    """Set on each task the fields that `changes` gives for it."""
    tasks = (
        replace(task, **new) if any(getattr(task, k) != v for k, v in new.items()) else task
        for task in project.tasks
        for new in [changes(task)]
    )
    return replace(project, tasks=tuple(tasks))
