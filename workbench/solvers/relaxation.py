"""The line without the rules that the search lacks. Its bounds hold for the real line too."""

from dataclasses import replace
from fractions import Fraction

from workbench.model import Group, GroupKind, MixRule, Project, TieBreak
from workbench.rules import Rule, instance_of
from workbench.solvers.bounds import staging_packing


def relaxed(project: Project) -> Project | None:
    """Every valid balance of the project is valid here, at no worse a value."""
    instance = instance_of(project)
    if {Rule.PEAK, Rule.PARALLEL_STATIONS} <= instance.rules:
        return None  # the mean times could take away copies that a balance needs
    staging = staging_packing(instance)
    line = replace(
        project.line,
        staging_capacity=Fraction(staging.capacity, instance.space_scale) or None
        if staging
        else None,
        station_capacities={},
        completion_probability=None,
        mix_rule=MixRule.AVERAGE,
        tie_break=TieBreak.NONE,
    )
    pairs = [group for group in project.groups if group.kind is GroupKind.COMPLEMENTARY]
    groups = [group for group in project.groups if group.kind in (GroupKind.SAME, GroupKind.APART)]
    return replace(
        project,
        tasks=tuple(replace(task, pin=None, machine_type=None) for task in project.tasks),
        line=line,
        groups=(*groups, *(Group(GroupKind.APART, pair.tasks) for pair in pairs)),
        machine_types=(),
    )
