"""From an engine's counted cells to a profile."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.counts import Counts, RowWeights
from ...core.decimals import NARROW, as_printed
from ...core.limits import MAX_OUTSIDE_CODES
from ...core.profile import NumericProfile
from ...core.profiling import numeric_profile, with_values
from ...core.variable import MICROSECONDS_A_DAY, Variable
from .aggregation import Cells, Item
from .base import Engine, Typed


def typed_keys(keys: np.ndarray, engine: Engine, name: Hashable) -> pd.Series:
    """Distinct values in the dtype that pandas would hold their column in."""
    kind, dtype = engine.kinds[name], engine.dtypes[str(name)]
    if isinstance(dtype, nw.Enum) and engine.is_ordered(list(dtype.categories)):
        return pd.Series(pd.Categorical(keys, list(dtype.categories), ordered=True), name=name)
    if isinstance(dtype, (nw.Enum, nw.Categorical)):
        return pd.Series(pd.Categorical(keys), name=name)
    if kind == "text":
        return pd.Series(keys, dtype=object, name=name)
    if keys.dtype.kind in "OU":
        return pd.Series([key and int(key) for key in keys.tolist()], dtype=object, name=name)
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
    if not (codes or variable.missing_ranges) and low is None and high is None:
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
    if variable.missing_ranges:

        def masked(part: Any) -> Any:
            return lambda v: part(nw.when(~variable.declares_missing(v)).then(v))

        parts = [Item(typed, masked(item.part)) for item in parts]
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
    if dtype := NARROW.get(variable.reading):
        parts = [part._replace(keys=as_printed(part.keys, dtype)) for part in parts]
    cells = reduce(Counts.then, (with_values(part.keys, part.counts) for part in parts))
    return numeric_profile(cells, variable, weights, outside_codes)
