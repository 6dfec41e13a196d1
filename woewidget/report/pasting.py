"""A binning table as cells to paste into a spreadsheet."""

from __future__ import annotations

import math
import re

from ..core.bins import Bins
from . import wording
from .lettering import one_line

#: A spreadsheet reads what is pasted as if it were typed. These two are sure to stay text: an
#: interval, and words, unless they may be a date or a truth value.
_INTERVAL = re.compile(r"[(\[][^,]+, ")
_WORDS = re.compile(r"[^\W\d_]")
_NOT_TEXT = re.compile(r"(?i)(?!Special )[^\W\d_]{3,9}[\W_]*\d[\d\W]*|true|false")


def pasted_rows(bins: Bins) -> list[list[str | float]]:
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
