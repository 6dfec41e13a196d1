"""Dates stored as text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .errors import WoeError, listing
from .text_numbers import SPACES
from .variable import MICROSECONDS_A_DAY

#: Year first, with dashes, and with a time if there is one. Every system can cast such text.
ISO = "ISO8601"
ISO_PATTERN = (
    "^[0-9]{4}-[0-9]{2}-[0-9]{2}"
    "([ T][0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?(Z|[-+][0-9]{2}:[0-9]{2})?)?$"
)
#: What text that is no date is read as, where that only means that it matches no level.
STRAY_DATE = "1699-09-09"
DAYS = ("%Y/%m/%d", "%d.%m.%Y", "%d%b%Y", "%d-%b-%Y", "%d %b %Y", "%d-%b-%y", "%b %d, %Y")
MONTHS = ("%b-%Y", "%b %Y", "%B %Y", "%b%Y", "%m/%Y", "%Y-%m")
#: These could also be days, codes or numbers, so only a time column is read by them.
DOUBTFUL = ("%b-%y", "%Y%m", "%Y%m%d")
KNOWN_FORMS = (ISO, *DAYS, *MONTHS, "%d/%m/%Y", "%m/%d/%Y")
MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
#: As in strptime, a year of two digits is in the 1900s from this one on.
FIRST_OF_1900S = "69"

_WIDTHS = {"%Y": [4], "%y": [2], "%m": [1, 2], "%d": [1, 2], "%b": [3], "%B": range(3, 10)}


class Piece(NamedTuple):
    """Some characters of a text, from 0: as they are, as a month's number, or as a century."""

    kind: Literal["copy", "month", "century"]
    start: int
    length: int


class DateShape(NamedTuple):
    """One way that a form of date is laid out, and the pieces that make ISO text of it.

    Every engine and export reads a date held as text in the same way: trim it; rewrite it by the
    shape that it is `like`, if any; and cast it. That needs no regular expression or date parser.
    """

    #: With _ for any one character.
    like: str
    pieces: tuple[str | Piece, ...]


@cache
def shapes_of(form: str | None) -> tuple[DateShape, ...]:
    if form in (None, ISO):
        return ()
    tokens = re.findall("%.|.", str(form))
    shapes = []
    for widths in product(*(_WIDTHS.get(token, [1]) for token in tokens)):
        like = ""
        fields: dict[str, list[str | Piece]] = {"d": ["01"]}
        for token, width in zip(tokens, widths, strict=True):
            at, copy = len(like), Piece("copy", len(like), width)
            like += "_" * width if token in _WIDTHS else token
            if token in ("%b", "%B"):
                fields["m"] = [Piece("month", at, 3)]
            elif token in ("%Y", "%y"):
                fields["y"] = [Piece("century", at, 2), copy] if width == 2 else [copy]
            elif token in _WIDTHS:
                fields[token[1]] = ["0", copy] if width == 1 else [copy]
        shapes.append(DateShape(like, (*fields["y"], "-", *fields["m"], "-", *fields["d"])))
    return tuple(shapes)


def as_iso(text: str, form: str | None) -> str:
    text = text.strip(SPACES)
    for like, pieces in shapes_of(form):
        if len(text) == len(like) and all(a in ("_", b) for a, b in zip(like, text, strict=True)):
            return "".join(part if isinstance(part, str) else _cut(text, part) for part in pieces)
    return text


def _cut(text: str, piece: Piece) -> str:
    found = text[piece.start : piece.start + piece.length]
    if piece.kind == "month":
        return f"{MONTH_NAMES.index(found.lower()) + 1:02}" if found.lower() in MONTH_NAMES else "?"
    if piece.kind == "century":
        return "20" if found < FIRST_OF_1900S else "19"
    return found


def days_of(value: Any) -> float | None:
    """Days since 1970. Text must be year first, as 01/02/2024 could be either of two days."""
    if isinstance(value, str) and not (value.strip()[:4].isdigit() and "-" in value):
        return None
    try:
        stamp = value.start_time if isinstance(value, pd.Period) else pd.Timestamp(value)
    except ValueError:
        return None
    return int(stamp.to_datetime64().astype("M8[us]").astype(np.int64)) / MICROSECONDS_A_DAY


def read_dates(
    texts: Sequence[str], mention: str, also: Sequence[str] = ()
) -> tuple[pd.DatetimeIndex, str] | None:
    """The dates and their form, if all the texts have one. Raises if day and month could swap."""
    bare = [text.strip() for text in texts]

    def attempt(form: str) -> pd.DatetimeIndex | None:
        if form == "%Y%m%d" and {len(text) for text in bare} != {8}:
            return None  # strptime would take the year and week 202013 for 3 January
        try:
            pd.to_datetime(bare[:1], format=form, utc=True)
            return pd.to_datetime(bare, format=form, utc=True).tz_convert(None)
        except ValueError:
            return None

    if not bare or min(map(len, bare)) < 6 or not any(map(str.isdigit, bare[0])):
        return None
    iso = [ISO] if all(len(text) >= 10 and text[4] == "-" for text in bare) else []
    for form in (*iso, *also, *DAYS):
        if (dates := attempt(form)) is not None:
            return dates, form
    days_first, months_first = attempt("%d/%m/%Y"), attempt("%m/%d/%Y")
    if days_first is None:
        return None if months_first is None else (months_first, "%m/%d/%Y")
    if months_first is not None and not days_first.equals(months_first):
        raise WoeError(
            f"{mention}: dates such as {listing(bare[:2])} could be day first or month first. "
            "Convert the column with pd.to_datetime(..., dayfirst=True or False)."
        )
    return days_first, "%d/%m/%Y"
