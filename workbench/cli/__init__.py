"""The `takt` command."""

import sys
from pathlib import Path

COMMANDS = ("solve", "check", "sequence", "design", "report")


def main() -> None:
    arguments = sys.argv[1:]
    if len(arguments) <= 1 and all(map(_is_a_file_name, arguments)):
        from workbench.gui.app import main as open_window

        sys.exit(open_window(Path(arguments[0]) if arguments else None))
    from workbench.cli.app import app

    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows has a code page, which can't hold every task's name.
        getattr(stream, "reconfigure", dict)(errors="backslashreplace")
    app(prog_name="takt")


def _is_a_file_name(word: str) -> bool:
    """A bare word that names no file is more likely a mistyped command."""
    if word in COMMANDS or word.startswith("-"):
        return False
    return Path(word).exists() or not word.isalpha()
