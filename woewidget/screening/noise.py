"""Noise: a variable that shows no clear pattern, and whose bins fail on held-out rows."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..core.bins import Bins
from ..core.counts import Counts, RowWeights
from ..core.findings import Finding
from ..core.profile import LevelProfile, NumericProfile
from ..core.statistics import surprise
from ..methods.auto import level_problem
from ..methods.levels import EXACT_LEVELS
from ..methods.problem import CutProblem, cut_problem, spread_edges
from ..methods.splits import CLEAR_CHANCE, strongest_split
from .cache import cache_for_any_rules
from .cross_validation import searched_iv

#: For an unrelated column, `cv_iv` over the IV that chance gives one cut is about the square of a
#: normal variable with variance 2, or 0. It passes this about 1 time in 25.
_BEYOND_CHANCE = 6.0
#: Many unordered levels give chance more room, and need this to pass as seldom.
_BEYOND_CHANCE_OF_LEVELS = 10.0
_SLICES = 24
#: Overlapping stretches are much alike, so any number of them counts as at most this many tries.
_MOST_TRIES = 60
#: The chance from `spread_chance` is no upper bound, as the others are, so it must be smaller.
_CLEAR_SPREAD = CLEAR_CHANCE / 10


def find_noise(bins: Bins) -> Finding | None:
    limit = _BEYOND_CHANCE_OF_LEVELS if _has_many_levels(bins) else _BEYOND_CHANCE
    if searched_iv(bins) > limit * bins.table.chance_iv or has_pattern(bins):
        return None
    reason = (
        "Noise alone could give this IV: in cross-validation, its bins predict no better than "
        "chance."
    )
    return Finding("noise", reason, "Drop it.")


@cache_for_any_rules
def has_pattern(bins: Bins) -> bool:
    """A value that stands out, levels that differ, a good split, or a stretch unlike its sides."""
    if _lone_chance(bins) < CLEAR_CHANCE:
        return True
    profile = bins.profile
    if isinstance(profile, LevelProfile):
        if not profile.counts.weight.any():
            return False
        if spread_chance(profile.counts.then(profile.apart), profile.weights) < _CLEAR_SPREAD:
            return True
        # Lining many levels up finds the heavy rows, which a split's chance does not allow for.
        if _has_many_levels(bins) and _weights_vary(profile.weights):
            return False
    problem = _all_cuts(bins)
    split = strongest_split(problem, bins.ordered)
    if split is not None and split.chance < CLEAR_CHANCE:
        return True
    return bins.ordered and problem.size > 2 and _stretch_chance(problem) < CLEAR_CHANCE


def _has_many_levels(bins: Bins) -> bool:
    profile = bins.profile
    if not isinstance(profile, LevelProfile) or profile.ordered:
        return False
    return len(profile.levels) > EXACT_LEVELS


def _all_cuts(bins: Bins) -> CutProblem:
    """Values in their order, or levels by bad rate. Its `weight` may count rows instead."""
    profile = bins.profile
    if isinstance(profile, NumericProfile):
        return cut_problem(bins, profile.good, profile.bad, profile.rows, profile.values)
    assert isinstance(profile, LevelProfile)
    return level_problem(replace(bins, rules=replace(bins.rules, trend=None)), profile)[0]


def _weights_vary(each: RowWeights) -> bool:
    """Within a class. Kish's unit is the mean weight only if they do not."""
    return max(each.good / each.good_mean, each.bad / each.bad_mean) > 1.01


def spread_chance(cells: Counts, each: RowWeights) -> float:
    """How often shuffled rows would give levels that differ as much, however few rows each has.

    The statistic is the sum of squares of each level's bads less its due (Potthoff and
    Whittinghill). Pearson's divides each by the level's rows, and then its mean would depend on
    which rows are heavy, which a profile does not know. The tail is that of a chi-square with
    the same mean, variance and skew.
    """
    weight, rows = cells.weight[cells.weight > 0], cells.rows[cells.weight > 0]
    good, bad, total = cells.good.sum(), cells.bad.sum(), rows.sum()
    if len(rows) < 3 or not (good and bad):
        return 1.0
    rate = bad / (good + bad)
    # Moments of one row's weight times its distance from the bad rate.
    second = ((1 - rate) ** 2 * bad * each.bad + rate**2 * good * each.good) / (total - 1)
    third = ((1 - rate) ** 3 * bad * each.bad**2 - rate**3 * good * each.good**2) / total
    # The traces of the first three powers of the levels' covariance, diag(n) - nn'/N.
    squares, cubes, fourths = ((rows**power).sum() / total for power in (2, 3, 4))
    mean = total - squares
    trace_2 = total * squares - 2 * cubes + squares**2
    trace_3 = total * cubes - 3 * fourths + 3 * squares * cubes - squares**3
    # About the number of pairs, and of threes, of rows that share a level.
    pairs, threes = trace_2 - mean**2 / (total - 1), max(trace_3 - 3 * trace_2 + 2 * mean, 0.0)
    if pairs < 1:
        return 1.0
    statistic = ((cells.bad - rate * cells.weight) ** 2).sum() / second
    skew = (8 * threes + 4 * pairs * third**2 / second**3) / (2 * pairs) ** 1.5
    # Where some levels have heavier rows than others, fewer levels decide the sum.
    heft = (weight / weight.sum()) ** 2 / rows
    uneven = math.sqrt(max((heft @ heft) / heft.sum() ** 2 * total / squares, 1.0))
    z = (statistic - mean) / math.sqrt(2 * pairs)
    return _skewed_tail(z / uneven, max(skew, 1e-3) * uneven)


def _skewed_tail(z: float, skew: float) -> float:
    """The upper tail of a standardised chi-square, by Wilson and Hilferty's cube root."""
    normal = 6 / skew * (float(np.cbrt(1 + skew * z / 2)) - 1) + skew / 6
    return math.erfc(normal / math.sqrt(2)) / 2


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


def _stretch_chance(problem: CutProblem) -> float:
    edges = spread_edges(problem.weight, _SLICES)
    good, bad = problem.good[edges] / problem.weights.good, problem.bad[edges] / problem.weights.bad
    starts, stops = (places + 1 for places in np.triu_indices(len(edges) - 2, 1))
    found = surprise(good[stops] - good[starts], bad[stops] - bad[starts], good[-1], bad[-1])
    return min(max(len(found), 1), _MOST_TRIES) * math.exp(-found.max(initial=0.0))
