"""An axis of levels, each as wide as the next."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from ...core import edits
from ...core.bins import Bins, Layout
from ...core.decimals import Floats, Ints
from ...core.profile import LevelProfile
from ...core.statistics import bad_rate
from ...core.variable import Level
from .base import BARS, STOPS, Axis, Tick


class LevelAxis(Axis):
    mode = "levels"

    def __init__(self, bins: Bins) -> None:
        assert isinstance(bins.profile, LevelProfile)
        self.variable, self.order = bins.variable, axis_order(bins)
        counts, position = bins.profile.counts, bins.profile.position
        cells = [position.get(level, -1) for level in self.order]
        self.rows, self.good, self.bad = (
            np.append(0.0, np.append(part, 0.0)[cells].cumsum()) for part in counts.totals
        )
        self.stops = self.round_stops = self._even(STOPS)[1:-1].astype(float)

    def edges(self, cuts: Sequence[float] | Floats) -> Ints:
        return np.asarray(cuts).astype(np.intp)

    def spots(self, cuts: Sequence[float] | Floats) -> Floats:
        return np.asarray(cuts, float) / max(self.size, 1)

    def centres(self, edges: Ints) -> Floats:
        return self.spots((edges[:-1] + edges[1:]) / 2)

    def cut_at(self, edge: int) -> float:
        return float(edge)

    def cuts_of(self, bins: Bins) -> tuple[float, ...]:
        return tuple(float(n) for n in accumulate(len(group) for group in bins.layout.groups))[:-1]

    def apply(self, bins: Bins, cuts: Sequence[float]) -> Bins:
        # A group that stays keeps the order in which its label lists the levels.
        present = {frozenset(group): group for group in bins.layout.groups}
        return edits.with_groups(bins, [present.get(frozenset(g), g) for g in self._groups(cuts)])

    def sliced(self, bins: Bins, cuts: Sequence[float]) -> Bins:
        return replace(bins, layout=Layout(groups=tuple(filter(None, self._groups(cuts)))))

    def moved(self, bins: Bins, index: int, to: float) -> Bins:
        low, _, high = map(int, (0, *self.cuts_of(bins), self.size)[index : index + 3])
        left, right = self.order[low : int(to)], self.order[int(to) : high]
        return edits.with_boundary(bins, index, left, right)

    def text(self, cut: float) -> str:
        return f"after {self.variable.text(self.order[int(cut) - 1])}"

    def ticks(self) -> list[Tick]:
        return []

    def bars(self) -> tuple[Floats, Ints]:
        edges = self._even(BARS)
        return self.spots(edges.tolist()), edges

    def _groups(self, cuts: Sequence[float]) -> list[tuple[Level, ...]]:
        bounds = [0, *sorted({int(cut) for cut in cuts}), self.size]
        return [self.order[a:b] for a, b in pairwise(bounds)]

    def _even(self, count: int) -> Ints:
        return np.unique(
            np.linspace(0, self.size, min(self.size, count) + 1).round().astype(np.intp)
        )


def axis_order(bins: Bins) -> tuple[Level, ...]:
    """Group by group; within each, by bad rate unless the levels have an order of their own."""
    profile = bins.profile
    assert isinstance(profile, LevelProfile)
    rates = np.nan_to_num(bad_rate(profile.counts.good, profile.counts.bad)).round(11)
    keys = np.arange(len(rates)) if profile.ordered else rates.argsort(kind="stable").argsort()
    rank = dict(zip(profile.levels, keys.tolist(), strict=True))
    return tuple(
        level
        for group in bins.layout.groups
        for level in sorted(group, key=lambda v: rank.get(v, math.inf))
    )
