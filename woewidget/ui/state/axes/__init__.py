"""The horizontal axes, and the choice among them."""

from __future__ import annotations

import math

import numpy as np

from ....core.bins import Bins
from .base import Axis
from .levels import LevelAxis, axis_order
from .percentile import PercentileAxis
from .value import ValueAxis

__all__ = ["Axis", "LevelAxis", "axis_order", "make_axis"]


def make_axis(bins: Bins, mode: str | None) -> Axis:
    """The axis asked for; with no mode, percentiles if values crowd into a part of their range."""
    if bins.variable.categorical:
        return LevelAxis(bins)
    percentiles = PercentileAxis(bins)
    low, high = percentiles.finite_range()
    if not math.isfinite((high - low) * 2) or mode == "percentile":
        return percentiles
    if mode is None and percentiles.size > 1 and not (percentiles.whole and high - low <= 40):
        weight = percentiles.profile.rows
        cells = weight.searchsorted(np.array([0.1, 0.9]) * weight[-1]) - 1
        inner = percentiles.profile.values[cells].clip(low, high)
        cuts = bins.layout.cuts
        huddled = len(cuts) > 2 and cuts[-2] - cuts[0] < 0.02 * (high - low)
        if huddled or float(inner[1]) - float(inner[0]) < 0.2 * (high - low):
            return percentiles
    return ValueAxis(bins)
