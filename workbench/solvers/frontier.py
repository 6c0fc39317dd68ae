"""Types 2 and E as questions at a fixed pace, and the bound that their answers add up to."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from workbench.model import Objective
from workbench.solvers.attempt import Attempt
from workbench.solvers.bounds import cycle_bounds, station_bound
from workbench.solvers.pace import Pace, ample_time, just_below, next_change_of_copies, time_step


class Question(NamedTuple):
    """Is there a balance at this pace, with a station count in this range?"""

    pace: Pace
    least: int
    most: int


class Frontier:
    """For each station count, the shortest cycle time that is not ruled out.

    Type 2 has one entry, for at most its stations. Type E has one for exactly each count.
    """

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._instance = attempt, attempt.instance
        line = attempt.line
        self._exact = line.objective is Objective.EFFICIENCY
        most = line.max_stations or 1
        counts = range(line.min_stations if self._exact else most, most + 1)
        self.low = dict(zip(counts, cycle_bounds(self._instance, counts), strict=True))
        self.ample = ample_time(self._instance)
        self._publish()

    def value(self, count: int, time: Fraction) -> Fraction:
        return count * time if self._exact else time

    def ceiling(self, count: int) -> Fraction:
        """Only a cycle time below this would be an improvement."""
        best = self._attempt.run.best
        if best is None:
            return self.ample + time_step(self._instance)
        return best.value / self.value(count, Fraction(1))

    def open_counts(self) -> list[int]:
        """The station counts that may still hold an improvement, the most promising first."""
        counts = (count for count, low in self.low.items() if low < self.ceiling(count))
        return sorted(counts, key=lambda count: self.value(count, self.low[count]))

    def below(self, count: int, time: Fraction) -> Question:
        pace = Pace(self._instance, just_below(self._instance, time))
        return Question(pace, count if self._exact else 1, count)

    def reach(self, count: int) -> Fraction:
        """One "no" just below this cycle time rules out all from the lowest up to it."""
        change = next_change_of_copies(self._instance, self.low[count])
        return self.ceiling(count) if change is None else min(change, self.ceiling(count))

    def rule_out(self, count: int, below: Fraction) -> None:
        if not self._instance.line.parallel_stations:
            step = time_step(self._instance)
            below = ceil(below / step) * step
        self.low[count] = below
        if below > self.ample:
            del self.low[count]
        self._publish()

    def tighten(self, count: int) -> None:
        """Rule out the cycle times at which the station bound is too high, by bisection."""
        while count in self.low and self.low[count] < (top := self.reach(count)):
            self._attempt.check()
            if station_bound(self.below(count, top).pace) > count:
                self.rule_out(count, top)
                continue
            for _ in range(12):
                self._attempt.check()
                if (middle := (self.low[count] + top) / 2) <= self.low[count]:
                    break
                if station_bound(self.below(count, middle).pace) <= count:
                    top = middle
                else:
                    self.rule_out(count, middle)
                    if count not in self.low:
                        break
            return

    def _publish(self) -> None:
        run = self._attempt.run
        values = [self.value(count, low) for count, low in self.low.items()]
        if run.best is not None:
            values.append(run.best.value)
        if values:
            run.raise_bound(min(values))
        else:
            run.prove_infeasible("No cycle time lets these stations keep all the rules.")
