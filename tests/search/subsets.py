"""Seeded lines of about ten tasks, and their optimum by trying every load with no pruning."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

from workbench.model import (
    Equipment,
    Group,
    GroupKind,
    Line,
    MachineType,
    Model,
    Project,
    Resource,
    Station,
    Task,
)
from workbench.model.precedence import members
from workbench.rules import instance_of
from workbench.rules.cycle import CycleTime
from workbench.rules.stations import station_findings
from workbench.solvers.context import NO_LOCKS, Locks, Place


def random_line(seed, tasks=10):
    """Few distinct times, so that the dominance rules meet many ties."""
    random = Random(seed)
    often = lambda share: random.random() < share  # noqa: E731
    ids = [f"T{i}" for i in random.sample(range(tasks), tasks)]
    unit, density = random.choice([1, 1, 37, 100_003]), random.choice([0.05, 0.2, 0.4])
    times = [random.randint(0, 12 * unit) for _ in range(random.choice([3, 6, 20]))]
    sides = [None, "front", "back", "top"] if often(0.25) else [None]
    spaces = [0, 1, 1, 2] if often(0.4) else [1]
    parallel = often(0.3)
    line = Line(
        layout=random.choice(["straight", "u"]),
        cycle_time=random.randint((3 if parallel else 12) * unit, (11 if parallel else 26) * unit),
        parallel_stations=parallel,
        staging_capacity=random.randint(2, 4) if often(0.35) else None,
        compatible_orientations=[("front", "top")],
        load_limit=0.9 if often(0.1) else None,
    )
    drawn = [
        Task(
            name,
            random.choice(times),
            predecessors=[other for other in ids[:place] if often(density)],
            space=random.choice(spaces),
            orientation=random.choice(sides),
        )
        for place, name in enumerate(ids)
    ]
    groups = [
        Group(kind, random.sample(ids, random.randint(2, 3)))
        for kind in ("same", "apart", "apart")
        if often(0.2)
    ]
    return Project(sorted(drawn, key=lambda task: task.id), line, groups=groups)


def restricted_line(seed, tasks=7, likely=()):
    """A random line under some of the other rules too, and locks for it."""
    project, random = random_line(seed, tasks), Random(-seed)
    rules = {rule for rule in _RESTRICTIONS if random.random() < (0.7 if rule in likely else 0.2)}
    line, ids, graph = project.line, [task.id for task in project.tasks], project.precedence
    if "peak" in rules and not line.parallel_stations:
        project = replace(project, models=[Model("X", 1), Model("Y", 2)])
    changes = {
        "mix_rule": "peak",
        "completion_probability": 0.9 if "margins" in rules else None,
        "equipment_per_station": random.choice([None, 1, 2]),
        "station_capacities": {random.randint(1, 3): random.randint(0, 5)}
        if "space" in rules
        else {},
    }

    def restricted(task):
        def some(rule, share):
            return rule in rules and random.random() < share

        is_late = graph.rank[task.id] >= tasks // 2
        other_time = random.choice([task.time, task.time // 2, line.cycle_time // 2])
        return replace(
            task,
            time={"X": task.time, "Y": other_time} if project.models else task.time,
            std_dev=task.time * Fraction(random.randint(0, 2), 10),
            pin=random.randint(1, 3) + 2 * is_late if some("pins", 0.2) else None,
            allowed_stations=random.sample(range(1, 6), 3) if some("allowed", 0.3) else (),
            uses={"lift": random.randint(1, 3)} if some("resource", 0.6) else {},
            needs=[kind for kind in "abc" if some("equipment", 0.3)],
            machine_type="late" if some("types", is_late) else None,
        )

    groups = [
        Group(kind, random.sample(ids, random.randint(2, most)))
        for kind, most in (("strict", 3), ("complementary", 2))
        for _ in range(random.randint(1, 2) * (kind in rules))
    ]
    types = [MachineType("early"), MachineType("late", staging_capacity=3)] * ("types" in rules)
    project = replace(
        project,
        tasks=list(map(restricted, project.tasks)),
        line=replace(line, **changes),
        groups=[*project.groups, *groups],
        machine_types=types,
        resources=[Resource("lift", random.choice([None, 4, 5]))],
        stations=[
            Station("S1"),
            Station("S2", limits={"lift": random.choice([0, 2, 7])} if "resource" in rules else {}),
        ],
        equipment=[Equipment(kind, count=random.choice([None, 1, 2, 2, 3])) for kind in "abc"],
    )
    if "locks" not in rules:
        return project, NO_LOCKS
    places = {
        i: Place(random.randint(1, 3), line.layout == "u" and random.random() < 0.5)
        for i in random.sample(range(tasks), random.randint(1, 2))
    }
    return project, Locks(places, frozenset(random.sample(range(1, 4), random.randint(0, 1))))


_RESTRICTIONS = [
    *("peak", "margins", "space", "pins", "allowed", "resource", "equipment", "types"),
    *("strict", "complementary", "locks"),
]


def _groups(instance, kind):
    return [instance.numbers(group.tasks) for group in instance.groups if group.kind is kind]


def _set(tasks):
    return sum(1 << i for i in tasks)


def lawful_loads(project, station=1):
    """Each set of tasks that this station may hold, with its copies."""
    instance = instance_of(project)
    cycle, graph = CycleTime(instance, project.line.cycle_time), instance.graph
    whole = [_set(group) for group in _groups(instance, GroupKind.SAME)]
    apart = [_set(group) for group in _groups(instance, GroupKind.APART)]
    strict = [_set(group) for group in _groups(instance, GroupKind.STRICT)]
    loads = {}
    for load in range(1, 1 << len(graph.ids)):
        ids = tuple(graph.ids[i] for i in members(load))
        keeps_groups = (
            all(load & own in (0, own) for own in whole)
            and all((load & own).bit_count() < 2 for own in apart)
            and all(load & own in (0, load) for own in strict)
        )
        if not keeps_groups or not cycle.fits(work := instance.work(ids)):
            continue
        if not any(station_findings(instance, station, ids, None)):
            loads[load] = cycle.copies_for(work)
    return loads


def fewest_stations(project, locks=NO_LOCKS):
    """None if the line is infeasible."""
    instance = instance_of(project)
    graph, alike = instance.graph, locks.last_numbered(instance) + 1
    loads = {k: lawful_loads(project, k) | {0: 1} for k in range(1, alike + 1)}
    del loads[alike][0]
    everything = (1 << len(graph.ids)) - 1
    pairs = _groups(instance, GroupKind.COMPLEMENTARY)
    strict = [_set(group) for group in _groups(instance, GroupKind.STRICT)]
    users = [_set(instance.numbers(ids)) for ids in instance.users.values()]
    exits = _set(i for i, place in locks.places.items() if place.exit_leg)
    entries = _set(locks.places) & ~exits

    def has_a_leg(i, rest):
        before, after = graph.ancestors[i] | 1 << i, graph.descendants[i] | 1 << i
        return not before & (rest | exits) or (instance.is_u and not after & (rest | entries))

    def may_come_next(load, left, k):
        rest, types = left ^ load, instance.type_of
        return (
            all(has_a_leg(i, rest) for i in members(load))
            and all(types[i] <= types[j] for i in members(load) for j in members(rest))
            and all((place.station == k) == load >> i & 1 for i, place in locks.places.items())
            and not (k in locks.closed and load & ~_set(locks.places))
            and all(load >> b & 1 == (~left >> a & left >> b & 1) for a, b in pairs)
            and not any(own & ~left and own & left and load & ~own for own in strict)
        )

    @cache
    def needed(left, k, units):
        if any(count < 0 for count in units):
            return 1000
        options = (
            copies + needed(left ^ load, min(k + 1, alike), after)
            for load, copies in loads[k].items()
            if load & left == load and may_come_next(load, left, k)
            for after in [tuple(n - bool(load & own) for n, own in zip(units, users, strict=True))]
        )
        return min(options, default=1000) if left else 0

    fewest = needed(everything, 1, tuple(kind.count or 99 for kind in project.equipment))
    return fewest if fewest < 1000 else None
