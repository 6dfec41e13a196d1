"""Check a regular text file in bulk, so that it needs no pass row by row in Python."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.limits import MAX_CELL_CHARACTERS

_QUOTE, _NEWLINE, _SPACE, _ZERO, _NINE = b'"\n 09'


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

    The body ends with a line break.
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
