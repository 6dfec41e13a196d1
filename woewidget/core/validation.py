"""The statistics by which a score is validated, from rows that are counted by score.

The Gini's interval and the paired test are those of DeLong, DeLong and Clarke-Pearson, "Comparing
the Areas under Two or More Correlated Receiver Operating Characteristic Curves". The test of a
grade is Jeffreys', from the European Central Bank's "Instructions for reporting the validation
results of internal models". Weighted rows count as their effective number.
"""

from __future__ import annotations

import math

import numpy as np

from .counts import RowWeights, sum_by
from .decimals import Floats


def placements(safety: Floats, good: Floats, bad: Floats) -> Floats:
    """For each cell, the share of the bads that are riskier and of the goods that are safer.

    A tie counts half. The goods' mean of the first is the AUC, and so is the bads' of the second.
    """
    places = np.unique(safety, return_inverse=True)[1]
    goods, bads = (sum_by(places, part / part.sum()) for part in (good, bad))
    return np.array([bads.cumsum() - bads / 2, 1 - goods.cumsum() + goods / 2])[:, places]


def mean_and_error(
    placed: Floats, good: Floats, bad: Floats, each: RowWeights
) -> tuple[float, float]:
    """An AUC from placements, or a difference of two from theirs, with its standard error."""
    mean, variance = float(np.average(placed[0], weights=good)), 0.0
    for own, weight, unit in zip(placed, (good, bad), (each.good, each.bad), strict=True):
        if (rows := weight.sum() / unit) <= 1 + 1e-9:
            return mean, math.nan
        variance += float(np.average((own - mean) ** 2, weights=weight)) / (rows - 1)
    return mean, math.sqrt(variance)


def jeffreys(good: float, bad: float, predicted: float, each: RowWeights) -> float:
    """The p-value of a predicted bad rate. It is small if the prediction is too low."""
    if not good + bad > 0 or math.isnan(predicted):
        return math.nan
    rows = (good + bad) ** 2 / (good * each.good + bad * each.bad)
    bads = rows * bad / (good + bad)
    return _beta_below(predicted, bads + 0.5, rows - bads + 0.5)


def _beta_below(x: float, a: float, b: float) -> float:
    """The beta distribution, by its continued fraction (Abramowitz and Stegun, 26.5.8)."""
    if not 0 < x < 1:
        return float(x >= 1)
    if x > (a + 1) / (a + b + 2):
        return 1 - _beta_below(1 - x, b, a)
    fraction, upper, lower = 1.0, 1.0, 0.0
    for n in range(1, 200_000):
        m = n // 2
        top = -(a + m) * (a + b + m) if n % 2 else m * (b - m)
        term = top * x / ((a + n - 1) * (a + n))
        upper, lower = (1 + term / upper) or 1e-300, 1 / ((1 + term * lower) or 1e-300)
        fraction *= upper * lower
        if abs(upper * lower - 1) < 1e-14:
            break
    front = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b)
    return math.exp(front + a * math.log(x) + b * math.log1p(-x)) / (a * fraction)


def approved(safety: Floats, weight: Floats, rate: float) -> Floats:
    """The part of each cell that is approved at a rate. Rows that tie at the cut-off share it."""
    places = np.unique(-safety, return_inverse=True)[1]
    own = sum_by(places, weight)
    room = rate * own.sum() - (own.cumsum() - own)
    return (room / np.where(own > 0, own, np.inf)).clip(0, 1)[places]
