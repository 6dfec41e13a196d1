"""Decide, the first time a column is seen, whether it holds numbers, dates or levels."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.errors import WoeError, listing
from ..core.profiling import Clean
from ..core.text_dates import MONTHS, read_dates
from ..core.variable import Reading, Variable
from .columns import DATES, DURATIONS, NUMBERS, distinct_values, is_narrow, kind_of, read_column


def infer_column(
    series: pd.Series, variable: Variable, categorical: bool | None, comma: bool = False
) -> tuple[Clean, Variable]:
    """Read a column for the first time, and record in the variable how it was read."""
    reading, note = ("level", None) if categorical else _infer(series, variable, categorical)
    if comma and reading == "text":
        reading, note = "text_comma", "Text is read as numbers with a decimal comma."
    notes = (*variable.notes, note) if note else variable.notes
    variable = replace(variable, reading=reading, notes=notes)  # type: ignore[arg-type]
    return read_column(series, variable), variable


def _infer(
    series: pd.Series, variable: Variable, categorical: bool | None
) -> tuple[Reading, str | None]:
    if series.dtype.kind == "c":
        raise WoeError(f"{variable.mention} holds complex numbers, which have no order to bin.")
    kind = kind_of(series)
    if kind == "object":
        values = distinct_values(series, variable)[1]
        declared = isinstance(series.dtype, pd.CategoricalDtype) and (
            series.dtype.ordered or not all(isinstance(value, str) for value in values)
        )
        if declared and categorical is None:
            return "level", None
        reading, note = _infer_objects(values, forced=categorical is False)
    elif series.dtype.kind == "b" and categorical is None:
        reading, note = "level", None
    elif kind == "number":
        reading, note = "float32" if is_narrow(series) else "number", None
        if (
            series.dtype.kind in "iu"
            and series.count()
            and max(-int(series.min()), int(series.max())) > 2**53
        ):
            note = "Whole numbers beyond 2^53 are rounded to the nearest float64."
    else:
        reading, note = "date" if kind == "date" else "duration", None
    return reading, "Durations are measured in days." if reading == "duration" else note


def _infer_objects(values: list[Any], forced: bool) -> tuple[Reading, str | None]:
    texts = [value for value in values if isinstance(value, str)]
    others = [value for value in values if not isinstance(value, str)]
    if others and all(text_numbers.is_blank(text) for text in texts):
        if all(isinstance(value, DATES) for value in others):
            return "date", None
        if all(isinstance(value, DURATIONS) for value in others):
            return "duration", None
    flags = (bool, np.bool_)
    if not forced and not all(isinstance(v, NUMBERS) and not isinstance(v, flags) for v in others):
        return "level", None
    if not texts:
        return "number", None
    comma = text_numbers.uses_comma(texts)
    if not forced:
        if comma is None:
            return "level", _nearly_numbers(texts, len(others)) or _nearly_dates(texts)
        if not others and all(text_numbers.is_blank(text) for text in texts):
            return "level", None
        if reason := text_numbers.why_not_numbers(texts):
            return "level", f"Kept as text, as {reason}. categorical=False reads it as numbers."
    return "text_comma" if comma else "text", text_numbers.note(texts, bool(comma))


def _nearly_numbers(texts: list[str], numbers: int) -> str | None:
    words = [text for text in texts[:2_000] if text_numbers.parse(text) is None]
    if len(words) <= 5 and len(texts) + numbers > 5 * len(words):
        return (
            f"Read as levels, though all but {listing(words)} are numbers. Replace those with a "
            "code or a blank to bin it as numbers."
        )
    return None


def _nearly_dates(texts: list[str]) -> str | None:
    some = sorted(texts)[:20]
    try:
        dated = any(map(str.isdigit, some[0])) and read_dates(some, "", MONTHS) is not None
    except WoeError:
        dated = True
    return (
        "Read as levels, though these look like dates. pd.to_datetime gives them their order."
        if dated
        else None
    )
