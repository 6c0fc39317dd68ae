"""`takt sequence`."""

from dataclasses import replace
from pathlib import Path
from threading import Event
from time import perf_counter
from typing import TYPE_CHECKING, Annotated

import typer

from workbench.cli.common import (
    Exit,
    bad_input_exits,
    for_each_file,
    progress_line,
    read_project,
    stopped_by_ctrl_c,
)
from workbench.cli.flags import JsonFlag, LineChanges, line_flags, solver_flags
from workbench.cli.output import print_json, print_table, say
from workbench.cli.saving import OutputFlag, check_output, save_output
from workbench.cli.solve import print_result, result_json, solve_with_progress
from workbench.cli.table_flags import table_flags
from workbench.files.tables import Choices
from workbench.model import MixRule, Project, ProjectError, edits
from workbench.model.numbers import positive
from workbench.rules import Evaluation
from workbench.solvers import Options
from workbench.studies.mixed.lot import checked_lot, lot_of
from workbench.studies.mixed.shift import for_shift, with_goal

if TYPE_CHECKING:
    from workbench.studies.mixed.sequencing import Launch

#: Of the time limit. The launch order gets all that the balance leaves.
_BALANCE_SHARE = 0.8


@line_flags
@solver_flags
@table_flags
def sequence(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    changes: LineChanges,
    options: Options,
    choices: Choices,
    shift_time: Annotated[
        str | None, typer.Option(metavar="T", help="Build the whole demand in this time.")
    ] = None,
    mix_rule: Annotated[MixRule | None, typer.Option(case_sensitive=False)] = None,
    greedy: Annotated[
        bool, typer.Option("--greedy", help="Use the greedy rule instead of the optimiser.")
    ] = False,
    output: OutputFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Balance a mixed-model line and give its launch order."""
    with bad_input_exits():
        check_output(output, paths)
        shift = None if shift_time is None else positive(shift_time, "The shift time")
        if shift and "cycle_time" in changes.settings:
            raise ProjectError("Give --shift-time, or else --cycle-time or --stations.")

    def sequence_file(path: Path) -> Exit:
        project = changes.applied_to(read_project(path, choices))
        checked_lot(project)
        if shift:
            project = for_shift(edits.update_line(project, stations=None), shift)
        project = edits.update_line(with_goal(project), mix_rule=mix_rule or project.line.mix_rule)
        started, limit = perf_counter(), options.time_limit or 0
        first = replace(options, time_limit=_BALANCE_SHARE * limit)
        result = solve_with_progress(project, first, cancel)
        best, left = result.evaluation, limit - (perf_counter() - started)
        launch = None if best is None else _launch(project, best, greedy, left, cancel)
        if as_json:
            print_json({"file": str(path), **_launch_json(launch), **result_json(project, result)})
        else:
            print_result(project.name or path.name, project, result)
        if best is None or launch is None:
            return Exit.UNMET
        if not as_json:
            _print_launch(project, best, launch)
        balance = best.balance.with_locks_of(project.balance)
        return save_output(replace(project, balance=balance, launch_order=launch.order), output)

    with stopped_by_ctrl_c() as cancel:
        for_each_file(paths, as_json, sequence_file)


def _launch(
    project: Project, best: Evaluation, greedy: bool, seconds: float, cancel: Event
) -> "Launch":
    from workbench.studies.mixed.sequencing import best_order, greedy_order
    from workbench.studies.mixed.tables import launch_summary

    lot = lot_of(project, best)
    if greedy:
        return greedy_order(lot)
    with progress_line("Sequencing") as show:
        return best_order(lot, seconds, lambda found: show(launch_summary(project, found)), cancel)


def _launch_json(launch: "Launch | None") -> dict[str, object]:
    return {
        "sequence": launch.order if launch else [],
        "deviation": launch and launch.deviation,
        "deviation_bound": launch and launch.bound,
        "lot": launch.lot.units if launch else {},
        "bottlenecks": launch.lot.bottlenecks if launch else [],
    }


def _print_launch(project: Project, best: Evaluation, launch: "Launch") -> None:
    from workbench.studies.mixed import tables

    print_table(tables.shift_table(project, best))
    say(tables.lot_summary(launch.lot))
    say(tables.launch_summary(project, launch))
    say()
    print_table(tables.order_table(launch.order))
