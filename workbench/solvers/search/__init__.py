"""The tuned exact search. Importing this module does not import Numba."""

from workbench.model import Project
from workbench.solvers.run import Run
from workbench.solvers.search.cache import compile_failed, compile_in_background, is_compiled

__all__ = ["compile_failed", "compile_in_background", "improve", "is_compiled", "supports"]


def supports(project: Project) -> bool:
    """Whether the search honours every hard rule of the project."""
    return False


def improve(run: Run, threads: int) -> None:
    """Offer better balances and bounds until the run should stop."""
    raise NotImplementedError
