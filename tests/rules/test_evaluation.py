from dataclasses import replace
from fractions import Fraction
from math import sqrt

import pytest

from tests.lines import line_of
from workbench.model import Balance, Group, MachineType, Model
from workbench.model.edits import update_line, update_tasks
from workbench.rules import Rule, check_data, evaluate


def messages(project):
    return [finding.message for finding in evaluate(project).findings]


def broken(project):
    return [finding.rule for finding in evaluate(project).findings if finding.is_error]


def grouped(project, *groups):
    return replace(project, groups=[Group(*group.split()) for group in groups])


def with_each(project, field, values):
    for task, value in zip(project.tasks, values, strict=True):
        project = update_tasks(project, [task.id], **{field: value})
    return project


def test_arithmetic_is_exact():
    assert evaluate(line_of([0.1, 0.2], balance="AB", cycle_time=0.3)).is_valid


def test_an_overload_is_a_sentence_with_the_numbers():
    project = line_of([1, 1, 30, 34], balance="A|B|CD", cycle_time=60)
    assert messages(project) == ["Station 3 is 4 s over the 60 s cycle time."]


def test_figures_count_empty_stations_only_before_the_last_used():
    evaluation = evaluate(line_of([10, 6], balance="A||B||", cycle_time=10))
    assert evaluation.station_count == 3
    assert evaluation.metrics.efficiency == pytest.approx(16 / 30)
    assert evaluation.metrics.idle_time == 14
    assert evaluation.metrics.smoothness_index == pytest.approx(sqrt(100 + 16))


def test_precedence_holds_through_a_task_in_the_tray():
    assert broken(line_of([1, 1, 1], "AB BC", "C|A", cycle_time=5)) == [Rule.PRECEDENCE]


def test_a_wrong_work_order_warns_but_breaks_no_rule():
    project = line_of([1, 1], "AB", "BA", cycle_time=5)
    assert evaluate(project).is_valid
    assert messages(project) == ["Station 1 lists task B before task A, which must be done first."]


@pytest.mark.parametrize(
    ("exit_leg", "valid"), [("", False), ("C", True), ("BC", True), ("AC", False)]
)
def test_a_u_line_comes_back_along_its_exit_legs(exit_leg, valid):
    project = line_of([4, 8, 4], "AB BC", cycle_time=8, layout="u")
    assert evaluate(project, Balance(["AC", "B"], exit_leg=set(exit_leg))).is_valid == valid


def test_only_a_long_task_earns_copies():
    project = line_of([14, 6, 7, 7], balance="AB|CD", cycle_time=10, parallel_stations=True)
    assert [station.copies for station in evaluate(project).stations] == [2, 1]
    assert evaluate(project).station_count == 3
    assert messages(project) == ["Station 2 is 4 s over the 10 s cycle time."]


def test_with_parallel_stations_the_cycle_time_may_be_a_fraction_of_a_load():
    project = line_of([10, 1], balance="AB", stations=3, parallel_stations=True)
    assert evaluate(project).cycle_time == Fraction(11, 3)


def test_a_station_capacity_replaces_the_lines():
    project = line_of([1] * 6, balance="ABC|DEF", staging_capacity=2, station_capacities={1: 3})
    assert messages(project) == ["Station 2 needs 3 staging spaces and has 2."]


def test_compatibility_is_symmetric_but_not_transitive():
    project = line_of([1] * 4, compatible_orientations=[("front", "left"), ("back", "left")])
    project = with_each(project, "orientation", ["left", "front", "back", None])
    assert evaluate(project, Balance(["ABD", "C"])).is_valid
    assert not evaluate(project, Balance(["ABC", "D"])).is_valid


@pytest.mark.parametrize(
    ("group", "kept", "not_kept"),
    [
        ("same AB", "AB|C", "A|BC"),
        ("apart AB", "AC|B", "AB|C"),
        ("strict AB", "A||B|C", "A|C|B"),
        ("strict AB", "AB|C", "A|BC"),
        ("complementary AB", "CA|B", "B|AC"),
    ],
)
def test_groups(group, kept, not_kept):
    assert broken(grouped(line_of([1] * 3, balance=kept), group)) == []
    (rule,) = broken(grouped(line_of([1] * 3, balance=not_kept), group))
    assert rule.name.lower() == group.split()[0]


def test_a_preferred_group_ranks_balances_but_never_outweighs_a_station():
    project = grouped(line_of([1] * 3, cycle_time=2), "preferred AB")
    close, split, long = (
        evaluate(project, Balance(b.split("|"))) for b in ("AB|C", "AC|B", "AB||C")
    )
    assert split.is_valid
    assert close.rank < split.rank < long.rank


def test_a_pin():
    project = update_tasks(line_of([1, 1], balance="A|B"), "A", pin=2)
    assert messages(project) == ["Task A is in station 1, but is pinned to station 2."]


@pytest.mark.parametrize(("balance", "count"), [("A||B", 0), ("AB", 1), ("B||A", 1)])
def test_machine_types_stay_apart_and_in_order(balance, count):
    project = replace(line_of([1, 1], balance=balance), machine_types=map(MachineType, "xy"))
    assert broken(update_tasks(project, "B", machine_type="y")) == [Rule.MACHINE_TYPE] * count


def test_the_load_limit():
    project = line_of([9, 9.5], balance="A|B", cycle_time=10, load_limit=0.9)
    assert messages(project) == [
        "Station 2 is 0.5 s over the load limit, 90% of the 10 s cycle time."
    ]


@pytest.mark.parametrize(
    ("cycle_time", "rules"), [(28.3, []), (28.2, [Rule.COMPLETION_PROBABILITY])]
)
def test_completion_probability_adds_variances(cycle_time, rules):
    # 20 + 1.645 × √(3² + 4²) = 28.22
    project = line_of([10, 10], balance="AB", cycle_time=cycle_time, completion_probability=0.95)
    project = with_each(project, "std_dev", [3, 4])
    assert broken(project) == rules
    assert evaluate(project).stations[0].completion_probability == pytest.approx(0.95, abs=0.002)


def test_mixed_models_load_by_demand_or_by_peak():
    project = replace(
        line_of([0, 0], balance="A|B", cycle_time=6), models=[Model("X", 3), Model("Y", 1)]
    )
    project = with_each(project, "time", [{"X": 4, "Y": 8}, {"X": 4}])
    assert [station.load for station in evaluate(project).stations] == [5, 3]
    assert evaluate(project).is_valid
    assert evaluate(project).metrics.ssal == (4 + 4) / 4
    assert messages(update_line(project, mix_rule="peak")) == [
        "Station 1 is 2 s over the 6 s cycle time for model Y."
    ]


def pinned(project, *stations):
    return with_each(project, "pin", stations)


@pytest.mark.parametrize(
    ("project", "said"),
    [
        (line_of([12], cycle_time=10), "Task A is 2 s over the 10 s cycle time."),
        (
            grouped(line_of([4, 4, 4], "AB BC", cycle_time=10), "same AC"),
            "(with B, forced between them by precedence) is 2 s over",
        ),
        (grouped(line_of([1] * 3), "same AB", "same BC", "apart AC"), "A and C must share"),
        (grouped(line_of([1] * 3, "AB BC"), "complementary AC"), "orders it: A → B → C"),
        (grouped(line_of([1] * 3, "AB BC"), "strict AC"), "puts B between them"),
        (grouped(line_of([1] * 2), "complementary AB", "complementary BA"), "opposite orders"),
        (
            with_each(grouped(line_of([1, 1]), "same AB"), "orientation", ["up", "down"]),
            "not compatible",
        ),
        (pinned(line_of([1] * 3, "AB BC"), 2, None, 1), "A must be done before C"),
        (pinned(line_of([1], stations=2), 3), "at most 2 stations"),
        (pinned(line_of([6, 6], cycle_time=10), 1, 1), "pinned to it (A and B), is 2 s over"),
        (line_of([6, 6, 9], cycle_time=10, stations=2), "21 s, more than the 20 s"),
    ],
)
def test_data_errors_name_their_cause(project, said):
    assert any(said in finding.message for finding in check_data(project) if finding.is_error)


def test_a_u_line_does_not_force_tasks_between_a_same_group():
    project = line_of([4, 4, 4], "AB BC", cycle_time=10, layout="u")
    assert check_data(grouped(project, "same AC")) == ()


def test_loose_parts_and_redundant_arcs_are_only_notes():
    notes = check_data(line_of([1] * 4, "AB BC AC"))
    assert [(note.severity, note.tasks) for note in notes] == [
        ("note", ("D",)),
        ("note", ("A", "C")),
    ]
