"""Profiles made from cells that were counted already, by an engine or for another profile."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .counts import Counts, RowWeights
from .limits import MAX_OUTSIDE_CODES
from .profile import FullProfile, Grid, NumericProfile
from .profiling import Clean, Coded, apart_totals, kept_apart, level_profile
from .variable import Apart, Variable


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


def with_ends_apart(profile: NumericProfile, codes: Sequence[float]) -> NumericProfile:
    """The profile once some values, which must be its outermost, are special codes."""
    cells = np.searchsorted(profile.values, sorted(codes))
    start = int((cells == np.arange(len(cells))).sum())
    stop = len(profile.values) - (len(cells) - start)
    sums, values = (profile.rows, profile.good, profile.bad), profile.values[cells]
    rows, good, bad = (running[cells + 1] - running[cells] for running in sums)
    keys = [*profile.apart_keys, *(Apart("special", float(value)) for value in values)]
    last = {"special": 0, "outside": 1, "missing": 2}
    order = sorted(range(len(keys)), key=lambda n: (last[keys[n].kind], keys[n].code))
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
