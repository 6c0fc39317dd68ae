"""Starting the application, and putting the window together from its features."""

import gc
import sys
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from workbench import files
from workbench.gui import board, diagram, mixed, reports, system, task_table, theme, training
from workbench.gui.window import APP_NAME, MainWindow

#: In the order in which their menu sections, tabs and panels appear.
FEATURES = (reports, diagram, task_table, board, mixed, system, training)


def prepare(app: QApplication) -> None:
    app.setOrganizationName(APP_NAME)
    app.setApplicationName(APP_NAME)
    app.setStyle("Fusion")
    theme.apply(app, str(QSettings().value("theme", "system")))


def build_window() -> MainWindow:
    window = MainWindow()
    for feature in FEATURES:
        feature.install(window)
    window.resize(1366, 740)
    return window


def main(path: Path | None = None) -> int:
    app = QApplication(sys.argv[:1])
    prepare(app)
    window = build_window()
    if path:
        window.open_project(files.read(path).project)
    window.show()
    gc.freeze()
    return app.exec()
