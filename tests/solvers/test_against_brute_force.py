"""One test for every back end: small lines with any mix of rules, held to brute force."""

import pytest
from hypothesis import assume, given, settings

from tests.brute_force import best_balance
from tests.lines import small_lines
from workbench.model import Objective
from workbench.solvers import Options, Status, objection, solve


def check_against_brute_force(project, method):
    truth = best_balance(project)
    result = solve(project, Options(method=method, threads=1, time_limit=None))
    if method != "heuristic":
        assert (result.status is Status.INFEASIBLE) == (truth is None)
        if truth is not None:
            assert result.evaluation.rank[0] == truth.rank[0]
            assert result.status is Status.OPTIMAL or project.line.objective is Objective.FEASIBLE
    if truth is not None:
        assert result.bound is not None
        assert result.bound <= truth.value
        if result.ties_settled and result.status is Status.OPTIMAL:
            assert result.evaluation.rank == truth.rank
    return result


@pytest.mark.parametrize("method", ["auto", "cp-sat", "heuristic"])
@settings(max_examples=100)
@given(project=small_lines(max_tasks=4))
def test_value_infeasibility_and_rank(method, project):
    assume(not objection(project, method))
    check_against_brute_force(project, method)
