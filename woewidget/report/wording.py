"""How the editor, the static display and the report all word a binning."""

from __future__ import annotations

from ..core.bins import Bins
from ..core.checks import SHAPE_WORDS, thin_bins
from ..core.trend import MONOTONIC
from .markup import amount, figure, percent

HEADINGS = ("Rows", "Share", "Good", "Bad", "Bad rate", "WOE", "IV")


def woe_digits(bins: Bins) -> int:
    return 4 if bins.convention.woe_scale < 10 else 2


def figures(bins: Bins) -> list[tuple[str, ...]]:
    """The cells under HEADINGS for each bin."""
    table, digits = bins.table, woe_digits(bins)
    columns = (*table.counts.totals, table.share, table.bad_rate, table.woe, table.iv_terms)
    return [
        (
            amount(rows),
            percent(share),
            amount(good),
            amount(bad),
            percent(rate),
            figure(woe, digits),
            figure(iv),
        )
        for rows, good, bad, share, rate, woe, iv in zip(
            *(c.tolist() for c in columns), strict=True
        )
    ]


def offenders(bins: Bins) -> set[int]:
    """The bins that go against the trend, unless no trend is asked for."""
    return set() if bins.rules.trend is None else bins.trend.offenders


def flags(bins: Bins) -> list[list[str]]:
    """What is amiss with each bin, in a word or two."""
    table, broken = bins.table, offenders(bins)
    small = table.small(bins.rules_in_force.small)
    thin = thin_bins(bins)
    tests = {
        "trend": lambda row: row in broken,
        "empty": lambda row: not table.counts.weight[row],
        "small": lambda row: small[row] and table.counts.weight[row],
        "thin": lambda row: row < bins.ordinary and thin[row] and not small[row],
        "no bads": lambda row: table.single_class[row] and not table.counts.bad[row],
        "no goods": lambda row: table.single_class[row] and not table.counts.good[row],
        "set by hand": lambda row: row in table.manual,
    }
    return [[word for word, holds in tests.items() if holds(row)] for row in range(len(small))]


def status(bins: Bins) -> tuple[str, str]:
    """The trend in a few words, and whether that is `ok`, `broken` or `neutral`."""
    trend = bins.trend
    if not bins.ordered:
        return "No order, so no trend applies", "neutral"
    words = f"risk {SHAPE_WORDS[trend.shape]}"
    if trend.shape == "flat":
        return "One bin: no trend" if bins.ordinary == 1 else f"Monotonic: {words}", "neutral"
    if not offenders(bins):
        if trend.shape in MONOTONIC:
            return f"Monotonic: {words}", "ok"
        if bins.rules.trend is None:
            return f"Not monotonic: {words}", "neutral"
        return f"{trend.shape.capitalize()}: {words}", "ok"
    if trend.shape in MONOTONIC:
        return f"Wrong way: {words}, not {trend.wanted}", "broken"
    first, second = trend.breaks[0]
    where = (
        f"bins {first + 1} and {second + 1}"
        if len(trend.breaks) == 1
        else f"{len(trend.breaks)} reversals"
    )
    lead = f"Not a {trend.wanted}" if trend.wanted in ("peak", "valley") else "Not monotonic"
    return f"{lead}: {where}", "broken"


def headline(bins: Bins) -> str:
    gini = figure(bins.table.gini_and_ks[0], 3)
    return f"IV {figure(bins.table.iv)} · Gini {gini} · {status(bins)[0]}"
