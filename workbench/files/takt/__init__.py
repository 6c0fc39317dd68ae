"""The project file, `.takt`."""

from workbench.files.takt.reader import loads
from workbench.files.takt.writer import dumps

__all__ = ["dumps", "loads"]
