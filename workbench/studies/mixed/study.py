"""The whole mixed-model study: balances ranked in two stages, then a launch order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event

from workbench.model import Project, ProjectError
from workbench.rules import Evaluation, evaluate
from workbench.solvers import Options, Result, Status, objection, solve
from workbench.studies import whatif
from workbench.studies.mixed import tables
from workbench.studies.mixed.lot import lot_of
from workbench.studies.mixed.sequencing import Launch, best_order
from workbench.studies.mixed.shift import with_goal
from workbench.studies.tables import Table

_PEER_SECONDS = 3.0
_MOST_PEERS, _MOST_SHOWN = 30, 10


@dataclass(frozen=True)
class Ranking:
    """The result of the main objective, and the balances that reach it, least SSAL first."""

    result: Result
    evaluations: tuple[Evaluation, ...]
    #: Whether these are all of them, or why there are none.
    message: str


def rank_balances(
    project: Project,
    options: Options,
    on_progress: Callable[[Ranking], None] | None = None,
    cancel: Event | None = None,
) -> Ranking:
    """Solve in two stages, then collect other balances that meet the first stage as well."""
    project, cancel, tell = with_goal(project), cancel or Event(), on_progress or (lambda _: None)
    result = solve(project, options, lambda so_far: tell(_ranked(so_far)), cancel)
    if result.balance is None or cancel.is_set():
        return _ranked(result)
    tell(_ranked(result))
    brief = replace(options, time_limit=min(options.time_limit or _PEER_SECONDS, _PEER_SECONDS))
    solved = replace(project, balance=result.balance)
    return _ranked(result, whatif.alternatives(solved, brief, None, cancel, count=_MOST_PEERS))


def _ranked(result: Result, peers: whatif.Alternatives | None = None) -> Ranking:
    if result.evaluation is None:
        return Ranking(result, (), "")
    station_of = result.evaluation.balance.station_of
    others = [e for e in (peers.evaluations if peers else ()) if e.balance.station_of != station_of]
    ordered = sorted((result.evaluation, *others), key=lambda each: each.rank)
    best = ordered[0]
    equals = tuple(each for each in ordered if each.rank[0] == best.rank[0])
    if best.value == result.bound:
        result = replace(result, status=Status.OPTIMAL)
    if peers is not None and peers.complete:
        are = (
            "It is the only such balance."
            if len(equals) == 1
            else f"There are {len(equals)} such balances."
        )
        return Ranking(replace(result, evaluation=best), equals[:_MOST_SHOWN], are)
    second = "is proved the best" if result.ties_settled else "is the best found"
    return Ranking(
        replace(result, evaluation=best),
        equals[:_MOST_SHOWN],
        f"Of such balances, rank 1 {second}.",
    )


@dataclass(frozen=True)
class Study:
    """Of the project's own balance, which need not be among those ranked."""

    project: Project
    evaluation: Evaluation
    ranking: Ranking | None = None
    launch: Launch | None = None
    #: Why there is no launch order.
    no_launch: str = ""

    @property
    def balance_tables(self) -> list[Table]:
        project, evaluation = self.project, self.evaluation
        found = [tables.models_table(project)]
        if self.ranking is not None:
            note = tables.ranking_summary(project, self.ranking.result, self.ranking.message)
            found.append(tables.ranking_table(project, self.ranking.evaluations, note))
        found += [tables.shift_table(project, evaluation), tables.loads_table(project, evaluation)]
        return [table for table in found if table.rows]

    @property
    def launch_sentences(self) -> list[str]:
        if self.launch is None:
            return [self.no_launch]
        return [
            tables.lot_summary(self.launch.lot),
            tables.launch_summary(self.project, self.launch),
        ]


def study_of(
    project: Project, options: Options, cancel: Event | None = None, ranking: Ranking | None = None
) -> Study:
    """Fill in what the project lacks. A launch order that it has is kept, and only judged."""
    study = Study(project, evaluate(project), ranking)
    if project.exercise is not None:
        return replace(study, no_launch="Solving is not offered during an exercise.")
    if ranking is None and not objection(with_goal(project), options.method):
        study = replace(study, ranking=rank_balances(project, options, cancel=cancel))
    try:
        lot = lot_of(project, study.evaluation)
    except ProjectError as error:
        return replace(study, no_launch=str(error))
    launch = best_order(lot, options.time_limit, cancel=cancel)
    if lot.holds(project.launch_order):
        launch = replace(launch, order=project.launch_order)
    return replace(study, launch=launch)
