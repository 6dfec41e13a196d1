"""Score a column or a table, and hand back the kind of object that came in."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..core.errors import WoeError, listing, warn
from ..core.plan import Plan
from ..core.scoring import assign, describe_unseen, refuse_unseen
from ..inputs import frames
from ..inputs.columns import as_series, read_column

if TYPE_CHECKING:
    from ..inputs.engines.base import Engine

_DTYPES = {float: np.float64, str: object, int: np.int64}
_OTHERS = ("polars", "pyarrow")


def transform_column(plan: Plan, x: Any) -> Any:
    if frames.is_lazy(x) or frames.is_native_frame(x):
        return transform_frame([plan], x)
    series = as_series(x)
    [values] = _score([plan], [series])
    return series_like(series if frames.library(x) not in _OTHERS else x, values, series.name)


def transform_frame(plans: Sequence[Plan], data: Any) -> Any:
    names = [plan.variable.name for plan in plans]
    if frames.is_lazy(data):
        return engine_for(plans, data).transform(dict(zip(map(str, names), plans, strict=True)))
    frame = frames.as_frame(data)
    return frame_like(frame, dict(zip(names, scored_columns(plans, frame), strict=True)))


def engine_for(plans: Sequence[Plan], data: Any) -> Engine:
    """The engine of a lazy frame, which must have the plans' columns."""
    from ..inputs.engines import open_engine

    engine = open_engine(data)
    _require_columns([plan.variable.name for plan in plans], list(engine.kinds))
    return engine


def scored_columns(plans: Sequence[Plan], frame: Any) -> list[np.ndarray]:
    """What each plan gives for a frame in memory."""
    names = [plan.variable.name for plan in plans]
    _require_columns(names, frames.column_names(frame))
    return _score(plans, (frames.get_column(frame, name) for name in names))


def series_like(rows: Any, values: np.ndarray, name: Hashable) -> Any:
    """A column of the library that a frame or column is from, with its index if it has one."""
    if frames.library(rows) == "polars":
        import polars

        return polars.Series(str(name or ""), values.tolist() if values.dtype == object else values)
    if frames.library(rows) == "pyarrow":
        import pyarrow

        return pyarrow.chunked_array([values])
    return pd.Series(values, rows.index, name=name, copy=False)


def frame_like(frame: Any, columns: Mapping[Any, np.ndarray]) -> Any:
    if isinstance(frame, pd.DataFrame):
        return pd.DataFrame(columns, frame.index, copy=False)
    import narwhals as nw

    own = {name: series_like(frame, values, name) for name, values in columns.items()}
    return nw.from_dict(own, backend=nw.get_native_namespace(nw.from_native(frame))).to_native()  # type: ignore[arg-type]


def _require_columns(wanted: list[Any], present: list[Any]) -> None:
    known, needed = set(present), set(wanted)
    if absent := [name for name in wanted if name not in known]:
        raise WoeError(
            f"The data has no column {listing(absent)}. Add or rename it. A card needs all of its "
            "variables, but a set can transform a subset, as in s[['a', 'b']].transform(data)."
        )
    frames.refuse_duplicates(name for name in present if name in needed)


def _score(plans: Sequence[Plan], columns: Iterable[pd.Series]) -> list[np.ndarray]:
    """Score each column, with one warning for all the values that have no bin."""
    scored, strangers, gets = [], [], {}
    for plan, series in zip(plans, columns, strict=True):
        column = read_column(series, plan.variable)
        index = assign(plan, column)
        if found := describe_unseen(plan, column, index):
            if plan.unseen == "error":
                raise refuse_unseen(found)
            strangers.append(found)
            gets[plan.output.unseen_gets] = True
        scored.append(np.array(plan.output.values, _DTYPES[plan.output.type])[index])
    if strangers:
        given = " or ".join(gets)
        more = f"; so have {len(strangers) - 5} more columns" if len(strangers) > 5 else ""
        warn(f"{'; '.join(strangers[:5])}{more}. They get {given}. To change that, pass unseen=.")
    return scored
