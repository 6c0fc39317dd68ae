from dataclasses import replace
from functools import cache
from random import Random
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.planted import EVERY_RULE, planted, random_graph
from tests.brute_force import enough_stations, valid_balances
from tests.lines import lamp, line_of, small_lines
from workbench.model import Balance, Layout, Line, Project, Task
from workbench.model.edits import update_line, update_tasks
from workbench.rules import evaluate
from workbench.solvers import Options, Status
from workbench.solvers.attempt import NO_LOCKS
from workbench.solvers.cpsat import moves
from workbench.solvers.scope import whole_line
from workbench.studies.whatif import Move, repair

EXACT = Options(threads=1, time_limit=None)


def distance(project, balance):
    """The tasks that move, when old and new stations are matched in order as well as can be."""
    own, has_legs = project.balance, project.line.layout is Layout.U

    @cache
    def staying(old, new):
        if not old or not new:
            return 0
        both = {*own.tasks_in(old)} & {*balance.tasks_in(new)}
        both -= own.exit_leg ^ balance.exit_leg if has_legs else set()
        matched = len(both) + staying(old - 1, new - 1)
        return max(matched, staying(old - 1, new), staying(old, new - 1))

    return len(project.tasks) - staying(len(own.stations), len(balance.stations))


@st.composite
def lines_with_any_balance(draw):
    project = draw(small_lines(max_tasks=4))
    places = {task.id: draw(st.sampled_from([1, 1, 2, 2, 3, 4, None])) for task in project.tasks}
    stations = [[t for t in places if places[t] == k] for k in range(1, 5)]
    exit_leg = {task for task in places if draw(st.integers(0, 3)) == 3}
    return replace(project, balance=Balance(stations, exit_leg=exit_leg))


@settings(max_examples=150)
@given(lines_with_any_balance())
def test_the_count_of_moves_is_brute_forces(project):
    everything = valid_balances(project, enough_stations(project))
    truth = min((distance(project, e.balance) for e in everything), default=None)
    found = repair(project, EXACT)
    if truth is None:
        assert (found.status, found.balance) == (Status.INFEASIBLE, None)
        return
    assert evaluate(project, found.balance).is_valid
    assert len(found.moves) == distance(project, found.balance)
    if found.status is Status.OPTIMAL:
        assert len(found.moves) == truth
    else:
        assert project.line.parallel_stations and project.line.min_stations > 1
    added = len(found.inserted) - len(found.removed)
    assert len(found.balance.stations) == len(project.balance.stations) + added


@pytest.mark.parametrize("seed", range(12))
def test_the_reach_of_few_moves_loses_no_repair(seed, monkeypatch):
    """Past brute force's size, where the reach cuts the model: the uncut model is the truth."""
    random = Random(seed)
    project = planted(random_graph(16, seed), 130, random.sample(EVERY_RULE[1:], 3), seed)
    stations = evaluate(project).station_count + seed // 2 % 2
    project = update_line(project, layout=("straight", "u")[seed % 2], stations=stations)
    longer, pinned = (task.id for task in random.sample(project.tasks, 2))
    project = update_tasks(project, [longer], time=95)
    if seed % 3 == 0:
        project = update_tasks(project, [pinned], pin=project.balance.station_of[pinned] + 1)
    found = repair(project, EXACT)
    monkeypatch.setattr(moves, "within_moves", lambda question, *_: whole_line(question, NO_LOCKS))
    truth = repair(project, EXACT)
    assert (found.status, len(found.moves)) == (truth.status, len(truth.moves))


def test_a_new_station_does_not_move_the_tasks_after_it():
    found = repair(line_of([6, 5, 9, 9], "AB BC CD", "AB|C|D", cycle_time=10), EXACT)
    assert found.balance.stations == (("A",), ("B",), ("C",), ("D",))
    assert (len(found.moves), len(found.inserted), found.removed) == (1, 1, ())


def test_a_limit_on_stations_takes_more_moves():
    project = line_of([6, 5, 5, 3, 7], "AB BC CD DE", "AB|CD|E", cycle_time=10)
    assert repair(project, EXACT).evaluation.station_count == 4
    found = repair(project, EXACT, stations=3)
    assert found.moves == (Move("B", 1, 2), Move("D", 2, 3))
    assert found.message == "The repair moves 2 tasks, giving 3 stations. No repair moves fewer."


def test_the_first_repair_is_a_swap_where_a_new_station_would_miss_a_pin():
    times = [6, 5, 5, 4, *[5] * 40]
    tasks = [Task(str(i), time) for i, time in enumerate(times)]
    tasks[-1] = Task("43", 5, predecessors=tuple(task.id for task in tasks[:-1]), pin=22)
    stations = [(str(i), str(i + 1)) for i in range(0, 44, 2)]
    project, heard = Project(tasks, Line(cycle_time=10), balance=Balance(stations)), []
    repair(project, EXACT, heard.append)
    assert (len(heard[0].moves), heard[0].inserted) == (2, ())


def test_work_order_and_locks_outlast_a_repair():
    own = Balance(["ACB", "DE", "FG"], locked_tasks={"A", "E"}, locked_stations={2, 3})
    found = repair(replace(lamp(cycle_time=70), balance=own), EXACT).balance
    assert found == Balance(["ACBE", "D", "FG"], locked_tasks={"A"}, locked_stations={3})


def test_an_impossible_line_says_why():
    project = replace(lamp(cycle_time=70), balance=Balance(["ABCE", "D", "FG"]))
    found = repair(update_tasks(project, "D", time=71), EXACT)
    assert found.status is Status.INFEASIBLE
    assert "Mount arm" in found.message


def test_a_stopped_repair_claims_nothing():
    stop = Event()
    stop.set()
    found = repair(line_of([6, 5], "", "AB", cycle_time=10), EXACT, None, stop)
    assert (found.status, found.balance) == (Status.UNKNOWN, None)
