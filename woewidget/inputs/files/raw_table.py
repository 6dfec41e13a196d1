"""The cells of a text file or a sheet, and the rows among them that are not data."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import text_numbers
from ...core.errors import listing, warn
from ..frames import refuse_duplicates
from .headers import LOOK_AHEAD, filled, is_number
from .table_file import TableFile

_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)
#: How a footnote starts: with a sign, a heading such as "Source:", or a count of rows.
_NOTE = re.compile(r"[*#†©]|\w[\w ]*:(?: |$)|\(?\d+ (?:rows?|records?)\b", re.IGNORECASE)


class RawTable(NamedTuple):
    """A header row and the rows under it, in columns numbered from 0."""

    source: TableFile
    names: list[Any]
    body: pd.DataFrame
    sep: str | None = None
    #: Whether the columns that are numbers already had a decimal comma; None if nothing showed.
    comma: bool | None = None
    #: The format has no room for units, totals or footnotes.
    only_data: bool = False


def named_columns(raw: RawTable) -> pd.DataFrame:
    """The body under its names, less empty rows and empty unnamed columns."""
    body = raw.body
    given = [*raw.names, *[None] * (body.shape[1] - len(raw.names))]
    names = [" ".join(str(name).split()) if filled([name]) else "" for name in given]
    used = [index for index, name in enumerate(names) if name or not _blank(body[index]).all()]
    if len(used) < len(names):
        body = body[used]
    if len(empty := empty_rows(body)) and not raw.only_data:
        body = body.drop(body.index[empty])
        # The gaps in those rows alone had made these columns floats.
        floats = body.select_dtypes(float)
        whole = ((floats % 1 == 0) & (floats.abs() < 2**53)).all()
        body = body.astype(dict.fromkeys(floats.columns[whole], np.int64))
    body = body.reset_index(drop=True)
    body.columns = [names[index] or f"Unnamed: {index}" for index in used]
    refuse_duplicates(body.columns)
    return body


def empty_rows(body: pd.DataFrame) -> np.ndarray:
    places = np.arange(len(body))
    # Numbers are the quickest to rule rows out by.
    for n in np.argsort([dtype.kind not in "iufb" for dtype in body.dtypes], kind="stable"):
        if not len(places := places[_blank(body.iloc[:, n].iloc[places])]):
            break
    return places


def _blank(column: pd.Series) -> np.ndarray:
    if column.dtype.kind in "iufb":
        return column.isna().to_numpy()
    codes, values = pd.factorize(column)
    return np.array([*(isinstance(v, str) and not v.strip() for v in values.tolist()), True])[codes]


def without_extra_rows(body: pd.DataFrame, source: TableFile) -> pd.DataFrame:
    """Leave out repeats of the header, units, totals and footnotes, saying so."""
    if body.shape[1] < 2:
        return body
    file = source.name
    if all(dtype.kind not in "iuf" for dtype in body.dtypes):
        first = body.iloc[:, 0].astype(str).str.strip("\ufeff ") == body.columns[0]
        repeats = body[first & (body.iloc[:, 1].astype(str).str.strip() == body.columns[1])]
        if len(repeats):
            warn(f"{file} repeats its column names further down; those rows are left out.")
            body = body.drop(repeats.index)
    if len(body) > 2 and not source.headerless and _is_units_row(body):
        warn(
            f"{file} has a row of units or notes under its column names; that row is left out. "
            f"If it holds the names, give its number as {source.remedy('header')}."
        )
        body = body.iloc[1:]
    while len(body) > 1 and (text := _total_or_footnote(body)) is not None:
        warn(f"{file} ends with {listing([text])}, a total or a footnote; that row is left out.")
        body = body.iloc[:-1]
    return body.reset_index(drop=True)


def _is_units_row(body: pd.DataFrame) -> bool:
    """Whether the first row is only dashes, or has words over two columns of numbers."""
    first = {name: str(cell) for name, cell in body.iloc[0].items() if pd.notna(cell)}
    if any(map(is_number, first.values())):
        return False
    words = [name for name, text in first.items() if not text_numbers.is_blank(text)]
    below = (body[name].iloc[1:LOOK_AHEAD].dropna() for name in words)
    return not words or sum(_all_numbers(column) for column in below) > 1


def _total_or_footnote(body: pd.DataFrame) -> str | None:
    """The text that the last row starts with, unless that could be one more value."""
    last = [cell for cell in body.iloc[-1] if pd.notna(cell) and str(cell).strip()]
    if not last or not isinstance(text := last[0], str) or is_number(text):
        return None
    lone = len(last) == 1 and body.shape[1] > 2 and text == body.iloc[-1, 0]
    total = _TOTAL.fullmatch(text.strip())
    if not (lone or total) or (body.iloc[:, 0] == text).sum() > 1:
        return None
    if total:
        return text
    rows = body.iloc[-LOOK_AHEAD:]
    above = rows.iloc[:, 0][rows.iloc[:, 1:].notna().any(axis=1)].dropna().astype(str)
    marked = _NOTE.match(text) and not any(map(_NOTE.match, above))
    wordier = len(text.split()) > 1 + max((len(value.split()) for value in above), default=1)
    wordless = len(above) > 0 and not any(re.search(r"[^\W\d]{2}|^\D+$", v) for v in above)
    prose = wordless and re.search(r"[^\W\d]{3}", text) and not text_numbers.is_blank(text)
    return text if marked or wordier or prose else None


def _all_numbers(column: pd.Series) -> bool:
    """Whether there are numbers, and nothing else but gaps."""
    texts = [text for text in map(str, column) if not text_numbers.is_blank(text)]
    return bool(texts) and all(map(is_number, texts))
