"""Reading a project file, with errors that name the place."""

import json
from collections import Counter
from difflib import get_close_matches
from typing import Any

import msgspec

from workbench.files.reading import Reading
from workbench.files.takt.schema import (
    FIELD_OF,
    FORMAT,
    PROJECT,
    Record,
    Records,
    Shape,
    check_size,
)
from workbench.model import Project, ProjectError
from workbench.model.limits import MAX_ARCS, MAX_MODELS, MAX_TASKS, check_limit
from workbench.model.numbers import LARGEST, exact
from workbench.rules.findings import listed

_TOP = "the project"
_MOST_WARNINGS = 10
_NO_NUMBERS = ("NaN", "Infinity", "-Infinity")


def loads(text: str) -> Reading:
    data = _parsed(text)
    _check_format(data.pop("format", None))
    _check_limits(data)
    reader = _Reader()
    project: Project = reader.record(data, PROJECT, _TOP)
    for task_id, position in project.positions.items():
        if not all(abs(value) <= LARGEST for value in position):
            raise ProjectError(f"The position of task {task_id} must be two ordinary numbers.")
    return Reading(project, reader.warnings())


def _parsed(text: str) -> dict[str, Any]:
    check_size(text)
    try:
        data = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        if not text[error.pos :].strip():
            problem = "It ends too early"
        raise ProjectError(f"The file is damaged at {place}. {problem}.") from None
    except RecursionError:
        raise ProjectError("The file is damaged: its brackets are nested too deeply.") from None
    if not isinstance(data, dict):
        raise ProjectError("The file is no project: it must be a JSON object, in braces.")
    return data


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of two equal keys, and so drop a rule without a word."""
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        where = f"The entry with id {data['id']}" if isinstance(data.get("id"), str) else "The file"
        raise ProjectError(f"{where} has the key “{key[:40]}” twice in one place.")
    return data


def _check_format(number: object) -> None:
    if number is None:
        raise ProjectError(f'The file is no project: it lacks "format": {FORMAT}.')
    if isinstance(number, str) and number.removesuffix(".0") == str(FORMAT):
        return
    if isinstance(number, str) and number.isdecimal() and number.lstrip("0"):
        raise ProjectError(
            f"The file has format {number[:20]}, from a newer Takt Workbench. "
            f"This version reads format {FORMAT}: update it to open the file."
        )
    raise ProjectError(f"The file's “format” must be {FORMAT}.")


def _check_limits(data: dict[str, Any]) -> None:
    """Before anything is built, so that a refusal is quick."""
    tasks = _items(data, "tasks")
    check_limit(len(tasks), MAX_TASKS, "tasks")
    check_limit(sum(len(_items(task, "after")) for task in tasks), MAX_ARCS, "arcs")
    check_limit(len(_items(data, "models")), MAX_MODELS, "models")
    for number, task in enumerate(tasks, 1):
        times = _items(task, "time")
        check_limit(len(times), MAX_MODELS, "models")
        for model, time in times.items() if isinstance(times, dict) else ():
            if time in _NO_NUMBERS:
                exact(time, f"The time of {_name('task', number, task)} for model {model}")


def _items(data: object, key: str) -> list[Any] | dict[str, Any]:
    value = data.get(key) if isinstance(data, dict) else None
    return value if isinstance(value, list | dict) else []


class _Reader:
    def __init__(self) -> None:
        #: By the id of the record's schema and the key: that schema, and the places that have it.
        self._unknown: dict[tuple[int, str], tuple[Record, list[str]]] = {}

    def record(self, data: object, record: Record, place: str) -> Any:
        if not isinstance(data, dict):
            raise ProjectError(f"{_capital(place)} must be a JSON object, in braces.")
        for key in record.required:
            if data.get(key) is None:
                raise ProjectError(f"{_capital(place)} has no “{key}”.{_misspelt(key, data)}")
        fields: dict[str, Any] = {}
        for key, value in data.items():
            if key not in record.keys:
                self._unknown.setdefault((id(record), key), (record, []))[1].append(place)
            elif value is not None:
                fields[FIELD_OF.get(key) or key] = self._value(value, record.keys[key], key, place)
        return record.make(**fields)

    def _value(self, value: object, kind: Shape | Record | Records, key: str, place: str) -> Any:
        if isinstance(kind, Record):
            return self.record(value, kind, f"“{key}”" if place == _TOP else f"“{key}” of {place}")
        if isinstance(kind, Records):
            if not isinstance(value, list):
                raise ProjectError(f"“{key}” must be a list, in square brackets.")
            return [
                self.record(item, kind.each, _name(kind.noun, number, item))
                for number, item in enumerate(value, 1)
            ]
        try:
            return msgspec.convert(value, kind.type, strict=False)
        except (msgspec.ValidationError, UnicodeError):
            raise ProjectError(f"In {place}, “{key}” must be {kind.words}.") from None

    def warnings(self) -> tuple[str, ...]:
        warnings = []
        for (_, key), (record, places) in list(self._unknown.items())[:_MOST_WARNINGS]:
            guess = get_close_matches(key[:40].lower(), record.keys, 1)
            hint = f" Did you mean “{guess[0]}”?" if guess else ""
            warnings.append(
                f"The key “{key[:40]}” in {listed(places, 4)} is unknown: "
                f"it has no effect and won't be saved.{hint}"
            )
        if (more := len(self._unknown) - _MOST_WARNINGS) > 0:
            warnings.append(f"{more:,} more keys are unknown.")
        return tuple(warnings)


def _name(noun: str, number: int, item: object) -> str:
    name = item.get("id") if isinstance(item, dict) else None
    return f"{noun} {name}" if isinstance(name, str) else f"the {noun} in place {number}"


def _misspelt(key: str, data: dict[str, Any]) -> str:
    guess = get_close_matches(key, [other[:40] for other in list(data)[:50] if other != key], 1)
    return f" Is “{guess[0]}” misspelt?" if guess else ""


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
