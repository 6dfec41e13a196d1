"""An axis that gives equal room to equal weight, for skewed columns."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ....core.bins import Bins
from ....core.decimals import Floats, Ints, shortest_between
from .base import BARS, Tick
from .numeric import NumericAxis
from .round_values import date_tiers, number_tiers, spread_out

_QUANTILE_STOPS = 200
#: No single value is wider than this, so that 95% zeros leave room for the rest.
_WIDEST = 0.3
#: With no more values than this, a drag stops between every two.
_FEW_VALUES = 40


class PercentileAxis(NumericAxis):
    mode = "percentile"

    def __init__(self, bins: Bins) -> None:
        super().__init__(bins)
        marks = self.quantile_edges(_QUANTILE_STOPS)
        if self.size > _QUANTILE_STOPS:
            # Where ties take up most quantiles, finer ones give the other values their stops.
            marks = self.quantile_edges(
                _QUANTILE_STOPS * min(_QUANTILE_STOPS // len(marks) + 1, 20)
            )
        cells = np.unique((marks - 1).clip(0))
        values, highs = self.profile.values, self.profile.highs
        # The roundest number between each quantile and the next.
        cuts = [
            shortest_between(
                float(highs[a]), float(values[b]), self.closed, b - a == 1 and not self.profile.grid
            )
            for a, b in pairwise(cells)
        ]
        if self.variable.reading == "date":
            cuts = [self.cut_at(int(edge)) for edge in marks[1:-1]]
        self.stops = self._usable(cuts)
        self._knots = np.array([0, *self.edges(self.stops), self.size])
        weight = np.diff(self.good[self._knots] + self.bad[self._knots])
        share = (weight / (weight.sum() or 1)).clip(0.15 / len(weight))
        widths = np.minimum(share, (share.sum() - share) * _WIDEST / (1 - _WIDEST) + 1e-9)
        self._knot_spots = np.append(0.0, np.cumsum(widths)) / widths.sum()
        self.round_stops = self.stops
        if self.size > _FEW_VALUES:
            tiers = date_tiers if self.variable.reading == "date" else number_tiers
            self.round_stops = spread_out(tiers(self.stops, self.whole), self._usable, self.spots)
            # Of two stops that part the same rows, the round one stays.
            apart = ~np.isin(self.edges(self.stops), self.edges(self.round_stops))
            self.stops = np.union1d(self.stops[apart], self.round_stops)

    def spots(self, cuts: Sequence[float] | Floats) -> Floats:
        return self._edge_spots(self.edges(cuts))

    def centres(self, edges: Ints) -> Floats:
        spots = self._edge_spots(edges)
        return (spots[:-1] + spots[1:]) / 2

    def _edge_spots(self, edges: Ints) -> Floats:
        return np.interp(edges, self._knots, self._knot_spots)

    def ticks(self) -> list[Tick]:
        """The roundest stop near each tenth of the way."""
        spots, stops = self.spots(self.round_stops).tolist(), self.round_stops.tolist()
        reach = 0.025 if len(spots) > _FEW_VALUES else 0.05
        ticks: list[Tick] = []
        for tenth in np.arange(1, 10) / 10:
            near = [
                (len(self.text(stop).strip("-0.")), abs(spot - tenth), spot, stop)
                for spot, stop in zip(spots, stops, strict=True)
                if abs(spot - tenth) <= reach
            ]
            if near and (not ticks or min(near)[2] - ticks[-1].spot > 0.06):
                ticks.append(Tick(min(near)[2], self._tick_text(min(near)[3])))
        return ticks

    def bars(self) -> tuple[Floats, Ints]:
        wide = np.flatnonzero(np.diff(self._knot_spots) > 1.5 / BARS)
        even = self._knot_spots.searchsorted(np.linspace(0, 1, BARS // 3 * 2 + 1))
        kept = np.unique(np.concatenate([even, wide, wide + 1]).clip(0, len(self._knots) - 1))
        return self._knot_spots[kept], self._knots[kept]
