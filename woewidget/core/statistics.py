"""WOE, IV and the other figures, as functions of good and bad weight."""

from __future__ import annotations

import math
from bisect import bisect
from statistics import NormalDist
from typing import Any

import numpy as np

from .counts import RowWeights
from .decimals import Floats

#: Where each strength of IV ends, after Siddiqi, "Credit Risk Scorecards".
STRENGTHS = ((0.02, "unpredictive"), (0.1, "weak"), (0.3, "medium"), (0.5, "strong"))
SUSPICIOUS_IV = STRENGTHS[-1][0]
#: The usual limits of a stable population and of a large shift.
PSI_LIMITS = (0.1, 0.25)
Z95 = 1.959963984540054


def woe_and_iv(
    good: Floats, bad: Floats, all_good: Any, all_bad: Any, padding: tuple[float, float]
) -> tuple[Floats, Floats]:
    """ln(good share / bad share) and the IV term of each bin.

    A single-class bin gets `padding` added to its good and its bad, and its WOE stops at 0 rather
    than point the wrong way; with no padding its WOE is NaN and its IV term 0.
    """
    if np.greater(good * bad, 0).all():
        goods, bads = good / all_good, bad / all_bad
        return (woe := np.log(goods / bads)), (goods - bads) * woe + 0.0
    pure = np.where((good > 0) == (bad > 0), 0.0, 1.0 if padding[0] else np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        woe = np.log(
            ((good + pure * padding[0]) / all_good) / ((bad + pure * padding[1]) / all_bad)
        )
        woe = np.where(bad > 0, woe, np.maximum(woe, 0.0))
        woe = np.where(good > 0, woe, np.minimum(woe, 0.0))
    woe = np.where(good + bad > 0, woe, 0.0)
    return woe, np.where(np.isnan(woe), 0.0, (good / all_good - bad / all_bad) * woe) + 0.0


def bad_rate(good: Floats, bad: Floats) -> Floats:
    """Bad weight over all weight; NaN where there is none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return bad / (good + bad)


def woe_margin(good: Floats, bad: Floats, weights: RowWeights) -> Floats:
    """Half the width of a 95% band on ln(good / bad); an absent class counts as half a row."""
    goods, bads = good / weights.good, bad / weights.bad
    return Z95 * np.sqrt(1 / np.where(goods > 0, goods, 0.5) + 1 / np.where(bads > 0, bads, 0.5))


def gini_and_ks(good: Floats, bad: Floats, safety: Floats) -> tuple[Any, Any]:
    """Gini and KS of ranking rows by their bin's `safety`, along the last axis.

    Equal scores are ties.
    """
    order = safety.argsort(axis=-1)
    good, bad, safety = (np.take_along_axis(part, order, -1) for part in (good, bad, safety))
    goods, bads = (part / part.sum(axis=-1, keepdims=True) for part in (good, bad))
    ends = np.ones(safety.shape, bool)
    ends[..., :-1] = safety[..., 1:] != safety[..., :-1]
    # The curve has a corner only where a run of ties ends.
    goods, bads = (
        np.maximum.accumulate(np.where(ends, part.cumsum(axis=-1), 0.0), axis=-1)
        for part in (goods, bads)
    )
    twice = (np.diff(goods) * (bads[..., 1:] + bads[..., :-1])).sum(axis=-1)
    return twice + goods[..., 0] * bads[..., 0] - 1, np.abs(bads - goods).max(axis=-1)


def linearity(woe: Floats) -> Floats:
    """R squared of bin number regressed on WOE, along the last axis; NaN if WOE is constant."""
    number = np.arange(woe.shape[-1]) - (woe.shape[-1] - 1) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        centred = woe - woe.sum(axis=-1, keepdims=True) / woe.shape[-1]
        return (centred @ number) ** 2 / ((centred**2).sum(axis=-1) * (number @ number))


def chi_square(good_a: Floats, bad_a: Floats, good_b: Floats, bad_b: Floats) -> Floats:
    """Pearson's statistic for two bins; 0 where a margin of their table is empty."""
    margins = (good_a + bad_a) * (good_b + bad_b) * (good_a + good_b) * (bad_a + bad_b)
    spread = (good_a + bad_a + good_b + bad_b) * (good_a * bad_b - good_b * bad_a) ** 2
    return spread / np.where(margins > 0, margins, np.inf)


def p_value(statistic: float, freedom: int = 1) -> float:
    """The upper tail of chi-square with these degrees of freedom."""
    if (half := statistic / 2) <= 0:
        return 1.0
    # Each two degrees add a term to the incomplete gamma function (Abramowitz and Stegun, 26.4).
    odd = freedom % 2
    powers = (n + odd / 2 for n in range(freedom // 2))
    terms = (math.exp(power * math.log(half) - half - math.lgamma(power + 1)) for power in powers)
    return min(math.erfc(math.sqrt(half)) * odd + sum(terms), 1.0)


def critical_value(chance: float) -> float:
    """The chi-square, on one degree of freedom, whose p-value is this."""
    return NormalDist().inv_cdf(chance / 2) ** 2


def surprise(good: Floats, bad: Floats, all_good: float, all_bad: float) -> Floats:
    """The log likelihood ratio of some rows having another bad rate than the rest of a sample.

    With no true difference, the chance of reaching s is at most about exp(-s), however few the
    rows. Chi-square, which is about twice this, is far too bold where a class is rare.
    """

    def likelihood(goods: Any, bads: Any) -> Any:
        goods, bads = np.maximum(goods, 1e-300), np.maximum(bads, 1e-300)
        return goods * np.log(goods / (goods + bads)) + bads * np.log(bads / (goods + bads))

    parts = likelihood(good, bad) + likelihood(all_good - good, all_bad - bad)
    return parts - likelihood(all_good, all_bad)


def psi_terms(expected: Floats, actual: Floats, expected_row: float, actual_row: float) -> Floats:
    """Each bin's part of the population stability index, from its weight in two samples.

    A bin that is empty in only one sample counts there as half a row.
    """
    used = (expected > 0) | (actual > 0)
    before = np.where(expected > 0, expected, expected_row / 2) / expected.sum(-1, keepdims=True)
    after = np.where(actual > 0, actual, actual_row / 2) / actual.sum(-1, keepdims=True)
    return np.where(used, (after - before) * np.log(after / before), 0.0)


def strength(iv: float) -> str:
    """An IV in words."""
    return next((word for limit, word in STRENGTHS if iv < limit), "very strong")


def psi_beyond_chance(psi: float, rows: float, bins: int, chance: float = 0.001) -> bool:
    """With no shift, PSI times the number of rows is about chi-square."""
    critical = critical_value(chance)
    return psi * rows > bins + math.sqrt(2 * bins * critical) + critical


def psi_in_words(psi: float, rows: float, bins: int) -> str:
    if psi >= PSI_LIMITS[0] and not psi_beyond_chance(psi, rows, bins):
        return "within chance"
    return ("stable", "some shift", "large shift")[bisect(PSI_LIMITS, psi)]
