"""Find the table among the cells of a text file or a sheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import text_numbers
from ...core.errors import WoeError, listing, warn
from ..frames import refuse_duplicates

#: The separator and the header are looked for in this many rows.
LOOK_AHEAD = 200

_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)


class RawTable(NamedTuple):
    """A header row and the rows under it, in columns numbered from 0."""

    file: str
    names: list[Any]
    body: pd.DataFrame
    sep: str | None


def filled(row: Sequence[Any]) -> int:
    return sum(cell is not None and bool(str(cell).strip()) for cell in row)


def find_header(rows: list[list[Any]], file: str, header: int | None) -> int:
    """The first row that is about as full as the table is wide; titles and notes are not."""
    sizes = [filled(row) for row in rows]
    if not any(sizes):
        raise WoeError(f"{file} is empty. Check that it is the right file.")
    if header is not None:
        if header > len(rows) or not sizes[header - 1]:
            raise WoeError(f"{file} has no column names in row {header}. Rows count from 1.")
        return header - 1
    usual = sorted(size for size in sizes if size)[-len(np.flatnonzero(sizes)) // 10]
    top = next(index for index, size in enumerate(sizes) if size > usual / 2)
    # A title of two or three cells can be as full as a narrow table's header. A header may
    # itself lack a first name, over an index.
    while sizes[top] < usual and _all_words(following := rows[_next_filled(sizes, top)]):
        if filled(following) <= sizes[top] or not filled(rows[top][:1]):
            break
        top = _next_filled(sizes, top)
    texts = [str(cell) for cell in rows[top] if filled([cell])]
    numbered = texts == [str(n) for n in range(len(texts))]
    if not numbered and sum(_is_number(text) for text in texts) > len(texts) / 2:
        raise WoeError(
            f"{file} seems to have no column names: row {top + 1} holds {listing(texts, 4)}. Add "
            f"a row of names, or pass header={top + 1} if these are the names."
        )
    return top


def named_columns(raw: RawTable) -> pd.DataFrame:
    """The body under its names, less empty rows and empty unnamed columns."""
    body = raw.body.copy(deep=False)
    blank = np.column_stack([_blank(column) for _, column in body.items()])
    given = [*raw.names, *[None] * (body.shape[1] - len(raw.names))]
    names = [" ".join(str(name).split()) if filled([name]) else "" for name in given]
    used = [index for index, name in enumerate(names) if name or not blank[:, index].all()]
    body = body.iloc[~blank.all(axis=1), used].reset_index(drop=True)
    body.columns = [names[index] or f"Unnamed: {index}" for index in used]
    refuse_duplicates(body.columns)
    return body


def _next_filled(sizes: list[int], row: int) -> int:
    return next((index for index in range(row + 1, len(sizes)) if sizes[index]), row)


def _is_number(text: str) -> bool:
    return not text_numbers.is_blank(text) and text_numbers.uses_comma([text]) is not None


def _all_words(row: Sequence[Any]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not _is_number(cell)) for cell in row)


def _blank(column: pd.Series) -> np.ndarray:
    if column.dtype.kind in "iufb":
        return column.isna().to_numpy()
    codes, values = pd.factorize(column)
    return np.array([*(isinstance(v, str) and not v.strip() for v in values.tolist()), True])[codes]


def without_extra_rows(body: pd.DataFrame, file: str) -> pd.DataFrame:
    """Leave out repeats of the header, units, totals and footnotes, saying so."""
    if body.shape[1] < 2:
        return body
    if all(x.dtype.kind not in "iuf" for _, x in body.items()):
        first = body.iloc[:, 0].astype(str).str.strip("\ufeff ") == body.columns[0]
        repeats = body[first & (body.iloc[:, 1].astype(str).str.strip() == body.columns[1])]
        if len(repeats):
            warn(f"{file} repeats its column names further down; those rows are left out.")
            body = body.drop(repeats.index)
    if len(body) > 2 and _is_units_row(body):
        warn(f"{file} has a row of units or notes under its column names; that row is left out.")
        body = body.iloc[1:]
    while len(body) > 1:
        last = [cell for cell in body.iloc[-1] if pd.notna(cell) and str(cell).strip()]
        word = isinstance(last[0], str) and not _is_number(last[0])
        lone = len(last) == 1 and body.shape[1] > 2 and last[0] == body.iloc[-1, 0]
        unique = (body.iloc[:, 0] == last[0]).sum() <= 1
        if not (word and unique and (lone or _TOTAL.fullmatch(last[0].strip()))):
            break
        warn(f"{file} ends with {listing(last[:1])}, a total or a footnote; that row is left out.")
        body = body.iloc[:-1]
    return body.reset_index(drop=True)


def _is_units_row(body: pd.DataFrame) -> bool:
    """Whether the first row is only dashes, or has words over two columns of numbers."""
    first = {name: str(cell) for name, cell in body.iloc[0].items() if pd.notna(cell)}
    if any(map(_is_number, first.values())):
        return False
    words = [name for name, text in first.items() if not text_numbers.is_blank(text)]
    below = (body[name].iloc[1:LOOK_AHEAD].dropna() for name in words)
    return (
        not words or sum(len(x) > 0 and all(_is_number(str(cell)) for cell in x) for x in below) > 1
    )
