"""Lines with every kind of rule: a drag's preview, a repair, the first balance, and Stop.

python -m benchmarks.rules DATA_FOLDER [drag] [repair] [first] [stop]
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random
from statistics import median
from threading import Event, Timer
from time import perf_counter

from benchmarks.planted import EVERY_RULE, planted, random_graph
from workbench import files
from workbench.model import Balance, Project
from workbench.model.edits import update_line, update_tasks
from workbench.rules import Drop, Rule, evaluate
from workbench.solvers import Options, Result, Status, solve
from workbench.studies.whatif import repair

CYCLE_TIME = 2000
MIXES = {"plain": (), "every rule, straight": EVERY_RULE[1:], "every rule, U": EVERY_RULE}
#: A row's title, its times in seconds, the target for the worst, and a remark.
Row = tuple[str, list[float], float, str]


def drags(graph: Project) -> Iterator[Row]:
    """Pick a task up, judge every station and leg, and evaluate the balance after one drop."""
    for name, rules in MIXES.items():
        project, random, times = planted(graph, CYCLE_TIME, rules), Random(0), []
        stations = range(1, len(project.balance.stations) + 1)
        legs = (False, True) if Rule.U_LINE in rules else (False,)
        for task in random.sample(project.tasks, 100):
            started = perf_counter()
            drop = Drop(project, [task.id])
            legal = [(k, leg) for k in stations for leg in legs if not drop.findings(k, leg)]
            preview = evaluate(project, drop.balance(*random.choice(legal)))
            assert preview.metrics.efficiency and preview.findings is not None
            times.append(perf_counter() - started)
        yield f"Drag preview, {name}", times, 0.016, ""


def repairs(graph: Project) -> Iterator[Row]:
    """One task grows by a tenth of the cycle time more than its station has to spare."""
    for name, rules in MIXES.items():
        project = planted(graph, CYCLE_TIME, rules)
        own = evaluate(project)
        for limit, stations in (("stations free", None), ("no more stations", own.station_count)):
            times, statuses = [], []
            for task in Random(0).sample(project.tasks, 10):
                station = own.stations[project.balance.station_of[task.id] - 1]
                time = project.mean_time(task) + station.idle_time + Fraction(CYCLE_TIME, 10)
                changed = update_tasks(project, [task.id], time=min(time, CYCLE_TIME * 3 // 4))
                started = perf_counter()
                found = repair(
                    changed, Options(time_limit=2 if stations else 10), stations=stations
                )
                times.append(perf_counter() - started)
                statuses.append(found.status)
            counts = (f"{statuses.count(s)} {s}" for s in Status if s in statuses)
            yield f"Repair, {name}, {limit}", times, 2.2 if stations else 2.0, ", ".join(counts)


def first_balances(graph: Project) -> Iterator[Row]:
    unpinned = [rule for rule in EVERY_RULE if rule is not Rule.PIN]
    for name, rules, target in (("plain", (), 0.2), ("every rule but pins", unpinned, 1.0)):
        times = []
        for seed in range(5):
            project, found = (
                replace(planted(graph, CYCLE_TIME, rules, seed), balance=Balance()),
                Event(),
            )

            def hear(result: Result, found: Event = found) -> None:
                if result.balance is not None and not found.is_set():
                    times.append(result.seconds)
                    found.set()

            assert solve(project, Options(seed=seed), hear, found).balance is not None
        yield f"First balance, {name}", times, target, ""


def stops(_: Project) -> Iterator[Row]:
    """How long after Stop `solve` returns, at several moments of types 1 and 2."""
    for size in (300, 1000, 5000):
        for name, rules in MIXES.items():
            project, times = planted(random_graph(size), 150, rules), []
            stations = evaluate(project).station_count
            project = replace(project, balance=Balance())
            for line in (project, update_line(project, cycle_time=None, stations=stations)):
                for seconds in (0.1, 0.5, 2.0):
                    stop = Event()
                    timer = Timer(seconds, stop.set)
                    started = perf_counter()
                    timer.start()
                    solve(line, cancel=stop)
                    times.append(max(0.0, perf_counter() - started - seconds))
                    timer.cancel()
            yield f"Stop, {size:,} tasks, {name}", times, 0.2, ""


PARTS = {"drag": drags, "repair": repairs, "first": first_balances, "stop": stops}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"There is no part called {min(unknown)}.")
    graph, met = files.read(arguments.data / "scholl" / "SCHOLL.IN2").project, True
    print("| Measure | Median (ms) | Worst (ms) | Target (ms) | |\n|---|--:|--:|--:|---|")
    for part in arguments.parts or PARTS:
        for title, times, target, remark in PARTS[part](graph):
            met &= max(times) <= target
            figures = (f"{1000 * seconds:,.1f}" for seconds in (median(times), max(times), target))
            print("|", " | ".join([title, *figures, remark]), "|", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
