"""Comparing a balance with the planner's own, when stations may have been added or removed."""

from collections import Counter
from dataclasses import replace
from heapq import heapify, heappop, heappush

from workbench.model import Balance, Layout, Project

#: A station's number in the planner's balance -> its number in another.
Renumbering = dict[int, int]


def _turned(project: Project, balance: Balance) -> frozenset[str]:
    """The tasks that change their leg."""
    is_u = project.line.layout is Layout.U
    return project.balance.exit_leg ^ balance.exit_leg if is_u else frozenset()


def _stayers(project: Project, balance: Balance) -> Counter[tuple[int, int]]:
    """For each old and new station, the tasks that are in both, on the same leg."""
    own, turned = project.balance, _turned(project, balance)
    return Counter(
        (old, balance.station_of[task])
        for task, old in own.station_of.items()
        if task in balance.station_of and task not in turned
    )


def renumbering(project: Project, balance: Balance) -> Renumbering:
    """Match old stations with new ones, in order, so that the most tasks stay where they are.

    This is a heaviest common subsequence. Of equal matchings, it renumbers least.
    """
    size = len(balance.stations)
    # A Fenwick tree of the best chain that ends at or before each new station.
    Chain = tuple[int, int, int]  # tasks that stay, stations that keep their number, last link
    best: list[Chain] = [(0, 0, -1)] * (size + 1)
    links: list[tuple[int, int, int]] = []

    def best_up_to(station: int) -> Chain:
        found = best[0]
        while station:
            found, station = max(found, best[station]), station & (station - 1)
        return found

    stayers = _stayers(project, balance)
    for old, new in sorted(stayers, key=lambda pair: (pair[0], -pair[1])):
        tasks, same, link = best_up_to(new - 1)
        chain = (tasks + stayers[old, new], same + (old == new), len(links))
        links.append((old, new, link))
        at = new
        while at <= size:
            best[at], at = max(best[at], chain), at + (at & -at)
    matched, link = {}, best_up_to(size)[2]
    while link >= 0:
        old, matched[old], link = links[link]
    return _with_gaps_filled(matched, len(project.balance.stations), size)


def _with_gaps_filled(matched: Renumbering, old_size: int, new_size: int) -> Renumbering:
    """A station that lost all its tasks is still the same station, if one stands in its place."""
    filled: Renumbering = {}
    last_old = last_new = 0
    for old, new in [*sorted(matched.items()), (old_size + 1, new_size + 1)]:
        filled |= dict(zip(range(last_old + 1, old), range(last_new + 1, new), strict=False))
        last_old, last_new = old, new
    return filled | matched


def moved_tasks(project: Project, balance: Balance, numbers: Renumbering) -> list[str]:
    """The tasks that change their station or leg, or that come from the tray."""
    own, turned = project.balance, _turned(project, balance)
    return [
        task
        for task, station in balance.station_of.items()
        if numbers.get(own.station_of.get(task, 0)) != station or task in turned
    ]


def in_work_order(project: Project, balance: Balance) -> Balance:
    """Order each station as the planner had its tasks, as far as precedence allows."""
    graph = project.precedence
    place = {task: at for at, task in enumerate(project.balance.station_of)}
    station = [balance.station_of[task] for task in graph.ids]
    waits = [len(before) for before in graph.predecessors]

    def entry(i: int) -> tuple[bool, int, int, int]:
        task = graph.ids[i]
        on_exit = task in balance.exit_leg
        return on_exit, -station[i] if on_exit else station[i], place.get(task, len(place)), i

    ready = [entry(i) for i, count in enumerate(waits) if not count]
    heapify(ready)
    stations: list[list[str]] = [[] for _ in balance.stations]
    while ready:
        i = heappop(ready)[-1]
        stations[station[i] - 1].append(graph.ids[i])
        for j in graph.successors[i]:
            waits[j] -= 1
            if not waits[j]:
                heappush(ready, entry(j))
    return replace(balance, stations=tuple(map(tuple, stations)))
