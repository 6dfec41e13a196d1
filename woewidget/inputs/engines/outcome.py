"""The target and the weights of a lazy frame, read by the same rules as in memory."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.counts import RowWeights
from ...core.errors import WoeError
from ...core.plan import Plan
from ...core.variable import Target
from ..roles import Roles
from ..targets import left_out, read_target, require_both_classes, weight_error
from .base import Engine, Typed

_MOST_VALUES = 1_000


class LazyOutcome:
    """Puts `good` and `bad` weight beside any columns of the rows that have a target."""

    def __init__(self, engine: Engine, roles: Roles, options: Target) -> None:
        self._engine = engine
        name = str(roles.target)
        weight = None if roles.weight is None else str(roles.weight)
        if engine.kinds[name] == "other" or (
            weight and engine.kinds[weight] not in ("number", "float32")
        ):
            raise WoeError(
                "The target must hold numbers or text, and the weight numbers. Cast them."
            )
        self._columns = {"y": Typed(name, "text" if engine.kinds[name] == "text" else "number")}
        if weight is not None:
            self._columns["w"] = Typed(weight, "number")
        target = replace(options, name=name, weight=weight, weighted=weight is not None)
        self._share, self.target, notes = self._read_target(target)
        self.weights = self._read_weights(notes)
        self.notes = tuple(notes)

    def beside(self, columns: Mapping[str, Typed | Plan]) -> Any:
        frame = nw.from_native(self._engine.project({**columns, **self._columns}))
        frame = frame.with_columns(share=self._share).filter(~nw.col("share").is_null())
        share, weight = nw.col("share"), nw.col("w") if "w" in self._columns else 1.0
        return frame.with_columns(good=(1.0 - share) * weight, bad=share * weight)

    def _read_target(self, target: Target) -> tuple[nw.Expr, Target, list[str]]:
        y, frame = nw.col("y"), nw.from_native(self._engine.project(self._columns))
        text = self._columns["y"].form == "text"
        if self._engine.distinct_counts(frame.to_native(), ["y"])[0] > _MOST_VALUES:
            return self._read_share(frame, target)
        values, rows = self._engine.fetch(frame.group_by("y").agg(nw.len()).to_native()).values()
        if not len(values):
            raise WoeError("The data is empty: there are no rows to bin. Check any filter on it.")
        series = pd.Series(values)
        if self._engine.kinds[target.name] == "boolean":
            series = series.map({0.0: False, 1.0: True})
        shares, target, notes = read_target(series, target, rows)
        if not text and target.inferred:
            return nw.when(~y.is_null()).then(y.clip(0.0, 1.0)), target, notes
        share: Any = nw.lit(None, nw.Float64)
        for value in np.unique(shares[shares == shares]):
            members = values[shares == value].tolist()
            share = (
                nw.when(y.is_in(members)).then(nw.lit(float(value), nw.Float64)).otherwise(share)
            )
        return share, target, notes

    def _read_share(self, frame: Any, target: Target) -> tuple[nw.Expr, Target, list[str]]:
        """A target of very many values can only be a share, so its ends are all that matter."""
        y = nw.col("y")
        if self._columns["y"].form == "text" or not target.inferred:
            raise WoeError(
                f"The target {target.name!r} has over {_MOST_VALUES:,} values. Cast it to a share "
                "from 0 to 1, or reduce it to good and bad."
            )
        (low,), (high,) = self._engine.fetch(
            frame.select(low=y.min(), high=y.max()).to_native()
        ).values()
        strays = low < 0 or high > 1
        if strays and not target.clip:
            raise WoeError(
                f"The target {target.name!r} runs from {low:g} to {high:g}. If it is a loss share "
                "that strays outside 0 to 1, pass clip=True."
            )
        share = nw.when(~y.is_null()).then(y.clip(0.0, 1.0))
        return share, replace(target, bad=()), ["Clipped the target to 0 to 1."] if strays else []

    def _read_weights(self, notes: list[str]) -> RowWeights:
        frame = nw.from_native(self._engine.project(self._columns)).with_columns(share=self._share)
        if "w" not in self._columns:
            frame = frame.with_columns(w=nw.lit(1.0, nw.Float64))
        share, weight = nw.col("share"), nw.col("w")
        known = ~share.is_null()
        flags = {
            "known": known,
            "absent": ~known,
            "negative": known & (weight < 0),
            "unusable": known & (weight.is_null() | (weight.abs() > np.finfo(float).max)),
            "positive": known & (weight > 0),
        }
        sums = {name: flag.cast(nw.Int64).sum() for name, flag in flags.items()} | {
            "least": nw.when(known & (weight > 0)).then(weight).min(),
            "good": ((1.0 - share) * weight).sum(),
            "bad": (share * weight).sum(),
            "good_squares": ((1.0 - share) * weight * weight).sum(),
            "bad_squares": (share * weight * weight).sum(),
        }
        fetched = self._engine.fetch(frame.select(**sums).to_native())
        total = {name: float(np.nan_to_num(values[0])) for name, values in fetched.items()}
        if total["negative"] or total["unusable"]:
            raise weight_error(self.target.weight, int(total["negative"]), int(total["unusable"]))
        require_both_classes(total["good"] > 0, total["bad"] > 0, self.target)
        self.rows = int(total["known"])
        if total["absent"]:
            notes.append(left_out(int(total["absent"])))
        if "w" not in self._columns:
            return RowWeights()
        mean = (total["good"] + total["bad"]) / total["positive"]
        units = (total[f"{side}_squares"] / total[side] for side in ("good", "bad"))
        return RowWeights(mean, total["least"], *units)
