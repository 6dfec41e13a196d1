"""Polars LazyFrames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from ...core import text_numbers
from ...core.plan import NOT_A_DATE, NOT_A_NUMBER, Output, Plan
from ...core.text_dates import FIRST_OF_1900S, MONTH_NAMES, STRAY_DATE, Piece, shapes_of
from ...core.text_numbers import SPACES, STRAY, NumberFormat
from ...core.variable import MICROSECONDS_A_DAY, Variable
from .base import Engine, Typed

_DTYPES = {float: pl.Float64, str: pl.String, int: pl.Int64}


class PolarsEngine(Engine):
    def project(self, columns: Mapping[str, Typed | Plan]) -> Any:
        return self.frame.select(
            (self._scored(column) if isinstance(column, Plan) else self._read(column)).alias(name)
            for name, column in columns.items()
        )

    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        counts = self.fetch(frame.select(pl.col(name).approx_n_unique() for name in names))
        return [int(count[0]) for count in counts.values()]

    def collect(self, frame: Any) -> dict[str, np.ndarray]:
        return {
            column.name: np.array(column.to_list(), object)
            if column.dtype == pl.String
            else column.cast(pl.Float64).to_numpy()
            for column in frame.collect(engine="streaming")
        }

    def least(self, frame: Any, most: int, outputs: Sequence[Output]) -> Any:
        ordered = frame.select(places=pl.concat_list(pl.all()).list.sort())
        return ordered.select(
            pl.col("places")
            .list.get(n)
            .replace_strict(range(len(values)), values, return_dtype=_DTYPES[kind])
            .alias(f"{name}_{n + 1}")
            for name, kind, values, *_ in outputs
            for n in range(most)
        )

    def _untyped(self) -> list[str]:
        return [name for name, dtype in self.frame.collect_schema().items() if dtype == pl.Null]

    def _names(self) -> list[str]:
        return self.frame.collect_schema().names()

    def _read(self, typed: Typed) -> pl.Expr:
        # By position, as pl.col would take a name such as "^a$" or "*" for a pattern.
        value, kind = pl.nth(list(self.kinds).index(typed.name)), self.kinds[typed.name]
        if typed.form in ("text", "trimmed"):
            text = value.cast(pl.String)
            text = text.str.replace(r"( 00:00:00)?(\.0+)?$", "") if kind == "date" else text
            return text.str.strip_chars(SPACES) if typed.form == "trimmed" else text
        if typed.read_as is not None and typed.form == "days":
            value, kind = _as_date(value.cast(pl.String), typed.read_as), "date"
        elif typed.read_as is not None:
            form, strays = typed.read_as.number_format, typed.form == "strays"
            return _from_text(value.cast(pl.String), form, strays)
        if kind in ("date", "duration"):
            ticks = value.dt.epoch("us") if kind == "date" else value.dt.total_microseconds()
            return _exact_quotient(ticks.cast(pl.Float64), MICROSECONDS_A_DAY)
        # Going through text reads a float32 or a decimal as it prints.
        printed = kind == "float32" or self.dtypes[typed.name].is_decimal()
        return (value.cast(pl.String) if printed else value).cast(pl.Float64).fill_nan(None)

    def _scored(self, plan: Plan) -> pl.Expr:
        typed, plan = self.suited(plan)
        value = self._read(typed)
        results = [pl.lit(result, _DTYPES[plan.output.type]) for result in plan.output.values]
        chain: Any = pl
        *tests, last = plan.cases
        for test, values, row in tests:
            if test == "missing":
                holds = value.is_null()
            elif test == "in":
                holds = value.is_in(list(values))
            else:
                holds = {"<": value.lt, "<=": value.le, ">": value.gt}[test](values[0])
            chain = chain.when(holds).then(results[row])
        return chain.otherwise(results[last.row])


def _exact_quotient(value: pl.Expr, divisor: float) -> pl.Expr:
    """Polars divides by a constant by multiplying by its reciprocal, which can miss by a bit."""
    return value / (value * 0 + divisor)


def _from_text(text: pl.Expr, form: NumberFormat, strays: bool) -> pl.Expr:
    """The steps of NumberFormat."""

    def swapped(text: pl.Expr, swaps: Mapping[str, str]) -> pl.Expr:
        return text.str.replace_many(list(swaps), list(swaps.values()))

    plain = swapped(text, text_numbers.PLAIN).str.strip_chars(" ").str.to_lowercase()
    sound, word = plain.str.contains(form.pattern), plain.is_in(list(form.words))
    if strays:
        return pl.when(~sound & ~word).then(1.0)
    # The cast fails on stray text, and its error quotes it.
    stray = pl.lit(str(STRAY)) if form.lenient else NOT_A_NUMBER + text
    digits = pl.when(sound).then(swapped(plain, form.swaps)).when(~word).then(stray)
    known = {text: value for text, value in form.words.items() if value == value}
    looked_up = plain.replace_strict(known, default=None, return_dtype=pl.Float64)
    return pl.coalesce(looked_up, digits.cast(pl.Float64))


def _as_date(text: pl.Expr, variable: Variable) -> pl.Expr:
    """The steps of DateShape."""
    text = text.str.strip_chars(SPACES)

    def piece(part: str | Piece) -> pl.Expr:
        if isinstance(part, str):
            return pl.lit(part)
        found = text.str.slice(part.start, part.length)
        if part.kind == "month":
            numbers = {name: f"{n:02}" for n, name in enumerate(MONTH_NAMES, 1)}
            return found.str.to_lowercase().replace_strict(numbers, default="?")
        if part.kind == "century":
            return pl.when(found < FIRST_OF_1900S).then(pl.lit("20")).otherwise(pl.lit("19"))
        return found

    iso = text
    for like, pieces in reversed(shapes_of(variable.date_format)):
        fits = text.str.contains(f"^{like.replace('.', '[.]').replace('_', '.')}$")
        iso = pl.when(fits).then(pl.concat_str(map(piece, pieces))).otherwise(iso)
    iso = iso.str.replace("T", " ", literal=True).str.replace("Z$", "+00:00")
    dates = pl.coalesce(
        iso.str.to_datetime(each, time_unit="us", time_zone="UTC", strict=False)
        for each in ("%F", "%F %T%.f", "%F %T%.f%#z", "%F %R", "%F %R%#z")
    )
    stray = dates.is_null() & ~text.str.to_lowercase().is_in(variable.number_format.blanks)
    instead: pl.Expr
    if variable.categorical:
        instead = pl.when(stray).then(pl.lit(STRAY_DATE).str.to_date())
    else:
        instead = pl.when(stray).then(NOT_A_DATE + text).cast(pl.Int64)
    return pl.coalesce(dates, instead.cast(pl.Datetime("us", "UTC")))
