"""The board feature."""

from workbench.gui.window import MainWindow


def install(window: MainWindow) -> None:
    pass
