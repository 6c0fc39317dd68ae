"""The table's columns: how each shows a task, and how it reads what was typed."""

import re
from collections.abc import Callable, Container
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from workbench.gui.widgets import typed_number
from workbench.model import Project, Task, ValueClass
from workbench.model.numbers import format_exact, format_number

_QUOTED_OR_PLAIN = re.compile(r'\s*"((?:[^"]|"")+)"|([^,;]+)')
_NO_PREDECESSORS = {"-", "–", "—", "none"}


@dataclass(frozen=True)
class Column:
    #: The field of `Task`, or `station`.
    field: str
    title: str
    text: Callable[[Project, Task], str]
    #: The field's value for the text of a cell. Not for the id, predecessors and station.
    read: Callable[[Task, str], Any] = lambda task, text: text
    _: KW_ONLY
    tip: str = ""
    numeric: bool = False
    is_used: Callable[[Project], object] = lambda project: True
    #: Offered while typing.
    choices: Callable[[Project], list[str]] = lambda project: []
    model: str | None = None

    @property
    def key(self) -> tuple[str, str | None]:
        return self.field, self.model


def columns_of(project: Project) -> list[Column]:
    unit = f" ({project.time_unit})" if project.time_unit else ""
    return [
        Column("id", "Id", lambda _, task: task.id),
        Column("name", "Name", lambda _, task: task.name),
        Column(
            "time",
            f"Time{unit}",
            _time_text,
            partial(_number, "time", 0),
            tip="Where models differ, the mean by demand" if project.models else "",
            numeric=True,
        ),
        Column(
            "predecessors",
            "Predecessors",
            lambda _, task: ", ".join(map(_quoted, task.predecessors)),
            tip="Predecessors: the ids of the tasks that come right before, such as 2, 5",
        ),
        Column(
            "station",
            "Station",
            lambda project, task: str(project.balance.station_of.get(task.id, "")),
            numeric=True,
            tip="Station: blank while the task waits in the tray",
        ),
        *_rule_columns(unit),
        *(_model_column(model.id, unit) for model in project.models),
    ]


def _rule_columns(unit: str) -> list[Column]:
    return [
        Column(
            "space",
            "Space",
            lambda _, task: format_exact(task.space),
            partial(_number, "space", 1),
            tip="The share of a station's staging capacity that the task takes",
            numeric=True,
            is_used=lambda p: p.line.staging_capacity or any(task.space != 1 for task in p.tasks),
        ),
        _choice_column("orientation", "Orientation", lambda p: list(p.all_orientations)),
        Column(
            "std_dev",
            f"Std dev{unit}",
            lambda _, task: format_exact(task.std_dev) if task.std_dev else "",
            partial(_number, "standard deviation", 0),
            tip="The standard deviation of the time",
            numeric=True,
            is_used=lambda p: p.line.completion_probability or any(t.std_dev for t in p.tasks),
        ),
        _choice_column("machine_type", "Machine type", lambda p: [m.id for m in p.machine_types]),
        Column(
            "value_class",
            "Class",
            lambda _, task: task.value_class or "",
            _value_class,
            is_used=lambda p: any(task.value_class for task in p.tasks),
            choices=lambda _: [kind.value for kind in ValueClass],
        ),
        Column(
            "pin",
            "Pin",
            lambda _, task: str(task.pin or ""),
            partial(_number, "pinned station", None),
            tip="The station that the task must be in",
            numeric=True,
            is_used=lambda p: any(task.pin for task in p.tasks),
        ),
    ]


def _choice_column(field: str, title: str, choices: Callable[[Project], list[str]]) -> Column:
    return Column(
        field,
        title,
        lambda _, task: getattr(task, field) or "",
        lambda _, text: text or None,
        is_used=choices,
        choices=choices,
    )


def _model_column(model: str, unit: str) -> Column:
    def text(_: Project, task: Task) -> str:
        needed = isinstance(task.time, Fraction) or model in task.time
        return format_exact(task.time_for(model)) if needed else ""

    return Column(
        "time",
        f"Time {model}{unit}",
        text,
        partial(_number, "time", None),
        tip="The time for this model. Blank if the model skips the task.",
        numeric=True,
        model=model,
    )


def _time_text(project: Project, task: Task) -> str:
    if isinstance(task.time, Fraction):
        return format_exact(task.time)
    return format_number(project.mean_time(task))


def _number(what: str, blank: int | None, task: Task, text: str) -> Fraction | int | None:
    return typed_number(text, f"The {what} of task {task.id}") if text else blank


def _value_class(_: Task, text: str) -> str | None:
    """Its first letter is enough."""
    return next((k for k in ValueClass if k.startswith(text.lower())), text) if text else None


def _quoted(task_id: str) -> str:
    return '"' + task_id.replace('"', '""') + '"' if re.search('[,;"]', task_id) else task_id


def read_ids(text: str, known: Container[str]) -> tuple[str, ...]:
    """Ids are parted by commas, semicolons or spaces, except where those are part of an id."""
    if text in known:
        return (text,)
    if text.lower() in _NO_PREDECESSORS:
        return ()
    ids: list[str] = []
    for quoted, plain in _QUOTED_OR_PLAIN.findall(text):
        if quoted:
            ids.append(quoted.replace('""', '"'))
        else:
            ids += [plain.strip()] if plain.strip() in known else plain.split()
    return tuple(ids)
