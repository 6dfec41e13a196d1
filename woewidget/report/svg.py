"""A binning's picture as SVG: inside a page, whose colours it takes, or alone, for a slide."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..core.bins import Bins
from .markup import Markup, figure, h
from .picture import Picture, picture_of
from .text_fitting import LINE, Labels, bin_labels, fit_across, one_line, text_width

_INK, _QUIET = "#1f2328", "#57606a"
_SLIDE_WIDTH, _SLIDE_HEIGHT, _MARGIN = 960, 540, 28
_PAGE_PLOT = 164


def woe_svg(bins: Bins, width: int = 720, beside: Sequence[Bins] = ()) -> Markup:
    """For a page that has the table too, so bars are numbered as its rows are."""
    picture = picture_of(bins, beside)
    chart = _Chart(bins, picture, 0, width, 11, "currentColor")
    numbers = [f"{bar.marks}{row}" for row, bar in enumerate(picture.bars, 1)]
    every = math.ceil((max(map(text_width, numbers)) + 0.6) / chart.slot_ems)
    top, bottom = 26, 26 + _PAGE_PLOT
    parts = [
        chart.plot(top, bottom),
        chart.row("", [text * (n % every == 0) for n, text in enumerate(numbers, 1)], bottom + 16),
    ]
    height = bottom + 24.0
    if not (labels := bin_labels(bins, chart.slot_ems, 2)).upright:
        parts.append(chart.labels(labels, bottom + 19))
        height += labels.height * 11
    return page_svg(parts, width, height, one_line(f"WOE by bin of {bins.variable.title}"))


def page_svg(parts: Sequence[Any], width: int, height: float, label: str) -> Markup:
    return h(
        "svg",
        parts,
        viewBox=f"0 0 {width} {height:.0f}",
        role="img",
        aria_label=label,
        font_size=11,
        fill="currentColor",
        style=f"display:block;width:100%;max-width:{width}px;height:auto;margin:8px 0",
    )


def slide_svg(bins: Bins) -> str:
    """A 16:9 file with no style sheet, since office programs follow few of its rules."""
    picture, size = picture_of(bins), 14 if len(bins.ids) <= 9 else 12
    chart = _Chart(bins, picture, _MARGIN, _SLIDE_WIDTH - _MARGIN, size, _INK)
    labels = bin_labels(bins, chart.slot_ems, 4)
    rows = {
        name: cells for name, cells in picture.figures.items() if fit_across(cells, chart.slot_ems)
    }
    pitch = 1.5 * size
    below_labels = _SLIDE_HEIGHT - 56 - pitch * len(rows)
    bottom = below_labels - labels.height * size - 10

    def line(text: str, y: float, size: float, **look: Any) -> Markup:
        room = (_SLIDE_WIDTH - 2 * _MARGIN) / size / (1.15 if "font_weight" in look else 1)
        return h("text", one_line(text, room), x=_MARGIN, y=y, font_size=size, **look)

    svg = h(
        "svg",
        h("title", one_line(f"WOE by bin of {picture.title}")),
        h("rect", width=_SLIDE_WIDTH, height=_SLIDE_HEIGHT, fill="#ffffff"),
        line(picture.title, 42, 24, font_weight="bold"),
        line(picture.subtitle, 68, 16, fill=_QUIET),
        chart.plot(108, bottom),
        chart.labels(labels, bottom + 6),
        (chart.row(*row, below_labels + n * pitch) for n, row in enumerate(rows.items(), 1)),
        (
            line(text, _SLIDE_HEIGHT - 30 + 16 * n, 12, fill=_QUIET)
            for n, text in enumerate(picture.footnotes)
        ),
        xmlns="http://www.w3.org/2000/svg",
        width=_SLIDE_WIDTH,
        height=_SLIDE_HEIGHT,
        viewBox=f"0 0 {_SLIDE_WIDTH} {_SLIDE_HEIGHT}",
        role="img",
        font_family="Arial, Helvetica, sans-serif",
        font_size=size,
        fill=_INK,
    )
    return f"{svg}\n"


class _Chart:
    """Draws in columns: one for ticks and headings, then a slot for each bar."""

    def __init__(
        self, bins: Bins, picture: Picture, left: float, right: float, size: float, ink: str
    ) -> None:
        self.table, self.picture, self.size, self.ink = bins.table, picture, size, ink
        headings = [*picture.ticks.values(), *picture.figures]
        self.left, self.right = left + size * max(map(text_width, headings)) + 6, right
        self.slot = (right - self.left) / len(picture.bars)
        self.slot_ems = self.slot / size

    def plot(self, top: float, bottom: float) -> list[Markup]:
        picture, width = self.picture, min(0.76 * self.slot, 160)

        def y(value: float) -> float:
            return top + (picture.high - value) / (picture.high - picture.low) * (bottom - top)

        parts = [self._heading("WOE", top - 12)]
        for tick, text in picture.ticks.items():
            parts += [
                self._line(self.left, y(tick), self.right, y(tick), 0.12 if tick else 0.5),
                self._heading(text, y(tick) + 0.35 * self.size),
            ]
        for row, bar in enumerate(picture.bars):
            x, upper, lower = self._middle(row), y(max(bar.woe, 0)), y(min(bar.woe, 0))
            hint = one_line(f"{self.table.labels[row]}: WOE {figure(self.table.woe[row])}")
            box = _rounded(x=x - width / 2, y=upper, width=width, height=max(lower - upper, 1))
            parts += [
                h("rect", h("title", hint), **box, fill=bar.colour, opacity=bar.opacity),
                self._line(x, y(bar.low), x, y(bar.high), 0.6),
            ]
        return parts

    def labels(self, labels: Labels, top: float) -> list[Markup]:
        parts = []
        for row, lines in enumerate(labels.lines):
            for number, text in enumerate(lines):
                x, y = self._middle(row), top + (1 + number * LINE) * self.size
                if labels.upright:
                    x += ((number - (len(lines) - 1) / 2) * LINE + 0.35) * self.size
                    turn = f"translate({x:.1f} {top:.1f}) rotate(-90)"
                    parts.append(h("text", text, text_anchor="end", transform=turn))
                else:
                    parts.append(h("text", text, **_rounded(x=x, y=y), text_anchor="middle"))
        return parts

    def row(self, heading: str, cells: list[str], y: float) -> list[Markup]:
        return [self._heading(heading, y)] * bool(heading) + [
            h("text", text, **_rounded(x=self._middle(row), y=y), text_anchor="middle")
            for row, text in enumerate(cells)
            if text
        ]

    def _middle(self, row: int) -> float:
        return self.left + (row + 0.5) * self.slot

    def _heading(self, text: str, y: float) -> Markup:
        return h("text", text, **_rounded(x=self.left - 6, y=y), text_anchor="end", opacity=0.75)

    def _line(self, x1: float, y1: float, x2: float, y2: float, opacity: float) -> Markup:
        return h("line", **_rounded(x1=x1, y1=y1, x2=x2, y2=y2), stroke=self.ink, opacity=opacity)


def _rounded(**lengths: float) -> dict[str, float]:
    return {name: round(length, 1) for name, length in lengths.items()}
