"""The figures of a balance: each station's, and the line's."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm, sqrt
from statistics import NormalDist

from workbench.model import Balance
from workbench.rules.cycle import Cycle
from workbench.rules.instance import Instance


@dataclass(frozen=True)
class StationFigures:
    """One station of an evaluated balance. Each figure is worked out when asked for."""

    _instance: Instance
    _cycle: Cycle
    number: int
    tasks: tuple[str, ...]

    @property
    def copies(self) -> int:
        return self._cycle.copies(self._instance.work(self.tasks))

    @property
    def load(self) -> Fraction:
        """The sum of the task times, weighted by demand on a mixed-model line."""
        return Fraction(self._instance.work(self.tasks).load, self._instance.scale)

    @property
    def time_available(self) -> Fraction:
        return self.copies * self._cycle.time

    @property
    def idle_time(self) -> Fraction:
        """Negative when the station is overloaded."""
        return self.time_available - self.load

    @property
    def space(self) -> Fraction:
        return Fraction(self._instance.work(self.tasks).space, self._instance.space_scale)

    @property
    def staging_capacity(self) -> Fraction | None:
        return self._instance.staging_capacity(self.number, self._type)

    @property
    def machine_type(self) -> str | None:
        types = self._instance.machine_types
        return types[self._type].id if types and self.tasks else None

    @property
    def _type(self) -> int:
        return min(self._instance.work(self.tasks).machine_types, default=0)

    @property
    def model_loads(self) -> dict[str, Fraction]:
        instance = self._instance
        tasks = instance.numbers(self.tasks)
        return {
            model.id: Fraction(sum(times[i] for i in tasks), instance.scale)
            for model, times in zip(instance.models, instance.model_times, strict=True)
        }

    @property
    def completion_probability(self) -> float:
        """The chance of finishing in time, for the heaviest model under the peak rule."""
        instance = self._instance
        tasks = instance.numbers(self.tasks)
        load = max(sum(times[i] for i in tasks) for times in instance.profiles)
        slack = self.time_available - Fraction(load, instance.scale)
        deviation = sqrt(sum(float(instance.tasks[i].std_dev) ** 2 for i in tasks))
        return NormalDist().cdf(slack / deviation) if deviation else float(slack >= 0)


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """While tasks wait in the tray, these count only the work that has a station."""

    efficiency: float
    balance_delay: float
    idle_time: Fraction
    smoothness_index: float
    #: The number of arcs with both ends in one station.
    related_arcs: int
    #: None unless the line has models.
    ssal: float | None


def squared_smoothness(instance: Instance, loads: Sequence[int], copies: Sequence[int]) -> Fraction:
    """Σ(highest load − load)², with loads per copy. Each station counts once."""
    common = lcm(*set(copies))
    per_copy = [load * common // q for load, q in zip(loads, copies, strict=True)]
    highest = max(per_copy, default=0)
    return Fraction(sum((highest - load) ** 2 for load in per_copy), (common * instance.scale) ** 2)


def related_arcs(instance: Instance, balance: Balance) -> int:
    station = [balance.station_of.get(task_id, 0) for task_id in instance.graph.ids]
    return sum(station[i] == station[j] != 0 for i, j in instance.graph.arcs)


def ssal(
    instance: Instance, stations: Sequence[tuple[str, ...]], copies: Sequence[int]
) -> Fraction:
    """How unevenly the models' work is spread. A station's fair share grows with its copies."""
    count, tasks = sum(copies), [instance.numbers(ids) for ids in stations]
    total = Fraction(0)
    for model, times in zip(instance.models, instance.model_times, strict=True):
        work = sum(times)
        total += model.demand * sum(
            abs(work * q - count * sum(times[i] for i in own))
            for own, q in zip(tasks, copies, strict=True)
        )
    demand = sum(model.demand for model in instance.models)
    return total / (count * instance.scale * demand) if total else total
