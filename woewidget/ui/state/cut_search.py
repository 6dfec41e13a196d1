"""Searches that start from the bins on screen: a better cut, a split, and a trend's repair."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...chart.axes import Axis
from ...chart.description import size_rules
from ...core.bins import Bins
from ...core.decimals import Ints
from ...core.edits import ruled_host
from ...core.statistics import bad_rate, woe_and_iv
from ...core.trend import count_breaks, find_trend, steps
from ...methods.problem import first_best

#: A search looks at all the edges between two cuts, up to this many.
_SEARCHED = 2_000


def best_between_stops(bins: Bins, axis: Axis, index: int) -> float | None:
    """The best place for a cut, unless that is a stop, where the page can find it by itself."""
    cut = _best_place(bins, axis, index)
    return None if cut is None or cut in axis.stops else cut


def best_split(bins: Bins, axis: Axis, row: int) -> float | None:
    """The best place for a new cut in a bin, if it has room for one."""
    cuts = axis.cuts_of(bins)
    start, stop = np.array([0, *axis.edges(cuts), axis.size])[[row, row + 1]].tolist()
    if stop - start < 2:
        return None
    return _best_place(axis.apply(bins, [*cuts, axis.cut_at((start + stop) // 2)]), axis, row)


def repair_trend(bins: Bins, axis: Axis) -> Bins | None:
    """Merge beside a reversal, each time leaving the fewest reversals and then the most IV.

    None if locked cuts stand in the way.
    """

    def breaks(found: Bins) -> tuple[tuple[int, int], ...]:
        good, bad = (part[: found.ordinary] for part in found.table.counts.classes)
        return find_trend(good, bad, bins.trend.wanted).breaks

    repaired = bins
    while left := breaks(repaired):
        (first, second), cuts = left[0], axis.cuts_of(repaired)
        options = [
            axis.apply(bins, [other for other in cuts if other != cut])
            for cut in cuts[max(first - 1, 0) : second + 1]
            if cut not in bins.layout.locked
        ]
        if not options:
            return None
        repaired = min(options, key=lambda option: (len(breaks(option)), -option.table.iv))
    return repaired


def _best_place(bins: Bins, axis: Axis, index: int) -> float | None:
    """Of the places that leave both bins large enough: the fewest reversals, then the most IV."""
    bounds = np.array([0, *axis.edges(axis.cuts_of(bins)), axis.size])
    start, stop = bounds[[index, index + 2]].tolist()
    at_stops = axis.edges(axis.stops)
    inside = (at_stops > start) & (at_stops < stop)
    between = np.linspace(start + 1, stop - 1, max(0, min(stop - start - 1, _SEARCHED)))
    # The stops come first, so that they win ties.
    edges: Ints = np.concatenate([at_stops[inside], between.round().astype(np.intp)])
    if not len(edges):
        return None
    layers = np.tile(bounds, (len(edges), 1))
    layers[:, index + 1] = edges
    good, bad = _counts(bins, axis, layers)
    table, pair = bins.table, [index, index + 1]
    allowed = size_rules(bins, axis).fits(good[:, pair], bad[:, pair]).all(axis=1)
    if not allowed.any():
        return None
    filled = table.counts.weight[: bins.ordinary] > 0
    filled[pair] = True
    moves = steps(bad_rate(good, bad)[:, : bins.ordinary][:, filled])
    breaks = count_breaks(moves, bins.rules.trend if bins.ordered else None)
    iv = woe_and_iv(good, bad, table.all_good, table.all_bad, table.padding)[1].sum(axis=1)
    winner = first_best(np.where(allowed & (breaks == breaks[allowed].min()), iv, -np.inf))
    stops = axis.stops[inside]
    return float(stops[winner]) if winner < len(stops) else axis.cut_at(int(edges[winner]))


def _counts(bins: Bins, axis: Axis, layers: Ints) -> np.ndarray:
    """The good and the bad weight of each table row, for each row of edges."""
    counts = np.zeros((2, len(layers), len(bins.ids)))
    counts[..., : bins.ordinary] = np.diff([axis.good[layers], axis.bad[layers]])
    route: dict[Any, Any] = dict(bins.route)
    for key, rule in bins.layout.merge_rules:
        if (
            host := ruled_host(bins, key, rule, bad_rate(*counts[..., : bins.ordinary]))
        ) is not None:
            route[key] = host
    for key, *own in zip(bins.profile.apart_keys, *bins.profile.apart.classes, strict=True):
        counts[:, np.arange(len(layers)), route[key]] += np.array(own)[:, None]
    return counts
