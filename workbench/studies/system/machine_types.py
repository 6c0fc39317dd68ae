"""Edits of a project's machine types. Each keeps every task on the type that it runs on."""

from dataclasses import replace
from itertools import count
from typing import Any

from workbench.model import MachineType, Project, Task


def type_of(project: Project, task: Task) -> str:
    """A task that names no type runs on the first."""
    return task.machine_type or next((kind.id for kind in project.machine_types), "")


def add_type(project: Project) -> Project:
    taken = {kind.id for kind in project.machine_types}
    name = next(name for n in count(len(taken) + 1) if (name := f"Type {n}") not in taken)
    return replace(project, machine_types=(*project.machine_types, MachineType(name)))


def update_type(project: Project, index: int, **changes: Any) -> Project:
    kinds = list(project.machine_types)
    old, kinds[index] = kinds[index], replace(kinds[index], **changes)
    return _with_types(project, kinds, {old.id: kinds[index].id})


def remove_type(project: Project, index: int) -> Project:
    """Its tasks go to the type before it, or else to the one after, so no arc turns backwards."""
    kinds = list(project.machine_types)
    gone = kinds.pop(index)
    return _with_types(project, kinds, {gone.id: kinds[max(0, index - 1)].id if kinds else None})


def move_type(project: Project, index: int, by: int) -> Project:
    kinds = list(project.machine_types)
    kinds.insert(index + by, kinds.pop(index))
    return _with_types(project, kinds, {None: project.machine_types[0].id})


def _with_types(
    project: Project, kinds: list[MachineType], renamed: dict[str | None, str | None]
) -> Project:
    tasks = tuple(
        replace(task, machine_type=renamed[task.machine_type])
        if task.machine_type in renamed
        else task
        for task in project.tasks
    )
    return replace(project, tasks=tasks, machine_types=tuple(kinds))
