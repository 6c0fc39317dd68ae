"""A pyqtgraph plot in the window's style. Importing this is slow: keep it off the start-up path."""

from html import escape

import pyqtgraph as pg

from workbench.gui import theme


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """Axes and background follow the theme. Owners recolour their own curves."""

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        super().__init__(enableMenu=False)
        self._labels = {"bottom": x_label, "left": y_label}
        self.setAntialiasing(True)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.showGrid(x=False, y=True, alpha=0.15)
        self.getPlotItem().setContentsMargins(2, 8, 10, 2)
        # Only once: each call picks a scale for the range on show, even when it turns scaling off.
        for side in self._labels:
            self.getAxis(side).enableAutoSIPrefix(False)
        theme.signals.changed.connect(self._restyle)
        self._restyle()

    def set_labels(self, x_label: str, y_label: str) -> None:
        if self._labels != (labels := {"bottom": x_label, "left": y_label}):
            self._labels = labels
            self._restyle()

    def _restyle(self) -> None:
        colours = theme.colours()
        self.setBackground(colours.surface)
        for side, text in self._labels.items():
            axis = self.getAxis(side)
            axis.setPen(colours.border)
            axis.setTickPen(colours.muted)
            axis.setTextPen(colours.muted)
            axis.setLabel(escape(text), color=colours.muted)
