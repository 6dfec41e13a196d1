"""CSV, TSV and their kin: checked here, and parsed by pandas."""

from __future__ import annotations

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import WoeError, plural, warn
from ...core.limits import MAX_CELL_CHARACTERS
from .blocks import GrowingColumn
from .dtypes import possible_marks
from .headers import LOOK_AHEAD, filled, find_header
from .raw_table import RawTable, empty_rows
from .separators import (
    find_separator,
    is_aligned,
    lines_of,
    outside_quotes,
    regular_grid,
    single_spaced,
)
from .table_file import TableFile, long_cell

#: Before pandas 3.1, the default parser can miss a float's last digit.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS = {"float_precision": "round_trip"} if _OLD_PANDAS else {}
#: The usual ways to write a missing number. Each is one of text_numbers.BLANKS.
_GAPS = ["", ".", "?", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "None"]
_DIGITS = re.compile(r" *-?[\d.,]+")
#: Whole numbers from here on have 16 digits, and are taken for codes.
_LONG_CODE = 1e15


def read_delimited(text: str, source: TableFile, rest: Iterable[bytes] = ()) -> RawTable:
    """`rest` has any further rows, in blocks of UTF-8 that can be gone through more than once."""
    if "\r" in text and "\r" in (text := text.replace("\r\n", "\n")):
        text = re.sub(r"\r+\n?", "\n", text)
    sep = source.sep
    if hint := re.match(r'"?sep=(.)"?\n', text):
        sep, text = sep or hint[1], "\n" + text[hint.end() :]
    sep = sep or find_separator(text, source)
    if sep == " " or not sep.isascii():
        text, rest = text + b"".join(rest).decode(), ()
    if not sep.isascii():  # pandas' fast parser takes one byte
        text, sep = outside_quotes(text, re.escape(sep), "\x1f"), "\x1f"
    if aligned := sep == " " and is_aligned(text):
        text = single_spaced(text)
    first = list(islice(_rows(text, sep, False, source), LOOK_AHEAD))
    names, start = find_header([row for row, _ in first], source)
    # With a space after each separator, a quote opens a field only if that space is skipped.
    top = first[start - 1][0] if start else next(row for row, _ in first if row)
    spaced = sep != " " and len(top) > 1 and all(cell.startswith(" ") for cell in top[1:] if cell)
    if spaced and start:
        names = next(islice(_rows(text, sep, spaced, source), start - 1, None))[0]
    sample = [row for row, _ in first[start:] if row]
    if sep == " " and start and _has_row_names(sample, len(names)):
        names = ["", *names]
    elif sep == " " and sample and max(map(len, sample)) < filled(names):
        raise WoeError(
            f"{source.name} is separated by spaces, and has more names than columns. Put quotes "
            "around any name that holds a space."
        )
    skipped = first[start - 1][1] if start else 0
    body = "".join(text.split("\n", skipped)[skipped:])
    width, blocks = len(names), _Blocks(body.encode().lstrip(b"\n"), rest)
    if not rest:
        blocks = _Blocks(blocks.first.rstrip(b"\n") + b"\n")
    if (grid := _survey(blocks, sep, width)) is None:
        body += b"".join(rest).decode()
        blocks = _Blocks(b"".join(blocks))
        rows = _rows(body, sep, spaced, source, skipped)
        width = _check_widths(rows, sep, width, aligned, source)
    parser = _Parser(blocks, sep, spaced, width, grid, source)
    frame, comma = parser.columns(list(zip_longest(*sample, fillvalue=""))[:width])
    return RawTable(source, names, frame, sep, comma)


@dataclass(frozen=True)
class _Blocks:
    """The rows under the header. Each block ends with a line break."""

    first: bytes
    rest: Iterable[bytes] = ()

    def __iter__(self) -> Iterator[bytes]:
        return chain([self.first], self.rest)


class _Survey(NamedTuple):
    rows: int
    #: The columns that have leading zeros.
    padded: set[int]


def _survey(blocks: _Blocks, sep: str, width: int) -> _Survey | None:
    """None unless every block is a regular grid."""
    rows, padded = 0, set[int]()
    for block in blocks:
        if (grid := regular_grid(block, sep, width)) is None:
            return None
        rows, padded = rows + len(grid.ends) // width, padded | grid.columns_with_leading_zeros()
    return _Survey(rows, padded)


def _rows(
    text: str, sep: str, spaced: bool, source: TableFile, skipped: int = 0
) -> Iterator[tuple[list[str], int]]:
    """Each row, and the line on which it ends."""
    reader = csv.reader(lines_of(text), delimiter=sep, skipinitialspace=spaced)
    done = 0
    try:
        for row in reader:
            yield row, (done := reader.line_num) + skipped
    except csv.Error as error:
        # The csv module stops at a cell of MAX_CELL_CHARACTERS, which an open quote also makes.
        line = next(islice(lines_of(text), done, None))
        if len(line) <= MAX_CELL_CHARACTERS and text.count('"') % 2:
            raise _open_quote(source, done + skipped + 1) from error
        raise long_cell(f"{source.name}, line {done + skipped + 1}") from error


def _has_row_names(rows: list[list[str]], named: int) -> bool:
    """R and pandas print each row's name first, with nothing over that column."""
    firsts = {row[0] for row in rows}
    return {len(row) for row in rows} == {named + 1} and len(firsts) == len(rows)


def _check_widths(
    rows: Iterator[tuple[list[str], int]], sep: str, named: int, aligned: bool, source: TableFile
) -> int:
    """The width of the widest row, once it is known that no value lacks a column."""
    widest, short = named, []
    for row, line in rows:
        if len(row) > named:
            widest = max(widest, len(row))
            if any(cell.strip() for cell in row[named:]):
                raise WoeError(
                    f"{source.name}, line {line}: {len(row)} values under "
                    f"{plural(named, 'column name')}. Quote any value that holds {sep!r}, or pass "
                    f"{source.remedy('sep')} or {source.remedy('header')}."
                )
        elif len(row) < named and sum(bool(cell.strip()) for cell in row) > 1:
            short.append(line)
    if short and aligned:
        raise WoeError(
            f"{source.name}, line {short[0]}: fewer values than the {named} columns, and spaces "
            "do not show which are missing. Write NA for those, or save it as CSV."
        )
    if short:
        warn(
            f"{source.name} has {plural(len(short), 'row')} with fewer values than columns, first "
            f"at line {short[0]}. The last values of those rows are read as missing."
        )
    return widest


@dataclass(frozen=True)
class _Parser:
    blocks: _Blocks
    sep: str
    spaced: bool
    width: int
    grid: _Survey | None
    source: TableFile

    def columns(self, sample: list[tuple[str, ...]]) -> tuple[pd.DataFrame, bool | None]:
        """Plain numbers are parsed at once, and anything open to doubt is left as text.

        `sample` has each column's first cells. Also tells whether those numbers had decimal commas.
        """
        comma, settled = self._decimal_mark(sample)
        mark = "," if comma else "."
        padded = self._zero_padded()
        numeric = {n for n, cells in enumerate(sample) if _starts_with_number(cells)}
        codes = set()
        if self.grid and padded & numeric:
            codes = (padded & numeric) - self._columns_with(mark)
        numeric -= codes
        gaps = {n: _GAPS if n in numeric else [""] for n in range(self.width)}
        read = partial(self._read, decimal=mark, dtype=dict.fromkeys(codes, object) or None)
        frame = read(na_values=gaps)
        if (empty := len(empty_rows(frame))) and empty > self._empty_lines():
            # A row of "NA" is a row, and must be told from an empty line.
            frame, numeric = read(na_values=[""]), set()
        kinds = [dtype.kind for dtype in frame.dtypes]
        numbers = {n for n, kind in enumerate(kinds) if kind in "iuf"}
        doubtful = numeric - numbers
        doubtful |= {n for n in numbers if _may_be_codes(frame[n].to_numpy(), n in padded)}
        doubtful |= {n for n, kind in enumerate(kinds) if kind == "O" and _is_mixed(frame[n])}
        if settled is not None and (unsettled := {n for n in numbers - settled if kinds[n] == "f"}):
            doubtful |= unsettled & self._columns_with(mark) if self.grid else unsettled
        if again := sorted(doubtful):
            texts = self._read(dtype=object, na_values=[""], usecols=again if self.grid else None)
            frame[again] = texts[again]
        return frame, comma if settled and settled & (numbers - doubtful) else None

    def _decimal_mark(self, sample: list[tuple[str, ...]]) -> tuple[bool, set[int] | None]:
        """Whether it is a comma, and the columns that prove it; None if it is not in question."""
        sep, given = self.sep, self.source.decimal
        commas = sep != "," and any(map(_has_comma_in_digits, self.blocks))
        if given == "." or not (given or sep == ";" or commas):
            return False, None
        if sep == "," or self.source.metadata:  # there, 998,999 is two codes
            return False, set()
        if given:
            return True, set(range(self.width))
        proofs: dict[bool, set[int]] = {False: set(), True: set()}
        for n, cells in enumerate(sample):
            if len(marks := possible_marks([c for c in cells if "," in c or "." in c][:20])) == 1:
                proofs[marks[0]].add(n)
        comma = len(proofs[True]) > len(proofs[False])
        return comma, proofs[comma]

    def _empty_lines(self) -> int:
        empty = rb'(?m)^[" %b]*\n' % re.escape(self.sep).encode()
        return sum(len(re.findall(empty, block)) for block in self.blocks)

    def _zero_padded(self) -> set[int]:
        """The columns that may have leading zeros."""
        if self.grid:
            return self.grid.padded
        found = any(re.search(rb"0(?<![\d.+-]0)\d", block) for block in self.blocks)
        return set(range(self.width)) if found else set()

    def _columns_with(self, character: str) -> set[int]:
        grids = (regular_grid(block, self.sep, self.width) for block in self.blocks)
        return {n for grid in grids if grid for n in grid.columns_with(character)}

    def _read(self, **options: Any) -> pd.DataFrame:
        if not (self.grid and self.blocks.rest):
            return self._read_block(self.blocks.first, options)
        columns = defaultdict[int, GrowingColumn](partial(GrowingColumn, self.grid.rows))
        for block in self.blocks:
            for n, piece in self._read_block(block, options).items():
                columns[n].add(piece)
        return pd.DataFrame({n: columns.pop(n).whole() for n in list(columns)}, copy=False)

    def _read_block(self, block: bytes, options: dict[str, Any]) -> pd.DataFrame:
        try:
            return pd.read_csv(
                io.BytesIO(block),
                sep=self.sep,
                names=range(self.width),
                index_col=False,
                skipinitialspace=self.spaced,
                skip_blank_lines=False,
                keep_default_na=False,
                low_memory=False,
                **_EXACT_FLOATS,
                **options,
            )
        except pd.errors.ParserError as error:
            raise _open_quote(self.source, None) from error


def _has_comma_in_digits(block: bytes) -> bool:
    return b"," in block and bool(re.search(rb",(?<=\d,)\d", block))


def _starts_with_number(cells: tuple[str, ...]) -> bool:
    return bool(_DIGITS.fullmatch(next((cell for cell in cells if cell not in _GAPS), "")))


def _may_be_codes(x: np.ndarray, padded: bool) -> bool:
    return bool((padded or (np.abs(x) >= _LONG_CODE).any()) and not (x > np.floor(x)).any())


def _is_mixed(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) not in ("string", "boolean")


def _open_quote(source: TableFile, line: int | None) -> WoeError:
    where = "" if line is None else f", on line {line}"
    return WoeError(
        f'{source.name} has a quote (") that is never closed{where}. Close it or remove it.'
    )
