"""Caching by identity, for what is derived from the large immutable parts of a project."""

from collections import deque
from collections.abc import Callable
from operator import is_
from typing import Generic, TypeVar

Value = TypeVar("Value")


class IdentityMemo(Generic[Value]):
    """Remembers the last few values by the identity of their inputs.

    An edit reuses the parts that it leaves alone, so identity finds them without the cost of
    hashing 5,000 tasks. Holding the inputs keeps their identities from being reused.
    """

    def __init__(self, size: int = 8) -> None:
        self._entries: deque[tuple[tuple[object, ...], Value]] = deque(maxlen=size)

    def get(self, inputs: tuple[object, ...], compute: Callable[[], Value]) -> Value:
        for known, value in self._entries.copy():  # a solver's thread may add one meanwhile
            if all(map(is_, known, inputs)):
                return value
        value = compute()
        self._entries.appendleft((inputs, value))
        return value
