"""The names of the rules, and which of them a project uses."""

from enum import StrEnum

from workbench.model import GroupKind, Layout, MixRule, Project, TieBreak


class Rule(StrEnum):
    """What a finding is about, or what a method can honour. The values read as nouns."""

    ASSIGNMENT = "assignment"
    CYCLE_TIME = "cycle time"
    PRECEDENCE = "precedence"
    STATION_COUNT = "station count"
    U_LINE = "U-line layout"
    PARALLEL_STATIONS = "parallel stations"
    STAGING = "staging capacity"
    STATION_CAPACITY = "capacities of single stations"
    ORIENTATION = "orientations"
    STRICT = "strict groups"
    SAME = "same-station groups"
    APART = "keep-apart groups"
    COMPLEMENTARY = "complementary pairs"
    PREFERRED = "preferred groups"
    PIN = "pins"
    MACHINE_TYPE = "machine types"
    LOAD_LIMIT = "load limit"
    COMPLETION_PROBABILITY = "completion probability"
    PEAK = "peak rule"
    TIE_BREAK = "tie-break"
    CONNECTED = "connected diagram"
    REDUNDANT_ARC = "redundant arcs"


def rule_of(kind: GroupKind) -> Rule:
    return Rule[kind.name]


def rules_in_use(project: Project) -> frozenset[Rule]:
    """The rules, beyond cycle time, precedence and a station count, that a solver must honour."""
    line, tasks = project.line, project.tasks
    sides = {task.orientation for task in tasks}
    in_use = {
        Rule.U_LINE: line.layout is Layout.U,
        Rule.PARALLEL_STATIONS: line.parallel_stations,
        Rule.STAGING: line.staging_capacity is not None
        or any(kind.staging_capacity is not None for kind in project.machine_types),
        Rule.STATION_CAPACITY: bool(line.station_capacities),
        Rule.ORIENTATION: any(not line.compatible(a, b) for a in sides for b in sides),
        Rule.PIN: any(task.pin is not None for task in tasks),
        Rule.MACHINE_TYPE: bool(project.machine_types),
        Rule.LOAD_LIMIT: line.load_limit not in (None, 1),
        Rule.COMPLETION_PROBABILITY: line.completion_probability not in (None, 0.5)
        and any(task.std_dev for task in tasks),
        Rule.PEAK: line.mix_rule is MixRule.PEAK and len(project.models) > 1,
        Rule.TIE_BREAK: line.tie_break is not TieBreak.NONE,
    }
    grouped = {rule_of(group.kind) for group in project.groups}
    return frozenset(grouped | {rule for rule, used in in_use.items() if used})
