"""The manual's links lead somewhere, and its examples work."""

import re
from pathlib import Path

import pytest

from workbench.files.takt import loads

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"


def links(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text("utf-8"))
    return {(page.parent / target).resolve() for target in targets if "://" not in target}


def blocks(page, language):
    fenced = re.findall(r"```(\w*)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    return [text for named, text in fenced if named == language]


@pytest.mark.parametrize("page", [ROOT / "README.md", *DOCS.glob("*.md")], ids=lambda p: p.name)
def test_links_resolve(page):
    assert [link for link in links(page) if not link.exists()] == []


def test_the_contents_list_every_page():
    assert links(DOCS / "README.md") == set(DOCS.glob("*.md")) - {DOCS / "README.md"}


def test_the_python_example_prints_what_it_says(capsys):
    exec(blocks("python.md", "python")[0], {})
    assert capsys.readouterr().out == blocks("python.md", "")[0]


def test_the_example_project_opens():
    reading = loads(blocks("files.md", "json")[0])
    assert len(reading.project.tasks) == 3
    assert not reading.warnings
