"""Any input gives a project or a clear error. benchmarks/importing.py times the refusals."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tables.oversized import OVERSIZED
from tests.tables.reading import problems_of, understood, xlsx
from workbench.files.tables import Role

FORMS = Path(__file__).with_name("forms")
CELLS = st.sampled_from(
    [
        *("", "", "1", "2", "3", "0", "A", "B", "7,5", "1.2", "1,200", "1-3", "3-", "1:05", "45 s"),
        *("Task", "Name", "Time", "Time (min)", "Time A", "Predecessors", "Successors", "Station"),
        *("Side", "Std dev", "Leg", "Order", "Model 1", "Total", "-", "x", "L", "R", "[s]", "²"),
        *(
            "NaN",
            "inf",
            "1e400",
            "-1",
            "1/0",
            "9" * 5000,
            '"',
            "'=1",
            "A and B",
            "٣",
            "1:²",
            "工序",
        ),
    ]
) | st.text(max_size=5)
TABLES = st.lists(st.lists(CELLS, max_size=6), max_size=7)
CHOICES = st.fixed_dictionaries(
    {},
    optional={
        "header_row": st.integers(0, 4),
        "last_row": st.integers(1, 9),
        "roles": st.dictionaries(st.sampled_from("ABCD"), st.sampled_from(Role), max_size=3),
        "unit": st.sampled_from(["min", "ticks", ""]),
        "decimal": st.sampled_from(".,"),
    },
)


def check(content, **choices):
    found = understood(content, **choices)
    assert (found.project is None) == bool(found.problems)
    assert all(0 < len(str(remark)) < 1000 for remark in found.problems + found.warnings)


@settings(max_examples=300)
@given(TABLES, st.sampled_from(",;\t |"), CHOICES)
def test_any_cells(rows, separator, choices):
    check("\n".join(map(separator.join, rows)), **choices)


@settings(max_examples=100)
@given(st.binary(max_size=200))
def test_any_bytes(data):
    check(data)


def damaged(data, names):
    content = bytearray(data.draw(st.sampled_from(sorted(names))).read_bytes())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.integers(0, 3))] = data.draw(st.binary(max_size=3))
    return bytes(content)


@settings(max_examples=200)
@given(st.data())
def test_damaged_text(data):
    check(damaged(data, FORMS.glob("*.?sv")))


@settings(max_examples=25)
@given(st.data())
def test_damaged_workbooks(data):
    check(damaged(data, FORMS.glob("*.xls*")))


@settings(max_examples=25)
@given(st.lists(st.lists(st.sampled_from(["", 1, 2, 2.1, "1;2", "To", "Model", "Demand"]))))
def test_any_second_sheet(rows):
    check(xlsx(Tasks=[["Task", "Time"], [1, 5], [2, 6]], Other=rows))


def test_cases_that_once_slipped_through():
    check("Task,Name,Time,Predecessors\nA,a,1,", roles={"C": "leg"})
    check("x\nTask,Time,After\nA,1,\nB,2,A,,", header_row=1)
    check(xlsx(Tasks=[["Task", "Name", "Time"], [None, "a", 1]], Other=[[1, 2, 3]]))


@pytest.mark.parametrize("name", OVERSIZED)
def test_a_refusal_names_the_limit(name):
    assert "limit" in problems_of(OVERSIZED[name]())
