"""Make a profile: from clean arrays of rows, or from cells that were counted already."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..speedups import compiled
from .counts import Counts, RowWeights, sum_by
from .decimals import Flags, Floats, Ints
from .errors import LikelyIdentifier
from .limits import MAX_LEVELS, MAX_OUTSIDE_CODES
from .ordering import in_order
from .profile import FullProfile, Grid, LevelProfile, NumericProfile
from .variable import MISSING, OUTSIDE, Apart, Level, Variable, level_sort_key

_PIECE = 1 << 13


class Coded(NamedTuple):
    """A categorical column: each row's position in `levels`, or -1 for missing."""

    codes: Ints
    levels: list[Level]
    ordered: bool = False


Clean = Floats | Coded


@dataclass(frozen=True, eq=False)
class Outcome:
    """Each row's target (a flag, or a fraction that counts as bad), weight and frequency.

    `weight` is that of all the rows that a row stands for, and so is set if `frequency` is.
    """

    bad: Flags | Floats
    weight: Floats | None = None
    frequency: Floats | None = None

    def take(self, rows: Ints) -> Outcome:
        weight, times = (None if v is None else v.take(rows) for v in (self.weight, self.frequency))
        return Outcome(self.bad.take(rows), weight, times)

    @property
    def plain(self) -> bool:
        """Whether each row is one good or one bad."""
        return self.weight is None and self.bad.dtype == bool

    @cached_property
    def bad_rows(self) -> Ints:
        return np.flatnonzero(self.bad)

    def good_weight(self) -> Floats:
        share = np.subtract(1.0, self.bad, dtype=np.float64)
        return share if self.weight is None else np.multiply(share, self.weight, out=share)

    def bad_weight(self) -> Floats:
        return self.bad.astype(float) if self.weight is None else self.bad * self.weight

    @cached_property
    def row_weights(self) -> RowWeights:
        if self.plain or (self.weight is not None and not self.weight.any()):
            return RowWeights()
        weight = np.ones(len(self.bad)) if self.weight is None else self.weight
        each = weight if self.frequency is None else weight / self.frequency
        rows = weight > 0 if self.frequency is None else self.frequency * (weight > 0)
        powers = rows, weight, weight * each

        def total(weight_power: int, target_power: int) -> float:
            terms = powers[weight_power]
            if target_power and self.bad.dtype == bool:
                return float(terms[self.bad_rows].sum())
            return float(terms @ self.bad**target_power if target_power else terms.sum())

        return RowWeights.of(float(each.min(where=weight > 0, initial=np.inf)), total)

    def counts(self, cells: Ints, size: int) -> Counts:
        rows = np.bincount(cells, self.frequency, size).astype(float)
        if self.plain:
            bad = np.bincount(cells[self.bad_rows], minlength=size).astype(float)
            return Counts.of(rows, rows - bad, bad)
        parts = (sum_by(cells, part, size) for part in (self.good_weight(), self.bad_weight()))
        return Counts.of(rows, *parts)


def take(column: Any, rows: Flags | Ints) -> Any:
    """Some rows of a clean column."""
    return column._replace(codes=column.codes[rows]) if isinstance(column, Coded) else column[rows]


def build_profile(
    column: Clean, outcome: Outcome, variable: Variable, outside_codes: int = MAX_OUTSIDE_CODES
) -> FullProfile:
    """Count a column. Up to `outside_codes` values outside the valid range stay distinct."""
    if isinstance(column, Coded):
        counts = outcome.counts(column.codes + 1, len(column.levels) + 1)
        return level_profile(column.levels, counts, column.ordered, variable, outcome.row_weights)
    apart = kept_apart(column, variable)
    keys: tuple[Apart, ...] = ()
    totals = Counts(*np.zeros((6, 0)))
    if len(rows := np.flatnonzero(apart)):
        values, cells = np.unique(column[rows], return_inverse=True)
        counts = outcome.take(rows).counts(cells, len(values))
        keys, totals = apart_totals(
            counts._replace(low=values, high=values, mean=values), variable, outside_codes
        )
    count = _count_plain if outcome.plain else _count_weighted
    return NumericProfile(keys, totals, outcome.row_weights, *count(column, outcome, apart))


def kept_apart(x: Floats, variable: Variable) -> Flags:
    """Which values are missing, special or out of range."""
    apart = np.isnan(x)
    for code in variable.special:
        apart |= x == code
    low, high = variable.valid_range
    if low is not None:
        apart |= x < low
    if high is not None:
        apart |= x > high
    return apart


def apart_totals(
    cells: Counts, variable: Variable, outside_codes: int
) -> tuple[tuple[Apart, ...], Counts]:
    """Sort cells of kept-apart values into codes, out of range, and missing (`low` is NaN)."""
    missing = np.isnan(cells.low)
    single = (cells.low == cells.high) & np.isfinite(cells.low)
    declared = single & np.isin(cells.low, np.array(variable.special, float))
    outside = ~missing & ~declared
    own = declared | (outside & single) if outside.sum() <= outside_codes else declared
    codes = np.sort(cells.low[own])
    keys = [Apart("special", float(code) + 0.0) for code in codes]
    into = np.searchsorted(codes, cells.low)
    if variable.words:
        order = sorted(range(len(keys)), key=lambda n: variable.code_order(keys[n].code))
        keys, into[own] = [keys[n] for n in order], np.argsort(order)[into[own]]
    for key, members in ((OUTSIDE, outside & ~own), (MISSING, missing)):
        if members.any():
            into[members] = len(keys)
            keys.append(key)
    totals = cells.pooled(into, len(keys))
    for values in (totals.low, totals.high, totals.mean):
        values[[key.code in variable.stand_ins for key in keys]] = np.nan
    return tuple(keys), totals


def level_profile(
    levels: list[Level], counts: Counts, ordered: bool, variable: Variable, weights: RowWeights
) -> LevelProfile:
    """The profile of levels whose `counts` start with a cell for missing."""
    cell = {level: index for index, level in enumerate(levels, 1) if counts.rows[index]}
    check_level_count(len(cell), variable)
    apart = {Apart("special", code): cell.pop(code) for code in variable.special if code in cell}
    if counts.rows[0]:
        apart[MISSING] = 0
    kept = list(cell) if ordered else sorted(cell, key=level_sort_key)
    if variable.order is not None:
        kept, ordered = in_order(kept, variable), True
    return LevelProfile(
        tuple(apart),
        counts.take(np.array(list(apart.values()), np.intp)),
        weights,
        tuple(kept),
        counts.take(np.array([cell[level] for level in kept], np.intp)),
        ordered,
    )


def check_level_count(count: int, variable: Variable) -> None:
    if count > MAX_LEVELS:
        raise LikelyIdentifier(
            f"{variable.mention} has more than the {MAX_LEVELS:,} levels that can be grouped, so "
            "it is a likely identifier or free text. Leave it out, or shorten its codes."
        )


def _distinct(x: Floats) -> tuple[Floats, Floats]:
    """The distinct values of a sorted array, and the number of rows below each edge."""
    starts = np.ones(len(x) + 1, bool)
    np.not_equal(x[1:], x[:-1], out=starts[1:-1])
    if starts.all():
        return x, np.arange(len(x) + 1.0)
    rows = np.flatnonzero(starts)
    x = x[rows[:-1]]
    return x, rows.astype(float)


def _count_plain(
    x: Floats, outcome: Outcome, apart: Flags
) -> tuple[Floats, Floats, Floats, Floats]:
    # Two plain sorts, of all values and of the smaller class, cost half an argsort.
    few_bads = 2 * len(outcome.bad_rows) <= len(x)
    marked = outcome.bad_rows if few_bads else np.flatnonzero(outcome.bad == 0)
    x, sample = (x[~apart], x[marked[~apart[marked]]]) if apart.any() else (x.copy(), x[marked])
    x.sort()
    sample.sort()
    values, rows, fewer, more = _count_sorted(x, sample)
    return (values, rows, more, fewer) if few_bads else (values, rows, fewer, more)


@compiled
def _count_sorted(x: Floats, sample: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The distinct values; and below each edge, all rows, those in the sample and the others."""
    values, rows = _distinct(x)
    minority = np.empty(len(rows))
    minority[-1] = len(sample)
    for start in range(0, len(values), _PIECE):
        piece = values[start : start + _PIECE]
        first, last = sample.searchsorted(piece[0]), sample.searchsorted(piece[-1])
        if last - first > len(piece):
            below = sample.searchsorted(piece)
        else:
            hits = np.bincount(piece.searchsorted(sample[first:last]) + 1, minlength=len(piece))
            hits[0] = first
            below = hits.cumsum()
        minority[start : start + len(piece)] = below
    return values, rows, minority, rows - minority


def _count_weighted(
    x: Floats, outcome: Outcome, apart: Flags
) -> tuple[Floats, Floats, Floats, Floats]:
    if apart.any():
        # With the rows kept apart as inf, argsort stays on its fast path, which NaN would leave.
        order = np.argsort(np.where(apart, np.inf, x))
        order = order[~apart.take(order)]
    else:
        order = np.argsort(x)
    values, rows = _distinct(x.take(order))
    good, bad = np.zeros(len(rows)), np.zeros(len(rows))
    for start in range(0, len(values), _PIECE):
        edges = rows[start : start + _PIECE + 1].astype(np.intp)
        part = outcome.take(order[edges[0] : edges[-1]])
        tied = len(part.bad) > len(edges) - 1
        for running, weight in ((good, part.good_weight()), (bad, part.bad_weight())):
            sums = np.add.reduceat(weight, edges[:-1] - edges[0]) if tied else weight
            np.add(running[start], sums.cumsum(), out=running[start + 1 : start + len(edges)])
    if outcome.frequency is not None:
        rows = np.append(0.0, outcome.frequency[order].cumsum())[rows.astype(np.intp)]
    return values, rows, good, bad


def profile_of(
    column: Clean, counts: Counts, variable: Variable, weights: RowWeights
) -> FullProfile:
    """The profile of a column whose rows are cells; several may read as one value."""
    if isinstance(column, Coded):
        pooled = counts.pooled(column.codes + 1, len(column.levels) + 1)
        return level_profile(column.levels, pooled, column.ordered, variable, weights)
    return numeric_profile(with_values(column, counts), variable, weights, MAX_OUTSIDE_CODES)


def with_values(keys: np.ndarray, counts: Counts) -> Counts:
    """Cells with their values: a grid's own, else the key itself."""
    values = (counts.low, counts.high, counts.mean)
    return Counts(*counts.totals, *(np.where(np.isnan(counts.low), keys, part) for part in values))


def numeric_profile(
    cells: Counts, variable: Variable, weights: RowWeights, outside_codes: int
) -> NumericProfile:
    values, into = np.unique(cells.low, return_inverse=True)
    cells = cells.pooled(into, len(values))
    apart = kept_apart(values, variable)
    keys, totals = apart_totals(cells.take(np.flatnonzero(apart)), variable, outside_codes)
    cells = cells.take(np.flatnonzero(~apart))
    rows, good, bad = (np.append(0.0, np.cumsum(part)) for part in cells.totals)
    grid = None
    if variable.grid is not None:
        grid = Grid(
            variable.grid[0], cells.high, np.where(cells.weight > 0, cells.mean * cells.weight, 0.0)
        )
    return NumericProfile(keys, totals, weights, cells.low, rows, good, bad, grid)


def with_ends_apart(
    profile: NumericProfile, codes: Sequence[float], variable: Variable
) -> NumericProfile:
    """The profile once some values, which must be its outermost, are special codes."""
    cells = np.searchsorted(profile.values, sorted(codes))
    start = int((cells == np.arange(len(cells))).sum())
    stop = len(profile.values) - (len(cells) - start)
    sums, values = (profile.rows, profile.good, profile.bad), profile.values[cells]
    rows, good, bad = (running[cells + 1] - running[cells] for running in sums)
    keys = [*profile.apart_keys, *(Apart("special", float(value)) for value in values)]
    last = {"special": 0, "outside": 1, "missing": 2}
    order = sorted(
        range(len(keys)), key=lambda n: (last[keys[n].kind], variable.code_order(keys[n].code))
    )
    apart = profile.apart.then(Counts(rows, good, bad, values, values, values))
    rows, good, bad = (running[start : stop + 1] - running[start] for running in sums)
    grid = profile.grid
    return NumericProfile(
        tuple(keys[n] for n in order),
        apart.take(np.array(order, np.intp)),
        profile.weights,
        profile.values[start:stop],
        rows,
        good,
        bad,
        grid and replace(grid, highs=grid.highs[start:stop], sums=grid.sums[start:stop]),
    )


def with_apart_joined(profile: FullProfile, cells: Mapping[Apart, int]) -> FullProfile:
    """The profile with the rows of some codes, or of missing, counted in the given cells."""
    numeric = isinstance(profile, NumericProfile)
    size = len(profile.values if isinstance(profile, NumericProfile) else profile.levels)
    added, stay = np.zeros((3, size + numeric)), []
    for place, key in enumerate(profile.apart_keys):
        if key in cells:
            added[:, cells[key] + numeric] += [part[place] for part in profile.apart.totals]
        else:
            stay.append(place)
    keys = tuple(profile.apart_keys[place] for place in stay)
    profile = replace(profile, apart_keys=keys, apart=profile.apart.take(np.array(stay, np.intp)))
    if isinstance(profile, LevelProfile):
        return replace(profile, counts=Counts.of(*(added + profile.counts.totals)))
    rows, good, bad = added.cumsum(axis=1) + np.array([profile.rows, profile.good, profile.bad])
    return replace(profile, rows=rows, good=good, bad=bad)
