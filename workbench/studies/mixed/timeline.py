"""One lot on a paced line: when each station works on each unit, runs over and waits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

from workbench.rules import Evaluation, StationFigures
from workbench.studies.mixed.shift import stations_in_use


class Visit(NamedTuple):
    """A unit at a station. Times are in cycles since the lot's first unit reached the station."""

    #: Its place in the launch order, from 0, which is also when it arrives.
    place: int
    start: float
    end: float
    #: The work that is left when the unit should leave.
    overload: float
    #: The wait for the next unit.
    idle: float


@dataclass(frozen=True)
class Lane:
    """A station, or one copy of it. Copies take the units in turn.

    An operator who runs over finishes the unit, and starts the next one late.
    """

    station: StationFigures
    copy: int
    order: Sequence[str]
    cycle_time: Fraction

    @property
    def label(self) -> str:
        copy = f".{self.copy + 1}" if self.station.copies > 1 else ""
        return f"Station {self.station.number}{copy}"

    @cached_property
    def visits(self) -> list[Visit]:
        return list(self._visits())

    @property
    def overload(self) -> float:
        """The time spent on units that should have left, in the project's time unit."""
        overdue = (min(visit.overload, visit.end - visit.start) for visit in self.visits)
        return sum(overdue) * float(self.cycle_time)

    @property
    def idle_time(self) -> float:
        return sum(visit.idle for visit in self.visits) * float(self.cycle_time)

    def _visits(self) -> Iterator[Visit]:
        copies = self.station.copies
        loads = {m: load / (self.cycle_time or 1) for m, load in self.station.model_loads.items()}
        # In whole ticks, so that work that just fits never shows a rounding error as overload.
        cycle = lcm(*(load.denominator for load in loads.values()))
        ticks = {model: int(load * cycle) for model, load in loads.items()}
        end = 0
        for place in range(self.copy, len(self.order), copies):
            start = max(end, place * cycle)
            end = start + ticks[self.order[place]]
            late = (end - (place + copies) * cycle) / cycle
            yield Visit(place, start / cycle, end / cycle, max(0.0, late), max(0.0, -late))


def lanes_of(evaluation: Evaluation, order: Sequence[str]) -> list[Lane]:
    return [
        Lane(station, copy, order, evaluation.cycle_time)
        for station in stations_in_use(evaluation)
        for copy in range(station.copies)
    ]
