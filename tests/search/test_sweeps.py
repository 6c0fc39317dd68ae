"""What narrow sweeps need in order to find a balance, and what wide ones may claim."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

import workbench
from tests.lines import DATA, needs_data
from tests.search.test_exactness import encoded
from tests.search.test_limits import coarse_line
from workbench.model import Equipment, Line, Project, Task
from workbench.rules import evaluate
from workbench.solvers.search.arrays import FRONT, NARROWER
from workbench.solvers.search.correction import Correction
from workbench.solvers.search.ladders import Approach, Ladder, Purpose
from workbench.solvers.search.question import EncodedQuestion
from workbench.solvers.search.sweeping import Sweeper
from workbench.solvers.search.widening import Verdict, WideningSweeps


def by_time(project, stations):
    _, encoding, problem = encoded(project)
    question, times = EncodedQuestion(encoding, problem, stations), problem.tasks["time"]
    return question, question.guide(
        times / problem.cycle_time, np.zeros((len(times), 16), np.int32)
    )


def test_users_of_one_unit_are_taken_together_even_in_a_hurry():
    """The first loads tried all have the longest task, and no room for the shortest."""
    random = Random(0)
    tasks = [
        Task("long", 300, needs=["press"]),
        *(Task(f"short{i}", 20, needs=["press"]) for i in range(6)),
        Task("between", 1000, predecessors=["long", *(f"short{i}" for i in range(6))]),
        Task("late", 100, predecessors=["between"], needs=["press"]),
        *(Task(str(i), random.randint(30, 90)) for i in range(60)),
    ]
    project = Project(tasks, Line(cycle_time=1000), equipment=[Equipment("press", count=2)])
    question, guide = by_time(project, 8)
    swept = Sweeper(2**24, (0, 0)).sweep(question, guide, FRONT, 2)
    assert evaluate(project, question.encoding.balance(swept.loads)).is_valid


def test_a_sweep_for_a_proof_ends_at_its_first_cut_and_claims_nothing():
    question, guide = by_time(coarse_line(60, seed=1), 40)
    sweeper = Sweeper(2**24, (0, 0))
    assert sweeper.sweep(question, guide, FRONT, 4).loads
    swept = sweeper.sweep(question, guide, FRONT, 4, ends_at_cut=True)
    assert swept.depth < 3
    assert not swept.is_refuted
    assert not swept.loads


def test_the_furthest_balance_gives_each_task_its_turn():
    tasks = [Task(str(i), 10 - i, predecessors=[str(i - 1)] * (i > 0)) for i in range(4)]
    question, guide = by_time(Project(tasks, Line(cycle_time=12)), 3)
    sweeper = Sweeper(2**24, (0, 0))
    assert sweeper.sweep(question, guide, FRONT, 4).is_refuted
    assert sweeper.furthest(4).tolist() == [0, 1, 1, 1]


@pytest.mark.parametrize("empty_stations", [0, 20])
def test_tasks_of_wasteful_stations_and_those_left_over_gain_value(empty_stations):
    tasks = [Task(str(i), time) for i, time in enumerate([7, 6, 5, 4])]
    question, guide = by_time(Project(tasks, Line(cycle_time=10)), 3)
    correction = Correction(question.problem)
    correction.learn(np.array([0, 1, 2, 1]) + empty_stations)
    gains = correction.applied_to(guide).values - guide.values
    assert np.sign(gains).tolist() == [1, -1, 1, -1]


@pytest.mark.parametrize("is_tight", [False, True])
def test_only_a_tight_line_trades_width_for_patience(is_tight):
    question, guide = by_time(coarse_line(60, seed=1), 40)
    sweeper, ladder = Sweeper(2**24, (0, 0)), Ladder(Approach(FRONT))
    hurried = sweeper.sweep(question, guide, FRONT, 2)._replace(was_hurried=True)
    for _ in range(10):
        ladder.climb(hurried, is_tight, sweeper.random)
    assert ladder.size == 2**11
    assert (ladder.patience > 1) == is_tight


def test_odd_times_are_told_from_round_ones_only_where_many_are_round():
    def odd(times):
        tasks = [Task(str(i), time) for i, time in enumerate(times)]
        _, encoding, problem = encoded(Project(tasks, Line(cycle_time=500)))
        return problem.tasks["time"][encoding.has_odd_time].tolist()

    assert odd([90, 75, 60, 45, 30, 15, 11, 7]) == [11, 7]
    assert odd(range(1, 60)) == []
    assert odd([0, 0]) == []


@needs_data
@pytest.mark.parametrize("purpose", [Purpose.EITHER, Purpose.CORRECTING])
def test_stations_are_filled_to_the_tick(purpose):
    """The work of ARC111 is exactly 17 × 8,847."""
    graph = workbench.load(DATA / "scholl" / "ARC111.IN2")
    project = replace(graph, line=Line(cycle_time=8847, layout="u"))
    _, encoding, problem = encoded(project)
    sweeps = WideningSweeps(encoding, problem, 17, (Approach(NARROWER, purpose),))
    sweeper = Sweeper(2**28, (0, 0))
    while sweeps.verdict is Verdict.OPEN and sweeps.steps < 200_000_000:
        sweeps.advance(sweeper)
    evaluation = evaluate(project, encoding.balance(sweeps.loads))
    assert (evaluation.is_valid, evaluation.station_count) == (True, 17)
