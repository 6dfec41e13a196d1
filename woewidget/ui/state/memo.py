"""Results that are dear to work out, kept until what they depend on changes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    def __init__(self) -> None:
        self._kept: dict[str, tuple[Any, Any]] = {}

    def get(self, name: str, depends_on: Any, compute: Callable[[], Result]) -> Result:
        if name not in self._kept or self._kept[name][0] != depends_on:
            self._kept[name] = depends_on, compute()
        return self._kept[name][1]
