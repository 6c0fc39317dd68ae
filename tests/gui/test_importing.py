"""The preview of a table, and the ways that lead to it."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.tables.reading import summary, xlsx
from workbench.gui import importing
from workbench.gui.importing.preview import Preview
from workbench.model import Balance, Group

TABLE = "Task\tTime\tAfter\nX\t5\t\nY\t6\tX\n"


@pytest.fixture
def steps(monkeypatch):
    """What the planner does each time that a preview opens. Each must end it with a button."""
    waiting = []

    def run(preview):
        preview.show()
        waiting.pop(0)(preview)
        assert not preview.isVisible()
        return preview.result()

    monkeypatch.setattr(Preview, "exec", run)
    yield waiting
    assert not waiting


def accept(preview):
    preview.go.click()


def remarks(preview):
    return [preview.remarks.item(n).text() for n in range(preview.remarks.count())]


def choose_role(preview, column, name):
    next(a for a in preview.view.role_menu(column).actions() if a.text() == name).trigger()


def pick(preview, name, text):
    box = preview.settings.lists[name]
    box.activated.emit(box.findText(text))


@pytest.mark.parametrize("way", ["open", "import", "drop", "paste"])
def test_every_way_in_reaches_the_preview(window, steps, conversation, tmp_path, qtbot, way):
    path = tmp_path / "line.txt"
    path.write_text(TABLE)
    steps.append(accept)
    if way == "drop":
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        rest = Qt.DropAction.CopyAction, data, *held
        QApplication.sendEvent(window, QDragEnterEvent(QPointF(5, 5).toPoint(), *rest))
        QApplication.sendEvent(window, QDropEvent(QPointF(5, 5), *rest))
    else:
        QApplication.clipboard().setText(TABLE)
        conversation.answers.append(path)
        window.commands[way].trigger()
    qtbot.waitUntil(lambda: summary(window.document.project) == "X=5 Y=6<X")
    assert window.document.modified and window.document.path is None


def test_nothing_changes_until_it_is_accepted(window, steps):
    before = window.document.project

    def look(preview):
        assert preview.verdict.text() == "2 tasks, 1 arc and 11 s of work"
        choose_role(preview, 2, "Not used")
        pick(preview, "unit", "min")
        assert preview.verdict.text() == "2 tasks, 0 arcs and 11 min of work"
        preview.reject()

    steps.append(look)
    importing.import_text(window, TABLE)
    assert window.document.project is before


def test_a_doubt_is_settled_by_choosing_a_column(window, steps):
    def settle(preview):
        assert not preview.go.isEnabled() and "could each be the time" in remarks(preview)[0]
        choose_role(preview, 1, "Time")
        choose_role(preview, 2, "Time")
        preview.cycle_time.setText("soon")
        assert not preview.go.isEnabled()
        preview.cycle_time.setText("9,5")
        accept(preview)

    steps.append(settle)
    importing.import_text(window, "Task,Min time,Max time\nX,5,7\nY,6,8")
    project = window.document.project
    assert (summary(project), project.line.cycle_time) == ("X=7 Y=8", 9.5)


def test_problems_are_marked_and_a_click_goes_to_the_cell(window, steps, tmp_path):
    path = tmp_path / "line.xlsx"
    tasks = [["Task", "Time"], ["X", "<b>5</b>"], ["Y", 6], ["Z", 7]]
    path.write_bytes(xlsx(Times=tasks, Arcs=[["From", "To"], ["Y", "Q"]], Old=[["X", 1]]))

    def look(preview):
        cells = preview.view.cells
        assert preview.verdict.text() == "2 problems to settle first"
        assert "&lt;b&gt;5" in cells.index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
        assert cells.index(1, 1).data(Qt.ItemDataRole.BackgroundRole) is not None
        assert cells.index(2, 1).data(Qt.ItemDataRole.BackgroundRole) is None
        preview.remarks.setCurrentRow(1)
        assert (cells.sheet.name, preview.view.currentIndex().data()) == ("Arcs", "Q")
        pick(preview, "sheet", "Old")
        accept(preview)

    steps.append(look)
    importing.import_file(window, path)
    assert summary(window.document.project) == "X=1"


def test_header_and_last_row_can_be_set(window, steps):
    def correct(preview):
        preview.settings.rows["header_row"].setValue(3)
        preview.settings.rows["last_row"].setValue(4)
        accept(preview)

    steps.append(correct)
    importing.import_text(window, "Task,Time\nP,1\nTask,Time\nQ,2\nR,3")
    assert summary(window.document.project) == "Q=2"


def test_an_update_keeps_the_rest_and_is_one_step(window, document, steps):
    extras = {"balance": Balance([("A", "B")]), "groups": [Group("same", "AB")]}
    document.reset(before := replace(document.project, positions={"A": (1, 2)}, **extras))

    def update(preview):
        assert preview.as_update.isChecked()
        assert preview.verdict.text().startswith("2 tasks, 2 arcs")
        assert "Changes the time of 1 task: B." in remarks(preview)
        accept(preview)

    steps.append(update)
    importing.import_text(window, "Task,Name,Time,After\nB,Fit hinge,9,A\nH,Pack,4,G")
    after = document.project
    assert (after.task("B").time, after.task("H").predecessors) == (9, ("G",))
    assert replace(after, tasks=before.tasks) == before
    document.undo_stack.undo()
    assert document.project is before and not document.undo_stack.canUndo()


def test_another_product_with_the_same_ids_is_not_taken_for_an_update(window, steps):
    def look(preview):
        assert preview.as_new.isChecked()
        preview.reject()

    steps.append(look)
    importing.import_text(window, "Task,Name,Time\nA,Weld,3\nB,Paint,4")


def test_backing_out_of_the_save_question_returns_to_the_preview(window, steps, conversation):
    window.document.edit("Rename", replace(window.document.project, name="Mine"))
    conversation.answers.append(None)
    steps += [accept, Preview.reject]
    importing.import_text(window, TABLE)
    assert window.document.project.name == "Mine"


def test_a_pasted_header_is_known_in_any_language():
    assert importing.is_header(["Vorgang", "Zeit [s]"])
    assert not importing.is_header(["1", "Check time", "Next task"])


def test_a_damaged_workbook_gets_a_message(window, conversation, tmp_path):
    path = tmp_path / "line.xlsx"
    path.write_bytes(xlsx(Line=[[1]])[:300])
    importing.import_file(window, path)
    assert conversation.said[0].startswith("line.xlsx: The file is damaged")
