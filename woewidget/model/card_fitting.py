"""From a logistic model to a card: its points, its records, and what to warn of."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.card import Card, Coefficient, FitRecord, Reference, Scaling, Term, plain_points
from ..core.errors import COLUMN_FAULTS, WoeError, as_woe_error, listing, plural
from ..core.statistics import gini_and_ks
from ..fitting.sources.base import ScoreQuery, Source
from ..screening.suspects import may_leak, vouching, worth_vouching
from .design_matrix import UnusableVariable
from .scoring import recount_all
from .selection import Entries, NothingEntered, Selection, SelectionOptions, build
from .shrinkage import ShrunkFit

#: Shrinking steadies the points, so a shrunk card can bear twice this.
_HIGH_VIF = 5.0
#: Rows are far from their prediction at this chi-square, and this gap in the log odds.
_FAR_OFF, _FAR_IN_LOGIT = 16.0, 0.25
#: Oversampling seldom takes the bad rate past this, so a 1 may then well mean good.
_MOSTLY = 0.6
#: A loss of Gini that is worth a note.
_COSTLY = 0.005
#: An adjustment of this much to a bin's log odds is about 6 points on the usual scale.
_NOTABLE = 0.2


class FittedCard(NamedTuple):
    """A card, and its notes by kind."""

    card: Card
    model: Selection
    #: What a reviewer would question.
    doubts: list[str]
    #: The leaks and suspects that selection left out, if any.
    held_back: list[str]
    #: What was done to the rows and the intercept.
    remarks: list[str]


def fit_card(
    source: Source,
    entries: Entries,
    named: Sequence[Hashable],
    options: SelectionOptions,
    scaling: Scaling,
    bad_rate: float | None,
) -> FittedCard:
    """`named` are the options' `force` and `variables`.

    `bad_rate` is the population's, if the rows over- or under-sample the bads.
    """
    model = build(source, entries, named, options)
    matrix, sample = model.matrix, model.matrix.sample
    binned = [matrix.binned[n] for n in model.entered]
    rows = recount_all(source, binned[:1])[0].labelled if sample.sampled < 1 else sample
    goods, bads = float(rows.good.sum()), float(rows.bad.sum())
    shift = math.log(bad_rate / (1 - bad_rate) * goods / bads) if bad_rate else 0.0
    intercept, fit = float(model.fit.beta[0]) + shift, _fit_record(model, binned)
    whole = scaling.offset - scaling.factor * intercept
    [base] = plain_points([scaling.rounded(whole) * scaling.base_row])
    neutral = (whole - base) / len(binned)
    adjustments = model.fit.adjustments if isinstance(model.fit, ShrunkFit) else [0.0] * len(binned)
    terms = tuple(
        _term(bins, coefficient.value, extra, scaling, neutral)
        for bins, coefficient, extra in zip(binned, fit.coefficients, adjustments, strict=True)
    )
    card = Card(terms, intercept, scaling, fit=fit, base=base)
    reference, on_rows = reference_of(card, source, bad_rate)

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
    remarks += [*on_rows, *_odd_scale(card, model, reference), *_out_of_line(card, adjustments)]
    doubts = [*_doubts(terms, fit, reference), *_counted_twice(model)]
    if suspects := [term.name for term in terms if may_leak(entries[term.name])]:
        doubts.insert(0, _resting_on(suspects, model, source, entries, named, options))
    remarks += [
        f"The card relies on {term.name!r}, which screening doubted. {act.reason}"
        for term in terms
        if (act := vouching(entries[term.name]))
    ]
    leaks = (n for n, e in entries.items() if not e.keep and e.found.verdict.kind == "leak")
    if dropped := listing(name for name in leaks if name not in named):
        remarks.append(f"Dropped as likely leaks: {dropped}.")
    advice = f"{model.held_back} If one is known at the decision, vouch for it."
    if not any(e.keep and worth_vouching(e) for name, e in entries.items() if name not in named):
        advice = f"{model.held_back} A loan's date cannot predict the risk of later loans."
    held_back = [advice] if model.held_back else []
    card = replace(card, reference=reference, notes=(*doubts, *held_back, *remarks))
    return FittedCard(card, model, doubts, held_back, remarks)


def _resting_on(
    suspects: list[Hashable],
    model: Selection,
    source: Source,
    entries: Entries,
    named: Sequence[Hashable],
    options: SelectionOptions,
) -> str:
    """The warning on a card's suspects, with the Gini of the same call without any suspect."""
    rest = {name: entry for name, entry in entries.items() if not may_leak(entry)}
    named, without = [name for name in named if name in rest], 0.0
    with suppress(NothingEntered, UnusableVariable):
        if named or options.variables is None:
            without = _gini(build(source, rest, named, options))
    it = "it" if len(suspects) == 1 else "them"
    return (
        f"The model rests on {listing(suspects)}, which may not be known at the time of the "
        f"decision. Its Gini in training is {_gini(model):.2f} with {it} and {without:.2f} "
        "without. Drop any that is not known then, and vouch for any that is."
    )


def _gini(model: Selection) -> float:
    sample = model.matrix.sample
    return float(gini_and_ks(sample.good, sample.bad, -model.fit.chance.round(12))[0])


def _counted_twice(model: Selection) -> list[str]:
    """A warning if the rows in a missing or special bin are far from what a plain fit predicts."""
    matrix, fit, found = model.matrix, model.fit, []
    for n in [] if isinstance(fit, ShrunkFit) or len(model.entered) < 2 else model.entered:
        if len((bins := matrix.binned[n]).ids) == bins.ordinary:
            continue
        parts = matrix.weight, matrix.sample.bad, fit.expected, fit.spread
        sums = np.array([matrix.by_bin(n, part)[:-1] for part in parts]).T.tolist()
        for row in range(bins.ordinary, len(sums)):
            weight, bad, expected, spread = sums[row]
            misfit = (bad - expected) ** 2 / (spread * fit.dispersion or math.inf)
            if misfit > _FAR_OFF and abs(bad - expected) > _FAR_IN_LOGIT * spread:
                where = f"{bins.table.labels[row]} of {matrix.names[n]!r}"
                found.append((round(misfit, 3), -n, where, bad / weight, expected / weight))
    if not found:
        return []
    *_, where, actual, predicted = max(found)
    return [
        f"The rows in {where} are {actual:.0%} bad, but the card gives them {predicted:.0%}. That "
        'happens when several variables count the same gap. select="shrink" counts it once.'
    ]


def _out_of_line(card: Card, adjustments: Sequence[Any]) -> list[str]:
    """A remark on codes that a large adjustment has taken past a bin with a stronger WOE."""
    found = []
    for term, extra in zip(card.terms, adjustments, strict=True):
        odds = np.array(term.log_odds)
        plain, ordinary = odds - extra, term.spec.ordinary
        for row in range(ordinary, len(term.spec.ids)):
            passed = (odds[row] - odds[:ordinary]) * (plain[row] - plain[:ordinary]) < 0
            if passed.any() and abs(moved := odds[row] - plain[row]) > _NOTABLE:
                where = f"{term.spec.labels[row]} of {term.name!r}"
                found.append((-abs(moved), f"{where} ({-card.scaling.factor * moved:+.0f})"))
    if not found:
        return []
    named = ", ".join(text for _, text in sorted(found)[:3])
    return [
        f"These bins have other points than their WOE alone would give: {named}"
        + f" and {len(found) - 3} more" * (len(found) > 3)
        + ". The other variables misjudge their rows, and this makes up for it. Read them before "
        "you give reasons from this card."
    ]


def _fit_record(model: Selection, binned: Sequence[Bins]) -> FitRecord:
    fit, factors = model.fit, np.array([bins.convention.factor for bins in binned])
    errors = fit.std_errors
    vifs = np.linalg.inv(model.matrix.correlations(model.entered)).diagonal()
    rows = np.column_stack([fit.beta[1:] / factors, errors[1:] / abs(factors), vifs])
    coefficients = tuple(Coefficient(*row) for row in rows.tolist())
    return FitRecord(
        coefficients, float(errors[0]), fit.deviance, tuple(model.steps), isinstance(fit, ShrunkFit)
    )


def _term(bins: Bins, coefficient: float, extra: Any, scaling: Scaling, neutral: float) -> Term:
    """An unseen value counts as WOE 0."""
    woe = np.append(bins.table.woe, 0.0)
    log_odds = (coefficient * woe + extra + 0.0).tolist()
    points = scaling.rounded(neutral - scaling.factor * coefficient * woe - scaling.factor * extra)
    return Term(bins.spec, tuple(log_odds), plain_points(points), bins.compact())


def reference_of(card: Card, source: Source, bad_rate: float | None) -> tuple[Reference, list[str]]:
    """The rows as the card scores them, and any remark on them.

    Rows with no outcome are applicants too, as they are in `evaluate`. They cannot be weighted to
    a bad rate, though, and their values may be unreadable.
    """
    wanted, remarks = ScoreQuery({"score": card.summands}, scaling=card.scaling), []
    try:
        counts = source.count_scores(wanted._replace(everyone=not bad_rate))
    except COLUMN_FAULTS as error:
        counts, why = source.count_scores(wanted._replace(everyone=False)), as_woe_error(error)
        remarks.append(f"Mean points and PSI leave out the rows with no outcome. {why}")
    if not counts.sums[1].any():
        raise WoeError("The data has no rows with any weight. Check any filter on it.")
    counts = counts.at_bad_rate(bad_rate)
    shares = tuple(tuple((sums[0] / sums[0].sum()).tolist()) for sums in counts.bins)
    return Reference(source.target, counts.scores(card.scaling.sign), shares, bad_rate), remarks


def _odd_scale(card: Card, model: Selection, reference: Reference) -> list[str]:
    found, scaling = [], card.scaling
    if scaling.odds < 1:
        found.append(
            f"odds={scaling.odds:g} means fewer goods than bads at {scaling.points:g} points. If "
            f"you meant bads to goods, pass odds={1 / scaling.odds:g}."
        )
    # Rounding errs by a twelfth of a step, in variance, for each variable.
    coarse = len(card.terms) / 12 / 100**scaling.decimals > (0.05 * scaling.factor) ** 2
    if coarse and (lost := _gini(model) - reference.scores.gini_and_ks[0]) > _COSTLY:
        found.append(
            f"Rounding the points costs {lost:.3f} of Gini. Raise pdo, or pass decimals=2."
        )
    return found


def _doubts(terms: Sequence[Term], fit: FitRecord, reference: Reference) -> list[str]:
    found, high = [], _HIGH_VIF * (2 if fit.shrunk else 1)
    if wrong := [term.name for term in terms if term.has_wrong_sign]:
        found.append(
            f"Wrong sign for {listing(wrong)}: the points run against the WOE, since other "
            "variables already say the same. Leave it out, or let selection choose."
        )
    if alike := [t.name for t, c in zip(terms, fit.coefficients, strict=True) if c.vif > high]:
        found.append(
            f"VIF is above {high:g} for {listing(alike)}: they are strongly correlated, so "
            "their points would differ much on another sample. Leave one out."
        )
    if strange := [t.name for t, shares in zip(terms, reference.shares, strict=True) if shares[-1]]:
        found.append(
            f"Some rows have values of {listing(strange)} that their bins have not seen, and get "
            "the points of WOE 0. Bin these rows, if that is not meant."
        )
    if flat := [term.name for term in terms if len(set(term.points)) == 1]:
        cure = "It adds no more than chance, so" if fit.shrunk else "Raise pdo, or"
        found.append(
            f"Every bin of {listing(flat)} has the same whole points. {cure} leave it out."
        )
    return found
