"""How a notebook, the report and the workbook all word a scorecard."""

from __future__ import annotations

import numpy as np

from ..core.card import Card, Reference
from ..core.errors import plural
from ..core.scores import Scores
from .markup import figure, percent

STEPS = (
    "Gain is the fall in deviance. Figures are against the model at that step, or for a variable "
    "that stayed out, against the last model."
)


def gains_rule(card: Card) -> str:
    safer = "higher" if card.scaling.sign > 0 else "lower"
    return f"A cut-off approves its own score and all {safer} ones."


def card_headline(card: Card) -> str:
    variables = plural(len(card.terms), "variable")
    if card.reference is None or not card.reference.scores.has_both_classes:
        return variables
    scores = card.reference.scores
    (gini, ks), rows = scores.gini_and_ks, plural(round(scores.rows.sum()), "row")
    if share := share_with_outcome(scores):
        rows = f"the {share} of {rows} with an outcome"
    stale = ", before the changes to its points" * bool(card.reference.scored_by)
    return (
        f"{variables} · Gini {figure(gini, 3)} and KS {figure(ks, 3)} in training, on {rows}{stale}"
    )


def share_with_outcome(scores: Scores) -> str:
    """The share of all weight that has an outcome, unless that is as good as all."""
    share = (scores.good.sum() + scores.bad.sum()) / scores.weight.sum()
    return percent(share) if share < 0.9995 else ""


def card_scale(card: Card) -> str:
    return card.scaling.description + f" · cut-off {card.cutoff}" * (card.cutoff is not None)


def card_basis(card: Card) -> str:
    target = [card.reference.target.description] if card.reference else []
    return " · ".join([card_scale(card), *target])


def holdout_note(scores: Scores, cutoff: float | None) -> str:
    note, (gini, ks) = (
        f"The hold-out has {plural(round(scores.rows.sum()), 'row')}.",
        scores.gini_and_ks,
    )
    if scores.has_both_classes:
        note += f" On it the Gini is {figure(gini, 3)} and KS is {figure(ks, 3)}."
    if cutoff is not None:
        at = scores.gains(np.array([cutoff])).iloc[0]
        bad = f", of whom {percent(at['bad_rate'])} are bad" * bool(at["bad_rate"] >= 0)
        note += f" The cut-off approves {percent(at['approval_rate'])} of it{bad}."
    return note


def reweighting(reference: Reference) -> list[str]:
    """What the training scores need said, if they are not as the rows were."""
    if (rate := reference.population_bad_rate) is None:
        return []
    return [
        f"Rates are weighted to the population's bad rate of {rate:.2%}; counts of rows are not."
    ]


def points_rule(card: Card) -> list[str]:
    """Where points come from, and why they rise or fall with the WOE."""
    signs, scaling = {term.bins.convention.woe for term in card.terms if term.bins}, card.scaling
    higher = f"A higher score is {scaling.higher}."
    higher += f" Every score starts from {card.base:g} base points." * bool(card.base)
    if not (card.fit and signs) or card.history:
        unseen = ", ".join(f"{term.points[-1]:g} in {term.name}" for term in card.terms)
        return [higher, f"A value that has no bin gets these points: {unseen}."]
    rise, fall = ("rise", "fall")[:: scaling.sign]
    if signs == {"good/bad"}:
        way = f"A safer bin has a higher WOE, so coefficients should be negative and points {rise}"
    elif signs == {"bad/good"}:
        way = f"A safer bin has a lower WOE, so coefficients should be positive and points {fall}"
    else:
        way = f"Where WOE is bad over good, points should {fall}, and where good over bad, {rise}"
    adjusted = ", plus the bin's own adjustment" * card.fit.shrunk
    slope = f"{'−' if scaling.sign > 0 else '+'} {figure(abs(scaling.factor), 2)}"
    return [
        f"{higher} The model predicts bad. {way} with the WOE.",
        f"Points = {figure(card.neutral_points, 2)} {slope} × coefficient × WOE{adjusted}, "
        f"rounded. A value that has no bin gets {card.terms[0].points[-1]:g}, as for WOE 0.",
    ]
