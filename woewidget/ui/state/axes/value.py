"""An axis that is linear in the values."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ....core.bins import Bins
from ....core.decimals import Floats, Ints, multiples, round_step
from ....core.variable import moment
from .base import BARS, ROUND_STOPS, STOPS, Tick
from .numeric import NumericAxis
from .round_values import date_tiers


class ValueAxis(NumericAxis):
    mode = "value"

    def __init__(self, bins: Bins) -> None:
        super().__init__(bins)
        low, high = self.finite_range()
        self._step = max(round_step(max(high - low, abs(high) * 1e-12) / STOPS), float(self.whole))
        self.stops = self._usable(multiples(low, high, self._step) if high > low else [])
        self.round_stops = self._usable(self._round_values(low, high) if high > low else [])
        self.stops = np.union1d(self.stops, self.round_stops)
        low, high = min([low, *bins.layout.cuts]), max([high, *bins.layout.cuts])
        pad = max(0.01 * (high - low), 0.5 * self.whole) or max(0.5, abs(high) * 1e-3)
        self._low, self._high = low - pad, high + pad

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
