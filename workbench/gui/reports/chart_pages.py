"""The Yamazumi chart on paper: in the report, before and after, and tiled for a wall."""

from functools import partial
from math import ceil
from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from workbench.files.exports.report import Report
from workbench.gui.board.painting import paint_board, station_ranges, tallest_of
from workbench.gui.reports.pages import Pages, Style, even_parts, font
from workbench.gui.theme import LIGHT
from workbench.model import Project

#: Text sizes in pixels. A wall chart's grows with the width that each station has.
_SMALLEST_TEXT, _REPORT_TEXT, _LARGEST_TEXT = 7, 10, 20


def _paint(painter: QPainter, rect: QRectF, size: int, project: Project, **how: Any) -> None:
    painter.setFont(font(size))
    paint_board(painter, rect, project, LIGHT, **how)


def _span(project: Project, stations: range) -> str:
    return project.all_stations.stretch(stations[0], stations[-1])


def add_chart(pages: Pages, report: Report, name: str, *, floor: bool = False) -> None:
    """With the tasks' names, in as many parts as that takes."""
    project = report.project
    parts = station_ranges(project, pages.width, Style(_REPORT_TEXT).height)
    for stations in parts:
        height = min(0.6 * pages.width, pages.room - 40 if pages.room > 400 else pages.height)
        how: dict[str, Any] = {"floor": floor, "stations": stations, "by_class": report.by_class}
        draw = partial(_paint, size=_REPORT_TEXT, project=project, **how)
        pages.picture(f"{name}, {_span(project, stations)}" if parts[1:] else name, height, draw)


def add_before_and_after(pages: Pages, report: Report) -> None:
    """The two whole lines on one scale, in the room that is left on the page."""
    height, tallest = (pages.room - 80) / 2, tallest_of(report.today, report.project)
    changes = (*report.changes.moves, *report.changes.reassigned)
    how: dict[str, Any] = {
        "tallest": tallest,
        "focus": {c.task.id for c in changes},
        "by_class": report.by_class,
    }
    for name, project in ("Today", report.today), ("New", report.project):
        time = project.line.cycle_time
        heading = f"{name}, at {project.format_time(time)}" if time else name
        pages.picture(heading, height, partial(_paint, size=9, project=project, **how))


def least_sheets(project: Project, size: QSizeF) -> int:
    """How many sheets of this size a wall chart needs for its names to be readable."""
    return _sheets_at(project, size, _REPORT_TEXT)


def _sheets_at(project: Project, size: QSizeF, text: int) -> int:
    return len(station_ranges(project, size.width(), Style(text).height))


def wall_chart(report: Report, sheets: int, size: QSizeF) -> Pages:
    """Sheets to hang side by side. They share one time axis, and none splits a station."""
    pages, project = Pages(size), report.project
    count = len(project.balance.stations)
    parts = even_parts(count, ceil(count / (sheets or least_sheets(project, size))))
    sizes = range(_LARGEST_TEXT, _SMALLEST_TEXT, -1)
    fitting = (s for s in sizes if _sheets_at(project, size, s) <= len(parts))
    text = next(fitting, _SMALLEST_TEXT)
    for number, part in enumerate(parts, 1):
        stations = range(part.start + 1, part.stop + 1)
        which = f": sheet {number} of {len(parts)}, {_span(project, stations)}" * (len(parts) > 1)
        pages.new_page()
        draw = partial(
            _paint, size=text, project=project, stations=stations, by_class=report.by_class
        )
        pages.picture(report.title + which, pages.height, draw)
    return pages
