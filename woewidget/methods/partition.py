"""The exact best partition on given candidate edges, by dynamic programming."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.decimals import Floats, Ints
from .ladder import Ladder, first_best

#: Bad rates are compared as whole multiples of this, which makes near-ties exact ties.
_RATE_STEPS = 2.0**36
#: Above any number of candidate points. Times _RATE_STEPS, it is far within an int64.
_MOST_POINTS = 2**20
#: The directions that each trend takes in turn; 0 is any.
_PHASES = {"increasing": (1,), "decreasing": (-1,), "peak": (1, -1), "valley": (-1, 1), None: (0,)}


class Partition(NamedTuple):
    iv: float
    edges: list[int]


def best_partition(
    ladder: Ladder, points: Ints, trend: str | None, excuse_locked: bool = False
) -> Partition | None:
    """The most IV from cuts among `points`, which hold both ends; None if no bins fit.

    The state is a bin's two edges and the number of bins so far. With too few bins possible for
    `min_bins`, the answer has as many as there can be. `excuse_locked` lets a bin between two
    locked cuts break the size rules.
    """
    good, bad = ladder.good[points], ladder.bad[points]
    # Entry [i, j] is the bin between points i and j, whichever is the lower.
    goods, bads = np.abs(good[:, None] - good), np.abs(bad[:, None] - bad)
    terms = ladder.iv(goods, bads)
    if ladder.locked:
        _hold_locked(terms, np.searchsorted(points, ladder.bounds(ladder.locked)), excuse_locked)
    size = len(points)
    number = np.arange(size)
    terms[number[:, None] >= number] = -np.inf
    weights = goods + bads
    np.fill_diagonal(weights, 1.0)
    rates = np.rint(bads / weights * _RATE_STEPS).astype(np.int64)
    phases = _PHASES[trend]
    lookups = [_sorted_lookups(rates * sign) for sign in phases]

    first = np.full((size, size), -np.inf)
    first[0] = terms[0]
    layers = [[first] * len(phases)]
    for _ in range(min(ladder.rules.most, size - 1) - 1):
        layer, before = [], layers[-1][0]
        for previous, (arriving, leaving) in zip(layers[-1], lookups, strict=True):
            before = previous if previous is before else np.maximum(before, previous)
            best = before.take(arriving)
            np.fmax.accumulate(best, axis=1, out=best)
            layer.append(best.take(leaving) + terms)
        layers.append(layer)
        if max(state.max() for state in layer) == -np.inf:
            break

    totals = np.array([max(state[:, -1].max() for state in layer) for layer in layers])
    possible = np.flatnonzero(totals > -np.inf)
    if not len(possible):
        return None
    least = min(ladder.rules.fewest - 1, int(possible[-1]))
    cuts = least + first_best(totals[least:])
    return Partition(
        float(totals[cuts]), points[_trace(layers[: cuts + 1], rates, phases)].tolist()
    )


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


def _trace(layers: list[list[Floats]], rates: Ints, phases: tuple[int, ...]) -> list[int]:
    """Walk back from the last bin to the points that were cut at."""
    size = len(rates)
    stop = size - 1
    phase, start = divmod(first_best(np.concatenate([s[:, stop] for s in layers[-1]])), size)
    points = []
    for layer in layers[-2::-1]:
        points.append(start)
        allowed = phases[phase] * (rates[start, stop] - rates[start]) >= 0
        scores = [np.where(allowed, state[:, start], -np.inf) for state in layer[: phase + 1]]
        stop = start
        phase, start = divmod(first_best(np.concatenate(scores)), size)
    return points[::-1]
