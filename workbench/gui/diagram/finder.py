"""Finding tasks by id or name."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from workbench.gui.diagram.view import View
from workbench.model import Project


def matches(project: Project, words: str) -> tuple[str, ...]:
    """The task with this very id, and then all whose id or name holds every word."""
    wanted = words.casefold().split()
    found = [
        task.id
        for task in project.tasks
        if wanted and all(word in f"{task.id} {task.name}".casefold() for word in wanted)
    ]
    return tuple(sorted(found, key=lambda task: task.casefold().split() != wanted))


class Finder(QLineEdit):
    #: How the search went, and the tone to say it in.
    reported = Signal(str, str)

    def __init__(self, view: View) -> None:
        super().__init__(placeholderText="Find a task", clearButtonEnabled=True)
        self._view, self._document = view, view.document
        self.setAccessibleName("Find a task by id or name")
        self.textChanged.connect(lambda: self._step(0))
        self._document.replaced.connect(self.clear)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def _step(self, by: int) -> None:
        found, selection = matches(self._document.project, self.text()), self._document.selection
        self._view.highlight(found=found)
        if not found:
            self.reported.emit("No task has this id or name." if self.text().strip() else "", "bad")
            return
        onward = by and selection and selection[-1] in found
        place = (found.index(selection[-1]) + by) % len(found) if onward else 0
        self._document.select([found[place]], reveal=True)
        self._view.reveal([found[place]], readable=True)
        self.reported.emit(f"{place + 1} of {len(found):,}. Enter goes to the next.", "muted")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self.clear()
            self._view.setFocus()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._view.highlight(found=())
        self.reported.emit("", "muted")
