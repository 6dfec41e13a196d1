"""Bins in from optbinning and out to it, with the same rows in the same bins."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.bins import Bins
from ..core.decimals import narrow_threshold
from ..core.errors import WoeError, listing, warn
from ..core.plan import make_plan
from ..core.variable import MISSING


def optbinning_arguments(bins: Bins) -> dict[str, Any]:
    variable = bins.variable
    if variable.reading in ("date", "duration") or variable.words:
        raise WoeError(
            f"{variable.mention} does not hold plain numbers, which optbinning needs. Convert it "
            "and fit it again."
        )
    plan = make_plan(bins)
    splits: list[Any]
    if variable.categorical:
        splits = [list(group) for group in bins.layout.groups]
    else:
        # optbinning closes on the left, and "above the cut" is "from the next float on".
        limits = plan.ordinary[:-1]
        splits = [math.nextafter(float(v), math.inf) if t == "<=" else v for t, (v,), _ in limits]
    special: dict[str, list[Any]] = {}
    for _, values, row in (case for case in plan.apart if case.test == "in"):
        if variable.categorical and 0 <= row < bins.ordinary:
            splits[row] += values
        elif row >= 0:
            special.setdefault(bins.table.labels[row], []).extend(values)
    lost = [
        variable.apart_text(key)
        for key, host in bins.layout.merges.items()
        if MISSING in (key, host) or (isinstance(host, int) and not variable.categorical)
    ]
    lost += [variable.apart_text(key) for key in bins.route if key.kind == "outside"]
    lost += ["values that the file declares missing"] * bool(variable.missing_ranges)
    if lost:
        warn(f"optbinning cannot put these in the same bins as this binning does: {listing(lost)}.")
    if bins.layout.manual:
        warn("optbinning will count WOE itself, so the WOE that was set by hand is not passed on.")
    arguments = {
        "name": variable.title,
        "dtype": "categorical" if variable.categorical else "numerical",
        "monotonic_trend": None,
        "special_codes": special or None,
    }
    if not splits:
        return arguments | {"max_n_bins": 1}
    if variable.categorical:
        groups = np.empty(len(splits), object)
        for index, group in enumerate(splits):
            groups[index] = group
        return arguments | {"user_splits": groups, "user_splits_fixed": [True] * len(splits)}
    return arguments | {"user_splits": splits, "user_splits_fixed": [True] * len(splits)}


def options_from(fitted: Any, float32: bool) -> tuple[dict[str, Any], list[list[Any]]]:
    """The options of `fit` that repeat a fitted OptimalBinning, and the codes that share a bin."""
    try:
        splits, codes, categorical = (
            fitted.splits,
            fitted.special_codes,
            fitted.dtype == "categorical",
        )
    except (AttributeError, ValueError) as error:
        raise WoeError(
            "Give a fitted optbinning.OptimalBinning. From a BinningProcess, take one with "
            "get_binned_variable(name)."
        ) from error
    # optbinning gives a list of codes one bin, and each entry of a dict one bin.
    lots = codes.values() if isinstance(codes, Mapping) else [] if codes is None else [codes]
    lots = [np.atleast_1d(np.array(lot, object)).tolist() for lot in lots]
    special = [code for lot in lots for code in lot]
    if categorical:
        return {"special": special, "groups": [list(group) for group in splits]}, lots
    cuts = [_as_decimal_cut(split) if float32 else split for split in splits]
    return {"special": special, "cuts": cuts, "closed": "left"}, lots


def _as_decimal_cut(split: float) -> float:
    """optbinning compares a float32 bit for bit, so its 0.7 lies below a split at 0.7."""
    near = np.float32(split)
    first_above = near if float(near) >= split else np.nextafter(near, np.float32(np.inf))
    agrees = narrow_threshold(split, "left") == float(first_above)
    return split if agrees else float(str(first_above))
