"""The horizontal axes, and the choice among them."""

from __future__ import annotations

import math

import numpy as np

from ...core.bins import Bins
from ...core.profile import NumericProfile
from .base import Axis
from .levels import LevelAxis, axis_order
from .numeric import PercentileAxis, ValueAxis, finite_range, is_whole

__all__ = ["Axis", "LevelAxis", "axis_order", "make_axis"]


def make_axis(bins: Bins, mode: str | None) -> Axis:
    """The axis asked for; with no mode, percentiles if values crowd into a part of their range."""
    if bins.variable.categorical:
        return LevelAxis(bins)
    profile = bins.profile
    assert isinstance(profile, NumericProfile)
    low, high = finite_range(profile)
    if not math.isfinite((high - low) * 2) or mode == "percentile":
        return PercentileAxis(bins)
    if mode is None and len(profile.values) > 1 and not (is_whole(profile) and high - low <= 40):
        cells = profile.rows.searchsorted(np.array([0.1, 0.9]) * profile.rows[-1]) - 1
        inner = profile.values[cells].clip(low, high)
        cuts = bins.layout.cuts
        huddled = len(cuts) > 2 and cuts[-2] - cuts[0] < 0.02 * (high - low)
        if huddled or float(inner[1]) - float(inner[0]) < 0.2 * (high - low):
            return PercentileAxis(bins)
    return ValueAxis(bins)
