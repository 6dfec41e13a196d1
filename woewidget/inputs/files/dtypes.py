"""Give a file's columns their types, and record what that took, for the scoring plan."""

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
_SPREADSHEET_ERRORS = {"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
_UNITS = re.compile(f"[%{text_numbers.CURRENCIES}]")
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]*(?:[eE][-+]?[0-9]+)?")

#: What was done to one column, under the keys that READING_NOTES lists.
Facts = dict[str, Any]


def to_frame(raw: RawTable, decimal: str | None) -> pd.DataFrame:
    body = without_extra_rows(named_columns(raw), raw.file)
    if not len(body):
        raise WoeError(f"{raw.file} has column names but no rows. Check how it was saved.")
    padded = any(isinstance(name, str) and name != name.strip() for name in raw.names)
    columns = dict(body.items())
    mentions = {name: f"{raw.file}, column {name!r}" for name in columns}
    distinct = {
        name: _distinct(column, mentions[name])
        for name, column in columns.items()
        if column.dtype.kind not in "iuf"
    }
    texts = {
        name: [v for v in values if isinstance(v, str)] for name, (_, values, _) in distinct.items()
    }
    commas, comma_file = _decimal_marks(texts, raw, decimal)
    notes: dict[Any, Facts] = {}
    for name, (codes, values, gaps) in distinct.items():
        if name in commas:
            typed, facts = _as_numbers(values, texts[name], commas[name])
        else:
            typed, facts = _as_others(values, padded, mentions[name])
            if typed.dtype.kind != "M" and (columns[name].isna().any() if gaps else -1 in codes):
                gaps.add("")
        if gaps := gaps.union(facts.pop("gaps", ())):
            facts["gaps"] = sorted(gaps)
        column = pd.Series(typed.array.take(codes, allow_fill=True), copy=False)
        columns[name] = column.infer_objects() if column.dtype == object else column
        notes[name] = facts
    for name, column in columns.items():
        if comma_file and column.dtype.kind in "iuf":
            notes.setdefault(name, {})["reading"] = "text_comma"
    return with_notes(pd.DataFrame(columns, copy=False), notes)


def with_notes(frame: pd.DataFrame, notes: dict[Any, Facts]) -> pd.DataFrame:
    if kept := {name: facts for name, facts in notes.items() if facts}:
        frame.attrs[READING_NOTES] = kept
    return frame


def _distinct(column: pd.Series, mention: str) -> tuple[np.ndarray, list[Any], set[str]]:
    """Each row's place among the distinct values; those values; and the spreadsheet errors met."""
    codes, index = pd.factorize(column)
    values = index.tolist()
    if errors := _SPREADSHEET_ERRORS.intersection(values):
        rows = column.isin(errors)
        warn(
            f"{mention}: {listing(sorted(errors))} in {plural(rows.sum(), 'row')} is read as missing."
        )
        codes, index = pd.factorize(column.mask(rows))
        values = index.tolist()
    return codes, values, errors


def possible_marks(texts: list[str]) -> list[bool]:
    """The decimal marks under which all of these are numbers: False for a point, True a comma."""
    return [
        comma
        for comma in (False, True)
        if all(text_numbers.parse(text, comma) is not None for text in texts)
    ]


def _decimal_marks(
    texts: dict[Any, list[str]], raw: RawTable, decimal: str | None
) -> tuple[dict[Any, bool], bool]:
    """Whether the decimal mark is a comma: in each column of numbers, and in the whole file."""
    allowed = (False, True) if decimal is None else (decimal == ",",)
    fits = {
        name: marks
        for name, column in texts.items()
        if (marks := [comma for comma in possible_marks(column) if comma in allowed])
        and not text_numbers.why_not_numbers(column)
    }
    evidence = {marks[0] for marks in fits.values() if len(marks) == 1}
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
                f"{raw.file}, column {name!r}: {doubt!r} could be {point:g} or {comma:g}. Say "
                "which with decimal='.' or decimal=','."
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


def _as_others(values: list[Any], padded: bool, mention: str) -> tuple[pd.Series, Facts]:
    """A column's distinct values as dates, booleans or text."""
    bare = [v.strip(text_numbers.SPACES) if isinstance(v, str) else v for v in values]
    gaps = _MISSING.intersection(bare)
    if "NA" in gaps:
        # "NA" among other two-letter codes is a place, not a gap.
        texts = [value for value in values if isinstance(value, str)]
        if len(texts) > 2 and all(re.fullmatch("[A-Z]{2,4}", text) for text in texts):
            gaps.remove("NA")
    present = [value for value in bare if value not in gaps] if gaps else bare
    if all(isinstance(value, str) and value.lower() in ("true", "false") for value in present):
        flags = [None if value in gaps else value.lower() == "true" for value in bare]
        return pd.Series(flags, dtype=object), {"gaps": gaps}
    if set(map(type, present)) == {str}:
        try:
            dates = read_dates(present, mention)
        except WoeError as doubt:
            warn(f"{doubt} It is kept as text.")
            dates = None
        if dates is not None:
            places = np.flatnonzero([value not in gaps for value in bare])
            return pd.Series(dates[0], places).reindex(range(len(bare))), {"date_format": dates[1]}
    # Padding that is the same throughout may be part of the data, as in " 36 months".
    kept = bare if padded or bare == values or len(set(present)) < len(present) else values
    if gaps:
        kept = [np.nan if text in gaps else v for v, text in zip(kept, bare, strict=True)]
    return pd.Series(kept, dtype=object).infer_objects(), {"gaps": gaps}
