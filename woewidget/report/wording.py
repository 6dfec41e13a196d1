"""How the editor, the static display and the report all word a binning."""

from __future__ import annotations

import numpy as np

from ..core.bins import Bins
from ..core.checks import SHAPE_WORDS
from ..core.options import THIN_CLASS
from ..core.trend import MONOTONIC, Pairs, reversals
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


def reversals_by_hand(bins: Bins) -> Pairs:
    """Where the bad rates keep their trend, the neighbours that a WOE set by hand reverses."""
    table, trend = bins.table, bins.trend
    if not (table.manual and bins.ordered) or bins.rules.trend is None or trend.breaks:
        return ()
    filled = np.flatnonzero(table.counts.weight[: bins.ordinary] > 0)
    with np.errstate(invalid="ignore"):  # a bin with no WOE is infinitely safe, or risky
        found = reversals(-table.safety, filled, trend.wanted)
    return tuple(pair for pair in found if table.manual.keys() & pair)


def offenders(bins: Bins) -> set[int]:
    """The bins that go against their trend, unless no trend is asked for."""
    pairs = () if bins.rules.trend is None else bins.trend.breaks + reversals_by_hand(bins)
    return {row for pair in pairs for row in pair}


def flags(bins: Bins) -> list[list[str]]:
    """What is amiss with each bin, in a word or two."""
    table, rows = bins.table, np.arange(len(bins.ids))
    small, filled = table.small(bins.rules_in_force.small), table.counts.weight > 0
    holds = {
        "trend": np.isin(rows, list(offenders(bins))),
        "empty": ~filled,
        "small": small & filled,
        "thin": table.thin(bins.rules.min_class_rows or THIN_CLASS) & ~small,
        "no bads": table.single_class & (table.counts.bad <= 0),
        "no goods": table.single_class & (table.counts.good <= 0),
        "set by hand": np.isin(rows, list(table.manual)),
    }
    return [[word for word, flagged in holds.items() if flagged[row]] for row in rows]


def status(bins: Bins) -> tuple[str, str]:
    """Their trend in a few words, and whether that is `ok`, `broken` or `neutral`."""
    if not bins.ordered:
        return "No order, so no trend applies", "neutral"
    if by_hand := reversals_by_hand(bins):
        return f"Reversed by hand: {_where(by_hand)}", "broken"
    trend = bins.trend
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
    lead = f"Not a {trend.wanted}" if trend.wanted in ("peak", "valley") else "Not monotonic"
    return f"{lead}: {_where(trend.breaks)}", "broken"


def _where(pairs: Pairs) -> str:
    first, second = pairs[0]
    return f"bins {first + 1} and {second + 1}" if len(pairs) == 1 else f"{len(pairs)} reversals"


def headline(bins: Bins) -> str:
    gini = figure(bins.table.gini_and_ks[0], 3)
    return f"IV {figure(bins.table.iv)} · Gini {gini} · {status(bins)[0]}"
