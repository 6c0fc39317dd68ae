"""Lists of task ids in one cell: `4, 5`, `[4; 5]`, `D and E`, `1-3`, `Fit hinge / Route cable`."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from operator import itemgetter

from workbench.files.tables.grid import Date, quoted
from workbench.files.tables.quantities import is_nothing
from workbench.files.tables.words import AND, TASK, UP_TO, folded
from workbench.model.limits import MAX_TASKS

_GAPS = ";|/+&、，；·・[](){}"
_GLUED_AND = "(?<=[0-9A-Za-z])[と和及与및](?=[0-9A-Za-z])"
_QUOTED = re.compile(r"""(?<![^\s,;\[({])(?:"((?:[^"]|"")+)"|'([^']+)')(?![^\s,;\])}])""")
_DASH = r"[-–—~〜～至到]|\.{2,3}|…"
_AND = re.compile(AND, re.IGNORECASE)
_UP_TO = re.compile(f"{UP_TO}|{_DASH}", re.IGNORECASE)
_NUMBERED = re.compile(r"(\D*)(\d{1,9})")
_MOST_WORDS = 30


@dataclass
class IdList:
    ids: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    #: Readings that the planner should know of.
    remarks: list[str] = field(default_factory=list)


@lru_cache(maxsize=2 * MAX_TASKS)  # every id and every name
def _loose(text: str) -> str:
    """The same for `op 07` and `OP7`, and for `3.0` and `3`."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    text = re.sub(r"(?<=[^\W\d]{2}) (?=\d)", "", text)
    return re.sub(r"(?<![\d.])0+(?=\d)", "", re.sub(r"^(\d+)\.0*$", r"\1", text))


class Ids:
    """A table's task ids in row order, and the ways in which a cell may refer to them."""

    def __init__(self, ids: Iterable[str], names: Sequence[str] = ()) -> None:
        given = list(ids)
        self.order = [task for task in dict.fromkeys(given) if task]
        self.place = {task: n for n, task in enumerate(self.order)}
        self._given, self._names = given, names
        # The & of the id "&LP1" and the + of "A+" part nothing.
        edges = {edge for task in self.order for edge in (task[0], task[-1])}
        gaps = re.escape("".join(gap for gap in _GAPS if gap not in edges))
        self._gap = re.compile(rf"([\s,{gaps}]+|{_GLUED_AND})")

    # Most tables spell their ids exactly, and need none of these.

    @cached_property
    def _loose(self) -> dict[str, str | None]:
        named = zip(self._names, self._given, strict=False)
        by_name = _unique((_loose(name), task) for name, task in named if name and task)
        return by_name | _unique((_loose(task), task) for task in self.order)

    @cached_property
    def _id_span(self) -> int:
        return self._most_words(self.order)

    @cached_property
    def _span(self) -> int:
        return max(self._id_span, self._most_words(self._names))

    def _most_words(self, texts: Iterable[str]) -> int:
        gaps = (len(self._gap.findall(text[:200])) for text in texts)
        return min(max(gaps, default=0) + 1, _MOST_WORDS)

    def find(self, text: str) -> str | None:
        if text in self.place:
            return str(text)
        return self._loose.get(_loose(text[:400])) if text else None

    def read(self, cell: str, own: str = "", *, earlier: bool = True) -> IdList:
        """`own` is the row's task. `earlier` says that the cell lists predecessors."""
        found = IdList()
        if not cell.isascii():
            cell = re.sub("(?<=[①-⑳])(?=[①-⑳])", ",", cell)
        if cell in self.place and not (cell == own and cell in ("0", "-")):
            found.ids.append(str(cell))
        elif isinstance(cell, Date):
            found.problems.append(
                f"the spreadsheet has made this list a date, {cell}. Format the column as text "
                "and type it again."
            )
        elif items := self._plain_list(cell):
            found.ids += items
        elif _QUOTED.search(cell) is None and self._is_none(cell, own):
            pass
        elif task := self.find(cell):
            found.ids.append(task)
        else:
            for n, piece in enumerate(_QUOTED.split(cell)):
                if piece and n % 3 == 0:
                    self._read_words(piece, own, earlier, found)
                elif piece:
                    self._take(piece.replace('""', '"'), found)
        return found

    def _plain_list(self, cell: str) -> list[str]:
        items = [item.strip() for item in re.split("[,;\n]", cell)]
        plain = len(items) > 1 and self._id_span == 1 and all(map(self.place.__contains__, items))
        return items if plain else []

    def _is_none(self, text: str, own: str) -> bool:
        if text.strip("[]() ") in ("0", "0.0", "-1", "nan", "NaN") or is_nothing(text):
            return self.find(text.strip("[]() ")) in (None, own)
        return False

    def _take(self, text: str, found: IdList) -> None:
        if task := self.find(text):
            found.ids.append(task)
        else:
            found.problems.append(f"there is no task {quoted(text)}.")

    def _read_words(self, text: str, own: str, earlier: bool, found: IdList) -> None:
        pieces = self._gap.split(text)  # words at the even places, and gaps at the odd
        plain = [word for word in pieces[::2] if word]
        if self._id_span == 1 and all(word in self.place for word in plain):
            found.ids += plain
            return
        at, ranging, unknown = 0, "", ""
        while at < len(pieces) and len(found.problems) < 5 and len(found.ids) <= len(self.order):
            task, end = self._longest(pieces, at)
            word = pieces[at]
            between = bool(found.ids) and any(pieces[at + 2 : at + 5 : 2])
            spaced = between and not (pieces[at - 1] + pieces[at + 1]).strip()
            if spaced and end == at and task != word and _is_joint(word):
                task = None  # the "e" of "A e B" is not task E
            if task:
                self._add(task, ranging, found)
                ranging = ""
            elif between and _UP_TO.fullmatch(word):
                ranging = word
            elif not word or (between and _AND.fullmatch(word)) or self._is_none(word, own):
                pass
            elif not self._read_joined(word, own, earlier, found) and not (
                TASK.make_up(folded(word)) and any(pieces[at + 2 : at + 3])
            ):
                unknown += word
                # The words of one unknown name are reported together.
                if pieces[at + 1 : at + 2] == [" "] and self._id_span > 1 and len(unknown) < 80:
                    unknown, at = unknown + " ", at + 2
                    continue
            if unknown:
                found.problems.append(f"there is no task {quoted(unknown.strip())}.")
            at, unknown = end + 2, ""
        if ranging:
            found.problems.append(f"the range in {quoted(text)} has no end.")
        if at < len(pieces) and not found.problems:
            found.problems.append("the list is longer than the table.")

    def _longest(self, pieces: list[str], at: int) -> tuple[str | None, int]:
        """The id or name of the most words that starts here, and its last piece."""
        for end in range(min(at + 2 * self._span - 1, len(pieces) - 1) // 2 * 2, at - 1, -2):
            text = "".join(pieces[at : end + 1])
            if text in self.place:
                return text, end
            if text:
                closing = "".join(pieces[end + 1 : end + 2])[:1] if "(" in text else ""
                task = self.find(text) or self.find(text + closing)
                if task and (
                    end == at or not all(w in self.place for w in pieces[at : end + 1 : 2])
                ):
                    return task, end
        return None, at

    @cached_property
    def _by_stem(self) -> dict[str, list[tuple[int, str]]]:
        """For OP10 and OP20: "OP" -> [(10, "OP10"), (20, "OP20")]."""
        found: dict[str, list[tuple[int, str]]] = {}
        for match in filter(None, map(_NUMBERED.fullmatch, self.order)):
            found.setdefault(match[1], []).append((int(match[2]), match[0]))
        return {stem: sorted(tasks) for stem, tasks in found.items()}

    def _add(self, task: str, ranging: str, found: IdList) -> None:
        if not ranging:
            found.ids.append(task)
            return
        first = found.ids[-1]
        ends = [_NUMBERED.fullmatch(end) for end in (first, task)]
        if ends[0] and ends[1] and ends[0][1] == ends[1][1]:
            numbered = self._by_stem[ends[0][1]]
            low, high = (bisect(numbered, int(end[2]), key=itemgetter(0)) for end in ends if end)
            span = [task for _, task in numbered[low:high]]
        elif len(first) == len(task) == 1:
            span = [t for t in self.order if len(t) == 1 and first < t <= task]
        else:
            span = self.order[self.place[first] + 1 : self.place[task] + 1]
        if not span:
            found.problems.append(f"the range from {first} to {task} runs backwards.")
        elif len(span) > 1 and not ranging.isalpha():
            found.remarks.append(f"{first}{ranging}{task} was read as all {len(span) + 1} tasks")
        found.ids += span

    def _read_joined(self, word: str, own: str, earlier: bool, found: IdList) -> bool:
        """One word that holds several ids, or an id with something on it."""
        if len(word) > 200:
            return False
        for dash in re.finditer(_DASH, word):
            first, last = self.find(word[: dash.start()]), word[dash.end() :]
            if first and (task := self.find(last) or self.find(first.rstrip("0123456789") + last)):
                found.ids.append(first)
                self._add(task, dash[0], found)
                return True
        # "3FS" is how project planning tools write an ordinary link.
        if task := self.find(re.sub(r"(?<=\d)FS$|\.$", "", word).strip("“”‘’\"'")):
            found.ids.append(task)
            return True
        readings = self._splits(word, own)
        likely = [
            ids
            for ids in readings
            if all((self.place[t] < self.place.get(own, -1)) == earlier for t in ids)
        ]
        if len(readings) > 1 and len(likely) != 1:
            ways = " or ".join(quoted(", ".join(ids)) for ids in readings)
            found.problems.append(
                f"{word} is a list that became a number, and may have been {ways}. "
                "Type it again with a semicolon."
            )
        elif readings:
            ids = (likely or readings)[0]
            found.ids += ids
            others = "".join(f" (not {', '.join(r)})" for r in readings if r is not ids)
            found.remarks.append(f"{word} was read as the tasks {' and '.join(ids)}{others}")
        return bool(readings)

    def _splits(self, word: str, own: str) -> list[list[str]]:
        """A spreadsheet stores the list 4,5 as 4.5, 10,20 as 10.2, and 100,200 as 100200."""
        if re.fullmatch(r"\d+\.\d+", word):
            first, second = word.split(".")
            candidates = [[first, second + "0" * zeros] for zeros in range(4)]
        elif re.fullmatch(r"\d{4,}", word):
            candidates = [f"{int(word):,}".split(",")]
            if any(part.startswith("0") and part not in self.place for part in candidates[0]):
                return []
        elif word.isalpha() and word.isupper() and all(len(task) == 1 for task in self.order):
            candidates = [list(word)]
        else:
            candidates = [parts] if len(parts := re.split("[-–.]", word)) > 2 else []
        readings = [[self.find(part) or own for part in parts] for parts in candidates]
        return [ids for ids in readings if own not in ids and len(set(ids)) == len(ids)]


def _is_joint(word: str) -> bool:
    return bool(_AND.fullmatch(word) or _UP_TO.fullmatch(word))


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    """A key that two tasks share refers to neither."""
    found: dict[str, str | None] = {}
    for key, task in pairs:
        found[key] = None if key in found else task
    return found
