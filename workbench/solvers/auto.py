"""The default method: a good balance at once, then whichever exact method suits the rules."""

from workbench.solvers.attempt import Attempt
from workbench.solvers.bounds import station_bound
from workbench.solvers.frontier import Frontier
from workbench.solvers.heuristics.passes import Passes
from workbench.solvers.pace import Pace
from workbench.solvers.run import Run


def solve(run: Run) -> None:
    attempt, time = Attempt(run), run.project.line.cycle_time
    with attempt.until(lambda: run.solved):
        passes = Passes(attempt, Frontier(attempt) if time is None else None)
        if time is not None:
            run.raise_bound(station_bound(Pace(run.instance, time)))
        passes.first()
        for _ in range(40):
            passes.another(200)
