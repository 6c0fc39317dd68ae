"""The pane beside the line that a step-through or an exercise takes over."""

from collections.abc import Callable

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtWidgets import QDockWidget, QWidget

from workbench.gui.widgets import column, panel
from workbench.gui.window import MainWindow


class SideDock(QDockWidget):
    """It stands in for the ordinary docks, so that the diagram and board keep their room."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._pages = window, column()
        self._page: QWidget | None = None
        self._width_in_lines = 0
        self._docks_were_wanted = False
        self.setObjectName("learn")
        self.setTitleBarWidget(QWidget())
        self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.setWidget(panel(self._pages))
        window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self, Qt.Orientation.Horizontal)
        self.hide()
        window.tabs.currentChanged.connect(self._place)
        window.pages.currentChanged.connect(self._place)
        window.font_changed.connect(self._keep_docks_away)

    def add_page(
        self,
        changed: SignalInstance,
        wanted: Callable[[], bool],
        build: Callable[[], QWidget],
        width_in_lines: int,
    ) -> None:
        """A page that is built when first wanted, and shown for as long as it is."""
        page: QWidget | None = None

        def update() -> None:
            nonlocal page
            if wanted():
                if page is None:
                    self._pages.addWidget(page := build())
                self._show(page, width_in_lines)
            elif page is not None and page is self._page:
                self._show(None, 0)

        changed.connect(update)

    def _show(self, page: QWidget | None, width_in_lines: int) -> None:
        window, earlier = self._window, self._page
        if page is earlier:
            return
        self._page, self._width_in_lines = page, width_in_lines
        if earlier is None:
            self._docks_were_wanted, window.docks_wanted = window.docks_wanted, False
        else:
            earlier.hide()
        if page is not None:
            page.show()
        self._place()
        if page is None and self._docks_were_wanted:
            window.docks_wanted = not window.commands["presentation"].isChecked()

    def _keep_docks_away(self) -> None:
        """The font changes with the presentation view. Its end must not bring back the docks."""
        if self._page is not None:
            self._docks_were_wanted, self._window.docks_wanted = True, False
            self._place()

    def _place(self) -> None:
        window = self._window
        on_line = window.pages.currentWidget() is window.tabs and window.tabs.currentIndex() == 0
        self.setVisible(on_line and self._page is not None)
        if not self.isHidden():
            wanted = self._width_in_lines * window.fontMetrics().height()
            width = min(wanted, window.width() * 2 // 5)
            window.resizeDocks([self], [width], Qt.Orientation.Horizontal)
