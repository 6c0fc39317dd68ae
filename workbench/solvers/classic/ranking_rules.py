"""The methods that fill stations from the top of a ranked list."""

from workbench.solvers.classic import rankings
from workbench.solvers.classic.filling import fill, fill_aloud
from workbench.solvers.classic.problem import Station
from workbench.solvers.classic.rankings import Ranking
from workbench.solvers.classic.steps import Step, Steps
from workbench.solvers.classic.trial import Trial, outcome


def rpw(trial: Trial) -> Steps:
    return _by(trial, Ranking(rankings.positional_weight(trial.network)))


def lcr(trial: Trial) -> Steps:
    return _by(trial, Ranking(rankings.task_time(trial.network)))


def tf(trial: Trial) -> Steps:
    return _by(trial, Ranking(rankings.total_followers(trial.network)))


def immediate_followers(trial: Trial) -> Steps:
    return _by(trial, Ranking(rankings.immediate_followers(trial.network)))


def kilbridge_wester(trial: Trial) -> Steps:
    return _by(trial, Ranking(rankings.column(trial.network), rankings.task_time(trial.network)))


def halb(trial: Trial) -> Steps:
    for ranking in rankings.halb_rankings(trial.network):
        last = yield from fill_aloud(trial, ranking.first, ranking)
        yield from _compare(trial, ranking, last)


def ten_sp(trial: Trial) -> Steps:
    for ranking in rankings.ten_rankings(trial.network):
        yield from _compare(trial, ranking, fill(trial, ranking.first, trial.problem.start))


def _by(trial: Trial, ranking: Ranking) -> Steps:
    trial.offer((yield from fill_aloud(trial, ranking.first, ranking)))


def _compare(trial: Trial, ranking: Ranking, last: Station | None) -> Steps:
    is_best = trial.offer(last)
    if trial.watched:
        verdict = "the best so far" if is_best else "no gain"
        text = f"The ranking by {ranking.title} {outcome(last)}: {verdict}."
        yield Step(trial.problem, last or trial.problem.start, text, ranking=ranking)
