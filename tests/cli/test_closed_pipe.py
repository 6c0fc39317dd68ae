"""As in `takt solve FILE -o OUT | head`."""

from importlib import import_module
from pathlib import Path

import pytest
from typer.testing import CliRunner

import workbench
from workbench.cli.app import app

SAMPLES = Path(__file__).parents[2] / "sample_projects"


@pytest.mark.parametrize(
    ("command", "sample"),
    [
        ("solve", "office_chair"),
        ("rebalance", "mower_line"),
        ("sequence", "web_camera"),
        ("design", "circuit_board"),
    ],
)
def test_the_result_is_saved_though_nobody_reads_it(command, sample, tmp_path, monkeypatch):
    def closed(_):
        raise BrokenPipeError

    monkeypatch.setattr(import_module(f"workbench.cli.{command}"), "print_json", closed)
    source, output = SAMPLES / f"{sample}.takt", tmp_path / "out.takt"
    flags = ["--json", "--time-limit", "2", "-o", str(output)]
    assert CliRunner().invoke(app, [command, str(source), *flags]).exit_code
    assert workbench.evaluate(workbench.load(output)).is_valid
