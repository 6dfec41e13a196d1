"""The record for a reviewer: what was changed, why and at what cost, and what is reviewed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from ..core.bins import Bins
from ..core.findings import Change
from ..storage.document import Document, Entry
from . import wording
from .markup import Markup, figure, h, percent
from .svg import woe_svg


def versions(entry: Entry) -> dict[str, Bins]:
    """The automatic bins and the hand-edited ones, by heading; nothing if there are no edits."""
    if entry.automatic is None:
        return {}
    return {"Automatic": entry.automatic, "Edited by hand": entry.bins}


def standing(entry: Entry) -> str:
    """Its review mark, and what hand edits did to its IV."""
    mark = "Reviewed" if entry.reviewed else "Not reviewed"
    if entry.automatic is None:
        return mark
    change = figure(entry.bins.table.iv - entry.automatic.table.iv, signed=True)
    return f"{mark} · edited by hand, which changed IV by {change}"


def has_record(document: Document) -> bool:
    return any(e.history or e.reviewed or e.automatic for e in document.entries.values())


def progress_line(document: Document) -> str:
    entries = document.entries.values()
    reviewed, edited = sum(e.reviewed for e in entries), sum(bool(e.automatic) for e in entries)
    # A card holds only its own variables, and its steps say why the others are out.
    dropped = "" if document.card else f" · dropped: {sum(not e.keep for e in entries):,}"
    return f"Reviewed: {reviewed:,} of {len(entries):,} · edited by hand: {edited:,}{dropped}"


def comparison_html(entry: Entry) -> Markup | None:
    """Both versions side by side, their charts on one scale."""
    if not (both := versions(entry)):
        return None
    sides = []
    for heading, bins in both.items():
        table, digits = bins.table, wording.woe_digits(bins)
        rows = (
            h(
                "tr",
                h("td.text", label, " ✎" * (row in table.manual)),
                h("td", percent(table.share[row])),
                h("td", percent(table.bad_rate[row])),
                h("td", figure(table.woe[row], digits)),
            )
            for row, label in enumerate(table.labels)
        )
        head = h("tr", h("th.text", "Bin"), (h("th", n) for n in ("Share", "Bad rate", "WOE")))
        sides.append(
            h(
                "div",
                h("h4", heading),
                h("div", wording.headline(bins)),
                woe_svg(bins, 520, beside=list(both.values())),
                h("table", h("thead", head), h("tbody", rows)),
            )
        )
    return h("div", h("h3", "Beside the automatic bins"), h("div.versions", sides))


def history_html(history: Sequence[Change]) -> Markup:
    holdout = any(
        not math.isnan(gini)
        for change in history
        for gini in (change.holdout_gini_before, change.holdout_gini_after)
    )
    rows = (
        h(
            "tr",
            h("td.text.whole", f"{pd.to_datetime(change.when, utc=True):%Y-%m-%d %H:%M}"),
            h("td.text", h("strong", change.action), " ", change.reason),
            h("td.whole", _step(change.iv_before, change.iv_after, 4)),
            holdout
            and h("td.whole", _step(change.holdout_gini_before, change.holdout_gini_after, 3)),
            h("td.text.comment", change.comment),
        )
        for change in history
    )
    head = h(
        "tr",
        (h("th.text", text) for text in ("When (UTC)", "Change")),
        (h("th", text) for text in ["IV", *["Hold-out Gini"] * holdout]),
        h("th.text", "Comment"),
    )
    return h("table.history", h("thead", head), h("tbody", rows))


def _step(before: float, after: float, digits: int) -> str:
    return " → ".join(dict.fromkeys(figure(value, digits) for value in (before, after)))
