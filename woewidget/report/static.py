"""A binning or a ranking as HTML that needs no kernel, and reads on light and dark pages."""

from __future__ import annotations

import math
from base64 import b64encode
from typing import Any

from ..core.bins import Bins
from ..storage.document import Document, Entry
from . import wording
from .markup import NO_MATH, Markup, figure, h, percent
from .ranking import ranked_summary
from .svg import woe_svg

_ROOT = "div.woewidget-static." + NO_MATH.replace(" ", ".")
TEXT, QUIET = "text-align:left", "opacity:.75;margin:2px 0"
_ALARM = "text-align:left;font-weight:700;color:var(--woe-alarm,#d6457a)"
_ROWS_SHOWN = 200
#: For pages that leave tables bare, as marimo does. `:where` lets any rule of the page's own win.
_CELLS = Markup(
    "<style>:where(.woewidget-static :is(th,td)){padding:.2em .6em;text-align:right}"
    ":where(.woewidget-static thead){border-bottom:1px solid #8888}</style>"
)


def static_root(*children: Any) -> Markup:
    return h(_ROOT, _CELLS, children)


def chart_box(svg: Markup) -> Markup:
    """An untrusted notebook loses an SVG's tags and keeps their text, which must not show."""
    return h("div", svg, style="font-size:0")


def _chart_image(bins: Bins) -> Markup:
    """Readers that strip scripts also strip an SVG's tags, but they keep an image."""
    own = '<svg xmlns="http://www.w3.org/2000/svg" color="#787878" font-family="sans-serif"'
    source = b64encode(woe_svg(bins).replace("<svg", own, 1).replace("margin:8px 0", "").encode())
    about = f"WOE by bin of {bins.variable.title}"
    return h(
        "div", h("img", src=f"data:image/svg+xml;base64,{source.decode()}", alt=about, width=720)
    )


def binning_html(entry: Entry, table_notes: bool = True, as_image: bool = False) -> Markup:
    bins, found = entry.bins, entry.found
    variable, table = bins.variable, bins.table
    gini, ks = table.gini_and_ks
    about = f"IV {figure(table.iv)} ({found.strength(table.iv)}) · {wording.status(bins)[0]}"
    notes = [remark.text for remark in found.remarks]
    notes += bins.all_notes if table_notes else bins.own_notes
    rows = [
        h(
            "tr",
            h("td", number),
            h("td", label, style=TEXT),
            (h("td", cell) for cell in cells),
            h("td", ", ".join(flags), style=TEXT),
        )
        for number, (label, cells, flags) in enumerate(
            zip(table.labels, wording.figures(bins), wording.flags(bins), strict=True), 1
        )
    ]
    head = h(
        "tr",
        h("th", "#"),
        h("th", "Bin", style=TEXT),
        (h("th", n) for n in wording.HEADINGS),
        h("th", "Flags", style=TEXT),
    )
    return static_root(
        h(
            "div",
            h("strong", variable.title),
            variable.label and f" ({variable.label})",
            f" · {about}",
        ),
        h(
            "div",
            not math.isnan(found.cv_iv) and f"Cross-validated IV {found.cv_iv:.4f} · ",
            f"Gini {gini:.3f} · KS {ks:.3f} · ",
            f"{bins.convention.formula} · {variable.target.description}",
            style=QUIET,
        ),
        found.verdict.kind
        and h("div", _verdict(found.verdict.kind, "span"), f" · {found.verdict.text}"),
        _chart_image(bins) if as_image else chart_box(woe_svg(bins)),
        h(
            "table",
            h("thead", head),
            h("tbody", rows),
            style="margin:4px 0;font-variant-numeric:tabular-nums",
        ),
        (h("div", note, style=QUIET) for note in notes),
    )


def _verdict(kind: object, tag: str) -> Markup:
    return h(tag, kind, style=_ALARM if kind in ("leak", "suspect") else TEXT)


def summary_html(document: Document, most: int | None = _ROWS_SHOWN) -> Markup:
    summary = ranked_summary(document)
    shown = summary.iloc[:most].drop(columns=["label", "keep", "notes", "failed_checks", "ks"])
    marks = shown.pop("reviewed")
    if summary["reviewed"].any():
        shown.insert(0, "reviewed", marks.map({True: "yes", False: "no"}))
    labels = [
        f"{name}{f' ({label})' if label else ''}{'' if keep or kind == 'skipped' else ', dropped'}"
        for name, label, keep, kind in zip(
            summary.index, summary["label"], summary["keep"], summary["type"], strict=True
        )
    ]

    def cell(column: str, value: object) -> Markup:
        if column == "verdict":
            return _verdict(value, "td")
        if isinstance(value, float):
            return h("td", percent(value) if column.endswith("share") else figure(value, 3))
        return h("td", value, style=None if column == "bins" else TEXT)

    head = [
        h("th", str(name).replace("_", " "), style=None if column.dtype.kind in "if" else TEXT)
        for name, column in shown.items()
    ]
    rows = []
    for label, row, notes in zip(labels, shown.to_dict("records"), summary["notes"], strict=False):
        name = h("th", label, style=f"{TEXT};max-width:260px;overflow-wrap:break-word")
        rows.append(h("tr", name, (cell(*pair) for pair in row.items())))
        if notes:
            rows.append(
                h("tr", h("td"), h("td", notes, colspan=len(row), style=f"{TEXT};opacity:.75"))
            )
    rest = len(summary) - len(shown)
    return static_root(
        (h("div", note, style=QUIET) for note in document.notes),
        h(
            "table",
            h("thead", h("tr", h("th", "variable", style=TEXT), head)),
            h("tbody", rows),
            style="table-layout:auto;margin:0",
        ),
        rest > 0 and h("div", f"{rest:,} more variables are in summary().", style=QUIET),
    )
