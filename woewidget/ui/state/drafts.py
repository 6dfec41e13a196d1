"""Work that no file holds. It is kept in memory, so that running a cell again does not lose it."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.card import Choices
from ...fitting.sources import names_in
from ...inputs import frames
from ...storage.state import Work

_ROWS, _COLUMNS = 300, 12


class TableSample:
    """Enough of a table to know it again, though rows were filtered or some columns changed."""

    def __init__(self, data: Any, target: Hashable) -> None:
        self.target, self.names = target, names_in(data)
        #: A few rows as text, by their index. A table that is not in memory is not read for this.
        self.cells: pd.DataFrame | None = None
        if not frames.is_lazy(data):
            frame = frames.as_frame(data)
            names_rows = isinstance(frame, pd.DataFrame) and frame.index.is_unique
            index = frame.index if names_rows else pd.RangeIndex(len(frame))
            labels = pd.util.hash_pandas_object(index).to_numpy()
            # The rows with the least hashes, which are the same rows in any table that has them.
            limit = np.partition(labels, min(_ROWS, len(labels) - 1))[: _ROWS + 1].max()
            some = np.flatnonzero(labels <= limit)
            names = dict.fromkeys([target, *self.names[:: len(self.names) // _COLUMNS + 1]])
            names |= dict.fromkeys(self.names[:_COLUMNS])
            columns = {n: [*map(str, frames.get_column(frame, n).iloc[some])] for n in names}
            self.cells = pd.DataFrame([*columns.values()], [*map(repr, columns)], labels[some]).T

    def is_like(self, other: TableSample) -> bool:
        shared = {*self.names} & {*other.names}
        if self.target != other.target or 2 * len(shared) <= min(len(self.names), len(other.names)):
            return False
        if self.cells is None or other.cells is None:
            return True
        mine, theirs = self.cells.align(other.cells, "inner")
        agree = (mine == theirs).mean()[mine.nunique() > 1] > 0.9
        return bool(len(agree) and agree.mean() > 0.5)


@dataclass(eq=False)
class Draft:
    """One editor's unsaved work, with totals for each bin or level."""

    table: TableSample
    work: dict[Hashable, Work] = field(default_factory=dict)
    #: Each of those variables as it was when that work began, if there was work on it already.
    began: dict[Hashable, Work | None] = field(default_factory=dict)
    choices: Choices | None = None
    #: The file that the user chose in the editor, which the cell's call does not name.
    moved_to: Path | None = None

    @property
    def names(self) -> set[Hashable]:
        """The variables that were worked on, or chosen for a model that is on."""
        return {*self.work, *(self.choices.variables if self.choices else ())}


#: The latest comes first.
_KEPT: deque[Draft] = deque(maxlen=100)


def remember(draft: Draft) -> None:
    if draft in _KEPT:
        _KEPT.remove(draft)
    if draft.names or draft.moved_to:
        _KEPT.appendleft(draft)


def drafts_for(table: TableSample) -> list[Draft]:
    return [draft for draft in _KEPT if table.is_like(draft.table)]
