"""Undo and redo, named after the step that they would take."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence

from workbench.gui.actions import Command
from workbench.gui.widgets import menu_text, tooltip
from workbench.gui.window import MainWindow


def install(window: MainWindow) -> None:
    stack = window.document.undo_stack
    undo, redo = window.add_commands(
        "Edit",
        [
            Command(
                "undo", "&Undo", stack.undo, shortcut=QKeySequence.StandardKey.Undo, icon="undo"
            ),
            Command("redo", "&Redo", stack.redo, icon="redo"),
        ],
    )
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])

    stack.canUndoChanged.connect(undo.setEnabled)
    stack.canRedoChanged.connect(redo.setEnabled)
    undo.setEnabled(False)
    redo.setEnabled(False)

    def name_steps() -> None:
        for action, verb, step in (
            (undo, "Undo", stack.undoText()),
            (redo, "Redo", stack.redoText()),
        ):
            action.setText(f"&{verb} {menu_text(step)}")
            action.setToolTip(tooltip(f"{verb} {step}"))

    # The stack names its steps only after the edit, and says so again as it is destroyed.
    timer = QTimer(window, singleShot=True, interval=0)
    timer.timeout.connect(name_steps)
    window.document.edited.connect(timer.start)
