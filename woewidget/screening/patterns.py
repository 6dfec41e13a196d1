"""Whether a variable shows any plain pattern that chance would not give, whatever its bins."""

from __future__ import annotations

import math

import numpy as np

from ..core.bins import Bins
from ..core.profile import LevelProfile
from ..core.statistics import surprise
from ..methods.ladder import Ladder, spread_edges
from ..methods.splits import CLEAR_CHANCE, best_split
from .slices import whatever_the_rules, whole_ladder

_SLICES = 24
#: Overlapping stretches are much alike, so any number of them counts as at most this many tries.
_MOST_TRIES = 60


@whatever_the_rules
def has_pattern(bins: Bins) -> bool:
    """A code or level that stands out, one good split, or a stretch unlike both its sides."""
    if _lone_chance(bins) < CLEAR_CHANCE:
        return True
    profile = bins.profile
    if isinstance(profile, LevelProfile) and not profile.counts.weight.any():
        return False
    ladder = whole_ladder(bins)
    split = best_split(ladder, bins.ordered)
    if split is not None and split.chance < CLEAR_CHANCE:
        return True
    return bins.ordered and ladder.size > 2 and _stretch_chance(ladder) < CLEAR_CHANCE


def _lone_chance(bins: Bins) -> float:
    profile = bins.profile
    cells, each = profile.apart, profile.weights
    if isinstance(profile, LevelProfile) and len(profile.levels) > 2:
        cells = profile.counts.then(cells)
    if not len(cells.rows):
        return 1.0
    table = bins.table
    totals = table.all_good / each.good, table.all_bad / each.bad
    best = surprise(cells.good / each.good, cells.bad / each.bad, *totals).max(initial=0.0)
    return len(cells.rows) * math.exp(-best)


def _stretch_chance(ladder: Ladder) -> float:
    edges = spread_edges(ladder.weight, _SLICES)
    good, bad = ladder.good[edges] / ladder.weights.good, ladder.bad[edges] / ladder.weights.bad
    starts, stops = (places + 1 for places in np.triu_indices(len(edges) - 2, 1))
    found = surprise(good[stops] - good[starts], bad[stops] - bad[starts], good[-1], bad[-1])
    return min(max(len(found), 1), _MOST_TRIES) * math.exp(-found.max(initial=0.0))
