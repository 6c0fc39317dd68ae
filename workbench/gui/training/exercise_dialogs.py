"""The instructor's two ways to a new exercise."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QPlainTextEdit, QSpinBox

from workbench.gui.widgets import column, commit_typing, form, label
from workbench.gui.window import MainWindow
from workbench.model import Exercise, ProjectError
from workbench.studies.training.exercises import FEWEST_TASKS, MOST_TASKS, as_exercise, generate


def _accepted(window: MainWindow, title: str, about: str, fields: QLayout) -> bool:
    """The fields live until control returns to the event loop."""
    dialog = QDialog(window)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(
        column(label(about, tone="muted", wrap=True), fields, buttons, margin=14, spacing=12)
    )
    dialog.setMinimumWidth(26 * dialog.fontMetrics().height())
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def generate_exercise(window: MainWindow) -> None:
    size = QSpinBox(minimum=FEWEST_TASKS, maximum=MOST_TASKS, value=12)
    strength = QSpinBox(maximum=100, value=50, singleStep=5, suffix="%")
    seed = QSpinBox(maximum=999_999, value=1)
    about = (
        "Order strength is the share of all pairs of tasks that precedence orders. "
        "The same three numbers give everyone the same exercise."
    )
    fields = form(("&Tasks", size), ("&Order strength", strength), ("&Seed", seed))
    if _accepted(window, "Generate an exercise", about, fields):
        window.open_project(generate(size.value(), strength.value() / 100, seed.value()))


def make_exercise(window: MainWindow) -> None:
    commit_typing()
    project = window.document.project
    try:
        as_exercise(project)
    except ProjectError as error:
        window.notify(str(error), "warning")
        return
    known = project.exercise or Exercise()
    brief, lesson = QPlainTextEdit(known.brief), QPlainTextEdit(known.lesson)
    for field, when in (brief, "at the start"), (lesson, "with the score"):
        field.setPlaceholderText(f"Optional. Trainees read this {when}.")
        field.setTabChangesFocus(True)
        field.setMaximumHeight(5 * field.fontMetrics().height())
    about = (
        "The exercise is a copy with no balance and no scenarios. Save it, and hand out the file."
    )
    if _accepted(window, "Make an exercise", about, form(("&Brief", brief), ("&Lesson", lesson))):
        texts = brief.toPlainText().strip(), lesson.toPlainText().strip()
        window.open_project(as_exercise(project, *texts), modified=True)
