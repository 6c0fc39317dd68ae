"""The editable tables: models with their demands, and each task's time for each model."""

import csv
import io
from collections.abc import Callable
from fractions import Fraction

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from workbench.files.exports.task_table import guarded
from workbench.gui import theme
from workbench.gui.document import Document
from workbench.gui.widgets import optional_number, typed_number
from workbench.model import Project, ProjectError
from workbench.model.numbers import format_exact
from workbench.studies.mixed import models
from workbench.studies.tables import cell_text, timed

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Cells = dict[tuple[int, int], str]
_ROOT = QModelIndex()


class _Sheet(QAbstractTableModel):
    """A view of the project as cells of text. Any block of cells is edited as one undo step."""

    title: str
    #: The columns before this one hold words, and the rest numbers.
    first_number: int

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self.project = document, document.project

    def headers(self, project: Project) -> list[str]:
        raise NotImplementedError

    def length(self, project: Project) -> int:
        raise NotImplementedError

    def editable(self, column: int) -> bool:
        raise NotImplementedError

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def edited(self, project: Project, cells: Cells) -> Project:
        raise NotImplementedError

    def refresh(self) -> None:
        """A reset would lose the planner's place, so it is kept for a change of shape."""
        old, new = self.project, self._document.project
        if (self.length(old), self.headers(old)) != (self.length(new), self.headers(new)):
            self.beginResetModel()
            self.project = new
            self.endResetModel()
        elif new is not old:
            self.project = new
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def set_cells(self, cells: Cells) -> bool:
        return self._document.try_edit(self.title, lambda project: self._checked(project, cells))

    def _checked(self, project: Project, cells: Cells) -> Project:
        if any(row >= self.rowCount() or not self.editable(column) for row, column in cells):
            raise ProjectError("Some of these cells would fall outside those that can be edited.")
        return self.edited(project, {at: text.strip() for at, text in cells.items()})

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.length(self.project)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headers(self.project))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return self.headers(self.project)[section]
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self.editable(index.column()) else flags

    def data(self, index: Index, role: int = 0) -> object:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(index.row(), index.column())
        if role == Role.TextAlignmentRole and index.column() >= self.first_number:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole and not self.editable(index.column()):
            return QColor(theme.colours().muted)
        return None

    def setData(self, index: Index, value: object, role: int = 2) -> bool:
        unchanged = value == self.text(index.row(), index.column())
        return unchanged or self.set_cells({(index.row(), index.column()): str(value)})


class ModelsSheet(_Sheet):
    title, first_number = "Edit model", 1

    def headers(self, project: Project) -> list[str]:
        return ["Model", "Demand", "Share"]

    def length(self, project: Project) -> int:
        return len(project.models)

    def editable(self, column: int) -> bool:
        return column < 2

    def text(self, row: int, column: int) -> str:
        model = self.project.models[row]
        share = float(model.demand / self.project.total_demand)
        return (model.id, format_exact(model.demand), f"{share:.1%}")[column]

    def data(self, index: Index, role: int = 0) -> object:
        if role == Role.DecorationRole and index.column() == 0:
            return QColor(theme.colours().station(index.row() + 1))
        return super().data(index, role)

    def edited(self, project: Project, cells: Cells) -> Project:
        for (row, column), text in cells.items():
            model = project.models[row].id
            if column == 0:
                project = models.rename_model(project, model, text)
            else:
                demand = typed_number(text, f"The demand for model {model}")
                project = models.set_demand(project, model, demand)
        return project


class TimesSheet(_Sheet):
    title, first_number = "Edit model times", 2

    def headers(self, project: Project) -> list[str]:
        times = [*(model.id for model in project.models), "Weighted mean"]
        return ["Task", "Name", *(timed(project, heading) for heading in times)]

    def length(self, project: Project) -> int:
        return len(project.tasks)

    def editable(self, column: int) -> bool:
        return 0 <= column - self.first_number < len(self.project.models)

    def text(self, row: int, column: int) -> str:
        task = self.project.tasks[row]
        if self.editable(column):
            time = models.model_time(task, self.project.models[column - self.first_number].id)
            return "" if time is None else format_exact(time)
        return (
            (task.id, task.name)[column] if column < 2 else cell_text(self.project.mean_time(task))
        )

    def edited(self, project: Project, cells: Cells) -> Project:
        times: dict[tuple[str, str], Fraction | None] = {}
        for (row, column), text in cells.items():
            task, model = project.tasks[row].id, project.models[column - self.first_number].id
            times[task, model] = optional_number(text, f"The time of task {task} for model {model}")
        return models.set_times(project, times)


class Grid(QTableView):
    """Copies, pastes and clears blocks of cells, as a spreadsheet does."""

    def __init__(self, sheet: _Sheet, name: str) -> None:
        super().__init__()
        self.sheet = sheet
        self.setModel(sheet)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def event(self, event: QEvent) -> bool:
        """Here these keys mean cells, so the window's commands for tasks must not take them."""
        claimed = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if claimed and self._handler(event):  # type: ignore[arg-type]
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if handler := self._handler(event):
            handler()
        else:
            super().keyPressEvent(event)

    def _handler(self, event: QKeyEvent) -> Callable[[], object] | None:
        key = QKeySequence.StandardKey
        handlers = {
            key.Copy: self._copy,
            key.Paste: self._paste,
            key.Delete: self._clear,
            key.SelectAll: self.selectAll,
        }
        return next((handler for keys, handler in handlers.items() if event.matches(keys)), None)

    def _copy(self) -> None:
        rows = sorted({index.row() for index in self.selectedIndexes()})
        columns = sorted({index.column() for index in self.selectedIndexes()})
        text = io.StringIO()
        csv.writer(text, "excel-tab").writerows(
            [guarded(self.sheet.text(row, column)) for column in columns] for row in rows
        )
        QApplication.clipboard().setText(text.getvalue())

    def _paste(self) -> None:
        if selected := self.selectedIndexes():
            top, left = min(i.row() for i in selected), min(i.column() for i in selected)
            lines = QApplication.clipboard().text().splitlines()
            self.sheet.set_cells(
                {
                    (row, column): text
                    for row, line in enumerate(lines, top)
                    for column, text in enumerate(line.split("\t"), left)
                }
            )

    def _clear(self) -> None:
        cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
        self.sheet.set_cells({at: "" for at in cells if self.sheet.editable(at[1])})
