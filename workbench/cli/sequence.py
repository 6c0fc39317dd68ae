"""`takt sequence`."""

from dataclasses import replace
from pathlib import Path
from threading import Event
from time import perf_counter
from typing import Annotated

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
from workbench.model import MixRule, ProjectError, edits
from workbench.model.numbers import not_negative, positive
from workbench.solvers import Options
from workbench.studies.mixed.launch_figures import Measure, Schedule, lot_summary, usual_measure
from workbench.studies.mixed.lot import checked_lot, lot_of
from workbench.studies.mixed.shift import for_shift, with_goal
from workbench.studies.mixed.timeline import has_drift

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
    drift: Annotated[
        str | None, typer.Option(metavar="T", help="How long an operator may run late.")
    ] = None,
    measure: Annotated[
        Measure | None,
        typer.Option(case_sensitive=False, help="What to minimise. With a drift, the overload."),
    ] = None,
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
        most_late = None if drift is None else not_negative(drift, "The drift")
        if shift and "cycle_time" in changes.settings:
            raise ProjectError("Give --shift-time, or else --cycle-time or --stations.")

    def sequence_file(path: Path) -> Exit:
        project = changes.applied_to(read_project(path, choices))
        checked_lot(project)
        if most_late is not None:
            project = replace(project, drift=most_late)
        if measure is Measure.OVERLOAD and not has_drift(project):
            raise ProjectError("--measure overload needs a drift. Give --drift.")
        if shift:
            project = for_shift(edits.update_line(project, stations=None), shift)
        project = edits.update_line(with_goal(project), mix_rule=mix_rule or project.line.mix_rule)
        started, limit = perf_counter(), options.time_limit or 0
        first = replace(options, time_limit=_BALANCE_SHARE * limit)
        result = solve_with_progress(project, first, cancel)
        best, left = result.evaluation, limit - (perf_counter() - started)
        launch = None
        if best is not None:
            start = Schedule(
                project, best, lot_of(project, best), (), measure or usual_measure(project)
            )
            launch = _launch(start, greedy, replace(options, time_limit=left), cancel)
        status = Exit.UNMET
        if best is not None and launch is not None:
            balance = best.balance.with_locks_of(project.balance)
            ordered = replace(project, balance=balance, launch_order=launch.order)
            status = save_output(ordered, output)
        if as_json:
            print_json({"file": str(path), **_launch_json(launch), **result_json(project, result)})
        else:
            print_result(project.name or path.name, project, result)
            if launch is not None:
                _print_launch(launch)
        return status

    with stopped_by_ctrl_c() as cancel:
        for_each_file(paths, as_json, sequence_file)


def _launch(start: Schedule, greedy: bool, options: Options, cancel: Event) -> Schedule:
    from workbench.studies.mixed.launching import optimised
    from workbench.studies.mixed.sequencing import greedy_order

    if greedy:
        found = greedy_order(start.lot)
        is_its_measure = start.measure is Measure.DEVIATION
        return replace(start, order=found.order, bound=found.bound * is_its_measure)
    with progress_line("Sequencing") as show:
        return optimised(start, options, lambda found: show(found.summary), cancel)


def _launch_json(launch: Schedule | None) -> dict[str, object]:
    if launch is None:
        blanks = "measure", "deviation", "deviation_bound", "overload", "overload_bound"
        return {"sequence": [], **dict.fromkeys(blanks), "lot": {}, "bottlenecks": [], "lanes": []}
    bounds = {launch.measure: launch.bound}
    return {
        "sequence": launch.order,
        "measure": launch.measure,
        "deviation": launch.deviation,
        "deviation_bound": bounds.get(Measure.DEVIATION),
        "overload": launch.overload if has_drift(launch.project) else None,
        "overload_bound": bounds.get(Measure.OVERLOAD),
        "lot": launch.lot.units,
        "bottlenecks": launch.lot.bottlenecks,
        "lanes": [
            {
                "station": lane.station.station.id,
                "copy": lane.pacing.copy + 1,
                "worst_lateness": lane.worst_lateness,
                "overload": lane.overload,
                "idle_time": lane.idle_time,
            }
            for lane in launch.lanes
        ],
    }


def _print_launch(launch: Schedule) -> None:
    from workbench.studies.mixed import tables

    print_table(tables.shift_table(launch.project, launch.evaluation))
    say(lot_summary(launch.project, launch.lot))
    say(launch.summary)
    say()
    print_table(launch.table)
    print_table(tables.order_table(launch.order))
