"""A sweep: fill the line a station at a time, remembering a layer of states for each."""

import numpy as np

from workbench.solvers.search.arrays import (
    BACK,
    FRONT,
    FULL,
    NARROWER,
    Cursor,
    Guide,
    Layers,
    Loads,
    Problem,
)
from workbench.solvers.search.kernels.bits import bit, first_task
from workbench.solvers.search.kernels.candidates import list_candidates
from workbench.solvers.search.kernels.cursor import move_to
from workbench.solvers.search.kernels.jit import entry, inlined, kernel
from workbench.solvers.search.kernels.layers import keep_best, slot_of
from workbench.solvers.search.kernels.loads import branch

#: State 0 is scratch space, and the table's mark for a free slot.
ROOT = 1


@entry
def run_sweep(problem: Problem, guide: Guide, cursor: Cursor, loads: Loads, layers: Layers) -> None:
    """Sweep from the root's set of tasks. With no goal and no layer cut, there is no balance."""
    sweep = layers.sweep[0]
    move_to(problem, guide, cursor, layers.sets[ROOT])
    layers.states[ROOT].key = cursor.totals[0].key
    sweep.first, sweep.count = ROOT, ROOT + 1
    while sweep.depth < sweep.stations and sweep.count > sweep.first and not sweep.goal:
        sweep.was_full |= sweep.count + 2 > len(layers.states)
        if layers.stop[0] or sweep.was_full:
            sweep.cut_layers += 1
            return
        _fill_station(problem, guide, cursor, loads, layers)
        sweep.depth += 1
        sweep.whole_layers += not sweep.cut_layers


@inlined
def _fill_station(
    problem: Problem, guide: Guide, cursor: Cursor, loads: Loads, layers: Layers
) -> None:
    sweep = layers.sweep[0]
    first, last, end = sweep.first, sweep.count, sweep.way
    if end == NARROWER:
        end = _narrower_end(problem, guide, cursor, loads, layers)
    layers.ends[sweep.depth], layers.firsts[sweep.depth] = end, first
    sweep.first, sweep.half, sweep.cutoff, sweep.is_cut = last, 1 - sweep.half, np.inf, False
    steps_end = sweep.steps + sweep.width * sweep.steps_per_state
    for state in range(first, last):
        if sweep.goal or sweep.was_full or layers.stop[0]:
            sweep.is_cut = True
            break
        sweep.steps += 1 + move_to(problem, guide, cursor, layers.sets[state])
        if _is_too_heavy(cursor, sweep.stations - sweep.depth):
            continue
        if _has_better_neighbour(problem, cursor, layers, first, end):
            continue
        count = list_candidates(problem, guide, cursor, loads, end)
        sweep.nodes += 1
        sweep.steps += count
        # States share the layer's steps. Until a cut spoils the proof, one may have them all.
        spare = steps_end - sweep.steps
        if sweep.cut_layers or sweep.is_cut:
            spare = 2 * spare // (last - state + 1)
        branch(problem, guide, cursor, loads, layers, state, count, max(spare, 4 * count))
    sweep.cut_layers += sweep.is_cut
    if sweep.cut_layers and not sweep.goal and sweep.count - sweep.first > sweep.width:
        sweep.cut_layers += not sweep.is_cut
        keep_best(layers)


@kernel
def _narrower_end(
    problem: Problem, guide: Guide, cursor: Cursor, loads: Loads, layers: Layers
) -> int:
    sweep = layers.sweep[0]
    lead = 0
    for state in range(sweep.first, sweep.count, 4 + (sweep.count - sweep.first) // 8):
        sweep.steps += move_to(problem, guide, cursor, layers.sets[state])
        for end in range(2 - problem.is_u):
            count = list_candidates(problem, guide, cursor, loads, end)
            sweep.steps += count
            for candidate in loads.candidates[:count]:
                lead += 1 if candidate.end == FRONT else -1
    return BACK if lead > 0 else FRONT


@inlined
def _is_too_heavy(cursor: Cursor, stations: int) -> bool:
    heaviest = cursor.weight[0]
    for lane in range(len(cursor.weight)):
        heaviest = max(heaviest, cursor.weight[lane])
    return bool(heaviest > stations * FULL)


@inlined
def _has_better_neighbour(
    problem: Problem, cursor: Cursor, layers: Layers, first: int, end: int
) -> bool:
    """Whether the same stations can also leave these tasks less one."""
    half, fewer = 1 - layers.sweep[0].half, layers.sets[0]
    for w in range(len(fewer)):
        fewer[w] = cursor.left[w]
    for w in range(len(fewer)):
        ready = (cursor.ready[end, w] | cursor.ready[end ^ problem.is_u, w]) & cursor.left[w]
        while ready:
            task = first_task(w, ready)
            ready &= ready - 1
            fewer[w] ^= bit(task)
            key = cursor.totals[0].key ^ problem.tasks[task].key
            if layers.table[half, slot_of(layers, half, first, key, fewer)] >= first:
                return True
            fewer[w] ^= bit(task)
    return False
