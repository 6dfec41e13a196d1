"""The bins of a fitted `optbinning.Scorecard`, with the cuts and codes that its table lacks."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import count, pairwise
from typing import Any

import numpy as np

from ...core.errors import WoeError
from ..columns import as_level, as_list
from .rows import Row
from .spellings import Part
from .variables import Parts


def is_optbinning(source: Any) -> bool:
    return any(kind.__module__.startswith("optbinning") for kind in type(source).__mro__)


def fitted_parts(fitted: Any, higher: str) -> tuple[dict[Hashable, tuple[bool, Parts]], float]:
    """For each variable, whether it has ranges and the parts of its bins; and the base points."""
    try:
        table = fitted.table(style="detailed")
    except (AttributeError, ValueError) as error:
        raise WoeError(
            "Give a fitted optbinning.Scorecard. For one variable's bins, use ww.from_optbinning."
        ) from error
    variables: dict[Hashable, tuple[bool, Parts]] = {}
    numbers, safety = count(1), 0.0
    for name, own in table.groupby("Variable", sort=False):
        binning = fitted.binning_process_.get_binned_variable(name)
        codes = binning.special_codes
        lots = list(codes.values()) if isinstance(codes, Mapping) else [codes]
        if numeric := binning.dtype == "numerical":
            ends = pairwise([-np.inf, *map(float, binning.splits), np.inf])
            bins = [[Part("value", f"[{low!r}, {high!r})")] for low, high in ends]
        else:
            bins = [_parts("value", group) for group in own["Bin"].iloc[: -len(lots) - 1]]
        bins += [*(_parts("special", lot) for lot in lots), [Part("missing")]]
        rows = [
            Row(next(numbers), name, str(label), float(points))
            for label, points in zip(own["Bin"], own["Points"], strict=True)
        ]
        pairs = zip(rows, bins, strict=True)
        variables[name] = numeric, [(row, part) for row, parts in pairs for part in parts]
        if "WoE" in own:
            woe, points, weight = own[["WoE", "Points", "Count"]].to_numpy(float).T
            safety += float(weight * (woe - np.average(woe, weights=weight)) @ points)
    if safety and higher != (found := "safer" if safety > 0 else "riskier"):
        raise WoeError(f"In this optbinning card a higher score is {found}. Pass higher={found!r}.")
    return variables, float(np.sum(fitted.intercept_))


def _parts(kind: Any, values: Any) -> list[Part]:
    return [Part(kind, v) for v in map(as_level, as_list(values)) if v is not None]
