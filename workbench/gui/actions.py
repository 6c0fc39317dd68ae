"""Commands, declared as tables."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from workbench.gui import theme


@dataclass(frozen=True)
class Command:
    """One row of a menu. `name` is its key in `window.commands`."""

    name: str
    text: str
    run: Callable[[], object]
    _: KW_ONLY
    shortcut: str | QKeySequence.StandardKey | None = None
    icon: str = ""
    #: A sentence for the status bar and the tooltip.
    tip: str = ""
    #: Asked again after each change of the project, the proposal or the selection.
    enabled: Callable[[], object] | None = None
    #: Makes the command a tick box, and gives its state.
    checked: Callable[[], bool] | None = None


class CommandAction(QAction):
    def __init__(self, command: Command, parent: QObject) -> None:
        super().__init__(command.text, parent)
        self._command = command
        if isinstance(command.shortcut, str):
            self.setShortcut(QKeySequence(command.shortcut))
        elif command.shortcut is not None:
            # Qt lists some keys twice, and a key that is bound twice does nothing.
            self.setShortcuts(list(dict.fromkeys(QKeySequence.keyBindings(command.shortcut))))
        if command.icon:
            self.setIcon(theme.icon(command.icon))
        keys = self.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self.setStatusTip(command.tip)
        self.setToolTip((command.tip or self.iconText()) + (f" ({keys})" if keys else ""))
        self.setCheckable(command.checked is not None)
        self.triggered.connect(self._run)
        self.refresh()

    def refresh(self) -> None:
        if self._command.enabled is not None:
            self.setEnabled(bool(self._command.enabled()))
        if self._command.checked is not None:
            self.setChecked(self._command.checked())

    def _run(self) -> None:
        self._command.run()
        self.refresh()
