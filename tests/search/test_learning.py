"""The packing programme on lines too large to enumerate, held to a knapsack over every model."""

from random import Random

import numpy as np
import pytest

from tests.search.test_exactness import encoded, searched
from workbench.model import Line, Model, Project, Task
from workbench.solvers import Status
from workbench.solvers.search.arrays import FULL
from workbench.solvers.search.learning import Programme
from workbench.solvers.search.question import EncodedQuestion
from workbench.solvers.search.weightings import fixed_weights, station_bound

CYCLE_TIME = 60


def three_models(seed):
    random = Random(seed)
    means = (random.randint(4, 36) for _ in range(90))
    tasks = [
        Task(str(i), {model: round(mean * random.uniform(0.6, 1.4)) for model in "ABC"})
        for i, mean in enumerate(means)
    ]
    models = [Model(name, 1) for name in "ABC"]
    return Project(tasks, Line(cycle_time=CYCLE_TIME, mix_rule="peak"), models=models)


def heaviest_load(times, weights):
    most = np.zeros([CYCLE_TIME + 1] * 3, np.int64)
    for own, weight in zip(times, weights, strict=True):
        before = tuple(slice(CYCLE_TIME + 1 - time) for time in own)
        after = tuple(slice(time, None) for time in own)
        most[after] = np.maximum(most[after], most[before] + weight)
    return most.max()


@pytest.mark.parametrize("seed", [4, 5, 6])
def test_it_beats_each_models_own_bound_and_is_valid_after_every_instalment(seed):
    project = three_models(seed)
    _, encoding, problem = encoded(project)
    times = [list(map(int, project.tasks[i].time.values())) for (i,) in encoding.blocks]
    bound = station_bound(problem, fixed_weights(problem))
    programme = Programme(EncodedQuestion(encoding, problem, bound))
    instalments = 0
    while not programme.is_over:
        programme.solve(bound, np.zeros(1, np.int64), 50_000 << instalments)
        assert heaviest_load(times, programme.weights) <= FULL
        instalments += 1
    assert instalments > 1
    assert programme.weights.sum() > bound * FULL


def test_a_stopped_programme_can_go_on():
    _, encoding, problem = encoded(three_models(0))
    programme = Programme(EncodedQuestion(encoding, problem, 40))
    programme.solve(0, np.ones(1, np.int64))
    assert not programme.is_over


def test_its_bound_proves_a_line_of_three_models():
    result = searched(three_models(5))
    assert (result.status, result.value) == (Status.OPTIMAL, 35)
