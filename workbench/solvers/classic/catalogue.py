"""The published methods, by name."""

from workbench.solvers.method import Method

CLASSIC_METHODS: tuple[Method, ...] = ()
