"""The score of an exercise."""

from math import floor
from typing import NamedTuple

from workbench.model import Objective, Project
from workbench.rules import Evaluation

HINT_COST = 5
_SHORT_OF_BEST = 80


class Score(NamedTuple):
    #: Out of 100.
    points: int
    matches_best: bool


def is_as_good(project: Project, own: Evaluation, best: Evaluation) -> bool:
    """Of two valid balances, by the main objective."""
    return project.line.objective is Objective.FEASIBLE or own.value <= best.value


def score(project: Project, own: Evaluation, best: Evaluation, hints: int) -> Score:
    """100 for the best result, else 80 × best / own; 0 if a rule is broken. Hints cost points."""
    if not own.is_valid:
        return Score(0, matches_best=False)
    matches = is_as_good(project, own, best)
    earned = 100 if matches else floor(_SHORT_OF_BEST * best.value / own.value)
    return Score(max(0, earned - HINT_COST * hints), matches)
