"""The bqplot figure: all of the chart that stands still in a drag. The bins lie over it."""

from __future__ import annotations

from typing import Any

import bqplot
import numpy as np

from ..chart.geometry import HISTOGRAM_TOP, WOE_BOTTOM, Geometry
from ..core.bins import Bins
from ..core.decimals import Floats, multiples, round_step

#: js/styles/chart.css insets the plot that lies over the figure by the same margins.
MARGIN = {"top": 52, "right": 12, "bottom": 54, "left": 48}

_NONE = "transparent"


class Chart:
    def __init__(self) -> None:
        x, self._woe, height = (
            bqplot.LinearScale(min=0, max=1, allow_padding=False) for _ in range(3)
        )

        def lines(y: Any, **look: Any) -> bqplot.Lines:
            return bqplot.Lines(scales={"x": x, "y": y}, enable_hover=False, **look)

        self._histogram = lines(
            height, fill="inside", colors=[_NONE], fill_colors=["var(--ww-good)", "var(--ww-bad)"]
        )
        self._zero = lines(self._woe, colors=["var(--ww-rule)"], stroke_width=1)
        self._fine = lines(
            self._woe, colors=["var(--ww-fine)"], stroke_width=1, marker="circle", marker_size=12
        )
        # One format for all: bqplot can apply a new format too late for new tick values.
        self._ticks = bqplot.Axis(
            scale=self._woe, side="left", tick_format="~g", grid_color="var(--ww-grid)"
        )
        self.figure = bqplot.Figure(
            marks=[self._histogram, self._zero, self._fine],
            axes=[self._ticks],
            fig_margin=MARGIN,
            padding_y=0,
            animation_duration=0,
            background_style={"fill": _NONE},
        )
        self.figure.add_class("ww-figure")
        self._geometry: Geometry | None = None

    def draw(self, geometry: Geometry, bins: Bins) -> None:
        if geometry is self._geometry:
            return
        self._geometry = geometry
        low, high = geometry.low, geometry.high
        with self._woe.hold_sync():
            self._woe.min = low - (high - low) * WOE_BOTTOM / (1 - WOE_BOTTOM)
            self._woe.max = high
        # A tick at the very top would reach the flag of a cut at the far left.
        top = min(high - 0.06 * (high - low), 100.0 if geometry.measure == "rate" else high)
        self._ticks.tick_values = multiples(low, top, round_step((high - low) / 6))
        _set(self._zero, np.array([0.0, 1.0]), np.full(2, geometry.average))
        spots, values = geometry.fine
        self._fine.stroke_width = float(bins.ordered)
        self._fine.marker_size = 40 if len(spots) < 16 else 12
        known = ~np.isnan(values)
        _set(self._fine, spots[known] * geometry.width, values[known].clip(low, high))
        _set(self._histogram, *_histogram(geometry, bins))


def _histogram(geometry: Geometry, bins: Bins) -> tuple[Floats, Floats]:
    """Goods stacked on bads. Height is weight over width, so unequal bars compare by area."""
    axis, profile = geometry.axis, bins.profile
    spots, edges = axis.bars()
    ends = spots * geometry.width
    held = [geometry.apart.index(key) for key in profile.apart_keys]
    slots = geometry.slots[held]
    spans = np.concatenate([np.stack([ends[:-1], ends[1:]], axis=1), slots])
    good = np.append(np.diff(axis.good[edges]), profile.apart.good)
    bad = np.append(np.diff(axis.bad[edges]), profile.apart.bad)
    widths = np.diff(spans, axis=1)
    density = (good + bad) / widths[:, 0].clip(1e-3)
    tallest = density[: len(edges) - 1].max(initial=0) or density.max()
    top = np.where(density > 0, (density / tallest).clip(0.012, 1), 0) * HISTOGRAM_TOP
    middle = top * bad / np.where(good + bad > 0, good + bad, 1)
    spans = spans + np.minimum(widths * 0.06, 0.004) * [1, -1]
    return _sides(spans), np.array([_boxes(middle, top), _boxes(middle * 0, middle)])


def _sides(spans: Floats) -> Floats:
    """The x of each box's four corners, and of a gap. bqplot logs an error if a gap comes last."""
    return spans[:, [0, 0, 1, 1, 1]].ravel()[:-1]


def _boxes(bottom: Floats, top: Floats) -> Floats:
    return np.stack([bottom, top, top, bottom, np.full(len(top), np.nan)], axis=1).ravel()[:-1]


def _set(mark: bqplot.Lines, x: Floats, y: Floats) -> None:
    # NaN never equals itself, so without this check an unchanged mark would be sent again.
    if not (np.array_equal(mark.x, x) and np.array_equal(mark.y, y, equal_nan=True)):
        with mark.hold_sync():
            mark.x, mark.y = x, y
