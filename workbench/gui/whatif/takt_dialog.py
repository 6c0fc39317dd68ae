"""The takt calculator: the cycle time that meets a demand."""

from fractions import Fraction
from math import floor

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit

from workbench.gui.widgets import (
    STRETCH,
    Choice,
    button,
    column,
    form,
    label,
    row,
    set_tone,
    typed_number,
)
from workbench.gui.window import MainWindow
from workbench.model import Objective, ProjectError
from workbench.model.edits import update_line
from workbench.model.numbers import format_exact, format_number
from workbench.studies.whatif import takt_time

_PER_MINUTE = {
    "s": Fraction(60),
    "min": Fraction(1),
    "h": Fraction(1, 60),
    "cmin": Fraction(100),
    "TMU": Fraction(5000, 3),
}
_SPELLINGS = {"sec": "s", "second": "s", "minute": "min", "hour": "h", "hr": "h", "tmu": "TMU"}
#: Name -> caption, starting value and unit.
_INPUTS = {
    "demand": ("Demand", "", "good units a day"),
    "shifts": ("Shifts", "1", "a day"),
    "shift_time": ("Shift length", "480", "minutes"),
    "breaks": ("Breaks", "30", "minutes a shift"),
    "availability": ("Availability", "100", "% of the working time"),
    "scrap": ("Scrap", "0", "% of the units built"),
}


class TaktDialog(QDialog):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.setWindowTitle("Takt calculator")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._takt = window.document, Fraction(0)
        project = self._document.project
        self.fields = {name: QLineEdit(start) for name, (_, start, _) in _INPUTS.items()}
        if project.models:
            self.fields["demand"].setText(format_exact(project.total_demand))
        layout = form()
        for name, (caption, _, unit) in _INPUTS.items():
            self.fields[name].setFixedWidth(12 * self.fontMetrics().averageCharWidth())
            self.fields[name].setAccessibleName(caption)
            self.fields[name].textChanged.connect(self._calculate)
            layout.addRow(caption, row(self.fields[name], label(unit, tone="muted"), STRETCH))
        self.unit = Choice({unit: unit for unit in _PER_MINUTE})
        self.unit.show_value(
            _SPELLINGS.get(project.time_unit.lower().rstrip("s"), project.time_unit)
        )
        self.unit.chosen.connect(self._calculate)
        layout.addRow("Task times are in", row(self.unit, STRETCH))
        self.verdict = label(wrap=True)
        self.verdict.setMinimumHeight(4 * self.fontMetrics().height())
        self._use = button("Use as cycle time", self._apply, primary=True)
        self._use.setDefault(True)
        buttons = row(STRETCH, self._use, button("Cancel", self.reject))
        self.setLayout(column(layout, self.verdict, buttons, margin=16, spacing=10))
        self._calculate()

    def _calculate(self) -> None:
        self._takt = Fraction(0)
        try:
            text, tone = self._worked_out(), ""
        except ProjectError as error:
            text, tone = str(error), "bad" if self.fields["demand"].text() else "muted"
        self.verdict.setText(text)
        set_tone(self.verdict, tone)
        self._use.setEnabled(self._takt > 0)

    def _worked_out(self) -> str:
        if not self.fields["demand"].text() or not (unit := self.unit.currentText()):
            raise ProjectError("Enter the demand, and the unit of the task times.")
        given = {
            name: typed_number(f.text() or "0", _INPUTS[name][0]) for name, f in self.fields.items()
        }
        minutes = takt_time(
            given["demand"],
            given["shift_time"],
            given["breaks"],
            shifts=given["shifts"],
            availability=given["availability"] / 100,
            scrap=given["scrap"] / 100,
        )
        self._takt = _rounded_down(minutes * _PER_MINUTE[unit])
        units = given["demand"] / (1 - given["scrap"] / 100)
        return (
            "Takt time = working time / units to build\n"
            f"= {format_number(minutes * units)} min / {format_number(units)}\n"
            f"= {format_exact(self._takt)} {unit}"
        )

    def _apply(self) -> None:
        line = self._document.project.line
        stations = line.stations if line.objective is Objective.FEASIBLE else None
        self._document.try_edit(
            "Set cycle time", lambda p: update_line(p, cycle_time=self._takt, stations=stations)
        )
        self.accept()


def _rounded_down(time: Fraction) -> Fraction:
    """To two decimals or three digits. Rounding up would miss the demand."""
    scale = 100
    while 0 < time * scale < 100:
        scale *= 10
    return Fraction(floor(time * scale), scale)
