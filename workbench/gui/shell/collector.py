"""Garbage collection on the window's thread, in short pauses.

Python collects on whichever thread allocates, and a widget destroyed on a solver's thread can crash
Qt. A full collection also walks all that was ever imported, which with Numba takes a tenth of a
second.
"""

import gc
import sys
from itertools import count

from PySide6.QtCore import QObject, QTimer

_TICK_MS = 50
_TICKS_TO_MIDDLE, _TICKS_TO_FULL = 10, 400


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ticks, self._modules = count(1), len(sys.modules)
        gc.disable()
        gc.freeze()
        timer = QTimer(self, interval=_TICK_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if len(sys.modules) != self._modules:
            # What an import makes lives to the end, so it need never be looked at.
            self._modules = len(sys.modules)
            gc.freeze()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            tick = next(self._ticks)
            gc.collect((tick % _TICKS_TO_MIDDLE == 0) + (tick % _TICKS_TO_FULL == 0))
