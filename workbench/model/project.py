"""The project: everything that a `.takt` file holds."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from math import lcm
from operator import mul

from workbench.model.balance import Balance
from workbench.model.errors import ProjectError
from workbench.model.fields import tidy
from workbench.model.limits import MAX_MODELS, check_limit
from workbench.model.line import Line
from workbench.model.memo import IdentityMemo
from workbench.model.numbers import format_number, positive
from workbench.model.precedence import Precedence
from workbench.model.production import MachineType, Model, System
from workbench.model.task import Group, Task

Position = tuple[float, float]

_graphs: IdentityMemo[Precedence] = IdentityMemo()
_weights: IdentityMemo[dict[str, int]] = IdentityMemo()


@dataclass(frozen=True)
class Scenario:
    """A named what-if: its own line settings and balance, over the project's tasks."""

    name: str
    line: Line
    balance: Balance


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """Marks a project as an exercise. The optimum is not stored, so the file can't give it away."""

    brief: str = ""
    #: The idea taught, shown with the score.
    lesson: str = ""


@dataclass(frozen=True)
class Project:
    """Immutable, and sound in structure: ids are unique and known, and precedence has no loop.

    Its rules may still contradict each other, and its balance may break them.
    """

    tasks: tuple[Task, ...] = ()
    line: Line = field(default_factory=Line)
    _: KW_ONLY
    name: str = ""
    notes: str = ""
    time_unit: str = "s"
    groups: tuple[Group, ...] = ()
    #: Named orientations, including any that no task uses yet.
    orientations: tuple[str, ...] = ()
    models: tuple[Model, ...] = ()
    #: In line order. A task that names no type runs on the first.
    machine_types: tuple[MachineType, ...] = ()
    shift_time: Fraction | None = None
    system: System = field(default_factory=System)
    balance: Balance = field(default_factory=Balance)
    #: The model ids of one repeating lot, in launch order.
    launch_order: tuple[str, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    #: The centre of each task's node in the diagram. Tasks without one are placed automatically.
    positions: Mapping[str, Position] = field(default_factory=dict)
    exercise: Exercise | None = None

    def __post_init__(self) -> None:
        for name in ("tasks", "groups", "orientations", "models", "machine_types"):
            tidy(self, name, tuple)
        tidy(self, "launch_order", tuple)
        tidy(self, "scenarios", tuple)
        tidy(self, "shift_time", positive, "The shift time")
        self._check_task_references()
        self._check_models()
        self._check_machine_types()
        _check_unique((scenario.name for scenario in self.scenarios), "scenarios")

    @property
    def precedence(self) -> Precedence:
        return _graphs.get((self.tasks,), lambda: Precedence(self.tasks))

    def task(self, task_id: str) -> Task:
        return self.tasks[self.precedence.index[task_id]]

    def mean_time(self, task: Task) -> Fraction:
        """The task's time, weighted by demand if it differs between models."""
        if isinstance(task.time, Fraction):
            return task.time
        # In whole numbers, as a sum of fractions over many models is far slower.
        weights = _weights.get((self.models,), lambda: _whole_demands(self.models))
        times = [task.time.get(model, 0).as_integer_ratio() for model in weights]
        scale = lcm(*{bottom for _, bottom in times})
        ticks = (top * (scale // bottom) for top, bottom in times)
        return Fraction(sum(map(mul, weights.values(), ticks)), scale * sum(weights.values()))

    @property
    def total_demand(self) -> Fraction:
        return sum((model.demand for model in self.models), Fraction(0))

    @property
    def all_orientations(self) -> tuple[str, ...]:
        """The named orientations, then any others that tasks or the compatibility table use."""
        used = [task.orientation for task in self.tasks if task.orientation]
        paired = [name for pair in self.line.compatible_orientations for name in pair]
        return tuple(dict.fromkeys([*self.orientations, *used, *paired]))

    def format_time(self, time: Fraction | float) -> str:
        return f"{format_number(time)} {self.time_unit}".rstrip()

    def _check_task_references(self) -> None:
        known = self.precedence.index.keys()
        holders: list[tuple[str, Iterable[str]]] = [
            ("The balance", self.balance.station_of),
            ("The diagram", self.positions),
            *((f"The {group.label}", group.tasks) for group in self.groups),
            *((f"Scenario “{s.name}”", s.balance.station_of) for s in self.scenarios),
        ]
        for holder, ids in holders:
            for task_id in ids:
                if task_id not in known:
                    raise ProjectError(f"{holder} names task {task_id}, but there is no such task.")

    def _check_models(self) -> None:
        check_limit(len(self.models), MAX_MODELS, "models")
        known = _check_unique((model.id for model in self.models), "models")
        if self.models and not self.total_demand:
            raise ProjectError("Every model's demand is 0. At least one needs a demand.")
        for task in self.tasks:
            if type(task.time) is not dict:
                continue
            if unknown := task.time.keys() - known:
                raise ProjectError(
                    f"Task {task.id} has a time for model {min(unknown)}, "
                    "but there is no such model."
                )
            if not known:
                raise ProjectError(f"Task {task.id} has no time.")
        if unknown := set(self.launch_order) - known:
            raise ProjectError(f"The launch order names an unknown model, {min(unknown)}.")

    def _check_machine_types(self) -> None:
        known = _check_unique((kind.id for kind in self.machine_types), "machine types")
        for task in self.tasks:
            if task.machine_type is not None and task.machine_type not in known:
                raise ProjectError(
                    f"Task {task.id} runs on machine type {task.machine_type}, "
                    "but there is no such type."
                )


def _whole_demands(models: tuple[Model, ...]) -> dict[str, int]:
    """In the same ratio as the demands."""
    scale = lcm(*(model.demand.denominator for model in models))
    return {model.id: int(model.demand * scale) for model in models}


def _check_unique(names: Iterable[str], things: str) -> set[str]:
    counts = Counter(names)
    for name, count in counts.items():
        if count > 1:
            raise ProjectError(f"Two {things} are called “{name}”.")
    return set(counts)
