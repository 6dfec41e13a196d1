"""The target and the weights of a lazy frame, read by the same rules as in memory."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property, reduce
from operator import mul
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.counts import RowWeights
from ...core.errors import WoeError
from ...core.plan import Plan
from ...core.variable import Target
from ..frames import Roles
from ..samples import frequency_error, weight_error
from ..targets import clipped, left_out, read_target, require_both_classes
from .base import Engine, Typed

_MOST_VALUES = 1_000


class LazyOutcome:
    """Puts `times`, `good` and `bad` beside any columns of the rows that have a target."""

    def __init__(self, engine: Engine, roles: Roles, options: Target, fitting: bool) -> None:
        self._engine = engine
        name, weight, _, frequency = (None if role is None else str(role) for role in roles)
        numeric = [
            engine.kinds[role] in ("number", "float32") for role in (weight, frequency) if role
        ]
        if (name and engine.kinds[name] == "other") or not all(numeric):
            raise WoeError(
                "The target must hold numbers or text, and weights and frequencies numbers. Cast "
                "them."
            )
        self._columns = {
            alias: engine.raw(role)
            for alias, role in (("y", name), ("w", weight), ("times", frequency))
            if role is not None
        }
        target = replace(options, name=name, weight=weight, weighted=weight is not None)
        target = replace(target, frequency=frequency, counted=frequency is not None)
        self._share, self._weight = nw.lit(None, nw.Float64), nw.col("w")
        self.target = replace(target, notes=())
        if name is not None:
            self._share, self.target = self._read_target(target, fitting)
        total = self._read_weights()
        if total["odd"]:
            raise frequency_error(frequency, int(total["odd"]))
        if total["negative"] or total["unusable"]:
            raise weight_error(weight, int(total["negative"]), int(total["unusable"]))
        if fitting:
            require_both_classes(total["s10"] > total["s11"], total["s11"] > 0, self.target)
        self._unlabelled = bool(total["unlabelled"])

    @cached_property
    def everyone(self) -> LazyOutcome:
        """All the rows, for shares, as though every one were good."""
        if not self._unlabelled:
            return self
        others = copy(self)
        others.count_all_as_good()
        return others

    def count_all_as_good(self) -> None:
        """A row with no target may also have no weight, and then has the mean one."""
        weight = nw.col("w")
        frame = self._frame({}).select(mean=nw.when(_usable(weight)).then(weight).mean())
        mean = np.nan_to_num(self._engine.fetch(frame.to_native())["mean"][0], nan=1.0)
        self._share = nw.lit(0.0, nw.Float64)
        self._weight = nw.when(_usable(weight)).then(weight).otherwise(float(mean))
        self._read_weights()

    def beside(self, columns: Mapping[str, Typed | Plan]) -> Any:
        frame = self._frame(columns).with_columns(share=self._share)
        frame = frame.filter(~nw.col("share").is_null() & (nw.col("times") > 0))
        share, weight = nw.col("share"), self._weight * nw.col("times")
        return frame.with_columns(good=(1.0 - share) * weight, bad=share * weight)

    def _frame(self, columns: Mapping[str, Typed | Plan]) -> Any:
        # A frame with no column would have no rows to count.
        some = {**columns, **self._columns} or {"any": self._engine.any_column()}
        ones = {name: nw.lit(1.0, nw.Float64) for name in ("w", "times") if name not in some}
        frame = nw.from_native(self._engine.project(some))
        return frame.with_columns(**ones) if ones else frame

    def _read_target(self, target: Target, fitting: bool) -> tuple[nw.Expr, Target]:
        y, frame = nw.col("y"), self._frame({})
        text = self._columns["y"].form == "text"
        if self._engine.distinct_counts(frame.to_native(), ["y"])[0] > _MOST_VALUES:
            return self._read_share(frame, target)
        counted = frame.group_by("y").agg(nw.col("times").sum())
        values, rows = self._engine.fetch(counted.to_native()).values()
        if not len(values):
            raise WoeError("The data is empty: there are no rows to bin. Check any filter on it.")
        series = pd.Series(values)
        if self._engine.kinds[target.name] == "boolean":
            series = series.map({0.0: False, 1.0: True})
        shares, target = read_target(series, target, np.nan_to_num(rows), fitting)
        if not text and target.inferred:
            return nw.when(~y.is_null()).then(y.clip(0.0, 1.0)), target
        share: Any = nw.lit(None, nw.Float64)
        for value in np.unique(shares[shares == shares]):
            members = values[shares == value].tolist()
            share = (
                nw.when(y.is_in(members)).then(nw.lit(float(value), nw.Float64)).otherwise(share)
            )
        return share, target

    def _read_share(self, frame: Any, target: Target) -> tuple[nw.Expr, Target]:
        """A target of very many values can only be a share, so its ends are all that matter."""
        y, times = nw.col("y"), nw.col("times")
        if self._columns["y"].form == "text" or not target.inferred:
            raise WoeError(
                f"The target {target.name!r} has over {_MOST_VALUES:,} values. Cast it to a share "
                "from 0 to 1, or reduce it to good and bad."
            )
        strays, absent = (
            nw.when(rows).then(times).sum() for rows in ((y < 0) | (y > 1), y.is_null())
        )
        found = frame.select(low=y.min(), high=y.max(), strays=strays, absent=absent)
        low, high, *rows = (
            np.nan_to_num(v[0]) for v in self._engine.fetch(found.to_native()).values()
        )
        if rows[0] and not target.clip:
            raise WoeError(
                f"The target {target.name!r} runs from {low:g} to {high:g}. If it is a loss share "
                "that strays outside 0 to 1, pass clip=True."
            )
        notes = (*clipped(int(rows[0])), *left_out(int(rows[1])))
        return nw.when(~y.is_null()).then(y.clip(0.0, 1.0)), replace(target, bad=(), notes=notes)

    def _read_weights(self) -> dict[str, float]:
        """Set `rows` and `weights`, and return the sums that they came from."""
        frame = self._frame({}).with_columns(share=self._share).with_columns(w=self._weight)
        share, weight, times = nw.col("share"), nw.col("w"), nw.col("times")
        known = ~share.is_null() & (times > 0)
        counted = known & (weight > 0)
        flags = {
            "negative": known & (weight < 0),
            "unusable": known & (weight.is_null() | (weight.abs() > np.finfo(float).max)),
            "odd": ~_usable(times) | (times != times.round()),
            "unlabelled": share.is_null(),
        }
        sums = {name: flag.cast(nw.Int64).sum() for name, flag in flags.items()}
        sums |= {
            "rows": nw.when(known).then(times).sum(),
            "least": nw.when(counted).then(weight).min(),
        }
        for a, b in ((0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (1, 2)):
            term = reduce(mul, [*[weight] * a, *[share] * b], times)
            sums[f"s{a}{b}"] = nw.when(counted).then(term).sum()
        fetched = self._engine.fetch(frame.select(**sums).to_native())
        total = {name: float(np.nan_to_num(values[0])) for name, values in fetched.items()}
        self.rows = total["rows"]
        self.weights = RowWeights.of(total["least"] or 1.0, lambda a, b: total[f"s{a}{b}"])
        return total


def _usable(value: nw.Expr) -> nw.Expr:
    return ((value >= 0) & (value <= np.finfo(float).max)).fill_null(False)
