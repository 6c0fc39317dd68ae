"""`takt design`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated, Any

import typer

from workbench.cli.common import (
    Exit,
    bad_input_exits,
    for_each_file,
    progress_line,
    read_project,
    stopped_by_ctrl_c,
)
from workbench.cli.flags import JsonFlag, SeedFlag, StagingFlag, ThreadsFlag, flag_set
from workbench.cli.output import print_json, print_table, say
from workbench.cli.saving import OutputFlag, check_output, save_output
from workbench.cli.table_flags import table_flags
from workbench.files.tables import Choices
from workbench.model import Project, ProjectError, System, edits
from workbench.model.numbers import exact, positive
from workbench.solvers import Options, Status
from workbench.studies.simulated_times import Times

if TYPE_CHECKING:
    from workbench.studies.system import Alternative, Design
    from workbench.studies.system.buffers import BufferStudy, Sizing

_Number = Annotated[str | None, typer.Option(metavar="X", help="Replaces the file's own.")]


def _inputs(
    demand: _Number = None,
    period: _Number = None,
    transfer_time: _Number = None,
    machine_cost: _Number = None,
    pallet_cost: _Number = None,
    agv_cost: _Number = None,
    buffer_cost: _Number = None,
) -> System:
    given = {name: text for name, text in locals().items() if text is not None}
    numbers: dict[str, Any] = {
        n: exact(text, f"--{n.replace('_', '-')}") for n, text in given.items()
    }
    return System(**numbers)


def _options(
    time_limit: Annotated[
        str, typer.Option(metavar="S", help="Seconds for proofs. The first pass always ends.")
    ] = "3",
    threads: ThreadsFlag = 2,
    seed: SeedFlag = 0,
) -> Options:
    seconds = float(positive(time_limit, "The time limit"))
    return Options(time_limit=seconds, threads=threads, seed=seed)


@flag_set("inputs", _inputs)
@flag_set("options", _options)
@table_flags
def design(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    inputs: System,
    options: Options,
    choices: Choices,
    staging: StagingFlag = None,
    buffers: Annotated[
        bool, typer.Option("--buffers", help="Size the buffers of the cheapest alternative.")
    ] = False,
    rank_with_buffers: Annotated[
        bool,
        typer.Option("--rank-with-buffers", help="Size those of all that could then be cheapest."),
    ] = False,
    times: Annotated[
        Times, typer.Option(case_sensitive=False, help="The task times that buffers are sized for.")
    ] = Times.NORMAL,
    output: OutputFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Design a flexible assembly system."""
    from workbench.studies import system

    with bad_input_exits():
        check_output(output, paths)
    buffers |= rank_with_buffers
    given = {name: value for name, value in vars(inputs).items() if value not in (None, ())}

    def design_file(path: Path) -> Exit:
        project = read_project(path, choices)
        project = replace(project, system=replace(project.system, **given))
        if staging is not None:
            project = edits.update_line(project, staging_capacity=staging)
        if buffers and project.system.buffer_cost is None:
            raise ProjectError(
                "Sizing buffers needs the cost of a buffer place. Give --buffer-cost."
            )
        try:
            found = _design(project, options, cancel)
        except system.InfeasibleError as error:
            return _no_design(path, Status.INFEASIBLE, str(error), as_json)
        if not found.alternatives:
            return _no_design(path, Status.UNKNOWN, "It was stopped too early.", as_json)
        chosen = found.alternatives if rank_with_buffers else found.alternatives[:1]
        study = _size_buffers(project, chosen, times, options.seed, cancel) if buffers else None
        sized = [each for each in study.sizings if each.meets_demand] if study else []
        saved = save_output(
            (sized[0].alternative if sized else found.best).on_board(project), output
        )
        if as_json:
            print_json({"file": str(path), **_design_json(found), **_study_json(study)})
        else:
            _print_design(project.name or path.name, found)
            if study is not None:
                _print_study(project, study)
        return max(Exit.UNMET if buffers and not sized else Exit.DONE, saved)

    with stopped_by_ctrl_c() as cancel:
        for_each_file(paths, as_json, design_file)


def _design(project: Project, options: Options, cancel: Event) -> "Design":
    from workbench.studies.system import design, tables

    with progress_line("Designing") as show:
        return design(project, options, lambda found: show(tables.headline(found)), cancel)


def _size_buffers(
    project: Project, chosen: Sequence["Alternative"], times: Times, seed: int, cancel: Event
) -> "BufferStudy":
    from workbench.studies.system.buffers import size_buffers
    from workbench.studies.system.plant import Settings
    from workbench.studies.system.simulation_tables import sizing_progress

    with progress_line("Sizing buffers") as show:
        return size_buffers(
            project,
            chosen,
            Settings(times=times, seed=seed),
            lambda study: show(sizing_progress(study)),
            cancel,
            skip_dearer=True,
        )


def _no_design(path: Path, status: Status, reason: str, as_json: bool) -> Exit:
    if as_json:
        blanks = dict.fromkeys(("stations", "parallel_lines", "pallets", "throughput", "cost"))
        print_json(
            {"file": str(path), "status": status, "reason": reason, **blanks, "alternatives": []}
        )
    else:
        say(f"{path.name}: {status}. {reason}")
    return Exit.UNMET


def _design_json(found: "Design") -> dict[str, object]:
    from workbench.studies.system.tables import staging_remark

    return {
        "status": Status.FEASIBLE,
        **_alternative_json(found.best),
        "proved": found.proved,
        "all_proved": found.all_proved,
        "bound": found.bound,
        "remark": staging_remark(found),
        "alternatives": list(map(_alternative_json, found.alternatives)),
    }


def _alternative_json(alternative: "Alternative") -> dict[str, object]:
    handling, lines = alternative.handling, {stage.lines for stage in alternative.stages}
    return {
        "stations": len(alternative.balance.stations),
        "parallel_lines": lines.pop() if len(lines) == 1 else None,
        "machines": alternative.machines,
        "pallets": handling.pallets,
        "agvs": handling.pallets if handling.agvs is None else handling.agvs,
        "throughput": alternative.throughput,
        "cost": alternative.cost,
        "costs": {name.lower(): cost for name, cost in alternative.costs.items()},
        "machine_types": [
            {
                "name": stage.name,
                "parallel_lines": stage.lines,
                "cycle_time": stage.cycle_time,
                "deviation": stage.deviation,
                "proved": stage.proved,
                "stations": [
                    {"tasks": tasks, "load": load}
                    for tasks, load in zip(stage.stations, stage.loads, strict=True)
                ],
            }
            for stage in alternative.stages
        ],
    }


def _study_json(study: "BufferStudy | None") -> dict[str, object]:
    if study is None:
        return {}
    ranked = list(map(_sizing_json, study.sizings))
    return {"buffers": ranked[0] if ranked else None, "ranked_with_buffers": ranked}


def _sizing_json(sizing: "Sizing") -> dict[str, object]:
    run, period = sizing.run, float(sizing.alternative.inputs.period)
    return {
        "layout": sizing.alternative.layout,
        "places": run.plant.buffers,
        "pallets": run.plant.pallets,
        "throughput": run.rate.mean * period,
        "margin": run.rate.margin * period,
        "cost": sizing.cost,
        "confirmed": sizing.is_confirmed,
    }


def _print_design(title: str, found: "Design") -> None:
    from workbench.studies.system import tables

    say(f"{title}. {tables.headline(found)}")
    say(f"{tables.standing(found)} {tables.staging_remark(found)}".rstrip())
    say()
    for table in tables.design_tables(found):
        print_table(table)


def _print_study(project: Project, study: "BufferStudy") -> None:
    from workbench.studies.system import simulation_tables as tables

    say(tables.sizing_summary(study))
    for best in study.sizings[:1]:
        say()
        print_table(tables.sizing_table(study.sizings))
        print_table(tables.simulation_table(project, best.run))
