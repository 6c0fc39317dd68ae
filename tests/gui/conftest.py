import threading

import pytest
from PySide6.QtCore import QSettings, QStandardPaths

from tests.lines import lamp
from workbench.gui import app, dialogs
from workbench.gui.shell import storage


@pytest.fixture(scope="session")
def application(qapp):
    QStandardPaths.setTestModeEnabled(True)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    app.prepare(qapp)
    return qapp


class Conversation:
    """Stands in for the message boxes and file choosers: records them, and gives set answers."""

    def __init__(self):
        self.said = []
        self.answers = []

    def tell(self, parent, title, text, details=""):
        self.said.append(text)

    def ask(self, parent, title, text, *choices):
        self.said.append(text)
        assert self.answers, f"Nobody expected this question: {title}: {text}"
        return self.answers.pop(0)


@pytest.fixture
def conversation(monkeypatch):
    talk = Conversation()
    monkeypatch.setattr(dialogs, "show_error", talk.tell)
    for name in ("ask", "ask_text", "choose_file_to_open", "choose_file_to_save"):
        monkeypatch.setattr(dialogs, name, talk.ask)
    return talk


@pytest.fixture
def window(application, qtbot, conversation, tmp_path, monkeypatch):
    """The whole window, on the desk lamp at 70 s. It must leave no job running."""
    settings = QSettings.Format.IniFormat, QSettings.Scope.UserScope
    QSettings.setPath(*settings, str(tmp_path / "settings"))
    monkeypatch.setattr(storage, "data_folder", lambda: tmp_path / "data")
    window = app.build_window()
    qtbot.addWidget(window, before_close_func=lambda window: window.leave_guards.clear())
    window.open_project(lamp(cycle_time=70))
    with qtbot.waitExposed(window):
        window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    for thread in threading.enumerate():
        if thread.name == "takt-job":
            thread.join(20)
            assert not thread.is_alive()


@pytest.fixture
def document(window):
    return window.document
