"""Where things stand in the plot. It is fixed for a gesture, so nothing jumps during a drag."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.bins import Bins
from ....core.decimals import Floats
from ....core.statistics import woe_and_iv
from ....core.variable import Apart
from ...state.axes import Axis

#: The plot's height from the bottom: the histogram, a gap for bin numbers, then WOE.
HISTOGRAM_TOP = 0.22
WOE_BOTTOM = 0.3

_SLOT, _GAP, _MOST_APART = 0.085, 0.02, 0.32
_FINE_BINS = 30
_ROWS_A_POINT = 12


@dataclass(frozen=True, eq=False)
class Geometry:
    """`x` runs from 0 to 1 over the whole plot: the axis, then a slot for each code."""

    axis: Axis
    apart: tuple[Apart, ...]
    fine: tuple[Floats, Floats]
    low: float
    high: float

    @cached_property
    def width(self) -> float:
        """The part of the plot that the axis takes."""
        return 1 - min(_SLOT * len(self.apart), _MOST_APART) - _GAP * bool(self.apart)

    @cached_property
    def slots(self) -> Floats:
        """The left and right of each code's slot."""
        ends = np.linspace(self.width + _GAP, 1, len(self.apart) + 1)
        return np.stack([ends[:-1], ends[1:]], axis=1)

    def spans(self, bins: Bins) -> tuple[Floats, list[int]]:
        """The left and right of each interval or group and each slot, with its table row."""
        ends = np.array([0, *self.axis.spots(self.axis.cuts_of(bins)), 1]) * self.width
        ordinary = np.stack([ends[:-1], ends[1:]], axis=1)[: bins.ordinary]
        inset = np.diff(self.slots, axis=1) * [0.14, -0.14]
        rows = [*range(bins.ordinary), *(bins.route[key] for key in self.apart)]
        return np.concatenate([ordinary, self.slots + inset]), rows

    def height(self, woe: Floats) -> Floats:
        """WOE as a part of the plot's height."""
        inside = (woe.clip(self.low, self.high) - self.low) / (self.high - self.low)
        return WOE_BOTTOM + inside * (1 - WOE_BOTTOM)


def fit_geometry(bins: Bins, axis: Axis, last: Geometry | None) -> Geometry:
    """Room for these bins. The last geometry stays for as long as it has that."""
    apart, woe = bins.mergeable, np.nan_to_num(bins.table.woe)
    same = last is not None and last.axis is axis and last.apart == apart
    if last is not None and same and last.low <= woe.min() and woe.max() <= last.high:
        return last
    fine = last.fine if last is not None and same else _fine_woe(bins, axis)
    usual = np.percentile(fine[1], [2, 98]) if len(fine[1]) else fine[1]
    known = np.concatenate([woe, usual, [0.0]])
    spread = max(float(np.ptp(known)), 0.4 * bins.convention.woe_scale)
    # Room for each band and its label, though not for the whole band of a tiny bin.
    margin = bins.table.margin.clip(max=0.3 * spread)
    known = np.concatenate([known, woe - margin, woe + margin])
    return Geometry(axis, apart, fine, known.min() - 0.14 * spread, known.max() + 0.14 * spread)


def _fine_woe(bins: Bins, axis: Axis) -> tuple[Floats, Floats]:
    """The spot and WOE of narrow slices, each with enough of the rarer class to mean something."""
    table = bins.table
    if not axis.size:
        return np.array([]), np.array([])
    rarer = min(axis.good[-1] / table.weights.good, axis.bad[-1] / table.weights.bad)
    if axis.mode == "levels":
        edges = axis.bars()[1]
    else:
        edges = axis.quantile_edges(int(np.clip(rarer / _ROWS_A_POINT, 6, _FINE_BINS)))
    good, bad = np.diff(axis.good[edges]), np.diff(axis.bad[edges])
    woe = woe_and_iv(good, bad, table.all_good, table.all_bad, table.weights.half_rows)[0]
    return axis.centres(edges), woe * bins.convention.factor
