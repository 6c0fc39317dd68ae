"""A mixed-model line over one shift: the cycle time that fills it, and each station's part."""

from dataclasses import dataclass, replace
from fractions import Fraction

from workbench.model import Project
from workbench.model.numbers import positive
from workbench.rules import Evaluation, StationFigures


def for_shift(project: Project, shift_time: Fraction) -> Project:
    """Set the cycle time at which the whole demand is built in this time."""
    cycle_time = positive(shift_time, "The shift time") / project.total_demand
    return replace(
        project, shift_time=shift_time, line=replace(project.line, cycle_time=cycle_time)
    )


def follows_shift(project: Project) -> bool:
    """Whether the cycle time is the one that the shift time gives."""
    cycle_time = project.line.cycle_time
    return cycle_time is not None and cycle_time * project.total_demand == project.shift_time


def with_goal(project: Project) -> Project:
    """A line that has only a shift time is balanced for that."""
    if project.line.objective is None and project.shift_time and project.models:
        return for_shift(project, project.shift_time)
    return project


@dataclass(frozen=True, kw_only=True)
class StationShift:
    station: StationFigures
    model_loads: dict[str, Fraction]
    #: The time that the station needs for the whole demand, its copies working side by side.
    shift_time: Fraction
    utilisation: float
    #: The station's term of the line's SSAL.
    ssal: Fraction


def stations_in_use(evaluation: Evaluation) -> tuple[StationFigures, ...]:
    return evaluation.stations[: max(evaluation.balance.station_of.values(), default=0)]


def station_shifts(project: Project, evaluation: Evaluation) -> list[StationShift]:
    demand = project.total_demand
    work = {m.id: sum(task.time_for(m.id) for task in project.tasks) for m in project.models}

    def shift_of(station: StationFigures) -> StationShift:
        loads, share = station.model_loads, Fraction(station.copies, evaluation.station_count)
        uneven = sum(m.demand * abs(work[m.id] * share - loads[m.id]) for m in project.models)
        return StationShift(
            station=station,
            model_loads=loads,
            shift_time=demand * station.load / station.copies,
            utilisation=float(station.load / (station.time_available or 1)),
            ssal=uneven / demand,
        )

    return [shift_of(station) for station in stations_in_use(evaluation)]


def shift_needed(project: Project, evaluation: Evaluation) -> Fraction:
    """The shift time of the busiest station."""
    loads = (station.load / station.copies for station in evaluation.stations)
    return project.total_demand * max(loads, default=Fraction(0))
