"""The search for the cheapest buffers with which an alternative meets its demand."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb
from threading import Event

from workbench.model import Project, ProjectError
from workbench.studies.system.plant import Plant, Settings, system_plant
from workbench.studies.system.results import Alternative
from workbench.studies.system.simulation import Simulation, simulate

#: With no more allocations of a number of places than this, all are tried.
_FEW_ALLOCATIONS = 20


@dataclass(frozen=True)
class Sizing:
    alternative: Alternative
    #: A run on fresh random numbers: those of the search flatter the allocation that it chose.
    check: Simulation
    extra_pallets: int
    #: Of the buffer places and extra pallets.
    added_cost: Fraction

    @property
    def cost(self) -> Fraction:
        return self.alternative.cost + self.added_cost

    @property
    def confirmed(self) -> bool:
        return self.check.rate.mean >= self.alternative.inputs.rate


def size_buffers(
    project: Project,
    alternative: Alternative,
    settings: Settings,
    on_progress: Callable[[Simulation], None] | None = None,
    cancel: Event | None = None,
) -> Sizing | None:
    """The cheapest allocation found whose whole confidence interval reaches the demand.

    The queueing network's pallets assume ample buffers, so more pallets are tried too.
    None if ample buffers and about twice the pallets are not enough.
    """
    if (place_cost := project.system.buffer_cost) is None:
        raise ProjectError("Sizing buffers needs the cost of a buffer place.")
    search = _Search(settings, float(alternative.inputs.rate), on_progress, cancel)
    bare, pallets = system_plant(project, alternative), alternative.handling.pallets
    best, least = None, Fraction(0)
    for extra in _extra_pallets(pallets):
        pallet_cost = extra * alternative.inputs.pallet_cost
        if best is not None and pallet_cost >= least:
            break
        if found := search.allocate(replace(best or bare, pallets=pallets + extra)):
            cost = pallet_cost + place_cost * sum(found.buffers)
            if best is not None and cost >= least:
                break
            best, least = found, cost
    if best is None:
        return None
    check = simulate(best, replace(settings, seed=settings.seed ^ 1), cancel=cancel)
    return Sizing(alternative, check, (best.pallets or 0) - pallets, least)


def _extra_pallets(pallets: int) -> Iterator[int]:
    extra = 0
    while extra <= pallets + 4:
        yield extra
        extra += 1 + extra // 4


class _Search:
    def __init__(
        self,
        settings: Settings,
        rate: float,
        on_progress: Callable[[Simulation], None] | None,
        cancel: Event | None,
    ) -> None:
        self._settings, self._rate = settings, rate
        self._on_progress, self._cancel = on_progress, cancel
        self._runs: dict[Plant, Simulation] = {}

    def allocate(self, plant: Plant) -> Plant | None:
        """Add places until the demand is met, then take away all that can be spared."""
        if not self._meets(plant) and not self._meets(plant.with_buffers(plant.pallets or 0)):
            return None
        while not self._meets(plant):
            plant = self._widened(plant)
        while smaller := next(filter(self._meets, self._one_place_fewer(plant)), None):
            plant = smaller
        return plant

    def _meets(self, plant: Plant) -> bool:
        if plant not in self._runs:
            self._runs[plant] = simulate(plant, self._settings, cancel=self._cancel)
            if self._on_progress is not None:
                self._on_progress(self._runs[plant])
        rate = self._runs[plant].rate
        return rate.mean - rate.margin >= self._rate

    def _widened(self, plant: Plant) -> Plant:
        """One more place where a blocked station most often feeds a starved one."""
        times = [self._runs[plant].stations[visit.station] for visit in plant.route]
        growing = [k for k, places in enumerate(plant.buffers) if places < (plant.pallets or 0)]
        gap = max(growing, key=lambda k: times[k].blocked * times[k + 1].starved)
        return _changed(plant, gap, 1)

    def _one_place_fewer(self, plant: Plant) -> Iterator[Plant]:
        gaps, places = range(len(plant.buffers)), sum(plant.buffers) - 1
        for gap in sorted(gaps, key=lambda k: -plant.buffers[k]):
            if plant.buffers[gap]:
                yield _changed(plant, gap, -1)
        if places > 0 and comb(places + len(gaps) - 1, places) <= _FEW_ALLOCATIONS:
            for chosen in map(Counter, combinations_with_replacement(gaps, places)):
                yield replace(plant, buffers=tuple(chosen[gap] for gap in gaps))


def _changed(plant: Plant, gap: int, by: int) -> Plant:
    return replace(plant, buffers=tuple(n + by * (k == gap) for k, n in enumerate(plant.buffers)))
