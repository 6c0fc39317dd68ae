"""Findings: what is wrong with a balance or its data, as sentences."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from workbench.rules.rule import Rule


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True, kw_only=True)
class Finding:
    rule: Rule
    #: A sentence with the numbers in it. Plain text: it may hold a user's words.
    message: str
    #: Two or three words, for where a sentence won't fit.
    brief: str = ""
    #: What the planner could do, where that isn't plain.
    remedy: str = ""
    severity: Severity = Severity.ERROR
    tasks: tuple[str, ...] = ()
    stations: tuple[int, ...] = ()

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR


def listed(items: Iterable[object], most: int = 6) -> str:
    """`A`, `A and B`, `A, B and C`, or the first few `and 12 more`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def told(findings: Sequence[Finding], most: int = 3) -> str:
    """The first few messages, how many more there are, and then each remedy once."""
    more = [f"And {len(findings) - most:,} more."] if len(findings) > most else []
    remedies = dict.fromkeys(finding.remedy for finding in findings if finding.remedy)
    return " ".join([*(finding.message for finding in findings[:most]), *more, *remedies])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
