"""Finding a launch order, and showing what it does to the line."""

from dataclasses import replace
from fractions import Fraction

from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.gui.jobs import Job
from workbench.gui.mixed.painting import Schedule
from workbench.gui.mixed.schedule_view import ScheduleView
from workbench.gui.system.parts import Results, RunBar
from workbench.gui.widgets import button, column, label, row
from workbench.gui.window import MainWindow
from workbench.model import ProjectError
from workbench.studies.mixed.lot import Lot, lot_of
from workbench.studies.mixed.sequencing import Launch, best_order, greedy_order
from workbench.studies.mixed.study import IN_EXERCISE
from workbench.studies.mixed.tables import launch_summary, lot_summary

_INVITATION = (
    "A launch order spreads the heavy models over the lot, so that the bottlenecks stay close "
    "to their mean load. Choose “Find the best order”."
)
_MOST_UNITS_UNSCROLLED = 15


class LaunchPage(QWidget):
    """The order is the project's own. A search shows its best so far, and ends as one undo step."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self.job = Job(self)
        #: The latest word of the last search. Its bound holds for as long as its lot does.
        self.launch: Launch | None = None
        #: What the running search started from.
        self._started_on: tuple[Lot, tuple[str, ...]] | None = None
        self.view = ScheduleView()
        self.run = RunBar(self.job, "Find the best order", self._optimise)
        self.greedy = button("Use the greedy rule", self._use_greedy)
        self.greedy.setToolTip("Always launch the model that leaves the least deviation")
        self._earlier = button("Earlier", lambda: self.view.move_selected(-1), icon="arrow-left")
        self._later = button("Later", lambda: self.view.move_selected(1), icon="arrow-right")
        self._whole = QCheckBox("Fit the whole lot")
        self._lot = label(tone="muted", wrap=True)
        self.results = Results(self.view)
        self._hint = label(
            "Drag a unit to reorder the launch, or select it and press Ctrl+Left or Ctrl+Right.",
            tone="muted",
            wrap=True,
        )
        top = row(self.run, self.greedy)
        top.setStretchFactor(self.run, 1)
        bottom = row(self._earlier, self._later, self._hint, self._whole)
        bottom.setStretchFactor(self._hint, 1)
        self.setLayout(column(top, self._lot, self.results, bottom, margin=6))
        self._whole.toggled.connect(self.view.show_whole_lot)
        self.view.reordered.connect(lambda order: self._keep("Move unit", order))
        self.view.changed.connect(self._show_figures)
        self.job.progressed.connect(lambda launches: self._show_launch(launches[-1]))
        self.job.finished.connect(self._finished)
        self.job.running_changed.connect(self.refresh)
        self._document.changed.connect(self._drop_stale_search)
        self._document.replaced.connect(self.job.abandon)

    def _current_lot(self) -> Lot | str:
        """Or why there is none."""
        try:
            return lot_of(self._document.shown, self._document.evaluation)
        except ProjectError as error:
            return str(error)

    def refresh(self) -> None:
        project, lot = self._document.shown, self._current_lot()
        may_search = isinstance(lot, Lot) and project.exercise is None
        self.run.button.setEnabled(may_search)
        self.greedy.setEnabled(may_search and not self.job.running)
        self._lot.setText(lot_summary(lot) if isinstance(lot, Lot) else "")
        order = self.launch.order if self.job.running and self.launch else project.launch_order
        schedule = None
        if isinstance(lot, str):
            self.results.explain("Balance the line first", lot)
        elif lot.holds(order):
            schedule = Schedule(project, self._document.evaluation, lot, order)
            self.results.show_content()
        else:
            self.results.explain("No launch order yet", _INVITATION if may_search else IN_EXERCISE)
        self.view.setEnabled(not self.job.running)
        self.view.show_schedule(schedule)

    def _show_figures(self) -> None:
        schedule = self.view.schedule
        for each in (self._earlier, self._later, self._hint):
            each.setVisible(schedule is not None)
        for each in (self._earlier, self._later):
            each.setEnabled(self.view.selected is not None and not self.job.running)
        self._whole.setVisible(schedule is not None and schedule.lot.size > _MOST_UNITS_UNSCROLLED)
        if schedule is None:
            self.run.say("")
            return
        bound = (
            self.launch.bound if self.launch and self.launch.lot == schedule.lot else Fraction(0)
        )
        shown = Launch(schedule.lot, schedule.order, bound)
        tone = "warning" if schedule.off_share else "good" if shown.is_optimal else ""
        self.run.say(launch_summary(schedule.project, shown), tone)

    def _optimise(self) -> None:
        if lot := self._begin():
            limit = self._window.options.time_limit
            self.job.start(lambda report, cancel: best_order(lot, limit, report, cancel))

    def _use_greedy(self) -> None:
        if lot := self._begin():
            self.job.start(lambda report, cancel: greedy_order(lot))

    def _begin(self) -> Lot | None:
        self._document.accept_proposal()
        if isinstance(lot := self._current_lot(), str):
            return None
        self._started_on = lot, self._document.project.launch_order
        if self.launch and self.launch.lot != lot:
            self.launch = None
        return lot

    def _show_launch(self, launch: Launch) -> None:
        known = self.launch.bound if self.launch else Fraction(0)
        self.launch = replace(launch, bound=max(launch.bound, known))
        self.refresh()

    def _finished(self, launch: Launch) -> None:
        self._show_launch(launch)
        self._keep("Find launch order", launch.order)

    def _keep(self, title: str, order: tuple[str, ...]) -> None:
        self._document.accept_proposal()
        self._document.try_edit(title, lambda project: replace(project, launch_order=order))

    def _drop_stale_search(self) -> None:
        order = self._document.project.launch_order
        if self.job.running and (self._current_lot(), order) != self._started_on:
            self.job.abandon()
            text = "The project changed, so the search for a launch order stopped."
            self._window.notify(text, "warning")
