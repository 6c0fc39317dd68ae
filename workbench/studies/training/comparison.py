"""Every named method on one project, beside the optimum."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from threading import Event

from workbench.model import Project
from workbench.solvers import Options, Result, objection, solve
from workbench.solvers.classic.catalogue import CLASSIC_METHODS

#: `auto` comes first: it is the likeliest to prove the optimum.
COMPARED = ("auto", *(method.name for method in CLASSIC_METHODS))


def applicable(project: Project) -> list[str]:
    return [name for name in COMPARED if not objection(project, name)]


def compare(project: Project, options: Options, cancel: Event) -> Iterator[Result]:
    """Each method has the options' time limit to itself."""
    for name in applicable(project):
        if not cancel.is_set():
            yield solve(project, replace(options, method=name), None, cancel)


def proved_optimum(results: Iterable[Result]) -> Fraction | None:
    """One method's bound may prove another's balance."""
    results = list(results)
    best = min((r.value for r in results if r.value is not None), default=None)
    bound = max((r.bound for r in results if r.bound is not None), default=None)
    return best if best is not None and bound is not None and best <= bound else None
