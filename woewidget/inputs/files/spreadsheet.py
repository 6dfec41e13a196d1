"""Excel workbooks."""

from __future__ import annotations

import io
import warnings
from typing import Any

import pandas as pd

from ...core.errors import WoeError, listing, unknown
from .raw_table import LOOK_AHEAD, RawTable, filled, find_header


def read_spreadsheet(
    content: bytes, name: str, sheet: str | int | None, header: int | None
) -> RawTable:
    sheets = _open(content, name, values=True)
    title = _choose(sheets, name, sheet)
    rows = [list(row) for row in sheets[title].values]
    width = max(map(len, rows), default=0)
    rows = [row + [None] * (width - len(row)) for row in rows]
    top = find_header(rows[:LOOK_AHEAD], name, header)
    body = pd.DataFrame([[None] * width, *rows[top + 1 :]], dtype=object).iloc[1:]
    if any(cell is not None and body[index].isna().all() for index, cell in enumerate(rows[top])):
        _refuse_bare_formulas(_open(content, name, values=False)[title], rows, name)
    return RawTable(name, rows[top], body, None)


def _open(content: bytes, name: str, values: bool) -> dict[str, Any]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
    except Exception as error:
        raise WoeError(
            f"{name} is a zip file but not an xlsx workbook. Unzip it, or save it as xlsx or CSV."
        ) from error
    for page in book.worksheets:
        page.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    return {page.title: page for page in book.worksheets}


def _choose(sheets: dict[str, Any], name: str, sheet: str | int | None) -> str:
    titles = list(sheets)
    if isinstance(sheet, int) and 0 <= sheet < len(titles):
        return titles[sheet]
    if sheet is not None:
        if sheet not in titles:
            raise unknown("sheet", sheet, titles)
        return str(sheet)

    def is_table(page: Any) -> bool:
        rows = page.iter_rows(max_row=LOOK_AHEAD, values_only=True)
        return page.sheet_state == "visible" and sum(filled(row) > 1 for row in rows) > 1

    tables = [title for title, page in sheets.items() if is_table(page)]
    if len(tables) > 1:
        raise WoeError(f"{name} has tables on the sheets {listing(tables)}. Pick one with sheet=.")
    return (tables or titles)[0]


def _refuse_bare_formulas(page: Any, values: list[list[Any]], name: str) -> None:
    for number, (written, row) in enumerate(zip(page.values, values, strict=False), 1):
        for formula, value in zip(written, row, strict=False):
            if value is None and str(formula).startswith("=") and '""' not in str(formula):
                raise WoeError(
                    f"{name}, row {number}: the formula {formula!r} has no saved result. Open the "
                    "workbook in a spreadsheet program and save it again."
                )
