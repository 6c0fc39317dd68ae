"""A task's fields as the cells of a table: their headings, their values, and reading typed text."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import MISSING, dataclass, replace
from fractions import Fraction
from typing import Any

from workbench.model.defaults import defaults_of
from workbench.model.errors import ProjectError
from workbench.model.numbers import exact, format_exact, format_number
from workbench.model.project import Project
from workbench.model.station import Stations
from workbench.model.task import Task, TimeStudy
from workbench.model.task_fields import TASK_FIELDS, Kind, TaskField

#: Reads a number from text. The second argument names it in an error.
ReadNumber = Callable[[str, str], Fraction]

CANT = "can't"
_CANT = {CANT, "can’t", "cant", "cannot", "no", "x", "-", "–", "—", "inf", "∞", "n/a"}
_YES, _NO = {"yes", "y", "true", "1", "x", "✓"}, {"no", "n", "false", "0", "-", ""}
_NOTHING = {"-", "–", "—", "none"}
_QUOTED_OR_PLAIN = re.compile(r'\s*"((?:[^"]|"")+)"|([^,;]+)')
_RANGE = re.compile(r"\s*\.{2,}\s*")
_IN_PARTS = {Kind.WORKER_TIMES, Kind.AMOUNTS, Kind.TEXTS}
_DEFAULTS = defaults_of(Task)


@dataclass(frozen=True)
class TaskColumn:
    field: TaskField
    #: The model, worker, resource or field's name. A time with none is the mean over the models.
    part: str | None = None

    @property
    def is_timed(self) -> bool:
        return self.field.is_timed

    @property
    def is_numeric(self) -> bool:
        return self.is_timed or self.field.kind in (Kind.NUMBER, Kind.AMOUNTS)

    @property
    def name(self) -> str:
        """The heading without its unit."""
        return f"{self.field.heading} {self.part or ''}".strip()

    def heading(self, project: Project) -> str:
        unit = project.time_unit if self.is_timed else ""
        return f"{self.name} ({unit})" if unit else self.name

    def has_values(self, project: Project) -> bool:
        name, default = self.field.name, _DEFAULTS[self.field.name]
        if self.field.kind in _IN_PARTS:
            return any(self.part in getattr(task, name) for task in project.tasks)
        return any(getattr(task, name) != default for task in project.tasks)

    def is_used(self, project: Project) -> bool:
        """A column that a project doesn't use takes no room."""
        return bool(self.field.wanted(project)) or self.has_values(project)

    def value(self, project: Project, task: Task) -> str | Fraction | None:
        """For a spreadsheet's cell. None is blank."""
        held = getattr(task, self.field.name)
        match self.field.kind:
            case Kind.MODEL_TIMES if self.part is not None:
                return task.time_for(self.part) if task.is_done_on(self.part) else None
            case Kind.MODEL_TIMES:
                return project.mean_time(task)
            case Kind.WORKER_TIMES if self.part in held and held[self.part] is None:
                return CANT
            case Kind.WORKER_TIMES | Kind.AMOUNTS | Kind.TEXTS:
                held = held.get(self.part)
            case Kind.TIME:
                held = held or None
            case Kind.FLAG:
                return "yes" if held else None
            case Kind.TASKS | Kind.NAMES:
                return join_ids(held) or None
            case Kind.STATION:
                return project.all_stations[held].id if held else None
            case Kind.STATIONS:
                return join_ids(project.all_stations[k].id for k in held) or None
            case Kind.STUDY:
                return "; ".join(map(format_exact, held.readings)) if held else None
        return held if held is None or isinstance(held, Fraction) else str(held)

    def text(self, project: Project, task: Task) -> str:
        """What `written` reads back unchanged."""
        value = self.value(project, task)
        if not isinstance(value, Fraction):
            return value or ""
        is_mean = self.field.kind is Kind.MODEL_TIMES and self.part is None
        return format_number(value) if is_mean and value != task.time else format_exact(value)

    def written(self, project: Project, task: Task, text: str, number: ReadNumber = exact) -> Task:
        """The task with this text in its cell. To change an id, use `edits.rename_task`."""
        name, kind = self.field.name, self.field.kind
        what = f"{self._subject} of task {task.id}"
        value: Any = self._read(project, text, what, number) if text else _DEFAULTS[name]
        if kind is Kind.STUDY and text:
            study = replace(task.study, readings=value) if task.study else TimeStudy(value)
            return replace(task, study=study, time=study.time, std_dev=study.std_dev)
        if self.part is not None:
            held = getattr(task, name)
            if isinstance(held, Fraction):
                held = dict.fromkeys(self.field.parts(project), held)
            value = {**held, self.part: value}
            if not text:
                del value[self.part]
        change: dict[str, Any] = {name: Fraction(0) if value is MISSING else value}
        return replace(task, **change)

    @property
    def _subject(self) -> str:
        """How an error names the cell."""
        match self.field.kind:
            case Kind.AMOUNTS:
                return f"The {self.part}"
            case Kind.WORKER_TIMES:
                return f"{self.part}'s time"
            case Kind.STUDY:
                return "A reading"
            case Kind.STATIONS:
                return "An allowed station"
        return f"The {self.name[:1].lower()}{self.name[1:]}"

    def _read(self, project: Project, text: str, what: str, number: ReadNumber) -> object:
        stations, lower = project.all_stations, text.lower()
        match self.field.kind:
            case Kind.TEXT | Kind.TEXTS:
                return text
            case Kind.CHOICE if self.field.name == "value_class":  # its first letter is enough
                return next((c for c in self.field.choices(project) if c.startswith(lower)), text)
            case Kind.CHOICE:
                return text
            case Kind.FLAG if lower in _YES | _NO:
                return lower in _YES
            case Kind.FLAG:
                raise ProjectError(f"{what} must be yes or no, not “{text[:40]}”.")
            case Kind.TASKS:
                return _tasks_in(project, text)
            case Kind.NAMES:
                return split_ids(text, self.field.choices(project), at_spaces=False)
            case Kind.STATION:
                return find_station(stations, text, what)
            case Kind.STATIONS:
                return read_stations(stations, text, what)
            case Kind.STUDY:
                return [number(part, what) for part in re.split(r",?[;\s]+", text.strip("; "))]
            case Kind.WORKER_TIMES if lower in _CANT:
                return None
        return number(text, what)


def _tasks_in(project: Project, text: str) -> list[str]:
    """By id, or by a name that only one task has."""
    ids, named = project.precedence.index, split_ids(text, project.precedence.index)
    if all(task in ids for task in named):
        return list(named)
    counts = Counter(task.name for task in project.tasks)
    known = {t.name: t.id for t in project.tasks if counts[t.name] == 1} | {i: i for i in ids}
    return [known.get(part, part) for part in split_ids(text, known)]


def task_columns(project: Project) -> list[TaskColumn]:
    """Every column that the project could have, in the order of `TASK_FIELDS`."""
    return [
        TaskColumn(field, part)
        for field in TASK_FIELDS
        for part in (*([] if field.kind in _IN_PARTS else [None]), *field.parts(project))
    ]


def find_station(stations: Stations, text: str, what: str) -> int:
    """As `Stations.find`, and also by the id and the name side by side, as a cell shows them."""
    shown = (k for k, s in enumerate(stations.named, 1) if text == f"{s.id} {s.name}")
    return stations.place_of(text) or next(shown, None) or stations.find(text, what)


def read_stations(stations: Stations, text: str, what: str) -> list[int]:
    """The places of stations typed by id, name or place. `A..B` is all from A to B."""
    ids, places = {station.id for station in stations.named}, list[int]()
    for typed in split_ids(text, ids, at_spaces=not ids):
        ends = [typed] if typed in ids else _RANGE.split(typed, maxsplit=1)
        found = [find_station(stations, end, what) for end in ends]
        places += range(min(found), max(found) + 1)
    return places


def join_ids(ids: Iterable[str]) -> str:
    return ", ".join('"' + i.replace('"', '""') + '"' if re.search('[,;"]', i) else i for i in ids)


def split_ids(text: str, known: Container[str], *, at_spaces: bool = True) -> tuple[str, ...]:
    """Ids are parted by commas, semicolons or spaces, except where those are part of an id."""
    if text in known:
        return (text,)
    if text.lower() in _NOTHING:
        return ()
    ids: list[str] = []
    for quoted, plain in _QUOTED_OR_PLAIN.findall(text):
        if quoted:
            ids.append(quoted.replace('""', '"'))
        elif whole := plain.strip():
            ids += plain.split() if at_spaces and whole not in known else [whole]
    return tuple(ids)
