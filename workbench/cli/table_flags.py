"""The flags that correct how a table is read."""

from typing import Annotated

import typer

from workbench.cli.flags import flag_set
from workbench.files.tables import Choices


def _choices(
    sheet: Annotated[str | None, typer.Option(help="The sheet that holds the tasks.")] = None,
) -> Choices:
    return Choices(sheet=sheet)


#: The command takes `choices: Choices`.
table_flags = flag_set("choices", _choices)
