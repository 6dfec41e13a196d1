"""The two axes of a numeric column: by value, and by percentile."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core import edits
from ...core.bins import Bins, Layout
from ...core.decimals import Floats, Ints, multiples, round_step, shortest_between
from ...core.profile import NumericProfile
from ...core.variable import moment
from .base import BARS, ROUND_STOPS, STOPS, Axis, Tick
from .round_values import date_tiers, number_tiers, spread_out

_QUANTILE_STOPS = 200
#: No single value is wider than this, so that 95% zeros leave room for the rest.
_WIDEST = 0.3
#: With no more values than this, a drag stops between every two.
_FEW_VALUES = 40


def finite_range(profile: NumericProfile) -> tuple[float, float]:
    ends = np.concatenate([profile.values[:2], profile.highs[-2:]])
    ends = ends[np.isfinite(ends)]
    return (float(ends.min()), float(ends.max())) if len(ends) else (0.0, 0.0)


def is_whole(profile: NumericProfile) -> bool:
    """Whether the values are whole numbers, judged on a sample of them."""
    sample = profile.values[:: len(profile.values) // 2_000 + 1]
    return bool((sample == np.floor(sample)).all())


class NumericAxis(Axis):
    def __init__(self, bins: Bins) -> None:
        assert isinstance(bins.profile, NumericProfile)
        self.profile, self.variable, self.closed = (
            bins.profile,
            bins.variable,
            bins.convention.closed,
        )
        self.rows, self.good, self.bad = self.profile.rows, self.profile.good, self.profile.bad
        self.whole = is_whole(self.profile)

    def edges(self, cuts: Sequence[float] | Floats) -> Ints:
        return self.profile.edges(cuts, self.closed)

    def cut_at(self, edge: int) -> float:
        below, above = float(self.profile.highs[edge - 1]), float(self.profile.values[edge])
        return self.variable.cut_between(below, above, self.closed)

    def cuts_of(self, bins: Bins) -> tuple[float, ...]:
        return bins.layout.cuts

    def apply(self, bins: Bins, cuts: Sequence[float]) -> Bins:
        return edits.with_cuts(bins, cuts)

    def sliced(self, bins: Bins, cuts: Sequence[float]) -> Bins:
        return replace(bins, layout=Layout(cuts=tuple(cuts)))

    def text(self, cut: float) -> str:
        return self.variable.text(cut)

    def _usable(self, cuts: Sequence[float] | Floats) -> Floats:
        """The cuts that leave values on both sides, on the grid if there is one."""
        snapped = np.unique(np.array(self.profile.snap(list(cuts)), float))
        edges = self.edges(snapped)
        return snapped[(edges > 0) & (edges < self.size)]

    def _tick_text(self, value: float) -> str:
        if self.variable.reading == "date":
            return f"{moment(value):%Y-%m-%d}"
        text = self.text(value)
        return f"{int(text):,}" if text.lstrip("-").isdigit() and abs(value) >= 10_000 else text


class ValueAxis(NumericAxis):
    """Linear in the values."""

    mode = "value"

    def __init__(self, bins: Bins) -> None:
        super().__init__(bins)
        low, high = finite_range(self.profile)
        self._step = max(round_step(max(high - low, abs(high) * 1e-12) / STOPS), float(self.whole))
        self.stops = self._usable(multiples(low, high, self._step) if high > low else [])
        self.round_stops = self._usable(self._round_values(low, high) if high > low else [])
        self.stops = np.union1d(self.stops, self.round_stops)
        low, high = min([low, *bins.layout.cuts]), max([high, *bins.layout.cuts])
        pad = max(0.01 * (high - low), 0.5 * self.whole) or max(0.5, abs(high) * 1e-3)
        self._low, self._high = low - pad, high + pad

    def only_at(self, stops: Floats, round_stops: Floats) -> Axis:
        """Its ends become round too, since each would give away the value of one row."""
        axis = super().only_at(stops, round_stops)
        assert isinstance(axis, ValueAxis)
        step, (low, high) = round_step((self._high - self._low) / 80), finite_range(self.profile)
        if step > self.whole and high > low:
            first = math.floor(min([low, *stops[:1]]) / step) - 0.5
            last = math.ceil(max([high, *stops[-1:]]) / step) + 0.5
            axis._low, axis._high = first * step, last * step  # noqa: SLF001
        return axis

    def spots(self, cuts: Sequence[float] | Floats) -> Floats:
        at = np.asarray(cuts, float)
        if self.whole:
            # Between the bars of the two whole numbers that the cut parts.
            at = np.floor(at) + 0.5 if self.closed == "right" else np.ceil(at) - 0.5
        return self._scaled(at)

    def centres(self, edges: Ints) -> Floats:
        rows = self.profile.rows
        medians = rows.searchsorted((rows[edges[:-1]] + rows[edges[1:]]) / 2) - 1
        return self._scaled(self.profile.values[medians])

    def ticks(self) -> list[Tick]:
        if self.variable.reading == "date" and self._high - self._low > 90:
            first, last = (
                np.datetime64(moment(end), "M").astype(int) for end in (self._low, self._high)
            )
            every = next((n for n in (1, 2, 3, 6) if last - first <= 9 * n), 0)
            every = every or 12 * math.ceil(round_step((last - first) / 108))
            months = np.arange(first + 1, last + 1)
            days = (
                months[(months + 1970 * 12) % every == 0]
                .astype("M8[M]")
                .astype("M8[D]")
                .astype(float)
            )
            texts = [f"{moment(day):{'%Y' if every >= 12 else '%b %Y'}}" for day in days]
        else:
            step = max(round_step((self._high - self._low) / 10), float(self.whole))
            days = multiples(self._low, self._high, step)
            texts = [self._tick_text(value) for value in days]
        return [Tick(*pair) for pair in zip(self._scaled(days).tolist(), texts, strict=True)]

    def bars(self) -> tuple[Floats, Ints]:
        step = max(round_step((self._high - self._low) / BARS / 1.4), self._step)
        cuts = self._usable(multiples(self._low, self._high, step))
        return np.array([0, *self.spots(cuts), 1]), np.array([0, *self.edges(cuts), self.size])

    def _round_values(self, low: float, high: float) -> Floats:
        if self.variable.reading != "date":
            return multiples(low, high, max(round_step((high - low) / ROUND_STOPS), self._step))
        tiers = [days for days, _ in date_tiers(np.linspace(low, high, STOPS), self.whole)]
        # Ten years are still to move by months, and not by quarters.
        return [days for days in tiers if len(days) <= 1.6 * ROUND_STOPS][-1]

    def _scaled(self, values: Floats) -> Floats:
        return ((values - self._low) / (self._high - self._low)).clip(0, 1)


class PercentileAxis(NumericAxis):
    """Gives equal room to equal weight, which suits a skewed column."""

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
