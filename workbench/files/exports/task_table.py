"""The tasks and their balance as one table, which the table reader takes back unchanged."""

import csv
import io
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import attrgetter

from workbench.model import Layout, Project, Task
from workbench.model.numbers import format_exact
from workbench.studies.mixed.models import model_time
from workbench.studies.tables import timed

Value = str | int | Fraction | None
Column = Callable[[Task], Value]


def task_rows(project: Project) -> list[list[Value]]:
    """The header, then a row for each task. Columns that would say nothing are left out."""
    columns = _columns(project)
    return [list(columns), *([of(task) for of in columns.values()] for task in project.tasks)]


def _columns(project: Project) -> dict[str, Column]:
    balance = project.balance
    place = {task: n for tasks in balance.stations for n, task in enumerate(tasks, 1)}
    columns: dict[str, Column] = {"Task": lambda t: t.id, "Name": lambda t: t.name}
    for model in project.models:
        columns[timed(project, f"Time {model.id}")] = partial(model_time, model_id=model.id)
    if not project.models:
        columns[timed(project, "Time")] = project.mean_time
    columns["Predecessors"] = lambda t: ", ".join(map(_quoted, t.predecessors))
    if place:
        columns["Station"] = lambda t: balance.station_of.get(t.id)
        if project.line.layout is Layout.U:
            legs = {task: "exit" if task in balance.exit_leg else "entry" for task in place}
            columns["Leg"] = lambda t: legs.get(t.id)
        columns["Order"] = lambda t: place.get(t.id)
    optional = {
        timed(project, "Std dev"): "std_dev",
        "Orientation": "orientation",
        "Space": "space",
        "Machine type": "machine_type",
        "Class": "value_class",
        "Pinned station": "pin",
    }
    for heading, field in optional.items():
        if any(getattr(task, field) != getattr(Task, field) for task in project.tasks):
            columns[heading] = attrgetter(field)
    return columns


def _quoted(task_id: str) -> str:
    """So that an id such as `1-3` or `a, b` is not read as several."""
    return task_id if re.fullmatch(r"\w+", task_id) else '"' + task_id.replace('"', '""') + '"'


def guarded(text: str) -> str:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe leads."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "'", "\t", "\r")) else text


def csv_bytes(project: Project) -> bytes:
    """With a byte order mark, without which Excel takes UTF-8 for the local code page."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in task_rows(project))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _csv_cell(value: Value) -> str | int | None:
    if isinstance(value, Fraction):
        return format_exact(value)
    return guarded(value) if isinstance(value, str) else value
