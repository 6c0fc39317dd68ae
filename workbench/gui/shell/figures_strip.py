"""The strip of figures that is always in view."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QToolBar, QToolTip

from workbench.gui import theme
from workbench.gui.shell.figure_texts import Figure, explanations, figures
from workbench.gui.widgets import panel, row, tooltip
from workbench.gui.window import MainWindow

_PAD = 10


class Tile(QAbstractButton):
    """A caption over a figure. Painted, so that a drag's preview never lays the window out."""

    def __init__(self, caption: str, explain: Callable[[str], str]) -> None:
        super().__init__()
        self.caption, self._explain = caption, explain
        self.figure = Figure("")
        #: What the figure would become, during a drag.
        self.preview: Figure | None = None
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._show_explanation)

    def show_figure(self, figure: Figure, preview: Figure | None) -> None:
        preview = None if preview == figure else preview
        if (figure, preview) != (self.figure, self.preview):
            self.figure, self.preview = figure, preview
            self.setText(f"{self.caption}: {figure.text}")
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height() + QFontMetrics(self._large()).height() + 8)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            self._show_explanation()
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.colours(), QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        active = self.preview is not None or self.hasFocus() or self.underMouse()
        painter.setPen(QColor(colours.accent if active else colours.grid))
        painter.setBrush(QColor(colours.tint(colours.accent) if self.preview else colours.surface))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
        inner = self.rect().adjusted(_PAD, 4, -4, -3)
        caption = f"{self.caption}: {self.figure.text} →" if self.preview else self.caption
        self._draw(painter, inner, Qt.AlignmentFlag.AlignTop, caption, "muted")
        figure = self.preview or self.figure
        painter.setFont(self._large())
        self._draw(painter, inner, Qt.AlignmentFlag.AlignBottom, figure.text, figure.tone or "text")

    def _draw(
        self, painter: QPainter, rect: QRect, side: Qt.AlignmentFlag, text: str, tone: str
    ) -> None:
        """Text too wide for the tile is set smaller, since half a number would mislead."""
        if (width := painter.fontMetrics().horizontalAdvance(text)) > rect.width() > 0:
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.96 * rect.width() / width)
            painter.setFont(font)
        painter.setPen(QColor(theme.colours().tone(tone)))
        painter.drawText(rect, side | Qt.AlignmentFlag.AlignLeft, text)

    def _large(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 1.4)
        font.setWeight(QFont.Weight.DemiBold)
        return font

    def _show_explanation(self) -> None:
        text = tooltip(self._explain(self.caption)).replace("<qt>", "<qt style='white-space:pre'>")
        QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), text, self)


class FiguresStrip(QToolBar):
    def __init__(self, window: MainWindow) -> None:
        super().__init__("Figures", window, movable=False)
        self.setObjectName("figures")
        self._document = document = window.document
        self._now = figures(document.shown, document.evaluation, None)
        self.tiles = {caption: Tile(caption, self.explanation) for caption in self._now}
        strip = panel(row(*self.tiles.values()))
        strip.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.addWidget(strip)
        document.changed.connect(self._refresh)
        document.proof_changed.connect(self._refresh)
        document.preview_changed.connect(self._show)
        self._show()

    def explanation(self, caption: str) -> str:
        document = self._document
        return explanations(document.shown, document.evaluation, document.proof)[caption]

    def _refresh(self) -> None:
        document = self._document
        self._now = figures(document.shown, document.evaluation, document.proof)
        self._show()

    def _show(self) -> None:
        document = self._document
        then = figures(document.shown, document.preview, document.proof) if document.preview else {}
        for caption, tile in self.tiles.items():
            tile.show_figure(self._now[caption], then.get(caption))


def install(window: MainWindow) -> None:
    window.addToolBarBreak()
    window.addToolBar(FiguresStrip(window))
