"""A balance: which tasks each station does, and in what order."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from itertools import chain

from workbench.model.errors import ProjectError
from workbench.model.fields import tidy
from workbench.model.limits import MAX_STATIONS, check_limit


@dataclass(frozen=True)
class Balance:
    """Task ids by station, in work order. It may leave tasks out and may break rules.

    Station numbers start at 1 everywhere, so station k is `stations[k - 1]`.
    """

    stations: tuple[tuple[str, ...], ...] = ()
    _: KW_ONLY
    #: The tasks on the exit leg of a U-line. A straight line ignores it.
    exit_leg: frozenset[str] = frozenset()
    #: What "Solve the rest" keeps. Unlike pins, locks are no rules of the line.
    locked_tasks: frozenset[str] = frozenset()
    locked_stations: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        tidy(self, "stations", lambda stations: tuple(map(tuple, stations)))
        check_limit(len(self.stations), MAX_STATIONS, "stations")
        if len(self.station_of) != sum(map(len, self.stations)):
            twice = Counter(chain.from_iterable(self.stations)).most_common(1)[0][0]
            raise ProjectError(f"The balance has task {twice} in more than one place.")
        # Marks mean nothing on a task in the tray or a station that is gone.
        tidy(self, "exit_leg", lambda ids: frozenset(self.station_of.keys() & ids))
        tidy(self, "locked_tasks", lambda ids: frozenset(self.station_of.keys() & ids))
        numbers = range(1, len(self.stations) + 1)
        tidy(self, "locked_stations", lambda locked: frozenset(k for k in locked if k in numbers))

    @cached_property
    def station_of(self) -> Mapping[str, int]:
        """The station number of each assigned task."""
        return {task: k for k, tasks in enumerate(self.stations, 1) for task in tasks}

    def tasks_in(self, station: int) -> tuple[str, ...]:
        return self.stations[station - 1] if station <= len(self.stations) else ()

    def with_tasks_moved(
        self,
        tasks: Sequence[str],
        station: int | None,
        *,
        index: int | None = None,
        exit_leg: bool = False,
    ) -> "Balance":
        """Move tasks to a station, or to the tray for None. Stations are added to reach it.

        `index` counts among the tasks that stay in the station; None means last.
        """
        moved = set(tasks)
        stations = list(self.stations)
        for k in {self.station_of[task] for task in moved if task in self.station_of}:
            stations[k - 1] = tuple(task for task in stations[k - 1] if task not in moved)
        if station is not None:
            stations += [()] * (station - len(stations))
            staying = stations[station - 1]
            at = len(staying) if index is None else index
            stations[station - 1] = (*staying[:at], *tasks, *staying[at:])
        legs = self.exit_leg | moved if exit_leg else self.exit_leg - moved
        return replace(self, stations=tuple(stations), exit_leg=legs)

    def with_station_inserted(self, station: int) -> "Balance":
        """Add an empty station that gets this number."""
        before = self.stations[: station - 1] + ((),) * (station - 1 - len(self.stations))
        return replace(
            self,
            stations=(*before, (), *self.stations[station - 1 :]),
            locked_stations=frozenset(k + (k >= station) for k in self.locked_stations),
        )

    def with_station_removed(self, station: int) -> "Balance":
        """Remove a station. Its tasks go to the tray."""
        return replace(
            self,
            stations=self.stations[: station - 1] + self.stations[station:],
            locked_stations=frozenset(k - (k > station) for k in self.locked_stations - {station}),
        )

    def with_locks_of(self, other: "Balance") -> "Balance":
        """Carry over those of another balance's locks whose tasks have not moved."""
        return replace(
            self,
            locked_tasks=frozenset(
                t for t in other.locked_tasks if self.station_of.get(t) == other.station_of[t]
            ),
            locked_stations=frozenset(
                k for k in other.locked_stations if {*self.tasks_in(k)} == {*other.tasks_in(k)}
            ),
        )

    def with_ids(self, new_ids: Callable[[Collection[str]], tuple[str, ...]]) -> "Balance":
        """Pass every list of ids through a function that renames or drops some."""
        return replace(
            self,
            stations=tuple(map(new_ids, self.stations)),
            exit_leg=frozenset(new_ids(self.exit_leg)),
            locked_tasks=frozenset(new_ids(self.locked_tasks)),
        )

    def differences(self, other: "Balance") -> list[str]:
        """The tasks whose station or leg is not the same in the other balance."""
        return [
            task
            for task in {**self.station_of, **other.station_of}
            if self.station_of.get(task) != other.station_of.get(task)
            or (task in self.exit_leg) != (task in other.exit_leg)
        ]
