import pytest

from workbench.solvers import search
from workbench.solvers.search import cache


@pytest.fixture(scope="session", autouse=True)
def compiled():
    cache.fill(search.load)
