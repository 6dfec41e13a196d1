"""The exact best partition on given candidate edges, by dynamic programming."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..core.decimals import Floats, Ints
from ..core.trend import is_rising
from ..speedups import compiled
from .any_trend import AllBins, all_bins, best_of_any_trend, free_layers
from .one_trend import RATE_STEPS, best_of_shape, best_that_differ
from .problem import CutProblem, distinct

_PHASES = {"increasing": (1,), "decreasing": (-1,), "peak": (1, -1), "valley": (-1, 1), None: (0,)}


class Partition(NamedTuple):
    iv: float
    edges: list[int]


def best_partition(
    problem: CutProblem, points: Ints, trend: str | None, excuse_locked: bool = False
) -> Partition | None:
    """The most IV from cuts among `points`, which hold both ends; None if no bins fit.

    With too few bins possible for `min_bins`, the answer has as many as there can be.
    `excuse_locked` lets a bin between two locked cuts break the size rules.
    """
    return next(iter(best_partitions(problem, points, [trend], excuse_locked)), None)


def best_partitions(
    problem: CutProblem,
    points: Ints,
    trends: Sequence[str | None],
    excuse_locked: bool = False,
    worth: Callable[[Floats, Floats, Ints], Floats] | None = None,
) -> list[Partition]:
    """The same for each trend that has any; or for only one, if it clearly beats all other bins.

    `worth` values each bin by something other than IV, from its weights and the point it ends at.
    """
    terms = worth(*_weights(problem, points)) if worth else _iv_of_all_bins(problem, points)
    if problem.rules.max_share is not None:
        (goods, bads, stops), starts = _weights(problem, points), all_bins(len(points)).starts
        # One value cannot be split, so alone in its bin it may be as large as it is.
        terms[(goods + bads > problem.most_weight) & (points[stops] - points[starts] > 1)] = -np.inf
    if problem.locked:
        locked = np.searchsorted(points, problem.bounds(problem.locked))
        _hold_locked(terms, all_bins(len(points)), locked, excuse_locked)
    return _best_for(trends, problem, points, terms)


def _weights(problem: CutProblem, points: Ints) -> tuple[Floats, Floats, Ints]:
    """The good and bad weight of all bins among the points, and the point at which each ends."""
    good, bad, (starts, stops, _) = problem.good[points], problem.bad[points], all_bins(len(points))
    return good[stops] - good[starts], bad[stops] - bad[starts], stops


@compiled
def _iv_of_all_bins(problem: CutProblem, points: Ints) -> Floats:
    return problem.iv(*_weights(problem, points)[:2])


def best_cuts_of_each(problems: Sequence[CutProblem]) -> Iterator[tuple[str | None, list[int]]]:
    """Small problems searched at every edge, side by side in one pass, as a column's folds are.

    They share their rules, which set no `max_share`, and have no locked cuts. Under
    `trend="auto"`, each is held to the direction that its bad rate mostly takes. Each
    answer is a trend and its edges.
    """
    first, ends = problems[0], [problem.size for problem in problems]
    # A column for each problem. A shorter one is filled up with empty cells.
    good, bad = sums = np.empty((2, max(ends) + 1, len(problems)))
    for column, problem in enumerate(problems):
        sums[..., column] = [[problem.good[-1]], [problem.bad[-1]]]
        sums[:, : problem.size + 1, column] = problem.good, problem.bad
    totals: Any = np.array([(problem.all_good, problem.all_bad) for problem in problems]).T
    together = replace(first, all_good=totals[0], all_bad=totals[1])
    usable = together.fits(good, bad) & together.fits(good[-1] - good, bad[-1] - bad)
    points = distinct([0, *ends], usable.nonzero()[0])
    (starts, stops, _), sums = all_bins(len(points)), sums.take(points, 1)
    terms = together.iv(*sums.take(stops, 1) - sums.take(starts, 1))
    free = free_layers(terms, len(points), first.rules.most)
    rising = is_rising((good[1:] - good[:-1]).T, (bad[1:] - bad[:-1]).T).tolist()
    for column, problem in enumerate(problems):
        if (trend := problem.rules.trend) == "auto":
            trend = "increasing" if rising[column] else "decreasing"
        size = int(points.searchsorted(problem.size)) + 1
        own = terms[: size * (size - 1) // 2, column], free[:, :size, column]
        found = _best_for([trend], problem, points[:size], *own)
        yield trend, found[0].edges if found else []


def _best_for(
    trends: Sequence[str | None],
    problem: CutProblem,
    points: Ints,
    terms: Floats,
    free: Floats | None = None,
) -> list[Partition]:
    """Where the best bins of any trend happen to follow one of these, none that do are better.

    `free` are the `free_layers` of the terms, if those have been worked out already.
    """
    rules, shapes = problem.rules, [_PHASES[trend] for trend in trends]
    signs = [] if rules.max_pvalue else [shape[0] for shape in shapes if len(shape) == 1]
    good, bad = problem.good[points], problem.bad[points]
    if signs:
        free = free_layers(terms, len(points), rules.most) if free is None else free
        best = best_of_any_trend(terms, free, rules.fewest)
        if best and _follows(good, bad, best[1], signs):
            return [Partition(best[0], points[best[1]].tolist())]
    search = partial(best_that_differ, problem.differ) if rules.max_pvalue else best_of_shape
    found = [search(good, bad, terms, shape, rules.fewest, rules.most) for shape in shapes]
    return [Partition(iv, points[cuts].tolist()) for iv, cuts in filter(None, found)]


@compiled
def _follows(good: Floats, bad: Floats, cuts: list[int], signs: list[int]) -> bool:
    """Whether no bin is empty, and the bad rate moves in one of these directions."""
    ends = [(good.item(point), bad.item(point)) for point in (0, *cuts, -1)]
    bins = [(good_2 - good_1, bad_2 - bad_1) for (good_1, bad_1), (good_2, bad_2) in pairwise(ends)]
    if not all(good + bad > 0 for good, bad in bins):
        return False
    rates = [round(bad / (good + bad) * RATE_STEPS) for good, bad in bins]
    return any(not sign or rates == sorted(rates, reverse=sign < 0) for sign in signs)


def _hold_locked(terms: Floats, bins: AllBins, locked: Ints, excuse: bool) -> None:
    terms[locked[locked.searchsorted(bins.starts, "right")] < bins.stops] = -np.inf
    if excuse:
        between = bins.firsts[locked[1:] - 1] + locked[:-1]
        terms[between] = np.maximum(terms[between], 0.0)
