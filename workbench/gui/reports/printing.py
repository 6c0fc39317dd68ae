"""The report on paper or as a PDF, with or without a window."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QDate, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtWidgets import QApplication

from workbench.files.exports.report import Report
from workbench.gui.reports.pages import Pages, font, rule
from workbench.gui.reports.sections import compose
from workbench.gui.window import APP_NAME
from workbench.model import ProjectError

_FOOTER = 30
#: Smaller paper gets the same layout, shrunk.
_LEAST_SIDE = 600


def page_layout() -> QPageLayout:
    """Landscape, on the paper that is usual where the planner works."""
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    return QPageLayout(
        QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4),
        QPageLayout.Orientation.Landscape,
        QMarginsF(14, 13, 14, 10),
        QPageLayout.Unit.Millimeter,
    )


def pdf_bytes(report: Report) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout())
    writer.setTitle(report.title)
    writer.setCreator(APP_NAME)
    print_report(report, writer)
    return bytes(buffer.data().data())


def print_report(report: Report, device: QPagedPaintDevice) -> None:
    """Lays the report out for the device's paper, and prints the pages that it asks for."""
    scale = min(device.logicalDpiX() / 96, min(device.width(), device.height()) / _LEAST_SIDE)
    pages = compose(report, QSizeF(device.width() / scale, device.height() / scale - _FOOTER))
    ranges = device.pageRanges()
    numbers = [n for n in range(1, len(pages.pages) + 1) if ranges.isEmpty() or ranges.contains(n)]
    if not numbers:
        raise ProjectError(f"The report ends at page {len(pages.pages)}.")
    painter = QPainter()
    if not painter.begin(device):
        raise ProjectError("The printer did not accept the report.")
    with painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        painter.setFont(font())
        for number in numbers:
            if number != numbers[0]:
                device.newPage()
            _print_page(painter, pages, number, report.title)


def _print_page(painter: QPainter, pages: Pages, number: int, title: str) -> None:
    for draw in pages.pages[number - 1]:
        painter.save()
        draw(painter)
        painter.restore()
    painter.save()
    rule(painter, 0, pages.width, pages.height + 10)
    footer = QRectF(0, pages.height + 12, pages.width, _FOOTER - 12)
    pages.muted.write(painter, footer.adjusted(0, 0, -320, 0), title)
    today = QDate.currentDate().toString(Qt.DateFormat.ISODate)
    place = f"{APP_NAME}  ·  {today}  ·  Page {number} of {len(pages.pages)}"
    pages.muted.write(painter, footer, place, Qt.AlignmentFlag.AlignRight)
    painter.restore()


def start_without_display() -> None:
    """Start Qt on its offscreen platform, which on Windows finds no fonts by itself."""
    if QApplication.instance() is not None:
        return
    if on_windows := sys.platform == "win32":
        fonts = Path(os.environ.get("SYSTEMROOT", "C:/Windows")) / "Fonts"
        os.environ.setdefault("QT_QPA_FONTDIR", str(fonts))
    QApplication(["takt", "-platform", "offscreen"])
    if not (families := QFontDatabase.families()):
        raise ProjectError("A PDF needs a font, and none is installed. Install DejaVu Sans, say.")
    if on_windows:
        # Else the first font in the folder is the default, and that may be one of symbols.
        usual = (name for name in ("Segoe UI", "Arial") if name in families)
        QApplication.setFont(QFont(next(usual, families[0])))
