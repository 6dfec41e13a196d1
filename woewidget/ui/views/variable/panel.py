"""The tabs under the chart. Only the open one is worked out during a drag."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ....codegen.call import fit_call
from ....core.bins import Bins
from ....core.checks import run_checks
from ....core.stability import Tally
from ....report.markup import Markup, h, join
from ...state.session import Session
from ..controls import pressed, send
from .comparing import draw_comparison
from .explain import draw_explain
from .levels import draw_levels
from .stability import draw_stability
from .table import draw_table


def draw_panel(session: Session, holdout: Tally | None) -> Markup:
    editor = session.editor
    views: dict[str, Callable[[], Markup]] = {
        "table": lambda: draw_table(editor, holdout),
        "levels": lambda: draw_levels(editor),
        "checks": lambda: _checks(editor.bins),
        "stability": lambda: draw_stability(
            editor.bins, session.other_rows.by_period(editor.bins), holdout
        ),
        "explain": lambda: draw_explain(editor),
        "code": lambda: _code(editor.bins),
        "compare": lambda: draw_comparison(session, holdout),
    }
    if editor.pinned is None:
        del views["compare"]
    if not editor.bins.variable.categorical:
        del views["levels"]
    current = session.page.tab if session.page.tab in views else "table"
    tabs = (
        h(
            "button",
            name.capitalize(),
            type="button",
            role="tab",
            aria_selected=pressed(name == current),
            tabindex=0 if name == current else -1,
            data_send=send("tab", tab=name),
        )
        for name in views
    )
    return join(
        [
            h(
                "div.ww-tab-row",
                h("div.ww-tabs", tabs, role="tablist", aria_label="Views"),
                _convention(editor.bins),
            ),
            h(
                f"div.ww-view.ww-view-{current}",
                views[current](),
                role="tabpanel",
                aria_label=current.capitalize(),
                tabindex=0,
                data_key=current,
            ),
        ]
    )


def _convention(bins: Bins) -> Markup:
    target, formula = bins.variable.target, bins.convention.formula
    # A long name must not push the bad value out of sight.
    name = str(target.name)
    short = replace(target, name=f"{name[:15]}…") if len(name) > 16 else target
    return h(
        "div.ww-convention",
        h("span", f"{formula} · "),
        short.description,
        title=f"{formula} · {target.description}",
    )


def _checks(bins: Bins) -> Markup:
    rows = (
        h(
            "tr",
            h("td.ww-ok", "✓ Pass") if passed else h("td.ww-broken", "✕ Fail"),
            h("th", name[0].upper() + name[1:], scope="row"),
            h("td", reason),
        )
        for name, passed, reason in run_checks(bins)
    )
    return h("table.ww-checks", h("tbody", rows))


def _code(bins: Bins) -> Markup:
    return join(
        [
            h("button.ww-button.ww-copy", "Copy", type="button", data_local="copy"),
            h("pre", fit_call(bins, "df"), data_testid="code"),
        ]
    )
