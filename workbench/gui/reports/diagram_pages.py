"""The precedence diagram in a report: whole and, if that is too small to read, in parts."""

from functools import partial
from math import ceil

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workbench.files.exports.report import Report
from workbench.gui.diagram.painting import natural_size, node_boxes, paint_diagram
from workbench.gui.reports.pages import Pages, Style
from workbench.gui.theme import LIGHT

#: At this scale, the nodes' text is about 6 points.
_LEGIBLE = 0.66
#: A little smaller still beats two parts that are nearly the same.
_LEAST_WHOLE = 0.52
_MOST_PARTS = 60


def add_diagram(pages: Pages, report: Report) -> None:
    size, room = natural_size(report.project), QSizeF(pages.width, pages.height - 70)
    scale = min(1.2, room.width() / size.width(), room.height() / size.height())
    parts = [] if scale >= _LEAST_WHOLE else _parts(report, size, room / _LEGIBLE)
    shown = parts if len(parts) <= _MOST_PARTS else []
    whole = partial(_paint_whole, report=report, scale=scale, parts=shown)
    pages.picture("Precedence diagram", scale * size.height(), whole)
    if shown:
        pages.paragraph("The numbered parts follow, large enough to read.", pages.muted)
    elif parts:
        pages.paragraph("It is too large to print legibly. Export it as SVG instead.", pages.muted)
    for number, part in enumerate(shown, 1):
        heading = f"Precedence diagram, part {number} of {len(shown)}"
        pages.picture(
            heading, _LEGIBLE * part.height(), partial(_paint_part, report=report, part=part)
        )


def _parts(report: Report, size: QSizeF, most: QSizeF) -> list[QRectF]:
    """They overlap by a node, so that each node is whole in some part. Empty ones are left out."""
    boxes = [box.adjusted(-4, -10, 4, 10) for box in node_boxes(report.project).values()]
    across = _starts(size.width(), most.width(), boxes[0].width())
    down = _starts(size.height(), most.height(), boxes[0].height())
    parts = []
    for part in (QRectF(QPointF(x, y), most.boundedTo(size)) for x in across for y in down):
        left_over = [
            box for box in boxes if not part.contains(box.intersected(QRectF(QPointF(), size)))
        ]
        if len(left_over) < len(boxes):
            parts.append(part)
            boxes = left_over
    return parts


def _starts(length: float, part: float, overlap: float) -> list[float]:
    steps = max(0, ceil((length - part) / (part - overlap - 1)))
    return [k * (length - part) / (steps or 1) for k in range(steps + 1)]


def _paint_whole(
    painter: QPainter, rect: QRectF, report: Report, scale: float, parts: list[QRectF]
) -> None:
    rect = QRectF(rect.topLeft(), natural_size(report.project) * scale)
    paint_diagram(painter, rect, report.project, LIGHT, by_class=report.by_class)
    numbers = Style(14, LIGHT.accent, bold=True)
    for number, part in enumerate(parts, 1):
        frame = QRectF(rect.topLeft() + part.topLeft() * scale, part.size() * scale)
        painter.setPen(QPen(QColor(LIGHT.accent), 0.6, Qt.PenStyle.DashLine))
        painter.drawRect(frame)
        corner = QRectF(frame.topLeft(), QSizeF(40, numbers.height + 4))
        numbers.write(painter, corner.translated(5, 0), str(number))


def _paint_part(painter: QPainter, rect: QRectF, report: Report, part: QRectF) -> None:
    painter.setClipRect(QRectF(rect.topLeft(), part.size() * _LEGIBLE))
    whole = QRectF(
        rect.topLeft() - part.topLeft() * _LEGIBLE, natural_size(report.project) * _LEGIBLE
    )
    paint_diagram(painter, whole, report.project, LIGHT, by_class=report.by_class)
