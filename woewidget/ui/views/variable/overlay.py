"""What lies over the figure: ticks, labels, flags, and the data for the handles."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....report import wording
from ....report.markup import Markup, figure, h, join, percent
from ...state.axes import LevelAxis
from ...state.editor import Editor
from ...state.session import Session
from ..controls import share_of
from .geometry import Geometry

#: With more levels or bins than these, labels and badges would not fit; the table has them.
_MOST_LABELS = 60
_MOST_BADGES = 16
#: The heights between which a label is clear of the handles' flags and of the bins' numbers.
_LOWEST_LABEL, _HIGHEST_LABEL = 0.36, 0.9


def stops(geometry: Geometry) -> dict[str, Any]:
    axis = geometry.axis
    return {
        "values": axis.stops.tolist(),
        "xs": (axis.spots(axis.stops) * geometry.width).round(6).tolist(),
        "texts": [axis.text(cut) for cut in axis.stops.tolist()],
        "round": np.isin(axis.stops, axis.round_stops).tolist(),
        "width": geometry.width,
        "levels": isinstance(axis, LevelAxis),
    }


def handles(session: Session, geometry: Geometry) -> dict[str, Any]:
    editor, axis = session.editor, geometry.axis
    cuts, locked = editor.cuts, editor.bins.layout.locked
    xs = (axis.spots(cuts) * geometry.width).round(6).tolist()
    return {
        "variable": session.names.index(session.name),
        "revision": len(editor.revisions) - 1,
        "selected": editor.selected_cut,
        "bins": list(editor.selection),
        "cuts": [
            {"value": cut, "x": x, "text": axis.text(cut), "locked": cut in locked}
            for cut, x in zip(cuts, xs, strict=True)
        ],
    }


def draw_setting(session: Session, geometry: Geometry) -> Markup:
    """The labels that do not change with the cuts."""
    axis, variable = geometry.axis, session.editor.committed.variable
    ticks = [
        h("span.ww-tick", text, style=f"left:{share_of(x * geometry.width)}")
        for x, text in axis.ticks()
    ]
    levels = []
    if isinstance(axis, LevelAxis) and axis.size <= _MOST_LABELS:
        each = geometry.width / max(axis.size, 1)
        levels = [
            h(
                "div.ww-slot.ww-level" + ".ww-short" * (len(text) <= 2),
                h("span", text),
                style=_span(n * each, (n + 1) * each),
                data_level=text,
                title=f"{text}: drag to another group",
            )
            for n, text in enumerate(map(variable.text, axis.order))
        ]
    elif isinstance(axis, LevelAxis):
        order = "in their own order" if session.editor.committed.ordered else "by bad rate"
        ticks = [
            h(
                "span.ww-tick",
                f"{axis.size:,} levels, {order}",
                style=f"left:{share_of(geometry.width / 2)}",
            )
        ]
    slots = []
    for span, key in zip(geometry.slots, geometry.apart, strict=True):
        title = variable.apart_text(key)
        text = variable.text(key.code) if key.kind == "special" else title
        tag = "div.ww-slot" + ".ww-short" * (len(text) <= 3)
        slots.append(h(tag, h("span", text), style=_span(*span), title=title))
    keys = {"band": "95% band", "fine": "narrow slices", "good": "good", "bad": "bad"}
    if session.study.holdout is not None:
        keys = {"holdout": "hold-out"} | keys
    return join(
        [
            h("span.ww-pane.ww-pane-woe", geometry.measure.axis_title),
            h("span.ww-pane.ww-pane-rows", "Weight" if variable.target.weighted else "Rows"),
            h("span.ww-pane.ww-pane-iv", "IV"),
            h("div.ww-baseline", style=f"width:{share_of(geometry.width)}"),
            bool(slots) and h("div.ww-divider", style=f"left:{share_of(geometry.width + 0.01)}"),
            h("div.ww-ticks", ticks),
            levels,
            slots,
            h(
                "div.ww-legend",
                (h("span", h(f"i.ww-key-{key}"), text) for key, text in keys.items()),
            ),
        ]
    )


def draw_marks(editor: Editor, geometry: Geometry) -> Markup:
    """Over each bin: its number, value and flags. A click selects the bin."""
    bins, measure = editor.bins, geometry.measure
    table, flags, (spans, rows) = bins.table, wording.flags(bins), geometry.spans(bins)
    average, values, margin = (
        measure.average(table),
        measure.values(table)[rows],
        table.margin[rows],
    )
    bottoms, tops = (
        geometry.height(np.nan_to_num(end[rows], nan=average)) for end in measure.band(table)
    )
    # A label goes beyond the band, away from the average, unless the plot ends there.
    above = np.where(values >= average, tops < _HIGHEST_LABEL, bottoms < _LOWEST_LABEL)
    anchors = np.where(above, tops.clip(max=_HIGHEST_LABEL), bottoms.clip(min=_LOWEST_LABEL))
    digits, found = wording.woe_digits(bins), []
    for place, row in enumerate(rows):
        merged = (
            place >= bins.ordinary and geometry.apart[place - bins.ordinary] in bins.layout.merges
        )
        words = [] if merged else flags[row]
        text = f"in {row + 1}" if merged else measure.text(values[place], bins)
        off = "↑" if values[place] > geometry.high else "↓" if values[place] < geometry.low else ""
        side = (
            f"bottom:{share_of(anchors[place])}"
            if above[place]
            else f"top:{share_of(1 - anchors[place])}"
        )
        hint = [
            f"{row + 1}. {table.labels[row]}",
            f"WOE {figure(table.woe[row], digits)} ± {figure(margin[place], digits)}",
            f"Bad rate {percent(table.bad_rate[row])}, share {percent(table.share[row])}",
            *words,
        ]
        signs = "▲" * ("trend" in words) + "✎" * ("set by hand" in words)
        others = [word for word in words if word not in ("trend", "set by hand")]
        found.append(
            h(
                "div.ww-bin"
                + ".ww-broken" * ("trend" in words)
                + ".ww-selected" * (row in editor.selected_bins),
                h("span.ww-woe", signs, h("span", text + off), style=side),
                not merged
                and h(
                    "span.ww-tags",
                    h("span.ww-number", row + 1),
                    bool(others)
                    and len(rows) <= _MOST_BADGES
                    and h("span.ww-warning", "!", h("span", " " + ", ".join(others))),
                ),
                style=_span(*spans[place]),
                title="\n".join(hint),
                data_bin=row,
                data_group=row if place < bins.ordinary else None,
            )
        )
    return join(found)


def _span(left: float, right: float) -> str:
    return f"left:{share_of(left)};width:{share_of(right - left)}"
