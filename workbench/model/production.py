"""What the line builds and runs on: models, machine types and the flexible system's economics."""

from dataclasses import KW_ONLY, dataclass
from fractions import Fraction

from workbench.model.errors import ProjectError
from workbench.model.fields import tidy
from workbench.model.numbers import not_negative, positive


@dataclass(frozen=True)
class Model:
    """A product variant, with its demand in one shift."""

    id: str
    demand: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        if not self.id.strip():
            raise ProjectError("A model needs an id.")
        tidy(self, "demand", not_negative, f"The demand for model {self.id}")


@dataclass(frozen=True)
class MachineType:
    """A kind of station. Its capacity and cost replace the line's and the system's."""

    id: str
    _: KW_ONLY
    staging_capacity: Fraction | None = None
    cost: Fraction | None = None

    def __post_init__(self) -> None:
        if not self.id.strip():
            raise ProjectError("A machine type needs an id.")
        tidy(self, "staging_capacity", positive, f"The staging capacity of type {self.id}")
        tidy(self, "cost", not_negative, f"The cost of machine type {self.id}")


@dataclass(frozen=True, kw_only=True)
class System:
    """The inputs of a flexible-system design. Any may be missing while the planner types."""

    demand: Fraction | None = None
    period: Fraction | None = None
    transfer_time: Fraction | None = None
    machine_cost: Fraction | None = None
    pallet_cost: Fraction | None = None
    #: With a cost, AGVs are a shared fleet. Without, each pallet has its own, in its price.
    agv_cost: Fraction | None = None
    buffer_cost: Fraction | None = None

    def __post_init__(self) -> None:
        for name in list(vars(self)):
            tidy(self, name, not_negative, f"The system's {name.replace('_', ' ')}")
