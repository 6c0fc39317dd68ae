"""The rules about order along the line: precedence, pins, machine types and the station count."""

from collections.abc import Iterable, Iterator, Sequence

from workbench.model import Balance
from workbench.model.limits import MAX_STATIONS
from workbench.rules.findings import Finding, Severity, counted
from workbench.rules.instance import Instance
from workbench.rules.rule import Rule

# Exit legs count down from here. Any turn past the last station gives the same order.
TURN = 2 * MAX_STATIONS + 1
UNPLACED = 0


def position(station: int, exit_leg: bool) -> int:
    """How far along its way a unit is, at this leg of this station."""
    return TURN - station if exit_leg else station


def station_at(at: int) -> int:
    return min(at, TURN - at)


def positions(instance: Instance, balance: Balance) -> list[int]:
    """Each task's position, by task number."""
    station_of = balance.station_of
    placed = [station_of.get(task_id, UNPLACED) for task_id in instance.graph.ids]
    if instance.is_u:
        for i in instance.numbers(balance.exit_leg):
            placed[i] = position(placed[i], exit_leg=True)
    return placed


def precedence_findings(instance: Instance, placed: Sequence[int]) -> Iterator[Finding]:
    graph = instance.graph
    arcs: Iterable[tuple[int, int]] = graph.arcs
    if UNPLACED in placed:
        # A task in the tray passes on the demand of the latest task that is before it.
        stand_in = list(range(len(placed)))
        for j in graph.order:
            if placed[j] == UNPLACED and graph.predecessors[j]:
                before = (stand_in[i] for i in graph.predecessors[j])
                stand_in[j] = max(before, key=placed.__getitem__)
        arcs = dict.fromkeys((stand_in[i], j) for i, j in arcs if placed[j] != UNPLACED)
    for i, j in [(i, j) for i, j in arcs if placed[i] > placed[j]]:
        yield out_of_order(instance, i, placed[i], j, placed[j], f"Needs {graph.ids[i]} first")


def out_of_order(
    instance: Instance, before: int, before_at: int, after: int, after_at: int, brief: str
) -> Finding:
    first, second = instance.tasks[before], instance.tasks[after]
    return Finding(
        rule=Rule.PRECEDENCE,
        message=f"Task {second.label} is {_place(instance, after_at)}, but must come after "
        f"task {first.label}, which is {_place(instance, before_at)}.",
        brief=brief,
        tasks=(second.id, first.id),
        stations=(station_at(after_at), station_at(before_at)),
    )


def _place(instance: Instance, at: int) -> str:
    station = station_at(at)
    if not instance.is_u:
        return f"in station {station}"
    return f"on the {'entry' if at == station else 'exit'} leg of station {station}"


def work_order_findings(
    instance: Instance, balance: Balance, placed: Sequence[int]
) -> Iterator[Finding]:
    """Inside a station the order breaks no rule, but a work sheet would mislead."""
    ids = instance.graph.ids
    for i, j in [(i, j) for i, j in instance.graph.arcs if placed[i] == placed[j] != UNPLACED]:
        station = station_at(placed[i])
        order = balance.stations[station - 1]
        if order.index(ids[i]) > order.index(ids[j]):
            yield Finding(
                rule=Rule.PRECEDENCE,
                severity=Severity.WARNING,
                message=f"Station {station} lists task {instance.label(ids[j])} before "
                f"task {instance.label(ids[i])}, which must be done first.",
                brief="Work order",
                tasks=(ids[j], ids[i]),
                stations=(station,),
            )


def pin_findings(instance: Instance, task_id: str, station: int | None) -> Iterator[Finding]:
    pin = instance.pins.get(task_id)
    if pin is not None and station is not None and station != pin:
        yield Finding(
            rule=Rule.PIN,
            message=f"Task {instance.label(task_id)} is in station {station}, "
            f"but is pinned to station {pin}.",
            brief=f"Pinned to {pin}",
            tasks=(task_id,),
            stations=(station,),
        )


def machine_order_findings(
    instance: Instance, earlier: tuple[int, tuple[str, ...]], later: tuple[int, tuple[str, ...]]
) -> Iterator[Finding]:
    """Compare two stations, each given as its number and tasks, with none in use between."""
    first = min(instance.work(earlier[1]).machine_types)
    second = max(instance.work(later[1]).machine_types)
    if first > second:
        ahead, behind = instance.machine_types[second].id, instance.machine_types[first].id
        yield Finding(
            rule=Rule.MACHINE_TYPE,
            message=f"Station {later[0]} ({ahead}) comes after station {earlier[0]} ({behind}), "
            f"but {ahead} machines come first.",
            brief="Machine order",
            tasks=(*later[1], *earlier[1]),
            stations=(later[0], earlier[0]),
        )


def station_count_findings(instance: Instance, count: int, complete: bool) -> Iterator[Finding]:
    line, uses = instance.line, f"The balance uses {counted(count, 'station')}"
    if line.max_stations is not None and count > line.max_stations:
        yield Finding(
            rule=Rule.STATION_COUNT,
            message=f"{uses}, and the line has at most {line.max_stations}.",
            brief=f"Only {counted(line.max_stations, 'station')}",
        )
    elif complete and 0 < count < line.min_stations:
        yield Finding(
            rule=Rule.STATION_COUNT,
            message=f"{uses}, and the line has at least {line.min_stations}.",
            brief="Too few stations",
        )
