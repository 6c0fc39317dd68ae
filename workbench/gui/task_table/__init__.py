"""The task table."""

from workbench.gui.task_table.view import TaskTable
from workbench.gui.window import MainWindow


def install(window: MainWindow) -> None:
    window.add_panel("left", "Tasks", TaskTable(window))
