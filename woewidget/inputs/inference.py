"""Decide, the first time a column is seen, whether it holds numbers, dates or levels."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.errors import WoeError, listing
from ..core.profiling import Clean
from ..core.text_dates import DOUBTFUL, MONTHS, as_iso, read_dates
from ..core.variable import Variable
from .columns import (
    DATES,
    DURATIONS,
    NUMBERS,
    distinct_values,
    float_width,
    is_narrow,
    kind_of,
    read_column,
)


def infer_column(
    series: pd.Series, variable: Variable, categorical: bool | None, codes: Sequence[Any] = ()
) -> tuple[Clean, Variable]:
    """Read a column for the first time, and record in the variable how it was read.

    The variable may come with a decimal comma or a form of date that is known already. Text
    among `codes` does not keep a column from being numbers.
    """
    if categorical:
        comma = variable.comma_levels or variable.reading == "text_comma"
        variable = replace(variable, reading="level", comma_levels=comma)
    elif series.dtype.kind == "c":
        raise WoeError(f"{variable.mention} holds complex numbers, which have no order to bin.")
    elif categorical is None and (series.dtype.kind == "b" or series.dtype.name == "category"):
        variable = replace(variable, reading="level")
    elif kind_of(series) == "object":
        values = distinct_values(series, variable)[1]
        variable = _of_objects(values, variable, categorical is False, codes)
    else:
        variable = _of_typed(series, variable)
    if variable.reading == "duration":
        variable = variable.noting("Durations are measured in days.")
    return read_column(series, variable), variable


def _of_typed(series: pd.Series, variable: Variable) -> Variable:
    if (kind := kind_of(series)) == "date":
        return replace(variable, reading="date")
    variable = replace(variable, date_format=None)
    if kind == "duration":
        return replace(variable, reading="duration")
    if variable.reading not in ("text", "text_comma") or is_narrow(series):
        variable = replace(variable, reading=float_width(series) if is_narrow(series) else "number")
    whole = series.dtype.kind in "iu" and series.count()
    if whole and max(-int(series.min()), int(series.max())) > 2**53:
        return variable.noting("Whole numbers beyond 2^53 are rounded to the nearest float64.")
    return variable


def _of_objects(
    values: list[Any], variable: Variable, forced: bool, codes: Sequence[Any]
) -> Variable:
    texts = [value for value in values if isinstance(value, str)]
    others = [value for value in values if not isinstance(value, str)]
    levels = replace(variable, reading="level", words=(), date_format=None)
    if others and all(text_numbers.is_blank(text) for text in texts):
        if all(isinstance(value, DATES) for value in others):
            return replace(variable, reading="date")
        if all(isinstance(value, DURATIONS) for value in others):
            return replace(variable, reading="duration")
    flags = (bool, np.bool_)
    if not forced and not all(isinstance(v, NUMBERS) and not isinstance(v, flags) for v in others):
        return levels
    if not texts:
        return replace(variable, reading="number")
    if variable.date_format is not None:
        return _dated(variable, texts, variable.date_format)
    words = _words_among([*codes, *sorted(filter(text_numbers.is_special_missing, texts))], texts)
    plain = {text_numbers.as_plain(word) for word in words}
    rest = [text for text in texts if text_numbers.as_plain(text) not in plain] if words else texts
    comma = text_numbers.uses_comma(rest)
    if comma is None and not others and (dated := _as_dates(texts, variable, levels)):
        return dated
    if not forced:
        if comma is None:
            return levels.noting(_nearly_numbers(texts + [str(number) for number in others]))
        if not others and all(text_numbers.is_blank(text) for text in rest):
            return levels
        if reason := text_numbers.why_not_numbers(rest):
            return levels.noting(
                f"Kept as text, because {reason}. To read it as numbers, pass categorical=False."
            )
    comma = bool(comma) or variable.reading == "text_comma"
    variable = replace(variable, reading="text_comma" if comma else "text", words=words)
    return variable.noting(text_numbers.note(rest, comma) if rest else None)


def _words_among(codes: Sequence[Any], texts: list[str]) -> tuple[str, ...]:
    """The codes that are not numbers. One that would be missing counts only if it occurs."""

    def is_word(code: Any) -> bool:
        number = text_numbers.parse(code) if isinstance(code, str) else 0.0
        return number is None or (number != number and code in texts)

    return tuple(dict.fromkeys(filter(is_word, codes)))


def _as_dates(texts: list[str], variable: Variable, levels: Variable) -> Variable | None:
    """The variable as dates, or as levels with a note if the dates are in doubt."""
    written = sorted(text for text in texts if not text_numbers.is_blank(text))
    try:
        found = read_dates(written, variable.mention, MONTHS)
        if found is None and read_dates(written[:20], "", DOUBTFUL) is None:
            return None
    except WoeError:
        found = None
    if found is None:
        return levels.noting(
            "Its values look like dates, but their format is in doubt, so they were read as "
            "levels with no order. To bin them as dates, convert the column with pd.to_datetime."
        )
    return _dated(variable, written, found[1])


def _dated(variable: Variable, texts: list[str], form: str) -> Variable:
    example = max(texts, key=lambda text: (not text_numbers.is_blank(text), text))
    note = f"Text is read as dates: {example!r} is {as_iso(example, form)}."
    return replace(variable, reading="date", date_format=form).noting(note)


def _oddly_written(texts: list[str]) -> str | None:
    """An example, if all are numbers but for full-width digits or a ledger's trailing minus."""

    def usual(text: str) -> str:
        return unicodedata.normalize("NFKC", text).strip().removesuffix("-")

    for comma in (False, True):
        if all(text_numbers.parse(usual(text), comma) is not None for text in texts):
            return next((text for text in texts if text_numbers.parse(text, comma) is None), None)
    return None


def _nearly_numbers(texts: list[str]) -> str | None:
    if odd := _oddly_written(texts):
        return (
            f"Its values were read as levels, though they look like numbers, such as {odd!r}. To "
            "bin it as numbers, write them with plain digits and any minus sign in front."
        )
    if not (words := text_numbers.stray_words(texts)):
        return None
    return (
        f"Its values were read as levels, though all but {listing(words)} are numbers. To bin it "
        "as numbers, declare those as codes with special=, or replace them."
    )
