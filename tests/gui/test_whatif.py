from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt

from tests.lines import line_of
from workbench.gui.shell.figures_strip import FiguresStrip
from workbench.gui.solving.control import SolverControl
from workbench.gui.whatif.answers import AnswerPanel
from workbench.gui.whatif.comparison import ScenarioComparison
from workbench.gui.whatif.scenarios import ScenariosPanel
from workbench.gui.whatif.takt_dialog import TaktDialog
from workbench.model import Balance, Group
from workbench.model.edits import update_line, update_tasks

THREE = Balance(["ABCE", "D", "FG"])
WAIT = 60_000


@pytest.fixture
def panel(window):
    return window.part(AnswerPanel)


@pytest.fixture
def ask(window, panel, qtbot):
    def answer_to(command):
        window.commands[command].trigger()
        qtbot.waitUntil(lambda: not panel.job.running, timeout=WAIT)
        return panel.answer

    return answer_to


def overload_station_two(document):
    document.edit_balance("Place", Balance(["ABC", "DE", "FG"]))


def test_repair_shows_its_moves_before_making_them(document, ask):
    overload_station_two(document)
    before = document.project
    answer = ask("repair")
    assert len(answer.rows) == 1
    assert answer.rows[0][0].startswith("Move E (Wire switch) from station 2 to station")
    assert (document.project, list(document.marks)) == (before, ["E"])
    answer.buttons["Apply"]()
    assert document.proposal is None
    assert document.evaluation.is_valid
    document.undo_stack.undo()
    assert document.project == before


def test_an_edit_withdraws_a_repair(document, panel, ask):
    overload_station_two(document)
    ask("repair")
    document.edit("Longer", update_tasks(document.project, "A", time=40))
    assert document.proposal is None
    assert not panel.answer.buttons


def test_an_edit_brings_the_findings_back_with_a_remedy(window, document, ask):
    ask("why_not")
    document.edit("Longer", update_tasks(document.project, "A", time=99))
    findings = window.panels("right").currentWidget()
    assert findings.list.item(0).text().endswith("or allow parallel stations.")


def test_why_not_selects_only_the_tasks_in_conflict(document, ask):
    groups = [Group("apart", "BC"), Group("same", "FG"), Group("apart", "GF")]
    document.edit("Groups", replace(document.project, groups=groups))
    assert ask("why_not").rows
    assert set(document.selection) == {"F", "G"}


def test_why_not_one_station_fewer(document, ask):
    document.edit_balance("Place", THREE)
    assert "2 stations" in ask("why_not").summary


def test_alternatives_can_be_browsed_and_applied(document, ask):
    document.edit_balance("Place", THREE)
    seen = set()
    for _, show in ask("alternatives").rows:
        show()
        assert (document.evaluation.is_valid, document.evaluation.station_count) == (True, 3)
        seen.add(tuple(map(frozenset, document.shown.balance.stations)))
    assert len(seen) > 1
    assert document.project.balance == THREE


def test_solve_the_rest_keeps_the_locks_and_proves_nothing_without_them(window, document, qtbot):
    document.edit_balance("Lock", Balance(["A", "B"], locked_stations={1, 2}))
    window.commands["solve_rest"].trigger()
    qtbot.waitUntil(lambda: not window.part(SolverControl).job.running, timeout=WAIT)
    balance = document.project.balance
    assert (balance.stations[:2], balance.locked_stations) == ((("A",), ("B",)), {1, 2})
    assert document.evaluation.is_valid
    assert window.part(FiguresStrip).tiles["Quality"].figure.text != "Optimal"


def test_a_click_on_the_trade_off_curve_loads_that_balance(window, document, qtbot):
    tab = window.show_tab("Trade-off")
    qtbot.waitUntil(lambda: bool(tab.points) and not tab.job.running, timeout=WAIT)
    point = next(point for point in tab.points if point.stations == 2)
    qtbot.wait(50)
    spot = tab.stations.getViewBox().mapViewToScene(QPointF(float(point.cycle_time), 2))
    at = tab.stations.mapFromScene(spot)
    qtbot.mouseClick(tab.stations.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert document.project.line.cycle_time == 84.5
    assert (document.evaluation.is_valid, document.evaluation.station_count) == (True, 2)
    assert document.proof.bound == 2
    assert tab.points
    document.edit("Longer", update_tasks(document.project, "A", time=40))
    assert not tab.points


def test_scenarios_are_kept_compared_and_loaded(window, document, conversation):
    document.edit_balance("Place", THREE)
    conversation.answers = ["Today"]
    window.commands["keep_scenario"].trigger()
    slower = update_line(document.project, cycle_time=90)
    document.edit("Slower", replace(slower, balance=Balance(["ABD", "CEFG"])))
    window.commands["compare_scenarios"].trigger()
    dialog = window.part(ScenarioComparison)
    table = dialog.table
    rows = [
        [cell.text() for c in range(3) if (cell := table.item(r, c))]
        for r in range(table.rowCount())
    ]
    dialog.close()
    assert ["Stations", "2", "3"] in rows
    assert ["D (Mount arm)", "Station 1", "Station 2"] in rows
    assert ["Placed differently: 5 tasks"] in rows
    window.part(ScenariosPanel).load()
    assert (document.project.line.cycle_time, document.project.balance) == (70, THREE)


def test_the_takt_calculator_rounds_down(window, document, qtbot):
    window.commands["takt_calculator"].trigger()
    dialog = window.part(TaktDialog)
    qtbot.keyClicks(dialog.fields["demand"], "350")
    qtbot.keyClick(dialog.fields["demand"], Qt.Key.Key_Return)
    assert float(document.project.line.cycle_time) == 77.14  # 450 minutes / 350


def test_a_new_question_takes_away_the_last_ones_notice(window, document, ask):
    overload_station_two(document)
    ask("repair")
    assert "shows the repair" in window.notice.text
    ask("why_not")
    assert (document.proposal, window.notice.text) == (None, "")


def test_a_repair_that_adds_a_station_offers_to_do_without(document, panel, ask, qtbot):
    line = line_of([6, 5, 5, 3, 7], "AB BC CD DE", "AB|CD|E", cycle_time=10)
    document.edit("Another line", line)
    ask("repair").follow_ups["Try on 3 stations"]()
    qtbot.waitUntil(lambda: not panel.job.running, timeout=WAIT)
    panel.answer.buttons["Apply"]()
    assert (document.evaluation.is_valid, document.evaluation.station_count) == (True, 3)
    assert document.project.line == line.line
