"""The one name that pickles refer to. It must stay `woewidget._unpickle` in every release."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..storage.pickles import Packed

#: How each kind of object is made from its plain values. Each class adds its own.
BUILDERS: dict[str, Callable[[Packed], Any]] = {}


def _unpickle(kind: str, packed: Packed) -> Any:
    return BUILDERS[kind](packed)


_unpickle.__module__ = "woewidget"
unpickle = _unpickle


def reduced(kind: str, packed: Packed) -> tuple[Any, ...]:
    """What `__reduce__` returns."""
    return _unpickle, (kind, packed)
