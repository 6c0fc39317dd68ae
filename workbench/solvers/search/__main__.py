"""Compile the kernels, if that is not done yet."""

from workbench.solvers.search import cache, load

cache.fill(load)
