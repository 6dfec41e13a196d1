"""The exact best partition on given candidate edges, by dynamic programming."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..core.decimals import Flags, Floats, Ints
from .problem import CutProblem, first_best

#: Bad rates are compared as whole multiples of this, which makes near-ties exact ties.
_RATE_STEPS = 2.0**36
#: Above any number of candidate points. Times _RATE_STEPS, it is far within an int64.
_MOST_POINTS = 2**20
#: A lead of this part of the total is well beyond what `first_best` takes for a tie.
_CLEAR_LEAD = 1e-10
#: The directions that each trend takes in turn; 0 is any.
_PHASES = {"increasing": (1,), "decreasing": (-1,), "peak": (1, -1), "valley": (-1, 1), None: (0,)}


Phases = tuple[int, ...]
#: For each number of bins and each phase: the most IV up to the end of the bin [i, j].
Layers = list[list[Floats]]
#: Whether the bins from `starts` to a point differ enough from those from there to `stops`.
PairTest = Callable[[Any, int, Any], Flags]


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
    worth: Callable[[Floats, Floats], Floats] | None = None,
) -> list[Partition]:
    """The same for each trend that has any; or for only one, if it clearly beats all other bins.

    `worth` values each bin by something other than IV.
    """
    good, bad = problem.good[points], problem.bad[points]
    # Entry [i, j] is the bin from point i to point j. Unless i < j, it fits no size rule.
    goods, bads = good - good[:, None], bad - bad[:, None]
    terms = (worth or problem.iv)(goods, bads)
    if problem.rules.max_share is not None:
        # One value cannot be split, so alone in its bin it may be as large as it is.
        terms[(goods + bads > problem.most_weight) & (points - points[:, None] > 1)] = -np.inf
    if problem.locked:
        _hold_locked(terms, np.searchsorted(points, problem.bounds(problem.locked)), excuse_locked)
    most, shapes = min(problem.rules.most, len(points) - 1), [_PHASES[trend] for trend in trends]
    signs = [] if problem.rules.max_pvalue else [shape[0] for shape in shapes if len(shape) == 1]
    free = _best_of_any_trend(terms, problem.rules.fewest, most) if signs else None
    found: list[Partition | None] = [free]
    if not (free and any(_follows(good, bad, free.edges, sign) for sign in signs)):
        goods, bads = np.abs(goods), np.abs(bads)
        found = [_best_of_shape(problem, goods, bads, terms, shape, most) for shape in shapes]
    return [Partition(one.iv, points[one.edges].tolist()) for one in found if one]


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


def _best_of_any_trend(terms: Floats, fewest: int, most: int) -> Partition | None:
    """The best points to cut at if the trend is no matter, whose state is only a bin's end.

    That is far quicker, and where these bins happen to follow the trend, none that follow it are
    better. None if there are too few bins, or if a near tie leaves the choice to the full search.
    """
    layers = np.empty((most, len(terms)))
    layers[0] = terms[0]
    for count in range(1, most):
        np.maximum.reduce(terms + layers[count - 1, :, None], axis=0, out=layers[count])
    totals = layers[fewest - 1 :, -1]
    if fewest > most or (best := max(totals.tolist())) == -np.inf:
        return None
    margin = _CLEAR_LEAD * max(1.0, abs(best))
    if (cuts := _clear_best(totals, best - margin)) is None:
        return None
    chosen = [len(terms) - 1]
    for count in range(cuts + fewest - 1, 0, -1):
        scores = layers[count - 1] + terms[:, chosen[-1]]
        if (start := _clear_best(scores, layers.item(count, chosen[-1]) - margin)) is None:
            return None
        chosen.append(start)
    return Partition(best, chosen[:0:-1])


def _clear_best(scores: Floats, least: float) -> int | None:
    """The place of the only score that is this high."""
    [places] = (scores >= least).nonzero()
    return places.item() if len(places) == 1 else None


def _follows(good: Floats, bad: Floats, cuts: list[int], sign: int) -> bool:
    ends = [(good.item(point), bad.item(point)) for point in (0, *cuts, -1)]
    bins = [(good_2 - good_1, bad_2 - bad_1) for (good_1, bad_1), (good_2, bad_2) in pairwise(ends)]
    if not all(goods + bads > 0 for goods, bads in bins):
        return False
    rates = [sign * round(bads / (goods + bads) * _RATE_STEPS) for goods, bads in bins]
    return rates == sorted(rates)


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


def _hold_locked(terms: Floats, locked: Ints, excuse: bool) -> None:
    for point in locked[1:-1]:
        terms[:point, point + 1 :] = -np.inf
    if excuse:
        terms[locked[:-1], locked[1:]] = np.maximum(terms[locked[:-1], locked[1:]], 0.0)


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
