from dataclasses import replace
from fractions import Fraction

import pytest

from tests.lines import lamp, line_of
from tests.mixed.camera import PAPERS_ORDER, camera
from workbench.model import Model, ProjectError, edits
from workbench.studies.mixed import models
from workbench.studies.mixed.merging import Part, merge
from workbench.studies.mixed.shift import for_shift


def merged(**projects):
    return merge([Part(Model(name), project) for name, project in projects.items()])


def test_a_new_model_copies_the_last_and_removing_all_leaves_a_plain_line():
    project = models.add_model(models.add_model(lamp()))
    project = models.add_model(models.set_times(project, {("A", "M2"): 30, ("B", "M2"): None}))
    assert project.task("A").time == {"M1": 12, "M2": 30, "M3": 30}
    assert project.task("B").time == {"M1": Fraction(15, 2)}
    for model in "M3", "M2", "M1":
        project = models.remove_model(project, model)
    assert project == lamp()


def test_renaming_keeps_times_and_the_launch_order():
    project = models.rename_model(camera(launch_order=PAPERS_ORDER), "M2", "Pro")
    assert project.task("1").time["Pro"] == 34 and project.launch_order[:2] == ("Pro", "M3")
    with pytest.raises(ProjectError, match="Two models"):
        models.rename_model(project, "M1", "Pro")


def test_a_new_demand_keeps_the_shift_and_drops_the_launch_order():
    project = for_shift(camera(launch_order=PAPERS_ORDER), Fraction(6000))
    changed = models.set_demand(project, "M1", Fraction(40))
    assert (project.line.cycle_time, changed.line.cycle_time, changed.launch_order) == (60, 50, ())


def test_a_merge_unites_tasks_and_arcs():
    project, warnings = merged(X=line_of([3, 4], "AB"), Y=line_of([5, 6, 7], "AC CB"))
    assert {t.id: (t.time, set(t.predecessors)) for t in project.tasks} == {
        "A": ({"X": 3, "Y": 5}, set()),
        "B": ({"X": 4, "Y": 6}, {"A", "C"}),
        "C": ({"Y": 7}, {"A"}),
    }
    assert not warnings


def test_a_loop_names_the_models_that_cause_it():
    with pytest.raises(ProjectError) as error:
        merged(X=line_of([1, 1], "AB"), Y=line_of([1, 1, 1], "BC CA"), Z=line_of([1, 1]))
    assert "A before B in X" in str(error.value) and "C before A in Y" in str(error.value)
    assert "Z" not in str(error.value)


def test_units_are_converted_or_refused():
    minutes = replace(line_of([2]), time_unit="min")
    assert merged(X=line_of([30]), Y=minutes).project.task("A").time == {"X": 30, "Y": 120}
    with pytest.raises(ProjectError, match="TMU"):
        merged(X=line_of([30]), Y=replace(minutes, time_unit="TMU"))


def test_a_merge_tells_what_it_could_not_keep():
    front = edits.update_tasks(line_of([1], cycle_time=5), "A", orientation="front")
    back = edits.update_tasks(line_of([1], cycle_time=6), "A", orientation="back")
    project, (task, line) = merged(X=front, Y=back)
    assert project.task("A").orientation == "front"
    assert "another orientation in Y" in task and "line settings of X" in line
