"""The best partition if the trend is no matter. It is quick to find, and often follows one."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.decimals import Floats, Ints
from ..speedups import compiled

#: A lead of this part of the total is well beyond what `first_best` takes for a tie.
_CLEAR_LEAD = 1e-10
#: The lists of bins are kept for multiples of this many points.
_STEP = 128

#: The IV of the best bins, and the numbers of the points that they are cut at.
Found = tuple[float, list[int]]


class AllBins(NamedTuple):
    """Every bin from one point to a later one, in the order of its end and then of its start."""

    starts: Ints
    stops: Ints
    #: Where those that end at each point begin in that order, from the second point on.
    firsts: Ints


def all_bins(size: int) -> AllBins:
    """Those among fewer points come first, so one list serves many sizes."""
    known, count = _listed(math.ceil(size / _STEP) * _STEP), size * (size - 1) // 2
    return AllBins(known.starts[:count], known.stops[:count], known.firsts[: size - 1])


@lru_cache(4)
def _listed(size: int) -> AllBins:
    stops, starts = np.tril_indices(size, -1)
    return AllBins(starts, stops, np.flatnonzero(starts == 0))


@compiled
def free_layers(terms: Floats, size: int, most: int) -> Floats:
    """For each number of bins, the most IV up to each point if the trend is no matter.

    The state is then only a bin's end, which is far quicker than the full search. `terms` are in
    the order of `all_bins`, and may have a column for each of several problems.
    """
    starts, _, firsts = all_bins(size)
    layers = np.empty((min(most, size - 1), size, *terms.shape[1:]))
    layers[:, 0], layers[0, 1:] = -np.inf, terms[firsts]
    for before, layer in pairwise(layers):
        np.maximum.reduceat(before.take(starts, 0) + terms, firsts, out=layer[1:])
    return layers


@compiled
def best_of_any_trend(terms: Floats, layers: Floats, fewest: int) -> Found | None:
    """None if there are too few bins, or if a near tie leaves the choice to the full search."""
    totals = layers[fewest - 1 :, -1].tolist()
    if (best := max(totals, default=-np.inf)) == -np.inf:
        return None
    margin = _CLEAR_LEAD * max(1.0, abs(best))
    if sum(total >= best - margin for total in totals) > 1:
        return None
    point, chosen = layers.shape[1] - 1, []
    for count in range(totals.index(best) + fewest - 1, 0, -1):
        first = point * (point - 1) // 2
        scores = layers[count - 1, :point] + terms[first : first + point]
        [starts] = (scores >= layers.item(count, point) - margin).nonzero()
        if len(starts) > 1:
            return None
        chosen.append(point := starts.item())
    return best, chosen[::-1]
