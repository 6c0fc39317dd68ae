"""Levelling a launch order by swapping units. It serves lots with too many models for a beam."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from workbench.studies.mixed.lot import Lot

_MOST_SWEEPS = 30


def levelled_orders(lot: Lot, order: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """The order after each sweep of swaps that lower a weighted sum of squared deviations.

    Places that stay far off gain weight with each sweep, which turns the sum towards the peak.
    """
    earliest, latest = np.array(list(_windows(lot, order))).T
    steps = np.array([lot.steps[model] for model in order], float)
    unit_at, weight = np.arange(lot.size), np.ones(lot.size)
    deviation = steps.cumsum(axis=0)
    for _ in range(_MOST_SWEEPS):
        for i in range(lot.size - 1):
            unit = unit_at[i]
            others = unit_at[i + 1 : latest[unit] + 1]
            # A swap with a later place shifts all the deviations in between by the same amount.
            shift, between = steps[others] - steps[unit], slice(i, i + len(others))
            pull = (deviation[between] * weight[between, None]).cumsum(axis=0)
            change = (shift * (2 * pull + shift * weight[between, None].cumsum(axis=0))).sum(axis=1)
            change[earliest[others] > i] = 0
            if len(others) and change[best := int(change.argmin())] < 0:
                j = i + 1 + best
                deviation[i:j] += shift[best]
                unit_at[[i, j]] = unit_at[[j, i]]
        yield tuple(order[unit] for unit in unit_at.tolist())
        peaks = np.abs(deviation).max(axis=1)
        weight *= 1 + (peaks / peaks.max()) ** 4


def _windows(lot: Lot, order: Sequence[str]) -> Iterator[tuple[int, int]]:
    """For each unit, the first and last place at which its model stays within its share."""
    launched: Counter[str] = Counter()
    for model in order:
        before, units = launched[model], lot.units[model]
        yield before * lot.size // units, ((before + 1) * lot.size - 1) // units
        launched[model] += 1
