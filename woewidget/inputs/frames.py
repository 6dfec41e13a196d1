"""Tables: their kinds, their columns, and the roles of those that are not variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.errors import WoeError, listing, unknown
from .columns import as_series


def library(value: Any) -> str:
    """The top-level package that an object's type comes from."""
    return type(value).__module__.partition(".")[0].lstrip("_")


def is_lazy(frame: Any) -> bool:
    """Whether this is a DuckDB relation, a Spark DataFrame or a Polars LazyFrame."""
    lazy_polars = library(frame) == "polars" and type(frame).__name__ == "LazyFrame"
    return lazy_polars or library(frame) in ("duckdb", "pyspark")


def is_native_frame(frame: Any) -> bool:
    """Whether this is a Polars DataFrame or a PyArrow Table."""
    return library(frame) in ("polars", "pyarrow") and type(frame).__name__ in (
        "DataFrame",
        "Table",
    )


def as_frame(data: Any) -> Any:
    """A table in memory: pandas, Polars or PyArrow as it is, a dict or an array as pandas."""
    if isinstance(data, pd.DataFrame) or is_native_frame(data):
        return data
    if isinstance(data, (Mapping, list)) or (isinstance(data, np.ndarray) and data.ndim == 2):
        try:
            return pd.DataFrame(data)
        except ValueError as error:
            raise WoeError(f"The data cannot be read as a table: {error}.") from error
    hint = " Read a file with ww.read_table(path)." if isinstance(data, str) else ""
    raise WoeError(
        "The data must be a pandas, Polars or Spark DataFrame, a PyArrow Table or a DuckDB "
        f"relation, not {type(data).__name__}.{hint}"
    )


def column_names(frame: Any) -> list[Hashable]:
    return list(frame.column_names if library(frame) == "pyarrow" else frame.columns)


def refuse_duplicates(names: Iterable[Hashable]) -> None:
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise WoeError(f"Duplicate column names: {listing(twice)}. Rename or drop the extra ones.")


def require_column(name: Any, names: Collection[Hashable], what: str = "column") -> None:
    if not isinstance(name, Hashable):
        raise WoeError(f"The {what} must be given by its name, not as a {type(name).__name__}.")
    if name not in names:
        raise unknown(what, name, names)


def get_column(frame: Any, name: Hashable) -> pd.Series:
    series = as_series(frame[name], repr(name))
    return series if isinstance(frame, pd.DataFrame) else series.rename(name)


def without_weightless(data: Any, weight: Hashable) -> Any:
    """A table without its rows of weight 0. Any fault in that column is for its reader to name."""
    if isinstance(data, pd.DataFrame):
        column = data.get(weight)
        zero = column.eq(0).fillna(False).to_numpy(bool) if isinstance(column, pd.Series) else None
        return data[~zero] if zero is not None and 0 < zero.sum() < len(zero) else data
    if not (is_lazy(data) or is_native_frame(data)):
        return data
    import narwhals as nw

    frame = nw.from_native(data)
    if not (kind := frame.collect_schema().get(str(weight))) or not kind.is_numeric():
        return data
    return frame.filter(nw.col(str(weight)).fill_null(1) != 0).to_native()


class Roles(NamedTuple):
    """The names of the columns that are not variables; None where the table has no such column."""

    target: Hashable
    weight: Hashable = None
    time: Hashable = None
    frequency: Hashable = None

    def check(self, names: Sequence[Hashable], fitting: bool) -> None:
        refuse_duplicates(names)
        for role, name in self._asdict().items():
            if name is not None or (fitting and role == "target"):
                require_column(name, names, f"{role} column")
