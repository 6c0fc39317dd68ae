"""The keys of the project file, for both the reader and the writer.

Released keys never change their meaning. A change that an older version would misread needs a new
`FORMAT`, and a step in `reader` that upgrades the format before it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from workbench.model import (
    Balance,
    Exercise,
    Group,
    Line,
    MachineType,
    Model,
    Project,
    ProjectError,
    Scenario,
    System,
    Task,
)

FORMAT = 1
#: Far above any project within the other limits, and low enough to parse in a second or so.
_MOST_VALUES = 2_500_000


class Shape(NamedTuple):
    """What a plain value may look like. Numbers are read as text, so that they stay exact."""

    type: Any
    words: str


TEXT = Shape(str, "text")
NUMBER = Shape(str, "a number")
FLAG = Shape(bool, "true or false")
IDS = Shape(tuple[str, ...], "a list of ids")


@dataclass(frozen=True)
class Record:
    """A JSON object that stands for one of the model's dataclasses."""

    make: Callable[..., Any]
    keys: Mapping[str, "Shape | Record | Records"]
    required: tuple[str, ...] = ()


class Records(NamedTuple):
    noun: str
    each: Record


#: The keys that are not named like the model's fields.
FIELD_OF = {"after": "predecessors", "station": "pin", "class": "value_class"}

_TASK = Record(
    Task,
    {
        "id": TEXT,
        "name": TEXT,
        "time": Shape(str | dict[str, str], "a number, or a number for each model"),
        "after": IDS,
        "space": NUMBER,
        "orientation": TEXT,
        "station": NUMBER,
        "std_dev": NUMBER,
        "machine_type": TEXT,
        "class": TEXT,
    },
    required=("id", "time"),
)

_LINE = Record(
    Line,
    {
        "layout": TEXT,
        "cycle_time": NUMBER,
        "stations": Shape(str | tuple[str, str], "a number, or [min, max]"),
        "parallel_stations": FLAG,
        "staging_capacity": NUMBER,
        "station_capacities": Shape(dict[str, str], "a capacity for each station number"),
        "compatible_orientations": Shape(tuple[tuple[str, str], ...], "a list of pairs"),
        "mix_rule": TEXT,
        "load_limit": NUMBER,
        "completion_probability": NUMBER,
        "tie_break": TEXT,
        "smoothness_weight": NUMBER,
    },
)

_BALANCE = Record(
    Balance,
    {
        "stations": Shape(tuple[tuple[str, ...], ...], "a list of ids for each station"),
        "exit_leg": IDS,
        "locked_tasks": IDS,
        "locked_stations": Shape(tuple[int, ...], "a list of station numbers"),
    },
)

_SYSTEM_KEYS = (
    *("demand", "period", "transfer_time"),
    *("machine_cost", "pallet_cost", "agv_cost", "buffer_cost"),
)
_GROUP = Record(Group, {"kind": TEXT, "tasks": IDS, "name": TEXT}, ("kind", "tasks"))
_MODEL = Record(Model, {"id": TEXT, "demand": NUMBER}, ("id",))
_TYPE = Record(MachineType, {"id": TEXT, "staging_capacity": NUMBER, "cost": NUMBER}, ("id",))
_SCENARIO = Record(
    Scenario, {"name": TEXT, "line": _LINE, "balance": _BALANCE}, ("name", "line", "balance")
)

PROJECT = Record(
    Project,
    {
        "name": TEXT,
        "notes": TEXT,
        "time_unit": TEXT,
        "exercise": Record(Exercise, {"brief": TEXT, "lesson": TEXT}),
        "models": Records("model", _MODEL),
        "machine_types": Records("machine type", _TYPE),
        "orientations": Shape(tuple[str, ...], "a list of names"),
        "tasks": Records("task", _TASK),
        "line": _LINE,
        "groups": Records("group", _GROUP),
        "shift_time": NUMBER,
        "system": Record(System, dict.fromkeys(_SYSTEM_KEYS, NUMBER)),
        "balance": _BALANCE,
        "launch_order": IDS,
        "scenarios": Records("scenario", _SCENARIO),
        "positions": Shape(dict[str, tuple[float, float]], "[x, y] for each task"),
    },
    required=("tasks",),
)


def check_size(text: str) -> None:
    """Counts generously, since parsing 50 MB of tiny values would take a gigabyte."""
    if text.count(",") + text.count("[") + 2 * text.count("{") > _MOST_VALUES:
        raise ProjectError(f"The project holds more than the limit of {_MOST_VALUES:,} values.")
