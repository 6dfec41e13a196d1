"""Polars LazyFrames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from ...core import text_numbers
from ...core.scoring import outputs
from ...core.variable import MICROSECONDS_A_DAY
from .base import Engine, Score, Typed

_DTYPES = {"woe": pl.Float64, "label": pl.String, "index": pl.Int64}


class PolarsEngine(Engine):
    def project(self, columns: Mapping[str, Typed | Score]) -> Any:
        return self.frame.select(
            (self._scored(column) if isinstance(column, Score) else self._viewed(column)).alias(
                name
            )
            for name, column in columns.items()
        )

    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        counts = self.fetch(frame.select(pl.col(name).approx_n_unique() for name in names))
        return [int(count[0]) for count in counts.values()]

    def fetch(self, frame: Any) -> dict[str, np.ndarray]:
        return {
            column.name: np.array(column.to_list(), object)
            if column.dtype == pl.String
            else column.cast(pl.Float64).to_numpy()
            for column in frame.collect(engine="streaming")
        }

    def _names(self) -> list[str]:
        return self.frame.collect_schema().names()

    def _viewed(self, view: Typed) -> pl.Expr:
        # By position, as pl.col would take a name such as "^a$" or "*" for a pattern.
        value, kind = pl.nth(list(self.kinds).index(view.name)), self.kinds[view.name]
        if view.form == "text":
            text = value.cast(pl.String)
            return text.str.replace(r" 00:00:00(\.0+)?$", "") if kind == "date" else text
        if view.form != "number":
            digits = _digits(value.cast(pl.String), view.form == "comma")
            return (
                digits
                if view.form == "digits"
                else digits.cast(pl.Float64, strict=not view.lenient)
            )
        if kind in ("date", "duration"):
            ticks = value.dt.epoch("us") if kind == "date" else value.dt.total_microseconds()
            return _exact_quotient(ticks.cast(pl.Float64), MICROSECONDS_A_DAY)
        # Going through text reads a float32 as its printed decimal.
        return (
            (value.cast(pl.String) if kind == "float32" else value).cast(pl.Float64).fill_nan(None)
        )

    def _scored(self, score: Score) -> pl.Expr:
        value = self._viewed(self.view(score.bins.variable))
        results = outputs(score.bins, score.output, score.unseen)
        chain: Any = pl
        *tests, last = self.cases(score.bins)
        for test, values, row in tests:
            if test == "missing":
                holds = value.is_null()
            elif test == "in":
                holds = value.is_in(list(values))
            else:
                holds = {"<": value.lt, "<=": value.le, ">": value.gt}[test](values[0])
            chain = chain.when(holds).then(pl.lit(results[row], _DTYPES[score.output]))
        return chain.otherwise(pl.lit(results[last.row], _DTYPES[score.output]))


def _exact_quotient(value: pl.Expr, divisor: float) -> pl.Expr:
    """Polars divides by a constant by multiplying by its reciprocal, which can miss by a bit."""
    return value / (value * 0 + divisor)


def _digits(text: pl.Expr, comma: bool) -> pl.Expr:
    swaps = text_numbers.swaps(comma)
    blank = text.str.strip_chars(text_numbers.SPACES).str.to_lowercase().is_in(text_numbers.BLANKS)
    digits = text.str.replace_many(list(swaps), list(swaps.values()))
    sound = text.str.contains(text_numbers.pattern(comma))
    return pl.when(sound).then(digits).when(~blank).then("not a number: " + text)
