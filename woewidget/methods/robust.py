"""`robust=True`: cuts that chance has little say in.

The most IV comes from cutting around every streak of goods or bads, which gives narrow bins that
do not hold on new rows. So cuts keep to a grid of equal shares, and anything finer must earn its
place. What it earns is measured as a chi-square.
"""

from __future__ import annotations

import numpy as np

from ..core.decimals import Floats, Ints
from ..speedups import compiled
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
    sharp = _sharp_steps(problem, grid, grid.searchsorted(found.edges))
    return ((sharp and _best(problem, distinct(grid, sharp), grid)) or found).edges


def _best(problem: CutProblem, points: Ints, grid: Ints) -> Partition | None:
    costs = _CUT_COST + _OFF_GRID_COST * (grid[grid.searchsorted(points)] != points)
    narrow = NARROW * (problem.all_good + problem.all_bad)

    def worth(good: Floats, bad: Floats, stops: Ints) -> Floats:
        earned = _fit(problem, good, bad) - costs[stops] - _NARROW_COST * (good + bad < narrow)
        return np.where(problem.fits(good, bad), earned, -np.inf)

    sound = best_partitions(problem, points, problem.trends, worth=worth)
    sound = [one for one in sound if len(one.edges) + 1 >= problem.rules.fewest] or sound
    return sound[first_best(np.array([one.iv for one in sound]))] if sound else None


@compiled
def _sharp_steps(problem: CutProblem, grid: Ints, places: Ints) -> list[int]:
    """Edges near these points of the grid that split the rows around far better than any point."""
    near, last = places[:, None] + np.arange(-2, 3), len(grid) - 1
    ends, inner = grid[near[:, ::4].clip(0, last).T, None], grid[near[:, 1:-1].clip(1, last - 1)]
    # A row for each place that is still in question.
    low, high, found = ends[0] + 1, ends[1] - 1, list[int]()
    while len(inner):
        stride = (high - low) // _PLACES + 1
        edges = low + stride * np.minimum(np.arange(_PLACES), (high - low) // stride)
        # The points of the grid come last, to be worked out in the same pass.
        tried = np.hstack([edges, inner])
        sides = (abs(run[tried] - run[ends]) for run in (problem.good, problem.bad))
        fits, on_grid = np.hsplit(np.add(*_fit(problem, *sides)), [_PLACES])
        [better] = (fits.max(axis=1) >= on_grid.max(axis=1) + _OFF_GRID_COST / 2).nonzero()
        best = edges[better, [first_best(fits[row]) for row in better]].reshape(-1, 1)
        done = stride[better, 0] == 1
        found += best[done, 0].tolist()
        rest, best = better[~done], best[~done]
        low = np.maximum(best - stride[rest], low[rest])
        high = np.minimum(best + stride[rest], high[rest])
        ends, inner = ends[:, rest], inner[rest]
    return sorted(found)


def _fit(problem: CutProblem, good: Floats, bad: Floats) -> Floats:
    """Twice the log likelihood of each bin's own bad rate, in effective rows."""
    good = np.maximum(good / problem.weights.good, 1e-300)
    bad = np.maximum(bad / problem.weights.bad, 1e-300)
    rows = good + bad
    return 2 * (good * np.log(good / rows) + bad * np.log(bad / rows))
