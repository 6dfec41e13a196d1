"""`robust=True`: cuts that chance has little say in.

The most IV comes from cutting around every streak of goods or bads, which gives narrow bins that
do not hold on new rows. So cuts keep to a grid of equal shares, and anything finer must earn its
place. What it earns is measured as a chi-square.
"""

from __future__ import annotations

import numpy as np

from ..core.decimals import Floats, Ints
from .partition import Partition, best_partitions
from .problem import CutProblem, distinct, first_best, spread_edges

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
    steps = min(max(round(rarer / _ROWS_A_STEP), _FEWEST_STEPS), _MOST_STEPS)
    # Goods and bads count alike, so that a tail where the bads gather has its part of the grid.
    shares = problem.good / (problem.good[-1] or 1) + problem.bad / (problem.bad[-1] or 1)
    grid = spread_edges(shares, max(steps, problem.rules.most), tails=True)
    grid = distinct(grid, problem.bounds(problem.locked))
    # Whether even one cut is worth making is for the verdict to say.
    problem = problem.under(min_bins=min(max(problem.rules.fewest, 2), problem.rules.most))
    if (found := _best(problem, grid, grid)) is None:
        return None
    places = grid.searchsorted(found.edges).tolist()
    sharp = [edge for place in places if (edge := _sharp_step(problem, grid, place))]
    return ((sharp and _best(problem, distinct(grid, sharp), grid)) or found).edges


def _best(problem: CutProblem, points: Ints, grid: Ints) -> Partition | None:
    costs = _CUT_COST + _OFF_GRID_COST * (grid[grid.searchsorted(points)] != points)
    narrow = NARROW * (problem.all_good + problem.all_bad)

    def worth(good: Floats, bad: Floats) -> Floats:
        fits, earned = problem.fits(good, bad), np.full(good.shape, -np.inf)
        earned[fits] = _fit(problem, good[fits], bad[fits])
        return earned - costs - _NARROW_COST * (good + bad < narrow)

    sound = best_partitions(problem, points, problem.trends, worth=worth)
    sound = [one for one in sound if len(one.edges) + 1 >= problem.rules.fewest] or sound
    return sound[first_best(np.array([one.iv for one in sound]))] if sound else None


def _sharp_step(problem: CutProblem, grid: Ints, place: int) -> int | None:
    """An edge near a point of the grid that splits the rows around it far better than any point."""
    near = grid[max(place - 2, 0) : place + 3]
    ends, inner = near[[0, -1], None], near[1:-1]
    low, high, stride = int(near[0]) + 1, int(near[-1]) - 1, 0
    while stride != 1:
        stride = (high - low) // _PLACES + 1
        # The points of the grid come last, to be worked out in the same pass.
        edges = np.concatenate([np.arange(low, high + 1, stride), inner])
        sides = (abs(run[edges] - run[ends]) for run in (problem.good, problem.bad))
        both = np.add(*_fit(problem, *sides))
        fits, on_grid = both[: -len(inner)], both[-len(inner) :]
        if fits.max() < on_grid.max() + _OFF_GRID_COST / 2:
            return None
        best = int(edges[first_best(fits)])
        low, high = max(best - stride, low), min(best + stride, high)
    return best


def _fit(problem: CutProblem, good: Floats, bad: Floats) -> Floats:
    """Twice the log likelihood of each bin's own bad rate, in effective rows."""
    good = np.maximum(good / problem.weights.good, 1e-300)
    bad = np.maximum(bad / problem.weights.bad, 1e-300)
    rows = good + bad
    return 2 * (good * np.log(good / rows) + bad * np.log(bad / rows))
