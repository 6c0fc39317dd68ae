"""Design Lee and Johnson's 100-task system (steps 1, 2 and 4), on many random diagrams.

    python -m benchmarks.design [--seeds N] [--warm]

Each design runs in a new process with an empty Numba cache, as on the first day. It fails if one
takes over 5 s or misses its row of Table 4-2.
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from workbench.model import Line, Project, System, Task
from workbench.studies.system import design

TARGET_SECONDS = 5
#: (demand, pallet cost) -> (stations, lines, pallets, cost)
TABLE_4_2 = {
    (100, 400): (4, 2, 9, 19_600),
    (100, 1200): (4, 2, 9, 26_800),
    (300, 400): (4, 5, 25, 50_000),
    (300, 1200): (4, 5, 25, 70_000),
}


def hundred_tasks(seed: int, density: float, demand: int, pallet_cost: int) -> Project:
    """Times from 1 to 10 that total 550 and can be split evenly over four stations."""
    random, times = Random(seed), list[int]()
    for load in random.sample([138, 138, 137, 137], 4):
        while sum(station := random.choices(range(1, 11), k=25)) != load:
            pass
        times += station
    tasks = [
        Task(str(j), time, predecessors=[str(i) for i in range(j) if random.random() < density])
        for j, time in enumerate(times)
    ]
    # Listed in the order in which they were drawn, the tasks would give the even split away.
    random.shuffle(tasks)
    system = System(
        demand=demand, period=10_000, transfer_time=5, machine_cost=2000, pallet_cost=pallet_cost
    )
    return Project(tasks, Line(staging_capacity=30), system=system)


def timed(*case) -> tuple[float, tuple[int, int, int, int], bool]:
    project = hundred_tasks(*case)
    started = perf_counter()
    found = design(project)
    best, stage = found.best, found.best.stages[0]
    row = len(stage.stations), stage.lines, best.handling.pallets, int(best.cost)
    return perf_counter() - started, row, found.proved


def in_new_process(case: tuple, warm: bool) -> tuple[float, tuple[int, int, int, int], bool]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        if not warm:
            os.environ.update(XDG_CACHE_HOME=cache, LOCALAPPDATA=cache)
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            return process.submit(timed, *case).result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=3, help="diagrams of each density")
    parser.add_argument("--warm", action="store_true", help="keep Numba's cache")
    arguments = parser.parse_args()
    print("seed density demand pallet  seconds  stations, lines, pallets, cost")
    slowest, wrong = 0.0, 0
    for seed, density, costs in product(range(arguments.seeds), (0.1, 0.5), TABLE_4_2):
        seconds, row, proved = in_new_process((seed, density, *costs), arguments.warm)
        slowest, wrong = max(slowest, seconds), wrong + (row != TABLE_4_2[costs])
        verdict = "WRONG" if row != TABLE_4_2[costs] else "proved" if proved else "best found"
        print(f"{seed:4} {density:7} {costs[0]:6} {costs[1]:6} {seconds:8.2f}  {row} {verdict}")
    print(f"Slowest: {slowest:.2f} s, against a target of {TARGET_SECONDS} s. Wrong: {wrong}.")
    return int(slowest > TARGET_SECONDS or wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
