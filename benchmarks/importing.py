"""Import 5,000 rows within 2 s, and refuse tables past the limits within 2 s and 500 MB.

    python -m benchmarks.importing

Each file is read in a new process. Its memory is its peak plus that of the workbook reader, which
is a process of its own. Needs the test extra, and Linux.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.tables.oversized import OVERSIZED
from tests.tables.reading import ods, ods_row, xlsx

SECONDS, MEGABYTES, ROWS = 2, 500, 5000
_MEASURE = """
import json, re, resource, sys, time
from workbench import files
from workbench.model import ProjectError

start = time.perf_counter()
try:
    project = files.read(sys.argv[1]).project
    outcome = f"{len(project.tasks)} tasks, {project.precedence.arc_count} arcs"
except ProjectError as error:
    outcome = "refused" if "limit" in str(error) else str(error)[:200]
seconds = time.perf_counter() - start
# Linux counts in a new process's ru_maxrss what its parent held, but not in VmHWM.
own = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
peak = own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([outcome, seconds, peak / 1024]))
"""


def task_table(predecessors):
    chance = random.Random(1)
    rows = [["Task", "Name", "Time (s)", "Predecessors", "Side", "Station"]]
    arcs = 0
    for n in range(1, ROWS + 1):
        before = chance.sample(range(max(1, n - 60), n), min(n - 1, predecessors))
        arcs += len(before)
        time, after = chance.randint(10, 900) / 10, ", ".join(f"OP{k}" for k in before)
        rows.append([f"OP{n}", f"Fit part {n}", time, after, chance.choice("LRB"), n // 8 + 1])
    return rows, f"{ROWS} tasks, {arcs} arcs"


def cases():
    def text(rows):
        return "\n".join(";".join(map(str, row)) for row in rows).encode()

    rows, expected = task_table(2)
    yield "5,000 rows, CSV", text(rows), expected
    yield "5,000 rows, CSV with no header", text(row[:4] for row in rows[1:]), expected
    yield "5,000 rows, XLSX", xlsx(Line=rows), expected
    yield "5,000 rows, ODS", ods(*map(ods_row, rows)), expected
    rows, expected = task_table(20)
    yield "5,000 rows and 20 arcs each, XLSX", xlsx(Line=rows), expected
    for name, make in OVERSIZED.items():
        yield name, make(), "refused"


def main():
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        for name, content, expected in cases():
            path.write_bytes(content)
            printed = subprocess.check_output([sys.executable, "-c", _MEASURE, path])
            outcome, seconds, megabytes = json.loads(printed)
            met = outcome == expected and seconds <= SECONDS and megabytes <= MEGABYTES
            missed += not met
            print(
                f"{name:36} {seconds:5.2f} s {megabytes:4.0f} MB  {outcome}{'  MISSED' * (not met)}"
            )
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
