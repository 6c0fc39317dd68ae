"""Things about a diagram that are legal, but often a slip."""

from functools import lru_cache

import networkx as nx

from workbench.model.precedence import Precedence
from workbench.rules.findings import Finding, Severity, counted, listed
from workbench.rules.rule import Rule


@lru_cache(maxsize=4)
def diagram_notes(graph: Precedence) -> tuple[Finding, ...]:
    notes = []
    parts = nx.utils.UnionFind(range(len(graph.ids)))
    for j, before in enumerate(graph.predecessors):
        parts.union(j, *before)
    _, *loose = sorted(parts.to_sets(), key=len, reverse=True) or [set()]
    if loose:
        tasks = tuple(graph.ids[i] for i in sorted(set().union(*loose)))
        notes.append(
            Finding(
                rule=Rule.CONNECTED,
                severity=Severity.NOTE,
                message=f"The diagram has {len(loose) + 1} separate parts. "
                f"No arc joins {listed(tasks)} to the largest.",
                tasks=tasks,
            )
        )
    if arcs := [(graph.ids[i], graph.ids[j]) for i, j in graph.redundant_arcs()]:
        notes.append(
            Finding(
                rule=Rule.REDUNDANT_ARC,
                severity=Severity.NOTE,
                message=f"Longer paths already imply {counted(len(arcs), 'arc')}: "
                f"{listed(f'{a} → {b}' for a, b in arcs)}.",
                tasks=tuple(dict.fromkeys(task for arc in arcs for task in arc)),
            )
        )
    return tuple(notes)
