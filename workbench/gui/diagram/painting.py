"""Drawing the diagram, on the screen or into a file, with as much detail as there is room for.

PySide lets go of the GIL whenever it destroys a colour, pen or rectangle, and a running solver then
keeps it for a while. So the loops here make none: they reuse them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from workbench.gui.diagram.camera import Camera
from workbench.gui.diagram.geometry import Floats, Geometry, Numbers, tips
from workbench.gui.diagram.paths import angular_path, arrowhead_path, route_path
from workbench.gui.diagram.placement import Placement
from workbench.gui.diagram.tags import LOCK, Tag, locked_tasks, rule_tags
from workbench.gui.theme import Colours
from workbench.model import Balance, Project
from workbench.model.memo import IdentityMemo
from workbench.model.numbers import format_number

_SMALLEST_TEXT = 7
_OVERHANG = 20
#: Qt draws hairlines many times faster than wider lines, and square corners than round.
_MOST_WIDE_ARCS = 160
_MOST_ROUND_NODES = 320

_geometries: IdentityMemo[Geometry] = IdentityMemo(size=1)
_in_sight: IdentityMemo[dict[str, list[int]]] = IdentityMemo(size=1)
_colour = cache(QColor)
_tint = cache(Colours.tint)


@cache
def _pen(colour: str, width: float) -> QPen:
    return QPen(QColor(colour), width)


def natural_size(project: Project) -> QSizeF:
    """In pixels, with text of about 12 pixels."""
    return _geometry_of(project).bounds.size()


def node_boxes(project: Project) -> dict[str, QRectF]:
    """Where each node is, in a picture of the natural size."""
    geometry = _geometry_of(project)
    camera = Camera().panned(-geometry.bounds.topLeft())
    return {task: camera.node_rect(centre) for task, centre in geometry.positions.items()}


def paint_diagram(
    painter: QPainter, rect: QRectF, project: Project, colours: Colours, *, by_class: bool = False
) -> None:
    """Draw the whole diagram in full detail, as vectors, fitted to the rectangle and centred.

    What lies outside the painter's clip is left out.
    """
    geometry = _geometry_of(project)
    bounds = geometry.bounds
    scale = min(rect.width() / bounds.width(), rect.height() / bounds.height())
    painter.save()
    painter.translate(rect.center())
    painter.scale(scale, scale)
    painter.translate(-bounds.center())
    seen = painter.clipBoundingRect() if painter.hasClipping() else bounds
    # Tags hang over the edges of nodes that are themselves out of sight.
    seen = seen.adjusted(-_OVERHANG, -_OVERHANG, _OVERHANG, _OVERHANG)
    artist = Artist(painter, geometry, Camera(), seen, colours)
    artist.arcs(np.flatnonzero(geometry.arcs_in(seen)), colours.muted, 1.1)
    artist.bodies(project, by_class=by_class)
    artist.labels(project)
    artist.tags(rule_tags(project, by_class=by_class), locked_tasks(project.balance))
    artist.stations(project.balance)
    painter.restore()


def _geometry_of(project: Project) -> Geometry:
    return _geometries.get(
        (project.tasks, project.positions),
        lambda: Geometry(project.precedence, Placement().positions(project)),
    )


def _corners_in(geometry: Geometry, camera: Camera, view: QRectF) -> dict[str, list[int]]:
    """The top left corner of each node in sight."""
    nodes = geometry.nodes_in(camera.area(view.adjusted(-20, -20, 20, 20)))
    corners = camera.to_screen(geometry.centres[nodes]) - np.array(camera.node_size) / 2
    ids = (geometry.graph.ids[i] for i in nodes.tolist())
    return dict(zip(ids, corners.round().astype(int).tolist(), strict=True))


class Lettering:
    """A font of one size in pixels, which remembers the widths of texts."""

    def __init__(self, family: str, size: int, bold: bool) -> None:
        self.size, self.font = size, QFont(family)
        self.font.setPixelSize(size)
        self.font.setBold(bold)
        self._metrics = QFontMetricsF(self.font)
        self.width = lru_cache(maxsize=8192)(self._width)
        self.elided = lru_cache(maxsize=2048)(self._elided)

    def two_lines(self, text: str, width: int) -> tuple[str, ...]:
        """Broken at the last space that fits. Empty if it is one word."""
        words = text.split()[:20]
        breaks = [at for at in range(1, len(words)) if self.width(" ".join(words[:at])) <= width]
        at = max(breaks, default=1)
        lines = " ".join(words[:at]), " ".join(words[at:])
        return tuple(self.elided(line, width) for line in lines) if lines[1] else ()

    def _width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def _elided(self, text: str, width: int) -> str:
        return self._metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)


_lettering = lru_cache(maxsize=64)(Lettering)


class Artist:
    """Paints the layers of one view. All sizes are the screen's, so that text stays sharp."""

    def __init__(
        self, painter: QPainter, geometry: Geometry, camera: Camera, view: QRectF, colours: Colours
    ) -> None:
        self.painter, self.geometry, self.camera, self.colours = painter, geometry, camera, colours
        self._width, self._height = width, height = camera.node_size
        self._corners = _in_sight.get(
            (geometry, camera, view), lambda: _corners_in(geometry, camera, view)
        )
        rounded = len(self._corners) <= _MOST_ROUND_NODES and min(width, height) >= 14
        self._radius = min(width, height) / 8 if rounded else 0.0
        self._rect = QRectF()
        self._tag_size = camera.tag_size
        self._has_station_inside = width >= 19 and height >= 19
        self._family = QFont().family()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    # Arcs

    def arcs(self, numbers: Numbers, colour: str, width: float = 1.0) -> None:
        self.routes(self.geometry.routes[numbers], colour, width)

    def routes(self, routes: Floats, colour: str, width: float) -> None:
        if not len(routes):
            return
        painter = self.painter
        thin = len(routes) > _MOST_WIDE_ARCS and painter.worldTransform().isIdentity()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(_pen(colour, 0 if thin else width))
        if self._width < 18:
            painter.drawPath(angular_path(self.camera.to_screen(routes)))
            return
        ends = self.camera.to_screen(tips(routes))
        painter.drawPath(route_path(self.camera.to_screen(routes), ends - (1, 0)))
        length = min(2 + 6 * self.camera.zoom, 11) + width - 1
        painter.fillPath(arrowhead_path(ends, length), _colour(colour))

    # Nodes

    def bodies(self, project: Project, *, by_class: bool = False) -> None:
        station_of, colours = project.balance.station_of, self.colours
        by_fill: dict[str, list[str]] = defaultdict(list)
        for task in self._corners:
            if by_class:
                by_fill[colours.value_class(project.task(task).value_class)].append(task)
            else:
                by_fill[colours.station(station_of.get(task))].append(task)
        edge = _pen(_tint(colours, colours.muted, 0.6), 1)
        self.painter.setPen(edge if min(self._width, self._height) >= 4 else Qt.PenStyle.NoPen)
        for fill, tasks in by_fill.items():
            self.painter.setBrush(_colour(fill))
            self._boxes(tasks, 0)

    def outlines(self, tasks: Iterable[str], colour: str, width: float, grow: float = 0) -> None:
        thinning = 1 if self._width >= 18 else 0.65
        self.painter.setPen(_pen(colour, width * thinning))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self._boxes([task for task in tasks if task in self._corners], grow * thinning)

    def _boxes(self, tasks: list[str], grow: float) -> None:
        painter, rect, radius = self.painter, self._rect, self._radius + grow
        width, height = (max(round(side), 1) + 2 * grow for side in (self._width, self._height))
        # Smoothed lines are sharp on the middle of a pixel, and plain ones on its edge.
        shift = (0.5 if self._radius else 0) - grow
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(self._radius))
        for x, y in map(self._corners.__getitem__, tasks):
            rect.setRect(x + shift, y + shift, width, height)
            if self._radius:
                painter.drawRoundedRect(rect, radius, radius)
            else:
                painter.drawRect(rect)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    # Text

    def labels(self, project: Project) -> None:
        """The id, time and name, then the id and time, then the id alone, as room runs out."""
        if not self._corners:
            return
        self.painter.setPen(_colour(self.colours.text))
        if self._tag_size and self._width >= 52:
            self._full_labels(project)
        elif self._tag_size:
            self._ids(0.28, self._height * 0.44)
            self._second_lines(self._times(project), 0.64)
        elif self._has_station_inside:
            self._ids(0.3, self._height * 0.52)
            if not project.balance.station_of:
                self._second_lines(self._times(project), 0.77)
        elif self._width >= 48 and self._height >= 11:
            self._single_lines(project)
        else:
            self._ids(0.5, self._height - 1)

    def _single_lines(self, project: Project) -> None:
        size, room = min(int(self._height) - 3, 10), self._width - 6
        bold, plain = self._letters(size, bold=True), self._letters(size)
        for task_id, (x, y) in self._corners.items():
            task, level = project.task(task_id), y + self._height / 2 + 0.5
            head = bold.elided(task_id, int(room))
            rest, indent = task.name or self._time(project, task_id), bold.width(head) + 3
            self.painter.setFont(bold.font)
            self._write(bold, head, x + 3, level)
            if task.name or plain.width(rest) <= room - indent:
                self.painter.setFont(plain.font)
                self._write(plain, plain.elided(rest, int(room - indent)), x + 3 + indent, level)

    def _full_labels(self, project: Project) -> None:
        size = round(max(12 * self.camera.zoom, min(self._height / 3, 11)))
        pad = size * 0.45
        room = self._width - 2 * pad
        bold, plain = self._letters(size, bold=True), self._letters(size)
        small = self._letters(min(size, int(self._height * 0.23)))
        tall = small.size >= 9
        for task_id, (x, y) in self._corners.items():
            task = project.task(task_id)
            time = plain.elided(project.format_time(project.mean_time(task)), int(room * 0.7))
            name = small.two_lines(task.name, int(room)) if tall else ()
            if not name or plain.width(task.name) <= room:
                name = (plain.elided(task.name, int(room)),) * bool(task.name)
            first = y + self._height * (0.5, 0.35, 0.26)[len(name)]
            self.painter.setFont(bold.font)
            self._write(bold, bold.elided(task_id, int(room - plain.width(time))), x + pad, first)
            self.painter.setFont(plain.font)
            self._write(plain, time, x + pad + room, first, align=1)
            if len(name) == 1:
                self._write(plain, name[0], x + pad, y + self._height * 0.66)
            elif name:
                self.painter.setFont(small.font)
                for line, level in zip(name, (0.52, 0.76), strict=True):
                    self._write(small, line, x + pad, y + self._height * level)

    def _ids(self, level: float, most_height: float) -> None:
        """Across the node, or upwards in a narrow one."""
        longest = max(self._corners, key=len)
        breadth = self._letters(20).width(longest if len(longest) < 6 else "00000") / 20
        across = min((self._width - 1) / breadth, most_height, 13)
        upwards = min((self._height - 1) / breadth, self._width + 1.5, 11)
        turned = across < 8 and upwards > across
        if (size := int(upwards if turned else across)) < _SMALLEST_TEXT:
            return
        letters, painter = self._letters(size), self.painter
        room = int(self._height if turned else self._width) + 1
        painter.save()
        painter.setFont(letters.font)
        painter.rotate(-90 * turned)
        for task_id, (left, top) in self._corners.items():
            x, y = left + self._width / 2 + 0.5, top + self._height * level + 0.5
            text = task_id if len(task_id) < 6 else letters.elided(task_id, room)
            self._write(letters, text, *((-y, x) if turned else (x, y)), align=0.5)
        painter.restore()

    def _time(self, project: Project, task: str) -> str:
        write = project.format_time if self._width >= 36 else format_number
        return write(project.mean_time(project.task(task)))

    def _times(self, project: Project) -> dict[str, str]:
        return {task: self._time(project, task) for task in self._corners}

    def _second_lines(self, texts: Mapping[str, str], level: float) -> None:
        letters = self._letters(round(min(self._height * 0.37, self._width * 0.36, 10)))
        self.painter.setFont(letters.font)
        for task, text in texts.items():
            if letters.width(text) <= self._width:
                x, y = self._corners[task]
                self._write(letters, text, x + self._width / 2, y + self._height * level, 0.5)

    def _letters(self, size: int, *, bold: bool = False) -> Lettering:
        return _lettering(self._family, size, bold)

    def _write(self, letters: Lettering, text: str, x: float, y: float, align: float = 0) -> None:
        """`y` is the middle of the line. Only this form of drawText keeps hold of the GIL."""
        left = x - align * letters.width(text) if align else x
        self.painter.drawText(round(left), round(y + 0.36 * letters.size), text)

    # Tags on the edges of nodes

    def stations(self, balance: Balance) -> None:
        """On a tab, or else under the id."""
        station_of = balance.station_of
        numbers = {task: station_of[task] for task in self._corners if task in station_of}
        if self._tag_size:
            self._station_tabs(numbers)
        elif self._has_station_inside:
            self.painter.setPen(_colour(_tint(self.colours, self.colours.text, 0.8)))
            self._second_lines({task: f"S{number}" for task, number in numbers.items()}, 0.77)

    def _station_tabs(self, numbers: Mapping[str, int]) -> None:
        letters, colours = self._letters(self._tag_size), self.colours
        word = "Station " if self._width >= 90 else "S"
        for task, number in numbers.items():
            (x, y), text = self._corners[task], f"{word}{number}"
            left = x + self._width - self._radius / 2 - self._tag_width(letters, text)
            self._tag(letters, text, left, y - 2, colours.border, colours.surface, colours.muted)

    def tags(self, tags: Mapping[str, list[Tag]], locked: frozenset[str]) -> None:
        for task in self._corners.keys() & (tags.keys() | locked):
            x, y = self._corners[task]
            own = [*tags.get(task, ()), *[LOCK] * (task in locked)]
            if self._tag_size:
                self._tag_row(own, x, y + self._height + 2)
            elif self._width >= 5:
                self._rect.setRect(x, y + self._height - 1, self._width + 1, 3)
                self.painter.fillRect(self._rect, _colour(own[0].colour(self.colours)))

    def _tag_row(self, tags: Sequence[Tag], x: float, y: float) -> None:
        """Shorten tags from the last, then leave some off, until the row fits."""
        letters, texts = self._letters(self._tag_size), [tag.text for tag in tags]

        def too_wide() -> bool:
            return sum(self._tag_width(letters, text) + 1 for text in texts) > self._width * 1.15

        for i in reversed(range(len(tags))):
            if too_wide():
                texts[i] = tags[i].short
        while too_wide() and len(texts) > 2:
            texts[-2:] = ["…"]
        for tag, text in zip(tags, texts, strict=False):
            colour = tag.colour(self.colours)
            self._tag(letters, text, x, y, colour, self.colours.surface, self.colours.text)
            x += self._tag_width(letters, text) + 1

    def flags(self, texts: Mapping[str, str], colour: str) -> None:
        """A word or two above each of these nodes, or its first sign if there is no room."""
        if self._width < 14:
            return
        letters = self._letters(max(self._tag_size, 8), bold=True)
        crowded = not self._tag_size and len(texts) > 1
        for task in self._corners.keys() & texts.keys():
            (x, y), text = self._corners[task], texts[task][:1].upper() if crowded else texts[task]
            wide = self._tag_width(letters, text) > self._width * 0.35
            # A long flag would hide the station, so it sits a line higher.
            lift = (letters.size + 2 if wide else 3) if len(text) > 1 else 0
            text = letters.elided(text, int(max(self._width * 1.2, 60)))
            self._tag(letters, text, x - 3, y - 1 - lift, colour, colour, self.colours.on_accent)

    def _tag_width(self, letters: Lettering, text: str) -> float:
        return round(letters.width(text) + letters.size * 0.55)

    def _tag(
        self, letters: Lettering, text: str, x: float, y: float, edge: str, fill: str, ink: str
    ) -> None:
        painter, width, height = self.painter, self._tag_width(letters, text), letters.size + 2
        left, top = int(x) + 0.5, int(y - height / 2) + 0.5
        self._rect.setRect(left, top, width, height)
        painter.setPen(_colour(edge))
        painter.setBrush(_colour(fill))
        painter.drawRoundedRect(self._rect, 3, 3)
        painter.setPen(_colour(ink))
        painter.setFont(letters.font)
        self._write(letters, text, left + width / 2, top + height / 2, align=0.5)
