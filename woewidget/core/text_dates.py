"""Dates stored as text."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from .errors import WoeError, listing

DAYS = ("%Y/%m/%d", "%d.%m.%Y", "%d%b%Y", "%d-%b-%Y", "%d %b %Y", "%d-%b-%y", "%b %d, %Y")
#: These forms could also be codes or numbers, so only a time column is read by them.
MONTHS = ("%b-%Y", "%b %Y", "%B %Y", "%b-%y", "%b%Y", "%m/%Y", "%Y-%m", "%Y%m", "%Y%m%d")


def read_dates(
    texts: Sequence[str], mention: str, also: Sequence[str] = ()
) -> pd.DatetimeIndex | None:
    """The dates, if all the texts are dates of one form. Raises if day and month could swap."""
    bare = [text.strip() for text in texts]

    def attempt(form: str) -> pd.DatetimeIndex | None:
        if form == "%Y%m%d" and {len(text) for text in bare} != {8}:
            return None  # strptime would take the year and week 202013 for 3 January
        try:
            pd.to_datetime(bare[:1], format=form, utc=True)
            return pd.to_datetime(bare, format=form, utc=True).tz_convert(None)
        except ValueError:
            return None

    if not bare or min(map(len, bare)) < 6:
        return None
    iso = ["ISO8601"] if all(len(text) >= 10 and text[4] == "-" for text in bare) else []
    for form in (*iso, *also, *DAYS):
        if (dates := attempt(form)) is not None:
            return dates
    days_first, months_first = attempt("%d/%m/%Y"), attempt("%m/%d/%Y")
    if days_first is not None and months_first is not None and not days_first.equals(months_first):
        raise WoeError(
            f"{mention}: dates such as {listing(bare[:2])} could be day first or month first. "
            "Convert the column with pd.to_datetime(..., dayfirst=True or False)."
        )
    return months_first if days_first is None else days_first
