"""What every reader returns, and how it gets at a file."""

from dataclasses import dataclass
from pathlib import Path

from workbench.model import Project, ProjectError

MAX_MEGABYTES = 50
MAX_BYTES = MAX_MEGABYTES * 2**20


@dataclass(frozen=True)
class Reading:
    project: Project
    #: What was left out or had to be interpreted, in sentences for the planner.
    warnings: tuple[str, ...] = ()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise ProjectError("There is no such file.") from None
    except OSError as error:
        reason = "It is a folder" if path.is_dir() else error.strerror or error
        raise ProjectError(f"The file can't be read. {reason}.") from None
    if len(data) > MAX_BYTES:
        raise ProjectError(f"The file is larger than the limit of {MAX_MEGABYTES} MB.")
    return data
