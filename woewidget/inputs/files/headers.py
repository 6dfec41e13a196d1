"""Find the row of column names among the first rows of a text file or a sheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ...core import text_numbers
from ...core.errors import WoeError, listing, warn
from .table_file import TableFile

#: The separator and the header are looked for in this many rows.
LOOK_AHEAD = 200

_PLACEHOLDER = re.compile(r"(?:[a-z]|var|col|column|field|feature|unnamed:)[ _]?\d+", re.IGNORECASE)
_UNIT = re.compile(rf"[%{text_numbers.CURRENCIES}]|[(\[].*[)\]]|:?-+:?")
_YEAR = re.compile(r"(?:19|20)\d\d")

Rows = Sequence[Sequence[Any]]


def filled(row: Sequence[Any]) -> int:
    try:
        return len(list(filter(str.strip, row)))
    except TypeError:  # a sheet's cells are not all text
        return sum(cell is not None and bool(str(cell).strip()) for cell in row)


def is_number(text: str) -> bool:
    return not text_numbers.is_blank(text) and text_numbers.uses_comma([text]) is not None


def find_header(rows: Rows, source: TableFile) -> tuple[list[Any], int]:
    """The column names, and how many rows come before the data."""
    sizes = [filled(row) for row in rows]
    if not any(sizes):
        raise WoeError(f"{source.name} is empty. Check that it is the right file.")
    if source.headerless:
        lengths = [len(row) for row, size in zip(rows, sizes, strict=True) if size]
        width = max(sorted(set(lengths), reverse=True), key=lengths.count)
        used = [n for n in range(width) if any(_text(row, n) for row in rows)]
        return [f"column_{n + 1}" for n in range(max(used, default=0) + 1)], 0
    if (header := source.header) is not None:
        if header > len(rows) or not sizes[header - 1]:
            raise WoeError(f"{source.name} has no column names in row {header}. Rows count from 1.")
        return list(rows[header - 1]), header
    top = _below_titles(rows, sizes)
    second = _next_filled(sizes, top)
    if second > top and _are_better_names(rows[second], rows[top], rows[second + 1 :]):
        warn(
            f"{source.name} has two rows of names, and row {second + 1} is used. For the other, "
            f"pass {source.remedy('header', top + 1)}."
        )
        top = second
    elif _is_data(rows[top], rows[top + 1 :]):
        cells = [str(cell) for cell in rows[top] if filled([cell])]
        unnamed = "" if source.metadata else f"pass {source.remedy('header', False)}, "
        raise WoeError(
            f"{source.name} seems to have no column names: row {top + 1} holds "
            f"{listing(cells, 4)}. Add a row of names, {unnamed}or pass "
            f"{source.remedy('header', top + 1)} if these are the names."
        )
    return list(rows[top]), top + 1


def _below_titles(rows: Rows, sizes: list[int]) -> int:
    """The first row that is about as full as the table is wide; titles and notes are not."""
    ranked = sorted(size for size in sizes if size)
    usual = ranked[-len(ranked) // 10]
    top = next(index for index, size in enumerate(sizes) if size > usual / 2)
    # A title of two or three cells can be as full as a narrow table's header. A header may
    # itself lack a first name, over an index.
    while sizes[top] < usual and _all_words(following := rows[_next_filled(sizes, top)]):
        if filled(following) <= sizes[top] or not filled(rows[top][:1]):
            break
        top = _next_filled(sizes, top)
    return top


def _are_better_names(row: Sequence[Any], above: Sequence[Any], below: Rows) -> bool:
    """Whether a row names the columns, under one of X1, X2 or of headings for groups of them."""
    first, second = ([str(c).strip() for c in cells if filled([c])] for cells in (above, row))
    if len(set(second)) < max(len(second), len(first)) or not _all_words(row):
        return False
    if any(text_numbers.is_blank(text) or _UNIT.fullmatch(text) for text in second):
        return False
    placeholders = sum(bool(_PLACEHOLDER.fullmatch(text)) for text in first) > len(first) / 2
    grouped = len(set(first)) < len(second)
    numeric = sum(bool(_text(row, n)) and _holds_numbers(below, n) for n in range(len(row)))
    return (placeholders or grouped) and numeric > 1


def _is_data(row: Sequence[Any], below: Rows) -> bool:
    """Whether a row is like those under it, as names are not."""
    cells = {n: text for n in range(len(row)) if (text := _text(row, n))}
    if list(cells.values()) == [str(n) for n in range(len(cells))]:
        return False
    numbers = [n for n, text in cells.items() if is_number(text)]
    if len(numbers) > len(cells) / 2:
        return True
    words = [n for n, text in cells.items() if n not in numbers and not text_numbers.is_blank(text)]
    if any(_holds_numbers(below, n) for n in words):
        return False
    if any(_holds_numbers(below, n) and not _YEAR.fullmatch(cells[n]) for n in numbers):
        return True
    others = [other for other in below if any(_text(other, n) != cells[n] for n in cells)]
    met_again = sum(any(_text(other, n) == cells[n] for other in others) for n in cells)
    return len(cells) > 1 and met_again > len(cells) / 2


def _holds_numbers(rows: Rows, place: int) -> bool:
    texts = [text for row in rows[:20] if not text_numbers.is_blank(text := _text(row, place))]
    return sum(map(is_number, texts)) > len(texts) / 2


def _text(row: Sequence[Any], place: int) -> str:
    return "" if place >= len(row) or row[place] is None else str(row[place]).strip()


def _next_filled(sizes: list[int], row: int) -> int:
    return next((index for index in range(row + 1, len(sizes)) if sizes[index]), row)


def _all_words(row: Sequence[Any]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not is_number(cell)) for cell in row)
