"""Moving tasks by hand: whether a drop is legal, and the balance that it gives."""

from collections import ChainMap
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from workbench.model import Balance, GroupKind, Project
from workbench.model.precedence import members
from workbench.rules import sequence
from workbench.rules.cycle import Cycle
from workbench.rules.findings import Finding
from workbench.rules.groups import group_findings
from workbench.rules.instance import instance_of
from workbench.rules.sequence import UNPLACED
from workbench.rules.stations import station_findings


class Drop:
    """Tasks that were picked up, ready to be tried at any station.

    It runs the evaluator's own rules, but only those that the tasks touch, so that all the
    stations on screen can be judged within a frame.
    """

    def __init__(self, project: Project, tasks: Collection[str]) -> None:
        self._instance = instance = instance_of(project)
        self._start = project.balance
        self.tasks = tuple(sorted(tasks, key=instance.graph.rank.__getitem__))
        self._rest = project.balance.with_tasks_moved(self.tasks, None)
        self._placed = sequence.positions(instance, self._rest)
        time = project.line.cycle_time
        self._cycle = None if time is None else Cycle(instance, time)
        self._last_used = max(self._rest.station_of.values(), default=0)
        self._groups = [
            group
            for group in instance.groups
            if group.kind is GroupKind.STRICT or not set(group.tasks).isdisjoint(tasks)
        ]
        graph = instance.graph
        self._latest_before = max(self._placed_neighbours(graph.predecessors), default=None)
        self._earliest_after = min(self._placed_neighbours(graph.successors), default=None)

    def findings(self, station: int, exit_leg: bool = False) -> list[Finding]:
        """The rules that the tasks would break there. With none, the drop is legal."""
        instance = self._instance
        ids = self.tasks_at(station)
        found = list(self._precedence_findings(sequence.position(station, exit_leg)))
        for task in self.tasks:
            found += sequence.pin_findings(instance, task, station)
        found += self._group_findings(station, ids)
        found += station_findings(instance, station, ids, self._cycle)
        if len(instance.machine_types) > 1:
            found += self._machine_order_findings(station, ids)
        if (count := self._count_with(station, ids)) > self._counts[self._last_used]:
            found += sequence.station_count_findings(instance, count, complete=False)
        return found

    def tasks_at(self, station: int) -> tuple[str, ...]:
        """All that the station would hold."""
        return self._rest.tasks_in(station) + self.tasks

    def balance(
        self, station: int | None, exit_leg: bool = False, index: int | None = None
    ) -> Balance:
        """The balance after the drop. With no `index`, the work order follows precedence."""
        if station is None:
            return self._rest
        moved = self._start.with_tasks_moved(self.tasks, station, index=index, exit_leg=exit_leg)
        if index is not None:
            return moved
        before, after = moved.stations[: station - 1], moved.stations[station:]
        return replace(moved, stations=(*before, self._work_order(station), *after))

    def dependants(self, station: int, exit_leg: bool = False) -> tuple[str, ...]:
        """The other tasks that precedence would require to come along to this place."""
        at, ids = sequence.position(station, exit_leg), self._instance.graph.ids
        before, after = self._relatives
        late = [i for i in before if self._placed[i] > at]
        early = [i for i in after if UNPLACED != self._placed[i] < at]
        return tuple(ids[i] for i in dict.fromkeys(late + early))

    def fits_between(self, earlier: Sequence[str], later: Sequence[str]) -> bool:
        """Whether precedence lets the tasks be done after the one lot and before the other."""
        before, after = self._relatives
        numbers = self._instance.numbers
        return set(before).isdisjoint(numbers(later)) and set(after).isdisjoint(numbers(earlier))

    @cached_property
    def _relatives(self) -> tuple[list[int], list[int]]:
        """The ancestors and the descendants of the tasks, by number."""
        graph = self._instance.graph
        before = after = 0
        for i in self._instance.numbers(self.tasks):
            before |= graph.ancestors[i]
            after |= graph.descendants[i]
        return list(members(before)), list(members(after))

    def _work_order(self, station: int) -> tuple[str, ...]:
        """Each task goes in just ahead of the first one there that waits for it."""
        graph = self._instance.graph
        order = list(self._rest.tasks_in(station))
        for task in self.tasks:
            after = graph.descendants[graph.index[task]]
            waiting = (at for at, other in enumerate(order) if after >> graph.index[other] & 1)
            order.insert(next(waiting, len(order)), task)
        return tuple(order)

    def _placed_neighbours(self, arcs: Sequence[Sequence[int]]) -> Iterator[tuple[int, int, int]]:
        """(position, neighbour, moved task), looking through the tasks that wait in the tray."""
        stack = [(i, i) for i in self._instance.numbers(self.tasks)]
        seen = {i for i, _ in stack}
        while stack:
            i, origin = stack.pop()
            for j in set(arcs[i]) - seen:
                seen.add(j)
                if self._placed[j] == UNPLACED:
                    stack.append((j, origin))
                else:
                    yield self._placed[j], j, origin

    def _precedence_findings(self, at: int) -> Iterator[Finding]:
        instance, ids = self._instance, self._instance.graph.ids
        if self._latest_before and self._latest_before[0] > at:
            there, other, own = self._latest_before
            brief = f"Needs {ids[other]} first"
            yield sequence.out_of_order(instance, other, there, own, at, brief)
        if self._earliest_after and self._earliest_after[0] < at:
            there, other, own = self._earliest_after
            brief = f"Must precede {ids[other]}"
            yield sequence.out_of_order(instance, own, at, other, there, brief)

    def _group_findings(self, station: int, ids: tuple[str, ...]) -> Iterator[Finding]:
        if not self._groups:
            return
        station_of = ChainMap(dict.fromkeys(self.tasks, station), self._rest_stations)

        def tasks_in(number: int) -> tuple[str, ...]:
            return ids if number == station else self._rest.tasks_in(number)

        for group in self._groups:
            for finding in group_findings(self._instance, group, station_of, tasks_in):
                if not set(self.tasks).isdisjoint(finding.tasks):
                    yield finding

    @cached_property
    def _rest_stations(self) -> dict[str, int]:
        return dict(self._rest.station_of)

    def _machine_order_findings(self, station: int, ids: tuple[str, ...]) -> Iterator[Finding]:
        tasks_in, here = self._rest.tasks_in, (station, ids)
        if k := next(filter(tasks_in, range(station - 1, 0, -1)), None):
            yield from sequence.machine_order_findings(self._instance, (k, tasks_in(k)), here)
        if k := next(filter(tasks_in, range(station + 1, self._last_used + 1)), None):
            yield from sequence.machine_order_findings(self._instance, here, (k, tasks_in(k)))

    def _copies(self, ids: tuple[str, ...]) -> int:
        return self._cycle.copies(self._instance.work(ids)) if self._cycle else 1

    @cached_property
    def _counts(self) -> list[int]:
        """The station count up to each station, without the tasks in hand."""
        return [0, *accumulate(map(self._copies, self._rest.stations[: self._last_used]))]

    def _count_with(self, station: int, ids: tuple[str, ...]) -> int:
        more_copies = self._copies(ids) - self._copies(self._rest.tasks_in(station))
        return self._counts[self._last_used] + max(0, station - self._last_used) + more_copies
