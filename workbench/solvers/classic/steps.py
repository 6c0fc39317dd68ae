"""What a method shows of its work, when someone is watching."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from fractions import Fraction

from workbench.solvers.classic.problem import Problem, Station
from workbench.solvers.classic.rankings import Ranking


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A partial balance in a search tree. The root has number 0."""

    number: int
    parent: "Node | None"
    station: Station
    #: Bounds on the stations of the best balance below this node.
    lower: int
    upper: int | None = None
    penalty: Fraction | None = None


class Fate(StrEnum):
    OPEN = "Open"
    BRANCHED = "Branched"
    COMPLETE = "Balance"
    BOUND = "Pruned: bound"
    SUBSET = "Pruned: subset"
    DEAD_END = "Pruned: dead end"
    NOT_FULL = "Pruned: not full"
    SWAP = "Pruned: swap"
    FIRST_STATION = "Pruned: first station"
    LABELLED = "Pruned: labelling"
    RATION = "Pruned: ration"
    SLACK = "Pruned: slack"
    EQUIVALENT = "Pruned: equivalent"

    @property
    def is_pruned(self) -> bool:
        return self not in (Fate.OPEN, Fate.BRANCHED, Fate.COMPLETE)


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    problem: Problem
    #: The partial balance after the step.
    station: Station
    text: str
    _: KW_ONLY
    #: Sets of jobs to point at.
    eligible: int = 0
    taken: int = 0
    passed: int = 0
    ranking: Ranking | None = None
    node: Node | None = None
    fate: Fate = Fate.OPEN
    #: Whether `station` ends one in a list of all the optimal balances.
    is_optimum: bool = False


Steps = Iterator[Step]


def obstacle(problem: Problem, station: Station, job: int) -> tuple[str, str]:
    """What keeps an unassigned job out of the station, in brief and as a clause; else blanks."""
    network, bit = problem.network, 1 << job
    if not station.ready & bit:
        missing = network.names(network.before[job] & ~station.assigned)
        return f"After {missing}", f"it must wait for {missing}"
    if problem.fitting(station) & bit:
        return "", ""
    if clash := network.conflicts[job] & station.load:
        others = network.names(clash)
        return "Can't share", f"its orientation or a group keeps it from sharing with {others}"
    if station.barred & bit:
        return "Group rule", "a strict group or a complementary pair keeps it out of this station"
    if network.spaces.of[job] > station.space_left:
        return "No space", "the station has too little staging space left"
    needs, left = problem.time(network.times.of[job]), problem.time(station.time_left)
    return "Too long", f"it takes {needs}, and the station has only {left} left"
