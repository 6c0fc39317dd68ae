"""The project's tasks as rows, with a blank row at the end for a new one."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from workbench.gui.document import Document
from workbench.gui.task_table.cells import with_cells
from workbench.gui.task_table.columns import Column, columns_of
from workbench.gui.widgets import tooltip
from workbench.model import ProjectError, Task
from workbench.model.numbers import exact

Index = QModelIndex | QPersistentModelIndex
NAME, PREDECESSORS, STATION = 1, 3, 4
SHORT_TITLES = {PREDECESSORS: "Pred.", STATION: "Stn"}

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TaskModel(QAbstractTableModel):
    #: Rows now hold other tasks than they did.
    rows_changed = Signal()
    #: The columns, or the project's use of them, may have changed.
    columns_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._project = document, document.shown
        self.columns = columns_of(self._project)
        #: The task id of each row but the blank one.
        self.rows: list[str] = list(self._project.precedence.ids)
        #: Whether the longest headings are cut short.
        self.narrow = False
        self._sorted = False
        #: The row and column of a refused entry, which stays on show, and its text.
        self._refused: tuple[tuple[int, int], str] | None = None
        #: By task id and column, for the cells that a change of balance leaves alone.
        self._texts: dict[tuple[str, int], str] = {}
        document.changed.connect(self._follow)

    # Following the document

    def _follow(self) -> None:
        old, new = self._project, self._document.shown
        self._project = new
        same_columns = old.models is new.models and old.time_unit == new.time_unit
        if not (same_columns and old.tasks is new.tasks):
            self._texts.clear()
        if not same_columns:
            self._set_columns(columns_of(new))
        if old.tasks is not new.tasks:
            self._refused = None
            if old.precedence.ids != new.precedence.ids:
                self._set_rows(self._rows_after(old.precedence.ids, new.precedence.ids))
        same_data = same_columns and old.tasks is new.tasks
        same_rules = old.machine_types is new.machine_types and old.orientations is new.orientations
        if not (same_data and same_rules and old.line is new.line):
            self.columns_changed.emit()
        self._repaint()

    def _rows_after(self, old: Sequence[str], new: Sequence[str]) -> list[str]:
        """As in a spreadsheet, sorted rows stay where they are, and new ones come last."""
        if not self._sorted:
            return list(new)
        renamed = dict(zip(old, new, strict=True)) if len(old) == len(new) else {}
        known = set(new)
        kept = [task for row in self.rows if (task := renamed.get(row, row)) in known]
        return list(dict.fromkeys([*kept, *new]))

    def _set_rows(self, rows: list[str]) -> None:
        """Rows come and go at the end, so the cursor stays on a task that was just typed."""
        before, after = len(self.rows), len(rows)
        if after > before:
            self.beginInsertRows(_ROOT, before + 1, after)
            self.rows = rows
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(_ROOT, after + 1, before)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        self.rows_changed.emit()

    def _set_columns(self, columns: list[Column]) -> None:
        before, after = len(self.columns), len(columns)
        if after > before:
            self.beginInsertColumns(_ROOT, before, after - 1)
            self.columns = columns
            self.endInsertColumns()
        elif after < before:
            self.beginRemoveColumns(_ROOT, after, before - 1)
            self.columns = columns
            self.endRemoveColumns()
        self.columns = columns
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, after - 1)

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows), len(self.columns) - 1))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Only the rows move: the project keeps its order, which column -1 brings back."""
        tasks, self._sorted, self._refused = list(self._project.tasks), column >= 0, None
        if self._sorted:
            descending = order == Qt.SortOrder.DescendingOrder
            tasks.sort(key=lambda t: self._sort_key(self.columns[column], t), reverse=descending)
        self._set_rows([task.id for task in tasks])
        self._repaint()

    def _sort_key(self, column: Column, task: Task) -> list[Any]:
        text = column.text(self._project, task)
        if column.numeric:
            return [exact(text or 0)]
        # Digits count as a number, so that OP9 comes before OP10.
        return [
            part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", text.lower())
        ]

    # Reading

    def task_at(self, row: int) -> Task | None:
        number = (
            self._project.precedence.index.get(self.rows[row]) if row < len(self.rows) else None
        )
        return None if number is None else self._project.tasks[number]

    def is_refused(self, row: int, column: int) -> bool:
        return self._refused is not None and self._refused[0] == (row, column)

    def text(self, row: int, column: int) -> str:
        if self._refused is not None and self.is_refused(row, column):
            return self._refused[1]
        if (task := self.task_at(row)) is None:
            return ""
        if column == STATION or (task.id, column) not in self._texts:
            self._texts[task.id, column] = self.columns[column].text(self._project, task)
        return self._texts[task.id, column]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text(index.row(), index.column())
        return (
            tooltip(self.text(index.row(), index.column())) if role == _Role.ToolTipRole else None
        )

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.DisplayRole:
            title = self.columns[section].title
            return SHORT_TITLES.get(section, title) if self.narrow else title
        if role == _Role.TextAlignmentRole:
            return _RIGHT if self.columns[section].numeric else _LEFT
        if role == _Role.ToolTipRole:
            tip = self.columns[section].tip
            return tooltip(f"{tip}\nClick to sort. Right-click for more columns.".strip())
        return None

    # Writing

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        row, column = index.row(), index.column()
        self.drop_refused()
        title = "Add task" if row == len(self.rows) else "Edit task"
        if self.write(title, {row: {column: value.strip()}}):
            return True
        self._refused = (row, column), value
        self.dataChanged.emit(index, index)
        return False

    def drop_refused(self) -> None:
        if self._refused is not None:
            index, self._refused = self.index(*self._refused[0]), None
            self.dataChanged.emit(index, index)

    def write(self, title: str, cells: Mapping[int, Mapping[int, str]]) -> bool:
        """Texts by row and column, as one undo step. Rows past the last task add tasks."""
        rows = [
            (
                self.rows[row] if row < len(self.rows) else None,
                [(self.columns[column], text) for column, text in texts.items()],
            )
            for row, texts in cells.items()
        ]
        document = self._document
        # A station is typed into the balance on show, so a proposal is accepted with it.
        on_show = any(STATION in texts for texts in cells.values())
        start = document.shown if on_show else document.project
        try:
            project = with_cells(start, rows)
        except ProjectError as error:
            document.refused.emit(str(error))
            return False
        if project != start:
            if on_show:
                document.accept_proposal()
            document.edit(title, project)
        return True
