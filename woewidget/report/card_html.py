"""A scorecard or its evaluation as HTML that needs no kernel, and reads on light and dark pages."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd

from ..core.card import Card, Term
from . import card_tables as tables
from .card_wording import (
    card_basis,
    card_headline,
    points_rule,
)
from .markup import Markup, figure, h, percent
from .picture import BLUE, RED
from .sections import Section, card_parts, validation_parts, validation_pictures
from .static import QUIET, TEXT, chart_box, static_root
from .validation_tables import Validation
from .validation_wording import validation_findings, validation_headline
from .wording import woe_digits

_TABLE = "table-layout:auto;margin:4px 0;font-variant-numeric:tabular-nums"
_BESIDE = "columns:520px;column-gap:36px;max-width:1280px;margin:12px 0 0"
_LABEL = f"{TEXT};width:100%;min-width:9em;overflow-wrap:anywhere"
#: The pixels of the longest bar.
_BAR = 30
_whole, _hundredths = partial(figure, digits=0), partial(figure, digits=2)
_tenths, _thousandths = partial(figure, digits=1), partial(figure, digits=3)


def _points(value: float) -> str:
    return _whole(value) if float(value).is_integer() else _hundredths(value)


#: The heading and the form of each column of figures.
_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "coefficient": ("Coefficient", figure),
    "std_error": ("Standard error", figure),
    "p_value": ("p-value", lambda p: "<0.0001" if p < 1e-4 else figure(p)),
    "vif": ("VIF", _hundredths),
    "gain": ("Gain", partial(figure, digits=1)),
    "marginal_iv": ("Marginal IV", figure),
    "chi_square": ("Chi-square", partial(figure, digits=1)),
    "cutoff": ("Cut-off", _points),
    "approved": ("Approved", _whole),
    "approval_rate": ("Approval rate", percent),
    "bad_rate": ("Bad rate", percent),
    "rejected_bad_rate": ("Bad rate of rejected", percent),
    "goods_rejected": ("Goods rejected", percent),
    "bads_rejected": ("Bads rejected", percent),
    "low": ("From", _points),
    "high": ("To", _points),
    "rows": ("Rows", _whole),
    "predicted": ("Predicted", percent),
    "points_shift": ("Change in mean points", partial(figure, digits=2, signed=True)),
    "psi": ("PSI", figure),
    "unseen_share": ("Unseen", percent),
    "share": ("Share", percent),
    "training_share": ("In training", percent),
    "points": ("Points", _points),
    "points_before": ("From", _points),
    "points_after": ("To", _points),
    "bads": ("Bads", _tenths),
    "expected_bads": ("Expected", _tenths),
    "mean_score": ("Mean score", _tenths),
    "gini": ("Gini", _thousandths),
    "gini_low": ("95% from", _thousandths),
    "gini_high": ("to", _thousandths),
    "gini_before": ("Gini before", figure),
    "gini_after": ("after", figure),
    "other_gini": ("The other's Gini", _thousandths),
    "difference": ("Difference", _thousandths),
    "difference_low": ("95% from", _thousandths),
    "difference_high": ("to", _thousandths),
    "ks": ("KS", _thousandths),
}


def scorecard_html(card: Card, folded: bool = True) -> Markup:
    """In a notebook, all but the points is `folded` away."""
    terms = (_points_table(*own) for own in zip(card.terms, tables.points_rows(card), strict=True))
    points = [_quiet(points_rule(card)), h("div", terms, style=_BESIDE)]
    return static_root(
        h("div", h("strong", "Scorecard"), f" · {card_headline(card)}"),
        _quiet([card_basis(card)]),
        (h("div", note, style="margin:4px 0") for note in card.notes),
        points if folded else _headed("Points", points),
        _parts(card_parts(card), folded),
    )


def validation_html(found: Validation, folded: bool = True) -> Markup:
    """The findings and the pictures, and then the tables."""
    findings = (
        h("li", h("strong", "▲ ", text) if alarm else text)
        for text, alarm in validation_findings(found)
    )
    pictures = (
        h("div", chart_box(svg), style="display:inline-block;width:340px;max-width:100%")
        for svg in validation_pictures(found)
    )
    return static_root(
        h("div", h("strong", validation_headline(found))),
        h("ul", findings, style="margin:6px 0;padding-left:20px;max-width:900px"),
        h("div", pictures),
        _parts(validation_parts(found), folded),
    )


def _parts(parts: Iterable[Section], folded: bool) -> list[Markup]:
    return [
        (_folded if folded else _headed)(
            title, _quiet(lines), svg and chart_box(svg), _table(table)
        )
        for title, _, lines, table, svg in parts
    ]


def _folded(title: str, *content: Any) -> Markup:
    return h("details", h("summary", title, style="cursor:pointer"), content, style="margin:6px 0")


def _headed(title: str, *content: Any) -> Markup:
    return h("div", h("h2", title), content)


def _quiet(lines: Iterable[str]) -> list[Markup]:
    return [h("div", line, style=QUIET) for line in lines]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, pd.Timestamp) else str(value)


def _table(frame: pd.DataFrame) -> Markup:
    """Without the columns that have no figures, as where there is no target."""
    head, columns = [], []
    for name, values in frame.items():
        heading, form = _COLUMNS.get(
            str(name), (str(name)[0].upper() + str(name)[1:].replace("_", " "), _text)
        )
        if name not in _COLUMNS or values.notna().any():
            style = None if name in _COLUMNS else TEXT
            head.append(h("th", heading, style=style))
            columns.append([h("td", form(value), style=style) for value in values.tolist()])
    rows = (h("tr", cells) for cells in zip(*columns, strict=True))
    return h("table", h("thead", h("tr", head)), h("tbody", rows), style=_TABLE)


def _points_table(term: Term, bins: list[tables.PointsRow]) -> Markup:
    def cells(row: tables.PointsRow) -> list[Markup]:
        marks = row.note and f" ✎ {row.note}", row.lacks and f" · no {row.lacks}"
        figures = []
        if term.bins:
            woe = figure(row.woe, woe_digits(term.bins) - 2)
            figures = [percent(row.share), percent(row.bad_rate), woe]
        contents = *figures, h("strong", _points(row.points)), _bar(row.bar)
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
