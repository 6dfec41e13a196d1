"""The exact best partition on given candidate edges, by dynamic programming."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..core.decimals import Flags, Floats, Ints
from ..core.trend import is_rising
from .any_trend import AllBins, Partition, all_bins, best_of_any_trend, free_layers
from .problem import CutProblem, distinct, first_best

#: Bad rates are compared as whole multiples of this, which makes near-ties exact ties.
_RATE_STEPS = 2.0**36
#: Above any number of candidate points. Times _RATE_STEPS, it is far within an int64.
_MOST_POINTS = 2**20
#: The directions that each trend takes in turn; 0 is any.
_PHASES = {"increasing": (1,), "decreasing": (-1,), "peak": (1, -1), "valley": (-1, 1), None: (0,)}


Phases = tuple[int, ...]
#: For each number of bins and each phase: the most IV up to the end of the bin [i, j].
Layers = list[list[Floats]]
#: Whether the bins from `starts` to a point differ enough from those from there to `stops`.
PairTest = Callable[[Any, int, Any], Flags]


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
    good, bad, (starts, stops, _) = problem.good[points], problem.bad[points], all_bins(len(points))
    goods, bads = good[stops] - good[starts], bad[stops] - bad[starts]
    terms = worth(goods, bads, stops) if worth else problem.iv(goods, bads)
    if problem.rules.max_share is not None:
        # One value cannot be split, so alone in its bin it may be as large as it is.
        terms[(goods + bads > problem.most_weight) & (points[stops] - points[starts] > 1)] = -np.inf
    if problem.locked:
        locked = np.searchsorted(points, problem.bounds(problem.locked))
        _hold_locked(terms, all_bins(len(points)), locked, excuse_locked)
    return _best_for(trends, problem, points, terms)


def best_cuts_of_each(problems: Sequence[CutProblem]) -> Iterator[tuple[CutProblem, list[int]]]:
    """Small problems searched at every edge, side by side in one pass, as a column's folds are.

    They share their rules, which set no `max_share`, and have no locked cuts. Under
    `trend="auto"`, each is held to the direction that its bad rate mostly takes, and comes back
    with that as its rule.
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
        if problem.rules.trend == "auto":
            problem = problem.under(trend="increasing" if rising[column] else "decreasing")
        size = int(points.searchsorted(problem.size)) + 1
        own = terms[: size * (size - 1) // 2, column], free[:, :size, column]
        found = _best_for(problem.trends, problem, points[:size], *own)
        yield problem, found[0].edges if found else []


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
    if signs:
        free = free_layers(terms, len(points), rules.most) if free is None else free
        if best := best_of_any_trend(terms, free, rules.fewest):
            edges = points[best.edges].tolist()
            if _follows(problem, edges, signs):
                return [Partition(best.iv, edges)]
    # From here on, entry [i, j] is the bin from point i to point j.
    good, bad, (starts, stops, _) = problem.good[points], problem.bad[points], all_bins(len(points))
    goods, bads = np.abs(good - good[:, None]), np.abs(bad - bad[:, None])
    square, most = np.full(goods.shape, -np.inf), min(rules.most, len(points) - 1)
    square[starts, stops] = terms
    found = [_best_of_shape(problem, goods, bads, square, shape, most) for shape in shapes]
    return [Partition(one.iv, points[one.edges].tolist()) for one in found if one]


def _follows(problem: CutProblem, edges: list[int], signs: list[int]) -> bool:
    """Whether no bin is empty, and the bad rate moves in one of these directions."""
    ends = [(problem.good.item(edge), problem.bad.item(edge)) for edge in (0, *edges, -1)]
    bins = [(good_2 - good_1, bad_2 - bad_1) for (good_1, bad_1), (good_2, bad_2) in pairwise(ends)]
    if not all(good + bad > 0 for good, bad in bins):
        return False
    rates = [round(bad / (good + bad) * _RATE_STEPS) for good, bad in bins]
    return any(not sign or rates == sorted(rates, reverse=sign < 0) for sign in signs)


def _best_of_shape(
    problem: CutProblem, goods: Floats, bads: Floats, terms: Floats, phases: Phases, most: int
) -> Partition | None:
    """The full search, whose state is a bin's two ends and the number of bins so far.

    In `goods` and `bads`, entry [j, i] is the same bin as [i, j].
    """
    weights = goods + bads
    np.fill_diagonal(weights, 1.0)
    rates = np.rint(bads / weights * _RATE_STEPS).astype(np.int64)

    def differ(starts: Any, point: int, stops: Any) -> Flags:
        first, second = np.s_[starts, point], np.s_[point, stops]
        return problem.differ(goods[first], bads[first], goods[second], bads[second])

    tested = differ if problem.rules.max_pvalue else None
    layers = (
        _layers_by_pairs(terms, rates, phases, most, differ)
        if tested
        else _layers(terms, rates, phases, most)
    )
    totals = np.array([[state[:, -1] for state in layer] for layer in layers]).max(axis=(1, 2))
    possible = np.flatnonzero(totals > -np.inf)
    if not len(possible):
        return None
    least = min(problem.rules.fewest - 1, int(possible[-1]))
    cuts = least + first_best(totals[least:])
    chosen = _trace(layers[: cuts + 1], rates, phases, tested)
    return Partition(float(totals[cuts]), chosen)


def _layers(terms: Floats, rates: Ints, phases: Phases, most: int) -> Layers:
    lookups = [_sorted_lookups(rates * sign) for sign in phases]
    first = np.full(terms.shape, -np.inf)
    first[0] = terms[0]
    layers = [[first] * len(phases)]
    for _ in range(most - 1):
        layer, before = [], layers[-1][0]
        for previous, (arriving, leaving) in zip(layers[-1], lookups, strict=True):
            before = previous if previous is before else np.maximum(before, previous)
            best = before.take(arriving)
            np.fmax.accumulate(best, axis=1, out=best)
            layer.append(best.take(leaving) + terms)
        layers.append(layer)
        if len(layers) % 8 == 0 and max(state.max() for state in layer) == -np.inf:
            break
    return layers


def _layers_by_pairs(
    terms: Floats, rates: Ints, phases: Phases, most: int, differ: PairTest
) -> Layers:
    """The same when neighbours must differ, which takes a look at every pair of them."""
    states = np.full((most, len(phases), *terms.shape), -np.inf)
    states[0, :, 0] = terms[0]
    signs = np.array(phases)[:, None, None]
    for point in range(1, len(terms) - 1):
        before = np.maximum.accumulate(states[:-1, :, :point, point], axis=1)
        starts = np.flatnonzero((before > -np.inf).any(axis=(0, 1)))
        stops = np.flatnonzero(terms[point] > -np.inf)
        if len(starts) and len(stops):
            rise = rates[point, stops] - rates[starts, point, None]
            allowed = differ(starts[:, None], point, stops) & (signs * rise >= 0)
            best = np.where(allowed, before[:, :, starts, None], -np.inf).max(axis=2)
            states[1:, :, point, stops] = best + terms[point, stops]
    return [list(layer) for layer in states]


def _hold_locked(terms: Floats, bins: AllBins, locked: Ints, excuse: bool) -> None:
    terms[locked[locked.searchsorted(bins.starts, "right")] < bins.stops] = -np.inf
    if excuse:
        between = bins.firsts[locked[1:] - 1] + locked[:-1]
        terms[between] = np.maximum(terms[between], 0.0)


def _sorted_lookups(rates: Ints) -> tuple[Ints, Ints]:
    """Flat indices that line up, for each point, the bins that touch it by bad rate.

    Bins that end at the point come before those that start there at the same rate, so a running
    maximum along a row gives every starting bin its best allowed predecessor.
    """
    size = len(rates)
    number = np.arange(size)
    # Sorting one key that packs the rate with the place is quicker than a stable argsort.
    keys = rates * _MOST_POINTS + number
    keys.sort(axis=1)
    order = keys & (_MOST_POINTS - 1)
    leaving = np.empty(size * size, np.intp)
    leaving[(order + number[:, None] * size).ravel()] = np.arange(size * size)
    return order * size + number[:, None], leaving.reshape(size, size)


def _trace(layers: Layers, rates: Ints, phases: Phases, differ: PairTest | None) -> list[int]:
    """Walk back from the last bin to the points that were cut at."""
    size = len(rates)
    stop = size - 1
    phase, start = divmod(first_best(np.concatenate([s[:, stop] for s in layers[-1]])), size)
    points = []
    for layer in layers[-2::-1]:
        points.append(start)
        rate, others = rates[start, stop], rates[start]
        allowed = others * phases[phase] <= rate * phases[phase]
        if differ:
            allowed &= differ(np.arange(size), start, stop)
        scores = [np.where(allowed, state[:, start], -np.inf) for state in layer[: phase + 1]]
        stop = start
        phase, start = divmod(first_best(np.concatenate(scores) if phase else scores[0]), size)
    return points[::-1]
