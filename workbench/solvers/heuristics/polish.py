"""What annealing is used for: a shorter cycle time, a better rank, or a different balance."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import mul

from workbench.model import Balance, GroupKind, TieBreak
from workbench.rules import Evaluation
from workbench.solvers.attempt import Attempt
from workbench.solvers.heuristics.annealing import Floor
from workbench.solvers.pace import Pace
from workbench.solvers.workers import prepared


def _floor(attempt: Attempt, start: Evaluation, leeway: Fraction | int = 1) -> Floor:
    pace = Pace(attempt.instance, start.cycle_time * leeway)
    return prepared(lambda: Floor(attempt, pace, start.balance), len(pace.copies), attempt.check)


def shorten_cycle(attempt: Attempt, best: Evaluation, steps: int) -> None:
    """Lower the overload above a target, and the target whenever no station is over it."""
    # A little leeway lets the search cross worse balances, but would change the copies.
    leeway = 1 if attempt.line.parallel_stations else Fraction(33, 32)
    floor = _floor(attempt, best, leeway)
    used = floor.fit.time_used
    highest = max(map(used, floor.loads))
    step = max(0.25, highest * 1e-4)

    def overload(_: Sequence[int], stations: Sequence[int]) -> tuple[float]:
        over = (used(floor.loads[k]) - highest + step for k in stations)
        return (sum(amount + 4 * step for amount in over if amount > 0),)

    for _ in floor.anneal(overload, steps, heat=0.08):
        if (top := max(map(used, floor.loads))) < highest:
            highest = top
            attempt.consider(floor.balance(floor.positions))


class _TieCost:
    """The later parts of `Evaluation.rank`, each times a constant that makes it whole."""

    def __init__(self, floor: Floor, cycle_time: Fraction) -> None:
        self._floor, blocks = floor, floor.blocks
        instance, line = blocks.instance, blocks.instance.line
        self._preferred = defaultdict(list)
        for group in blocks.groups(GroupKind.PREFERRED):
            for b in group:
                self._preferred[b].append(tuple(group))
        copies = [load.copies for load in floor.loads]
        self._count, common = sum(copies[1:]), lcm(*copies)
        self._per_copy = [common // q for q in copies]
        rough = Fraction(line.tie_break is TieBreak.SMOOTHNESS)
        split = Fraction(line.tie_break is TieBreak.RELATED_WORK)
        if line.tie_break is TieBreak.WEIGHTED:
            rough = line.smoothness_weight / ((cycle_time * instance.scale * common) ** 2 or 1)
            split = (1 - line.smoothness_weight) / (instance.graph.arc_count or 1)
        self._rough, self._split = _whole([rough, split])
        several = len(instance.models) > 1
        demands = _whole([model.demand for model in instance.models])
        self._models = [
            (demand, sum(times), blocks.totals(times))
            for demand, times in zip(demands, instance.model_times, strict=True)
            if several
        ]

    def __call__(self, moved: Sequence[int], stations: Sequence[int]) -> tuple[int, int, int]:
        tie_break = self._rough and self._rough * self._roughness(stations)
        tie_break += self._split and self._split * self._split_arcs(moved)
        return self._spans(moved), tie_break, self._ssal(stations)

    def _spans(self, moved: Sequence[int]) -> int:
        at = self._floor.station.__getitem__
        groups = {group for b in moved for group in self._preferred.get(b, ())}
        return sum(max(map(at, group)) - min(map(at, group)) for group in groups)

    def _roughness(self, stations: Sequence[int]) -> int:
        """Σ(highest − load)², less the squared loads of the other stations."""
        floor = self._floor
        loads = (
            floor.work if self._count == floor.last else list(map(mul, floor.work, self._per_copy))
        )
        highest = max(loads)
        return highest * (floor.last * highest - 2 * sum(loads)) + sum(
            loads[k] ** 2 for k in stations
        )

    def _split_arcs(self, moved: Sequence[int]) -> int:
        floor, block_of = self._floor, self._floor.blocks.block_of
        return sum(
            floor.station[block_of[i]] != floor.station[b]
            for b in moved
            for i in floor.before[b] + floor.after[b]
        )

    def _ssal(self, stations: Sequence[int]) -> int:
        floor = self._floor
        return sum(
            demand
            * abs(
                work * floor.loads[k].copies
                - self._count * sum(map(times.__getitem__, floor.contents[k]))
            )
            for demand, work, times in self._models
            for k in stations
        )


def _whole(weights: Sequence[Fraction]) -> list[int]:
    common = lcm(*(weight.denominator for weight in weights))
    return [int(weight * common) for weight in weights]


def improve_rank(attempt: Attempt, start: Evaluation, steps: int, heat: float) -> None:
    floor = _floor(attempt, start)
    placed = None
    try:
        for _ in floor.anneal(_TieCost(floor, start.cycle_time), steps, heat):
            placed = floor.positions.copy()
    finally:
        if placed is not None:
            attempt.consider(floor.balance(placed))


def far_from(attempt: Attempt, start: Evaluation, known: Sequence[Balance], steps: int) -> Balance:
    """A balance at the same cycle time in which few tasks are where the known ones have them."""
    floor = _floor(attempt, start)
    ids = attempt.instance.graph.ids
    seen = [[other.station_of[ids[tasks[0]]] for other in known] for tasks in floor.blocks.tasks]

    def likeness(moved: Sequence[int], _: Sequence[int]) -> tuple[int]:
        return (sum(seen[b].count(floor.station[b]) for b in moved),)

    placed = floor.positions.copy()
    for _ in floor.anneal(likeness, steps, heat=0.5):
        placed = floor.positions.copy()
    return floor.balance(placed)
