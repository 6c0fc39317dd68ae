"""Step 3: a discrete-event simulation with finite buffers and blocking after service.

A unit that is done keeps its place at the machine until the next stop has room for it. It does
not keep the operator, who on a U-line can turn to the other leg. So no line can lock up.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from math import inf, sqrt
from statistics import fmean, stdev
from threading import Event

import numpy as np
import simpy

from workbench.model import ProjectError
from workbench.studies.system.balancing import StoppedError
from workbench.studies.system.plant import Plant, Settings, Times

Process = Generator[simpy.Event, None, None]

_BATCH = 256


@dataclass(frozen=True)
class Estimate:
    """A mean over replications, and the half width of its 95% confidence interval."""

    mean: float
    margin: float

    @staticmethod
    def of(values: Sequence[float]) -> "Estimate":
        return Estimate(
            fmean(values), _student(len(values) - 1) * stdev(values) / sqrt(len(values))
        )

    def covers(self, value: float) -> bool:
        return abs(value - self.mean) <= self.margin


def _student(freedom: int) -> float:
    """The 97.5% point of Student's t: from the table, then by Fisher's expansion."""
    if freedom <= 4:
        return (12.706, 4.303, 3.182, 2.776)[freedom - 1]
    return float(np.polyval((1.58953, 2.55585, 2.8225, 2.37227, 1.95996), 1 / freedom))


@dataclass(frozen=True)
class StationTime:
    """Shares of the time of a station's machines. They sum to 1."""

    busy: float
    blocked: float
    starved: float


@dataclass(frozen=True)
class Simulation:
    plant: Plant
    settings: Settings
    #: Units in one time unit.
    rate: Estimate
    #: From the start of a unit's first task to the end of its last.
    flow_time: Estimate
    stations: tuple[StationTime, ...]


def simulate(
    plant: Plant,
    settings: Settings,
    on_progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> Simulation:
    """Raises `StoppedError` if cancelled. `on_progress` hears of the share that is done."""
    runs = []
    for number in range(settings.replications):
        runs.append(_Replication(plant, settings, number, cancel or Event()))
        if on_progress is not None:
            on_progress((number + 1) / settings.replications)
    shares = np.mean([run.shares for run in runs], axis=0).tolist()
    return Simulation(
        plant,
        settings,
        Estimate.of([run.rate for run in runs]),
        Estimate.of([run.flow_time for run in runs]),
        tuple(StationTime(busy, blocked, max(0.0, 1 - busy - blocked)) for busy, blocked in shares),
    )


def _draws(plant: Plant, settings: Settings, number: int) -> Iterator[list[list[float]]]:
    """Each unit's work and transfer time at each visit.

    The nth unit gets the same times whatever the buffers, so allocations compare without noise.
    """
    random = np.random.default_rng([settings.seed, number])
    means = np.array([visit.means for visit in plant.route]).T
    std_devs = np.array([visit.std_devs for visit in plant.route]).T
    launched = np.arange(_BATCH)
    while True:
        if plant.launch_order:
            models = np.array(plant.launch_order)[launched % len(plant.launch_order)]
        else:
            models = random.choice(len(plant.shares), _BATCH, p=plant.shares)
        work = means[models]
        times = np.stack([work, np.full_like(work, plant.transfer_time)], axis=2)
        if settings.times is Times.NORMAL:
            times[:, :, 0] = np.maximum(0, random.normal(work, std_devs[models]))
        elif settings.times is Times.EXPONENTIAL:
            times = random.exponential(times)
        yield from times.tolist()
        launched += _BATCH


class _Pool:
    """Like `simpy.Resource`, but what is free is taken with no event, which halves a run."""

    def __init__(self, env: simpy.Environment, size: float) -> None:
        self._env, self._free = env, size
        self._waiting: deque[simpy.Event] = deque()

    def take(self) -> tuple[simpy.Event, ...]:
        """The events to wait for: none, or one."""
        if self._free:
            self._free -= 1
            return ()
        self._waiting.append(turn := self._env.event())
        return (turn,)

    def give(self) -> None:
        if self._waiting:
            self._waiting.popleft().succeed()
        else:
            self._free += 1


class _Station:
    """Its operators, and the account of their time."""

    def __init__(self, env: simpy.Environment, copies: int) -> None:
        self.operators, self.copies = _Pool(env, copies), copies
        self._working = self._done = 0
        self._since = self.busy = self.blocked = 0.0

    def change(self, now: float, working: int = 0, done: int = 0) -> None:
        elapsed, self._since = now - self._since, now
        self.busy += elapsed * self._working
        self.blocked += elapsed * min(self._done, self.copies - self._working)
        self._working += working
        self._done += done


class _Replication:
    """Runs when it is made. It measures from the warm-up's last unit to the run's."""

    def __init__(self, plant: Plant, settings: Settings, number: int, cancel: Event) -> None:
        self._env = env = simpy.Environment()
        self._plant, self._settings, self._cancel = plant, settings, cancel
        self._draws = _draws(plant, settings, number)
        self._stations = [_Station(env, copies) for copies in plant.copies]
        copies = [plant.copies[visit.station] for visit in plant.route]
        self._machines = [_Pool(env, count) for count in copies]
        # Pallets between units wait at the load area, which has room for all.
        room = [count + places for count, places in zip(copies[1:], plant.buffers, strict=True)]
        self._places = [_Pool(env, size) for size in (inf, *room, inf)]
        self._agvs = _Pool(env, plant.agvs or inf)
        self._finished, self._start, self._flow = 0, 0.0, 0.0
        self._end = env.event()
        # An open line acts as one with more pallets than it can hold.
        for _ in range(plant.pallets or 2 * copies[0] + sum(room) + 1):
            env.process(self._pallet())
        env.run(self._end)
        self._measure()

    def _pallet(self) -> Process:
        env, machines, places = self._env, self._machines, self._places
        stops = [self._stations[visit.station] for visit in self._plant.route]
        last = len(stops) - 1
        for times in self._draws:
            for k, (station, (work, transfer)) in enumerate(zip(stops, times, strict=True)):
                yield from machines[k].take()
                yield from station.operators.take()
                if k == 0:
                    started = env.now
                station.change(env.now, working=1)
                yield env.timeout(work)
                station.operators.give()
                station.change(env.now, working=-1, done=1)
                yield from places[k + 1].take()
                station.change(env.now, done=-1)
                machines[k].give()
                places[k].give()
                if k == last:
                    self._finish(env.now - started)
                if transfer and (k < last or self._plant.pallets):
                    yield from self._agvs.take()
                    yield env.timeout(transfer)
                    self._agvs.give()

    def _finish(self, flow_time: float) -> None:
        if self._cancel.is_set():
            raise StoppedError
        if self._end.triggered:
            return
        self._finished += 1
        self._flow += flow_time
        if self._finished == self._settings.warm_up:
            self._start, self._flow = self._env.now, 0.0
            for station in self._stations:
                station.change(self._start)
                station.busy = station.blocked = 0.0
        elif self._finished == self._settings.warm_up + self._settings.units:
            self._end.succeed()

    def _measure(self) -> None:
        now, units = self._env.now, self._settings.units
        if not (span := now - self._start):
            raise ProjectError("All the units measured left at one moment. Simulate more units.")
        for station in self._stations:
            station.change(now)
        self.rate, self.flow_time = units / span, self._flow / units
        self.shares = [
            (s.busy / (span * s.copies), s.blocked / (span * s.copies)) for s in self._stations
        ]
