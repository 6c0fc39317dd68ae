"""The latest steps in words, for the methods that have neither a ranking nor a tree."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from workbench.studies.training.trace import Trace

_MOST_SHOWN = 40
_POSITION = Qt.ItemDataRole.UserRole


class StepLog(QListWidget):
    #: The position of the step that was clicked.
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Earlier steps")
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setSpacing(2)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(lambda item: self.chosen.emit(item.data(_POSITION)))

    def show_before(self, trace: Trace, position: int) -> None:
        """Latest first, so that the list reads on from the sentence above it."""
        self.clear()
        for index in reversed(range(max(trace.first, position - _MOST_SHOWN), position)):
            item = QListWidgetItem(f"{index + 1:,}.  {trace[index].text}", self)
            item.setData(_POSITION, index)
