"""The Stability view: bad rate and share per bin by period, and the hold-out bin by bin."""

from __future__ import annotations

import math

import numpy as np

from ....core.bins import Bins
from ....core.decimals import Floats, round_step
from ....core.stability import ENOUGH_ROWS, ByPeriod, Tally
from ....core.statistics import psi_in_words
from ....report.markup import Markup, figure, h, join, percent
from ..controls import share_of

#: Okabe and Ito's colour-blind-safe hues. Each line also carries its bin's number.
_COLOURS = ("#0f7fc4", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a8a8a", "#b5a600")
#: A bad rate from fewer rows than this is mostly chance, and would set the scale.
_FEWEST_ROWS = 20


def draw_stability(bins: Bins, past: ByPeriod | None, holdout: Tally | None) -> Markup:
    if past is None and holdout is None:
        return h(
            "p.ww-quiet",
            "Pass ", h("code", "time="), " (a date column) or ", h("code", "validation="),
            " (a second frame) to ", h("code", "explore"), " to see whether these bins hold up.",
        )  # fmt: skip
    return join([past and _by_period(past), holdout and _on_holdout(bins, holdout)])


def _by_period(past: ByPeriod) -> list[Markup]:
    count = len(past.periods)
    xs = (np.arange(count) + 0.5) / count
    rates = np.where(past.labelled_rows >= _FEWEST_ROWS, past.bad_rate, np.nan)
    psi = np.nan_to_num(past.psi)
    sizes = past.rows.sum(axis=1)
    worst = past.worst
    tallest = max(0.3, float(psi[worst]))
    bars = [
        h(
            "div.ww-psi"
            + (".ww-thin" if rows < ENOUGH_ROWS else ".ww-broken" * bool(value >= 0.25)),
            h("span", f"({figure(value, 2)})" if rows < ENOUGH_ROWS else figure(value, 2)),
            h("i", style=f"height:{share_of(0.6 * min(value / tallest, 1))}"),
            title=f"{period}: PSI {value:.4f}, {psi_in_words(value)}; {rows:,.0f} rows",
        )
        for period, value, rows in zip(past.periods, psi, sizes, strict=True)
    ]
    every = math.ceil(count / 7)
    ticks = [
        h("span.ww-tick", past.periods[n], style=f"left:{share_of(xs[n])}")
        for n in range(0, count, every)
    ]
    keys = (
        h("span", h("i", style=f"background:{_colour(n)}"), f"{n + 1}: {label[:24]}")
        for n, label in enumerate(past.labels[:24])
    )
    return [
        h("div.ww-period-keys", keys),
        h(
            "div.ww-period-title",
            "Bad rate",
            h("span.ww-quiet", f" where a bin has {_FEWEST_ROWS} rows or more"),
        ),
        _lines(xs, rates, past, "Bad rate"),
        h("div.ww-period-title", "Share"),
        _lines(xs, past.share, past, "Share"),
        h(
            "div.ww-period-title",
            "PSI",
            h(
                "span.ww-quiet",
                f" against all periods: at worst {psi[worst]:.3f} in {past.periods[worst]} ",
                f"({psi_in_words(psi[worst])})",
                bool(sizes.min() < ENOUGH_ROWS) and f"; brackets mark under {ENOUGH_ROWS} rows",
                data_testid="worst-psi",
            ),
        ),
        h("div.ww-period-plot.ww-psi-bars", bars),
        h("div.ww-period-plot.ww-period-ticks", ticks),
    ]


def _lines(xs: Floats, values: Floats, past: ByPeriod, what: str) -> Markup:
    """A line for each bin, on a scale from 0 to a round top."""
    step = round_step(max(float(np.nan_to_num(values).max()), 1e-4) / 4)
    top = step * max(1, math.ceil(np.nan_to_num(values).max() / step))
    shapes, ends = [], []
    for row, column in enumerate(values.T):
        known = np.flatnonzero(~np.isnan(column))
        if not len(known):
            continue
        points = [f"{xs[n]:.4f},{1 - column[n] / top:.4f}" for n in known]
        hint = "\n".join(
            [past.labels[row], *(f"{past.periods[n]}: {percent(column[n])}" for n in known)]
        )
        colour = f"stroke:{_colour(row)}"
        shapes += [
            h("polyline", h("title", hint), points=" ".join(points), style=colour),
            h("path", d="".join(f"M{point}h0" for point in points), style=colour),
        ]
        ends.append((float(column[known[-1]] / top), row, float(xs[known[-1]])))
    numbers, floor = [], -1.0
    for height, row, x in sorted(ends)[:12]:
        floor = max(height, floor + 0.1)
        numbers.append(h("b", row + 1, style=f"left:{share_of(x)};bottom:{share_of(floor)}"))
    grid = (
        h(
            "div.ww-period-grid",
            h("span", f"{100 * level:g}%"),
            style=f"bottom:{share_of(level / top)}",
        )
        for level in np.arange(0, top + step / 2, step).round(10)
    )
    label = f"{what} of each bin by period"
    picture = h(
        "svg", shapes, viewBox="0 0 1 1", preserveAspectRatio="none", role="img", aria_label=label
    )
    return h("div.ww-period-plot.ww-period-lines", grid, picture, numbers)


def _colour(row: int) -> str:
    return _COLOURS[row % len(_COLOURS)]


def _on_holdout(bins: Bins, other: Tally) -> Markup:
    fitted = bins.table
    shares, rates = (np.append(column, np.nan) for column in (fitted.share, fitted.bad_rate))
    rows = (
        h(
            "tr",
            h("th", label, scope="row"),
            (
                h("td", percent(part[row]))
                for part in (shares, other.share, rates, other.table.bad_rate)
            ),
            h("td", figure(psi)),
        )
        for row, (label, psi) in enumerate(zip(other.table.labels, other.psi_terms, strict=False))
    )
    headings = ("Bin", "Share", "Hold-out share", "Bad rate", "Hold-out bad rate", "PSI")
    return h(
        "table.ww-table.ww-holdout-table",
        h("thead", h("tr", (h("th", n) for n in headings))),
        h("tbody", rows),
    )
