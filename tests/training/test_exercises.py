"""Each shipped exercise teaches its idea; generated ones follow their arguments."""

from dataclasses import replace

import pytest

from tests.lines import lamp, line_of
from workbench import files
from workbench.model import Balance, ProjectError, Scenario, edits
from workbench.rules import check_data, evaluate
from workbench.solvers import Options, Status, solve
from workbench.studies.training import exercise_paths
from workbench.studies.training.exercises import as_exercise, generate
from workbench.studies.training.scoring import score


def exercise(number):
    return files.read(exercise_paths()[number - 1]).project


def by(method, project):
    return solve(project, Options(method=method))


def optimum(project, method="opalb"):
    result = by(method, project)
    assert result.status is Status.OPTIMAL
    return result.value


def with_all(project, **changes):
    return edits.update_tasks(project, project.precedence.ids, **changes)


def test_five_exercises_ship_with_their_texts_and_no_answer():
    assert len(exercise_paths()) == 5
    for project in map(exercise, range(1, 6)):
        assert project.exercise.brief and project.exercise.lesson
        assert all(task.name for task in project.tasks)
        assert project.balance == Balance()
        assert not [finding for finding in check_data(project) if finding.is_error]


def test_precedence_costs_a_station_and_ignoring_the_long_chain_another():
    kettle = exercise(1)
    assert optimum(with_all(kettle, predecessors=())) + 1 == optimum(kettle)
    assert by("lcr", kettle).value == optimum(kettle) + 1


def test_rpw_loses():
    assert by("rpw", exercise(2)).value == optimum(exercise(2)) + 1


def test_orientations_cost_a_station():
    assert optimum(with_all(exercise(3), orientation=None)) + 1 == optimum(exercise(3))


def test_the_u_gains_a_station():
    straight = edits.update_line(exercise(4), layout="straight")
    assert optimum(exercise(4), "pobul") + 1 == optimum(straight)


def test_parallel_stations_are_needed_and_their_spare_time_matters():
    speaker = exercise(5)
    assert by("fable", edits.update_line(speaker, parallel_stations=False)).status == "infeasible"
    filled_up = edits.update_tasks(edits.update_tasks(speaker, "A", time=80), "G", time=120)
    assert optimum(speaker, "pobul") < optimum(filled_up, "pobul")


@pytest.mark.parametrize(("size", "strength"), [(5, 0), (12, 0.5), (25, 0.2), (60, 0.9), (9, 1)])
def test_a_generated_exercise_has_its_size_and_order_strength(size, strength):
    project = generate(size, strength, seed=3)
    ordered = sum(before.bit_count() for before in project.precedence.ancestors)
    assert (len(project.tasks), ordered) == (size, round(strength * size * (size - 1) / 2))
    assert not project.precedence.redundant_arcs()
    assert project.exercise is not None
    assert by("rpw", project).evaluation.is_valid


def test_a_generated_exercise_follows_its_seed():
    assert generate(12, 0.4, 1) == generate(12, 0.4, 1)
    assert generate(12, 0.4, 1).tasks != generate(12, 0.4, 2).tasks


@pytest.mark.parametrize(("size", "strength", "cause"), [(2, 0.5, "tasks"), (9, 1.5, "strength")])
def test_bad_arguments_are_named(size, strength, cause):
    with pytest.raises(ProjectError, match=cause):
        generate(size, strength, 0)


def test_an_exercise_from_a_project_holds_no_balance():
    project = line_of([3, 4], balance="AB", cycle_time=7)
    project = replace(project, scenarios=[Scenario("Best", project.line, project.balance)])
    made = as_exercise(project, "Try it")
    assert (made.balance, made.scenarios, made.exercise.brief) == (Balance(), (), "Try it")


def test_an_impossible_line_makes_no_exercise():
    with pytest.raises(ProjectError, match="Mount arm"):
        as_exercise(lamp(cycle_time=60))


@pytest.mark.parametrize(
    ("balance", "hints", "points"),
    [("AB|CD", 0, 100), ("AB|CD", 2, 90), ("AB|C|D", 0, 53), ("ABC|D", 0, 0), ("AB|CD", 30, 0)],
)
def test_the_score(balance, hints, points):
    project = line_of([3, 4, 5, 2], balance=balance, cycle_time=7)
    assert (
        score(project, evaluate(project), by("fable", project).evaluation, hints).points == points
    )
