"""Other bins beside the present ones: a pinned version, and what each method would give."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from ....core.bins import Bins
from ....core.checks import run_checks
from ....core.stability import Tally
from ....report.markup import Markup, figure, h, join
from ...state.axes import LevelAxis
from ...state.session import Session
from ..controls import button, send
from .geometry import Geometry


def draw_others(session: Session, geometry: Geometry) -> Markup:
    """Every method's outline is sent with its menu, so that pointing at one needs no kernel."""
    editor = session.editor
    methods = editor.candidates() if session.page.menu == "auto" else {}
    return join(
        [
            editor.pinned and _outline(editor.pinned, geometry, data_testid="pinned-bins"),
            (
                _outline(bins, geometry, data_method=name)
                for name, bins in methods.items()
                if isinstance(bins, Bins)
            ),
        ]
    )


def _outline(bins: Bins, geometry: Geometry, **attributes: str) -> Markup | None:
    """A step for each bin. Bins that read the column as another type have no place on this axis."""
    axis = geometry.axis
    if bins.variable.categorical != isinstance(axis, LevelAxis):
        return None
    if isinstance(axis, LevelAxis):
        # These groups need not be neighbours in the present order, so one can take several steps.
        runs = [(row, len([*run])) for row, run in groupby(map(bins.level_rows.get, axis.order))]
        rows, cuts = [row for row, _ in runs], np.cumsum([size for _, size in runs])[:-1].tolist()
    else:
        rows, cuts = [*range(bins.ordinary)], list(bins.layout.cuts)
    ends = np.array([0, *axis.spots(cuts), 1]).clip(0, 1) * geometry.width
    depths = 1 - geometry.height(geometry.measure.values(bins.table))
    path, joined = "", False
    for row, left, right in zip(rows, ends, ends[1:], strict=False):
        known = row is not None and bool(np.isfinite(depths[row]))
        if known:
            path += f"{'L' if joined else 'M'}{left:.4f},{depths[row]:.4f}H{right:.4f}"
        joined = known
    return h("svg", h("path", d=path), viewBox="0 0 1 1", preserveAspectRatio="none", **attributes)


def draw_comparison(session: Session, holdout: Tally | None) -> Markup:
    """The Compare view."""
    editor = session.editor
    assert editor.pinned is not None
    pinned, present = editor.pinned, editor.bins
    other = session.other_rows.holdout(pinned) if holdout else None
    both = holdout is not None and isinstance(other, Tally)
    then = _figures(pinned, other if isinstance(other, Tally) else None)
    now = _figures(present, holdout if both else None)

    def version(name: str, bins: Bins, values: dict[str, float]) -> Markup:
        failed = ", ".join(check.name for check in run_checks(bins) if not check.passed)
        words = bins.trend.shape, failed or "none", " · ".join(bins.table.labels)
        return h(
            "tr",
            h("th.ww-text", name, scope="row"),
            h("td", bins.ordinary),
            (h("td", figure(value)) for value in values.values()),
            (h("td.ww-text", text) for text in words),
        )

    head = h(
        "tr",
        h("th.ww-text", "Version"),
        (h("th", text) for text in ("Bins", *now)),
        (h("th.ww-text", text) for text in ("Trend", "Failed checks", "Labels")),
    )
    change = h(
        "tr",
        h("th.ww-text", "Change", scope="row"),
        h("td", figure(present.ordinary - pinned.ordinary, 0, signed=True)),
        (h("td", figure(now[name] - then[name], signed=True)) for name in now),
        h("td", colspan=3),
    )
    rows = version("Pinned", pinned, then), version("Present", present, now)
    return join(
        [
            h(
                "table.ww-versions",
                h("thead", head),
                h("tbody", rows, change),
                data_testid="compare",
            ),
            h(
                "div.ww-bin-tools",
                button(
                    "Use pinned", send("use_pinned"), enabled=not pinned.same_decisions(present)
                ),
            ),
        ]
    )


def _figures(bins: Bins, holdout: Tally | None) -> dict[str, float]:
    figures = {"IV": bins.table.iv, "Gini": bins.table.gini_and_ks[0]}
    if holdout is not None:
        figures |= {"Hold-out IV": holdout.iv, "Hold-out Gini": holdout.gini_and_ks[0]}
    return figures
