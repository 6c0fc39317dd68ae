"""Tasks, and the groups that tie them together."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from fractions import Fraction

from workbench.model.errors import ProjectError
from workbench.model.fields import choice, tidy
from workbench.model.limits import MAX_STATIONS
from workbench.model.numbers import not_negative, whole

_NO_TIME = Fraction(0)


class ValueClass(StrEnum):
    VALUE_ADDING = "value-adding"
    NECESSARY = "necessary"
    WASTE = "waste"


@dataclass(frozen=True)
class Task:
    """One piece of work. `time` is a number, or a number for each model that needs the task."""

    id: str
    time: Fraction | Mapping[str, Fraction]
    _: KW_ONLY
    name: str = ""
    predecessors: tuple[str, ...] = ()
    space: Fraction = Fraction(1)
    orientation: str | None = None
    pin: int | None = None
    std_dev: Fraction = Fraction(0)
    machine_type: str | None = None
    value_class: ValueClass | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id.strip():
            raise ProjectError(f"A task's id must be text and not empty, but is {self.id!r}.")
        of = f"of task {self.id}"
        tidy(self, "time", _checked_time, f"The time {of}")
        tidy(self, "predecessors", lambda ids: tuple(dict.fromkeys(ids)))
        tidy(self, "space", not_negative, f"The space {of}")
        tidy(self, "orientation", lambda name: name or None)
        tidy(self, "pin", whole, f"The pinned station {of}", 1, MAX_STATIONS)
        tidy(self, "std_dev", not_negative, f"The standard deviation {of}")
        tidy(self, "value_class", choice, ValueClass, f"The class {of}")

    @property
    def label(self) -> str:
        """How a sentence names the task."""
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id

    def time_for(self, model: str) -> Fraction:
        return self.time if isinstance(self.time, Fraction) else self.time.get(model, _NO_TIME)


def _checked_time(
    time: Fraction | Mapping[str, Fraction], what: str
) -> Fraction | Mapping[str, Fraction]:
    if isinstance(time, Mapping):
        return {model: not_negative(t, f"{what} for model {model}") for model, t in time.items()}
    return not_negative(time, what)


class GroupKind(StrEnum):
    STRICT = "strict"
    SAME = "same"
    PREFERRED = "preferred"
    APART = "apart"
    COMPLEMENTARY = "complementary"


@dataclass(frozen=True)
class Group:
    """Tasks under one rule. The order matters only in a complementary pair."""

    kind: GroupKind
    tasks: tuple[str, ...]
    _: KW_ONLY
    name: str = ""

    def __post_init__(self) -> None:
        tidy(self, "kind", choice, GroupKind, "A group's kind")
        tidy(self, "tasks", lambda ids: tuple(dict.fromkeys(ids)))
        if not self.tasks:
            raise ProjectError(f"A “{self.kind}” group has no tasks.")
        if self.kind is GroupKind.COMPLEMENTARY and len(self.tasks) != 2:
            raise ProjectError(f"The {self.label} must have exactly two tasks.")

    @property
    def label(self) -> str:
        """How a sentence names the group, after "the"."""
        members = ", ".join(self.tasks[:5]) + (", …" if len(self.tasks) > 5 else "")
        noun = {
            GroupKind.SAME: "same-station group",
            GroupKind.APART: "keep-apart group",
            GroupKind.COMPLEMENTARY: "complementary pair",
        }.get(self.kind, f"{self.kind} group")
        return f"{noun} “{self.name}”" if self.name else f"{noun} {{{members}}}"
