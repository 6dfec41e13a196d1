"""What a reviewer would ask of a binning, each with a plain reason."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .bins import Bins
from .counts import SLACK
from .logit import check_logit
from .options import THIN_CLASS
from .statistics import SUSPICIOUS_IV, chi_square, p_value, strength
from .trend import Trend
from .variable import MISSING

SIGNIFICANCE = 0.05

SHAPE_WORDS = {
    "increasing": "rises",
    "decreasing": "falls",
    "peak": "rises, then falls",
    "valley": "falls, then rises",
    "flat": "is flat",
    "irregular": "goes up and down",
}


class Check(NamedTuple):
    name: str
    passed: bool
    reason: str


def run_checks(bins: Bins) -> list[Check]:
    return [Check(name, *check(bins)) for name, check in _CHECKS.items()]


def checks_in_words(bins: Bins) -> list[tuple[str, str, str]]:
    """Each is Passed or Failed; or Advice, if bins that do not pass are often right as they are."""
    advice = {"high IV"} if bins.rules.max_pvalue else {"high IV", "alike neighbours"}
    return [
        (name, "Passed" if passed else "Advice" if name in advice else "Failed", reason)
        for name, passed, reason in run_checks(bins)
    ]


def trend_check(bins: Bins) -> tuple[bool, str]:
    trend, table = bins.trend, bins.table
    if not trend.breaks or bins.rules.trend is None:
        return True, sound_trend(bins, trend)
    first, second = trend.breaks[0]
    rates = table.bad_rate[[first, second]]
    before, after = (f"{rate:.{_rate_digits(*rates)}%}" for rate in rates)
    others = f" It breaks in {len(trend.breaks)} places." if len(trend.breaks) > 1 else ""
    return False, (
        f"The trend should be {trend.wanted}, but the bad rate goes from {before} in "
        f"{table.labels[first]} to {after} in {table.labels[second]}.{others}"
    )


def sound_trend(bins: Bins, trend: Trend) -> str:
    """Why a trend breaks no rule of these bins."""
    if not bins.ordered:
        return "The levels have no order, so no trend applies."
    if not trend.breaks:
        return f"The bad rate {SHAPE_WORDS[trend.shape]} from bin to bin."
    return f"No trend is asked for; the bad rate {SHAPE_WORDS[trend.shape]}."


def _rate_digits(first: float, second: float) -> int:
    """The decimals that tell two rates apart as percentages."""
    return next((n for n in range(1, 8) if f"{first:.{n}%}" != f"{second:.{n}%}"), 1)


def _size(bins: Bins) -> tuple[bool, str]:
    table, least, class_share = bins.table, bins.rules_in_force.small, bins.rules.min_class_share
    if (small := np.flatnonzero(table.small(least))).size:
        return False, (
            f"These bins each hold less than {100 * least:g}% of the data: {_named(bins, small)}."
        )
    counts = table.counts
    scarcer = np.minimum(counts.good / table.all_good, counts.bad / table.all_bad)[: table.ordinary]
    if class_share and (thin := np.flatnonzero(scarcer <= class_share * (1 + SLACK))).size:
        return False, (
            f"These bins each hold no more than {100 * class_share:g}% of the goods, or of the "
            f"bads: {_named(bins, thin)}."
        )
    most = bins.rules.max_share or 1.0
    if (large := np.flatnonzero(table.share[: table.ordinary] > most * (1 + SLACK))).size:
        return False, (
            f"These bins each hold more than {100 * most:g}% of the data: {_named(bins, large)}."
        )
    return True, f"Every interval or group holds at least {100 * least:g}% of the data."


def _thin(bins: Bins) -> tuple[bool, str]:
    least = bins.rules.min_class_rows or THIN_CLASS
    if not (thin := np.flatnonzero(bins.table.thin(least))).size:
        return True, f"No interval or group has its WOE from fewer than {least} goods or bads."
    return False, (
        f"These bins have fewer than {least} goods or bads, so their WOE is mostly chance: "
        f"{_named(bins, thin)}. Merge them with a neighbour, or fit with min_class_rows={least}."
    )


def _classes(bins: Bins) -> tuple[bool, str]:
    pure = np.flatnonzero(bins.table.single_class)
    if not pure.size:
        return True, "No bin holds only goods or only bads."
    effect = "smoothed" if bins.convention.smoothing else "undefined"
    return False, (
        f"These bins hold only goods or only bads, so their WOE is {effect}: {_named(bins, pure)}."
    )


def _missing(bins: Bins) -> tuple[bool, str]:
    if MISSING not in bins.profile.apart_keys:
        return True, "There are no missing values."
    row = bins.route[MISSING]
    if row >= bins.ordinary:
        return True, "Missing values are kept apart from the ordinary ones."
    return False, f"Missing values are merged into {bins.own_labels[row]}."


def _neighbours(bins: Bins) -> tuple[bool, str]:
    table = bins.table
    order = np.flatnonzero(table.counts.weight[: table.ordinary] > 0)
    if not bins.ordered:
        order = order[np.argsort(table.bad_rate[order], kind="stable")]
    if len(order) < 2:
        return True, "There are no neighbours to compare."
    good = table.counts.good[order] / table.weights.good
    bad = table.counts.bad[order] / table.weights.bad
    if not bins.variable.target.bad:
        # Of a share's variance, only the part within the bins is chance.
        rate = bad.sum() / (good + bad).sum()
        between = ((bad - rate * (good + bad)) ** 2 / (good + bad)).sum() / (rate * (1 - rate) or 1)
        within = max(1 - between / table.counts.rows.sum(), 1e-6)
        good, bad = good / within, bad / within
    chances = [p_value(value) for value in chi_square(good[:-1], bad[:-1], good[1:], bad[1:])]
    worst, limit = int(np.argmax(chances)), bins.rules.max_pvalue or SIGNIFICANCE
    if not (alike := sum(chance > limit * (1 + SLACK) for chance in chances)):
        return True, f"All neighbours differ in bad rate (chi-square, p ≤ {limit:g})."
    others = f"{alike} pairs are like this. " if alike > 1 else ""
    return False, (
        f"The bad rates of {table.labels[order[worst]]} and {table.labels[order[worst + 1]]} "
        f"could differ by chance alone (p = {chances[worst]:.2f}). {others}This is only advice: "
        "merging them, as max_pvalue= does, gives simpler bins but seldom a better model."
    )


def _high_iv(bins: Bins) -> tuple[bool, str]:
    iv = bins.table.iv
    if iv <= SUSPICIOUS_IV:
        return True, f"IV {iv:.3f} is {strength(iv)}, and not suspiciously high."
    return False, (
        f"IV {iv:.3f} is above {SUSPICIOUS_IV}. That is usual for a bureau score; otherwise make "
        "sure that the value was known before the outcome."
    )


def _logit(bins: Bins) -> tuple[bool, str]:
    table = bins.table
    # Rows of one bin get one WOE from transform, so this is the fit on the transformed rows.
    fit = check_logit(
        table.woe, table.counts.good, table.counts.bad, bins.convention.factor, 1e-6, False
    )
    if fit.passed and math.isnan(fit.slope):
        return True, "WOE takes one value, so there is no slope to test."
    found = f"Logistic regression on WOE gives slope {fit.slope:.6g}, intercept {fit.intercept:.6g}"
    if fit.passed:
        return True, f"{found}, as it must for correct WOE (Zeng's condition)."
    if table.manual:
        cause = f" WOE is set by hand in {_named(bins, table.manual)}."
    elif (pure := np.flatnonzero(table.single_class)).size:
        cause = (
            f" WOE differs from the usual formula in {_named(bins, pure)}, where there is only "
            "one class."
        )
    else:
        cause = ""
    wanted = f"{fit.expected_slope:.6g} and {fit.expected_intercept:.6g}"
    return False, f"{found}, where correct WOE gives {wanted} (Zeng's condition).{cause}"


def _named(bins: Bins, rows: Iterable[int]) -> str:
    labels = [bins.table.labels[row] for row in rows]
    return "; ".join(labels[:4]) + (f" and {len(labels) - 4} more" if len(labels) > 4 else "")


_CHECKS = {
    "trend": trend_check,
    "bin size": _size,
    "thin bins": _thin,
    "single-class bins": _classes,
    "merged missing": _missing,
    "alike neighbours": _neighbours,
    "high IV": _high_iv,
    "logit (Zeng)": _logit,
}
