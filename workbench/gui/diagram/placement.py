"""Places for the tasks that have no stored position. They are no part of the project."""

from collections.abc import Iterable, Mapping
from itertools import count

from workbench.gui.diagram.layout import COLUMN_PITCH, NODE_HEIGHT, NODE_WIDTH, ROW_PITCH, arrange
from workbench.model import Position, Project

#: More new tasks than this are arranged as a block, not placed one by one.
_MOST_PLACED_SINGLY = 12


class Placement:
    """Remembers where it put each task, so that an edit moves no other node."""

    def __init__(self) -> None:
        self._places: dict[str, Position] = {}
        self._ids: tuple[str, ...] = ()
        #: Tasks that came one by one, with the predecessors that they were placed after. The
        #: table gives a task its id first and its predecessors later, so these still follow.
        self._unsettled: dict[str, tuple[str, ...]] = {}

    def settle(self) -> None:
        self._unsettled.clear()

    def positions(self, project: Project) -> dict[str, Position]:
        """A position for every task, in the project's order."""
        graph = project.precedence
        self._follow_renaming(graph.ids)
        stored = set(project.positions.values())
        for task in project.tasks:
            follows_others = self._unsettled.get(task.id, task.predecessors) != task.predecessors
            crowded_out = task.id not in project.positions and self._places.get(task.id) in stored
            if follows_others or crowded_out:
                self._places.pop(task.id, None)
        known = {**self._places, **project.positions}
        placed = {task: known[task] for task in graph.ids if task in known}
        new = [graph.ids[i] for i in graph.order if graph.ids[i] not in placed]
        if len(new) > _MOST_PLACED_SINGLY or (len(new) > 1 and not placed):
            arranged = arrange(graph)
            placed |= beneath({task: arranged[task] for task in new}, placed.values())
        else:
            for task_id in new:
                self._unsettled[task_id] = before = project.task(task_id).predecessors
                placed[task_id] = free_place([placed[i] for i in before], list(placed.values()))
        self._places |= {task: placed[task] for task in new}
        return {task: placed[task] for task in graph.ids}

    def _follow_renaming(self, ids: tuple[str, ...]) -> None:
        if len(ids) == len(self._ids) and ids != self._ids:
            gone = set(self._ids).difference(ids)
            for old, new in zip(self._ids, ids, strict=True):
                if old in gone and old in self._places:
                    self._places[new] = self._places[old]
        self._ids = ids


def free_place(predecessors: list[Position], taken: list[Position]) -> Position:
    """The nearest empty spot to the right of the predecessors, or else in the first column."""
    if predecessors:
        x, y = max(predecessors)
        return free_place_near((x + COLUMN_PITCH, y), taken)
    return free_place_near(min(taken, default=(0.0, 0.0)), taken)


def free_place_near(wanted: Position, taken: Iterable[Position]) -> Position:
    """The wanted spot, or the first empty one below it."""
    x, y = wanted
    rows = (
        (other_y - y) / ROW_PITCH for other_x, other_y in taken if abs(other_x - x) < NODE_WIDTH
    )
    reach = NODE_HEIGHT / ROW_PITCH
    blocked = {k for row in rows for k in (int(row), int(row) + 1) if abs(k - row) < reach}
    return x, y + ROW_PITCH * next(k for k in count() if k not in blocked)


def beneath(block: Mapping[str, Position], taken: Iterable[Position]) -> dict[str, Position]:
    """The block, moved down to the first row under all that is taken."""
    top = min(y for _, y in block.values())
    shift = max((y + ROW_PITCH - top for _, y in taken), default=0.0)
    return {task: (x, y + shift) for task, (x, y) in block.items()}
