"""Give a file's columns their types, and record what that took, for the scoring plan."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import text_numbers
from ...core.errors import WoeError, listing, plural, warn
from ...core.limits import MAX_CELL_CHARACTERS
from ...core.text_dates import read_dates
from ..columns import READING_NOTES
from .raw_table import RawTable, named_columns, without_extra_rows
from .table_file import long_cell

#: In a column of text these mean missing. "None" and "-" stay levels there.
_MISSING = {"", ".", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "<NA>"}
_SPREADSHEET_ERRORS = {"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
_UNITS = re.compile(f"[%{text_numbers.CURRENCIES}]")
#: How every form of a day starts. Trying the forms themselves is slow.
_DAY = re.compile(r"\d+\D+\d|[A-Za-z]{3}\s+\d+,")
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]*(?:[eE][-+]?[0-9]+)?")

#: What was done to one column, under the keys that READING_NOTES lists.
Facts = dict[str, Any]


class _Distinct(NamedTuple):
    """A column that is not yet numbers, as its distinct values and each row's place among them."""

    mention: str
    codes: np.ndarray
    values: list[Any]
    texts: list[str]
    #: The spreadsheet errors that were taken out, and whether any cell was empty.
    errors: set[str]
    empty: bool
    #: Whether the column can stay as it is, should it be text with nothing to clean.
    ready: bool


def to_frame(raw: RawTable) -> pd.DataFrame:
    body = named_columns(raw)
    if not raw.only_data:
        body = without_extra_rows(body, raw.source)
    if not len(body):
        raise WoeError(f"{raw.source.name} has column names but no rows. Check how it was saved.")
    padded = any(isinstance(name, str) and name != name.strip() for name in raw.names)
    distinct = {
        name: _distinct(body[name], f"{raw.source.name}, column {name!r}")
        for name, dtype in body.dtypes.items()
        if dtype.kind not in "iufb"
    }
    commas, comma_file = _decimal_marks({n: found.texts for n, found in distinct.items()}, raw)
    notes: dict[Any, Facts] = {}
    for name, found in distinct.items():
        if name in commas:
            typed, facts = _as_numbers(found.values, found.texts, commas[name])
        else:
            typed, facts = _as_others(found, padded)
            # Should the strays be in rows with no target, the rest is binned as numbers.
            if comma_file and text_numbers.stray_words(found.texts):
                facts["reading"] = "text_comma"
        if gaps := found.errors.union(facts.pop("gaps", ())):
            facts["gaps"] = sorted(gaps)
        notes[name] = facts
        if typed is not None:
            column = pd.Series(typed.array.take(found.codes, allow_fill=True), copy=False)
            body[name] = column.infer_objects() if column.dtype == object else column
    for name, dtype in body.dtypes.items():
        if comma_file and dtype.kind in "iuf":
            notes.setdefault(name, {})["reading"] = "text_comma"
    return with_notes(body, notes)


def with_notes(frame: pd.DataFrame, notes: dict[Any, Facts]) -> pd.DataFrame:
    # pandas copies attrs deeply each time a column is taken. Equal facts are then copied once.
    shared: dict[str, Facts] = {}
    if kept := {name: shared.setdefault(repr(f), f) for name, f in notes.items() if f}:
        # A name is also looked up in another case, and `age` must not get the notes of `AGE`.
        noted = {str(name).lower() for name in kept}
        twins: dict[Any, Facts] = {name: {} for name in frame.columns if str(name).lower() in noted}
        frame.attrs[READING_NOTES] = twins | kept
    # pandas 2 caches the columns that were taken so far, and those lack the notes.
    return frame.copy(deep=False)


def _distinct(column: pd.Series, mention: str) -> _Distinct:
    codes, index = pd.factorize(column)
    values, empty = index.tolist(), bool((codes < 0).any())
    if errors := _SPREADSHEET_ERRORS.intersection(values):
        rows = column.isin(errors)
        count = plural(rows.sum(), "row")
        warn(f"{mention}: {listing(sorted(errors))} in {count} is read as missing.")
        codes, index = pd.factorize(column.mask(rows))
        values = index.tolist()
    typed = column.dtype != object
    texts = values if typed else [value for value in values if isinstance(value, str)]
    if max(map(len, texts), default=0) > MAX_CELL_CHARACTERS:
        raise long_cell(mention)
    return _Distinct(mention, codes, values, texts, errors, empty, typed and not errors)


def possible_marks(texts: list[str]) -> list[bool]:
    """The decimal marks under which all of these are numbers: False for a point, True a comma."""
    return [
        comma
        for comma in (False, True)
        if all(text_numbers.parse(text, comma) is not None for text in texts)
    ]


def _decimal_marks(texts: dict[Any, list[str]], raw: RawTable) -> tuple[dict[Any, bool], bool]:
    """Whether the decimal mark is a comma: in each column of numbers, and in the whole file."""
    decimal = raw.source.decimal
    allowed = (False, True) if decimal is None else (decimal == ",",)
    fits = {
        name: marks
        for name, column in texts.items()
        if (marks := [comma for comma in possible_marks(column) if comma in allowed])
        and not text_numbers.why_not_numbers(column)
    }
    evidence = {marks[0] for marks in fits.values() if len(marks) == 1}
    evidence |= set() if raw.comma is None else {raw.comma}
    commas = {}
    for name, marks in fits.items():
        doubt = next((text for text in texts[name] if "," in text or "." in text.strip(". ")), None)
        if len(marks) == 1:
            commas[name] = marks[0]
        elif len(evidence) == 1:
            commas[name] = next(iter(evidence))
        elif (
            doubt is None or raw.sep == "," or "$" in doubt or (raw.sep != ";" and "," not in doubt)
        ):
            commas[name] = False
        else:
            point, comma = (text_numbers.parse(doubt, mark) for mark in (False, True))
            raise WoeError(
                f"{raw.source.name}, column {name!r}: {doubt!r} could be {point:g} or {comma:g}. "
                f"Say which with {raw.source.remedy('decimal', '.')} or "
                f"{raw.source.remedy('decimal', ',')}."
            )
    return commas, decimal == "," or evidence == {True}


def _as_numbers(values: list[Any], texts: list[str], comma: bool) -> tuple[pd.Series, Facts]:
    read = [text_numbers.parse(v, comma) if isinstance(v, str) else v for v in values]
    series = pd.Series([None if value != value else value for value in read], dtype=object)
    series = series.infer_objects() if series.notna().any() else series.astype(float)
    if series.dtype == object and pd.api.types.infer_dtype(series) != "boolean":
        series = pd.Series(series.tolist())
    whole = texts and not re.search("[.,eEnN]", "".join(texts))
    if whole and series.dtype.kind == "f" and (series % 1 == 0).all():
        series = series.astype(np.int64)
    facts: Facts = {}
    if series.dtype.kind not in "iuf":
        return series, facts
    if comma:
        facts["reading"] = "text_comma"
    elif not all(_PLAIN_NUMBER.fullmatch(text) or text_numbers.is_blank(text) for text in texts):
        facts["reading"] = "text"
    if any(_UNITS.search(text) for text in texts[:100]):
        facts["note"] = text_numbers.note(texts, comma)
    return series, facts


def _as_others(found: _Distinct, padded: bool) -> tuple[pd.Series | None, Facts]:
    """A column's distinct values as dates, booleans or text; None if it needs no change."""
    values, texts = found.values, found.texts
    all_text = len(texts) == len(values)
    bare = values
    if list(map(str.strip, texts)) != texts:
        bare = [v.strip(text_numbers.SPACES) if isinstance(v, str) else v for v in values]
    gaps = _MISSING.intersection(bare)
    # "NA" among other two-letter codes is a place, not a gap.
    if "NA" in gaps and len(texts) > 2 and all(re.fullmatch("[A-Z]{2,4}", t) for t in texts):
        gaps.remove("NA")
    facts: Facts = {"gaps": gaps | {""} if found.empty else gaps}
    present = [value for value in bare if value not in gaps] if gaps else bare
    if all(isinstance(value, str) and value.lower() in ("true", "false") for value in present):
        flags = [None if value in gaps else value.lower() == "true" for value in bare]
        return pd.Series(flags, dtype=object), facts
    if all(isinstance(value, datetime) for value in present):
        facts = {}
    elif (all_text or set(map(type, present)) == {str}) and (
        dates := _dates(present, found.mention)
    ):
        places = np.flatnonzero([value not in gaps for value in bare])
        return pd.Series(dates[0], places).reindex(range(len(bare))), {"date_format": dates[1]}
    if found.ready and not gaps and bare == values:
        return None, facts
    # Padding that is the same throughout may be part of the data, as in " 36 months".
    kept = bare if padded or len(set(present)) < len(present) else values
    if gaps:
        kept = [np.nan if text in gaps else v for v, text in zip(kept, bare, strict=True)]
    return pd.Series(kept, dtype=object).infer_objects(), facts


def _dates(texts: list[str], mention: str) -> tuple[pd.DatetimeIndex, str] | None:
    try:
        return read_dates(texts, mention) if _DAY.match(texts[0]) else None
    except WoeError as doubt:
        warn(f"{doubt} It is kept as text.")
        return None
