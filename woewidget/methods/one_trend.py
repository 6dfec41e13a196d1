"""The full search for the best partition that follows a trend.

Its state is a bin's two ends and the number of bins so far. It is given the running sums at each
point, and each bin's term in the order of `all_bins`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..core.decimals import Flags, Floats, Ints
from ..speedups import compiled
from .any_trend import Found, all_bins
from .problem import first_best

#: Bad rates are compared as whole multiples of this, which makes near-ties exact ties.
RATE_STEPS = 2.0**36
#: Above any number of candidate points. Times RATE_STEPS, it is far within an int64.
_MOST_POINTS = 2**20

#: The directions that a trend takes in turn; 0 is any.
Phases = tuple[int, ...]
#: For each number of bins and each phase: the most IV up to the end of the bin [i, j].
Layers = list[list[Floats]]
#: Whether two bins, each given by its good and its bad weight, differ enough.
WeightTest = Callable[[Floats, Floats, Floats, Floats], Flags]
#: Whether the bins from `starts` to a point differ enough from those from there to `stops`.
PairTest = Callable[[Any, int, Any], Flags]


@compiled
def best_of_shape(
    good: Floats, bad: Floats, terms: Floats, phases: Phases, fewest: int, most: int
) -> Found | None:
    return best_that_differ(None, good, bad, terms, phases, fewest, most)


def best_that_differ(
    test: WeightTest | None,
    good: Floats,
    bad: Floats,
    terms: Floats,
    phases: Phases,
    fewest: int,
    most: int,
) -> Found | None:
    """The same if the good and bad weights of each two neighbours must also pass a test."""
    # Entry [i, j] is the bin from point i to point j, and in the weights so is entry [j, i].
    goods, bads = np.abs(good - good[:, None]), np.abs(bad - bad[:, None])
    square, most = np.full(goods.shape, -np.inf), min(most, len(good) - 1)
    square[all_bins(len(good))[:2]] = terms
    weights = goods + bads
    np.fill_diagonal(weights, 1.0)
    rates = np.rint(bads / weights * RATE_STEPS).astype(np.int64)
    differ = partial(_differ, test, goods, bads) if test else None
    layers = (
        _layers_by_pairs(square, rates, phases, most, differ)
        if differ
        else _layers(square, rates, phases, most)
    )
    totals = np.array([[state[:, -1] for state in layer] for layer in layers]).max(axis=(1, 2))
    possible = np.flatnonzero(totals > -np.inf)
    if not len(possible):
        return None
    least = min(fewest - 1, int(possible[-1]))
    cuts = least + first_best(totals[least:])
    return float(totals[cuts]), _trace(layers[: cuts + 1], rates, phases, differ)


def _differ(
    test: WeightTest, goods: Floats, bads: Floats, starts: Any, point: int, stops: Any
) -> Flags:
    first, second = np.s_[starts, point], np.s_[point, stops]
    return test(goods[first], bads[first], goods[second], bads[second])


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
