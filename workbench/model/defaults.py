"""The values that a record's fields have unless they are given."""

from dataclasses import MISSING, fields
from functools import cache
from typing import Any


@cache
def defaults_of(kind: Any) -> dict[str, Any]:
    """By name. A field that must be given has `MISSING`."""
    return {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(kind)
    }
