"""Logistic regression by Newton's method, and Zeng's check of WOE that rests on it.

A regression on correct WOE has slope 1 and intercept ln(B / G): Guoping Zeng, "A Necessary
Condition for a Good Binning Algorithm in Credit Scoring", 2014.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .decimals import Floats

#: A step of less than this in any row's logit ends a fit. What is left is about its square.
EXACT = 1e-6
_MOST_STEPS = 30


class NewtonResult(NamedTuple):
    """Where Newton's method ended. It does not converge if the classes are separated."""

    beta: Floats
    #: Each column's weight times p(1 - p), and X'UX with that as U, before the last step.
    spread: Floats
    curvature: Floats
    deviance: float
    converged: bool


class Design(NamedTuple):
    """A row of ones and a row for each variable, handed out some columns at a time."""

    pieces: Callable[[], Iterable[tuple[slice, Floats]]]
    #: The greatest size of a value in each row.
    reach: Floats

    def logit(self, beta: Floats) -> Floats:
        return np.concatenate([beta @ piece for _, piece in self.pieces()])

    def products(self, weight: Floats) -> Floats:
        """X'WX."""
        total = np.zeros((len(self.reach), len(self.reach)))
        for rows, piece in self.pieces():
            total += _products(piece, weight[rows])
        return total


def newton(
    design: Design, good: Floats, bad: Floats, start: Floats, tolerance: float = EXACT
) -> NewtonResult:
    """Fit logit P(bad) = beta @ design. Each step goes through the design once."""

    def at(beta: Floats) -> tuple[NewtonResult, Floats]:
        deviance, spread = 0.0, np.empty(len(good))
        slope, curvature = np.zeros(len(beta)), np.zeros((len(beta), len(beta)))
        for rows, piece in design.pieces():
            logit, weight = beta @ piece, good[rows] + bad[rows]
            tail = np.exp(-np.abs(logit))
            near = 1 / (1 + tail)
            deviance += _deviance(logit, tail, weight, bad[rows])
            slope += piece @ (bad[rows] - weight * np.where(logit > 0, near, tail * near))
            spread[rows] = tail * weight * near * near
            curvature += _products(piece, spread[rows])
        return NewtonResult(beta, spread, curvature, deviance, False), slope

    here, slope = at(start)
    for _ in range(_MOST_STEPS):
        try:
            step = np.linalg.solve(here.curvature, slope).astype(float)
        except np.linalg.LinAlgError:
            break
        if np.abs(step) @ design.reach < tolerance:
            deviance = here.deviance - float(slope @ step)
            return NewtonResult(here.beta + step, here.spread, here.curvature, deviance, True)
        for _ in range(40):  # halve a step that overshoots
            if (found := at(here.beta + step))[0].deviance <= here.deviance * (1 + 1e-12):
                break
            step = step / 2
        else:
            break
        here, slope = found
    return here


def _deviance(logit: Floats, tail: Floats, weight: Floats, bad: Floats) -> float:
    """`tail` is exp(-|logit|)."""
    return 2 * float(weight @ (np.log1p(tail) + np.maximum(logit, 0)) - bad @ logit)


def _products(piece: Floats, weight: Floats) -> Floats:
    part = piece * np.sqrt(weight)
    return part @ part.T


def fit_logit(x: Floats, good: Floats, bad: Floats, likely: float) -> tuple[float, float]:
    """The intercept and slope on one variable. `likely` is a slope to try first, beside 0."""
    total = good.sum() + bad.sum()
    good, bad = good / total, bad / total
    weight, low, high = good + bad, float(x.min()), float(x.max())
    centre, spread = float(weight @ x), high - low
    whole = np.ones((2, len(x)))
    whole[1] = (x - centre) / spread
    reach = np.array([1.0, max(high - centre, centre - low) / spread])

    def deviance(beta: Floats) -> float:
        logit = beta @ whole
        return _deviance(logit, np.exp(-np.abs(logit)), weight, bad)

    odds = math.log(bad.sum() / good.sum())
    starts = [np.array([odds + slope * centre, slope * spread]) for slope in (0.0, likely)]
    design = Design(lambda: [(slice(None), whole)], reach)
    beta = newton(design, good, bad, min(starts, key=deviance)).beta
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
