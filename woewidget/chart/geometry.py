"""Where things stand in the plot. It is fixed for a gesture, so nothing jumps during a drag."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats, Ints
from ..core.statistics import bad_rate, woe_and_iv
from ..core.table import Table
from ..core.variable import Apart
from .axes import Axis

#: Parts of the plot's height, from the bottom: the histogram, a gap, then WOE or the bad rate.
HISTOGRAM_TOP = 0.14
WOE_BOTTOM = 0.17

MEASURES = ("woe", "rate")

_SLOT, _GAP, _MOST_APART = 0.085, 0.02, 0.32
_FINE_BINS = 30
_ROWS_A_POINT = 12


@dataclass(frozen=True, eq=False)
class Geometry:
    """`x` runs from 0 to 1 over the whole plot: the axis, then a slot for each code."""

    axis: Axis
    #: What the height shows: "woe", or "rate" for the bad rate in percent.
    measure: str
    apart: tuple[Apart, ...]
    #: The spot and the value of each of some narrow slices.
    fine: tuple[Floats, Floats]
    low: float
    #: The value of all rows together, which the bars rise or fall from.
    average: float
    high: float

    @cached_property
    def width(self) -> float:
        """The part of the plot that the axis takes."""
        return 1 - min(_SLOT * len(self.apart), _MOST_APART) - _GAP * bool(self.apart)

    @cached_property
    def slots(self) -> Floats:
        """The left and right of each code's bar."""
        ends = np.linspace(self.width + _GAP, 1, len(self.apart) + 1)
        return np.stack([ends[:-1], ends[1:]], axis=1) + np.diff(ends)[:, None] * [0.14, -0.14]


def heights_of(table: Table, measure: str) -> Floats:
    return table.woe if measure == "woe" else 100 * table.bad_rate


def fit_geometry(bins: Bins, axis: Axis, measure: str, last: Geometry | None) -> Geometry:
    """Room for these bins. The last geometry stays for as long as it has that."""
    apart, table, as_woe = bins.mergeable, bins.table, measure == "woe"
    rate = table.all_bad / (table.all_good + table.all_bad)
    average = 0.0 if as_woe else 100 * rate
    values = np.nan_to_num(heights_of(table, measure), nan=average)
    same = last is not None and last.axis is axis and (last.apart, last.measure) == (apart, measure)
    if last is not None and same and last.low <= values.min() and values.max() <= last.high:
        return last
    fine = last.fine if last is not None and same else _fine(table, axis, measure)
    slices = fine[1][np.isfinite(fine[1])]
    known = np.concatenate(
        [values, np.percentile(slices, [2, 98]) if len(slices) else [], [average]]
    )
    # How far the height moves for a step of 1 in the log odds.
    unit = table.convention.woe_scale if as_woe else 100 * rate * (1 - rate)
    # The axis spans 0.4 in log odds at least, so that a trifle looks like one.
    spread = max(float(np.ptp(known)), 0.4 * unit)
    # Room for each band and its label, though not for the whole band of a tiny bin.
    margin = table.margin
    if not as_woe:
        margin = margin / table.convention.woe_scale * values * (1 - values / 100)
    margin = margin.clip(max=0.3 * spread)
    known = np.concatenate([known, values - margin, values + margin])
    low = max(known.min() - 0.1 * spread, -np.inf if as_woe else 0.0)
    return Geometry(axis, measure, apart, fine, low, average, known.max() + 0.14 * spread)


def _fine(table: Table, axis: Axis, measure: str) -> tuple[Floats, Floats]:
    """Each slice has enough of the rarer class to be telling."""
    if not axis.size:
        return np.array([]), np.array([])
    rarer = min(axis.good[-1] / table.weights.good, axis.bad[-1] / table.weights.bad)
    if axis.mode == "levels":
        edges = axis.bars()[1]
    else:
        count = int(np.clip(rarer / _ROWS_A_POINT, 6, _FINE_BINS))
        least = min(0.75 / count, 2 * _ROWS_A_POINT / max(rarer, 1))
        edges = _pooled(axis, axis.quantile_edges(count), least)
    if (shown := axis.shown_edges) is not None:
        edges = np.unique(shown[shown.searchsorted(edges)])
    good, bad = np.diff(axis.good[edges]), np.diff(axis.bad[edges])
    if measure != "woe":
        return axis.centres(edges), 100 * bad_rate(good, bad)
    woe = woe_and_iv(good, bad, table.all_good, table.all_bad, table.weights.half_rows)[0]
    return axis.centres(edges), woe * table.convention.factor


def _pooled(axis: Axis, edges: Ints, least: float) -> Ints:
    """The edges that leave each slice this share of the weight, as a sparse tail's would not."""
    weight = axis.good[edges] + axis.bad[edges]
    kept, enough = [0], least * weight[-1]
    for n in range(1, len(edges) - 1):
        if min(weight[n] - weight[kept[-1]], weight[-1] - weight[n]) >= enough:
            kept.append(n)
    return edges[[*kept, -1]]
