"""The values that tell a narrow sweep which states to keep. They never affect a proof.

No one recipe suits every line, and the time to find a balance varies a hundredfold between
recipes, so each sweep draws its own. Values are in stations: the more, the sooner a task is taken.
"""

from collections.abc import Callable

import numpy as np

from workbench.solvers.search.arrays import ANY_STATION, BACK, FRONT, Array, Guide, Problem
from workbench.solvers.search.question import EncodedQuestion

#: Draws a number between two others, evenly on a logarithmic scale.
Draw = Callable[[float, float], float]
#: With less than this share of each station to spare, loads must fill it almost to the tick.
TIGHT = 0.003


def draw_guide(
    question: EncodedQuestion,
    way: int,
    weights: Array,
    random: np.random.Generator,
    spare: float,
    unfilled: range | None = None,
) -> Guide:
    """A task's share of a station, less what it is worth as a filler for later gaps.

    Each station can leave the share `spare` idle. After a dead end with these stations unfilled,
    what was due before them counts for more.
    """

    def some(least: float, most: float) -> float:
        return float(np.exp(random.uniform(np.log(least), np.log(most))))

    problem = question.problem
    share = problem.tasks["time"] / max(problem.cycle_time, 1)
    noise = random.standard_normal(len(share))
    # Most guides of a tight line are made for that, and nearly all of a very tight one.
    is_tight = problem.is_time_exact and spare < TIGHT and random.random() > min(400 * spare, 0.4)
    if is_tight:
        worth = _choices(question, share, some) + some(0.05, 0.5) * noise
        values = share + spare * (some(3, 100) * _by_other_rules(question, some) - worth)
    elif problem.limits.shape[1] and not problem.is_time_exact:
        values = _by_models(question, some) + some(5e-4, 0.005) * noise * share
    else:
        values = share * (1 + some(1e-4, 0.005) * noise) + _awkwardness(question, share, some)
    for family in np.flatnonzero(problem.families["is_strict"]):
        # The idle time that a strict group can't avoid is no fault of the state that has met it.
        own = problem.tasks["family"] == family
        values[own] += -share[own].sum() % 1 / own.sum()
    for_equipment = 0.0
    if problem.rules["scarce_kinds"][0]:
        values += some(0.001, 0.05) * (problem.tasks["equipment"] != 0)
        for_equipment = some(0.005, 2)
    if question.windows is not None:
        values *= np.exp(_urgency(question, way, share, some) * (some(0.01, 1) if is_tight else 1))
        if unfilled is not None:
            _, earliest, latest = question.windows
            values[(latest < unfilled.start) | (earliest >= unfilled.stop)] *= some(1, 6)
    return question.guide(values, weights, for_equipment)


def _choices(question: EncodedQuestion, share: Array, some: Draw) -> Array:
    """What a task is worth in spare time, where stations must be filled almost to the tick.

    A task, like spare time, adds ways to fill the stations left: a short or loose one most. Where
    many times are round, only the others can make up an odd cycle time.
    """
    looseness = question.encoding.graph.looseness
    return (
        some(0.3, 3)
        + some(0.2, 4) * looseness
        + (some(1, 8) + some(1, 15) * looseness) * question.encoding.has_odd_time
        + some(0.2, 4) * _shortness(question.problem)
        - some(0.3, 6) * share**2
    )


def _awkwardness(question: EncodedQuestion, share: Array, some: Draw) -> Array:
    """Good fillers are short, are tied to few other tasks, and clash with few."""
    problem, stations = question.problem, question.stations
    # Where much time must stay idle anyway, pairing off the long tasks matters more.
    coarseness = min(1.0, 15 * (1 - share.sum() / stations))
    values = (
        -some(1e-4, 0.02)
        - some(0.001, 0.1) * question.encoding.graph.looseness
        + some(0.1, 1) * coarseness * share**2
        + some(0.02, 0.3) * coarseness * (np.tanh((share - 0.5) * 10) + 1)
    )
    values += _by_other_rules(question, some)
    if problem.tasks["has_clashes"].any():
        values *= some(0.05, 1.5)
    return values if problem.is_time_exact else values * some(0.05, 0.7)


def _by_other_rules(question: EncodedQuestion, some: Draw) -> Array:
    """By its resources and space, the more the fuller the line is of them, and by its clashes."""
    problem = question.problem
    values = np.zeros(len(problem.tasks))
    if problem.limits.shape[1] and problem.is_time_exact:
        shares = _shares(problem)
        values += some(0.01, 0.3) * shares @ (shares.sum(axis=0) / question.stations) ** 4
    if problem.staging_capacity:
        room = problem.tasks["space"] / problem.staging_capacity
        values += some(0.1, 1) * (room.sum() / question.stations) ** 4 * room
    if problem.tasks["has_clashes"].any():
        kinds = problem.tasks["kind"]
        values += some(0.03, 0.4) * (problem.clash @ np.bincount(kinds))[kinds] / len(kinds)
    return values


def _by_models(question: EncodedQuestion, some: Draw) -> Array:
    """The fuller a model's time or a resource is along the line, the more it counts.

    A task that is much longer for one model than for another is hard to find company for.
    """
    shares = _shares(question.problem)
    tightness = (1 - shares.sum(axis=0) / question.stations).clip(1e-3) ** -some(0.5, 1.5)
    longest = shares.max(axis=1)
    return (
        shares @ (tightness / tightness.sum())
        + some(0.03, 0.12) * shares.std(axis=1)
        + some(0.02, 0.2) * (longest - shares.mean(axis=1))
        + some(0.007, 0.03) * longest**2
        + some(0.004, 0.016) * (np.tanh((longest - 0.5) * 10) + 1)
        - some(0.001, 0.006)
        - some(0.004, 0.016) * question.encoding.graph.looseness
        - some(0.002, 0.008) * _shortness(question.problem)
        + some(0.05, 0.7) * _by_other_rules(question, some)
    )


def _shares(problem: Problem) -> Array:
    """[task, column]: of a station's limits."""
    limits = problem.limits[ANY_STATION]
    return problem.uses[:-1, : len(limits)] / limits.clip(1)


def _shortness(problem: Problem) -> Array:
    """From 0 for a task that fills a station, to 1 for a single tick."""
    return 1 - np.log(problem.tasks["time"].clip(1)) / np.log(max(problem.cycle_time, 2))


def _urgency(question: EncodedQuestion, way: int, share: Array, some: Draw) -> Array:
    """From 0 up, for tasks whose windows end near where the sweep begins."""
    assert question.windows is not None
    _, earliest, latest = question.windows
    last = min(question.stations, question.encoding.last_numbered + 1)
    from_front = (way != BACK) * (1 - latest / last).clip(0)
    from_back = (way != FRONT) * earliest / question.stations
    # With many stations to spare, idle time is cheap and only a missed window is fatal.
    spare = question.stations - share.sum()
    return some(0.03, min(1 + spare, 20)) * np.maximum(from_front, from_back)
