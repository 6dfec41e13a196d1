"""What a validation comes to, in a few plain sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.errors import listing, plural
from ..core.statistics import critical_value
from .card_wording import share_with_outcome
from .markup import figure, percent
from .validation_tables import Validation

#: A Gini has fallen when all of its interval is below this part of the training Gini.
_FALLEN = 0.9
#: A bad rate is off its prediction at this ratio, if chance would give that this seldom.
_OFF, _CHANCE = 1.2, 0.01
#: Another score with a Gini below this runs the other way.
_BACKWARDS = -0.05


class Conclusion(NamedTuple):
    text: str
    #: Whether the card should not be used further without a look.
    alarm: bool = False


def validation_headline(found: Validation) -> str:
    scores, figures = found.scores, []
    if scores.has_both_classes:
        gini, ks = scores.gini_and_ks
        figures += [f"Gini {figure(gini, 3)}", f"KS {figure(ks, 3)}"]
    if found.card.reference:
        figures.append(f"PSI {found.psi():.4f} ({found.shift})")
    return f"Scores of {scores.rows.sum():,.0f} rows: {', '.join(figures) or 'no outcomes yet'}"


def validation_findings(found: Validation) -> list[Conclusion]:
    """The alarms first."""
    each = (_ranking, _level, _population, _worst_bin, _worst_groups, _rival, _by_hand)
    findings = [Conclusion(text, bool(alarm)) for find in each for text, alarm in find(found)]
    return sorted(findings, key=lambda one: not one.alarm)


def _ranking(found: Validation) -> Iterator[Conclusion]:
    if not (scores := found.scores).has_both_classes:
        yield Conclusion("These rows lack goods or bads, so the ranking is not tested.")
        return
    (low, high), reference = found.gini_interval(scores), found.card.reference
    trained = reference.scores.gini_and_ks[0] if reference else math.nan
    text = f"The Gini is {figure(scores.gini_and_ks[0], 3)}"
    text += "" if math.isnan(low) else f" (95% interval {figure(low, 3)} to {figure(high, 3)})"
    text += "." if math.isnan(trained) else f", against {figure(trained, 3)} in training."
    if high < 0:
        yield Conclusion(f"{text} The card ranks backwards: check which value means bad.", True)
    elif high < _FALLEN * trained:
        cause = "Either it was overfitted, or what makes a loan go bad has changed."
        yield Conclusion(f"{text} The card ranks worse than it did, beyond chance. {cause}", True)
    else:
        yield Conclusion(text + " That is no better than chance could do." * bool(low <= 0))
    if share := share_with_outcome(scores):
        yield Conclusion(f"Gini, KS and bad rates are of the {share} that have an outcome.")


def _is_off(actual: float, predicted: float, chance: float, tries: int = 1) -> bool:
    beyond = min(chance, 1 - chance) < _CHANCE / tries
    return beyond and not predicted / _OFF < actual < predicted * _OFF


def _level(found: Validation) -> Iterator[Conclusion]:
    scores, reference = found.scores, found.card.reference
    actual, predicted = scores.bad_rate, found.predicted(scores)
    if math.isnan(actual) or math.isnan(predicted):
        return
    text = f"Bad rate {percent(actual, 2)}, against {percent(predicted, 2)} predicted."
    if off := _is_off(actual, predicted, found.back_test(scores)):
        text += f" The card {'under' if actual > predicted else 'over'}states the risk."
        if reference and reference.population_bad_rate and actual > predicted:
            text += " If these rows are oversampled too, pass population_bad_rate=."
        else:
            text += " card.recalibrated(rows) moves it to this level."
    yield Conclusion(text, off and actual > predicted)


def _population(found: Validation) -> Iterator[Conclusion]:
    card = found.card
    if card.reference:
        drift, shifted = found.drift(), found.shift == "large shift"
        moved = drift["points_shift"]
        text = (
            f"The mean score is {found.scores.mean:.1f}, against "
            f"{found.scores.mean - moved.sum():.1f} in training. It is most moved by "
            f"{drift.index[0]} ({figure(moved.iloc[0], 1, signed=True)})."
        )
        lead = f"The applicants have changed: the score's PSI is {found.psi():.2f}. " * shifted
        yield Conclusion(lead + text, shifted)
    pairs = zip(card.terms, found.counts.bins, strict=True)
    if unseen := [term.name for term, sums in pairs if sums[0, -1]]:
        points = "the points of WOE 0" if card.fit else "the points for other values"
        yield Conclusion(f"Values unseen in fitting got {points} in {listing(unseen)}.")


def _worst_bin(found: Validation) -> Iterator[Conclusion]:
    """The bin whose odds are furthest from their prediction, beside those of the other rows."""
    each, misfits = found.counts.weights, []
    for term, (_, good, bad, expected) in zip(found.card.terms, found.counts.bins, strict=True):
        if not (good.any() and bad.any() and expected.sum() > 0):
            return
        rows, level = good + bad, bad.sum() / good.sum() * ((good + bad).sum() / expected.sum() - 1)
        with np.errstate(invalid="ignore", divide="ignore"):
            due = level * expected / (level * expected + rows - expected)
            spread = rows * due * (1 - due) * (each.bad * (1 - due) + each.good * due)
            chi_squares = (bad - due * rows) ** 2 / spread
        for row in np.flatnonzero(np.nan_to_num(due * rows) >= 5 * each.bad).tolist():
            where = f"{(*term.spec.labels, 'Unseen')[row]} of {term.name}"
            misfits.append((chi_squares[row], where, bad[row] / rows[row], due[row]))
    if misfits and (worst := max(misfits))[0] > critical_value(_CHANCE / len(misfits)):
        yield Conclusion(
            f"The bin {worst[1]} is {percent(worst[2])} bad, where {percent(worst[3])} would fit "
            "its points at this level of risk."
        )


def _worst_groups(found: Validation) -> Iterator[Conclusion]:
    low = found.gini_interval(found.scores)[0]
    for key in found.counts.labels:
        groups = found.by_group(key)
        # Allowing for the number of groups looked at.
        wider = math.sqrt(critical_value(0.05 / len(groups)) / critical_value(0.05))
        if weak := list(groups.index[groups.gini + wider * (groups.gini_high - groups.gini) < low]):
            yield Conclusion(f"The card ranks worse than elsewhere in {listing(weak)}.")
        off = {
            label: "under" if row.bad_rate > row.predicted else "over"
            for label, row in groups.iterrows()
            if _is_off(row.bad_rate, row.predicted, row.p_value, len(groups))
        }
        for way in ("under", "over"):
            named = [label for label in off if off[label] == way]
            if 0 < len(named) < len(groups):  # if it is so in all, the bad rate has said it
                yield Conclusion(
                    f"The risk is {way}stated in {len(named)} of {plural(len(groups), key)}: "
                    f"{listing(named)}."
                )


def _rival(found: Validation) -> Iterator[Conclusion]:
    if not found.against:
        return
    if lacking := round(found.scores.rows.sum() - found.both_scores()[2][0].sum()):
        yield Conclusion(
            f"The comparison leaves out {plural(lacking, 'row')} with no {found.against}."
        )
    if math.isnan((paired := found.comparison)["p_value"]):
        return
    if (other := paired["other_gini"]) < _BACKWARDS:
        yield Conclusion(
            f"The Gini of {found.against} is {figure(other, 3)}, so it is riskier when higher. "
            f"Reversed, that is {figure(-other, 3)}, against this card's "
            f"{figure(paired['gini'], 3)}. To test the difference, negate it in the data."
        )
        return
    way = "better than" if paired["difference"] > 0 else "worse than"
    chance = "p < 0.001" if paired["p_value"] < 0.001 else f"p = {paired['p_value']:.3f}"
    swaps = found.swap_set(rate := found.approval_rate).iloc[1:3]
    text = (
        f"It ranks {way if paired['p_value'] < 0.05 else 'about as well as'} {found.against}: a "
        f"Gini of {figure(paired['gini'], 3)} against {figure(paired['other_gini'], 3)} ({chance})."
    )
    if swaps["bad_rate"].notna().all():
        gained, lost = map(percent, swaps["bad_rate"])
        text += (
            f" At {rate:.0%} approval, it takes in {percent(swaps['share'].iloc[0])} of applicants "
            f"at {gained} bad, in place of as many at {lost}."
        )
    yield Conclusion(text)


def _by_hand(found: Validation) -> Iterator[Conclusion]:
    if "fitted" in found.counts.keys and found.scores.has_both_classes:
        change = found.scores.gini_and_ks[0] - found.scores_of("fitted").gini_and_ks[0]
        yield Conclusion(f"The points set by hand change the Gini by {figure(change, 4, True)}.")
