"""One handler for each drag. None changes the project before the button is released."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from workbench.gui.diagram.geometry import direct_routes
from workbench.gui.diagram.layout import NODE_WIDTH
from workbench.gui.diagram.painting import Artist
from workbench.model import LoopError, Position
from workbench.model.edits import loop_closed_by

if TYPE_CHECKING:
    from workbench.gui.diagram.canvas import Canvas

#: Dragged nodes line up with others that are within this many pixels.
_SNAP = 5


class Gesture:
    cursor = Qt.CursorShape.ArrowCursor
    #: Whether the view follows the pointer past its edge.
    scrolls = True

    def __init__(self, canvas: "Canvas", start: QPointF) -> None:
        self.canvas, self.document = canvas, canvas.document
        self.origin = self.pointer = canvas.camera.to_diagram(start)

    def move(self, point: QPointF) -> None:
        self.pointer = self.canvas.camera.to_diagram(point)

    def click(self) -> None:
        """The button came up before the pointer had moved."""

    def finish(self) -> None:
        """The button came up at the end of a drag."""

    def cancel(self) -> None:
        """Put back whatever the drag has changed."""

    def paint(self, artist: Artist) -> None:
        """Draw on top of the diagram."""


class Pan(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls = False

    def move(self, point: QPointF) -> None:
        self.canvas.look(self.canvas.camera.showing(self.origin, point))


class BoxSelect(Gesture):
    def __init__(self, canvas: "Canvas", start: QPointF, *, adding: bool) -> None:
        super().__init__(canvas, start)
        self._before = self.document.selection
        self._kept = self._before if adding else ()
        self._kept_arcs = canvas.highlights.arcs if adding else ()
        self._start = start

    def move(self, point: QPointF) -> None:
        super().move(point)
        layout = self.canvas.layout_shown
        area = QRectF(QPointF(*self.origin), QPointF(*self.pointer)).normalized()
        self.document.select([*self._kept, *(layout.graph.ids[i] for i in layout.nodes_in(area))])

    def click(self) -> None:
        if arc := self.canvas.arc_at(self._start):
            self.canvas.select_arcs(tuple(sorted({*self._kept_arcs} ^ {arc})))
        elif not self._kept:
            self.canvas.select_arcs(self._kept_arcs)

    def cancel(self) -> None:
        self.document.select(self._before)

    def paint(self, artist: Artist) -> None:
        first, second = artist.camera.to_screen(np.array([self.origin, self.pointer])).tolist()
        colour = QColor(artist.colours.accent)
        artist.painter.setPen(colour)
        colour.setAlpha(30)
        artist.painter.setBrush(colour)
        artist.painter.drawRect(QRectF(QPointF(*first), QPointF(*second)).normalized())


class DrawArc(Gesture):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: "Canvas", start: QPointF, source: str) -> None:
        super().__init__(canvas, start)
        self._source = source
        self.target: str | None = None

    def move(self, point: QPointF) -> None:
        super().move(point)
        source, project = self._source, self.document.project
        self.target = target = self.canvas.task_at(point, other_than=source)
        loop = loop_closed_by(project, source, target) if target else ()
        self.canvas.highlight(loop=loop)
        if target is None:
            self.canvas.hint(f"Drop on the task that comes after {source}.")
        elif loop:
            self.canvas.hint(str(LoopError(loop)), "bad")
        elif source in project.task(target).predecessors:
            self.canvas.hint(f"{source} already comes before {target}.")
        else:
            self.canvas.hint(f"Release to make {source} come before {target}.", "accent")

    def click(self) -> None:
        self.document.select([self._source])

    def finish(self) -> None:
        if self.target is not None:
            self.canvas.editing.connect([self._source, self.target])

    def paint(self, artist: Artist) -> None:
        if self.canvas.highlights.loop:
            return
        positions, half = artist.geometry.positions, np.array([NODE_WIDTH / 2, 0])
        end = np.array([self.pointer])
        if self.target is not None:
            end = np.array([positions[self.target]]) - half
            artist.outlines([self.target], artist.colours.accent, 2.5, grow=2)
        route = direct_routes(np.array([positions[self._source]]) + half, end)
        artist.routes(route, artist.colours.accent, 2)


class MoveTasks(Gesture):
    """One node that is held over another goes back to its place, and draws an arc instead."""

    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, canvas: "Canvas", start: QPointF, held: str) -> None:
        super().__init__(canvas, start)
        self._held, self._layout = held, canvas.layout_at_rest
        self._starts = {task: self._layout.positions[task] for task in self.document.selection}
        self._arc = DrawArc(canvas, start, held)
        self._moved: dict[str, Position] = {}

    def move(self, point: QPointF) -> None:
        super().move(point)
        if len(self._starts) == 1:
            self._arc.move(point)
        self._moved = {}
        if self._arc.target is None:
            dx, dy = self._shift(0), self._shift(1)
            self._moved = {task: (x + dx, y + dy) for task, (x, y) in self._starts.items()}
            self.canvas.hint("Drop it on a task to draw an arc." if len(self._starts) == 1 else "")
        self.canvas.show_moved(self._moved)

    def _shift(self, axis: int) -> float:
        start, camera = self._starts[self._held][axis], self.canvas.camera
        wanted = start + self.pointer[axis] - self.origin[axis]
        others = self._layout.centres[:, axis]
        nearest = float(others[np.abs(others - wanted).argmin()])
        snaps = abs(nearest - wanted) * (camera.zoom, camera.row_zoom)[axis] <= _SNAP
        return (nearest if snaps else round(wanted)) - start

    def click(self) -> None:
        self.document.select([self._held])

    def finish(self) -> None:
        if self._arc.target is not None:
            self._arc.finish()
        elif self._moved != self._starts:
            self.canvas.editing.move(self._moved)

    def paint(self, artist: Artist) -> None:
        if self._arc.target is not None:
            self._arc.paint(artist)
