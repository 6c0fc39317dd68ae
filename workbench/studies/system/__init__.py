"""The design of flexible assembly systems, after Lee and Johnson (1988).

`simulation` and `buffers` load SimPy, so import them where they are needed.
"""

from workbench.studies.system.cost_loop import design
from workbench.studies.system.inputs import InfeasibleError, objection
from workbench.studies.system.results import Alternative, Design, Stage

__all__ = ["Alternative", "Design", "InfeasibleError", "Stage", "design", "objection"]
