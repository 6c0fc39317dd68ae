"""Drawing one task, with as much of its id, time, name and rules as there is room for."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from workbench.gui.board.content import Content
from workbench.gui.board.ink import LEFT, RIGHT, TONE_ICONS, Ink
from workbench.gui.theme import Colours
from workbench.model import GroupKind, Task, ValueClass
from workbench.model.numbers import format_number

GROUP_ICONS = {
    GroupKind.SAME: "link-variant",
    GroupKind.APART: "arrow-expand-horizontal",
    GroupKind.STRICT: "code-brackets",
    GroupKind.PREFERRED: "magnet",
    GroupKind.COMPLEMENTARY: "account-switch",
}
#: The tone and the icon of each class.
CLASS_LOOKS = {
    ValueClass.VALUE_ADDING: ("good", "plus-circle-outline"),
    ValueClass.NECESSARY: ("warning", "minus-circle-outline"),
    ValueClass.WASTE: ("bad", "delete-outline"),
}


class Block(NamedTuple):
    task: str
    rect: QRectF


class Badge(NamedTuple):
    icon: str
    text: str = ""
    tone: str = "text"


def class_fill(colours: Colours, value_class: ValueClass | None) -> str:
    if value_class is None:
        return colours.neutral
    if value_class is ValueClass.NECESSARY:
        return colours.fills[4]
    return colours.tint(colours.tone(CLASS_LOOKS[value_class][0]), 0.36)


def badges_of(content: Content, task: Task) -> list[Badge]:
    """The most urgent first, since the last may not fit."""
    badges = []
    if findings := content.task_findings(task.id):
        tone = "bad" if findings[0].is_error else "warning"
        badges.append(Badge(TONE_ICONS[tone], tone=tone))
    if mark := content.marks.get(task.id):
        badges.append(Badge(TONE_ICONS[mark.tone], mark.text, mark.tone))
    if content.by_class and task.value_class:
        badges.append(Badge(CLASS_LOOKS[task.value_class][1]))
    if task.id in content.balance.locked_tasks:
        badges.append(Badge("lock"))
    if task.pin:
        badges.append(Badge("pin", str(task.pin)))
    badges += [Badge(GROUP_ICONS[g.kind], str(n)) for n, g in content.groups_of.get(task.id, ())]
    if task.orientation:
        badges.append(Badge("compass-outline", task.orientation))
    return badges


def paint_block(
    ink: Ink, content: Content, block: Block, *, selected: bool = False, faded: bool = False
) -> None:
    colours, rect, instance = ink.colours, block.rect, content.instance
    task = instance.tasks[instance.graph.index[block.task]]
    fill = colours.station(content.balance.station_of.get(task.id))
    if content.by_class:
        fill = class_fill(colours, task.value_class)
    badges = badges_of(content, task)
    ink.fill(rect, fill, 0.35 if faded else 1)
    if faded:
        ink.box(rect, edge=colours.muted, dashed=True)
    elif selected:
        ink.box(rect, edge=colours.text, width=2)
    elif badges and badges[0].tone != "text":
        ink.box(rect, edge=colours.tone(badges[0].tone), width=2)
    if rect.height() >= ink.faces.small.height - 3 and rect.width() >= ink.em * 0.7:
        colour = colours.muted if faded else colours.text
        _paint_words(ink, rect, task, format_number(content.time(task.id)), badges, colour)


def _paint_words(
    ink: Ink, rect: QRectF, task: Task, time: str, badges: list[Badge], colour: str
) -> None:
    faces, step = ink.faces, ink.faces.normal.height
    lines = int((rect.height() - 2) // step)
    name = "" if task.name == task.id else task.name
    if rect.width() < faces.bold.width(task.id) + faces.normal.width(time) + ink.em * 1.2:
        _paint_narrow(ink, rect.adjusted(1, 0, -1, 0), task.id, time, badges, colour)
        return
    inner = rect.adjusted(4, 0, -4, 0)
    if lines < 2:
        _paint_row(ink, inner, task.id, name, time, badges, colour)
        return
    row = QRectF(inner.left(), inner.top() + 2, inner.width(), step)
    beside = faces.bold.width(task.id) + faces.normal.width(f"{name}{time}") + ink.em
    name_below = bool(name) and beside > inner.width()
    badges_below = bool(badges) and lines > 1 + name_below
    _paint_row(
        ink, row, task.id, "" if name_below else name, time, [] if badges_below else badges, colour
    )
    if name_below:
        _paint_name(ink, row.translated(0, step), name, lines - 1 - badges_below, colour)
    if badges_below:
        row.moveBottom(inner.bottom() - 1)
        _paint_badges(ink, row, badges)


def _paint_name(ink: Ink, row: QRectF, name: str, lines: int, colour: str) -> None:
    longest = max(map(ink.faces.normal.width, name.split()), default=0)
    face = ink.faces.normal if longest <= row.width() else ink.faces.small
    for i, line in enumerate(face.wrapped(name, row.width(), lines)):
        ink.text(row.translated(0, i * face.height), line, colour, LEFT, face)


def _paint_row(
    ink: Ink, row: QRectF, task: str, name: str, time: str, badges: list[Badge], colour: str
) -> None:
    tight = row.height() < ink.faces.normal.height - 2
    plain = ink.faces.small if tight else ink.faces.normal
    bold = ink.faces.small if tight else ink.faces.bold
    ink.text(row, task, colour, LEFT, bold)
    rest = row.adjusted(bold.width(task) + 4, 0, 0, 0)
    if not badges or rest.width() > plain.width(time) + ink.em:
        ink.text(row, time, colour, RIGHT, plain)
        rest.adjust(0, 0, -plain.width(time) - 4, 0)
    if badges:
        wanted = sum(_badge_width(ink, badge) for badge in badges)
        room = rest.width() - (min(plain.width(name), ink.em * 5) if name else 0)
        width = wanted if wanted <= room else min(rest.width(), len(badges) * ink.em * 0.9)
        _paint_badges(ink, rest.adjusted(rest.width() - width, 0, 0, 0), badges)
        rest.adjust(0, 0, -width, 0)
    if name and rest.width() > ink.em * 1.5:
        ink.text(rest, name, colour, LEFT, plain)


def _paint_narrow(
    ink: Ink, rect: QRectF, task: str, time: str, badges: list[Badge], colour: str
) -> None:
    faces, step = ink.faces, ink.faces.normal.height
    lines = min(int(rect.height() // step), 2 + bool(badges))
    if lines < 2:
        if badges and rect.width() >= faces.small.width(task) + ink.em:
            _paint_badges(ink, rect.adjusted(rect.width() - ink.em * 0.9, 0, 0, 0), badges)
            rect = rect.adjusted(0, 0, -ink.em * 0.9, 0)
        ink.figure(rect, task, colour, faces.bold if rect.height() >= step - 2 else faces.small)
        return
    if faces.small.width(task) > rect.width():
        ink.upright(rect, task, colour)
        return
    row = QRectF(rect.left(), rect.center().y() - lines * step / 2, rect.width(), step)
    ink.figure(row, task, colour, faces.bold)
    if lines > 1 + bool(badges):
        ink.figure(row.translated(0, step), time, colour, faces.small)
    if badges:
        inset = max(0, row.width() - len(badges) * ink.em * 0.9) / 2
        _paint_badges(ink, row.translated(0, (lines - 1) * step).adjusted(inset, 0, 0, 0), badges)


def _badge_width(ink: Ink, badge: Badge) -> float:
    return ink.em * 0.9 + (ink.faces.small.width(badge.text) + 3 if badge.text else 0)


def _paint_badges(ink: Ink, row: QRectF, badges: list[Badge]) -> None:
    """Icons come first: their words follow only in the room that is left."""
    size, x = ink.em * 0.9, row.left()
    spare = row.width() - size * len(badges) + 0.1
    for badge in badges[: int(row.width() / size + 0.1)]:
        colour = ink.colours.tone(badge.tone)
        ink.icon(badge.icon, QPointF(x + size / 2, row.center().y()), colour, ink.em * 0.75)
        x += size
        if badge.text and (width := _badge_width(ink, badge) - size) <= spare:
            words = QRectF(x, row.top(), width, row.height())
            ink.text(words, badge.text, colour, LEFT, ink.faces.small)
            x, spare = x + width, spare - width
