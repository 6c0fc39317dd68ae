"""The table's headings: sorting, which columns show, and how wide they are."""

from functools import partial
from heapq import nlargest

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu

from workbench.gui.document import Document
from workbench.gui.task_table.model import NAME, PREDECESSORS, SHORT_TITLES, STATION, TaskModel
from workbench.gui.widgets import menu_text

_PADDING = 14


class Header(QHeaderView):
    def __init__(self, document: Document, model: TaskModel) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document, self._model = document, model
        #: The planner's own choices, by the column's key. They overrule the project's use.
        self._wanted: dict[object, bool] = {}
        self._widths: dict[object, int] = {}
        self._fitting = False
        self.setSectionsClickable(True)
        self.setSortIndicatorClearable(True)
        self.setSortIndicatorShown(True)
        self.setMinimumSectionSize(24)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._unsort()
        self.sortIndicatorChanged.connect(model.sort)
        self.sectionResized.connect(self._remember_width)
        self.customContextMenuRequested.connect(self._show_menu)
        model.columns_changed.connect(self.fit_columns)
        document.replaced.connect(self._unsort)

    @property
    def shown_columns(self) -> list[int]:
        return [i for i in range(self.count()) if not self.isSectionHidden(i)]

    def fit_columns(self) -> None:
        self._fitting = True
        for i, column in enumerate(self._model.columns):
            wanted = self._wanted.get(column.key, column.is_used(self._document.shown))
            self.setSectionHidden(i, not wanted)
        self._fitting = False
        self._share_width()

    def _share_width(self) -> None:
        """Each column is as wide as its heading, and the name has the rest.

        The columns of rules, after the station, give way to the names and are scrolled to.
        """
        model, measure = self._model, self.fontMetrics().horizontalAdvance
        widths = {i: measure(model.columns[i].title) + _PADDING for i in self.shown_columns}
        longest_id = max(model.rows, key=len, default="")[:12]
        widths[0] = max(measure(longest_id), measure("00")) + _PADDING
        names = nlargest(8, (task.name[:28] for task in self._document.shown.tasks), key=len)
        widths[NAME] = max(map(measure, [*names, "New task…"])) + _PADDING
        model.narrow = sum(widths.values()) > self.width()
        if model.narrow:
            short = {PREDECESSORS: "00, 00", STATION: SHORT_TITLES[STATION]}
            widths |= {i: measure(text) + _PADDING for i, text in short.items() if i in widths}
            others = sum(width for i, width in widths.items() if NAME != i <= STATION)
            widths[NAME] = min(widths[NAME], max(self.width() - others, measure("n") * 13))
        if PREDECESSORS in widths:
            widths[PREDECESSORS] += max(self.width() - sum(widths.values()), 0) // 3
        widths = {i: self._widths.get(model.columns[i].key, width) for i, width in widths.items()}
        if model.columns[NAME].key not in self._widths:
            widths[NAME] += max(self.width() - sum(widths.values()), 0)
        self._fitting = True
        for i, width in widths.items():
            self.resizeSection(i, width)
        self._fitting = False

    def _remember_width(self, section: int, before: int, after: int) -> None:
        if not self._fitting and before and after:
            self._widths[self._model.columns[section].key] = after

    def _unsort(self) -> None:
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def add_column_choices(self, menu: QMenu) -> None:
        for i, column in list(enumerate(self._model.columns))[NAME + 1 :]:
            shown = not self.isSectionHidden(i)
            action = menu.addAction(
                menu_text(column.title), partial(self._want, column.key, not shown)
            )
            action.setCheckable(True)
            action.setChecked(shown)
        menu.addSeparator()
        menu.addAction("Rows in the project's order", self._unsort)

    def _want(self, key: object, wanted: bool) -> None:
        self._wanted[key] = wanted
        self.fit_columns()

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        self.add_column_choices(menu)
        menu.popup(self.mapToGlobal(point))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()
