"""Logistic regression by Newton's method, and Zeng's check of WOE that rests on it.

A regression on correct WOE has slope 1 and intercept ln(B / G): Guoping Zeng, "A Necessary
Condition for a Good Binning Algorithm in Credit Scoring", 2014.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .decimals import Floats

#: A step of less than this in any row's logit ends a fit. What is left is about its square.
EXACT = 1e-6
_MOST_STEPS = 30
#: This many rows of a design stay in the processor's cache.
CHUNK = 4_096


class NewtonResult(NamedTuple):
    """Where Newton's method ended. It does not converge if the classes are separated."""

    beta: Floats
    #: Each column's weight times p(1 - p), and X'UX with that as U, before the last step.
    spread: Floats
    curvature: Floats
    deviance: float
    converged: bool


def newton(
    design: Floats, good: Floats, bad: Floats, starts: list[Floats], tolerance: float = EXACT
) -> NewtonResult:
    """Fit logit P(bad) = beta @ design, from whichever of the `starts` fits best."""
    weight, reach = good + bad, np.maximum(design.max(axis=1), -design.min(axis=1))

    def at(beta: Floats) -> tuple[float, Floats, Floats, Floats]:
        logit = beta @ design
        tail = np.abs(logit)
        np.exp(np.negative(tail, out=tail), out=tail)
        softplus = np.log1p(tail)
        softplus += np.maximum(logit, 0)
        deviance = 2 * float(weight @ softplus - bad @ logit)
        return deviance, beta, logit, tail

    deviance, beta, logit, tail = min(map(at, starts), key=lambda point: point[0])
    for _ in range(_MOST_STEPS):
        # Each array is written over once it has served, as there may be millions of rows.
        near = 1 / (1 + tail)
        chance = tail * near
        np.putmask(chance, logit > 0, near)
        slope = design @ np.subtract(bad, np.multiply(weight, chance, out=chance), out=chance)
        spread = tail
        for factor in (weight, near, near):
            spread *= factor
        del near, chance, factor
        curvature = products(design, spread)
        try:
            step = np.linalg.solve(curvature, slope).astype(float)
        except np.linalg.LinAlgError:
            break
        if np.abs(step) @ reach < tolerance:
            return NewtonResult(
                beta + step, spread, curvature, deviance - float(slope @ step), True
            )
        for _ in range(40):  # halve a step that overshoots
            if (found := at(beta + step))[0] <= deviance * (1 + 1e-12):
                break
            step = step / 2
        else:
            break
        deviance, beta, logit, tail = found
        del found
    return NewtonResult(beta, spread, curvature, deviance, False)


def products(design: Floats, weight: Floats) -> Floats:
    """X'WX, in pieces that stay in the processor's cache."""
    total = np.zeros((len(design), len(design)))
    for start in range(0, len(weight), CHUNK):
        part = design[:, start : start + CHUNK] * np.sqrt(weight[start : start + CHUNK])
        total += part @ part.T
    return total


def fit_logit(x: Floats, good: Floats, bad: Floats, likely: float) -> tuple[float, float]:
    """The intercept and slope on one variable. `likely` is a slope to try first, beside 0."""
    total = good.sum() + bad.sum()
    good, bad = good / total, bad / total
    centre, spread = float((good + bad) @ x), float(np.ptp(x))
    design = np.stack([np.ones_like(x), (x - centre) / spread])
    odds = math.log(bad.sum() / good.sum())
    starts = [np.array([odds + slope * centre, slope * spread]) for slope in (0.0, likely)]
    beta = newton(design, good, bad, starts).beta
    return float(beta[0] - beta[1] * centre / spread), float(beta[1] / spread)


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
