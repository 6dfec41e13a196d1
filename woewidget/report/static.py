"""A binning as HTML that needs no script and no kernel, and reads on light and dark pages."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.decimals import multiples, round_step
from ..core.statistics import strength
from . import wording
from .markup import NO_MATH, Markup, figure, h, percent

_BLUE, _RED = "#3b86cc", "#d6457a"
_ROOT = "div.woewidget-static." + NO_MATH.replace(" ", ".")
_TEXT, _QUIET = "text-align:left", "opacity:.75;margin:2px 0"
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 720, 230, 48, 26, 40
_ROWS_SHOWN = 200


def binning_html(bins: Bins) -> Markup:
    variable, table = bins.variable, bins.table
    gini, ks = table.gini_and_ks
    about = f"IV {figure(table.iv)} ({strength(table.iv)}) · {wording.status(bins)[0]}"
    rows = [
        h(
            "tr",
            h("td", number),
            h("td", label, style=_TEXT),
            (h("td", cell) for cell in cells),
            h("td", ", ".join(flags), style=_TEXT),
        )
        for number, (label, cells, flags) in enumerate(
            zip(table.labels, wording.figures(bins), wording.flags(bins), strict=True), 1
        )
    ]
    head = h(
        "tr",
        h("th", "#"),
        h("th", "Bin", style=_TEXT),
        (h("th", n) for n in wording.HEADINGS),
        h("th", "Flags", style=_TEXT),
    )
    return h(
        _ROOT,
        h(
            "div",
            h("strong", variable.title),
            variable.label and f" ({variable.label})",
            f" · {about}",
        ),
        h(
            "div",
            f"Gini {gini:.3f} · KS {ks:.3f} · ",
            f"{bins.convention.formula} · {variable.target.description}",
            style=_QUIET,
        ),
        chart(bins),
        h(
            "table",
            h("thead", head),
            h("tbody", rows),
            style="margin:4px 0;font-variant-numeric:tabular-nums",
        ),
        (h("div", note, style=_QUIET) for note in bins.all_notes),
    )


def summary_html(summary: pd.DataFrame, most: int | None = _ROWS_SHOWN) -> Markup:
    shown = summary.iloc[:most].drop(columns=["label", "keep", "notes"])
    labels = [
        f"{name}{f' ({label})' if label else ''}{'' if keep or kind == 'skipped' else ', dropped'}"
        for name, label, keep, kind in zip(
            summary.index, summary["label"], summary["keep"], summary["type"], strict=True
        )
    ]

    def cell(column: str, value: object) -> Markup:
        if isinstance(value, float):
            return h("td", percent(value) if column.endswith("share") else figure(value, 3))
        return h("td", value, style=None if column == "bins" else _TEXT)

    head = [
        h("th", str(name).replace("_", " "), style=None if column.dtype.kind in "if" else _TEXT)
        for name, column in shown.items()
    ]
    rows = []
    for label, row, notes in zip(labels, shown.to_dict("records"), summary["notes"], strict=False):
        name = h("th", label, style=f"{_TEXT};max-width:260px;overflow-wrap:break-word")
        rows.append(h("tr", name, (cell(*pair) for pair in row.items())))
        if notes:
            rows.append(
                h("tr", h("td"), h("td", notes, colspan=len(row), style=f"{_TEXT};opacity:.75"))
            )
    rest = len(summary) - len(shown)
    return h(
        _ROOT,
        h(
            "table",
            h("thead", h("tr", h("th", "variable", style=_TEXT), head)),
            h("tbody", rows),
            style="table-layout:auto;margin:0",
        ),
        rest > 0 and h("div", f"{rest:,} more variables are in summary().", style=_QUIET),
    )


def chart(bins: Bins) -> Markup:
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
