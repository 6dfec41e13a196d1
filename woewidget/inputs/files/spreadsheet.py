"""Excel workbooks, through openpyxl for xlsx and xlrd for xls."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from ...core.errors import WoeError, listing, require, unknown
from ...core.limits import MAX_SHEET_CELLS
from .headers import LOOK_AHEAD, filled, find_header
from .raw_table import RawTable
from .table_file import TableFile, not_read

#: How well a sheet suits, from its first rows. The best one is read.
Merit = Callable[[list[Sequence[Any]]], int]


class _Sheet(NamedTuple):
    visible: bool
    rows: Callable[[], Iterable[Sequence[Any]]]


def read_spreadsheet(content: bytes, kind: str, source: TableFile, merit: Merit | None) -> RawTable:
    sheets = _xlsx(content, values=True) if kind == "xlsx" else _xls(content, source.name)
    title = _choose(sheets, source, merit)
    rows = _rectangle(sheets[title].rows(), source.name)
    names, start = find_header(rows[:LOOK_AHEAD], source)
    body = pd.DataFrame([[None] * len(rows[0]), *rows[start:]], dtype=object).iloc[1:]
    empty = any(cell is not None and body[n].isna().all() for n, cell in enumerate(names))
    if empty and kind == "xlsx":
        _refuse_bare_formulas(_xlsx(content, values=False)[title], rows, source.name)
    return RawTable(source, names, body)


def _xlsx(content: bytes, values: bool) -> dict[str, _Sheet]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
    for page in book.worksheets:
        page.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    return {
        page.title: _Sheet(page.sheet_state == "visible", partial(page.iter_rows, values_only=True))
        for page in book.worksheets
    }


def _xls(content: bytes, name: str) -> dict[str, _Sheet]:
    locked = WoeError(f"{name} has a password. Save it without one.")
    # Other Office files share this container, whose parts are named in UTF-16.
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise locked
    if "WordDocument".encode("utf-16-le") in content and b"W\0o\0r\0k\0b\0" not in content:
        raise not_read(name, "a Word document")
    xlrd = require("xlrd", "Reading an xls workbook", extra="files")
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked from error
        raise

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value % 1 == 0 and abs(cell.value) < 2**53:
            return int(cell.value)
        return None if cell.value == "" else cell.value

    def rows(page: Any) -> Iterator[list[Any]]:
        return ([value(cell) for cell in row] for row in page.get_rows())

    return {page.name: _Sheet(not page.visibility, partial(rows, page)) for page in book.sheets()}


def _choose(sheets: dict[str, _Sheet], source: TableFile, merit: Merit | None) -> str:
    titles, sheet = list(sheets), source.sheet
    if sheet is not None:
        if str(sheet) in titles and not (isinstance(sheet, int) and sheet < len(titles)):
            return str(sheet)
        if str(sheet).isdecimal() and int(sheet) < len(titles):
            return titles[int(sheet)]
        raise unknown("sheet", sheet, titles)
    scores = {}
    for title, page in sheets.items():
        rows = list(islice(page.rows(), LOOK_AHEAD)) if page.visible else []
        if sum(filled(row) > 1 for row in rows) > 1:
            scores[title] = merit(rows) if merit else 0
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise WoeError(
            f"{source.name} has tables on the sheets {listing(best)}. Pick one with "
            f"{source.remedy('sheet')}."
        )
    return (best or titles)[0]


def _rectangle(found: Iterable[Sequence[Any]], name: str) -> list[list[Any]]:
    """The rows, all as wide as the widest, without the formatted but empty cells around them."""
    rows: list[list[Any]] = []
    width = height = 0
    for cells in found:
        end = len(cells) if cells.count(None) < len(cells) else 0
        while end and cells[end - 1] is None:
            end -= 1
        rows.append(list(cells[:end]))
        width, height = max(width, end), len(rows) if end else height
        if width * height > MAX_SHEET_CELLS:
            raise WoeError(
                f"{name} has a sheet that reaches row {height:,} and column {width:,}, past the "
                f"limit of {MAX_SHEET_CELLS:,} cells. Delete any stray cells, or save it as CSV."
            )
    return [row + [None] * (width - len(row)) for row in rows[:height]]


def _refuse_bare_formulas(page: _Sheet, values: list[list[Any]], name: str) -> None:
    for number, written in enumerate(page.rows(), 1):
        row = values[number - 1] if number <= len(values) else []
        for place, formula in enumerate(written):
            bare = place >= len(row) or row[place] is None
            if bare and str(formula).startswith("=") and '""' not in str(formula):
                raise WoeError(
                    f"{name}, row {number}: the formula {formula!r} has no saved result. Open the "
                    "workbook in a spreadsheet program and save it again."
                )
