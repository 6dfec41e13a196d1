"""A scorecard or its evaluation as HTML that needs no kernel, and reads on light and dark pages."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.card import Card, Term
from ..core.decimals import multiples, round_step
from ..core.scores import Scores
from . import card_tables as tables
from .card_wording import (
    GAINS,
    STEPS,
    card_basis,
    card_headline,
    evaluation_lines,
    points_rule,
    reweighting,
)
from .markup import Markup, figure, h, percent
from .picture import BLUE, RED
from .static import QUIET, TEXT, chart_box, static_root
from .svg import page_svg
from .wording import woe_digits

_TABLE = "table-layout:auto;margin:4px 0;font-variant-numeric:tabular-nums"
_BESIDE = "columns:520px;column-gap:36px;max-width:1280px;margin:12px 0 0"
_LABEL = f"{TEXT};width:100%;min-width:9em;overflow-wrap:anywhere"
#: The pixels of the longest bar.
_BAR = 30
#: The chart of scores, and its plot area.
_WIDTH, _HEIGHT = 720, 214
_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 700, 30, 190
_GREY = "#8b949e"
_whole, _hundredths = partial(figure, digits=0), partial(figure, digits=2)
#: The heading and the form of each column of figures.
_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "coefficient": ("Coefficient", figure),
    "std_error": ("Standard error", figure),
    "p_value": ("p-value", lambda p: "<0.0001" if p < 1e-4 else figure(p)),
    "vif": ("VIF", _hundredths),
    "gain": ("Gain", partial(figure, digits=1)),
    "marginal_iv": ("Marginal IV", figure),
    "chi_square": ("Chi-square", partial(figure, digits=1)),
    "cutoff": ("Cut-off", _whole),
    "approved": ("Approved", _whole),
    "approval_rate": ("Approval rate", percent),
    "bad_rate": ("Bad rate", percent),
    "rejected_bad_rate": ("Bad rate of rejected", percent),
    "goods_rejected": ("Goods rejected", percent),
    "bads_rejected": ("Bads rejected", percent),
    "low": ("From", _whole),
    "high": ("To", _whole),
    "rows": ("Rows", _whole),
    "predicted": ("Predicted", percent),
    "points_shift": ("Change in mean points", partial(figure, digits=2, signed=True)),
    "psi": ("PSI", figure),
    "unseen_share": ("Unseen", percent),
}


def scorecard_html(card: Card, folded: bool = True) -> Markup:
    """In a notebook, all but the points is `folded` away."""
    part = _folded if folded else _headed
    terms = (_points_table(*own) for own in zip(card.terms, tables.points_rows(card), strict=True))
    points = [_quiet(points_rule(card)), h("div", terms, style=_BESIDE)]
    parts: list[Any] = [points if folded else _headed("Points", points)]
    if card.fit:
        coefficients, steps = tables.coefficients_frame(card), tables.steps_frame(card)
        steps = steps.assign(entered=steps["entered"].map({True: "yes", False: "no"}))
        parts += [
            part(
                "Coefficients",
                _quiet([card.fit.caveat]),
                _table(coefficients.iloc[:, :4].reset_index()),
            ),
            part("Why each variable entered or did not", _quiet([STEPS]), _table(steps)),
        ]
    if reference := card.reference:
        chart = chart_box(_scores_svg(reference.scores, reference.scores))
        content = _quiet(reweighting(reference)), chart, _gains(reference.scores)
        parts.append(part("Scores and cut-offs in training", *content))
    return static_root(
        h("div", h("strong", "Scorecard"), f" · {card_headline(card)}"),
        _quiet([card_basis(card)]),
        (h("div", note, style="margin:4px 0") for note in card.notes),
        parts,
    )


def evaluation_html(card: Card, scores: Scores, drift: pd.DataFrame) -> Markup:
    assert card.reference is not None
    headline, *lines = evaluation_lines(card, scores, drift)
    bands = scores.calibration(card.scaling.chance(scores.values))
    return static_root(
        h("div", h("strong", headline)),
        _quiet(lines),
        chart_box(_scores_svg(scores, card.reference.scores)),
        _gains(scores),
        scores.has_both_classes and _folded("Bad rate predicted and found", _table(bands)),
        _folded("Which variables moved the score", _table(drift.reset_index())),
    )


def _folded(title: str, *content: Any) -> Markup:
    return h("details", h("summary", title, style="cursor:pointer"), content, style="margin:6px 0")


def _headed(title: str, *content: Any) -> Markup:
    return h("div", h("h2", title), content)


def _quiet(lines: Iterable[str]) -> list[Markup]:
    return [h("div", line, style=QUIET) for line in lines]


def _gains(scores: Scores) -> list[Any]:
    rates = " Bad rate is among the approved." * scores.has_both_classes
    return [_quiet([GAINS + rates]), _table(tables.round_gains(scores))]


def _table(frame: pd.DataFrame) -> Markup:
    """Without the columns that have no figures, as where there is no target."""
    head, columns = [], []
    for name, values in frame.items():
        heading, form = _COLUMNS.get(str(name), (str(name).capitalize(), str))
        if name not in _COLUMNS or values.notna().any():
            style = None if name in _COLUMNS else TEXT
            head.append(h("th", heading, style=style))
            columns.append([h("td", form(value), style=style) for value in values.tolist()])
    rows = (h("tr", cells) for cells in zip(*columns, strict=True))
    return h("table", h("thead", h("tr", head)), h("tbody", rows), style=_TABLE)


def _points_table(term: Term, bins: list[tables.PointsRow]) -> Markup:
    def cells(row: tables.PointsRow) -> list[Markup]:
        marks = " ✎" * row.by_hand, row.lacks and f" · no {row.lacks}"
        figures = []
        if term.bins:
            woe = figure(row.woe, woe_digits(term.bins) - 2)
            figures = [percent(row.share), percent(row.bad_rate), woe]
        contents = *figures, h("strong", _whole(row.points)), _bar(row.bar)
        return [h("td", row.bin, marks, style=_LABEL), *(h("td", each) for each in contents)]

    rows = (h("tr", cells(row)) for row in bins)
    headings = ["Share", "Bad rate", "WOE", "Points"] if term.bins else ["Points"]
    head = h(
        "tr",
        h("th", term.spec.variable.title, " · wrong sign" * term.has_wrong_sign, style=_LABEL),
        (h("th", text, style="white-space:nowrap") for text in headings),
        h("td"),
    )
    whole = h("table", h("thead", head), h("tbody", rows), style=f"{_TABLE};width:100%")
    return h(
        "div",
        whole,
        style="display:inline-block;vertical-align:top;width:100%;max-width:620px;margin-bottom:10px",
    )


def _bar(length: float) -> Markup:
    """From the points of an unseen value. `length` is from -1 to 1."""
    width = math.ceil(abs(length) * _BAR)
    left = _BAR - width * (length < 0)
    return h(
        "div",
        style=f"width:{width}px;height:9px;margin:4px {2 * _BAR - left - width}px 4px {left}px;"
        f"background-color:{RED if length < 0 else BLUE}",
    )


def _scores_svg(scores: Scores, fitted: Scores) -> Markup:
    """The goods beside the bads; without both, all the rows beside those of training."""
    if scores.has_both_classes:
        series = [("Goods", BLUE, scores, scores.good), ("Bads", RED, scores, scores.bad)]
    else:
        series = [
            ("Training", _GREY, fitted, fitted.weight),
            ("These rows", BLUE, scores, scores.weight),
        ]
    edges = tables.band_edges(*(own for _, _, own, _ in series))
    shares = [tables.band_shares(own, edges, weights) for _, _, own, weights in series]
    most, (low, high) = float(np.max(shares)), edges[[0, -1]].tolist()

    def x(score: float) -> float:
        return round(_LEFT + (score - low) / (high - low) * (_RIGHT - _LEFT), 1)

    def y(share: float) -> float:
        return round(_BOTTOM - share / most * (_BOTTOM - _TOP), 1)

    title = f"Share by score, in bands of {edges[1] - edges[0]}"
    parts = [h("text", title, x=_LEFT, y=14, opacity=0.75)]
    for tick in multiples(0, most, max(round_step(most / 5), 0.01)).tolist():
        line = f"M{_LEFT} {y(tick)}H{_RIGHT}"
        parts += [
            h("path", d=line, stroke="currentColor", opacity=0.12 if tick else 0.5),
            h("text", f"{tick:.0%}", x=_LEFT - 6, y=y(tick) + 4, text_anchor="end", opacity=0.75),
        ]
    parts += [
        h("text", figure(tick, 0), x=x(tick), y=_BOTTOM + 16, text_anchor="middle")
        for tick in multiples(low, high, tables.whole_step((high - low) / 12)).tolist()
    ]
    for number, ((name, colour, _, _), heights) in enumerate(zip(series, shares, strict=True)):
        steps = "".join(f"V{y(s)}H{x(end)}" for s, end in zip(heights, edges[1:], strict=True))
        look = {"fill": colour, "fill_opacity": 0.25, "stroke": colour, "stroke_width": 1.5}
        key = _RIGHT - 170 + 85 * number
        parts += [
            h("path", h("title", name), d=f"M{_LEFT} {_BOTTOM}{steps}V{_BOTTOM}", **look),
            h("rect", x=key, y=5, width=10, height=10, **look),
            h("text", name, x=key + 15, y=14),
        ]
    return page_svg(parts, _WIDTH, _HEIGHT, f"{series[0][0]} and {series[1][0].lower()} by score")
