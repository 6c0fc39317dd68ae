"""Running the tuned search on behalf of an attempt."""

from dataclasses import replace
from threading import Event

from workbench.model import Project
from workbench.solvers import search
from workbench.solvers.attempt import Attempt
from workbench.solvers.relaxation import relaxed
from workbench.solvers.run import Run
from workbench.solvers.workers import start, wait_for

COMPILING = "Preparing the exact search. This happens only once."


def search_for(attempt: Attempt, project: Project, seconds: float | None = None) -> None:
    """Search the attempt's own project, or a relaxation of it, and pass on what carries over.

    The search has a run of its own on a thread of its own. So this returns at once on Stop, even
    while Numba is being imported, and nothing is reported afterwards.
    """
    run, stop = attempt.run, Event()
    inner = Run(project, replace(run.options, time_limit=seconds), cancel=stop)
    if project is run.project:
        inner.best = run.best
    elif run.best is not None:
        inner.offer(run.best.balance)
    inner.raise_bound(run.bound if project is run.project else 0)
    heard = inner.result()

    def pass_on() -> None:
        nonlocal heard
        result = inner.result()
        run.add_nodes(result.nodes - heard.nodes)
        if result.balance is not None and result.evaluation is not heard.evaluation:
            if project is run.project and not attempt.locks:
                run.offer(result.balance)
            else:
                attempt.consider(result.balance)
        if result.bound is None:
            run.prove_infeasible(result.message)
        else:
            run.raise_bound(result.bound)
        heard = result

    def poll() -> None:
        pass_on()
        attempt.check()

    try:
        wait_for(start(lambda: search.improve(inner, run.options.threads)), poll)
    finally:
        stop.set()
    pass_on()


def search_relaxation(attempt: Attempt, seconds: float) -> None:
    project = relaxed(attempt.run.project)
    if project is not None and search.supports(project):
        search_for(attempt, project, seconds)


def compiling_is_over() -> bool:
    return search.is_compiled() or search.compile_failed()
