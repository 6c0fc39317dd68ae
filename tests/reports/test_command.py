"""`takt report`."""

import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

from tests.lines import DATA, lamp, needs_data
from tests.mixed.camera import SAMPLES, camera
from tests.reports.reporting import (
    HOSTILE,
    balanced_lamp,
    hostile,
    pdf_pages,
    pdf_texts,
    saved,
    takt,
    takt_json,
)
from workbench.model import Balance, Exercise, Project, edits

pytestmark = pytest.mark.usefixtures("qapp")


def stations_in(path):
    return [row.split(",")[-2] for row in path.read_text("utf-8-sig").splitlines()[1:]]


def test_a_pdf_needs_no_display(tmp_path):
    hidden = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    env = {name: value for name, value in os.environ.items() if name not in hidden}
    command = "report", saved(balanced_lamp(), tmp_path), "-o", tmp_path / "lamp.pdf"
    run = subprocess.run(
        [sys.executable, "-m", "workbench", *command], env=env, capture_output=True
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert (tmp_path / "lamp.pdf").read_bytes().startswith(b"%PDF")


def test_only_a_pdf_loads_qt(tmp_path):
    script = (
        "import sys; from workbench.cli.app import app\n"
        "for line in 'sequence line.takt', 'design line.takt', 'report line.takt -o out.xlsx':\n"
        "    assert app(line.split(), standalone_mode=False) == 0\n"
        "assert 'PySide6' not in sys.modules"
    )
    saved(hostile(), tmp_path)
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr


def test_a_pdf_has_every_part(tmp_path):
    assert takt("report", saved(balanced_lamp(), tmp_path), "-o", tmp_path / "a.pdf").exit_code == 0
    *front, first, second, third = pdf_pages(tmp_path / "a.pdf")
    for part in "Desk lamp", "71.4", "Yamazumi chart", "Findings", "Precedence diagram":
        assert part in " ".join(front)
    assert "station 1" in first and "station 2" in second and "station 3" in third
    steps = [first.index(name) for name in ("Place base", "Route cable", "Fit hinge")]
    assert steps == sorted(steps)


def test_a_pdf_has_both_studies(tmp_path):
    assert takt("report", SAMPLES / "circuit_board.takt", "-o", tmp_path / "a.pdf").exit_code == 0
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    for part in "Equally good balances", "3 × Basic, 1 × Pro", "Parallel lines", "637,000":
        assert part in text


@needs_data
def test_each_of_297_tasks_is_on_a_work_sheet(tmp_path):
    flags = "--cycle-time", 2787, "--method", "rpw", "-o", tmp_path / "a.pdf"
    assert takt("report", DATA / "scholl" / "SCHOLL.IN2", *flags).exit_code == 0
    text = "\n".join(pdf_texts(tmp_path / "a.pdf"))
    rows = map(str.split, text[text.index("Work sheet") :].splitlines())
    ids = [row[1] for row in rows if len(row) >= 4 and row[0].isdigit() and row[1].isdigit()]
    assert sorted(map(int, ids)) == list(range(1, 298))


def test_text_stays_text_in_a_pdf(tmp_path):
    takt("report", saved(hostile(), tmp_path), "-o", tmp_path / "a.pdf")
    pages = pdf_pages(tmp_path / "a.pdf")
    assert pages[0].startswith("<b>x</b> =1+1")
    assert all(f"{text} {text}" in " ".join(pages[-2:]) for text in HOSTILE)


@pytest.mark.parametrize("command", ["sequence", "design"])
def test_text_stays_text_in_the_terminal(command, tmp_path):
    said = takt(command, saved(replace(hostile(), name="\x1b[2J"), tmp_path)).stdout
    assert all(text in said for text in HOSTILE) and "\x1b" not in said and r"\x1b[2J" in said


@pytest.mark.parametrize(
    "project",
    [
        Project(),
        lamp(),
        camera(exercise=Exercise()),
        edits.update_line(lamp(cycle_time=20), layout="u", parallel_stations=True),
    ],
)
def test_a_pdf_of_an_unusual_line(project, tmp_path):
    result = takt("report", saved(project, tmp_path), "-o", tmp_path / "a.pdf", "--by-class")
    assert result.exit_code == 0 and (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_stored_balance_is_kept_unless_a_flag_changes_the_line(tmp_path):
    path, out = (
        saved(replace(lamp(cycle_time=70), balance=Balance("ABCDEFG")), tmp_path),
        tmp_path / "a.csv",
    )
    assert takt("report", path, "-o", out).exit_code == 0 and stations_in(out) == list("1234567")
    assert takt("report", path, "-o", out, "--cycle-time", 150).exit_code == 0
    assert stations_in(out) == list("1111111")


@pytest.mark.parametrize(
    "project", [edits.update_line(balanced_lamp(), staging_capacity=3), lamp(cycle_time=60)]
)
def test_a_broken_rule_or_no_balance_is_reported_with_status_1(project, tmp_path):
    status, (said,) = takt_json("report", saved(project, tmp_path), "-o", tmp_path / "a.xlsx")
    assert status == 1 and said["findings"][0]["severity"] == "error"
    findings = openpyxl.load_workbook(tmp_path / "a.xlsx")["Findings"].values
    assert ("Error", said["findings"][0]["message"]) in findings


def test_an_alb_export_warns_of_its_losses(tmp_path):
    result = takt("report", saved(balanced_lamp(), tmp_path), "-o", tmp_path / "a.alb")
    assert result.exit_code == 0 and "can't carry task names and the balance" in result.stderr


@pytest.mark.parametrize(
    ("source", "output", "cause"),
    [
        ("line.csv", "a.docx", "must end in"),
        ("line.csv", "nowhere/a.pdf", "no folder"),
        ("line.csv", "line.csv", "would replace"),
        ("missing.takt", "a.pdf", "missing.takt"),
    ],
)
def test_bad_input_has_status_2_and_writes_nothing(source, output, cause, tmp_path):
    (tmp_path / "line.csv").write_text("Task,Time\nA,1\n")
    result = takt("report", tmp_path / source, "-o", tmp_path / output)
    assert result.exit_code == 2 and cause in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Task,Time\nA,1\n"]
