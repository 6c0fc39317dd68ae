"""One desk lamp, in the forms that people keep it in."""

import csv
from pathlib import Path

import pytest

from workbench import files

FORMS = Path(__file__).with_name("forms")
EXPECTED = list(csv.DictReader((FORMS / "expected.csv").read_text("utf-8").splitlines()))
TIMES = (12, 7.5, 20, 65, 9, 14.5, 22)
ARCS = {(0, 1), (0, 2), (1, 3), (2, 4), (3, 5), (4, 5), (5, 6)}


@pytest.mark.parametrize("form", EXPECTED, ids=lambda form: form["file"])
def test_each_form_is_the_same_lamp(form):
    project = files.read(FORMS / form["file"]).project
    scale = int(form["work_content"]) / sum(TIMES)
    number = [TIMES.index(project.mean_time(task) / scale) for task in project.tasks]
    assert sorted(number) == list(range(int(form["tasks"])))
    arcs = {(number[i], number[j]) for i, j in project.precedence.arcs}
    assert arcs == (ARCS if int(form["arcs"]) else set())


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("turkish.xlsx", "row 7, column C: 4.5 was read as the tasks 4 and 5"),
        ("no_precedence.csv", "No column of predecessors"),
        ("matrix.csv", "the row's task comes before the column's"),
        ("arcs_on_own_sheet.xlsx", "equal until set"),
        ("plant_template.xlsx", "Rows 13 and 15"),
    ],
)
def test_a_choice_is_named(name, said):
    assert said in " ".join(files.read(FORMS / name).warnings)


def test_a_clean_table_needs_no_warning():
    assert files.read(FORMS / "plain.csv").warnings == ()


def test_what_else_the_forms_hold():
    def read(name):
        return files.read(FORMS / name).project

    clock = read("clock_times.xlsx")
    sides = [task.orientation for task in clock.tasks]
    assert sides == ["right", None, None, "left", "right", None, None]
    assert {task.std_dev for task in clock.tasks} == {2}
    assert read("korean.xlsx").time_unit == "min"
    assert (read("two_units.xlsx").time_unit, read("two_units.xlsx").models) == ("s", ())
    assert [model.id for model in read("arcs_on_own_sheet.xlsx").models] == ["Basic", "Deluxe"]
    assert read("plant_template.xlsx").task("&LP003").name == "Route cable"
