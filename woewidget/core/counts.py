"""Totals for a run of cells, where a cell is an interval, a level, a code or a bin."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .decimals import Floats, Ints

#: Relative slack on size limits, so that rounding in weights cannot fail a bin that just fits.
SLACK = 1e-9
#: A fractional target that is the same in every row still counts as varying this much.
_LEAST_SPREAD = 1e-6


def sum_by(cells: Ints, weights: Floats, size: int = 0) -> Floats:
    """The total weight in each cell."""
    return np.bincount(cells, weights, size).astype(float, copy=False)


class Counts(NamedTuple):
    """Rows, good and bad weight, and the least, greatest and mean value of each cell."""

    rows: Floats
    good: Floats
    bad: Floats
    low: Floats
    high: Floats
    mean: Floats

    @classmethod
    def of(cls, rows: Floats, good: Floats, bad: Floats) -> Counts:
        """Counts of cells that have no numeric values."""
        blank = np.full(rows.shape, np.nan)
        return cls(rows.astype(float), good.astype(float), bad.astype(float), blank, blank, blank)

    @property
    def weight(self) -> Floats:
        return self.good + self.bad

    @property
    def classes(self) -> tuple[Floats, Floats]:
        return self.good, self.bad

    @property
    def totals(self) -> tuple[Floats, Floats, Floats]:
        return self.rows, self.good, self.bad

    def then(self, other: Counts) -> Counts:
        return Counts(*map(np.concatenate, zip(self, other, strict=True)))

    def take(self, cells: Ints) -> Counts:
        return Counts(*[column[..., cells] for column in self])

    def pooled(self, into: Ints, size: int) -> Counts:
        """Add cell i into cell `into[i]` of `size` new ones."""
        low, high = np.full(size, np.nan), np.full(size, np.nan)
        np.fmin.at(low, into, self.low)
        np.fmax.at(high, into, self.high)
        valued = ~np.isnan(self.mean)
        weight = np.where(valued, self.weight, 0.0)
        total = np.bincount(into, weight, size)
        with np.errstate(invalid="ignore", divide="ignore"):
            # Weighting by shares leaves the mean of a lone cell unchanged to the last digit.
            parts = np.where(weight > 0, self.mean * (weight / total[into]), 0.0)
            mean = np.where(total > 0, np.bincount(into, parts, size), np.nan)
        rows, good, bad = (sum_by(into, part, size) for part in self.totals)
        return Counts(rows, good, bad, low, high, mean)


@dataclass(frozen=True)
class RowWeights:
    """What one row weighs, so that no result depends on the scale of the weights.

    Dividing a weighted count by `good` or `bad` gives the effective number of rows, which tests
    and bands use. Each is its class's sum of squared weights over its sum of weights (Kish). For
    a fractional target that is multiplied by the target's variance over that of a 0 or 1.
    """

    mean: float = 1.0
    least: float = 1.0
    good: float = 1.0
    bad: float = 1.0
    good_mean: float = 1.0
    bad_mean: float = 1.0

    @property
    def half_rows(self) -> tuple[float, float]:
        """The usual smoothing: half a good and half a bad."""
        return self.good_mean / 2, self.bad_mean / 2

    @classmethod
    def of(cls, least: float, total: Callable[[int, int], float]) -> RowWeights:
        """From `total(a, b)`: the sum of weight**a times y**b, over the rows that have weight."""
        rows, weight, bad_rows, bad = total(0, 0), total(1, 0), total(0, 1), total(1, 1)
        if not 0 < bad < weight:
            mean = weight / rows if rows else 1.0
            return cls(mean, least, mean, mean, mean, mean)
        good, rate, bad_squares = weight - bad, bad / weight, total(2, 1)
        spread = max(1 - (bad - total(1, 2)) / weight / (rate * (1 - rate)), _LEAST_SPREAD)
        # One vast weight among the bads can round this difference away.
        good_unit = max((total(2, 0) - bad_squares) / good, least / 2)
        units = good_unit * spread, bad_squares / bad * spread
        return cls(weight / rows, least, *units, good / (rows - bad_rows), bad / bad_rows)
