"""Where nodes and arcs lie, as arrays, so that culling and hit tests need no Python loop."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from workbench.gui.diagram.layout import COLUMN_PITCH, NODE_HEIGHT, NODE_WIDTH, ROW_PITCH
from workbench.model import Position
from workbench.model.memo import IdentityMemo
from workbench.model.precedence import Precedence

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]

HALF_NODE = np.array([NODE_WIDTH / 2, NODE_HEIGHT / 2])
_GAP = COLUMN_PITCH - NODE_WIDTH
#: The straight end of an arc, which holds its arrowhead.
TIP = 7.0
_BAND = 4.0

_arc_ends: IdentityMemo[Numbers] = IdentityMemo(size=1)


class Geometry:
    """Nodes are numbered as in `graph`, and arcs as in `graph.arcs`."""

    def __init__(self, graph: Precedence, positions: Mapping[str, Position]) -> None:
        self.graph, self.positions = graph, positions
        self.centres: Floats = np.array([positions[i] for i in graph.ids], float).reshape(-1, 2)
        self.tails, self.heads = _arc_ends.get(
            (graph,), lambda: np.array(graph.arcs, np.intp).reshape(-1, 2).T
        )

    def with_moved(self, positions: Mapping[str, Position]) -> "Geometry":
        return Geometry(self.graph, {**self.positions, **positions})

    @cached_property
    def bounds(self) -> QRectF:
        return self.bounds_of(self.graph.ids)

    def bounds_of(self, tasks: Iterable[str]) -> QRectF:
        """With room for the tags around the nodes, and the arcs that pass outside them."""
        centres = np.array([self.positions[task] for task in tasks] or [(0.0, 0.0)])
        margin = np.array([NODE_WIDTH / 2 + 6, ROW_PITCH / 2 + 6])
        low, high = centres.min(axis=0) - margin, centres.max(axis=0) + margin
        return QRectF(*low.tolist(), *(high - low).tolist())

    def nodes_in(self, area: QRectF) -> Numbers:
        """Those that touch the area."""
        centre, size = area.center(), np.array([area.width(), area.height()])
        near = np.abs(self.centres - (centre.x(), centre.y())) <= size / 2 + HALF_NODE
        return np.flatnonzero(near.all(axis=1))

    def arcs_in(self, area: QRectF) -> NDArray[np.bool_]:
        """For each arc, whether its bounding box touches the area."""
        low, high = self._arc_boxes
        near = (high >= (area.left(), area.top())) & (low <= (area.right(), area.bottom()))
        return near[:, 0] & near[:, 1]

    def arc_numbers(self, pairs: list[tuple[str, str]]) -> Numbers:
        """The numbers of those of these pairs of ids that are arcs."""
        index, size = self.graph.index, len(self.centres)
        wanted = [index[a] * size + index[b] for a, b in pairs if a in index and b in index]
        return np.flatnonzero(np.isin(self.tails * size + self.heads, wanted))

    def arc_ids(self, arc: int) -> tuple[str, str]:
        return self.graph.ids[self.tails[arc]], self.graph.ids[self.heads[arc]]

    @cached_property
    def routes(self) -> Floats:
        """Eight points for each arc: a curve out to its lane, the lane, and a curve in."""
        start = self.centres[self.tails] + (NODE_WIDTH / 2, 0)
        end = self.centres[self.heads] - (NODE_WIDTH / 2 + TIP, 0)
        routes = direct_routes(start, end)
        long = np.flatnonzero(end[:, 0] - start[:, 0] > NODE_WIDTH + _GAP)
        if len(long):
            routes[long] = self._lane_routes(start[long], end[long], self.tails[long])
        return routes

    @cached_property
    def _arc_boxes(self) -> tuple[Floats, Floats]:
        return self.routes.min(axis=1), self.routes.max(axis=1)

    def _lane_routes(self, start: Floats, end: Floats, tails: Numbers) -> Floats:
        """A long arc keeps level with one of its ends if no node is in the way.

        Otherwise it runs between two rows, so as not to seem to join the nodes on its way.
        """
        left, right = start[:, 0] + _GAP, end[:, 0] - _GAP + TIP
        towards_start = np.where(start[:, 1] > end[:, 1], 1, -1)
        lane = end[:, 1] + towards_start * ROW_PITCH / 2 + (tails % 3 - 1) * 3
        for level in (end[:, 1], start[:, 1]):
            lane = np.where(self._is_clear(level, left, right), level, lane)
        leaving, arriving = np.column_stack([left, lane]), np.column_stack([right, lane])
        return np.concatenate([_curves(start, leaving), _curves(arriving, end)], axis=1)

    def _is_clear(self, level: Floats, left: Floats, right: Floats) -> NDArray[np.bool_]:
        """Whether no node lies on these horizontal stretches."""
        band = np.round(level / _BAND)
        first, last = (np.searchsorted(self._obstacles, band + 1j * x) for x in (left, right))
        return np.equal(first, last)

    @cached_property
    def _obstacles(self) -> NDArray[np.complex128]:
        """Each node once for each thin band that it covers. Complex numbers sort as pairs."""
        reach = round(NODE_HEIGHT / 2 / _BAND) + 1
        bands = np.round(self.centres[:, 1:] / _BAND) + np.arange(-reach, reach + 1)
        return np.sort((bands + 1j * self.centres[:, :1]).ravel())


def direct_routes(start: Floats, end: Floats) -> Floats:
    """One curve each, and a mere point for the second, unless the arc runs backwards."""
    routes = np.concatenate([_curves(start, end), np.repeat(end[:, None], 4, axis=1)], axis=1)
    back = end[:, 0] < start[:, 0] - _GAP
    routes[back] = _backward_routes(start[back], end[back])
    return routes


def _backward_routes(start: Floats, end: Floats) -> Floats:
    """Two U-turns, to a lane between the two nodes or else above both."""
    low, high = np.maximum(start[:, 1], end[:, 1]), np.minimum(start[:, 1], end[:, 1])
    lane = np.where(low - high >= ROW_PITCH, (low + high) / 2, high - ROW_PITCH / 2)
    leaving, arriving = np.column_stack([start[:, 0], lane]), np.column_stack([end[:, 0], lane])
    turn = np.array([_GAP / 2, 0])
    out = [start, start + turn, leaving + turn, leaving]
    return np.stack([*out, arriving, arriving - turn, end - turn, end], axis=1)


def tips(routes: Floats) -> Floats:
    """Where the arrowheads touch their nodes."""
    return routes[:, -1] + (TIP, 0)


def _curves(start: Floats, end: Floats) -> Floats:
    """The control points of Bézier curves that leave and arrive heading right."""
    run = end[:, 0] - start[:, 0]
    pull = np.where(run >= 0, run / 2, np.minimum(_GAP - run / 2, COLUMN_PITCH))
    handle = np.column_stack([pull, np.zeros_like(pull)])
    return np.stack([start, start + handle, end - handle, end], axis=1)


def distances(routes: Floats, point: Floats) -> Floats:
    """From the point to each route."""
    t = np.linspace(0, 1, 9)[:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    corners = np.concatenate([weights @ routes[:, :4], weights @ routes[:, 4:]], axis=1)
    along, offset = np.diff(corners, axis=1), point - corners[:, :-1]
    share = ((offset * along).sum(axis=2) / ((along**2).sum(axis=2) + 1e-9)).clip(0, 1)
    nearest: Floats = np.linalg.norm(offset - share[..., None] * along, axis=2).min(axis=1)
    return nearest
