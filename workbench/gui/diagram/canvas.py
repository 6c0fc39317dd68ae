"""The diagram's mouse and keyboard. A press picks a gesture, which does the rest."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPen
from PySide6.QtWidgets import QApplication

from workbench.gui.diagram.editing import Editing
from workbench.gui.diagram.gestures import BoxSelect, DrawArc, Gesture, MoveTasks, Pan
from workbench.gui.diagram.node_editor import NodeEditor
from workbench.gui.diagram.painting import Artist
from workbench.gui.diagram.view import View
from workbench.gui.document import Document
from workbench.model import Position

_Key, _Modifier, _Button = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton
_ARROWS: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}
_ADDING = _Modifier.ControlModifier | _Modifier.ShiftModifier
_NUDGE = 12
_PAN_STEP = 60


class Canvas(View):
    #: A sentence on what the pointer would do, and its tone. Empty when there is none.
    hinted = Signal(str, str)
    #: The context menu is wanted at this point of the canvas.
    menu_requested = Signal(QPointF)
    arcs_selected = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.editing, self.editor = Editing(self), NodeEditor(self)
        self._gesture: Gesture | None = None
        self._dragging = self._space_held = False
        self._pressed_at = self._pointer = QPointF()
        self._hovered: str | None = None
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_to_pointer)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Precedence diagram")
        self.setMinimumHeight(90)
        document.edited.connect(self._end_gesture)
        document.selection_changed.connect(self._deselect_arcs)

    def hint(self, text: str = "", tone: str = "muted") -> None:
        self.hinted.emit(text, tone)

    def select_arcs(self, arcs: tuple[tuple[str, str], ...]) -> None:
        self.document.select(())
        self.highlight(arcs=arcs)
        self.arcs_selected.emit()

    def _deselect_arcs(self) -> None:
        if self.highlights.arcs:
            self.highlight(arcs=())
            self.arcs_selected.emit()

    def add_task(self, position: Position | None = None) -> None:
        if task := self.editing.add_task(position):
            self.editor.open(task)

    # The handle from which an arc is drawn

    def handle_rect(self, task: str) -> QRectF:
        node = self.node_rect(task)
        radius = min(max(node.width() / 6, 4), 8)
        left = node.right() - radius + max(6 - node.width() / 6, 0)
        return QRectF(left, node.center().y() - radius, 2 * radius, 2 * radius)

    def _on_handle(self, point: QPointF) -> bool:
        return self._hovered is not None and self.handle_rect(self._hovered).contains(point)

    def _hover(self, point: QPointF) -> None:
        if not self._on_handle(point) and (task := self.task_at(point)) != self._hovered:
            self._hovered = task
            self.hint("Drag the round handle to draw an arc." if task else "")
            self.update()
        self.setCursor(DrawArc.cursor if self._on_handle(point) else Gesture.cursor)

    def paint_pointer(self, artist: Artist) -> None:
        if self._gesture is not None and self._dragging:
            self._gesture.paint(artist)
        elif self._hovered is not None:
            painter, rect = artist.painter, self.handle_rect(self._hovered)
            painter.setPen(QColor(artist.colours.surface))
            painter.setBrush(QColor(artist.colours.accent))
            painter.drawEllipse(rect)
            painter.setPen(QPen(QColor(artist.colours.on_accent), 1.5))
            chevron = (-0.1, -0.22), (0.14, 0), (-0.1, 0.22)
            painter.drawPolyline([rect.center() + QPointF(*at) * rect.width() for at in chevron])

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._gesture is not None:
            self.cancel_gesture()
            return
        self._pressed_at = point = event.position()
        self.highlight(loop=())
        if event.button() == _Button.LeftButton and not self._space_held:
            self._gesture = self._gesture_at(point, adding=bool(event.modifiers() & _ADDING))
        else:
            self._gesture = Pan(self, point)

    def _gesture_at(self, point: QPointF, *, adding: bool) -> Gesture | None:
        selection = self.document.selection
        if self._hovered is not None and self._on_handle(point) and not adding:
            return DrawArc(self, point, self._hovered)
        if (task := self.task_at(point)) is None:
            return BoxSelect(self, point, adding=adding)
        if adding:
            others = [other for other in selection if other != task]
            self.document.select(others if task in selection else [*others, task])
            return None
        if task not in selection:
            self.document.select([task])
        return MoveTasks(self, point, task)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = point = event.position()
        if (gesture := self._gesture) is None:
            self._hover(point)
            return
        far = (point - self._pressed_at).manhattanLength() >= QApplication.startDragDistance() / 2
        if far and not self._dragging:
            self._dragging = True
            self.setCursor(gesture.cursor)
            if gesture.scrolls:
                self._scroller.start()
        if self._dragging:
            gesture.move(point)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, dragged = self._gesture, self._dragging
        if gesture is None:
            return
        self._end_gesture()
        if dragged:
            gesture.finish()
        elif event.button() == _Button.RightButton:
            self._ask_for_menu(event.position())
        else:
            gesture.click()
        self._hover(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if event.button() != _Button.LeftButton or event.modifiers() & _ADDING:
            self.mousePressEvent(event)
        elif task := self.task_at(point):
            node = self.node_rect(task)
            on_time = point.x() > node.center().x() + node.width() / 6
            self.editor.open(task, time_first=on_time and point.y() < node.center().y())
        else:
            self.add_task(self.camera.to_diagram(point))

    def leaveEvent(self, event: QEvent) -> None:
        if self._gesture is None:
            self._hovered = None
            self.hint()
            self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The mouse's menu waits for the button to come up, as a right drag pans."""
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            selected = [self.node_rect(task) for task in self.document.selection[-1:]]
            self.menu_requested.emit((*selected, QRectF(self.rect()))[0].center())

    def _ask_for_menu(self, point: QPointF) -> None:
        if task := self.task_at(point):
            if task not in self.document.selection:
                self.document.select([task])
        elif (arc := self.arc_at(point)) not in self.highlights.arcs:
            self.select_arcs((arc,) if arc else ())
        self.menu_requested.emit(point)

    def _scroll_to_pointer(self) -> None:
        x, y = self._pointer.x(), self._pointer.y()
        past = QPointF(min(max(x, 0), self.width()) - x, min(max(y, 0), self.height()) - y)
        if self._gesture is not None and not past.isNull():
            self.look(self.camera.panned(past / 3))
            self._gesture.move(self._pointer)

    def cancel_gesture(self) -> None:
        if (gesture := self._gesture) is not None:
            self._end_gesture()
            gesture.cancel()

    def _end_gesture(self) -> None:
        self._gesture, self._dragging, self._hovered = None, False, None
        self._scroller.stop()
        self.unsetCursor()
        self.hint()
        self.highlight(loop=())
        self.show_moved({})

    # The keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == _Key.Key_Escape and self._gesture is not None:
            self.cancel_gesture()
        elif key == _Key.Key_Escape:
            self.highlight(loop=())
            self.select_arcs(())
        elif key == _Key.Key_Space:
            self._space_held = True
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self.editor.open_selected()
        elif key in _ARROWS and self._gesture is None:
            self._arrow(*_ARROWS[key], event.modifiers())
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        self.cancel_gesture()

    def _arrow(self, dx: int, dy: int, keys: Qt.KeyboardModifier) -> None:
        selection = self.document.selection
        if keys & _Modifier.AltModifier:
            self.look(self.camera.panned(QPointF(-dx, -dy) * _PAN_STEP))
        elif keys & _Modifier.ControlModifier:
            self.editing.nudge(dx * _NUDGE, dy * _NUDGE)
        elif task := self._next_task(dx, dy):
            kept = selection if keys & _Modifier.ShiftModifier else ()
            self.document.select([*(other for other in kept if other != task), task])
            self.document.reveal_requested.emit((task,))

    def _next_task(self, dx: int, dy: int) -> str | None:
        """The nearest in this direction from the task selected last, or else the very first."""
        layout, graph = self.layout_at_rest, self.layout_at_rest.graph
        if not self.document.selection:
            return graph.ids[graph.order[0]] if graph.ids else None
        offsets = layout.centres - layout.positions[self.document.selection[-1]]
        ahead, aside = offsets @ (dx, dy), np.abs(offsets @ (dy, dx))
        costs = np.where(ahead > 1, ahead + 2 * aside, np.inf)
        return graph.ids[costs.argmin()] if np.isfinite(costs.min()) else None
