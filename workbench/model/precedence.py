"""The precedence graph, with tasks numbered by their place in the project."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from workbench.model.errors import LoopError, ProjectError
from workbench.model.limits import MAX_ARCS, MAX_TASKS, check_limit
from workbench.model.task import Task


class Precedence:
    """An acyclic graph over task numbers. Sets of tasks are ints, with bit i for task i."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        check_limit(len(tasks), MAX_TASKS, "tasks")
        self.arc_count = sum(len(task.predecessors) for task in tasks)
        check_limit(self.arc_count, MAX_ARCS, "arcs")
        self.ids = tuple(task.id for task in tasks)
        self.index: dict[str, int] = {}
        for i, task_id in enumerate(self.ids):
            if self.index.setdefault(task_id, i) != i:
                raise ProjectError(f"Two tasks have the id {task_id}.")
        self.predecessors = [self._numbers_before(task) for task in tasks]
        self.successors: list[list[int]] = [[] for _ in tasks]
        for i, j in self.arcs:
            self.successors[i].append(j)
        #: A topological order that follows the project's own as far as it can.
        self.order = self._topological_order()

    def _numbers_before(self, task: Task) -> list[int]:
        try:
            return [self.index[other] for other in task.predecessors]
        except KeyError as unknown:
            raise ProjectError(
                f"Task {task.id} comes after {unknown.args[0]}, but there is no such task."
            ) from None

    def _topological_order(self) -> list[int]:
        sorter = TopologicalSorter(dict(enumerate(self.predecessors)))
        try:
            sorter.prepare()
        except CycleError as error:
            raise LoopError(tuple(self.ids[i] for i in error.args[1])) from None
        order: list[int] = []
        ready: list[int] = []
        while sorter.is_active():
            for i in sorter.get_ready():
                heappush(ready, i)
            order.append(heappop(ready))
            sorter.done(order[-1])
        return order

    @cached_property
    def arcs(self) -> list[tuple[int, int]]:
        return [(i, j) for j, before in enumerate(self.predecessors) for i in before]

    @cached_property
    def rank(self) -> dict[str, int]:
        """Each task id's place in `order`."""
        return {self.ids[i]: place for place, i in enumerate(self.order)}

    @cached_property
    def ancestors(self) -> list[int]:
        """For each task, the set of all that must come before it."""
        return closure(self.order, self.predecessors)

    @cached_property
    def descendants(self) -> list[int]:
        """For each task, the set of all that must come after it."""
        return closure(self.order[::-1], self.successors)

    def path(self, start: int, end: int) -> list[int]:
        """A chain of arcs from one task to another, or [] if there is none."""
        leads_to_end = self.ancestors[end] | 1 << end
        if not leads_to_end >> start & 1:
            return []
        path = [start]
        while path[-1] != end:
            onward = [j for j in self.successors[path[-1]] if leads_to_end >> j & 1]
            path.append(end if end in onward else onward[0])
        return path

    def between(self, tasks: Iterable[int]) -> int:
        """These tasks, and all that lie on a path from one of them to another."""
        own = before = after = 0
        for i in tasks:
            own |= 1 << i
            before |= self.ancestors[i]
            after |= self.descendants[i]
        return own | (before & after)

    def redundant_arcs(self) -> list[tuple[int, int]]:
        """The arcs that a longer path already implies."""
        redundant = []
        for j, before in enumerate(self.predecessors):
            implied = 0
            for i in before:
                implied |= self.ancestors[i]
            redundant += [(i, j) for i in before if implied >> i & 1]
        return redundant


def closure(order: Sequence[int], neighbours: Sequence[Iterable[int]]) -> list[int]:
    reached = [0] * len(order)
    for i in order:
        for j in neighbours[i]:
            reached[i] |= reached[j] | 1 << j
    return reached


def members(task_set: int) -> Iterator[int]:
    """The task numbers in a set, lowest first."""
    while task_set:
        lowest = task_set & -task_set
        yield lowest.bit_length() - 1
        task_set ^= lowest
