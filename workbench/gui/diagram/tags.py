"""What the diagram and the board say about a task's rules: small tags, and their meanings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from workbench.gui.theme import Colours
from workbench.model import Balance, GroupKind, Project, Task
from workbench.model.memo import IdentityMemo

_GROUP_WORDS = {
    GroupKind.SAME: ("Same", "="),
    GroupKind.APART: ("Apart", "≠"),
    GroupKind.STRICT: ("Strict", "!"),
    GroupKind.PREFERRED: ("Near", "≈"),
    GroupKind.COMPLEMENTARY: ("Pair", "↔"),
}


class Tag(NamedTuple):
    text: str
    #: For when the text won't fit.
    short: str
    meaning: str
    #: The group's number in the project, which chooses the colour.
    group: int | None = None

    def colour(self, colours: Colours) -> str:
        series = colours.series
        return colours.muted if self.group is None else series[self.group % len(series)]


LOCK = Tag("Locked", "L", "Locked: “Solve the rest” keeps it in its station")


def rule_tags(project: Project, *, by_class: bool = False) -> dict[str, list[Tag]]:
    """For the tasks that have any. The members of a group share its word, number and colour."""
    tags: dict[str, list[Tag]] = defaultdict(list)
    seen: Counter[GroupKind] = Counter()
    for number, group in enumerate(project.groups):
        seen[group.kind] += 1
        word, sign = _GROUP_WORDS[group.kind]
        for place, task_id in enumerate(group.tasks):
            name = str(seen[group.kind])
            if group.kind is GroupKind.COMPLEMENTARY:
                name += "ab"[place]
            tags[task_id].append(
                Tag(f"{word} {name}", sign + name, f"{word} {name}: in the {group.label}", number)
            )
    for task in project.tasks:
        for tag in _own_tags(task):
            tags[task.id].append(tag)
        if by_class and (kind := task.value_class):
            tags[task.id].append(Tag(kind, kind[0].upper(), f"Class: {kind}"))
    return dict(tags)


_remembered: IdentityMemo[dict[str, list[Tag]]] = IdentityMemo(size=1)


def tags_of(project: Project) -> Mapping[str, list[Tag]]:
    """`rule_tags`, remembered through changes of the balance."""
    return _remembered.get((project.tasks, project.groups), lambda: rule_tags(project))


def _own_tags(task: Task) -> Iterator[Tag]:
    if task.pin:
        yield Tag(f"Pin {task.pin}", f"P{task.pin}", f"Pinned to station {task.pin}")
    if side := task.orientation:
        yield Tag(side[:14], side if len(side) < 4 else f"{side[:2]}.", f"Orientation: {side}")
    if machine := task.machine_type:
        yield Tag(f"on {machine[:12]}", f"@{machine[:2]}", f"Machine type: {machine}")


def locked_tasks(balance: Balance) -> frozenset[str]:
    return balance.locked_tasks.union(*map(balance.tasks_in, balance.locked_stations))
