"""The horizontal axis: where values lie on screen, and the stops that a handle snaps to.

A *spot* is a position from 0 to 1 across the ordinary values. For levels, a "cut" is the number
of levels to its left.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ...core.bins import Bins
from ...core.decimals import Floats, Ints

#: About how many stops a handle has, how many of them are round, and the histogram's bars.
STOPS = 500
ROUND_STOPS = 80
BARS = 60


class Tick(NamedTuple):
    spot: float
    text: str


class Axis(ABC):
    """`rows`, `good` and `bad` are cumulative at each edge, left to right."""

    mode: str
    rows: Floats
    good: Floats
    bad: Floats
    stops: Floats
    #: The stops that a drag keeps to, unless fine steps are asked for.
    round_stops: Floats
    #: The only edges that may be shown, on an axis that has been given fewer stops.
    shown_edges: Ints | None = None

    @abstractmethod
    def edges(self, cuts: Sequence[float] | Floats) -> Ints: ...

    @abstractmethod
    def spots(self, cuts: Sequence[float] | Floats) -> Floats: ...

    @abstractmethod
    def cut_at(self, edge: int) -> float:
        """The roundest cut at an edge."""

    @abstractmethod
    def centres(self, edges: Ints) -> Floats:
        """The spot of the middle of each slice between these edges."""

    @abstractmethod
    def cuts_of(self, bins: Bins) -> tuple[float, ...]: ...

    @abstractmethod
    def apply(self, bins: Bins, cuts: Sequence[float]) -> Bins: ...

    @abstractmethod
    def sliced(self, bins: Bins, cuts: Sequence[float]) -> Bins:
        """Any number of cuts in order, with nothing merged or set by hand."""

    def moved(self, bins: Bins, index: int, to: float) -> Bins:
        """One cut elsewhere between its neighbours."""
        cuts = list(self.cuts_of(bins))
        cuts[index] = to
        return self.apply(bins, cuts)

    @abstractmethod
    def text(self, cut: float) -> str: ...

    @abstractmethod
    def ticks(self) -> list[Tick]: ...

    @abstractmethod
    def bars(self) -> tuple[Floats, Ints]:
        """The spots and the edges of the histogram's bars, both ends included."""

    def only_at(self, stops: Floats, round_stops: Floats) -> Axis:
        """The same axis with other stops."""
        axis = copy(self)
        axis.stops, axis.round_stops = stops, round_stops
        axis.shown_edges = np.array([0, *self.edges(stops), self.size])
        return axis

    @property
    def size(self) -> int:
        return len(self.good) - 1

    def quantile_edges(self, count: int) -> Ints:
        """Edges, both ends included, with about equal weight between them."""
        if self.size <= count:
            return np.arange(self.size + 1)
        # Bisection, since adding good and bad to search them would cost a pass over the column.
        marks = np.linspace(0, self.good[-1] + self.bad[-1], count + 1)[1:-1]
        low, high = np.zeros(len(marks), np.intp), np.full(len(marks), self.size)
        while (high - low > 1).any():
            middle = (low + high) // 2
            enough = self.good[middle] + self.bad[middle] >= marks
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        # A value that takes in several marks gets both its edges.
        return np.unique(
            np.concatenate([[0, self.size], high, high[1:][high[1:] == high[:-1]] - 1])
        )
