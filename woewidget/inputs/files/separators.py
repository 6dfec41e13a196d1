"""Find what separates the values of a text file, and where each of its cells ends."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...core.errors import WoeError
from ...core.limits import MAX_CELL_CHARACTERS
from .headers import LOOK_AHEAD, is_number
from .table_file import TableFile

_SEPARATORS = ",;\t|"

_QUOTE, _NEWLINE, _SPACE, _ZERO, _NINE = b'"\n 09'


def lines_of(text: str) -> Iterator[str]:
    """One at a time, so that a look at the first rows does not copy the file."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def find_separator(text: str, source: TableFile) -> str:
    """The separator that splits the most rows, the header among them, to the same width."""
    lines = list(islice(lines_of(text), 5 * LOOK_AHEAD))
    start = "".join(lines[:LOOK_AHEAD])
    scores = {
        sep: _agreement(_split(lines, sep)) if sep in start else (0, 0) for sep in _SEPARATORS
    }
    best = max(scores, key=lambda sep: scores[sep])
    rows = len([line for line in lines[:LOOK_AHEAD] if line.strip()])
    weak = scores[best][0] <= rows / 2 and scores[best][0] < LOOK_AHEAD / 10
    unquoted = re.sub('"[^"]*"', "", start)
    decimal_commas = best == "," and not re.search(r",(?:(?<!\d,)|(?!\d))", unquoted)
    if (weak or decimal_commas) and " " in start:
        cells = _split(list(lines_of(single_spaced(start))), " ")
        agreeing, width = _agreement(cells)
        columns = width > 2 or any(is_number(cell) for row in cells[1:] for cell in row)
        if columns and agreeing >= rows / 2 and agreeing > max(scores[best][0], 1):
            return " "
    rivals = [sep for sep in scores if sep != best and scores[sep] == scores[best]]
    if scores[best][0] and rivals:
        raise WoeError(
            f"{source.name} could be separated by {best!r} or by {rivals[0]!r}. Say which with "
            f"{source.remedy('sep')}."
        )
    return best


def is_aligned(text: str) -> bool:
    """Whether spaces pad the columns. If not, two in a row have an empty value between them."""
    rows = [row for row in _split(list(islice(lines_of(text), LOOK_AHEAD)), " ") if row]
    agreeing, width = _agreement(rows)
    named = next((row for row in rows if len(row) == width), [])
    return agreeing < 0.9 * len(rows) or "" in named[1:] or not any(row[0] for row in rows)


def single_spaced(text: str) -> str:
    return outside_quotes(outside_quotes(text, r"[ \t]{2,}|\t", " "), r"(?m:^ | $)", "")


def outside_quotes(text: str, pattern: str, new: str) -> str:
    if '"' not in text:
        return re.sub(pattern, new, text)
    return re.sub(f'("[^"]*")|{pattern}', lambda found: found[1] or new, text)


def _split(lines: list[str], sep: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # under the wrong separator, a whole line is one long cell
        rows.extend(islice(csv.reader(lines, delimiter=sep), LOOK_AHEAD))
    return rows


def _agreement(rows: list[list[str]]) -> tuple[int, int]:
    """How many rows have the commonest width above 1, and that width."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


class CellGrid(NamedTuple):
    """Where the cells end, in text whose rows all have `width` of them."""

    text: np.ndarray
    ends: np.ndarray
    width: int

    def columns_with(self, character: str) -> set[int]:
        return self._columns_of(
            np.searchsorted(self.ends, np.flatnonzero(self.text == ord(character)))
        )

    def columns_with_leading_zeros(self) -> set[int]:
        """Those with a cell that starts with 0 and another digit, after any quote or spaces."""
        starts = np.concatenate([[0], self.ends[:-1] + 1])
        first = self.text[starts]
        padded = np.flatnonzero((first == _QUOTE) | (first == _SPACE))
        while len(padded := padded[starts[padded] < self.ends[padded]]):
            starts[padded] += 1
            first[padded] = following = self.text[starts[padded]]
            padded = padded[(following == _QUOTE) | (following == _SPACE)]
        zeros = np.flatnonzero(first == _ZERO)
        second = self.text[starts[zeros] + 1]
        return self._columns_of(zeros[(second >= _ZERO) & (second <= _NINE)])

    def _columns_of(self, cells: np.ndarray) -> set[int]:
        return set(np.flatnonzero(np.bincount(cells % self.width)).tolist())


def regular_grid(body: bytes, sep: str, width: int) -> CellGrid | None:
    """None unless every row is as wide as the header, with quotes in order and no long cell.

    The body ends with a line break. It is checked in bulk, with no pass row by row in Python.
    """
    text = np.frombuffer(body, np.uint8)
    ends = np.flatnonzero((text == ord(sep)) | (text == _NEWLINE))
    if b'"' in body:
        quotes = np.flatnonzero(text == _QUOTE)
        # A quote within a bare value, as in 5" disk, opens nothing.
        before = text[quotes[::2] - 1]
        if len(quotes) % 2 or not np.isin(before, [ord(sep), _NEWLINE, _QUOTE]).all():
            return None
        # The separators and line breaks come in runs, outside and inside quotes by turns.
        runs = np.diff(np.searchsorted(ends, quotes), prepend=0, append=len(ends))
        ends = ends[np.repeat(np.arange(len(runs)) % 2 == 0, runs)]
    last_in_row = text[ends] == _NEWLINE
    rows, rest = divmod(len(ends), width)
    if rest or np.count_nonzero(last_in_row) != rows or not last_in_row[width - 1 :: width].all():
        return None
    long_rows = np.diff(ends[width - 1 :: width], prepend=-1).max() > MAX_CELL_CHARACTERS
    if long_rows and np.diff(ends, prepend=-1).max() > MAX_CELL_CHARACTERS:
        return None
    return CellGrid(text, ends, width)
