"""The IV that each position of one cut would give, and which positions the rules allow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.bins import Bins
from ...core.counts import SLACK
from ...core.decimals import Flags, Floats, Ints
from ...core.statistics import bad_rate, woe_and_iv
from ...core.trend import count_breaks, steps
from ...methods.ladder import first_best
from .axes import Axis

#: The best position is sought among all edges between the neighbours, up to this many.
_SEARCHED = 2_000


class Landscape(NamedTuple):
    """At each stop between the neighbouring cuts: IV, and what it would break."""

    cuts: Floats
    iv: Floats
    breaks_trend: Flags
    too_small: Flags
    #: The allowed cut with the most IV, and that IV; None if no position is allowed.
    best: tuple[float, float] | None
    #: Whether the trend is broken wherever the cut goes. Then only worse positions are marked.
    broken_anyway: bool


def survey_cut(bins: Bins, axis: Axis, index: int) -> Landscape:
    cuts = axis.cuts_of(bins)
    low, high = (-np.inf, *cuts)[index], (*cuts, np.inf)[index + 1]
    shown = np.union1d(axis.stops[(axis.stops > low) & (axis.stops < high)], [cuts[index]])
    start, stop = np.array([0, *axis.edges(cuts), axis.size])[[index, index + 2]]
    others = np.linspace(start + 1, stop - 1, max(0, min(stop - start - 1, _SEARCHED))).round()
    # The cut itself comes first and the round stops next, so that they win ties.
    edges = np.concatenate([axis.edges([cuts[index]]), axis.edges(shown), others.astype(np.intp)])
    iv, breaks, small = _outcomes(bins, axis, index, edges, (start, stop))
    usable = (edges > start) & (edges < stop)
    fewest = breaks[usable].min() if usable.any() else breaks[0]
    allowed = (breaks <= fewest) & ~small
    best = None
    if allowed.any():
        winner = first_best(np.where(allowed, iv, -np.inf))
        known = (cuts[index], *shown.tolist())
        best = (
            known[winner] if winner < len(known) else axis.cut_at(int(edges[winner])),
            float(iv[winner]),
        )
    part = slice(1, len(shown) + 1)
    return Landscape(shown, iv[part], breaks[part] > fewest, small[part], best, bool(fewest))


def _outcomes(
    bins: Bins, axis: Axis, index: int, edges: Ints, span: tuple[int, int]
) -> tuple[Floats, Ints, Flags]:
    table, pair, rules = bins.table, slice(index, index + 2), bins.rules

    def halves(running: Floats, merged_in: Floats) -> Floats:
        own = [running[edges] - running[span[0]], running[span[1]] - running[edges]]
        return np.stack(own, axis=1) + merged_in[pair]

    counts, own = table.counts.take(np.arange(bins.ordinary)), bins.own_counts
    good, bad = halves(axis.good, counts.good - own.good), halves(axis.bad, counts.bad - own.bad)
    terms = woe_and_iv(good, bad, table.all_good, table.all_bad, table.padding)[1]
    iv = table.iv - table.iv_terms[pair].sum() + terms.sum(axis=1)
    light = good + bad < rules.small * (table.all_good + table.all_bad) * (1 - SLACK)
    scarcer = np.minimum(good / table.all_good, bad / table.all_bad)
    small = np.asarray((light | (scarcer <= rules.min_class_share * (1 + SLACK))).any(axis=1))
    rates = table.bad_rate[: table.ordinary]
    before, after = (side[~np.isnan(side)] for side in (rates[:index], rates[index + 2 :]))
    rows = [np.tile(before, (len(edges), 1)), bad_rate(good, bad), np.tile(after, (len(edges), 1))]
    return iv, count_breaks(steps(np.hstack(rows)), rules.trend if bins.ordered else None), small
