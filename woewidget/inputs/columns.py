"""Columns and values as users give them, read in the same way at fit and at transform."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.decimals import NARROW, Floats, Ints, as_printed, widen
from ..core.errors import WoeError, listing, plural
from ..core.matching import Matching
from ..core.profiling import Clean, Coded
from ..core.text_dates import as_iso, days_of
from ..core.variable import MICROSECONDS_A_DAY, Apart, Level, Reading, Variable

#: The key in `DataFrame.attrs` under which `read_table` says how it read each column.
#: `reading_notes.py` lists what it may say.
READING_NOTES = "woewidget_notes"

DATES = (dt.date, np.datetime64, pd.Period)
DURATIONS = (dt.timedelta, np.timedelta64)
NUMBERS = (Real, Decimal, np.bool_)


def as_list(values: Any) -> list[Any]:
    """One value or several, as a list."""
    single = isinstance(values, (str, bytes)) or not isinstance(values, Iterable)
    return [values] if single or getattr(values, "ndim", 1) == 0 else list(values)


def several(values: Any, option: str) -> list[Any]:
    """The same, but not "998,999", which could be two numbers or one."""
    if isinstance(values, str) and re.search(r"\d, ?\d", values):
        raise WoeError(f"Give {option} as a list, such as [998, 999], not as the text {values!r}.")
    return as_list(values)


def aligned(**columns: Any) -> list[Any]:
    """The given columns as Series, once it is certain that their rows match."""
    given = {name: value for name, value in columns.items() if value is not None}
    series = {name: as_series(value, name) for name, value in given.items()}
    (first, lead), *rest = series.items()
    for name, column in rest:
        if len(column) != len(lead):
            raise WoeError(
                f"{first} has {plural(len(lead), 'row')} but {name} has {len(column):,}. "
                "Take both from the same rows."
            )
    indexed = [
        name for name, value in given.items() if isinstance(value, (pd.Series, pd.DataFrame))
    ]
    for name in indexed[1:]:
        if not series[name].index.equals(series[indexed[0]].index):
            raise WoeError(
                f"{indexed[0]} and {name} have different indexes, so it is unclear which rows "
                f"belong together. Align them with {name}.reindex({indexed[0]}.index), or pass "
                ".to_numpy() to pair them by position."
            )
    return [series.get(name) for name in columns]


def as_series(values: Any, what: str = "x") -> pd.Series:
    """One column of values, from a Series of any library, an array or a list."""
    if isinstance(values, pd.Series):
        return _decoded(values) if isinstance(values.dtype, pd.ArrowDtype) else values
    if type(values).__module__.startswith("pyspark.pandas"):
        raise WoeError(
            f"{what} is a pandas-on-Spark object. Call .to_pandas() on it, or give ww.screen the "
            "frame's .to_spark()."
        )
    if isinstance(values, (str, bytes, Mapping, set)) or not isinstance(values, Sized):
        raise WoeError(
            f"{what} must be a column of values, such as df['name'], an array or a list, "
            f"not {listing([values])}."
        )
    shape = getattr(values, "shape", ())
    if len(shape) > 1:
        if shape[1:] != (1,):
            raise WoeError(
                f"{what} must be one column, but its shape is {tuple(shape)}. Pick a column (and "
                "rename any that share its name), or use ww.screen for a whole table."
            )
        return (
            as_series(values.iloc[:, 0])
            if isinstance(values, pd.DataFrame)
            else as_series(np.asarray(values)[:, 0])
        )
    if type(values).__module__.startswith(("polars", "pyarrow")):
        return _from_native(values)
    if isinstance(values, np.ndarray):
        values = values.astype(values.dtype.newbyteorder("="), copy=False)
    return as_series(pd.Series(values, copy=False))


def read_column(series: pd.Series, variable: Variable) -> Clean:
    """Read a column the way that the variable records."""
    if variable.categorical:
        return read_levels(series, variable)
    numbers = _read_numbers(series, variable)
    if variable.reading in NARROW and not is_narrow(series):
        numbers = as_printed(numbers, NARROW[variable.reading])
    if not variable.missing_ranges:
        return numbers
    return np.where(variable.declares_missing(numbers), np.nan, numbers)


def _read_numbers(series: pd.Series, variable: Variable) -> Floats:
    kind = kind_of(series)
    if kind == "object":
        codes, values = distinct_values(series, variable)
        if series.dtype.name == "category" and variable.value_labels:
            # A label such as "12" would otherwise be read as that number.
            by_label = {label: code for code, label in variable.value_labels}
            if len(by_label) == len(variable.value_labels):
                values = [by_label.get(value, value) for value in values]
        return np.append(_numbers(values, variable), np.nan)[codes]
    fitted = variable.reading if variable.reading in ("date", "duration") else "number"
    if kind != fitted and series.notna().any():
        raise WoeError(
            f"{variable.mention} was fitted on {fitted}s, but now holds {series.dtype}. "
            "Convert it, or fit it again."
        )
    if kind != "number":
        return _days(series)
    if is_narrow(series):
        return widen(series.to_numpy(_numpy_dtype(series), na_value=np.nan))
    if isinstance(series.dtype, np.dtype):
        return series.to_numpy(np.float64)
    return series.to_numpy(np.float64, na_value=np.nan)


def read_levels(series: pd.Series, variable: Variable) -> Coded:
    codes, values = distinct_values(series, variable)
    if is_narrow(series):
        values = widen(np.array(values, _numpy_dtype(series))).tolist()
    levels = [as_level(value) for value in values]
    # Values that differ only in type, such as 1.0, Decimal(1) and "1", are one level.
    if texts := {level for level in levels if isinstance(level, str)}:
        levels = [str(v) if v is not None and str(v) in texts else v for v in levels]
    ordered = isinstance(series.dtype, pd.CategoricalDtype) and bool(series.dtype.ordered)
    return _merged(codes, levels, ordered)


def as_fitted(column: Coded, matching: Matching) -> Coded:
    """The column with each value as the fitted level that it stands for."""
    levels = [None if isinstance(v, Apart) else v for v in map(matching.find, column.levels)]
    return _merged(column.codes, levels, column.ordered)


def _merged(codes: Ints, levels: list[Level | None], ordered: bool) -> Coded:
    position: dict[Level, int] = {}
    merged = [-1 if lv is None else position.setdefault(lv, len(position)) for lv in levels]
    if len(position) < len(merged):
        codes = np.array([*merged, -1], np.intp)[codes]
    return Coded(codes, list(position), ordered)


def as_level(value: Any) -> Level | None:
    """A value as text, a whole number, a number or a boolean; None if it is missing."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return None
    if isinstance(value, NUMBERS) and not isinstance(value, DURATIONS):
        number = float(str(value)) if isinstance(value, np.floating) else float(value)
        return int(value) if number.is_integer() else number  # type: ignore[arg-type]
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value).removesuffix(" 00:00:00") if isinstance(value, DATES) else str(value)


def as_number(value: Any, variable: Variable, what: str) -> float:
    """A cut, code or limit that a user gave, in the variable's units."""
    number: float | None = None
    if variable.reading == "date":
        if isinstance(value, (str, *DATES)):
            number = days_of(
                as_iso(value, variable.date_format) if isinstance(value, str) else value
            )
    elif isinstance(value, str):
        number = replace(text_numbers.POINT, codes=variable.words).read(value)
    elif isinstance(value, (*NUMBERS, *DURATIONS)):
        number = _number(value)
    if number is None or not np.isfinite(number):
        wanted = "a date such as '2024-01-31'" if variable.reading == "date" else "a finite number"
        raise WoeError(f"{variable.mention}: {what} must be {wanted}, not {listing([value])}.")
    return number + 0.0


def _decoded(series: pd.Series) -> pd.Series:
    """An ordered Arrow dictionary as a category, and any other Arrow encoding as its values."""
    import pyarrow as pa
    import pyarrow.compute as pc

    array = series.array.__arrow_array__()
    if pa.types.is_dictionary(array.type) and array.type.ordered:
        values = _as_category(array)
    elif pa.types.is_dictionary(array.type):
        values = pd.arrays.ArrowExtensionArray(array.cast(array.type.value_type))
    elif pa.types.is_run_end_encoded(array.type):
        values = pd.arrays.ArrowExtensionArray(pc.run_end_decode(array))
    else:
        return series
    decoded = pd.Series(values, series.index, name=series.name)
    decoded.attrs = series.attrs
    return decoded


def _as_category(array: Any) -> Any:
    """An Arrow dictionary may hold a null or a value twice, and differ from chunk to chunk."""
    import pyarrow as pa
    import pyarrow.compute as pc

    chunks, kind = getattr(array, "chunks", [array]), array.type.value_type
    levels = pa.chunked_array([chunk.dictionary for chunk in chunks], kind).unique().drop_null()
    places = [pc.index_in(chunk.dictionary, levels).take(chunk.indices) for chunk in chunks]
    codes = pa.chunked_array(places, pa.int32()).fill_null(-1).to_numpy()
    return pd.Categorical.from_codes(codes, levels.to_pandas(), array.type.ordered)


def _from_native(values: Any) -> pd.Series:
    import narwhals as nw

    if type(values).__module__.startswith("pyarrow"):
        if str(values.type).startswith("dictionary"):
            return pd.Series(_as_category(values))
        # Among nulls, whole numbers would become floats, and long ones would be rounded.
        whole = values.null_count and re.fullmatch(r"u?int\d+", str(values.type))
        return values.to_pandas(types_mapper=pd.ArrowDtype if whole else None)
    column = nw.from_native(values, series_only=True)
    if isinstance(column.dtype, nw.Enum):
        order = list(column.dtype.categories)
        return pd.Series(pd.Categorical(column.to_list(), order, ordered=True), name=column.name)
    if column.dtype == nw.Categorical:
        return pd.Series(pd.Categorical(column.to_list()), name=column.name or None)
    if column.dtype.is_integer() and column.null_count():
        masked = pd.arrays.IntegerArray(column.fill_null(0).to_numpy(), column.is_null().to_numpy())
        return pd.Series(masked, name=column.name or None)
    plain = column.dtype.is_float() or column.dtype.is_integer() or column.dtype == nw.Datetime
    return pd.Series(column.to_numpy() if plain else column.to_list(), name=column.name or None)


def _numpy_dtype(series: pd.Series | pd.Index) -> Any:
    return getattr(series.dtype, "numpy_dtype", getattr(series.dtype, "subtype", series.dtype))


def is_narrow(series: pd.Series | pd.Index) -> bool:
    return series.dtype.kind == "f" and _numpy_dtype(series).itemsize < 8


def float_width(series: pd.Series) -> Reading:
    return "float16" if _numpy_dtype(series).itemsize == 2 else "float32"


def kind_of(series: pd.Series) -> str:
    if isinstance(series.dtype, pd.CategoricalDtype):
        return "object"
    kinds = {"M": "date", "m": "duration"} | dict.fromkeys("biuf", "number")
    return kinds.get(series.dtype.kind, "object")


def distinct_values(series: pd.Series, variable: Variable) -> tuple[Ints, list[Any]]:
    if isinstance(series.dtype, pd.CategoricalDtype):
        known = series.cat.categories
        levels = widen(known.to_numpy(_numpy_dtype(known))) if is_narrow(known) else known
        return series.cat.codes.to_numpy(np.intp), levels.tolist()
    plain = isinstance(series.dtype, np.dtype) and series.dtype.kind not in "mM"
    try:
        codes, values = pd.factorize(series.to_numpy() if plain else series.array)
    except (TypeError, NotImplementedError) as error:
        raise WoeError(
            f"{variable.mention} holds lists or other nested values. Reduce each to one value."
        ) from error
    return codes, values.tolist()


def _numbers(values: list[Any], variable: Variable) -> Floats:
    def read(value: Any) -> float | None:
        if variable.reading == "date":
            if not isinstance(value, str):
                return days_of(value) if isinstance(value, DATES) else None
            blank = text_numbers.as_plain(value) in variable.number_format.blanks
            return np.nan if blank else days_of(as_iso(value, variable.date_format))
        if isinstance(value, str):
            number = variable.number_format.read(value)
            return np.nan if number is None and text_numbers.is_special_missing(value) else number
        return _number(value) if isinstance(value, (*NUMBERS, *DURATIONS)) else None

    numbers = [read(value) for value in values]
    if unread := [value for value, number in zip(values, numbers, strict=True) if number is None]:
        wanted = "dates (year first)" if variable.reading == "date" else "numbers"
        raise WoeError(
            f"{variable.mention} is binned as {wanted}, but holds {listing(unread, 5)}. Replace "
            "those with a blank, declare them with special=, or fit it with categorical=True."
        )
    return np.array(numbers, np.float64)


def _number(value: Any) -> float:
    if isinstance(value, DURATIONS):
        return pd.Timedelta(value) / pd.Timedelta(days=1)
    return float(str(value)) if isinstance(value, np.floating) else float(value)


def _days(series: pd.Series) -> Floats:
    """Dates as days since 1970 (UTC, if they have a zone), and durations as days."""
    if isinstance(series.dtype, pd.ArrowDtype):
        series = series.array.__arrow_array__().to_pandas(date_as_object=False)
    if getattr(series.dtype, "tz", None) is not None:
        series = series.dt.tz_convert(None)
    ticks = series.to_numpy().astype(f"{series.dtype.kind}8[us]")
    return np.where(np.isnat(ticks), np.nan, ticks.astype(np.int64) / MICROSECONDS_A_DAY)
