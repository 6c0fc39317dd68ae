"""A file or pasted text, read into sheets once and kept while the planner corrects the reading."""

import re
from dataclasses import replace
from pathlib import Path

from workbench.files.reading import MAX_BYTES, MAX_MEGABYTES, read_bytes
from workbench.files.tables.choices import Choices
from workbench.files.tables.delimited import decoded, text_sheet
from workbench.files.tables.grid import Log, Remark, Sheet
from workbench.files.tables.layout import upright
from workbench.files.tables.workbooks import is_workbook, workbook_sheets
from workbench.model import ProjectError

_GUARDED = re.compile(r"'[=+\-@'\t\r]")


class Source:
    def __init__(self, content: bytes | str, name: str = "") -> None:
        if len(content) > MAX_BYTES:
            raise ProjectError(f"The table is larger than the limit of {MAX_MEGABYTES} MB.")
        self._content = content
        #: For the project.
        self.name = name
        self.is_workbook = isinstance(content, bytes) and is_workbook(content)
        self.is_pasted = isinstance(content, str)
        self._key: object = None
        self._read: tuple[list[Sheet], list[Remark]] = [], []

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        return cls(read_bytes(path), path.stem)

    def sheets(self, choices: Choices, log: Log) -> list[Sheet]:
        key = () if self.is_workbook else (choices.encoding, choices.separator)
        if key != self._key:
            own = Log()
            self._read = [upright(sheet) for sheet in self._parse(choices, own)], own.warnings
            self._key = key
        log.warnings += self._read[1]
        return self._read[0]

    def _parse(self, choices: Choices, log: Log) -> list[Sheet]:
        text = self._content
        if isinstance(text, bytes):
            if self.is_workbook:
                return workbook_sheets(text)
            text = decoded(text, choices.encoding, log)
        sheet = text_sheet(text, choices.separator)
        if _GUARDED.search(text):
            # An export puts an apostrophe before text that a spreadsheet would run as a formula.
            rows = [[c[1:] if _GUARDED.match(c) else c for c in row] for row in sheet.rows]
            sheet = replace(sheet, rows=rows)
        return [sheet]
