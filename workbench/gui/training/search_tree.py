"""A search's tree: each node's load, its bounds, and what became of it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from workbench.gui import theme
from workbench.gui.widgets import tooltip
from workbench.model.numbers import format_number
from workbench.solvers.classic.steps import Fate, Node, Step

_HEADINGS = {
    "Node: load": "Each level of the tree is one more station",
    "LB": "Lower bound: no balance below this node has fewer stations",
    "UB": "Upper bound: the stations of a balance found from this node",
    "P": "Penalty: among equal lower bounds, the search takes the least",
    "Outcome": "Click a node to see its partial balance and the full reason",
}
_UPPER, _PENALTY, _OUTCOME = 2, 3, 4
_WIDEST_INDENT = 12


class _Item(QTreeWidgetItem):
    def __init__(self, node: Node, step: Step) -> None:
        load = ", ".join(step.problem.network.ids(node.station.load))
        super().__init__(
            [
                f"{node.number}:  {load}" if node.parent else "Start",
                str(node.lower),
                str(node.upper or ""),
                f" {format_number(node.penalty)} " if node.penalty else "",
            ]
        )
        for column in range(1, _OUTCOME):
            self.setTextAlignment(column, Qt.AlignmentFlag.AlignCenter)
        self.show_step(step)

    def show_step(self, step: Step) -> None:
        self.step = step
        tone = (
            "bad"
            if step.fate.is_pruned
            else {Fate.COMPLETE: "good", Fate.OPEN: "accent"}.get(step.fate, "muted")
        )
        self.setText(_OUTCOME, step.fate)
        self.setForeground(_OUTCOME, QColor(theme.colours().tone(tone)))
        for column in 0, _OUTCOME:
            self.setToolTip(column, tooltip(step.text))


class SearchTree(QTreeWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[Node, _Item] = {}
        self._latest: Step | None = None
        self.setAccessibleName("Search tree")
        self.setHeaderLabels(list(_HEADINGS))
        for column, meaning in enumerate(_HEADINGS.values()):
            self.headerItem().setToolTip(column, meaning)
        self.setUniformRowHeights(True)
        self.setRootIsDecorated(False)
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(20)
        self.header().setResizeContentsPrecision(0)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(_OUTCOME, QHeaderView.ResizeMode.Fixed)
        self.itemClicked.connect(self._choose)
        self.currentItemChanged.connect(self._choose)
        theme.signals.changed.connect(self._recolour)

    def forget(self) -> None:
        self.blockSignals(True)
        self.clear()
        self.blockSignals(False)
        self._items, self._latest = {}, None

    def show_nodes(self, nodes: dict[Node, Step], latest: Step) -> None:
        """Only what differs is redrawn, so the branches that the viewer folded stay folded."""
        if latest is self._latest:
            return
        self._latest = latest
        self.blockSignals(True)
        for node in sorted(self._items.keys() - nodes.keys(), key=lambda node: -node.number):
            item = self._items.pop(node)
            (item.parent() or self.invisibleRootItem()).removeChild(item)
        for node, step in nodes.items():
            if node not in self._items:
                self._add(node, step)
            elif self._items[node].step.text != step.text:
                self._items[node].show_step(step)
        if latest.node is not None:
            self.setCurrentItem(self._items[latest.node])
        self.blockSignals(False)
        self.setColumnHidden(_UPPER, not any(node.upper for node in nodes))
        self.setColumnHidden(_PENALTY, not any(node.penalty for node in nodes))
        widest = max(map(self.fontMetrics().horizontalAdvance, {s.fate for s in nodes.values()}))
        self.setColumnWidth(_OUTCOME, max(widest + 12, self.header().sectionSizeHint(_OUTCOME)))
        # However deep the tree, half of the first column stays free for the loads.
        depth = max(node.station.stations for node in nodes)
        self.setIndentation(min(_WIDEST_INDENT, max(1, self.columnWidth(0) // 2 // max(depth, 1))))

    def _add(self, node: Node, step: Step) -> None:
        parent = self._items[node.parent] if node.parent else self.invisibleRootItem()
        self._items[node] = _Item(node, step)
        parent.addChild(self._items[node])
        if parent.childCount() == 1:
            parent.setExpanded(True)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, _Item):
            self.chosen.emit(item.step)

    def _recolour(self) -> None:
        for item in self._items.values():
            item.show_step(item.step)
