"""Two general solvers on the usual models of a straight line with a cycle time."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from workbench.model import Balance, Project
from workbench.model.precedence import members
from workbench.rules import instance_of
from workbench.solvers import Options, solve
from workbench.solvers.run import balance_from


class Answer(NamedTuple):
    balance: Balance | None
    #: No balance has a lower value.
    bound: Fraction | int


def cabs(project: Project, seconds: float, threads: int) -> Answer:
    """didppy's complete anytime beam search, a task at a time, with three dual bounds."""
    import didppy as dp

    instance, c = instance_of(project), int(project.line.cycle_time)
    times, model = instance.times, dp.Model()
    task = model.add_object_type(number=len(times))
    left = model.add_set_var(object_type=task, target=list(range(len(times))))
    idle = model.add_int_resource_var(target=0, less_is_better=False)
    time = model.add_int_table(times)
    before = model.add_set_table(instance.graph.predecessors, object_type=task)
    model.add_base_case([left.is_empty()])
    rest, blocked = dp.IntExpr.state_cost(), []
    for i in range(len(times)):
        fits = [left.contains(i), time[i] <= idle, left.isdisjoint(before[i])]
        effects = [(left, left.remove(i)), (idle, idle - time[i])]
        model.add_transition(dp.Transition(str(i), rest, preconditions=fits, effects=effects))
        blocked.append(~fits[0] | ~fits[1] | ~fits[2])
    opening = dp.Transition("open", 1 + rest, preconditions=blocked, effects=[(idle, c)])
    model.add_transition(opening, forced=True)
    halves = model.add_int_table([2 * (2 * t > c) + (2 * t == c) for t in times])
    sixths = model.add_int_table([_sixths(3 * t, c) for t in times])
    model.add_dual_bound((time[left] - idle + c - 1) // c)
    model.add_dual_bound((halves[left] + 1) // 2 - (2 * idle >= c).if_then_else(1, 0))
    model.add_dual_bound((sixths[left] + 5) // 6 - (3 * idle >= c).if_then_else(1, 0))
    solution = dp.CABS(model, time_limit=seconds, quiet=True, threads=threads).search()
    stations: list[list[int]] = []
    for step in solution.transitions:
        if step.name == "open":
            stations.append([])
        else:
            stations[-1].append(int(step.name))
    bound = solution.cost if solution.is_optimal else solution.best_bound or 0
    return Answer(balance_from(instance, stations) if stations else None, bound)


def _sixths(thrice: int, c: int) -> int:
    return 2 * (thrice >= c) + (thrice > c) + (thrice >= 2 * c) + 2 * (thrice > 2 * c)


def plain_cp_sat(project: Project, seconds: float, threads: int) -> Answer:
    """A flag for each task and station, within the stations that a ranking rule needs."""
    from ortools.sat.python import cp_model

    instance, c = instance_of(project), int(project.line.cycle_time)
    times, graph = instance.times, instance.graph
    most = solve(project, Options(method="rpw")).evaluation.station_count
    model, flags, places = cp_model.CpModel(), [], []
    count = model.new_int_var(ceil(sum(times) / c), most, "")
    for i, time in enumerate(times):
        head, tail = (
            ceil((time + sum(times[j] for j in members(others[i]))) / c)
            for others in (graph.ancestors, graph.descendants)
        )
        flags.append({k: model.new_bool_var("") for k in range(head, most + 2 - tail)})
        model.add_exactly_one(flags[i].values())
        places.append(model.new_int_var(head, most + 1 - tail, ""))
        model.add(places[i] == cp_model.LinearExpr.weighted_sum([*flags[i].values()], [*flags[i]]))
        model.add(places[i] + tail - 1 <= count)
    for k in range(1, most + 1):
        model.add(sum(t * own[k] for t, own in zip(times, flags, strict=True) if k in own) <= c)
    for i, j in graph.arcs:
        model.add(places[i] <= places[j])
    model.minimize(count)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, 0)
    found = [solver.value(place) for place in places]
    stations = [[i for i, at in enumerate(found) if at == k] for k in range(1, max(found) + 1)]
    return Answer(balance_from(instance, stations), round(solver.best_objective_bound))
