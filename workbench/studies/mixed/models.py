"""Edits of models, demands and model times. Each returns a new project or raises `ProjectError`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import count

from workbench.model import Model, Project, Task
from workbench.studies.mixed.shift import follows_shift, for_shift

Times = Mapping[str, Fraction]


def add_model(project: Project) -> Project:
    """Add a model that starts as a copy of the last one."""
    taken = {model.id for model in project.models}
    name = next(f"M{n}" for n in count(len(taken) + 1) if f"M{n}" not in taken)
    last = project.models[-1] if project.models else Model(name)
    return _with_models(
        project,
        (*project.models, Model(name, last.demand)),
        lambda times: {**times, name: times[last.id]} if last.id in times else times,
    )


def rename_model(project: Project, old: str, new: str) -> Project:
    def renamed(model: str) -> str:
        return new if model == old else model

    return replace(
        project,
        models=tuple(replace(model, id=renamed(model.id)) for model in project.models),
        tasks=_retimed(project, lambda times: {renamed(m): time for m, time in times.items()}),
        launch_order=tuple(map(renamed, project.launch_order)),
    )


def remove_model(project: Project, gone: str) -> Project:
    """Removing the last model leaves a single-model line with that model's times."""
    left = tuple(model for model in project.models if model.id != gone)
    if not left:
        return _with_models(project, (), lambda times: times.get(gone, Fraction(0)))
    return _with_models(project, left, lambda times: {m: t for m, t in times.items() if m != gone})


def set_demand(project: Project, model_id: str, demand: Fraction) -> Project:
    models = tuple(Model(m.id, demand) if m.id == model_id else m for m in project.models)
    return project if models == project.models else _with_models(project, models, None)


def set_times(project: Project, times: Mapping[tuple[str, str], Fraction | None]) -> Project:
    """Set times by (task, model). None means that the model skips the task."""
    touched = {task_id for task_id, _ in times}

    def updated(task: Task) -> Task:
        own = {m.id: times.get((task.id, m.id), model_time(task, m.id)) for m in project.models}
        return replace(task, time={m: time for m, time in own.items() if time is not None})

    return replace(
        project, tasks=tuple(updated(t) if t.id in touched else t for t in project.tasks)
    )


def model_time(task: Task, model_id: str) -> Fraction | None:
    """None if the model skips the task."""
    return task.time if isinstance(task.time, Fraction) else task.time.get(model_id)


def _with_models(
    project: Project, models: tuple[Model, ...], retime: Callable[[Times], Times | Fraction] | None
) -> Project:
    """Another mix needs another launch order, and another cycle time to fill the same shift."""
    tasks = project.tasks if retime is None else _retimed(project, retime)
    changed = replace(project, models=models, tasks=tasks, launch_order=())
    if models and project.shift_time and follows_shift(project):
        return for_shift(changed, project.shift_time)
    return changed


def _retimed(project: Project, retime: Callable[[Times], Times | Fraction]) -> tuple[Task, ...]:
    return tuple(
        task if isinstance(task.time, Fraction) else replace(task, time=retime(task.time))
        for task in project.tasks
    )
