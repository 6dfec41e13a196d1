"""CSV, TSV and their kin."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Any

import pandas as pd

from ...core.errors import WoeError, plural, warn
from .encodings import decode_text
from .raw_table import LOOK_AHEAD, RawTable, find_header

_SEPARATORS = ",;\t|"
#: Before pandas 3.1, the default parser can miss a float's last digit.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


def read_delimited(
    content: bytes, name: str, encoding: str | None, sep: str | None, header: int | None
) -> RawTable:
    text = decode_text(content, name, encoding).rstrip("\x1a\0")
    if "\0" in text:
        raise WoeError(f"{name} is not a text file. Save it as CSV, xlsx or Parquet.")
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text)
    if hint := re.match(r'"?sep=(.)"?\n', text):
        sep, text = sep or hint[1], "\n" + text[hint.end() :]
    if sep is not None and len(sep) != 1:
        raise WoeError(f"sep must be one character, such as ';' or '\\t', not {sep!r}.")
    start = text[:4_000_000]
    sep = sep or _separator(start, name)
    rows, lines = _first_rows(start, sep, name)
    top = find_header(rows, name, header)
    names = rows[top]
    # With a space after each separator, a quote opens a field only if that space is skipped.
    spaced = len(names) > 1 and all(cell.startswith(" ") for cell in names[1:] if cell)
    if spaced:
        names = _first_rows(start, sep, name, spaced)[0][top]
    body = "".join(text.split("\n", lines[top])[lines[top] :])
    width = _check_widths(body, sep, spaced, len(names), lines[top], name)
    return RawTable(name, names, _columns(body, sep, spaced, width, name), sep)


def _first_rows(
    text: str, sep: str, name: str, spaced: bool = False
) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the line on which each ends."""
    reader = csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=spaced)
    try:
        found = [(row, reader.line_num) for row in islice(reader, LOOK_AHEAD)]
    except csv.Error as error:
        raise _open_quote(name, reader.line_num) from error
    return [row for row, _ in found], [line for _, line in found]


def _separator(text: str, name: str) -> str:
    """The separator that splits the most rows, the header among them, to the same width."""

    def score(sep: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _first_rows(text, sep, name)[0] if len(row) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    scores = {sep: score(sep) for sep in _SEPARATORS}
    best = max(scores, key=lambda sep: scores[sep])
    if scores[best][0] and (
        rivals := [s for s in scores if s != best and scores[s] == scores[best]]
    ):
        raise WoeError(
            f"{name} could be separated by {best!r} or by {rivals[0]!r}. Say which with sep=."
        )
    return best


def _check_widths(body: str, sep: str, spaced: bool, named: int, skipped: int, name: str) -> int:
    """The width of the widest row, once it is known that no value lacks a column."""
    if '"' not in body and {line.count(sep) for line in body.split("\n") if line} <= {named - 1}:
        return named
    reader = csv.reader(io.StringIO(body), delimiter=sep, skipinitialspace=spaced)
    widest, short = named, []
    try:
        for row in reader:
            widest = max(widest, len(row))
            if any(cell.strip() for cell in row[named:]):
                raise WoeError(
                    f"{name}, line {reader.line_num + skipped}: {len(row)} values under "
                    f"{plural(named, 'column name')}. Quote any value that holds {sep!r}, or pass "
                    "sep= or header=."
                )
            if len(row) < named and sum(bool(cell.strip()) for cell in row) > 1:
                short.append(reader.line_num + skipped)
    except csv.Error as error:
        raise _open_quote(name, reader.line_num + skipped) from error
    if short:
        warn(
            f"{name} has {plural(len(short), 'row')} with fewer values than columns, first at line "
            f"{short[0]}. The last values of those rows are read as missing."
        )
    return widest


def _columns(body: str, sep: str, spaced: bool, width: int, name: str) -> pd.DataFrame:
    """Plain numbers are parsed at once; anything open to doubt is left as text."""

    def read(**options: Any) -> pd.DataFrame:
        try:
            return pd.read_csv(
                io.BytesIO(encoded),
                sep=sep,
                names=range(width),
                index_col=False,
                skipinitialspace=spaced,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values=[""],
                low_memory=False,
                **_EXACT_FLOATS,
                **options,
            )
        except pd.errors.ParserError as error:
            raise _open_quote(name, None) from error

    encoded = body.strip("\n").encode()
    if sep == ";" or (sep != "," and re.search(r"\d,\d", body)):
        return read(dtype=object)
    frame = read()
    codes = re.search(rf'(?:^|[\n{re.escape(sep)}])[" ]*(?:0\d|\d{{16}})', body)
    whole = [c for c, x in frame.items() if x.dtype.kind in "iuf" and not (x % 1 > 0).any()]
    mixed = [c for c, x in frame.items() if x.dtype == object or x.dtype == bool]
    if doubtful := sorted([*mixed, *(whole if codes else [])]):  # type: ignore[type-var]
        frame[doubtful] = read(dtype=object)[doubtful]
    return frame


def _open_quote(name: str, line: int | None) -> WoeError:
    where = "" if line is None else f" before line {line}"
    return WoeError(f'{name} has a quote (") that is never closed{where}. Close it or remove it.')
