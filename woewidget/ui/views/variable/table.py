"""The Table view, with the controls for merging codes and for setting a WOE by hand."""

from __future__ import annotations

from ....core.bins import Bins
from ....core.stability import Tally
from ....core.variable import Apart
from ....report import wording
from ....report.markup import Markup, figure, h, join, percent
from ...state.editor import Editor
from ..controls import button, choice, field, pressed, send

#: The stylesheet hides some of these columns when the widget is narrow.
_CELLS = [f"td.ww-col-{name.lower().replace(' ', '-')}" for name in wording.HEADINGS]
_SIGNS = {"trend": "▲ ", "set by hand": "✎ "}


def draw_table(editor: Editor, holdout: Tally | None) -> Markup:
    bins = editor.bins
    counted, digits = bins.table, wording.woe_digits(bins)
    rows = []
    for row, (cells, flags) in enumerate(
        zip(wording.figures(bins), wording.flags(bins), strict=True)
    ):
        label, chosen = counted.labels[row], row in editor.selected_bins
        words = ", ".join(_SIGNS.get(flag, "") + flag for flag in flags)
        rows.append(
            h(
                "tr"
                + ".ww-broken" * ("trend" in flags)
                + ".ww-selected" * chosen
                + ".ww-first-apart" * (row == bins.ordinary),
                h("td.ww-col-number", row + 1),
                h(
                    "th",
                    h("button", label, type="button", aria_pressed=pressed(chosen), title=label),
                    scope="row",
                ),
                map(h, _CELLS, cells),
                holdout
                and h(
                    "td.ww-col-holdout",
                    figure(holdout.woe[row], digits),
                ),
                h("td.ww-col-flags", words, title=words or None),
                data_bin=row,
            )
        )
    headings = [
        h(cell.replace("td", "th", 1), name)
        for cell, name in zip(_CELLS, wording.HEADINGS, strict=True)
    ]
    head = h(
        "tr",
        h("th.ww-col-number", "#"),
        h("th", "Bin"),
        headings,
        holdout and h("th.ww-col-holdout", "Hold-out", title="WOE on the validation rows"),
        h("th.ww-col-flags", "Flags"),
    )
    unseen = holdout is not None and holdout.share[-1] > 0
    return join(
        [
            h(
                "div.ww-rows",
                h("table.ww-table", h("thead", head), h("tbody", rows), data_testid="table"),
            ),
            h(
                "div.ww-bin-tools",
                _merges(bins),
                _manual(bins, editor.selected_bin),
                h("p.ww-gap", _gap(editor), data_testid="gap"),
                holdout
                and bool(unseen)
                and h(
                    "p.ww-quiet",
                    f"{percent(holdout.share[-1])} of the hold-out has values unseen in fitting.",
                ),
            ),
        ]
    )


def _gap(editor: Editor) -> str:
    best = editor.best()
    gap = best.table.iv - editor.bins.table.iv
    which = "proven best" if best.proven and not best.layout.merges else "best found"
    if abs(gap) < 5e-5:
        return f"The {which} IV under these rules"
    if gap > 0:
        return f"{gap:.4f} below the {which} under these rules ({best.table.iv:.4f})"
    return f"{-gap:.4f} above what Auto-bin finds under these rules ({best.table.iv:.4f})"


def _merges(bins: Bins) -> list[Markup]:
    apart = [bins.variable.apart_text(place) for place in bins.ids if isinstance(place, Apart)]
    names = [f"in {row}: {name[:36]}" for row, name in enumerate([*bins.own_labels, *apart], 1)]
    controls = []
    for number, key in enumerate(bins.mergeable):
        hosts = {row: name for row, name in enumerate(names) if bins.ids[row] != key}
        chosen = bins.route[key] if key in bins.layout.merges else ""
        chosen = dict(bins.layout.merge_rules).get(key, chosen)
        controls.append(
            choice(
                bins.variable.apart_text(key),
                {
                    "": "own bin",
                    "nearest": "with the nearest risk",
                    "worst": "with the worst",
                    **hosts,
                },
                chosen,
                send("merge", code=number),
            )
        )
    return controls


def _manual(bins: Bins, row: int) -> Markup:
    manual = bins.table.manual.get(row)
    text = "" if manual is None else repr(manual)
    return h(
        "div.ww-manual",
        field(f"Set WOE of bin {row + 1} by hand", text, send("set_woe", bin=row), size=6),
        manual is not None and button("Clear", send("set_woe", bin=row, value="")),
    )
