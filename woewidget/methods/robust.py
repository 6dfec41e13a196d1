"""`robust=True`: cuts that chance has little say in.

The most IV comes from cutting around every streak of goods or bads, which gives narrow bins that
do not hold on new rows. So cuts keep to a grid of equal shares, and anything finer must earn its
place. What it earns is measured as a chi-square.
"""

from __future__ import annotations

import numpy as np

from ..core.decimals import Floats, Ints
from .partition import Partition, best_partition
from .problem import CutProblem, first_best, spread_edges

#: The grid has a step for this many rows of the rarer class, within these limits.
_ROWS_A_STEP, _FEWEST_STEPS, _MOST_STEPS = 30, 10, 20
#: A bin with less than this share of the rows is narrow.
NARROW = 0.04
#: What must be earned by any cut, by a cut that is off the grid, and by a narrow bin.
_CUT_COST, _OFF_GRID_COST, _NARROW_COST = 0.25, 5.0, 10.0
#: A sharp step in risk is sought among this many places at a time.
_PLACES = 256


def robust_edges(problem: CutProblem) -> list[int] | None:
    """None if no bins on the grid keep the rules."""
    rarer = min(problem.good[-1] / problem.weights.good, problem.bad[-1] / problem.weights.bad)
    steps = int(np.clip(round(rarer / _ROWS_A_STEP), _FEWEST_STEPS, _MOST_STEPS))
    # Goods and bads count alike, so that a tail where the bads gather has its part of the grid.
    shares = problem.good / (problem.good[-1] or 1) + problem.bad / (problem.bad[-1] or 1)
    grid = spread_edges(shares, max(steps, problem.rules.most), tails=True)
    grid = np.union1d(grid, problem.bounds(problem.locked))
    # Whether even one cut is worth making is for the verdict to say.
    problem = problem.under(min_bins=min(max(problem.rules.fewest, 2), problem.rules.most))
    if (found := _best(problem, grid, grid)) is None:
        return None
    places = grid.searchsorted(found.edges).tolist()
    sharp = [edge for place in places if (edge := _sharp_step(problem, grid, place))]
    return ((sharp and _best(problem, np.union1d(grid, sharp), grid)) or found).edges


def _best(problem: CutProblem, points: Ints, grid: Ints) -> Partition | None:
    costs = _CUT_COST + _OFF_GRID_COST * ~np.isin(points, grid)
    narrow = NARROW * (problem.all_good + problem.all_bad)

    def worth(good: Floats, bad: Floats) -> Floats:
        earned = _fit(problem, good, bad) - costs - _NARROW_COST * (good + bad < narrow)
        return np.where(problem.fits(good, bad), earned, -np.inf)

    found = [best_partition(problem, points, trend, worth=worth) for trend in problem.trends]
    sound = [one for one in found if one]
    sound = [one for one in sound if len(one.edges) + 1 >= problem.rules.fewest] or sound
    return sound[first_best(np.array([one.iv for one in sound]))] if sound else None


def _sharp_step(problem: CutProblem, grid: Ints, place: int) -> int | None:
    """An edge near a point of the grid that splits the rows around it far better than any point."""
    near = grid[max(place - 2, 0) : place + 3]

    def fit(edges: Ints) -> Floats:
        left, right = (
            _fit(problem, *(abs(run[edges] - run[end]) for run in (problem.good, problem.bad)))
            for end in near[[0, -1]]
        )
        return left + right

    low, high, stride = near[0] + 1, near[-1] - 1, 0
    while stride != 1:
        stride = (high - low) // _PLACES + 1
        fits = fit(edges := np.arange(low, high + 1, stride))
        best = int(edges[first_best(fits)])
        if fits.max() < fit(near[1:-1]).max() + _OFF_GRID_COST / 2:
            return None
        low, high = max(best - stride, low), min(best + stride, high)
    return best


def _fit(problem: CutProblem, good: Floats, bad: Floats) -> Floats:
    """Twice the log likelihood of each bin's own bad rate, in effective rows."""
    good, bad = (good / problem.weights.good).clip(1e-300), (bad / problem.weights.bad).clip(1e-300)
    return 2 * (good * np.log(good / (good + bad)) + bad * np.log(bad / (good + bad)))
