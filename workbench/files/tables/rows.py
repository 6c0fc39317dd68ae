"""Which rows under the header are tasks, and which are totals, headings and footers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from workbench.files.tables import words
from workbench.files.tables.choices import Role
from workbench.files.tables.columns import LINKS, Columns
from workbench.files.tables.grid import Log, listed, quoted
from workbench.files.tables.id_lists import Ids
from workbench.files.tables.layout import Layout, is_total
from workbench.files.tables.quantities import Notation, is_nothing, is_quantity
from workbench.files.tables.time_columns import model_name
from workbench.model import ProjectError
from workbench.model.limits import MAX_TASKS, check_limit

#: Stands for the id where a table has neither ids nor names.
_UNLABELLED = "(a task)"


def rejoined(layout: Layout, log: Log) -> Layout:
    """Mend the rows whose list of ids, written without quotes, pushed other cells to the right."""
    sheet = layout.sheet
    if sheet.separator not in (",", ";", " ") or not layout.header_rows:
        return layout
    width = len(sheet.rows[layout.header_rows[0]])
    long = [r for r in layout.rows if len(sheet.rows[r]) > width]
    lists = [c for c, about in enumerate(layout.headings) if about.role in LINKS]
    if len(lists) != 1 or not long:
        return layout
    # Some programs end every row but the header with a separator.
    padding = len(long) == len(layout.rows) and not any(sheet.rows[r][-1] for r in long)
    rows, at, mended = list(sheet.rows), lists[0], []
    for r in long:
        cells = list(rows[r][: len(rows[r]) - padding])
        end = at + len(cells) - width + 1
        if sheet.separator == "," and end > at + 1 and not cells[-1] and at == width - 1:
            # The list is empty, so the extra cell came from elsewhere: 7,5 without quotes.
            log.problem(too_wide(","), sheet, r, width)
        while end > at + 1 and not cells[end - 1] and not cells[-1]:
            cells.pop()
            end -= 1
        if end > at + 1:
            cells[at:end] = [(sheet.separator.strip() + " ").join(cells[at:end])]
            mended.append(r)
        rows[r] = cells
    if mended:
        log.warn(
            f"{_row_list(layout, mended)}: the cells past the header's last were read as more of "
            f"the list in {layout.title(at)}."
        )
    width = max(map(len, rows))
    return replace(layout, sheet=replace(sheet, rows=rows), headings=layout.headings[:width])


def too_wide(separator: str) -> str:
    advice = f"Put quotes around a cell with “{separator}” in it."
    return f"the row has more cells than the header. {advice}"


def _row_list(layout: Layout, rows: Sequence[int]) -> str:
    noun = "Column" if layout.sheet.turned else "Row"
    return f"{noun}{'s' * (len(rows) > 1)} {listed(map(layout.sheet.row_name, rows))}"


def _shape(task_id: str) -> str:
    """The same for ids of one kind: `OP10` and `OP7`, or `A` and `AB`."""
    if not re.search(r"\d", task_id):
        return "letters" if len(task_id) < 3 and task_id.isascii() else "words"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]{5,}", "word", task_id.lower()[:40]))


def task_rows(layout: Layout, columns: Columns, log: Log) -> list[int]:
    """A row that might be a task counts as one, so that what it lacks is reported."""
    sheet = layout.sheet
    times = columns.timed
    lists = columns.having(*LINKS)
    label = next(iter(columns.having(Role.ID) or columns.having(Role.NAME)), None)
    labels = {r: _UNLABELLED if label is None else sheet.cell(r, label) for r in layout.rows}
    timed = [r for r in layout.rows if any(is_quantity(sheet.cell(r, c)) for c in times)]
    if len(timed) > 2 * MAX_TASKS:
        check_limit(len(timed), MAX_TASKS, "rows with a time")
    judge = _Judge(layout, labels, timed, times, lists)
    tasks: list[int] = []
    skipped: list[int] = []
    for r in layout.rows:
        (tasks if judge.is_task(r, tasks) else skipped).append(r)
        if len(tasks) > MAX_TASKS:
            check_limit(max(len(timed), len(tasks)), MAX_TASKS, "tasks")
        if len(skipped) > MAX_TASKS:
            raise ProjectError(f"More than {MAX_TASKS:,} rows under the header are not tasks.")
    if skipped:
        starts = (quoted(next(filter(None, sheet.rows[r]))) for r in skipped)
        what = (
            "a total, a heading or a footer" if len(skipped) == 1 else "totals, headings or footers"
        )
        log.warn(f"{_row_list(layout, skipped)} ({listed(starts)}): left out as {what}.")
    return tasks


class _Judge:
    """Takes the rows in order, and remembers whether the table seems to have ended."""

    def __init__(
        self,
        layout: Layout,
        labels: dict[int, str],
        timed: Sequence[int],
        times: Sequence[int],
        lists: Sequence[int],
    ) -> None:
        self._sheet, self._labels, self._times, self._lists = layout.sheet, labels, times, lists
        self._rows, self._timed = layout.rows, set(timed)
        self._last_timed = max(timed, default=-1)
        self._shapes = {_shape(labels[r]) for r in timed[:1]}
        #: In an export, every row is a task, even one that no model needs.
        self._exported = layout.is_export
        self._by_model = layout.is_export and bool(model_name(layout, times[0]))
        self._after_total = False
        #: Where in the tasks the rows of a subtotal would start.
        self._block = 0

    def is_task(self, row: int, tasks: Sequence[int]) -> bool:
        verdict = self._verdict(row, tasks)
        if verdict:
            self._after_total = False
            self._shapes.add(_shape(self._labels[row]))
        else:
            self._block = len(tasks)
        return verdict

    def _verdict(self, row: int, tasks: Sequence[int]) -> bool:
        label, cells = self._labels[row], self._sheet.rows[row]
        shape = _shape(label)
        coded = bool(label) and shape != "words" and shape in self._shapes
        exported = self._exported and (row in self._timed or self._by_model)
        if exported and label and row - 1 in (0, *tasks[-1:]):
            adds_up = row in self._timed and is_total(label) and self._is_sum(row, tasks)
            return not adds_up or self._is_linked(row) or self._is_listed(label)
        if coded and not is_total(label):
            return row not in self._numbered_ahead or self._is_listed(label)
        usual = row in self._timed and shape in self._shapes and not is_total(label)
        if label and not usual and self._is_listed(label):
            return True
        linked = self._is_linked(row)
        texts = [label] if label and label != _UNLABELLED else cells[:20]
        if any(map(is_total, texts)) and not (linked and label and row < self._last_timed):
            self._after_total = True
            return False
        if row not in self._timed:
            if linked and (row < self._last_timed or self._lists_ids(row)):
                return True
            adjacent = not self._after_total and row - 1 in tasks[-1:]
            has_time_text = any(self._sheet.cell(row, c) for c in self._times)
            if shape in self._shapes and label:
                is_note = ":" in label or label[0] in "#*("
                return (adjacent and not is_note) or (has_time_text and not self._after_total)
            return row < self._last_timed and has_time_text and bool(tasks)
        if linked and self._lists_ids(row):
            return True
        keys = [words.folded(text) for text in texts if len(text) < 60]
        if (not label or any(map(words.TOTAL.within, keys))) and self._is_sum(row, tasks):
            self._after_total = True
            return False
        if any(words.FOOTER.make_up(_without_units(key)) for key in keys):
            return False
        if any(words.DEMAND.make_up(key) for key in keys):
            return False
        foreign = not label or shape not in self._shapes
        # A figure such as "Hours per day, 8", under tasks whose ids are codes.
        is_figure = bool(label) and len(tasks) > 1 and row > self._last_coded and shape == "words"
        return not (foreign and (self._after_total or (is_figure and sum(map(bool, cells)) < 4)))

    @cached_property
    def _last_coded(self) -> int:
        return max((r for r in self._timed if _shape(self._labels[r]) != "words"), default=-1)

    def _is_linked(self, row: int) -> bool:
        return any(not is_nothing(self._sheet.cell(row, c)) for c in self._lists)

    @cached_property
    def _numbered_ahead(self) -> set[int]:
        """A template's spare rows have an id and nothing else. One alone may be a task."""
        after = (r for r in self._rows if r > self._last_timed)
        rows = {r for r in after if sum(map(bool, self._sheet.rows[r])) == 1}
        return rows if len(rows) > 1 else set()

    @cached_property
    def _ids(self) -> Ids:
        return Ids(self._labels.values())

    @cached_property
    def _mentions(self) -> str:
        cells = (cell for c in self._lists for cell in self._sheet.column(c, self._rows))
        return "\n".join(cells)[:2_000_000]

    def _lists_ids(self, row: int) -> bool:
        return any(self._ids.read(self._sheet.cell(row, c)).ids for c in self._lists)

    def _is_listed(self, label: str) -> bool:
        """Whether some row's predecessors or successors mention the label."""
        if label not in self._mentions:
            return False
        return re.search(rf"(?<!\w){re.escape(label)}(?!\w)", self._mentions) is not None

    def _is_sum(self, row: int, tasks: Sequence[int]) -> bool:
        """Whether the row's time is that of all the tasks above, or of the last block of them."""
        column = next(c for c in self._times if is_quantity(self._sheet.cell(row, c)))
        with suppress(ProjectError):
            cells = self._sheet.column(column, [*tasks, row])
            notation = Notation(decimal="," if any("," in cell for cell in cells) else ".")
            *above, own = (notation.time("0" if is_nothing(c) else c, "s", "s") for c in cells)
            blocks = (above, above[self._block :])
            return any(len(part) > 1 and abs(sum(part) - own) <= own / 1000 for part in blocks)
        return False


def _without_units(key: str) -> str:
    return " ".join(word for word in key.split() if word not in words.UNITS)
