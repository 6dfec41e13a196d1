"""Cells for a spreadsheet, in which text stays text: in a workbook, or on the clipboard."""

from __future__ import annotations

import math
import re
import textwrap
from typing import Any

import pandas as pd

from ..core.bins import Bins
from . import wording
from .text_fitting import one_line

_SHARES = ("share", "good_share", "bad_share", "bad_rate", "missing_share", "special_share")
_RATES = (
    "approval_rate",
    "rejected_bad_rate",
    "goods_rejected",
    "bads_rejected",
    "predicted",
    "training_share",
    "unseen_share",
)
_FORMATS = (
    dict.fromkeys((*_SHARES, *_RATES), "0.00%")
    | dict.fromkeys(("rows", "bins", "approved"), "#,##0")
    | dict.fromkeys(
        ("count", "good", "bad", "gain", "chi_square", "vif", "bads", "expected_bads"), "#,##0.00"
    )
    | dict.fromkeys(
        ("min", "max", "points", "cutoff", "low", "high", "grade", "points_before", "points_after"),
        "General",
    )
    | {"when (UTC)": "yyyy-mm-dd hh:mm", "p_value": "[<0.0001]0.0E+00;0.0000"}
)
_WIDTHS = {"variable": 28, "bin": 30, "failed_checks": 30, "notes": 70, "label": 30, "adjusted": 14}
_WIDTHS |= {
    "when (UTC)": 18,
    "action": 18,
    "reason": 60,
    "comment": 50,
    "note": 50,
    "approved_by": 18,
}
_WRAPPED = ("reason", "comment")
_LINE_POINTS, _TALLEST_ROW = 15, 409

#: A spreadsheet reads what is pasted as if it were typed. These two are sure to stay text: an
#: interval, and words, unless they may be a date or a truth value.
_INTERVAL = re.compile(r"[(\[][^,]+, ")
_WORDS = re.compile(r"[^\W\d_]")
_NOT_TEXT = re.compile(r"(?i)(?!Special )[^\W\d_]{3,9}[\W_]*\d[\d\W]*|true|false")


class CellWriter:
    """Writes cells so that text is always text, never a formula, a link or markup."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self._styles: dict[tuple[Any, ...], Any] = {}

    def cell(self, sheet: Any, row: int, column: int, value: Any, **look: Any) -> None:
        key = tuple(look.items())
        style = self._styles.get(key) or self._styles.setdefault(key, self.book.add_format(look))
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif value is None:
            return
        elif isinstance(value, pd.Timestamp):
            sheet.write_datetime(row, column, value.to_pydatetime(), style)
        elif isinstance(value, (int, float)) and not math.isinf(value):
            if not math.isnan(value):
                sheet.write_number(row, column, value, style)
        elif (text := str(value)[:32_767]).startswith("<r>"):
            # XlsxWriter would take this for its own rich-text markup.
            sheet.write_rich_string(row, column, text[0], style, text[1:], style)
        elif text:
            sheet.write_string(row, column, text, style)

    def table(self, sheet: Any, top: int, frame: pd.DataFrame, left: int = 0) -> None:
        for column, (name, values) in enumerate(frame.items(), left):
            align = "right" if values.dtype.kind in "iuf" else "left"
            look: dict[str, Any] = {"align": align, "indent": int(align == "left" and column > 0)}
            sheet.set_column(column, column, _WIDTHS.get(str(name), max(12, len(str(name)) + 4)))
            self.cell(sheet, top, column, name, bold=True, bg_color="#E8EEF5", bottom=1, **look)
            form = _FORMATS.get(str(name), "0.0000") if values.dtype.kind in "iufM" else "General"
            look |= {"text_wrap": name in _WRAPPED, "valign": "top"}
            for row, value in enumerate(values.tolist(), top + 1):
                self.cell(sheet, row, column, value, num_format=form, **look)
        if wrapped := [name for name in _WRAPPED if name in frame]:
            # Not every spreadsheet makes a row as tall as its wrapped text.
            for row, texts in enumerate(frame[wrapped].to_dict("records"), top + 1):
                lines = max(_lines(text, _WIDTHS[name] - 4) for name, text in texts.items())
                sheet.set_row(row, min(_LINE_POINTS * lines, _TALLEST_ROW))


def _lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.split("\n"))


def clipboard_rows(bins: Bins) -> list[list[str | float]]:
    """Headings, then a row for each bin. Shares are fractions, and nothing is rounded."""
    table = bins.table
    columns = (*table.counts.totals, table.share, table.bad_rate, table.woe, table.iv_terms)
    rows: list[list[str | float]] = [[_as_text(bins.variable.title), *wording.HEADINGS]]
    for label, count, good, bad, share, *rest in zip(
        table.labels, *(column.tolist() for column in columns), strict=True
    ):
        numbers = (count, share, good, bad, *rest)
        rows.append([_as_text(label), *(n if math.isfinite(n) else "" for n in numbers)])
    return rows


def _as_text(text: str) -> str:
    """With the apostrophe that marks text, if it could be taken for a formula, number or date."""
    text = one_line(text)
    plain = _INTERVAL.match(text) or (_WORDS.match(text) and not _NOT_TEXT.fullmatch(text))
    return text if plain else f"'{text}"
