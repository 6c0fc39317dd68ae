from fractions import Fraction

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from tests.lines import lamp
from workbench.gui.task_table.view import TaskTable
from workbench.model import Balance, Project

ID, NAME, TIME, PREDECESSORS, STATION = range(5)


@pytest.fixture
def table(window):
    table = window.findChild(TaskTable)
    table.setFocus()
    return table


@pytest.fixture
def go(table, hand):
    def go(row, column):
        hand.keys("Ctrl+Home", *["Down"] * row, *["Right"] * column)

    return go


def rows(document):
    return [(t.id, t.name, t.time, t.predecessors) for t in document.project.tasks]


def test_a_line_is_typed_without_the_mouse(window, document, table, hand):
    window.open_project(Project())
    hand.type("A\tPlace base\t12\nB\tFit hinge\t7.5\tA\nC\tTest\t20\tA, B\n")
    assert rows(document) == [
        ("A", "Place base", 12, ()),
        ("B", "Fit hinge", Fraction(15, 2), ("A",)),
        ("C", "Test", 20, ("A", "B")),
    ]


def test_a_task_typed_with_no_id_gets_the_next_one(document, hand, go):
    go(7, NAME)
    hand.type("Pack\t5\tG\n")
    assert rows(document)[7] == ("H", "Pack", 5, ("G",))


@pytest.mark.parametrize(
    ("column", "text", "said"),
    [
        (ID, "A", "A"),
        (TIME, "-2", "task B"),
        (TIME, "soon", "soon"),
        (PREDECESSORS, "Q", "Q"),
        (PREDECESSORS, "D", "→"),
        (STATION, "0", "station of task B"),
    ],
)
def test_a_bad_entry_is_refused_and_keeps_the_cursor(
    window, document, table, hand, go, column, text, said
):
    go(1, column)
    hand.type(f"{text}\n")
    assert said in window.notice.text
    assert (table.currentIndex().row(), table.tasks.text(1, column)) == (1, text)
    hand.keys("Esc")
    assert table.tasks.text(1, column) != text
    assert not document.modified


def test_a_new_id_is_followed_by_the_arcs_and_the_balance(document, hand, go):
    document.edit_balance("Place", Balance(["AB"]))
    go(0, ID)
    hand.type("Z\n")
    assert document.project.task("B").predecessors == ("Z",)
    assert document.project.balance == Balance(["ZB"])


def test_typed_stations_make_a_balance(document, hand, go):
    go(0, STATION)
    hand.type("1\n1\n1\n2\n1\n3\n3\n")
    assert document.project.balance == Balance(["ABCE", "D", "FG"])


def test_delete_clears_a_cell_but_removes_a_task_with_its_id(document, hand, go):
    go(1, NAME)
    hand.keys("Del")
    assert document.project.task("B").name == ""
    hand.keys("Left", "Shift+Down", "Del")
    assert document.project.precedence.ids == tuple("ADEFG")
    hand.keys("Ctrl+Z", "Ctrl+Z")
    assert document.project == lamp(cycle_time=70)


def test_a_pasted_block_is_one_step_and_may_name_later_rows(document, hand, go):
    QApplication.clipboard().setText("H\tPack\t5\tI\nI\tLabel\t2\tG\n")
    go(7, ID)
    hand.keys("Ctrl+V")
    assert rows(document)[7:] == [("H", "Pack", 5, ("I",)), ("I", "Label", 2, ("G",))]
    assert document.undo_stack.count() == 1


def test_a_block_with_one_bad_cell_changes_nothing(window, document, hand, go):
    QApplication.clipboard().setText("1\n2\nlong\n")
    go(0, TIME)
    hand.keys("Ctrl+V")
    assert "task C" in window.notice.text
    assert not document.modified


def test_cells_are_copied_as_a_spreadsheet_takes_them(hand, go):
    go(0, NAME)
    hand.keys("Shift+Right", "Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == ["Place base\t12", "Fit hinge\t7.5"]


def test_sorting_moves_the_rows_but_not_the_project(document, table, hand, go):
    header = table.header
    hand.click(hand.at(header, QPoint(header.sectionViewportPosition(TIME) + 20, 8)))
    assert table.tasks.rows == list("BEAFCGD")
    assert not document.modified
    go(0, TIME)
    hand.type("99\n")
    assert document.project.task("B").time == 99


def test_the_cursor_selects_the_task_everywhere(document, go):
    go(3, NAME)
    assert document.selection == ("D",)
