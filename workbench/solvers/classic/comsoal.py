"""COMSOAL (Arcus, 1966): many balances, each from random choices among the jobs that fit."""

from itertools import islice
from random import Random

from workbench.model.precedence import members
from workbench.solvers.classic.filling import fill, fill_aloud
from workbench.solvers.classic.steps import Step, Steps
from workbench.solvers.classic.trial import Trial, outcome

SAMPLES = 1_000


def comsoal(trial: Trial) -> Steps:
    random, problem = Random(trial.run.options.seed), trial.problem

    def draw(jobs: int) -> int:
        return next(islice(members(jobs), random.randrange(jobs.bit_count()), None))

    last = yield from fill_aloud(trial, draw)
    for sample in range(1, SAMPLES + 1):
        if sample > 1:
            last = fill(trial, draw, problem.start)
        is_best = trial.offer(last)
        if trial.watched:
            verdict = "the best so far" if is_best else "no gain"
            yield Step(
                problem, last or problem.start, f"Sample {sample} {outcome(last)}: {verdict}."
            )
        if trial.finished and trial.best is not None:
            return
