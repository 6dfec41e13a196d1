"""A column reduced to counts. Every table, method, check and drag works on one of these."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from .counts import Counts, RowWeights
from .decimals import Floats, Ints
from .errors import WoeError
from .variable import Apart, Level

#: No grid has more decimal places than this, the last power of ten that a float64 holds exactly.
FINEST_PLACE = 22

_BLOCK = 512


@dataclass(frozen=True, eq=False)
class Profile:
    """What every profile has: the rows kept apart, and the weight of a row."""

    apart_keys: tuple[Apart, ...]
    apart: Counts
    weights: RowWeights

    @property
    def all_rows(self) -> float:
        return self._ordinary_rows() + float(self.apart.rows.sum())

    def _ordinary_rows(self) -> float:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells that each hold the values between two numbers of `digits` significant digits."""

    digits: int
    highs: Floats
    sums: Floats


@dataclass(frozen=True, eq=False)
class NumericProfile(Profile):
    """Sorted distinct values with cumulative counts.

    An *edge* is a position between cells: edge i has i cells below it, so the cumulative arrays
    are one longer than `values`. On a grid, `values` holds the least value of each cell.
    """

    values: Floats
    rows: Floats
    good: Floats
    bad: Floats
    grid: Grid | None = None

    @property
    def highs(self) -> Floats:
        return self.values if self.grid is None else self.grid.highs

    @property
    def unweighted(self) -> bool:
        """Whether every row weighs 1, so that `rows` is also the cumulative weight."""
        return (
            self.weights.mean == self.weights.least == 1
            and self.good[-1] + self.bad[-1] == self.rows[-1]
        )

    def _ordinary_rows(self) -> float:
        return float(self.rows[-1])

    def edges(self, cuts: Sequence[float] | Floats, closed: str) -> Ints:
        return np.searchsorted(self.values, cuts, "right" if closed == "right" else "left")

    def slices(self, edges: Ints) -> Counts:
        """The counts between some edges, without the values."""
        running = np.array([self.rows[edges], self.good[edges], self.bad[edges]])
        return Counts.of(*running[:, 1:] - running[:, :-1])

    def snap(self, cuts: Sequence[float]) -> list[float]:
        """On a grid, move each cut to the nearest grid value, where it splits no cell."""
        if self.grid is None:
            return list(cuts)
        return [float(f"{round(cut, FINEST_PLACE):.{self.grid.digits}g}") for cut in cuts]

    def tally(self, cuts: Sequence[float], closed: str) -> Counts:
        """The counts of the intervals between these cuts."""
        edges = (0, *self.edges(cuts, closed).tolist(), len(self.values))
        # Bins are copied for each change to their notes or rules, and each copy asks again.
        if (counts := self._last_tally.get(edges)) is None:
            self._last_tally.clear()
            counts = self._last_tally[edges] = self._counts_between(np.array(edges))
        return counts

    @cached_property
    def _last_tally(self) -> dict[tuple[int, ...], Counts]:
        return {}

    def _counts_between(self, edges: Ints) -> Counts:
        rows, good, bad = self.slices(edges).totals
        spans = zip(pairwise(edges.tolist()), (good + bad).tolist(), strict=True)
        with np.errstate(invalid="ignore", over="ignore"):
            low, high, mean = np.array([self._describe(*span, weight) for span, weight in spans]).T
        return Counts(rows, good, bad, low, high, mean)

    def _describe(self, start: int, stop: int, weight: float) -> tuple[float, float, float]:
        if start == stop:
            return math.nan, math.nan, math.nan
        low, high = float(self.values[start]), float(self.highs[stop - 1])
        return (
            low,
            high,
            min(max(self._sum(start, stop) / weight, low), high) if weight else math.nan,
        )

    def _sum(self, start: int, stop: int) -> float:
        # Block sums, since differences of one running sum would be spoilt by an outlier.
        first, last = -(-start // _BLOCK), stop // _BLOCK
        if first >= last:
            return float(self._cell_sums(start, stop).sum())
        head, tail = self._cell_sums(start, first * _BLOCK), self._cell_sums(last * _BLOCK, stop)
        return float(head.sum() + self._block_sums[first:last].sum() + tail.sum())

    def _cell_sums(self, start: int, stop: int) -> Floats:
        if self.grid is not None:
            return self.grid.sums[start:stop]
        if self._one_row_a_cell:
            return self.values[start:stop]
        running = self.good[start : stop + 1] + self.bad[start : stop + 1]
        return (running[1:] - running[:-1]) * self.values[start:stop]

    @cached_property
    def _one_row_a_cell(self) -> bool:
        return self.unweighted and self.rows[-1] == len(self.values)

    @cached_property
    def _block_sums(self) -> Floats:
        stop, stride = len(self.values) // _BLOCK * _BLOCK, 32 * _BLOCK
        return np.concatenate(
            [
                self._cell_sums(start, min(start + stride, stop)).reshape(-1, _BLOCK).sum(axis=1)
                for start in range(0, stop, stride)
            ]
        )


@dataclass(frozen=True, eq=False)
class IntervalProfile(Profile):
    """Only the counts between given cuts: all that a saved file keeps of a numeric column."""

    cuts: tuple[float, ...]
    counts: Counts

    def _ordinary_rows(self) -> float:
        return float(self.counts.rows.sum())

    def snap(self, cuts: Sequence[float]) -> list[float]:
        if not set(cuts) <= set(self.cuts):
            raise WoeError(
                "This binning keeps only the counts of its own bins, so cuts can be removed but "
                "not added or moved. Count it on the data again first, with `b.refit(x, y)`."
            )
        return list(cuts)

    def tally(self, cuts: Sequence[float], closed: str) -> Counts:
        if tuple(cuts) == self.cuts:
            return self.counts
        into = np.searchsorted(cuts, [*self.cuts, np.inf]).astype(np.intp)
        return self.counts.pooled(into, len(cuts) + 1)


@dataclass(frozen=True, eq=False)
class LevelProfile(Profile):
    """The counts of each level: in the column's own order if it has one, else sorted."""

    levels: tuple[Level, ...]
    counts: Counts
    ordered: bool = False

    def _ordinary_rows(self) -> float:
        return float(self.counts.rows.sum())

    @cached_property
    def position(self) -> dict[Level, int]:
        return {level: index for index, level in enumerate(self.levels)}

    def tally(self, groups: Sequence[Sequence[Level]]) -> Counts:
        """The counts of each group, then of the levels that are in none."""
        into = np.full(len(self.levels), len(groups), np.intp)
        position = self.position
        for index, group in enumerate(groups):
            into[[position[level] for level in group if level in position]] = index
        return self.counts.pooled(into, len(groups) + 1)


AnyProfile = NumericProfile | IntervalProfile | LevelProfile
FullProfile = NumericProfile | LevelProfile
