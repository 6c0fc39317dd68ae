"""Projects to report on, and ways to read the results."""

import json
from dataclasses import replace

import pypdfium2
from typer.testing import CliRunner

from tests.lines import lamp
from workbench import files
from workbench.cli.app import app
from workbench.model import Balance, MachineType, Model, Project, System, Task
from workbench.model.edits import update_line

#: Each would be a formula, markup or a terminal's code, if it were not kept as text.
HOSTILE = (
    "=1+1",
    "<b>x</b>",
    "[red]x[/red]",
    "@SUM(A1)",
    "{=1+1}",
    "<r>&amp;</r>",
    "http://a.test",
)


def balanced_lamp(**changes):
    return replace(lamp(cycle_time=70), balance=Balance(["ACBE", "D", "FG"]), **changes)


def hostile():
    """Such a text in every place where a user can write."""
    models = [Model(HOSTILE[0], 1), Model(HOSTILE[1], 2)]
    tasks = [
        Task(text, {HOSTILE[0]: 5 + k, HOSTILE[1]: 4}, name=text, predecessors=HOSTILE[:k][-1:])
        for k, text in enumerate(HOSTILE)
    ]
    project = Project(
        tasks,
        name=HOSTILE[1],
        notes=HOSTILE[0],
        models=models,
        machine_types=[MachineType(HOSTILE[1], cost=100)],
        system=System(demand=10, period=300, transfer_time=1, pallet_cost=5),
        balance=Balance([HOSTILE[:4], HOSTILE[4:]]),
    )
    return update_line(project, cycle_time=25)


def saved(project, folder, name="line.takt"):
    files.save(project, folder / name)
    return folder / name


def takt(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def takt_json(*arguments):
    """The exit status, and an object for each file."""
    result = takt(*arguments, "--json")
    return result.exit_code, [json.loads(line) for line in result.stdout.splitlines()]


def pdf_texts(path):
    """The text of each page, with a line for each row of a table."""
    with pypdfium2.PdfDocument(path) as pdf:
        return [page.get_textpage().get_text_bounded() for page in pdf]


def pdf_pages(path):
    """The text of each page, with single spaces."""
    return [" ".join(text.split()) for text in pdf_texts(path)]
