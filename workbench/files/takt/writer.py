"""Writing a project file: a line for each task, station and position, so that diffs stay small."""

import json
from collections.abc import Mapping
from dataclasses import MISSING, fields
from fractions import Fraction
from typing import Any

from workbench.files.takt.schema import FIELD_OF, FORMAT, PROJECT, Record, Records, check_size
from workbench.model import Project
from workbench.model.numbers import format_exact

#: Written even at their defaults, to show someone who edits by hand where things go.
_ALWAYS = {"time_unit", "tasks", "after", "layout", "demand"}
#: Their entries get a line each.
_SPREAD = {"exercise", "line", "system", "balance", "positions"}
_LONGEST_DECIMAL = 40


def dumps(project: Project) -> str:
    text = _spread({"format": FORMAT, **_plain(project, PROJECT)}, "") + "\n"
    check_size(text)  # never write what can't be opened
    return text


def _plain(thing: Any, record: Record) -> dict[str, Any]:
    defaults = {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(thing)
    }
    data = {}
    for key, kind in record.keys.items():
        name = FIELD_OF.get(key, key)
        value = getattr(thing, name)
        if value is None or (key not in _ALWAYS and value == defaults[name]):
            continue
        if isinstance(kind, Record):
            value = _plain(value, kind)
        elif isinstance(kind, Records):
            value = [_plain(item, kind.each) for item in value]
        elif key in ("positions", "station_capacities"):
            value = dict(sorted(value.items()))
        data[key] = value
    return data


def _spread(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Mapping):
        entries = [
            f"{_inline(key)}: {_spread(item, inner) if _is_long(key, item) else _inline(item)}"
            for key, item in value.items()
        ]
        opening, closing = "{}"
    else:
        entries = [_spread(item, inner) if _is_scenario(item) else _inline(item) for item in value]
        opening, closing = "[]"
    return f"{opening}\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}{closing}"


def _is_long(key: str, value: Any) -> bool:
    if isinstance(value, Mapping):
        return bool(value) and key in _SPREAD
    is_list = isinstance(value, list | tuple) and bool(value)
    return is_list and isinstance(value[0], dict | tuple) and key != "compatible_orientations"


def _is_scenario(value: Any) -> bool:
    return isinstance(value, dict) and "balance" in value


def _inline(value: Any) -> str:
    if isinstance(value, Fraction):
        text = format_exact(value)
        return f'"{value}"' if "/" in text or len(text) > _LONGEST_DECIMAL else text
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_inline(str(k))}: {_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, frozenset):
        value = sorted(value)
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value, ensure_ascii=False)
