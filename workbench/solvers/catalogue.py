"""Every method, by name."""

from workbench.solvers.classic.catalogue import CLASSIC_METHODS
from workbench.solvers.method import Method

_OWN_METHODS = (
    Method(
        name="auto",
        title="Automatic",
        summary="A good balance at once, then an exact search. Honours every rule.",
        function="workbench.solvers.auto:solve",
    ),
)

METHODS = {method.name: method for method in (*_OWN_METHODS, *CLASSIC_METHODS)}
