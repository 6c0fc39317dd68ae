"""Judging balances and data. Every rule's meaning is defined here, once."""

from workbench.rules.data_checks import check_data, data_errors
from workbench.rules.drops import Drop
from workbench.rules.evaluation import Evaluation, evaluate
from workbench.rules.figures import Metrics, StationFigures
from workbench.rules.findings import Finding, Severity
from workbench.rules.instance import Instance, instance_of
from workbench.rules.rule import Rule, rules_in_use

__all__ = [
    "Drop",
    "Evaluation",
    "Finding",
    "Instance",
    "Metrics",
    "Rule",
    "Severity",
    "StationFigures",
    "check_data",
    "data_errors",
    "evaluate",
    "instance_of",
    "rules_in_use",
]
