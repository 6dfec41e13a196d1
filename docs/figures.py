"""Draw the pictures of the concepts and guides: python -m docs.figures

Each is drawn from the names that its page's examples define, so it shows the numbers that the
page prints. All of the data is simulated or made up.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from docs.outputs import ROOT, run_page

Names = dict[str, Any]
BLUE, ORANGE, GREY = "#1f6fb2", "#d9730d", "#8a9099"
STYLE = {
    "font.size": 11,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 2,
}


def woe(page: Names, figure: Figure) -> None:
    table = page["table"]
    shares, evidence = figure.subplots(1, 2)
    ages = ["up to 30", "31 to 50", "over 50"]
    _paired_bars(shares, ages, {"Goods": table["good_share"], "Bads": table["bad_share"]})
    shares.set(title="Share of all goods, and of all bads", xlabel="Age (made-up loans)")
    bars = evidence.bar(ages, table["woe"], 0.6, color=GREY)
    labels = [f"{value:.3f}".replace("-", "−") for value in table["woe"]]
    evidence.bar_label(bars, labels, padding=3)
    evidence.axhline(0, color="black", linewidth=0.8)
    evidence.set(title="WOE: above 0 is safer", xlabel="Age", ylim=(-0.9, 0.7))


def trend(page: Names, figure: Figure) -> None:
    test, ends = page["test"], (50, 135)
    shown = {"No trend rule": page["free"], "Monotonic": page["monotonic"]}
    for axes, (title, b) in zip(figure.subplots(1, 2, sharey=True), shown.items(), strict=True):
        edges = [ends[0], *b.cuts, ends[1]]
        held_out = b.evaluate(test["ltv"], test["bad"]).table()
        for label, table, colour in (("Training", b.table(), BLUE), ("Hold-out", held_out, ORANGE)):
            axes.stairs(table["bad_rate"], edges, baseline=None, color=colour, lw=2, label=label)
        axes.set(title=f"{title}: bad rate by bin", xlabel="ltv (simulated)", xlim=ends)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_ylim(0)
    axes.legend(loc="upper left")


def search(page: Names, figure: Figure) -> None:
    best, ltv = page["one_cut"], page["df"]["ltv"]
    places = np.arange(50, 136)
    axes = figure.subplots()
    axes.plot(places, [best.with_cuts([place]).iv for place in places], color=BLUE)
    allowed = [place for place in places if 0.05 <= (ltv <= place).mean() <= 0.95]
    for span in ((places[0], allowed[0]), (allowed[-1], places[-1])):
        axes.axvspan(*span, color=GREY, alpha=0.2, linewidth=0)
        axes.text(np.mean(span), 0.085, "A bin would hold\nunder 5% of rows", ha="center", size=10)
    axes.plot(*best.cuts, best.iv, "o", color=ORANGE)
    axes.text(*best.cuts, best.iv + 0.005, f"Best: {best.cuts[0]:g}", ha="center")
    axes.set(title="IV with one cut", xlabel="Position of the cut in ltv (simulated)")
    axes.set(xlim=places[[0, -1]], ylim=(0, 0.1))


def overfitting(page: Names, figure: Figure) -> None:
    sizes = range(2, 17)
    shown = {"noise": "noise, a random number", "ltv": "ltv, which affects risk"}
    for axes, (name, title) in zip(figure.subplots(1, 2, sharey=True), shown.items(), strict=True):
        fits = [page["loosely"](name, size) for size in sizes]
        axes.plot(sizes, [b.iv for b in fits], color=BLUE, label="IV")
        axes.plot(sizes, [b.cv_iv for b in fits], color=ORANGE, label="Cross-validated IV")
        axes.set(title=title, xlabel="Bins allowed (simulated loans)")
    figure.axes[0].legend(loc="upper left")


def verdicts(page: Names, figure: Figure) -> None:
    df = page["df"]
    slices = {
        "collection_fee": np.arange(-25, 426, 50),
        "latest_score": np.arange(460, 821, 30),
        "bureau_score": np.arange(550, 821, 30),
    }
    for axes, (name, edges) in zip(figure.subplots(1, 3, sharey=True), slices.items(), strict=True):
        if name == "collection_fee":
            edges[1] = 1  # loans with no fee have a slice to themselves
        rates = df["bad"].groupby(pd.cut(df[name], edges), observed=False).mean()
        axes.stairs(rates, edges, baseline=None, color=BLUE, linewidth=2)
        axes.set(title=page["s"][name].verdict.capitalize(), xlabel=f"{name} (simulated)")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.axes[0].set_ylabel("Bad rate")


def points(page: Names, figure: Figure) -> None:
    def chance(score: Any) -> Any:
        return 1 / (1 + 50 * 2 ** ((score - 600) / 20))

    axes, scores = figure.subplots(), np.arange(510, 631)
    axes.plot(scores, chance(scores), color=BLUE)
    for score in range(540, 621, 20):
        axes.plot(score, chance(score), "o", color=ORANGE)
        odds = 1 / chance(score) - 1
        axes.annotate(f"{odds:g} to 1", (score, chance(score)), (2, 9), textcoords="offset points")
    axes.set(title="Chance of going bad, with the odds of good to bad", xlabel="Score", ylim=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def stability(page: Names, figure: Figure) -> None:
    table = page["table"]
    shown = {"share": "Share of loans: it has shifted", "bad_rate": "Bad rate: the order holds"}
    for axes, (column, title) in zip(figure.subplots(1, 2), shown.items(), strict=True):
        _paired_bars(axes, table["bin"], {"2022": table[column], "2024": table[f"{column}_now"]})
        axes.set(title=title, xlabel="ltv (simulated)")


def _paired_bars(axes: Axes, labels: Any, pair: dict[str, pd.Series]) -> None:
    places = np.arange(len(labels))
    for (name, values), side, colour in zip(pair.items(), (-1, 1), (BLUE, ORANGE), strict=True):
        bars = axes.bar(places + 0.18 * side, values, 0.34, color=colour, label=name)
        axes.bar_label(bars, fmt="{:.0%}", padding=2)
    axes.set_xticks(places, labels)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    axes.margins(y=0.3)
    axes.legend(loc="upper left", ncols=2)


#: The function that draws each concept page's picture, which takes the function's name.
PICTURES: list[tuple[str, Callable[[Names, Figure], None]]] = [
    ("woe-and-iv", woe),
    ("trend-and-search", trend),
    ("trend-and-search", search),
    ("overfitting", overfitting),
    ("verdicts", verdicts),
    ("points", points),
    ("stability", stability),
]


def drawn(draw: Callable[[Names, Figure], None], page: Names) -> Figure:
    with rc_context(STYLE):
        figure = Figure(figsize=(8.5, 3.1), dpi=110, layout="constrained")
        draw(page, figure)
    return figure


if __name__ == "__main__":
    images = ROOT / "docs/images"
    for name, draw in PICTURES:
        _, page = run_page(ROOT / f"docs/concepts/{name}.md")
        drawn(draw, page).savefig(images / f"{draw.__name__}.png")
    _, page = run_page(ROOT / "docs/guides/bin-a-variable.md")
    page["b"].to_svg(images / "ltv.svg")
