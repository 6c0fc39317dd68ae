"""Errors whose text is written for the planner."""


class ProjectError(ValueError):
    """Bad input. The message names the cause and the place, and is shown as it is."""


class LoopError(ProjectError):
    """Precedence runs in a circle. `loop` lists its tasks, the first one again at the end."""

    def __init__(self, loop: tuple[str, ...]) -> None:
        shown = loop if len(loop) <= 14 else (*loop[:7], "…", *loop[-6:])
        super().__init__(f"Precedence can't form a loop: {' → '.join(shown)}.")
        self.loop = loop
