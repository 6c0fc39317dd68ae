"""Every balance of a small line, judged by the evaluator: the truth that solvers are held to."""

from workbench.model import Layout, Objective
from workbench.rules import evaluate, instance_of
from workbench.solvers.run import balance_from


def enough_stations(project):
    """No best balance needs more: an empty station helps only to reach a numbered one."""
    line = project.line
    numbered = [task.pin or 0 for task in project.tasks] + list(line.station_capacities)
    return line.max_stations or max([0, *numbered]) + len(project.tasks)


def valid_balances(project, stations=None):
    """Yield the evaluation of each valid balance on at most this many stations."""
    instance = instance_of(project)
    graph, count = instance.graph, stations or enough_stations(project)
    last = 2 * count if project.line.layout is Layout.U else count
    position = {}
    loads = [[] for _ in range(count)]

    def place(depth):
        if depth == len(graph.order):
            exit_leg = [i for i in graph.order if position[i] > count]
            balance = balance_from(instance, _trimmed(loads), exit_leg)
            if (evaluation := evaluate(project, balance)).is_valid:
                yield evaluation
            return
        i = graph.order[depth]
        for at in range(max([1, *(position[p] for p in graph.predecessors[i])]), last + 1):
            position[i] = at
            load = loads[min(at, 2 * count + 1 - at) - 1]
            load.append(i)
            if not _surely_overloaded(instance, load):
                yield from place(depth + 1)
            load.pop()

    return place(0)


def _surely_overloaded(instance, tasks):
    line = instance.line
    if line.cycle_time is None or line.parallel_stations:
        return False
    return sum(instance.times[i] for i in tasks) > line.cycle_time * instance.scale


def _trimmed(loads):
    return loads[: max(k for k, load in enumerate(loads, 1) if load)]


def best_balance(project):
    """The evaluation with the least rank, or None if the line is infeasible."""
    sizes = [enough_stations(project)]
    if project.line.objective is Objective.FEWEST_STATIONS:
        sizes = range(1, sizes[0] + 1)
    best = None
    for size in sizes:
        best = min(valid_balances(project, size), key=lambda e: e.rank, default=None)
        if best is not None and best.station_count <= size:
            break
    return best
