"""Pictures of a score, as SVG that reads on light and dark pages."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..core.decimals import Floats, multiples, round_step
from ..core.scores import Scores
from . import card_tables as tables
from .markup import Markup, figure, h
from .picture import BLUE, RED
from .svg import page_svg
from .validation_tables import Validation

_GREY = "#8b949e"
_WIDE, _NARROW, _HEIGHT = 720, 340, 230
_LEFT, _TOP, _BOTTOM = 40, 44, 196
_percent = "{:.0%}".format


class _Plot:
    """Two linear scales under a title, with a key for each series."""

    def __init__(
        self, title: str, xs: tuple[float, float], ys: tuple[float, float], width: int
    ) -> None:
        self._title, self._xs, self._ys, self._width = title, xs, ys, width
        self._right, self._key = width - 20, _LEFT
        self.parts: list[Any] = [h("text", title, x=_LEFT, y=12, font_weight=600)]

    def x(self, value: float) -> float:
        low, high = self._xs
        return round(_LEFT + (value - low) / (high - low) * (self._right - _LEFT), 1)

    def y(self, value: float) -> float:
        low, high = self._ys
        return round(_BOTTOM - (value - low) / (high - low) * (_BOTTOM - _TOP), 1)

    def axes(
        self, ticks: Iterable[tuple[float, str]], form: Callable[[float], str], name: str
    ) -> None:
        low, high = self._ys
        for tick in multiples(low, high, max(round_step((high - low) / 5), 0.01)).tolist():
            line, y = f"M{_LEFT} {self.y(tick)}H{self._right}", self.y(tick) + 4
            self.parts += [
                h("path", d=line, stroke="currentColor", opacity=0.12 if tick else 0.5),
                h("text", form(tick), x=_LEFT - 6, y=y, text_anchor="end", opacity=0.75),
            ]
        self.parts += [
            h("text", text, x=self.x(tick), y=_BOTTOM + 14, text_anchor="middle", opacity=0.75)
            for tick, text in ticks
        ]
        middle = (_LEFT + self._right) / 2
        self.parts.append(
            h("text", name, x=middle, y=_HEIGHT - 4, text_anchor="middle", opacity=0.75)
        )

    def line(self, xs: Iterable[float], ys: Iterable[float], colour: str, **look: Any) -> None:
        points = " ".join(f"{self.x(x)},{self.y(y)}" for x, y in zip(xs, ys, strict=True))
        look = {"fill": "none", "stroke_width": 1.5} | look
        self.parts.append(h("polyline", points=points, stroke=colour, **look))

    def dots(self, xs: Iterable[float], ys: Iterable[float]) -> None:
        pairs = zip(xs, ys, strict=True)
        self.parts += [h("circle", cx=self.x(x), cy=self.y(y), r=3, fill=BLUE) for x, y in pairs]

    def key(self, name: str, colour: str) -> None:
        name = name if len(name) <= 22 else f"{name[:21]}…"
        self.parts += [
            h("rect", x=self._key, y=21, width=10, height=10, fill=colour),
            h("text", name, x=self._key + 14, y=30),
        ]
        self._key += 30 + round(6.2 * len(name))

    def svg(self) -> Markup:
        return page_svg(self.parts, self._width, _HEIGHT, self._title)


def scores_svg(scores: Scores, trained: Scores | None, narrow: bool = False) -> Markup:
    """The goods beside the bads; without both, all the rows beside any of training."""
    if scores.has_both_classes:
        series = [("Goods", BLUE, scores, scores.good), ("Bads", RED, scores, scores.bad)]
    else:
        series = [("Training", _GREY, trained, trained.weight)] if trained else []
        series.append(("These rows", BLUE, scores, scores.weight))
    edges = tables.band_edges(*(own for _, _, own, _ in series))
    shares = [tables.band_shares(own, edges, weights) for _, _, own, weights in series]
    low, high = edges[[0, -1]].tolist()
    title = f"Share by score, in bands of {edges[1] - edges[0]}"
    plot = _Plot(title, (low, high), (0, float(np.max(shares))), _NARROW if narrow else _WIDE)
    ticks = multiples(low, high, tables.whole_step((high - low) / (5 if narrow else 12))).tolist()
    plot.axes(((tick, figure(tick, 0)) for tick in ticks), _percent, "Score")
    for (name, colour, _, _), heights in zip(series, shares, strict=True):
        plot.line(
            edges.repeat(2), [0, *heights.repeat(2), 0], colour, fill=colour, fill_opacity=0.25
        )
        plot.key(name, colour)
    return plot.svg()


def roc_points(safety: Floats, good: Floats, bad: Floats, most: int = 150) -> tuple[Floats, Floats]:
    """The shares of goods and of bads that are rejected, at up to about `most` cut-offs."""
    places = np.unique(safety, return_inverse=True)[1]
    goods, bads = (np.append(0, np.bincount(places, p).cumsum() / p.sum()) for p in (good, bad))
    shown = np.unique((goods + bads).searchsorted(np.linspace(0, 2, most)).clip(max=len(goods) - 1))
    return goods[shown], bads[shown]


def roc_svg(found: Validation) -> Markup:
    plot, scores = _Plot("ROC: bads rejected", (0, 1), (0, 1), _NARROW), found.scores.safest_last
    plot.axes(((n / 4, _percent(n / 4)) for n in range(5)), _percent, "Goods rejected")
    plot.line([0, 1], [0, 1], _GREY, stroke_dasharray=3, stroke_width=1)
    plot.line(*roc_points(scores.values, scores.good, scores.bad), BLUE)
    plot.key("This card", BLUE)
    if found.against and not np.isnan(found.comparison["other_gini"]):
        _, other, (*_, good, bad) = found.both_scores()
        plot.line(*roc_points(other, good, bad), RED)
        plot.key(found.against, RED)
    return plot.svg()


def calibration_svg(grades: pd.DataFrame) -> Markup:
    rates = grades[["predicted", "bad_rate"]].dropna()
    most = max(1.05 * rates.to_numpy().max(), 0.02)
    plot = _Plot("Calibration: bad rate in each grade", (0, most), (0, most), _NARROW)
    ticks = multiples(0, most, max(round_step(most / 5), 0.01)).tolist()
    plot.axes(((tick, _percent(tick)) for tick in ticks), _percent, "Predicted bad rate")
    plot.line([0, most], [0, most], _GREY, stroke_dasharray=3, stroke_width=1)
    plot.dots(rates["predicted"], rates["bad_rate"])
    plot.key("As predicted", _GREY)
    return plot.svg()


def gini_svg(groups: pd.DataFrame) -> Markup:
    """Each period's or segment's Gini, with its interval."""
    known = groups.reset_index(drop=True)[["gini", "gini_low", "gini_high"]].dropna()
    ends = min(known["gini_low"].min(), 0) if len(known) else 0, 1.0
    plot = _Plot("Gini, with its 95% interval", (-0.5, len(groups) - 0.5), ends, _WIDE)
    labels = [text if len(text) <= 14 else f"{text[:13]}…" for text in groups.index]
    every = int(np.ceil(len(labels) * (6.5 * max(map(len, labels)) + 8) / (_WIDE - 60)))
    plot.axes(list(enumerate(labels))[::every], lambda tick: figure(tick, 1), "")
    for place, (_, low, high) in zip(known.index, known.to_numpy().tolist(), strict=True):
        plot.line([place, place], [low, high], BLUE, opacity=0.5)
    plot.dots(known.index, known["gini"])
    return plot.svg()
