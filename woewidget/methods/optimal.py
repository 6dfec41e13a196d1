"""The most IV under the trend, bin count and bin size.

With few places to cut, all of them are tried and the answer is proven. Otherwise the search
starts from quantiles, the vertices of the isotonic fit and the edges at which a bin just reaches
its least size, then looks ever closer around the cuts it chose.
"""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np

from ..core.decimals import Floats, Ints
from ..core.trend import direction
from ..speedups import compiled
from .isotonic import hull
from .partition import Partition, best_partition
from .problem import CutProblem, Solution, distinct, first_best, spread_edges
from .robust import robust_edges

#: Up to this many distinct values, the search is exhaustive.
EXACT_CELLS = 256

_QUANTILES = 48
_VERTICES = 48
_SAMPLE = 8_192
_BOUND_SAMPLE = 1_024
_NEAR = 4
_ROUNDS = 14
#: Leaves room for rounding in the running sums.
_SURE = 1 - 1e-6


def solve(problem: CutProblem) -> Solution:
    if problem.rules.robust and (edges := robust_edges(problem)) is not None:
        return Solution(edges)
    found = _search(problem, False)
    # Rules that cannot all hold give way, one after another, and the caller says so.
    if found is None and problem.rules.max_share is not None:
        return Solution(solve(problem.under(max_share=None)).edges, False)
    if found is None and problem.locked:
        loosest = problem.under(trend=None, max_pvalue=None)
        found = _search(problem, True) or _search(loosest, True)
        return Solution(found.edges if found else problem.locked, False)
    return found or Solution([], True)


def _search(problem: CutProblem, excuse_locked: bool) -> Solution | None:
    ends = np.array([0, problem.size])
    first, last = int(_reach(problem, ends, 1)[0]), int(_reach(problem, ends, -1)[1])
    exact = last - first < EXACT_CELLS
    places = np.arange(first, last + 1) if exact else _sample(problem, first, last)

    def best_for(trend: str | None) -> Partition | None:
        if exact:
            return best_partition(problem, _points(problem, places), trend, excuse_locked)
        return _refined(problem, places, trend, excuse_locked)

    def has_enough(result: Partition | None) -> bool:
        return result is not None and len(result.edges) + 1 >= problem.rules.fewest

    if problem.rules.trend == "auto" and len(places) and not excuse_locked:
        points = problem.bounds(places[_spread(len(places), _BOUND_SAMPLE)])
        good, bad = np.diff(problem.good[points]), np.diff(problem.bad[points])
        rising = direction(good, bad) == "increasing"
        likelier, other = problem.trends[:: 1 if rising else -1]
        best = best_for(likelier)
        if best and has_enough(best) and _far_behind(problem, points, not rising, best.iv):
            return Solution(best.edges, exact)
        results = [best, best_for(other)][:: 1 if rising else -1]
    else:
        results = [best_for(trend) for trend in problem.trends]
    found = [r for r in results if r and has_enough(r)] or [r for r in results if r]
    if not found:
        return None
    return Solution(found[first_best(np.array([result.iv for result in found]))].edges, exact)


def _far_behind(problem: CutProblem, points: Ints, rising: bool, iv: float) -> bool:
    """Whether a direction cannot match an IV: no bins among the points beat their isotonic fit.

    The margin is for cuts between the points, where those are only a sample.
    """
    vertices = points[hull(problem.good[points], problem.bad[points], rising)]
    merged, sampled = problem.one_bin_iv, bool((np.diff(points[1:-1]) > 1).any())
    most = problem.smoothed_iv(
        np.diff(problem.good[vertices]), np.diff(problem.bad[vertices])
    ).sum()
    return bool(
        most - merged + (most - merged + 2 * problem.chance_iv) * sampled + 1e-9 < iv - merged
    )


def _refined(
    problem: CutProblem, sample: Ints, trend: str | None, excuse: bool
) -> Partition | None:
    best = best_partition(problem, _starts(problem, sample, trend), trend, excuse)
    # How far apart to look around each cut: from a step of the first pass down to one cell.
    stride = (sample[-1] - sample[0]) / _QUANTILES
    for turn in range(_ROUNDS):
        if best is None or not best.edges:
            break
        stride /= _NEAR
        parts = [sample[[0, -1]], _around(problem, np.array(best.edges), math.ceil(stride))]
        if turn == 0:
            parts.append(_local_vertices(problem, sample, best.edges, trend))
        closer = best_partition(problem, _points(problem, *parts), trend, excuse)
        assert closer is not None  # its candidates include the cuts of `best`
        if stride <= 1 and closer.iv <= best.iv + 1e-9:
            break
        best = closer
    return best


@compiled
def _around(problem: CutProblem, edges: Ints, stride: int) -> Ints:
    """Edges near each cut. Where a bin is at its least size, its two cuts move together."""
    reach = max(1, min(_NEAR, 100 // len(edges)))
    near, window = edges[:, None] + stride * np.arange(-reach, reach + 1), stride * (reach + 1)
    # The bins between the cuts, each shrunk by more than any two of these edges could shrink it.
    starts, stops = edges[:-1] + window + 1, edges[1:] - window - 1
    if (starts < stops).all():
        good, bad = (run[stops] - run[starts] for run in (problem.good, problem.bad))
        if problem.fits(good * _SURE, bad * _SURE).all():
            return near.ravel()
    up, down = _reach(problem, near[:-1], 1), _reach(problem, near[1:], -1)
    tight = up[abs(up - edges[1:, None]) <= window], down[abs(down - edges[:-1, None]) <= window]
    return np.concatenate([near.ravel(), *tight])


@compiled
def _local_vertices(problem: CutProblem, sample: Ints, edges: list[int], trend: str | None) -> Ints:
    """The best places for each cut between its neighbours, and to split each bin.

    Size rules can keep a cut off the isotonic fit of the whole column; these catch such cuts.
    """
    bounds = problem.bounds(edges)
    good, bad = problem.good[sample], problem.bad[sample]
    marks = sample.searchsorted(bounds).tolist()
    # The bins from a bound upwards, and from below up to it, serve every span that has that end.
    above, below = [], []
    for n, bound in enumerate(bounds):
        after = slice(marks[n], marks[min(n + 2, len(edges) + 1)])
        before = slice(marks[max(n - 2, 0)], marks[n])
        at = problem.good[bound], problem.bad[bound]
        above.append(_with_iv(problem, good[after] - at[0], bad[after] - at[1]))
        below.append(_with_iv(problem, at[0] - good[before], at[1] - bad[before]))
    found = []
    for start, stop in combinations(range(len(bounds)), 2):
        if stop - start > 2 or not (size := marks[stop] - marks[start]):
            continue
        left = [part[:size] for part in above[start]]
        right = [part[-size:] for part in below[stop]]
        iv = left[2] + right[2]
        if trend in ("increasing", "decreasing"):
            rises = left[1] * right[0] < right[1] * left[0]
            iv[rises != (trend == "increasing")] = -np.inf
        # The best in each quarter of a span, since the very best may break the trend.
        quarter = size // 4 + 1
        for first in range(0, size, quarter):
            found.append(marks[start] + first + first_best(iv[first : first + quarter]))
    return sample[found]


def _with_iv(problem: CutProblem, good: Floats, bad: Floats) -> tuple[Floats, Floats, Floats]:
    return good, bad, problem.iv(good, bad)


def _starts(problem: CutProblem, sample: Ints, trend: str | None) -> Ints:
    """The candidates of the first pass."""
    quantiles = sample[_spread(len(sample), max(_QUANTILES, 3 * problem.rules.most))]
    points = problem.bounds(sample)
    good, bad = problem.good[points], problem.bad[points]
    monotonic = trend in ("increasing", "decreasing")
    directions = [trend == "increasing"] if monotonic else [True, False]
    vertices = np.concatenate([hull(good, bad, rising) for rising in directions])
    vertices = points[vertices[_spread(len(vertices), _VERTICES)]]
    if not monotonic:
        quantiles = sample[_spread(len(sample), max(EXACT_CELLS, 3 * problem.rules.most))]
    anchors = np.concatenate([problem.bounds(problem.locked), sample[[0, -1]]])
    if len(vertices) <= 20:
        anchors = np.concatenate([anchors, vertices])
    chains = []
    for side in (1, -1):
        chains.append(_reach(problem, anchors, side))
        # Bins of least size, packed from one end, are as many as the size rules allow.
        link = anchors[:1] if side > 0 else np.array([problem.size])
        chains += [link := _reach(problem, link, side) for _ in range(problem.rules.fewest - 1)]
    if problem.rules.max_share is not None:
        chains.append(
            spread_edges(problem.weight, _QUANTILES)
        )  # so that a heavy value stands alone
    return _points(problem, quantiles, vertices, *chains)


def _sample(problem: CutProblem, first: int, last: int) -> Ints:
    """Edges from `first` to `last`: all of them while chance makes IV jagged, else a spread."""
    size = last - first + 1
    return first + _spread(size, size if size <= 4 * _SAMPLE else _SAMPLE)


def _spread(size: int, count: int) -> Ints:
    if size <= count:
        return np.arange(size)
    return np.arange(count) * (size - 1) // (count - 1)


def _points(problem: CutProblem, *parts: Ints) -> Ints:
    points = distinct((0, *problem.locked, problem.size), *parts)
    return points[(points >= 0) & (points <= problem.size)]


@compiled
def _reach(problem: CutProblem, edges: Ints, side: int) -> Ints:
    """From each edge, the nearest edge above (or below) at which a bin meets the size rules."""
    edges = np.minimum(np.maximum(edges, 0), problem.size)
    good_floor, bad_floor = problem.class_floor
    weight, good, bad = problem.weight, problem.good, problem.bad
    if side > 0:
        heavy = weight.searchsorted(weight[edges] + problem.least_weight)
        goods = good.searchsorted(good[edges] + good_floor, "right")
        bads = bad.searchsorted(bad[edges] + bad_floor, "right")
        return np.maximum(heavy, np.maximum(goods, bads))
    heavy = weight.searchsorted(weight[edges] - problem.least_weight, "right")
    goods = good.searchsorted(good[edges] - good_floor)
    bads = bad.searchsorted(bad[edges] - bad_floor)
    return np.minimum(heavy, np.minimum(goods, bads)) - 1
