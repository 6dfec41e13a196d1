"""From an engine's counted cells to a profile."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.counts import Counts, RowWeights
from ...core.limits import MAX_OUTSIDE_CODES
from ...core.profile import FullProfile, Grid, NumericProfile
from ...core.profiling import Clean, Coded, apart_totals, kept_apart, level_profile
from ...core.variable import MICROSECONDS_A_DAY, Variable
from .aggregation import Cells, Item
from .base import Engine, Typed


def typed_keys(keys: np.ndarray, engine: Engine, name: Hashable) -> pd.Series:
    """Distinct values in the dtype that pandas would hold their column in."""
    kind, dtype = engine.kinds[name], engine.dtypes[str(name)]
    if isinstance(dtype, nw.Enum) and engine.is_ordered(list(dtype.categories)):
        return pd.Series(pd.Categorical(keys, list(dtype.categories), ordered=True), name=name)
    if kind == "text":
        return pd.Series(keys, dtype=object, name=name)
    series = pd.Series(keys, dtype=np.float32 if kind == "float32" else float, name=name)
    if kind == "boolean":
        return series.astype("boolean")
    if kind in ("date", "duration"):
        ticks = np.rint(np.nan_to_num(keys) * MICROSECONDS_A_DAY).astype(np.int64)
        return pd.Series(ticks.astype("M8[us]" if kind == "date" else "m8[us]"), name=name).mask(
            series.isna()
        )
    return series


def parts_of(typed: Typed, variable: Variable) -> list[Item]:
    """A numeric column as its ordinary values, then its codes and missing, then the rest.

    Each part is null in the others' rows, so missing travels with the codes as infinity.
    """
    codes, (low, high) = list(variable.special), variable.valid_range
    if not codes and low is None and high is None:
        return [Item(typed)]

    def is_code(value: nw.Expr) -> nw.Expr:
        return value.is_in(codes) if codes else value != value

    def in_range(value: nw.Expr) -> nw.Expr:
        limits = [value >= low] if low is not None else []
        limits += [value <= high] if high is not None else []
        return reduce(lambda a, b: a & b, limits, ~value.is_null())

    parts = [
        Item(typed, lambda v: nw.when(~is_code(v) & in_range(v)).then(v)),
        Item(typed, lambda v: nw.when(v.is_null() | is_code(v)).then(v.fill_null(np.inf))),
        Item(typed, lambda v: nw.when(~is_code(v) & ~in_range(v)).then(v)),
    ]
    return parts[: 2 if low is None and high is None else 3]


def joined_profile(
    parts: Sequence[Cells],
    variable: Variable,
    weights: RowWeights,
    outside_codes: int = MAX_OUTSIDE_CODES,
) -> NumericProfile:
    """The profile from the cells of `parts_of`."""
    if len(parts) > 1:
        parts = [part.take(~np.isnan(part.keys)) for part in parts]
        parts[1] = parts[1]._replace(keys=np.where(np.isinf(parts[1].keys), np.nan, parts[1].keys))
    cells = reduce(Counts.then, (_valued(part.keys, part.counts) for part in parts))
    return _numeric(cells, variable, weights, outside_codes)


def profile_of(
    column: Clean, counts: Counts, variable: Variable, weights: RowWeights
) -> FullProfile:
    """The profile of a column whose rows are cells; several may read as one value."""
    if isinstance(column, Coded):
        pooled = counts.pooled(column.codes + 1, len(column.levels) + 1)
        return level_profile(column.levels, pooled, column.ordered, variable, weights)
    return _numeric(_valued(column, counts), variable, weights, MAX_OUTSIDE_CODES)


def _valued(keys: np.ndarray, counts: Counts) -> Counts:
    """Cells with their values: a grid's own, else the key itself."""
    values = (counts.low, counts.high, counts.mean)
    return Counts(*counts.totals, *(np.where(np.isnan(counts.low), keys, part) for part in values))


def _numeric(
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
