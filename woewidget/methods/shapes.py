"""Whether a peak or a valley fits better than a monotonic trend, by more than chance."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..core.statistics import chi_square
from .ladder import Ladder, spread_edges
from .partition import best_partition

_SLICES = 30


class Turn(NamedTuple):
    trend: str
    #: The IV that it adds to the best monotonic bins, on coarse cuts.
    gain: float


def clear_turn(ladder: Ladder) -> Turn | None:
    if ladder.size < 3:
        return None
    coarse = ladder.only_at(spread_edges(ladder.weight, _SLICES))
    # Chi-square at 1%, with Bonferroni's allowance for the places where it could turn.
    needed = 6.6 + 2 * math.log(max(coarse.size - 2, 1))
    shapes = [trend for trend, arm in _weaker_arms(coarse).items() if arm > 0.6 * needed]
    if not shapes:
        return None

    def iv(trend: str) -> float:
        found = best_partition(coarse, np.arange(coarse.size + 1), trend)
        return found.iv if found else 0.0

    best, trend = max((iv(trend), trend) for trend in shapes)
    gain = best - max(iv("increasing"), iv("decreasing"))
    return Turn(trend, gain) if gain > needed * ladder.chance_iv else None


def _weaker_arms(ladder: Ladder) -> dict[str, float]:
    """For each shape, the chi-square of its less certain arm. It rules most columns out cheaply."""
    good, bad = ladder.good / ladder.weights.good, ladder.bad / ladder.weights.bad
    arms = []
    for goods, bads in ((good, bad), (good[-1] - good[::-1], bad[-1] - bad[::-1])):
        # Entry [i, j] compares the first i cells from this end with the cells from i to j.
        outer = goods[:, None], bads[:, None]
        inner = (goods - outer[0]).clip(0), (bads - outer[1]).clip(0)
        riskier = np.sign(outer[1] * inner[0] - inner[1] * outer[0])
        arms.append(riskier * chi_square(*outer, *inner))
    return {"valley": min(arm.max() for arm in arms), "peak": min(-arm.min() for arm in arms)}
