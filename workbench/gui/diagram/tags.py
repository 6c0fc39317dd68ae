"""What a node says about its task's rules: small tags, and sentences for its tooltip."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from workbench.model import Balance, GroupKind, Project, Task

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
                Tag(f"{word} {name}", sign + name, f"In the {group.label}", number)
            )
    for task in project.tasks:
        for tag in _own_tags(task):
            tags[task.id].append(tag)
        if by_class and (kind := task.value_class):
            tags[task.id].append(Tag(kind, kind[0].upper(), f"Class: {kind}"))
    return dict(tags)


def _own_tags(task: Task) -> Iterator[Tag]:
    if task.pin:
        yield Tag(f"Pin {task.pin}", f"P{task.pin}", f"Pinned to station {task.pin}")
    if side := task.orientation:
        yield Tag(side[:14], side[:2], f"Orientation: {side}")
    if machine := task.machine_type:
        yield Tag(f"on {machine[:12]}", f"@{machine[:2]}", f"Machine type: {machine}")


def locked_tasks(balance: Balance) -> frozenset[str]:
    return balance.locked_tasks.union(*map(balance.tasks_in, balance.locked_stations))
