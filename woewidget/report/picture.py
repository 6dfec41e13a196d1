"""A binning's chart as SVG, which needs no script and reads on light and dark pages."""

from __future__ import annotations

import math

import numpy as np

from ..core.bins import Bins
from ..core.decimals import multiples, round_step
from . import wording
from .markup import Markup, figure, h

_BLUE, _RED = "#3b86cc", "#d6457a"
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 720, 230, 48, 26, 40


def woe_svg(bins: Bins) -> Markup:
    """A bar of WOE for each bin, with its 95% band."""
    table, broken = bins.table, wording.offenders(bins)
    woe = np.nan_to_num(table.woe)
    reach = max(float(np.abs(woe).max()), 0.05 * bins.convention.woe_scale)
    margin = np.minimum(table.margin, reach / 2)
    low, high = (
        min(0.0, (woe - margin).min()) - reach / 5,
        max(0.0, (woe + margin).max()) + reach / 5,
    )
    slot = (_WIDTH - _LEFT) / len(woe)

    def y(value: float) -> float:
        return round(
            _TOP + (high - min(max(value, low), high)) / (high - low) * (_HEIGHT - _TOP - _BOTTOM),
            1,
        )

    def text(words: str, x: float, at: float, anchor: str = "middle") -> Markup:
        return h("text", words, x=round(x, 1), y=at, text_anchor=anchor, fill="currentColor")

    step = round_step((high - low) / 6)
    parts = [text("WOE", _LEFT - 6, 10, "end")]
    for tick in multiples(low, high, step):
        parts += [
            h(
                "line",
                x1=_LEFT,
                x2=_WIDTH,
                y1=y(tick),
                y2=y(tick),
                stroke="currentColor",
                opacity=0.5 if tick == 0 else 0.12,
            ),
            text(
                figure(tick, max(0, -math.floor(math.log10(step)))), _LEFT - 6, y(tick) + 4, "end"
            ),
        ]
    room = int(slot / 6)
    for row, (label, value) in enumerate(zip(table.labels, woe.tolist(), strict=True)):
        middle, band = _LEFT + (row + 0.5) * slot, float(table.margin[row])
        top, bottom = y(max(value, 0)), y(min(value, 0))
        look = {
            "fill": _RED if row in broken else _BLUE,
            "opacity": 0.8 if row < bins.ordinary else 0.45,
        }
        box = {"x": round(middle - 0.38 * slot, 1), "width": round(0.76 * slot, 1), "y": top}
        parts += [
            h(
                "rect",
                h("title", f"{label}: WOE {figure(table.woe[row])}"),
                height=round(max(bottom - top, 1), 1),
                **box,
                **look,
            ),
            h(
                "line",
                x1=round(middle, 1),
                x2=round(middle, 1),
                y1=y(value - band),
                y2=y(value + band),
                stroke="currentColor",
                opacity=0.6,
            ),
        ]
        if room >= 3 or (row + 1) % math.ceil(20 / slot) == 0:
            mark = "▲" * (row in broken) + "✎" * (row in table.manual)
            parts.append(text(f"{mark}{row + 1}", middle, _HEIGHT - 24))
        if room >= 7:
            parts.append(
                text(label if len(label) <= room else f"{label[: room - 1]}…", middle, _HEIGHT - 9)
            )
    return h(
        "svg",
        parts,
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label=f"WOE by bin of {bins.variable.title}",
        font_size=11,
        style=f"display:block;width:100%;max-width:{_WIDTH}px;height:auto;margin:8px 0",
    )
