"""Tidying the fields of frozen dataclasses, so that callers may pass lists, floats and text."""

from collections.abc import Callable
from enum import StrEnum
from typing import Any, TypeVar

from workbench.model.errors import ProjectError

Choice = TypeVar("Choice", bound=StrEnum)


def tidy(owner: object, name: str, convert: Callable[..., object], *arguments: Any) -> None:
    """Replace a field with `convert(field, *arguments)`, unless it is None."""
    value = getattr(owner, name)
    if value is not None:
        object.__setattr__(owner, name, convert(value, *arguments))


def choice(value: str, kind: type[Choice], what: str) -> Choice:
    try:
        return kind(value)
    except ValueError:
        raise ProjectError(f"{what} is “{value}”, but must be one of: {', '.join(kind)}.") from None
