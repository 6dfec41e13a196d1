"""Zeng's condition: a logistic regression on correct WOE has slope 1 and intercept ln(B / G).

Guoping Zeng, "A Necessary Condition for a Good Binning Algorithm in Credit Scoring", 2014.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .decimals import Floats


@dataclass(frozen=True)
class LogitCheck:
    """A logistic regression of the target on WOE, beside what correct WOE would give."""

    slope: float
    intercept: float
    expected_slope: float
    expected_intercept: float
    passed: bool


def check_logit(
    woe: Floats, good: Floats, bad: Floats, factor: float, tolerance: float, either_sign: bool
) -> LogitCheck:
    """Fit on cells of equal WOE. Cells with no finite WOE count only in the expected intercept.

    `factor` is what ln(good share / bad share) was multiplied by.
    """
    expected = math.log(bad.sum() / good.sum())
    used = np.isfinite(woe) & (good + bad > 0)
    x, good, bad = woe[used] / abs(factor), good[used], bad[used]
    sign = -math.copysign(1.0, factor)
    if not (good.sum() > 0 and bad.sum() > 0):
        return LogitCheck(math.nan, math.nan, sign / abs(factor), expected, False)
    if np.ptp(x) < 1e-9:
        # One WOE value leaves the slope open; the condition is then about that value alone.
        gap = math.log(bad.sum() / good.sum()) - expected
        sign = math.copysign(1.0, gap * x[0]) if either_sign else sign
        slope, intercept = math.nan, float(expected + gap - sign * x[0])
        passed = abs(intercept - expected) <= tolerance
    else:
        intercept, slope = fit_logit(x, good, bad, sign)
        sign = math.copysign(1.0, slope) if either_sign else sign
        passed = abs(slope - sign) <= tolerance and abs(intercept - expected) <= tolerance
    return LogitCheck(slope / abs(factor), intercept, sign / abs(factor), expected, passed)


def fit_logit(x: Floats, good: Floats, bad: Floats, likely: float) -> tuple[float, float]:
    """The intercept and slope by Newton's method, halving any step that overshoots.

    It starts from a slope of 0, or from the `likely` one if that fits better.
    """
    total = good.sum() + bad.sum()
    good, bad = good / total, bad / total
    centre, spread = float((good + bad) @ x), float(np.ptp(x))
    design = np.stack([np.ones_like(x), (x - centre) / spread])

    def loss(beta: Floats) -> float:
        logit = beta @ design
        return float(good @ np.logaddexp(0, logit) + bad @ np.logaddexp(0, -logit))

    odds = math.log(bad.sum() / good.sum())
    starts = [np.array([odds + slope * centre, slope * spread]) for slope in (0.0, likely)]
    current, beta = min(((loss(start), start) for start in starts), key=lambda pair: pair[0])
    for _ in range(60):
        chance = np.exp(-np.logaddexp(0, -(beta @ design)))
        curvature = (design * ((good + bad) * chance * (1 - chance))) @ design.T
        (a, b), (_, d) = curvature.tolist()
        if a * d - b * b <= 1e-12 * a * d + 1e-60:
            break  # the classes are separated, so the slope would grow without end
        step = np.array([[d, -b], [-b, a]]) @ (design @ (bad - (good + bad) * chance))
        step /= a * d - b * b
        while (reached := loss(beta + step)) > current + 1e-14:
            step /= 2
        beta, current = beta + step, reached
        if np.abs(step).max() < 1e-6:
            break  # what is left is about the square of that
    return float(beta[0] - beta[1] * centre / spread), float(beta[1] / spread)
