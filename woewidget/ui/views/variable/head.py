"""The variable's name, IV, trend and other headline figures."""

from __future__ import annotations

import math

from ....core.errors import WoeError
from ....core.findings import UNUSABLE
from ....core.stability import Tally
from ....core.statistics import psi_in_words
from ....report.markup import Markup, figure, h, join
from ....report.wording import status
from ...state.editor import Editor
from ...state.session import Session
from ..controls import send
from .notes import draw_verdict

_CV_IV = "Cross-validated IV: what such bins earn on rows that they were not fitted on"
_IN_PLACE_OF_STRENGTH = {"leak": "misleading", "identifier": "misleading", "suspect": "in doubt"}
_SIGNS = {"ok": "✓", "broken": "▲", "neutral": "○"}


def draw_head(session: Session, holdout: Tally | WoeError | None) -> Markup:
    editor, entry = session.editor, session.entry
    bins, change = editor.bins, editor.iv_change
    variable, table = bins.variable, bins.table
    words, state = status(bins)
    gini, ks = table.gini_and_ks
    verdict = entry.found.verdict.kind
    strength = _IN_PLACE_OF_STRENGTH.get(verdict) or entry.found.strength(table.iv)
    if state == "ok" and verdict in (*UNUSABLE, "suspect"):
        state = "neutral"  # a tidy trend is no reason to trust such a variable
    keep = h(
        "input",
        type="checkbox",
        checked=entry.keep,
        data_send=send("keep", key=session.names.index(session.name)),
    )
    several = len(session.names) > 1
    return join(
        [
            h(
                "div.ww-headline",
                h(
                    "div.ww-title",
                    several
                    and h(
                        "button.ww-button.ww-list-toggle",
                        "☰ Variables",
                        type="button",
                        data_local="list",
                    ),
                    h("strong", variable.title, title=variable.title),
                    variable.label and h("span.ww-label", variable.label, title=variable.label),
                    several
                    and h(
                        "label.ww-keep",
                        keep,
                        "Keep",
                        title="Dropped variables are left out of transform and exports",
                    ),
                ),
                h(
                    "div.ww-score",
                    h("span.ww-quiet", "IV"),
                    h("span.ww-iv", f"{table.iv:.4f}", data_testid="iv"),
                    h(
                        "span.ww-iv-words",
                        h("span", strength, data_testid="strength"),
                        h(
                            "span.ww-quiet",
                            figure(change, signed=True) if change else "",
                            data_testid="iv-change",
                            title="Change from this or the last edit",
                        ),
                    ),
                    h(
                        f"span.ww-status.ww-{state}",
                        h("span", _SIGNS[state], aria_hidden="true"),
                        h("span", words, data_testid="trend", role="status"),
                        title=words,
                    ),
                ),
            ),
            h(
                "div.ww-figures",
                _figure("CV IV", math.nan if editor.dragging else entry.found.cv_iv, _CV_IV),
                _figure("Gini", gini, "2 × AUC − 1 of ranking rows by WOE"),
                _figure("KS", ks, "The widest gap between the goods' and bads' distributions"),
                _figure("Linearity", table.linearity, "R² of bin number on WOE"),
            ),
            draw_verdict(session),
            holdout is not None
            and h("div.ww-holdout", _holdout(editor, holdout), data_testid="holdout"),
        ]
    )


def _figure(name: str, value: float, meaning: str) -> Markup:
    return h("div", h("span", name), h("b", figure(value, 3)), title=meaning)


def _holdout(editor: Editor, other: Tally | WoeError) -> list[Markup | str]:
    if isinstance(other, WoeError):
        return [h("span", f"No hold-out: {other}", title=str(other))]
    bins = editor.bins
    trend, psi = bins.trend_of(other.labelled), other.psi
    agrees = not trend.breaks and trend.wanted == bins.trend.wanted
    shape = h(f"span.ww-{'ok' if agrees else 'broken'}", f"{'✓' if agrees else '▲'} {trend.shape}")
    return [
        h("strong", "Hold-out"),
        shape if bins.ordered and other.has_both_classes else "",
        h(
            "div",
            h("span", "IV ", h("b", figure(other.iv), data_testid="holdout-iv")),
            h("span", "Gini ", h("b", figure(other.gini_and_ks[0], 3))),
            h("span", "PSI ", h("b", f"{psi:.4f}", data_testid="psi"), title=psi_in_words(psi)),
        ),
    ]
