"""The columns of a table that are not variables."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from . import frames


class Roles(NamedTuple):
    """The name of each; None where the table has no such column."""

    target: Hashable
    weight: Hashable = None
    time: Hashable = None
    frequency: Hashable = None

    def check(self, names: Sequence[Hashable], fitting: bool) -> None:
        frames.refuse_duplicates(names)
        for role, name in self._asdict().items():
            if name is not None or (fitting and role == "target"):
                frames.require_column(name, names, f"{role} column")
