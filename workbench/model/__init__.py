"""The immutable data of a project. Nothing here judges a balance: see `workbench.rules`."""

from workbench.model.balance import Balance
from workbench.model.errors import LoopError, ProjectError
from workbench.model.line import Layout, Line, MixRule, Objective, TieBreak
from workbench.model.production import MachineType, Model, System
from workbench.model.project import Exercise, Position, Project, Scenario
from workbench.model.task import Group, GroupKind, Task, ValueClass

__all__ = [
    "Balance",
    "Exercise",
    "Group",
    "GroupKind",
    "Layout",
    "Line",
    "LoopError",
    "MachineType",
    "MixRule",
    "Model",
    "Objective",
    "Position",
    "Project",
    "ProjectError",
    "Scenario",
    "System",
    "Task",
    "TieBreak",
    "ValueClass",
]
