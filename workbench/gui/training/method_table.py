"""The methods, each with its result in the latest comparison or the reason that it has none."""

from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from workbench.gui import theme
from workbench.gui.shell.figure_texts import format_value, percent
from workbench.gui.training.comparer import Comparer
from workbench.gui.widgets import tooltip
from workbench.model import Objective, Project
from workbench.model.numbers import format_number
from workbench.solvers import METHODS, Result, Status
from workbench.solvers.classic.catalogue import ClassicMethod
from workbench.studies.training.comparison import COMPARED, proved_optimum

_HEADINGS = (
    "Method",
    "Stations",
    "Cycle time",
    "Efficiency",
    "Smoothness",
    "Nodes",
    "Time",
    "Verdict",
)
_CYCLE_TIME, _VERDICT = 2, 7
_GAP = "    "


class MethodTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__(len(COMPARED), len(_HEADINGS))
        self.setAccessibleName("Methods")
        self.setHorizontalHeaderLabels(_HEADINGS)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(_VERDICT, QHeaderView.ResizeMode.Stretch)
        for column in range(len(_HEADINGS)):
            side = (
                Qt.AlignmentFlag.AlignRight if 0 < column < _VERDICT else Qt.AlignmentFlag.AlignLeft
            )
            alignment = side | Qt.AlignmentFlag.AlignVCenter
            if heading := self.horizontalHeaderItem(column):
                heading.setTextAlignment(alignment)
            for row in range(len(COMPARED)):
                item = QTableWidgetItem()
                item.setTextAlignment(alignment)
                self.setItem(row, column, item)
        self.selectRow(1)

    @property
    def method(self) -> str:
        return COMPARED[max(self.currentRow(), 0)]

    def show_results(self, project: Project, comparer: Comparer) -> None:
        optimum, colours = proved_optimum(comparer.results.values()), theme.colours()
        # Until there are results, the room goes to saying what each method does.
        for column in range(1, _VERDICT):
            given = column == _CYCLE_TIME and project.line.cycle_time is not None
            self.setColumnHidden(column, given or not comparer.methods)
        if heading := self.horizontalHeaderItem(_VERDICT):
            heading.setText(f"{_GAP}{'Verdict' if comparer.methods else 'What it does'}")
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 2)
        for row, name in enumerate(COMPARED):
            method = METHODS[name]
            result, refusal = comparer.results.get(name), method.objection(project)
            verdict, tone = "Running…" if name == comparer.at_work else "", "muted"
            if not comparer.methods:
                verdict = method.summary
            if refusal:
                verdict = refusal.removeprefix(f"The method {name} ")
                verdict = verdict[0].upper() + verdict[1:-1]
            elif result is not None:
                verdict, tone = _verdict(project, result, optimum)
            texts = method.title, *_figures(project, result), verdict
            for column, text in enumerate(texts):
                if item := self.item(row, column):
                    shade = tone if column == _VERDICT else "muted" if refusal else "text"
                    item.setText(f"{_GAP}{text}" if column else text)
                    item.setForeground(QColor(colours.tone(shade)))
                    item.setToolTip(tooltip(refusal or method.summary))


def _figures(project: Project, result: Result | None) -> list[str]:
    if result is None:
        return [""] * 6
    effort = [f"{result.nodes:,}" if result.nodes else "–", f"{format_number(result.seconds)} s"]
    if result.seconds < 1:
        effort[1] = f"{format_number(result.seconds * 1000, 1)} ms"
    if (best := result.evaluation) is None:
        return ["–"] * 4 + effort
    return [
        str(best.station_count),
        project.format_time(best.cycle_time),
        percent(best.metrics.efficiency),
        project.format_time(best.metrics.smoothness_index),
        *effort,
    ]


def _verdict(project: Project, result: Result, optimum: Fraction | None) -> tuple[str, str]:
    if result.status is Status.INFEASIBLE:
        return "Proved impossible", "bad"
    if result.value is None:
        return "Found no balance", "warning"
    if project.line.objective is Objective.FEASIBLE:
        return "Fits", "good"
    if result.status is Status.OPTIMAL:
        method = METHODS[result.method]
        searches = not isinstance(method, ClassicMethod) or method.exact
        return "Optimal, and proved it" if searches else "Optimal: it meets the bound", "good"
    if optimum is None:
        return "Not proved optimal", "muted"
    if result.value == optimum:
        return "Optimal", "good"
    return f"{format_value(project, result.value - optimum)} over the optimum", "warning"
