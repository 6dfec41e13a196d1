"""A scorecard's own sheets in a workbook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..core.card import Card
from . import card_tables as tables
from .card_wording import GAINS, STEPS, card_basis, card_headline, points_rule, reweighting
from .cells import CellWriter
from .picture import BLUE, RED


def add_card_sheets(writer: CellWriter, card: Card) -> None:
    def sheet(title: str, lines: Sequence[str], frame: pd.DataFrame) -> tuple[Any, int]:
        """The sheet, and the row of its table's headings."""
        page, top = writer.book.add_worksheet(title), len(lines) + 2
        writer.cell(page, 0, 0, title, bold=True, font_size=14)
        for row, line in enumerate(lines, 1):
            writer.cell(page, row, 0, line, font_color="#555555")
        writer.table(page, top, frame)
        return page, top

    about = [card_headline(card), card_basis(card), *card.notes, *points_rule(card)]
    points = tables.points_frame(card, "share", "bad_rate", "woe")
    sheet("Scorecard", about, points.dropna(axis=1, how="all"))
    if card.fit:
        sheet("Coefficients", [card.fit.caveat], tables.coefficients_frame(card).reset_index())
        sheet("Steps", [STEPS], tables.steps_frame(card))
    if (reference := card.reference) is None:
        return
    scores, edges = reference.scores, tables.band_edges(reference.scores)
    bands = pd.DataFrame({"low": edges[:-1], "high": edges[1:] - 1})
    bands["good_share"] = tables.band_shares(scores, edges, scores.good)
    bands["bad_share"] = tables.band_shares(scores, edges, scores.bad)
    page, top = sheet("Scores", ["The goods and the bads in training, by score."], bands)
    page.insert_chart(top, bands.shape[1] + 1, _chart(writer.book, page.name, top, len(bands)))
    page, top = sheet(
        "Gains", [f"In training. {GAINS}", *reweighting(reference)], scores.gains(scores.values)
    )
    page.freeze_panes(top + 1, 1)


def _chart(book: Any, sheet: str, top: int, bands: int) -> Any:
    chart = book.add_chart({"type": "column"})
    for column, (name, colour) in enumerate({"Goods": BLUE, "Bads": RED}.items(), 2):
        chart.add_series(
            {
                "name": name,
                "categories": [sheet, top + 1, 0, top + bands, 0],
                "values": [sheet, top + 1, column, top + bands, column],
                "fill": {"color": colour},
                "gap": 40,
            }
        )
    chart.set_x_axis({"name": "Score, from"})
    chart.set_y_axis({"num_format": "0%", "major_gridlines": {"visible": False}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 820, "height": 330})
    return chart
