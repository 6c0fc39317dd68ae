"""The flag -o of the commands that save a project."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from workbench import files
from workbench.cli.common import Exit
from workbench.cli.output import tell
from workbench.model import Project, ProjectError

OutputFlag = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="OUT.takt", help="Save the project with the result."),
]


def check_output(output: Path | None, paths: Sequence[Path]) -> None:
    if output is not None and len(paths) > 1:
        raise ProjectError("-o saves one project, so give one file.")
    if output is not None and output.suffix.lower() != ".takt":
        raise ProjectError("-o saves a .takt file. For other formats, use takt report.")


def save_output(project: Project, output: Path | None) -> Exit:
    """Call it before printing the result: a closed pipe ends the command there."""
    try:
        if output is not None:
            files.save(project, output)
    except ProjectError as error:  # the result is still printed
        tell(f"Error: {error}")
        return Exit.BAD_INPUT
    return Exit.DONE
