"""The parts of a card's report and of its validation. A page and a workbook both lay these out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from ..core.card import Card
from ..core.scores import Scores
from . import card_tables as tables
from .card_wording import STEPS, gains_rule, reweighting
from .markup import Markup
from .score_charts import calibration_svg, gini_svg, roc_svg, scores_svg
from .validation_tables import Validation

_JEFFREYS = "The p-value is Jeffreys'. Below 0.05, the predicted bad rate is too low."


class Section(NamedTuple):
    title: str
    #: The name of its sheet in a workbook.
    sheet: str
    lines: Sequence[str]
    table: pd.DataFrame
    picture: Markup | None = None


def card_parts(card: Card) -> list[Section]:
    """All but its points."""
    parts = _history(card)
    if card.fit:
        coefficients = tables.coefficients_frame(card).iloc[:, :4].reset_index()
        changed = ["These are of the fit, before the changes to the card."] * bool(card.history)
        parts += [
            Section("Coefficients", "Coefficients", [card.fit.caveat, *changed], coefficients),
            Section(
                "Why each variable entered or did not", "Steps", [STEPS], tables.steps_frame(card)
            ),
        ]
    if (reference := card.reference) and not reference.scored_by:
        lines = ["In training.", *reweighting(reference)]
        parts.append(_gains("Scores and cut-offs in training", lines, card, reference.scores))
    return parts


def validation_parts(found: Validation) -> list[Section]:
    card, scores = found.card, found.scores
    grades = found.grades(found.training_starts()).reset_index()
    about = ["Grade 1 is the safest.", *[_JEFFREYS] * bool(grades["p_value"].notna().any())]
    parts = [_gains("Cut-offs", [], card, scores), Section("Grades", "Grades", about, grades)]
    for key in found.counts.labels:
        groups = found.by_group(key)
        picture = gini_svg(groups) if groups["gini"].notna().sum() > 1 else None
        parts.append(Section(f"By {key}", f"By {key}", about[1:], groups.reset_index(), picture))
    if found.against:
        paired = pd.DataFrame([found.comparison]).rename(columns=_PAIRED).astype({"rows": int})
        lines = ["DeLong's paired test, on the rows that have both scores and an outcome."]
        parts.append(Section(f"Against {found.against}", "Comparison", lines, paired))
        if found.both_scores()[2][1].any():
            lines = [f"Each score approves {found.approval_rate:.1%} of the applicants."]
            swaps = found.swap_set(found.approval_rate).reset_index()
            parts.append(Section("Swap set", "Swap set", lines, swaps))
    parts.append(Section("Actual against expected, by bin", "By bin", about[1:], found.by_bin()))
    if card.reference:
        parts.append(
            Section("Which variables moved the score", "Drift", [], found.drift().reset_index())
        )
    return parts + _history(card)


_PAIRED = {"low": "difference_low", "high": "difference_high"}


def validation_pictures(found: Validation) -> list[Markup]:
    scores, reference = found.scores, found.card.reference
    pictures = [scores_svg(scores, reference.scores if reference else None, narrow=True)]
    if scores.has_both_classes:
        pictures.append(roc_svg(found))
        if found.card.scaling.known:
            pictures.append(calibration_svg(found.grades(found.training_starts())))
    return pictures


def _gains(title: str, lines: list[str], card: Card, scores: Scores) -> Section:
    rates = " Bad rate is among the approved." * scores.has_both_classes
    table = tables.round_gains(scores, card.cutoff)
    picture = scores_svg(scores, None) if lines else None
    return Section(title, "Cut-offs", [*lines, gains_rule(card) + rates], table, picture)


def _history(card: Card) -> list[Section]:
    lines = ["Each Gini is on the rows that the change was made with."]
    table = tables.history_frame(card)
    table = table.assign(
        when=table["when"].dt.tz_localize(None), variable=table["variable"].fillna("")
    )
    table = table.rename(columns={"when": "when (UTC)"})
    return [Section("Changes to the card", "Changes to the card", lines, table)] * bool(
        card.history
    )
