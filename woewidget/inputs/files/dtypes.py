"""Give a file's columns their types: numbers, dates, booleans or text."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from ...core import text_numbers
from ...core.errors import WoeError, listing, plural, warn
from ...core.text_dates import read_dates
from ..columns import READING_NOTES
from .raw_table import RawTable, named_columns, without_extra_rows

#: In a column of text these mean missing. "None" and "-" stay levels there.
_MISSING = {"", ".", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "<NA>"}
_SPREADSHEET_ERRORS = ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"]
_UNITS = re.compile(f"[%{text_numbers.CURRENCIES}]")


def to_frame(raw: RawTable, decimal: str | None) -> pd.DataFrame:
    body = _without_errors(without_extra_rows(named_columns(raw), raw.file), raw.file)
    if not len(body):
        raise WoeError(f"{raw.file} has column names but no rows. Check how it was saved.")
    padded = any(isinstance(name, str) and name != name.strip() for name in raw.names)
    distinct = {name: pd.factorize(x) for name, x in body.items() if x.dtype.kind not in "iuf"}
    texts = {
        name: [v for v in values if isinstance(v, str)] for name, (_, values) in distinct.items()
    }
    commas = _decimal_marks(texts, raw, decimal)
    columns, notes = {}, {}
    for name, column in body.items():
        if name in distinct:
            codes, values = distinct[name]
            typed = _typed(list(values), commas.get(name), padded, f"{raw.file}, column {name!r}")
            column = pd.Series(typed.array.take(codes, allow_fill=True))
            if column.dtype == object:
                column = column.infer_objects()
            if name in commas and any(_UNITS.search(text) for text in texts[name][:100]):
                notes[name] = {"note": text_numbers.note(texts[name], commas[name])}
        columns[name] = column
    frame = pd.DataFrame(columns)
    if notes:
        frame.attrs[READING_NOTES] = notes
    return frame


def _without_errors(body: pd.DataFrame, file: str) -> pd.DataFrame:
    for name, column in body.items():
        if column.dtype.kind not in "iuf" and (errors := column.isin(_SPREADSHEET_ERRORS)).any():
            warn(
                f"{file}, column {name!r}: {listing(column[errors].unique())} in "
                f"{plural(int(errors.sum()), 'row')} is read as missing."
            )
            body[name] = column.mask(errors)
    return body


def _decimal_marks(
    texts: dict[Any, list[str]], raw: RawTable, decimal: str | None
) -> dict[Any, bool]:
    """For each column of numbers, whether its decimal mark is a comma."""
    allowed = (False, True) if decimal is None else (decimal == ",",)
    fits = {
        name: [
            c for c in allowed if all(text_numbers.parse(text, c) is not None for text in column)
        ]
        for name, column in texts.items()
    }
    fits = {
        n: marks
        for n, marks in fits.items()
        if marks and not text_numbers.why_not_numbers(texts[n])
    }
    evidence = {marks[0] for marks in fits.values() if len(marks) == 1}
    commas = {}
    for name, marks in fits.items():
        doubt = next((text for text in texts[name] if "," in text or "." in text.strip(". ")), None)
        if len(marks) == 1 or doubt is None:
            commas[name] = marks[0]
        elif len(evidence) == 1:
            commas[name] = next(iter(evidence))
        elif raw.sep == "," or "$" in doubt or (raw.sep != ";" and "," not in doubt):
            commas[name] = False
        else:
            point, comma = (text_numbers.parse(doubt, mark) for mark in (False, True))
            raise WoeError(
                f"{raw.file}, column {name!r}: {doubt!r} could be {point:g} or {comma:g}. Say "
                "which with decimal='.' or decimal=','."
            )
    return commas


def _typed(values: list[Any], comma: bool | None, padded: bool, mention: str) -> pd.Series:
    """A column's distinct values as numbers, dates, booleans or text."""
    texts = [value for value in values if isinstance(value, str)]
    if comma is not None:
        read = [text_numbers.parse(v, comma) if isinstance(v, str) else v for v in values]
        series = pd.Series([None if value != value else value for value in read], dtype=object)
        whole = not any(re.search("[.,eEnN]", text) for text in texts)
        series = series.infer_objects() if series.notna().any() else series.astype(float)
        if series.dtype == object and pd.api.types.infer_dtype(series) != "boolean":
            series = pd.Series(series.tolist())
        if texts and whole and series.dtype.kind == "f" and (series % 1 == 0).all():
            return series.astype(np.int64)
        return series
    bare = [
        value.strip(text_numbers.SPACES) if isinstance(value, str) else value for value in values
    ]
    # "NA" among other two-letter codes is a place, not a gap.
    codes = len(texts) > 2 and all(re.fullmatch("[A-Z]{2,4}", text) for text in texts)
    gaps = [isinstance(v, str) and v in _MISSING and not (codes and v == "NA") for v in bare]
    present = [value for value, gap in zip(bare, gaps, strict=True) if not gap]
    if all(isinstance(value, str) for value in present):
        if {value.lower() for value in present} <= {"true", "false"}:
            flags = [
                None if gap else v.lower() == "true" for v, gap in zip(bare, gaps, strict=True)
            ]
            return pd.Series(flags, dtype=object)
        try:
            dates = read_dates(present, mention)
        except WoeError as doubt:
            warn(f"{doubt} It is kept as text.")
            dates = None
        if dates is not None:
            return pd.Series(dates[0], np.flatnonzero(~np.array(gaps))).reindex(range(len(values)))
    # Padding that is the same throughout may be part of the data, as in " 36 months".
    kept = bare if padded or len(set(present)) < len(present) else values
    return pd.Series(
        [np.nan if gap else v for v, gap in zip(kept, gaps, strict=True)], dtype=object
    )
