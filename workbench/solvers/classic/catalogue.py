"""The published methods, by name."""

from dataclasses import dataclass

from workbench.model import Project
from workbench.rules import Rule
from workbench.solvers.method import Method

_CAPACITY = frozenset({Rule.STAGING, Rule.LOAD_LIMIT})
_ONE_STATION = _CAPACITY | {Rule.ORIENTATION, Rule.SAME, Rule.APART}
_ALL_GROUPS = _ONE_STATION | {Rule.STRICT, Rule.COMPLEMENTARY, Rule.PREFERRED}


@dataclass(frozen=True, kw_only=True)
class ClassicMethod(Method):
    function: str = "workbench.solvers.classic.driver:solve"
    #: `module:generator` in this package: the method at one cycle time.
    algorithm: str
    source: str
    #: Whether it proves its answer, given the time.
    exact: bool = False

    def objection(self, project: Project) -> str:
        refusal = super().objection(project)
        if not refusal and project.line.parallel_stations and project.line.cycle_time is None:
            # A longer cycle time can need more stations there, so the outer bisection is unsound.
            return f"The method {self.name} needs a cycle time to balance parallel stations."
        return refusal


CLASSIC_METHODS = (
    ClassicMethod(
        name="rpw",
        title="Ranked positional weight",
        summary="Takes first the task with the most work in and after it.",
        source="Helgeson and Birnie, 1961",
        algorithm="ranking_rules:rpw",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="lcr",
        title="Largest candidate",
        summary="Takes first the longest task that fits.",
        source="As in Büyükabacı, 1986",
        algorithm="ranking_rules:lcr",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="tf",
        title="Total followers",
        summary="Takes first the task that the most others come after.",
        source="As in Büyükabacı, 1986",
        algorithm="ranking_rules:tf",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="if",
        title="Immediate followers",
        summary="Takes first the task that the most others come directly after.",
        source="As in Büyükabacı, 1986",
        algorithm="ranking_rules:immediate_followers",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="10-sp",
        title="10-SP",
        summary="Balances by ten rankings and keeps the best.",
        source="Dar-El, 1975",
        algorithm="ranking_rules:ten_sp",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="halb",
        title="HALB",
        summary="The best of positional weight, largest candidate and total followers.",
        source="Büyükabacı, 1986",
        algorithm="ranking_rules:halb",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="kilbridge-wester",
        title="Kilbridge and Wester",
        summary="Works through the columns of the precedence diagram, left to right.",
        source="Kilbridge and Wester, 1962",
        algorithm="ranking_rules:kilbridge_wester",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="moodie-young",
        title="Moodie and Young",
        summary="Largest candidate, then trades and transfers that even out the loads.",
        source="Moodie and Young, 1965",
        algorithm="moodie_young:moodie_young",
        honours=_ONE_STATION,
    ),
    ClassicMethod(
        name="comsoal",
        title="COMSOAL",
        summary="Draws up to 1,000 balances at random and keeps the best.",
        source="Arcus, 1966",
        algorithm="comsoal:comsoal",
        honours=_ALL_GROUPS,
    ),
    ClassicMethod(
        name="hoffmann",
        title="Hoffmann",
        summary="Gives each station in turn the load that leaves it the least idle time.",
        source="Hoffmann, 1963",
        algorithm="hoffmann:hoffmann",
        honours=_ONE_STATION,
    ),
    ClassicMethod(
        name="opalb",
        title="OPALB",
        summary="Best-first branch and bound on station loads, with HALB at each node.",
        source="Büyükabacı, 1986",
        algorithm="opalb:opalb",
        honours=_ALL_GROUPS,
        exact=True,
    ),
    ClassicMethod(
        name="fable",
        title="FABLE",
        summary="Depth-first branch and bound with four dominance rules and four bounds.",
        source="Lee and Johnson, 1988",
        algorithm="fable:fable",
        honours=_CAPACITY,
        exact=True,
    ),
    ClassicMethod(
        name="fable-ration",
        title="FABLE with rations",
        summary="FABLE, but it abandons a node that has used more than its ration of idle time.",
        source="Lee and Johnson, 1988",
        algorithm="fable:fable_ration",
        honours=_CAPACITY,
    ),
    ClassicMethod(
        name="pobul",
        title="POBUL",
        summary="Best-first branch and bound for U-lines and parallel stations.",
        source="Plebani and Chen, 2004",
        algorithm="pobul:pobul",
        honours=frozenset({Rule.U_LINE, Rule.PARALLEL_STATIONS}),
        exact=True,
    ),
)
