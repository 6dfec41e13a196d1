"""A best-first classification tree on one column, by Gini impurity.

Breiman, Friedman, Olshen and Stone, "Classification and Regression Trees".
"""

from __future__ import annotations

from bisect import insort
from functools import cache
from itertools import pairwise

import numpy as np

from ..core.decimals import Floats, Ints
from ..core.trend import TIE, count_breaks, steps
from .problem import CutProblem, Solution, first_best


def solve(problem: CutProblem) -> Solution:
    grown = [_grow(problem, name) for name in problem.trends]
    ivs = np.array([problem.iv(*problem.between(edges)).sum() if edges else 0.0 for edges in grown])
    return Solution(grown[first_best(ivs)])


def _grow(problem: CutProblem, trend: str | None) -> list[int]:
    """Take the split that lowers impurity most among those that keep the trend, and repeat."""
    splits = cache(lambda start, stop: _splits(problem, start, stop))
    edges: list[int] = []
    while len(edges) + 1 < problem.rules.most:
        good, bad = problem.between(edges)
        rates = bad / (good + bad)
        offers = []
        for leaf, span in enumerate(pairwise(problem.bounds(edges).tolist())):
            places, gains, halves = splits(*span)
            if len(places):
                gains = np.where(_keeps(rates, leaf, halves, trend), gains, -np.inf)
                offers.append((gains[best := first_best(gains)], int(places[best])))
        if not offers or max(offers)[0] == -np.inf:
            break
        insort(edges, offers[first_best(np.array([gain for gain, _ in offers]))][1])
    return edges


def _splits(problem: CutProblem, start: int, stop: int) -> tuple[Ints, Floats, Floats]:
    """A leaf's allowed splits: their edges, falls in impurity, and the two halves' bad rates."""
    good, bad = problem.good[start + 1 : stop], problem.bad[start + 1 : stop]
    left = good - problem.good[start], bad - problem.bad[start]
    right = problem.good[stop] - good, problem.bad[stop] - bad
    sizes = left[0] + left[1], right[0] + right[1]
    halves = np.stack([left[1] / sizes[0], right[1] / sizes[1]], axis=1)
    gap = halves[:, 0] - halves[:, 1]
    allowed = np.flatnonzero(problem.fits(*left) & problem.fits(*right) & (np.abs(gap) > TIE))
    gains = sizes[0] * (sizes[1] / (sizes[0] + sizes[1])) * gap**2 / problem.weight[-1]
    return allowed + start + 1, np.log(gains[allowed]), halves[allowed]


def _keeps(rates: Floats, leaf: int, halves: Floats, trend: str | None) -> np.ndarray:
    """Whether each split of a leaf leaves the whole row of bins on trend."""
    if trend is None:
        return np.ones(len(halves), bool)
    # Only the three steps around the split vary, so 27 patterns cover every split.
    before = rates[leaf - 1] if leaf else halves[:, 0]
    after = rates[leaf + 1] if leaf + 1 < len(rates) else halves[:, 1]
    local = steps(np.stack(np.broadcast_arrays(before, *halves.T, after), axis=1))
    patterns = np.indices((3, 3, 3)).reshape(3, -1).T - 1
    fixed = steps(rates[:leaf]), steps(rates[leaf + 1 :])
    moves = np.hstack([np.tile(fixed[0], (27, 1)), patterns, np.tile(fixed[1], (27, 1))])
    return (count_breaks(moves, trend) == 0)[(local + 1) @ np.array([9, 3, 1])]  # in base 3
