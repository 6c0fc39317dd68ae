"""The window's design, and the job that makes it."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from workbench.gui.jobs import Job
from workbench.gui.window import MainWindow
from workbench.studies.system import Design, design
from workbench.studies.system.inputs import basis


class Study(QObject):
    """An edit of the inputs hides the design, and undoing the edit brings it back."""

    changed = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._basis = basis(self._document.project)
        #: The last design made, current or not.
        self.latest: Design | None = None
        #: Why the last run gave no design.
        self.failure = ""
        self.job = Job(self)
        self.job.progressed.connect(lambda designs: self._take(designs[-1]))
        self.job.finished.connect(self._take)
        self.job.failed.connect(self._fail)
        self.job.running_changed.connect(self.changed)
        self._document.edited.connect(self._follow)
        self._document.replaced.connect(self._forget)

    @property
    def design(self) -> Design | None:
        latest = self.latest
        return latest if latest and latest.is_current(self._document.project) else None

    def start(self, time_limit: float | None) -> None:
        project = self._document.project
        options = replace(self._window.options, method="auto", time_limit=time_limit)
        self.failure = ""
        self.job.start(lambda report, cancel: design(project, options, report, cancel))

    def _take(self, found: Design) -> None:
        """Half a search never replaces a whole one of the same inputs."""
        held = self.design
        if found.alternatives and (found.bound or held is None or held.bound is None):
            self.latest = found
            self.changed.emit()

    def _fail(self, reason: str) -> None:
        self.failure = reason
        self.changed.emit()

    def _forget(self) -> None:
        self.job.abandon()
        self.latest = None

    def _follow(self) -> None:
        if (now := basis(self._document.project)) != self._basis:
            self._basis, self.failure = now, ""
            self.job.abandon()
        self.changed.emit()
