"""The rules that look at one station alone: time, staging, orientation and machine type."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from workbench.model.memo import IdentityMemo
from workbench.model.numbers import format_number
from workbench.rules.cycle import Cycle
from workbench.rules.findings import Finding, listed
from workbench.rules.instance import Instance, Work
from workbench.rules.rule import Rule

_MOST_REMEMBERED = 10_000
_known: IdentityMemo[dict[tuple[int, tuple[str, ...]], tuple[Finding, ...]]] = IdentityMemo(size=2)


def remembered_station_findings(
    instance: Instance, stations: Iterable[tuple[int, tuple[str, ...]]], cycle: Cycle
) -> Iterator[Finding]:
    """For stations given as number and tasks. A drag judges the whole line at each move."""
    known = _known.get((instance, cycle.time), dict)
    if len(known) > _MOST_REMEMBERED:
        known.clear()
    for station in stations:
        if (findings := known.get(station)) is None:
            findings = known[station] = tuple(station_findings(instance, *station, cycle))
        yield from findings


def station_findings(
    instance: Instance, station: int, ids: tuple[str, ...], cycle: Cycle | None
) -> Iterator[Finding]:
    """With no cycle, time is not checked: the cycle time will follow the load."""
    work = instance.work(ids)
    if cycle is not None and not cycle.fits(work):
        yield overload(instance, ids, cycle, f"Station {station}", (station,))
    capacity = instance.staging_capacity(station, min(work.machine_types, default=0))
    if capacity is not None and (
        work.space * capacity.denominator > capacity.numerator * instance.space_scale
    ):
        used, most = instance.format_space(work.space), format_number(capacity)
        yield Finding(
            rule=Rule.STAGING,
            message=f"Station {station} needs {used} staging spaces and has {most}.",
            brief=f"Staging {used}/{most}",
            tasks=ids,
            stations=(station,),
        )
    if len(work.orientations) > 1 or len(work.machine_types) > 1:
        yield from clashes(instance, ids, f"Station {station}", (station,))


def overload(
    instance: Instance, ids: tuple[str, ...], cycle: Cycle, subject: str, stations: tuple[int, ...]
) -> Finding:
    """Say how tasks that don't fit the cycle time miss it, naming the plainest cause."""
    work, tasks, time = instance.work(ids), instance.numbers(ids), instance.format_time
    copies = cycle.copies(work)
    room = cycle.time * copies
    allowance = f"the {time(cycle.time)} cycle time"
    if copies > 1:
        allowance = f"the {time(room)} that its {copies} copies have"
    loads = [sum(times[i] for i in tasks) for times in instance.profiles]
    load = max(loads) / instance.scale
    model = f" for model {instance.models[loads.index(max(loads))].id}" if len(loads) > 1 else ""
    if max(loads) > room * instance.scale:
        rule, excess = Rule.CYCLE_TIME, time(load - room)
        message = f"{subject} is {excess} over {allowance}{model}."
    elif max(loads) > room * instance.limit * instance.scale:
        rule, excess = Rule.LOAD_LIMIT, time(load - room * instance.limit)
        share = format_number(instance.limit * 100)
        message = f"{subject} is {excess} over the load limit{model}, {share}% of {allowance}."
    else:
        rule, excess = Rule.COMPLETION_PROBABILITY, time(instance.time_needed(work) - room)
        share = format_number((instance.line.completion_probability or 0) * 100)
        message = f"{subject} needs {excess} more than {allowance} to finish {share}% of units."
    return Finding(rule=rule, message=message, brief=f"{excess} over", tasks=ids, stations=stations)


def clashes(
    instance: Instance, ids: tuple[str, ...], subject: str, stations: tuple[int, ...]
) -> Iterator[Finding]:
    """Orientations and machine types among these tasks that can't share a station."""
    work: Work = instance.work(ids)
    tasks = [instance.tasks[i] for i in instance.numbers(ids)]
    for first, second in combinations(sorted(work.orientations), 2):
        if not instance.line.compatible(first, second):
            one, other = ([t.id for t in tasks if t.orientation == s] for s in (first, second))
            yield Finding(
                rule=Rule.ORIENTATION,
                message=f"{subject} mixes the orientations {first} ({listed(one)}) "
                f"and {second} ({listed(other)}), which are not compatible.",
                brief=f"{first} vs {second}",
                tasks=(*one, *other),
                stations=stations,
            )
    if len(work.machine_types) > 1:
        names = [instance.machine_types[kind].id for kind in sorted(work.machine_types)]
        yield Finding(
            rule=Rule.MACHINE_TYPE,
            message=f"{subject} mixes the machine types {listed(names)}.",
            brief="Other machine",
            tasks=ids,
            stations=stations,
        )
