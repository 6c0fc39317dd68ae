"""Small lines for tests: written out by hand, drawn at random, or read from the reference data."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st

from workbench.model import (
    Balance,
    Group,
    GroupKind,
    Line,
    MachineType,
    Model,
    Objective,
    Project,
    Task,
    TieBreak,
)
from workbench.rules import Rule
from workbench.rules.rule import rule_of

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not there")
#: A graph, its cycle time, whether stations may be parallel, and the published optima.
STRAIGHT_AND_U = [
    ("JACKSON", 7, False, 8, 7),
    ("BOWMAN8", 20, False, 5, 4),
    ("GUNTHER", 41, False, 14, 12),
    ("SAWYER30", 30, False, 12, 11),
    ("JACKSON", 2, True, 25, 25),
    ("JACKSON", 3, True, 17, 16),
    ("JACKSON", 4, True, 13, 13),
    ("JACKSON", 5, True, 10, 10),
    ("JACKSON", 6, True, 9, 8),
    ("MANSOOR", 12, True, 17, 16),
]

SIDES = ("front", "back", "left")


def line_of(times, arcs="", balance="", **line):
    """`line_of([3, 4, 5], "AB AC", "AB|C", cycle_time=7)`, with tasks named A, B, C..."""
    tasks = [
        Task(name, time, predecessors=[a for a, b in arcs.split() if b == name])
        for name, time in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", times, strict=False)
    ]
    return Project(tasks, Line(**line), balance=Balance(balance.split("|") if balance else ()))


def lamp(**line):
    """Seven tasks and 150 s of work."""
    project = line_of([12, 7.5, 20, 65, 9, 14.5, 22], "AB AC BD CE DF EF FG", **line)
    names = [
        "Place base",
        "Fit hinge",
        "Route cable",
        "Mount arm",
        "Wire switch",
        "Fit shade",
        "Test lamp",
    ]
    tasks = [replace(task, name=name) for task, name in zip(project.tasks, names, strict=True)]
    return replace(project, tasks=tasks, name="Desk lamp")


@st.composite
def small_lines(draw, rules=tuple(Rule), objectives=tuple(Objective), max_tasks=5, most_rules=4):
    """A line with a random mix of these rules. It may be infeasible."""
    chosen = set()
    if drawable := [rule for rule in Rule if rule in rules and rule not in _ALWAYS_ON]:
        chosen = draw(st.sets(st.sampled_from(drawable), max_size=most_rules))
    ids = draw(st.permutations("ABCDEFGHIJKL"[: draw(st.integers(1, max_tasks))]))
    unit = draw(st.sampled_from([Fraction(1), Fraction(1), Fraction(1, 10)]))
    mixed = Rule.PEAK in chosen or (Rule.PEAK in rules and draw(st.integers(0, 7)) == 7)
    models = [Model(name, draw(st.integers(1, 3))) for name in "XY"] if mixed else []
    types = [
        MachineType(name, staging_capacity=draw(st.none() | st.integers(2, 4)))
        for name in ("press", "robot")
        if Rule.MACHINE_TYPE in chosen
    ]
    tasks = [draw(_tasks(name, ids[:i], chosen, unit, mixed)) for i, name in enumerate(ids)]
    groups = [
        Group(kind, draw(st.lists(st.sampled_from(ids), min_size=2, max_size=most, unique=True)))
        for kind in GroupKind
        for most in [2 if kind is GroupKind.COMPLEMENTARY else 3]
        if rule_of(kind) in chosen and len(ids) > 1
        for _ in range(draw(st.sampled_from([1, 1, 2])))
    ]
    line = draw(_settings(chosen, draw(st.sampled_from(objectives)), unit))
    tasks.sort(key=lambda task: task.id)
    return Project(tasks, line, groups=groups, models=models, machine_types=types)


_ALWAYS_ON = {
    *(Rule.ASSIGNMENT, Rule.CYCLE_TIME, Rule.PRECEDENCE, Rule.STATION_COUNT),
    *(Rule.CONNECTED, Rule.REDUNDANT_ARC),
}


def _picker(draw, chosen):
    def pick(rule, strategy, otherwise=None):
        return draw(strategy) if rule in chosen else otherwise

    return pick


@st.composite
def _tasks(draw, name, earlier, chosen, unit, mixed):
    pick = _picker(draw, chosen)
    times = st.sampled_from([4, 3, 5, 2, 6, 7, 1, 8, 9, 0]).map(lambda time: time * unit)
    staged = chosen & {Rule.STAGING, Rule.STATION_CAPACITY, Rule.MACHINE_TYPE}
    return Task(
        name,
        {"X": draw(times), "Y": draw(times)} if mixed else draw(times),
        predecessors=[other for other in earlier if draw(st.integers(0, 2)) == 2],
        space=draw(st.sampled_from([1, 1, 1, 2, 0])) if staged else 1,
        orientation=pick(Rule.ORIENTATION, st.sampled_from([None, *SIDES])),
        pin=pick(Rule.PIN, st.sampled_from([None, None, None, None, 1, 2, 3])),
        std_dev=pick(Rule.COMPLETION_PROBABILITY, st.sampled_from([0, unit / 2, unit]), 0),
        machine_type=pick(Rule.MACHINE_TYPE, st.sampled_from([None, "press", "robot"])),
    )


@st.composite
def _settings(draw, chosen, objective, unit):
    pick = _picker(draw, chosen)
    parallel = Rule.PARALLEL_STATIONS in chosen
    cycle_time = draw(st.integers(3, 10) if parallel else st.integers(9, 16)) * unit
    stations = draw(st.integers(1, 4))
    return Line(
        layout="u" if Rule.U_LINE in chosen else "straight",
        cycle_time=cycle_time if objective in "1F" else None,
        stations={"1": None, "E": (draw(st.integers(1, stations)), stations)}.get(
            objective, stations
        ),
        parallel_stations=parallel,
        staging_capacity=pick(Rule.STAGING, st.integers(2, 4)),
        station_capacities=pick(
            Rule.STATION_CAPACITY,
            st.dictionaries(st.integers(1, 2), st.integers(0, 5), min_size=1),
            {},
        ),
        compatible_orientations=pick(
            Rule.ORIENTATION, st.sampled_from([(), [SIDES[:2]], [SIDES[:2], SIDES[1:]]]), ()
        ),
        mix_rule="peak" if Rule.PEAK in chosen else "average",
        load_limit=pick(Rule.LOAD_LIMIT, st.sampled_from([0.8, 0.9])),
        completion_probability=pick(Rule.COMPLETION_PROBABILITY, st.sampled_from([0.8, 0.95])),
        tie_break=pick(Rule.TIE_BREAK, st.sampled_from(list(TieBreak)[1:]), TieBreak.NONE),
    )
