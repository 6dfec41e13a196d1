"""What `read_table` knew of a column, as far as it still holds when the column is fitted.

The notes are in `DataFrame.attrs`, which pandas carries through slices, copies and Parquet files.
A column's notes are a dict with any of these keys:

- `note`, and the variable's `label`
- `reading`: "text" or "text_comma", for numbers that were more than plain digits
- `date_format`
- `gaps`: the texts that were taken for missing
- `value_labels`: [code, label] pairs. They are JSON text, since pandas copies attrs deeply each
  time a column is taken. `labelled` is true if the labels replaced the codes
- `missing_numbers` or `missing_days`: the [low, high] ranges that were read as missing, with None
  for an open end
"""

from __future__ import annotations

import json
import math
from dataclasses import replace
from typing import Any

import pandas as pd

from ..core.text_numbers import is_blank, parse
from ..core.variable import Variable
from .columns import READING_NOTES, as_level, distinct_values, kind_of, read_column


def as_in_its_file(series: pd.Series, start: Variable) -> Variable:
    """What `read_table` cleaned, so that exports can do the same to the file's raw values."""
    read = _notes_of(series, start.name)
    start = replace(start, label=read.get("label"), gaps=tuple(read.get("gaps", ())))
    start = start.noting(read.get("note"))
    # Each holds only for the type that it was read as, and the column may have been converted.
    if series.dtype.kind == "M":
        start = replace(start, date_format=read.get("date_format"))
        ranges = _ranges(read.get("missing_days", ()))
        days = pd.Series(read_column(series, Variable(reading="date")) if ranges else [])
        return _with_missing(start, ranges, days)
    start = replace(start, reading=read.get("reading", "number"))
    if not (read.keys() & {"value_labels", "missing_numbers"} or start.gaps):
        return start
    return _with_codes(start, read, series)


def _notes_of(series: pd.Series, name: Any) -> dict[str, Any]:
    """SAS and SPSS ignore the case of a name, and so their users often change it."""
    notes = series.attrs.get(READING_NOTES, {})
    if name in notes or not isinstance(name, str):
        return notes.get(name, {})
    alike = [read for other, read in notes.items() if str(other).lower() == name.lower()]
    return alike[0] if len(alike) == 1 else {}


def _with_codes(start: Variable, read: dict[str, Any], series: pd.Series) -> Variable:
    pairs = json.loads(read.get("value_labels", "[]"))
    ranges = _ranges(read.get("missing_numbers", ()))
    # A column of text may declare "99" missing, and then be binned as numbers.
    spelt = (parse(gap) for gap in start.gaps if not is_blank(gap))
    ranges += [(n, n) for n in spelt if n is not None and math.isfinite(n)]
    if not (pairs or ranges):
        return start
    values = distinct_values(series, start)[1] if kind_of(series) == "object" else []
    if read.get("labelled") and not {label for _, label in pairs}.intersection(values):
        return start  # it has been recoded
    labels: list[tuple[Any, str]] = [(as_level(code), label) for code, label in pairs]
    start = replace(start, value_labels=tuple(labels))
    if read.get("labelled"):
        return replace(start, missing_ranges=tuple(ranges))
    numbers = pd.Series(values, dtype=object) if values else series
    return _with_missing(start, ranges, pd.to_numeric(numbers, errors="coerce"))


def _ranges(ends: Any) -> list[tuple[float, float]]:
    return [
        (-math.inf if low is None else low, math.inf if high is None else high)
        for low, high in ends
    ]


def _with_missing(
    start: Variable, ranges: list[tuple[float, float]], numbers: pd.Series
) -> Variable:
    """A range that holds values again, as after `fillna(999)`, no longer means missing."""
    kept = tuple(ends for ends in ranges if not numbers.between(*ends).any())
    back = [ends for ends in ranges if ends not in kept]
    gaps = [gap for gap in start.gaps if not any(low == parse(gap) == high for low, high in back)]
    return replace(start, missing_ranges=kept, gaps=tuple(gaps))
