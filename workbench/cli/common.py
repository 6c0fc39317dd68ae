"""What the commands share: reading files, exit statuses, progress and Ctrl+C."""

import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from threading import Event

import typer
from rich.console import Console

from workbench import files
from workbench.cli.output import plain, print_json, tell
from workbench.files.tables import Choices
from workbench.model import Project, ProjectError


class Exit(IntEnum):
    DONE = 0
    #: There is no balance, or a rule is broken.
    UNMET = 1
    BAD_INPUT = 2


@contextmanager
def bad_input_exits() -> Iterator[None]:
    try:
        yield
    except ProjectError as error:
        tell(f"Error: {error}")
        raise typer.Exit(Exit.BAD_INPUT) from None


def read_project(path: Path, choices: Choices, warnings: list[str] | None = None) -> Project:
    """The reader's warnings go to stderr, and also into `warnings` if that is given."""
    reading = files.read(path, choices)
    if warnings is not None:
        warnings += reading.warnings
    for warning in reading.warnings:
        tell(f"Warning: {path.name}: {warning}")
    return reading.project


def for_each_file(paths: Sequence[Path], as_json: bool, work: Callable[[Path], Exit]) -> None:
    """Bad input in one file doesn't stop the rest. Exits with the worst status."""
    worst = Exit.DONE
    for path in paths:
        try:
            worst = max(worst, work(path))
        except ProjectError as error:
            message = str(error) if path.name in str(error) else f"{path.name}: {error}"
            tell(f"Error: {message}")
            if as_json:
                print_json({"error": message})
            worst = Exit.BAD_INPUT
    raise typer.Exit(worst)


@contextmanager
def stopped_by_ctrl_c() -> Iterator[Event]:
    """The first Ctrl+C works like Stop, and keeps the best so far. A second ends the program."""
    cancel, before = Event(), signal.getsignal(signal.SIGINT)

    def stop(*_: object) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, before)

    with suppress(ValueError):  # only the main thread may handle signals
        signal.signal(signal.SIGINT, stop)
    try:
        yield cancel
    finally:
        with suppress(ValueError):
            signal.signal(signal.SIGINT, before)


@contextmanager
def progress_line(text: str) -> Iterator[Callable[[str], None]]:
    """One line on stderr, if that is a terminal. Yields the function that rewrites it."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda _: None
        return
    with console.status(plain(text)) as status:
        yield lambda update: status.update(plain(update))
