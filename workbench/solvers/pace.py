"""One cycle time in whole numbers. Every method works at a fixed pace, and searches over paces."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from workbench.model.limits import MAX_STATIONS
from workbench.rules import Instance


class Packing(NamedTuple):
    """Sizes that sum to at most the capacity in every station, whatever its copies."""

    sizes: Sequence[int]
    capacity: int


class Pace:
    def __init__(self, instance: Instance, time: Fraction) -> None:
        self.instance, self.time = instance, time
        self._ticks, self._per = (time * instance.scale).as_integer_ratio()
        self._share, self._whole = instance.limit.as_integer_ratio()
        #: The copies that each task brings to its station.
        self.copies = [1] * len(instance.tasks)
        if instance.line.parallel_stations and time:
            self.copies = [max(1, -(-t * self._per // self._ticks)) for t in longest(instance)]
        #: Two long tasks share a station only if they are long for different models.
        self.long_tasks_may_share = len(instance.profiles) > 1 and max(self.copies) > 1

    def ticks(self, copies: int = 1) -> int:
        """A station's time, which the load and its safety margin must fit."""
        return copies * self._ticks // self._per

    def room(self, copies: int = 1) -> int:
        """The most load that a station may have."""
        return copies * self._ticks * self._share // (self._per * self._whole)

    @cached_property
    def extra_copies(self) -> int:
        """The least by which the station count exceeds the last station's number."""
        if self.long_tasks_may_share:
            return max(self.copies) - 1
        return sum(self.copies) - len(self.copies)

    @cached_property
    def packings(self) -> list[Packing]:
        """Time as bin packing. A long task keeps only what its further copies don't absorb."""
        if self.long_tasks_may_share:
            return []
        room = {q: self.room(q) for q in {1, *self.copies}}
        return [
            Packing(
                [t - room[q] + room[1] for t, q in zip(times, self.copies, strict=True)], room[1]
            )
            for times in self.instance.profiles
        ]

    def widest_margin(self, profile: int) -> int:
        """No station has a larger safety margin: fill one with the most variance for the time."""
        instance = self.instance
        tasks = zip(instance.profiles[profile], instance.variances[profile], strict=True)
        free, total = self.room(max(self.copies)), 0
        for time, variance in sorted((t for t in tasks if t[1]), key=lambda t: Fraction(*t)):
            if time > free:
                total += -(-variance * free // time)
                break
            free, total = free - time, total + variance
        return instance.margin(total)


def longest(instance: Instance) -> Iterable[int]:
    """Each task's time for the model that takes longest, where models count singly."""
    return map(max, zip(*instance.profiles, strict=True))


def ample_time(instance: Instance) -> Fraction:
    """A cycle time at which time rules nothing out, and no station has copies."""
    return instance.time_needed(instance.measure(range(len(instance.tasks))))


def time_step(instance: Instance) -> Fraction:
    """Without parallel stations, the cycle time of any balance is a multiple of this."""
    return Fraction(1, instance.scale * instance.limit.numerator)


def just_below(instance: Instance, time: Fraction) -> Fraction:
    """A shorter cycle time, so close that no balance's own can lie between the two.

    A balance's cycle time is a multiple of the step, divided by some station's copies.
    """
    step = time_step(instance)
    return time - step / (2 * MAX_STATIONS * (time / step).denominator)


def next_candidate(instance: Instance, time: Fraction) -> Fraction:
    """The first cycle time from this one on that a balance could have."""
    step, copies = time_step(instance), set(Pace(instance, time).copies)
    divisors = {1, *copies, *(q - 1 for q in copies if q > 1)}
    return min(ceil(time * q / step) * step / q for q in divisors)


def next_change_of_copies(instance: Instance, time: Fraction) -> Fraction | None:
    """The next longer cycle time at which a task loses a copy. Up to it, more time never hurts."""
    if not instance.line.parallel_stations:
        return None
    copies = zip(longest(instance), Pace(instance, time).copies, strict=True)
    return min((Fraction(t, instance.scale * (q - 1)) for t, q in copies if q > 1), default=None)
