"""The main window: a frame with named places, which the features fill."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from workbench.gui import theme
from workbench.gui.actions import Command, CommandAction
from workbench.gui.document import Document, Tone
from workbench.gui.jobs import Job, right_of_way
from workbench.gui.shell.notice import Buttons, Notice
from workbench.gui.widgets import column, commit_typing, panel
from workbench.model import Project
from workbench.solvers import Options

APP_NAME = "Takt Workbench"
LINE_TAB = "Line"
MENUS = ("&File", "&Edit", "&View", "&Rules", "&Balance", "&Solve", "&Learn", "&Help")

Side = Literal["left", "right", "lower right"]
Part = TypeVar("Part", bound=QObject)

#: Of the window's width.
_DOCK_SHARES = {"left": 0.25, "right": 0.175, "lower right": 0.175}


class MainWindow(QMainWindow):
    #: The text size changed, as for the presentation view. Views that paint measure again.
    font_changed = Signal()
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(parent=self)
        self.commands: dict[str, CommandAction] = {}
        #: The solver settings that the planner chose, for every solve and study.
        self.options = Options()
        #: Each adds its entries to the context menu of the selected tasks.
        self.task_menu_parts: list[Callable[[QMenu], object]] = []
        #: Asked before the project is replaced or the window closes. Any can say no.
        self.leave_guards: list[Callable[[], bool]] = []
        self._menus = {name.replace("&", ""): self.menuBar().addMenu(name) for name in MENUS}
        self._tab_builders: dict[QWidget, Callable[[], QWidget]] = {}
        self._docks: dict[Side, QDockWidget] = {}
        self._docks_wanted = True
        self._build_centre()
        self.document.changed.connect(self.refresh_commands)
        self.document.selection_changed.connect(self.refresh_commands)
        self.document.refused.connect(lambda reason: self.notify(reason, "bad"))
        self.document.edited.connect(self.notice.hide)
        self.document.edited.connect(self._show_title)
        self.document.saved_changed.connect(self._show_title)
        self._show_title()

    def _build_centre(self) -> None:
        #: The diagram above the board.
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.splitter, theme.icon("chart-bar-stacked"), LINE_TAB)
        self.tabs.currentChanged.connect(self._tab_changed)
        #: The start screen is added in front of the tabs.
        self.pages = QStackedWidget()
        self.pages.addWidget(self.tabs)
        self.pages.currentChanged.connect(self._show_docks)
        self.setCentralWidget(self.pages)
        self.notice = Notice(self)
        self.statusBar().setMinimumHeight(self.fontMetrics().height() + 20)

    # Places for the features

    def menu(self, name: str) -> QMenu:
        return self._menus[name]

    def add_commands(self, menu: str | QMenu | None, commands: Iterable[Command]) -> list[QAction]:
        """Register commands, and add them to a menu as a section of their own."""
        actions: list[QAction] = []
        for command in commands:
            self.commands[command.name] = action = CommandAction(command, self)
            actions.append(action)
        self.addActions(actions)
        if menu is not None:
            target = self.menu(menu) if isinstance(menu, str) else menu
            target.addSeparator()
            target.addActions(actions)
        return actions

    def refresh_commands(self) -> None:
        for action in self.commands.values():
            action.refresh()

    def fill_task_menu(self, menu: QMenu) -> None:
        for add_part in self.task_menu_parts:
            menu.addSeparator()
            add_part(menu)

    def add_tab(self, title: str, icon: str, build: Callable[[], QWidget]) -> None:
        """A tab beside the line. It is built when first shown, to keep start-up quick."""
        holder = panel(column())
        self._tab_builders[holder] = build
        self.tabs.addTab(holder, theme.icon(icon), title)

    def show_tab(self, title: str) -> QWidget:
        """Bring a tab to the front, and return its content."""
        self.pages.setCurrentWidget(self.tabs)
        titles = [self.tabs.tabText(index) for index in range(self.tabs.count())]
        self.tabs.setCurrentIndex(titles.index(title))
        page = self.tabs.currentWidget()
        content = page.findChild(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        return page if page is self.splitter or content is None else content

    def add_panel(self, side: Side, title: str, widget: QWidget) -> None:
        """A page in one of the docks."""
        if side not in self._docks:
            self._docks[side] = dock = QDockWidget(self)
            dock.setObjectName(side)
            dock.setTitleBarWidget(QWidget())
            dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
            dock.setWidget(QTabWidget())
            areas = Qt.DockWidgetArea
            area = areas.LeftDockWidgetArea if side == "left" else areas.RightDockWidgetArea
            self.addDockWidget(area, dock)
            self._show_docks()
        self.panels(side).addTab(widget, title)

    def panels(self, side: Side) -> QTabWidget:
        pages = self._docks[side].widget()
        assert isinstance(pages, QTabWidget)
        return pages

    def show_panel(self, widget: QWidget) -> None:
        self.show_tab(LINE_TAB)
        self.docks_wanted = True
        for side in self._docks:
            if (index := self.panels(side).indexOf(widget)) >= 0:
                self.panels(side).setCurrentIndex(index)

    def enlarge_lower_dock(self) -> None:
        """Let it have at least three fifths of the right side."""
        upper, lower = self._docks["right"], self._docks["lower right"]
        both = upper.height() + lower.height()
        height = max(lower.height(), both * 3 // 5)
        self.resizeDocks([upper, lower], [both - height, height], Qt.Orientation.Vertical)

    @property
    def docks_wanted(self) -> bool:
        return self._docks_wanted

    @docks_wanted.setter
    def docks_wanted(self, wanted: bool) -> None:
        self._docks_wanted = wanted
        self._show_docks()

    # Services for the features

    def part(self, kind: type[Part]) -> Part:
        """The one object of this class that a feature installed."""
        found = self.findChild(kind)
        assert found is not None, f"No {kind.__name__} is installed"
        return found

    def notify(
        self,
        text: str,
        tone: Tone = "accent",
        buttons: Buttons | None = None,
        on_close: Callable[[], object] | None = None,
    ) -> None:
        """Show a message that stays until it is closed, replaced, or the project is edited."""
        self.notice.say(text, tone, buttons, on_close)
        self._place_notice()

    def may_leave_project(self) -> bool:
        commit_typing()
        return all(guard() for guard in self.leave_guards)

    def open_project(self, project: Project, *, modified: bool = False) -> bool:
        """Show a project that has no file yet, unless the planner chooses to keep the open one."""
        if not self.may_leave_project():
            return False
        self.document.reset(project, modified=modified)
        self.show_tab(LINE_TAB)
        return True

    @property
    def project_title(self) -> str:
        path = self.document.path
        return self.document.project.name or (path.stem if path else "Untitled")

    # Qt's events

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way():
            return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_leave_project())
        if event.isAccepted():
            for job in self.findChildren(Job):
                job.abandon()
            self.closed.emit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self.font_changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_room(event.oldSize())
        self._place_notice()

    def _share_room(self, before: QSize) -> None:
        """The docks grow with the window, keeping any share that the planner gave them."""
        docks = self._docks.values()
        if before.isValid() and all(dock.isVisible() for dock in docks):
            widths = [round(dock.width() * self.width() / before.width()) for dock in docks]
        else:
            widths = [round(_DOCK_SHARES[side] * self.width()) for side in self._docks]
        self.resizeDocks(list(docks), widths, Qt.Orientation.Horizontal)

    def _place_notice(self) -> None:
        """It floats over the status bar: making room for it would move things under the mouse."""
        width = self.width() - 8
        height = max(self.notice.heightForWidth(width), self.statusBar().height() - 2)
        self.notice.setGeometry(4, self.height() - height - 2, width, height)
        self.notice.raise_()

    def _tab_changed(self) -> None:
        holder = self.tabs.currentWidget()
        if (build := self._tab_builders.pop(holder, None)) and (layout := holder.layout()):
            layout.addWidget(build())
        # A wide tab must not set the least width of the line's, which has the docks beside it.
        for page in map(self.tabs.widget, range(1, self.tabs.count())):
            policy = QSizePolicy.Policy.Preferred if page is holder else QSizePolicy.Policy.Ignored
            if page is not None:
                page.setSizePolicy(policy, policy)
        self.tabs.updateGeometry()
        self._show_docks()

    def _show_docks(self) -> None:
        on_line = self.pages.currentWidget() is self.tabs and self.tabs.currentIndex() == 0
        for dock in self._docks.values():
            dock.setVisible(on_line and self._docks_wanted)

    def _show_title(self) -> None:
        # Qt reads [*] as the place of the modified mark, and [*][*] as the text itself.
        self.setWindowTitle(f"{self.project_title.replace('[*]', '[*][*]')}[*] – {APP_NAME}")
        self.setWindowModified(self.document.modified)
