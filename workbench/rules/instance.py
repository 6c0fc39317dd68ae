"""A project's rules in whole numbers, by task number: what the evaluator and solvers work on."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil, isqrt, lcm
from statistics import NormalDist
from typing import NamedTuple

from workbench.model import Layout, Project
from workbench.model.memo import IdentityMemo
from workbench.model.numbers import format_number
from workbench.rules.rule import Rule, rules_in_use

_MOST_REMEMBERED = 50_000


class Work(NamedTuple):
    """What a set of tasks asks of one station, whatever the cycle time. Times are in ticks."""

    load: int
    longest: int
    #: The station time that the tasks need, margins included, in ticks × `limit.numerator`.
    need: int
    space: int
    orientations: frozenset[str]
    machine_types: frozenset[int]


class Instance:
    """Times are whole ticks, `scale` to the time unit, so sums are exact and quick.

    Python's ints don't overflow. A solver with 64-bit ints must check that the ticks fit.
    """

    def __init__(self, project: Project) -> None:
        self.tasks, self.line, self.groups = project.tasks, project.line, project.groups
        self.models, self.machine_types = project.models, project.machine_types
        self.graph = project.precedence
        self.rules = rules_in_use(project)
        self.is_u = self.line.layout is Layout.U
        self.format_time = project.format_time
        self._set_times(project)
        self._set_spaces()
        types = {kind.id: number for number, kind in enumerate(self.machine_types)}
        #: Each task's place in `machine_types`; 0 if there are none.
        self.type_of = [types.get(task.machine_type or "", 0) for task in self.tasks]
        self.pins = {task.id: task.pin for task in self.tasks if task.pin is not None}
        self._work: dict[tuple[str, ...], Work] = {}

    def _set_times(self, project: Project) -> None:
        means = [project.mean_time(task) for task in self.tasks]
        by_model = [[task.time_for(model.id) for task in self.tasks] for model in self.models]
        self.scale = lcm(*{time.denominator for times in (means, *by_model) for time in times})
        #: z(q), rounded up to four places; 0 with no completion probability.
        self.z = Fraction(0)
        deviations = [task.std_dev for task in self.tasks]
        if Rule.COMPLETION_PROBABILITY in self.rules:
            quantile = NormalDist().inv_cdf(float(self.line.completion_probability or 0))
            self.z = Fraction(ceil(quantile * 10_000), 10_000)
            # Safety margins round up to a tick, so ticks must be fine.
            self.scale = lcm(self.scale, 1000, *{sd.denominator for sd in deviations})
        #: Demand-weighted task times.
        self.times = _scaled(means, self.scale)
        self.model_times = [_scaled(times, self.scale) for times in by_model]
        #: The task times that must fit a station: the means, or each model's under the peak rule.
        self.profiles = self.model_times if Rule.PEAK in self.rules else [self.times]
        variances = [sd * sd for sd in _scaled(deviations, self.scale)] if self.z else None
        #: For each profile, in ticks². A model that skips a task has none of its variance.
        self.variances = [self._variances_in(p, variances) for p in range(len(self.profiles))]
        self.limit = self.line.load_limit or Fraction(1)
        self.work_content = Fraction(sum(self.times), self.scale)

    def _variances_in(self, profile: int, variances: list[int] | None) -> list[int]:
        if variances is None:
            return [0] * len(self.tasks)
        if Rule.PEAK not in self.rules:
            return variances
        model = self.models[profile].id
        return [
            variance if isinstance(task.time, Fraction) or model in task.time else 0
            for task, variance in zip(self.tasks, variances, strict=True)
        ]

    def _set_spaces(self) -> None:
        spaces = [task.space for task in self.tasks]
        self.space_scale = lcm(*{space.denominator for space in spaces})
        self.spaces = _scaled(spaces, self.space_scale)

    def same_rules(self, other: "Instance") -> bool:
        """Whether balances and proofs carry over, as they do when only names were edited."""
        return self is other or self._essence == other._essence

    @cached_property
    def _essence(self) -> tuple[object, ...]:
        return (
            (self.line, self.models, self.machine_types, self.pins),
            (self.graph.ids, self.graph.predecessors, self.type_of),
            (self.scale, self.times, self.model_times, self.variances),
            (self.space_scale, self.spaces, [task.orientation for task in self.tasks]),
            [(group.kind, group.tasks) for group in self.groups],
        )

    def staging_capacity(self, station: int | None, machine_type: int = 0) -> Fraction | None:
        """The station's own capacity, else its machine type's, else the line's, else None."""
        if station is not None and station in self.line.station_capacities:
            return self.line.station_capacities[station]
        own = self.machine_types[machine_type].staging_capacity if self.machine_types else None
        return self.line.staging_capacity if own is None else own

    def numbers(self, ids: Iterable[str]) -> list[int]:
        index = self.graph.index
        return [index[task_id] for task_id in ids]

    def work(self, ids: tuple[str, ...]) -> Work:
        """Remembered, since an edit changes few stations."""
        work = self._work.get(ids)
        if work is None:
            if len(self._work) > _MOST_REMEMBERED:
                self._work.clear()
            work = self._work[ids] = self.measure(self.numbers(ids))
        return work

    def measure(self, tasks: Sequence[int]) -> Work:
        longest = need = 0
        for times, variances in zip(self.profiles, self.variances, strict=True):
            own = [times[i] for i in tasks]
            load, longest = sum(own), max([longest, *own])
            margin = self.margin(sum(variances[i] for i in tasks)) if self.z else 0
            need = max(need, load * self.limit.denominator, (load + margin) * self.limit.numerator)
        return Work(
            load=sum(self.times[i] for i in tasks),
            longest=longest,
            need=need,
            space=sum(self.spaces[i] for i in tasks),
            orientations=frozenset(side for i in tasks if (side := self.tasks[i].orientation)),
            machine_types=frozenset(self.type_of[i] for i in tasks),
        )

    def margin(self, variance: int) -> int:
        """z × standard deviation, rounded up to a tick."""
        square = -(-variance * self.z.numerator**2 // self.z.denominator**2)
        return isqrt(square - 1) + 1 if square else 0

    def time_needed(self, work: Work) -> Fraction:
        """The least station time that holds the work, in the project's unit."""
        return Fraction(work.need, self.scale * self.limit.numerator)

    def label(self, task_id: str) -> str:
        return self.tasks[self.graph.index[task_id]].label

    def format_space(self, space: int) -> str:
        return format_number(space / self.space_scale)


def _scaled(numbers: Iterable[Fraction], scale: int) -> list[int]:
    return [number.numerator * scale // number.denominator for number in numbers]


_instances: IdentityMemo[Instance] = IdentityMemo()


def instance_of(project: Project) -> Instance:
    """Shared by all projects that differ only in what no rule reads, such as the balance."""
    inputs = (project.tasks, project.line, project.groups, project.models, project.machine_types)
    return _instances.get((*inputs, project.time_unit), lambda: Instance(project))
