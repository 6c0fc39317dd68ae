"""Writing typed or pasted cells into a project: all of them, or none."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction

from workbench.gui.task_table.columns import Column, read_ids
from workbench.model import Balance, Project, ProjectError, Task, edits
from workbench.model.limits import MAX_STATIONS, MAX_TASKS, check_limit
from workbench.model.numbers import whole

Cells = Sequence[tuple[Column, str]]
#: A task's id, or None for a new task, and the cells to write.
Row = tuple[str | None, Cells]


def with_cells(project: Project, rows: Sequence[Row]) -> Project:
    """Ids come first, so that a row may name predecessors from anywhere in the block."""
    rows = [(task, cells) for task, cells in rows if task or any(text for _, text in cells)]
    project, ids = _with_ids(project, rows)
    tasks, index = list(project.tasks), project.precedence.index
    stations: dict[str, str] = {}
    for task_id, (_, cells) in zip(ids, rows, strict=True):
        shown = task = project.task(task_id)
        for column, text in cells:
            if column.field == "id" or text == column.text(project, shown):
                continue
            if column.field == "station":
                stations[task_id] = text
            else:
                task = _with_cell(project, task, column, text, index)
        tasks[index[task_id]] = task
    if tuple(tasks) != project.tasks:
        project = replace(project, tasks=tuple(tasks))
    return replace(project, balance=_with_stations(project.balance, stations))


def _with_ids(project: Project, rows: Sequence[Row]) -> tuple[Project, list[str]]:
    """Rename and add tasks. Also gives the id of each row."""
    typed = [next((text for c, text in cells if c.field == "id"), None) for _, cells in rows]
    renamed = {}
    for (old, _), new in zip(rows, typed, strict=True):
        if old is not None and new == "":
            raise ProjectError(f"Task {old} needs an id.")
        if old is not None and new is not None and new != old:
            renamed[old] = new
    if renamed:
        project = edits.rename_tasks(project, renamed)
    added = [new for (old, _), new in zip(rows, typed, strict=True) if old is None]
    check_limit(len(project.tasks) + len(added), MAX_TASKS, "tasks")
    named = set(filter(None, added))
    fresh = (new for new in edits.fresh_ids(project, len(added)) if new not in named)
    ids = [new or old or next(fresh) for (old, _), new in zip(rows, typed, strict=True)]
    if tasks := [Task(i, Fraction(0)) for i, (old, _) in zip(ids, rows, strict=True) if not old]:
        project = edits.add_tasks(project, tasks)
    return project, ids


def _with_cell(
    project: Project, task: Task, column: Column, text: str, ids: Container[str]
) -> Task:
    if column.field == "predecessors":
        return replace(task, predecessors=read_ids(text, ids))
    value = column.read(task, text)
    if column.model is not None:
        shared = isinstance(task.time, Fraction)
        times = {m.id: task.time for m in project.models} if shared else task.time
        assert not isinstance(times, Fraction)
        value = {m: t for m, t in {**times, column.model: value}.items() if t is not None}
    return replace(task, **{column.field: value})


def _with_stations(balance: Balance, typed: dict[str, str]) -> Balance:
    arrivals: dict[int | None, list[str]] = defaultdict(list)
    for task, text in typed.items():
        station = whole(text, f"The station of task {task}", 1, MAX_STATIONS) if text else None
        arrivals[station].append(task)
    for station, tasks in arrivals.items():
        balance = balance.with_tasks_moved(tasks, station)
    return balance
