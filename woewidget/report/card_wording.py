"""How a notebook, the report and the workbook all word a scorecard and its evaluation."""

from __future__ import annotations

import pandas as pd

from ..core.card import Card, Reference
from ..core.errors import listing, plural
from ..core.scores import Scores
from ..core.statistics import psi_in_words
from .markup import figure, percent

STEPS = (
    "Gain is the fall in deviance. Figures are against the model at that step, or for a variable "
    "that stayed out, against the last model."
)
GAINS = "A cut-off approves its own score and all higher ones."


def card_headline(card: Card) -> str:
    variables = plural(len(card.terms), "variable")
    if card.reference is None:
        return variables
    scores = card.reference.scores
    (gini, ks), rows = scores.gini_and_ks, plural(round(scores.rows.sum()), "row")
    if share := _with_outcome(scores):
        rows = f"the {share} of {rows} with an outcome"
    return f"{variables} · Gini {figure(gini, 3)} and KS {figure(ks, 3)} in training, on {rows}"


def _with_outcome(scores: Scores) -> str:
    """The share of all weight that has an outcome, unless that is as good as all."""
    share = (scores.good.sum() + scores.bad.sum()) / scores.weight.sum()
    return percent(share) if share < 0.9995 else ""


def card_scale(card: Card) -> str:
    return card.scaling.description + f" · cut-off {card.cutoff}" * (card.cutoff is not None)


def card_basis(card: Card) -> str:
    target = [card.reference.target.description] if card.reference else []
    return " · ".join([card_scale(card), *target])


def reweighting(reference: Reference) -> list[str]:
    """What the training scores need said, if they are not as the rows were."""
    if (rate := reference.population_bad_rate) is None:
        return []
    return [
        f"Rates are weighted to the population's bad rate of {rate:.2%}; counts of rows are not."
    ]


def points_rule(card: Card) -> list[str]:
    """Where points come from, and why they rise or fall with the WOE."""
    signs = {term.bins.convention.woe for term in card.terms if term.bins}
    if not (card.fit and signs):
        unseen = ", ".join(f"{term.points[-1]} in {term.name}" for term in card.terms)
        return ["A higher score is safer.", f"A value that has no bin gets these points: {unseen}."]
    if signs == {"good/bad"}:
        way = "A safer bin has a higher WOE, so coefficients should be negative and points rise"
    elif signs == {"bad/good"}:
        way = "A safer bin has a lower WOE here, so coefficients should be positive and points fall"
    else:
        way = "Where WOE is bad over good, points should fall, and where good over bad, rise"
    adjusted = ", plus the bin's own adjustment" * card.fit.shrunk
    return [
        f"A higher score is safer. The model predicts bad. {way} with the WOE.",
        f"Points = {figure(card.base_points, 2)} − {figure(card.scaling.factor, 2)} × coefficient "
        f"× WOE{adjusted}, rounded. A value that has no bin gets "
        f"{figure(card.points[0][-1], 0)}, as for WOE 0.",
    ]


def evaluation_lines(card: Card, scores: Scores, drift: pd.DataFrame) -> list[str]:
    """The first is the headline."""
    assert card.reference is not None
    trained, rate = card.reference.scores, card.reference.population_bad_rate
    (gini, ks), psi = scores.gini_and_ks, scores.psi(trained)
    figures = f"Gini {figure(gini, 3)}, KS {figure(ks, 3)}, " * scores.has_both_classes
    shift = psi_in_words(psi, scores.rows.sum(), len(trained.band_starts()) + 1)
    lines = [
        f"Scores of {scores.rows.sum():,.0f} rows: {figures}PSI {psi:.4f} ({shift})",
        f"Mean score {scores.mean:.1f}, against {trained.mean:.1f} in training; most moved "
        f"by {drift.index[0]} ({figure(drift['points_shift'].iloc[0], 1, signed=True)})",
    ]
    if scores.has_both_classes:
        found = scores.bad_rate
        expected = scores.calibration(card.scaling.chance(scores.values), 1)["predicted"].iloc[0]
        lines.append(f"Bad rate {percent(found, 2)}, against {percent(expected, 2)} predicted")
        if share := _with_outcome(scores):
            lines.append(f"Gini, KS and bad rates are of the {share} that have an outcome.")
        if rate and not 2 / 3 < found / rate < 1.5:
            lines.append("If these rows are oversampled too, pass population_bad_rate=.")
    if unseen := list(drift.index[drift["unseen_share"] > 0]):
        lines.append(f"Values unseen in fitting got the points of WOE 0 in {listing(unseen)}.")
    return lines
