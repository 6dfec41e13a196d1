"""Fewer stops, for a page that is handed over: none may part off just a few rows.

The counts on the two sides of a stop, less those of the next stop, describe the rows in between.
So every such stretch must hold enough training rows, and of a hold-out either enough or none.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.profile import LevelProfile
from .axes import Axis, LevelAxis
from .description import Samples

#: A value that has this share of the rows gets a stop on each side first, which a drag keeps to.
_COMMON = 0.03
#: More lots of levels would make a large file, and slots that are too narrow to take hold of.
_MOST_LOTS = 200


def is_enough(rows: Sequence[float], least: float) -> bool:
    """Of the rows of one stretch in each sample, the training sample first."""
    return rows[0] >= least and all(count >= least or not count for count in rows[1:])


def spaced_axis(
    bins: Bins, axis: Axis, samples: Samples, least: int, wanted: Iterable[float]
) -> Axis:
    """With the cuts in force, and as many stops as fit. The `wanted` and the round come first."""
    sizes = np.diff(axis.rows)
    common = np.flatnonzero(sizes >= max(least, _COMMON * axis.rows[-1]))
    edges = np.setdiff1d([common, common + 1], [0, axis.size])
    beside = []
    for stops in (axis.round_stops, axis.stops):
        # In a gap, the stop that is closest to the common value shows where that lies.
        beside += [*stops[np.isin(axis.edges(stops), common + 1)]]
        beside += [*stops[np.isin(axis.edges(stops), common)][::-1]]
    beside += map(axis.cut_at, edges.tolist())
    # Weighted sums take 17 digits each, so with a hold-out's too, half the stops must do.
    is_bulky = len(samples) > 1 and any((sums.total % 1).any() for sums in samples.values())
    candidates = [*wanted, *beside, *axis.round_stops, *axis.stops[:: 1 + is_bulky]]
    values = np.unique([*bins.layout.cuts, *candidates])
    running = np.array(
        [[0, *sums.running(values)[:, 0], sums.total[0]] for sums in samples.values()]
    ).T
    fixed, in_turn = (
        (values.searchsorted(some) + 1).tolist() for some in (bins.layout.cuts, candidates)
    )
    kept = values[np.array(_spaced(running, fixed, in_turn, least)[1:-1], np.intp) - 1]
    return axis.only_at(kept, np.intersect1d(kept, [*axis.round_stops, *beside]))


def pooled_levels(bins: Bins, axis: LevelAxis, rows: Floats, least: int) -> list[list[int]]:
    """Places on the axis in lots that move as one. `rows` has each place's rows in each sample.

    A lot lies within one group. It holds neighbours if the levels have an order, and else levels
    of about one size. The bad rates have no say, so a lot tells nothing of its levels' outcomes.
    """
    profile = bins.profile
    assert isinstance(profile, LevelProfile)
    ends = [0, *map(int, axis.cuts_of(bins)), axis.size]
    own_place = [profile.position.get(level, axis.size) for level in axis.order]
    size = [0] * axis.size if profile.ordered else rows[:, 0].tolist()
    lined_up = [
        place
        for span in pairwise(ends)
        for place in sorted(range(*span), key=lambda n: (size[n], own_place[n]))
    ]
    running = np.vstack([np.zeros(rows.shape[1]), rows[lined_up].cumsum(axis=0)])
    enough = max(least, running[-1, 0] / _MOST_LOTS * (axis.size > _MOST_LOTS))
    kept = _spaced(running, ends, range(axis.size), enough)
    return [lined_up[start:stop] for start, stop in pairwise(kept)]


def _spaced(
    running: Floats, fixed: Iterable[int], candidates: Iterable[int], least: float
) -> list[int]:
    """Rows of `running`: its ends, the fixed, and each candidate in turn that still has room."""
    sums, taken = running.tolist(), sorted({0, *fixed, len(running) - 1})

    def has_room(start: int, stop: int) -> bool:
        return is_enough([b - a for a, b in zip(sums[start], sums[stop], strict=True)], least)

    for place in dict.fromkeys(candidates):
        at = bisect(taken, place)
        if has_room(taken[at - 1], place) and has_room(place, taken[at]):
            taken.insert(at, place)
    return taken
