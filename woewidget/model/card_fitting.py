"""From a logistic model to a card: its points, its records, and what to warn of."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.card import Card, Coefficient, FitRecord, Reference, Scaling, Term
from ..core.decimals import Floats, Ints
from ..core.errors import COLUMN_FAULTS, as_woe_error, listing, plural
from ..core.scores import reweighted
from ..fitting.sources.base import Source
from .scoring import recount_all
from .selection import Entries, Selection, may_leak

_HIGH_VIF = 5.0
#: Oversampling seldom takes the bad rate past this, so a 1 may then well mean good.
_MOSTLY = 0.6

#: For each variable, the good and the bad weight in each bin, and last in none.
Classes = Sequence[tuple[Floats, Floats]]


class FittedCard(NamedTuple):
    """A card, and its notes by kind."""

    card: Card
    #: What a reviewer would question.
    doubts: list[str]
    #: The leaks and suspects that selection left out, if any.
    held_back: list[str]
    #: What was done to the rows and the intercept.
    remarks: list[str]


def fit_card(
    source: Source, entries: Entries, model: Selection, scaling: Scaling, bad_rate: float | None
) -> FittedCard:
    """`bad_rate` is the population's, if the rows over- or under-sample the bads."""
    matrix, sample = model.matrix, model.matrix.sample
    binned = [matrix.binned[n] for n in model.entered]
    if sample.sampled < 1:
        classes = [recount.labelled.classes for recount in recount_all(source, binned)]
    else:
        classes = [
            (matrix.by_bin(n, sample.good), matrix.by_bin(n, sample.bad)) for n in model.entered
        ]
    goods, bads = (float(part.sum()) for part in classes[0])
    shift = math.log(bad_rate / (1 - bad_rate) * goods / bads) if bad_rate else 0.0
    intercept, fit = float(model.fit.beta[0]) + shift, _fit_record(model, binned)
    base = scaling.base_points(intercept, len(binned))
    terms = tuple(
        _term(bins, coefficient.value, scaling, base)
        for bins, coefficient in zip(binned, fit.coefficients, strict=True)
    )
    card = Card(terms, intercept, scaling, fit=fit)
    reference, on_rows = _reference(source, binned, card.points, classes, bad_rate)

    remarks = list(source.target.notes)
    if source.target.inferred and source.target.bad == (1,) and bads > _MOSTLY * (goods + bads):
        remarks.append(
            f"The bad rate is {bads / (goods + bads):.0%} ({source.target.meaning}). If that value "
            "means good, the points run backwards: name the bad one with bad=."
        )
    if bad_rate:
        remarks.append(
            f"The intercept is moved by {shift:+.4f}, from these rows' bad rate of "
            f"{bads / (goods + bads):.2%} to the population's {bad_rate:.2%}."
        )
    if sample.sampled < 1:
        remarks.append(
            "There were too many combinations of bins to fetch. The model is fitted on a seeded "
            f"sample of {sample.sampled:.1%} of them, {plural(len(sample.good), 'combination')}, "
            "each with all its rows."
        )
    remarks += on_rows
    doubts = _doubts(terms, fit, reference, entries)
    advice = f"{model.held_back} If one is known at the decision, name it in force=."
    held_back = [advice] if model.held_back else []
    card = replace(card, reference=reference, notes=(*doubts, *held_back, *remarks))
    return FittedCard(card, doubts, held_back, remarks)


def _fit_record(model: Selection, binned: Sequence[Bins]) -> FitRecord:
    fit, factors = model.fit, np.array([bins.convention.factor for bins in binned])
    errors, vifs = fit.std_errors, np.linalg.inv(model.matrix.correlations(fit.design)).diagonal()
    rows = np.column_stack([fit.beta[1:] / factors, errors[1:] / abs(factors), vifs])
    coefficients = tuple(Coefficient(*row) for row in rows.tolist())
    return FitRecord(coefficients, float(errors[0]), fit.deviance, tuple(model.steps))


def _term(bins: Bins, coefficient: float, scaling: Scaling, base: float) -> Term:
    """An unseen value counts as WOE 0."""
    woe = np.append(bins.table.woe, 0.0)
    log_odds = (coefficient * woe + 0.0).tolist()
    points = scaling.whole_points(base, coefficient, woe).astype(int).tolist()
    return Term(bins.spec, tuple(log_odds), tuple(points), bins.compact())


def _reference(
    source: Source,
    binned: Sequence[Bins],
    points: Sequence[Ints],
    classes: Classes,
    bad_rate: float | None,
) -> tuple[Reference, list[str]]:
    """The training rows, and any remark on them.

    Rows with no outcome are applicants too, as they are in `evaluate`. They cannot be weighted to
    a bad rate, though, and their values may be unreadable.
    """
    weights = [np.add(*(reweighted(*own, bad_rate) if bad_rate else own)) for own in classes]
    scores, remarks = None, []
    if not bad_rate:
        try:
            everyone = source.scores(binned, points, everyone=True)
            if not np.allclose(everyone.weight, everyone.good + everyone.bad, rtol=1e-9, atol=0):
                weights = [recount.everyone.weight for recount in recount_all(source, binned)]
            scores = everyone
        except COLUMN_FAULTS as error:
            why = as_woe_error(error)
            remarks.append(f"Mean points and PSI leave out the rows with no outcome. {why}")
    scores = scores or source.scores(binned, points, everyone=False).at_bad_rate(bad_rate)
    shares = tuple(tuple((weight / weight.sum()).tolist()) for weight in weights)
    return Reference(source.target, scores, shares, bad_rate), remarks


def _doubts(
    terms: Sequence[Term], fit: FitRecord, reference: Reference, entries: Entries
) -> list[str]:
    found = []
    if suspects := [term.name for term in terms if may_leak(entries[term.name])]:
        found.append(
            f"The model rests on {listing(suspects)}, which may not be known at the time of the "
            "decision. Drop any that is not, and fit again."
        )
    if wrong := [term.name for term in terms if term.has_wrong_sign]:
        found.append(
            f"Wrong sign for {listing(wrong)}: the points run against the WOE, since other "
            "variables already say the same. Leave it out, or let selection choose."
        )
    if alike := [t.name for t, c in zip(terms, fit.coefficients, strict=True) if c.vif > _HIGH_VIF]:
        found.append(
            f"VIF is above {_HIGH_VIF:g} for {listing(alike)}: they are strongly correlated, so "
            "their points would differ much on another sample. Leave one out."
        )
    if strange := [t.name for t, shares in zip(terms, reference.shares, strict=True) if shares[-1]]:
        found.append(
            f"Some rows have values of {listing(strange)} that their bins have not seen, and get "
            "the points of WOE 0. Bin these rows, if that is not meant."
        )
    if flat := [term.name for term in terms if len(set(term.points)) == 1]:
        found.append(
            f"Every bin of {listing(flat)} has the same whole points. Raise pdo, or leave it out."
        )
    return found
