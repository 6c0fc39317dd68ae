"""The cycle time of a balance, and the copies of a station that follow from it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from workbench.model import Objective
from workbench.rules.instance import Instance, Work


class Cycle:
    """One cycle time, prepared for comparing with work in ticks."""

    def __init__(self, instance: Instance, time: Fraction) -> None:
        self.time = time
        self._ticks, self._per = (time * instance.scale).as_integer_ratio()
        self._room = self._ticks * instance.limit.numerator
        self._parallel = instance.line.parallel_stations and time > 0

    def copies(self, work: Work) -> int:
        """Buxey's rule: only a task longer than the cycle time earns a station more copies."""
        return max(1, -(-work.longest * self._per // self._ticks)) if self._parallel else 1

    def fits(self, work: Work) -> bool:
        return work.need * self._per <= self.copies(work) * self._room


def cycle_of(instance: Instance, stations: Sequence[Work]) -> Cycle:
    """The line's cycle time or, if it has none, the best one at which these stations work."""
    line = instance.line
    if line.cycle_time is not None:
        return Cycle(instance, line.cycle_time)
    if not any(work.need for work in stations):
        return Cycle(instance, Fraction(0))
    if line.parallel_stations and line.max_stations is not None:
        choices = _parallel_cycles(instance, stations, line.max_stations)
        if line.objective is Objective.EFFICIENCY:
            ranked = sorted(choices, key=lambda c: (c[1] < line.min_stations, c[1] * c[0].time))
            choices = iter(ranked)
        for cycle, _ in choices:
            return cycle
    return Cycle(instance, instance.time_needed(max(stations, key=lambda work: work.need)))


def _parallel_cycles(
    instance: Instance, stations: Sequence[Work], most: int
) -> Iterator[tuple[Cycle, int]]:
    """The shortest workable cycle time for each pattern of copies, with its station count.

    A longer cycle time can take a copy away and so overload a station. Hence the walk upwards
    from the work-content bound, where bisection would miss answers.
    """
    time = sum(map(instance.time_needed, stations), Fraction(0)) / most
    while True:
        cycle = Cycle(instance, time)
        copies = [(work, cycle.copies(work)) for work in stations]
        if overloaded := [(work, q) for work, q in copies if not cycle.fits(work)]:
            time = max(instance.time_needed(work) / q for work, q in overloaded)
            continue
        if (count := sum(q for _, q in copies)) <= most:
            yield cycle, count
        one_copy_fewer = [Fraction(w.longest, instance.scale * (q - 1)) for w, q in copies if q > 1]
        if not one_copy_fewer:
            return
        time = min(one_copy_fewer)
