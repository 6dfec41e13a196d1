"""Changes to a finished card: points set by hand, a new level of risk, and the words of reasons."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from ..core.card import Card, CardChange, Override, Term, plain_points
from ..core.errors import WoeError, unknown
from ..core.logit import fit_logit
from ..core.options import finite
from ..core.plan import UNSEEN_LABEL
from ..core.scores import Scores, Summands
from ..fitting.sources.base import ScoreQuery, Source
from ..screening.tidying import now
from .card_fitting import reference_of


def find_term(card: Card, name: Hashable) -> int:
    names = [term.name for term in card.terms]
    if name not in names:
        raise unknown("variable", name, names)
    return names.index(name)


def find_row(term: Term, name: object) -> int:
    """The row that a position or a label stands for. The last is that of unseen values."""
    spec = term.spec
    if isinstance(name, Integral) and not isinstance(name, bool):
        if -len(spec.ids) <= int(name) < len(spec.ids):
            return int(name) % len(spec.ids)
        raise WoeError(
            f"{spec.variable.mention} has no bin {name}: its bins are 0 to {len(spec.ids) - 1}. "
            "Give one of those, or a bin's label."
        )
    known: dict[object, int] = {UNSEEN_LABEL: len(spec.ids)}
    for key, row in spec.route.items():
        text = spec.variable.apart_text(key)
        known[text] = known[text.lower()] = row
    for labels in (spec.own_labels, spec.bounded_labels, spec.full_labels, spec.labels):
        known |= {label: row for row, label in enumerate(labels)}
    if not isinstance(name, str) or name not in known:
        raise unknown("bin", name, spec.labels)
    return known[name]


def with_points(card: Card, place: int, row: int, points: float | None, reason: str) -> Card:
    """None gives the bin its fitted points again. The card's reference is left as it is."""
    term = card.terms[place]
    fitted = next((own.fitted for own in term.overrides if own.row == row), term.points[row])
    overrides = [own for own in term.overrides if own.row != row]
    if points is not None:
        overrides.append(Override(row, fitted, reason))
    [new] = plain_points([fitted if points is None else finite("points", points)])
    if abs(new) > 1e6:
        raise WoeError(f"points must be at most 1,000,000 in size, not {new:g}.")
    values, log_odds = list(term.points), list(term.log_odds)
    # The log odds move by the change, so that putting the points back puts them back too.
    values[row], log_odds[row] = new, log_odds[row] - (new - values[row]) / card.scaling.factor
    term = replace(
        term, points=tuple(values), log_odds=tuple(log_odds), overrides=tuple(sorted(overrides))
    )
    return with_term(card, place, term)


def recorded(before: Card, after: Card, rows: Source | None, *changes: CardChange) -> Card:
    """A changed card with its history, and its reference scored again if its rows are at hand."""
    ginis, reference = (math.nan, math.nan), before.reference
    if rows is not None:
        rate = reference.population_bad_rate if reference else None
        then = (
            reference
            if reference and not reference.scored_by
            else reference_of(before, rows, rate)[0]
        )
        reference = reference_of(after, rows, rate)[0]
        ginis = then.scores.gini_and_ks[0], reference.scores.gini_and_ks[0]
    elif reference is not None:
        scored_by = reference.scored_by or _all_points(before)
        reference = replace(
            reference, scored_by=() if scored_by == _all_points(after) else scored_by
        )
    made = (change._replace(gini_before=ginis[0], gini_after=ginis[1]) for change in changes)
    return replace(after, reference=reference, history=(*after.history, *made))


def change_of_points(before: Card, after: Card, place: int, row: int, reason: str) -> CardChange:
    old, new = before.terms[place], after.terms[place]
    action = "set points" if any(own.row == row for own in new.overrides) else "restore points"
    label = (*old.spec.labels, UNSEEN_LABEL)[row]
    return CardChange(now(), action, reason, old.name, label, old.points[row], new.points[row])


def recalibrated(card: Card, source: Source, slope: bool, bad_rate: float | None) -> Card:
    """The card at these rows' level of risk, with its change recorded. Points set by hand stay."""
    scaling, old = card.scaling, card
    before = _counted(card, source, bad_rate, exact=False)
    if not before.has_both_classes:
        raise WoeError(
            "Recalibrating needs rows with goods and bads. Name their column with target=."
        )
    steeper, said = 1.0, ""
    if slope or not scaling.known:
        steeper = _slope(_counted(card, source, bad_rate, exact=True))
    if not scaling.known:
        card = _with_scale(card, steeper, source, bad_rate)
        said = f"The scale is found to be {card.scaling.description}."
    else:
        card = _with_slope(card, steeper) if slope else card
        shift = _shift(_counted(card, source, bad_rate, exact=True))
        card = replace(card, intercept=card.intercept + shift)
        # The base points take the shift, so that no bin's points are rounded again.
        owed = -scaling.factor * shift
        moved = float(scaling.rounded(owed)) if card.is_whole else round(owed, 6)
        card = replace(card, base=plain_points([round(card.base + moved, 9)])[0])
        predicted = np.average(scaling.chance(before.values), weights=before.good + before.bad)
        said = (
            f"The bad rate was {before.bad_rate:.2%}, against {predicted:.2%} predicted. The base "
            f"points move by {moved:+g}" + (f", and the slope is {steeper:.3f}." if slope else ".")
        )
    after = _counted(card, source, bad_rate, exact=False)
    ginis = before.gini_and_ks[0], after.gini_and_ks[0]
    change = CardChange(now(), "recalibrate", said, None, "", old.base, card.base, *ginis)
    return replace(card, history=(*card.history, change))


def with_moved_reference(before: Card, after: Card) -> Card:
    """If only the base points differ, the training scores move with them, and need no rows."""
    reference = before.reference
    if (
        reference is None
        or reference.scored_by
        or _all_points(before)[:-1] != _all_points(after)[:-1]
    ):
        return recorded(before, after, None)
    scores = replace(reference.scores, values=reference.scores.values + (after.base - before.base))
    return replace(after, reference=replace(reference, scores=scores))


def with_wording(card: Card, wording: Mapping[Hashable, Any]) -> Card:
    for name, given in wording.items():
        term = card.terms[place := find_term(card, name)]
        texts = list(term.wording or [""] * len(term.points))
        by_row = (
            {find_row(term, label): text for label, text in given.items()}
            if isinstance(given, Mapping)
            else dict.fromkeys(range(len(texts)), given)
        )
        for row, text in by_row.items():
            if not isinstance(text, str):
                raise WoeError(
                    f"The reason for {name!r} must be text, or {{bin: text}}, not {text!r}."
                )
            texts[row] = text
        card = with_term(card, place, replace(term, wording=tuple(texts) if any(texts) else ()))
    return card


def with_term(card: Card, place: int, term: Term) -> Card:
    return replace(card, terms=(*card.terms[:place], term, *card.terms[place + 1 :]))


def _all_points(card: Card) -> tuple[tuple[float, ...], ...]:
    return (*(term.points for term in card.terms), (card.base,))


def _counted(card: Card, source: Source, bad_rate: float | None, exact: bool) -> Scores:
    """The rows that have an outcome, by their score or by their `exact` log odds of bad."""
    summands = card.summands
    if exact:
        log_odds = [np.array(term.log_odds) for term in card.terms]
        summands = Summands(summands.specs, log_odds, card.intercept)
    counts = source.count_scores(ScoreQuery({"score": summands}, everyone=False))
    scores = counts.scores(-1 if exact else card.scaling.sign)
    return scores.at_bad_rate(bad_rate if scores.has_both_classes else None)


def _slope(logits: Scores) -> float:
    slope = (
        fit_logit(logits.values, logits.good, logits.bad, 1.0)[1] if len(logits.values) > 1 else 0
    )
    if not 1e-6 < slope < 1e3:
        raise WoeError(
            "On these rows the card has no usable slope: it ranks backwards, not at all, or "
            "perfectly. Check which value means bad, and what a higher score is."
        )
    return slope


def _shift(logits: Scores) -> float:
    """What must be added to every row's log odds for the predicted bads to be the actual ones."""
    low, high, weight = -100.0, 100.0, logits.good + logits.bad
    for _ in range(60):
        middle = (low + high) / 2
        too_many = weight @ (0.5 + 0.5 * np.tanh((logits.values + middle) / 2)) > logits.bad.sum()
        low, high = (low, middle) if too_many else (middle, high)
    return middle


def _with_slope(card: Card, slope: float) -> Card:
    """Each variable's points spread by this factor, but for those set by hand."""
    terms, scaling = [], card.scaling
    for term in card.terms:
        old, held = np.array(term.log_odds), [own.row for own in term.overrides]
        middle = 0.0 if card.fit else float(old[:-1].mean())
        log_odds = middle + slope * (old - middle)
        exact = card.neutral_points - scaling.factor * log_odds
        points = scaling.rounded(exact) if card.is_whole or scaling.decimals else exact.round(6)
        log_odds[held], points[held] = old[held], np.array(term.points)[held]
        terms.append(replace(term, log_odds=tuple(log_odds.tolist()), points=plain_points(points)))
    return replace(card, terms=tuple(terms))


def _with_scale(card: Card, slope: float, source: Source, bad_rate: float | None) -> Card:
    """The same points, on the scale that these rows give them."""

    def on(points: float) -> Card:
        scaling = replace(card.scaling, points=points, pdo=card.scaling.pdo / slope, known=True)
        table = {term.spec: term.points for term in card.terms}
        made = Card.from_points(table, scaling, card.base, higher=scaling.higher)
        terms = (
            replace(a, log_odds=b.log_odds) for a, b in zip(card.terms, made.terms, strict=True)
        )
        return replace(card, terms=tuple(terms), scaling=scaling, intercept=0.0)

    first = on(float(_counted(card, source, bad_rate, exact=False).mean))
    shift = _shift(_counted(first, source, bad_rate, exact=True))
    return on(first.scaling.points + first.scaling.factor * shift)
