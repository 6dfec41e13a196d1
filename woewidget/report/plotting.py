"""A binning's picture drawn by matplotlib, in the user's own style."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core.bins import Bins
from ..core.errors import WoeError, require
from .picture import picture_of
from .text_fitting import LINE, bin_labels, fit_across, one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = (9.6, 5.4)
#: Names and levels are not formulas, whatever dollar signs they hold.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def woe_figure(bins: Bins, ax: Axes | None) -> Figure:
    matplotlib = require("matplotlib", "plot()", "plot")
    if whole := ax is None:
        pyplot = require("matplotlib.pyplot", "plot()", "plot")
        figure, ax = pyplot.subplots(figsize=_INCHES, layout="constrained")
        if "inline" in matplotlib.get_backend():
            pyplot.close(figure)  # or a notebook shows it twice: as open, and as the cell's value
    elif not isinstance(ax, require("matplotlib.axes", "plot()", "plot").Axes):
        raise WoeError(
            f"ax must be one matplotlib Axes, not a {type(ax).__name__}. Make one with "
            "fig, ax = plt.subplots(), or leave it out."
        )
    assert ax is not None
    root: Any = ax.figure.figure  # the Figure itself, also from a subfigure
    # A layout engine may yet take some of the width, for the ticks and headings.
    pixels = 0.89 * root.bbox.width if whole else 0.92 * ax.bbox.width
    _draw(bins, ax, pixels, matplotlib.rcParams["font.size"], matplotlib.rcParams["text.color"])
    if root.get_layout_engine() is None:
        _keep_inside(ax)
    return root


def _keep_inside(ax: Axes) -> None:
    """With no layout engine to make room for the text, the plot gives up its own."""
    box, place, drawn = ax.bbox, ax.get_position(), ax.get_tightbbox()
    assert drawn is not None
    below, above = (box.y0 - drawn.y0) / box.height, (drawn.y1 - box.y1) / box.height
    # The usual gap between subplots takes a little of it.
    below, above = (max(share - 0.08, 0) for share in (below, above))
    height = max(1 - below - above, 0.2)
    bottom = place.y0 + min(below, 1 - height) * place.height
    ax.set_position((place.x0, bottom, place.width, height * place.height))
    ax.set_in_layout(True)


def _draw(bins: Bins, ax: Axes, pixels: float, size: float, ink: Any) -> None:
    picture = picture_of(bins)
    bars, places = picture.bars, range(len(picture.bars))
    points = 72 / ax.figure.dpi
    size = min(size, max(pixels * points / max(45, 1.01 * LINE * len(bars)), 7))
    width, height = pixels * points / size, ax.bbox.height * points / size
    slot = width / len(bars)

    drawn = ax.bar(places, [bar.woe for bar in bars], 0.76, color=[bar.colour for bar in bars])
    for patch, bar in zip(drawn, bars, strict=True):
        patch.set_alpha(bar.opacity)
    ax.vlines(places, [b.low for b in bars], [b.high for b in bars], ink, alpha=0.6, linewidth=1)
    ax.axhline(0, color=ink, alpha=0.5, linewidth=0.8)
    ax.set(xlim=(-0.5, len(bars) - 0.5), ylim=(picture.low, picture.high), axisbelow=True)
    ax.set_ylabel("WOE", fontsize=size)
    ax.tick_params(length=0, labelsize=size)
    ax.grid(axis="y", color=ink, alpha=0.12)
    ax.spines[:].set_visible(False)

    labels = bin_labels(bins, slot, 4 if height > 20 else 2, min(14, height / 2))
    shown = {place: "\n".join(lines) for place, lines in enumerate(labels.lines) if lines}
    ax.set_xticks(list(shown), list(shown.values()), rotation=90 * labels.upright, **_PLAIN)
    notes = "\n".join(one_line(text, width / 0.85) for text in picture.footnotes)
    ax.set_xlabel(notes, loc="left", fontsize=0.85 * size, alpha=0.75, labelpad=size, **_PLAIN)

    rows = {name: cells for name, cells in picture.figures.items() if fit_across(cells, slot)}

    def above(text: str, at: float, lines: float, **look: Any) -> None:
        """Text some lines above the plot, at a share of its width."""
        offset: dict[str, Any] = {"xytext": (0, lines * LINE * size), "textcoords": "offset points"}
        ax.annotate(text, (at, 1), xycoords="axes fraction", **offset, **look, **_PLAIN)

    for line, (name, cells) in enumerate(reversed(rows.items())):
        above(f"{name} ", 0, line + 0.4, ha="right", fontsize=size, alpha=0.75)
        for place, text in enumerate(cells):
            above(text, (place + 0.5) / len(bars), line + 0.4, ha="center", fontsize=size)
    above(one_line(picture.subtitle, width), 0, len(rows) + 0.9, fontsize=size, alpha=0.75)
    ax.set_title(
        one_line(picture.title, width / 1.6),
        loc="left",
        pad=(len(rows) + 2.3) * LINE * size,
        y=1,
        fontsize=1.4 * size,
        fontweight="bold",
        **_PLAIN,
    )
