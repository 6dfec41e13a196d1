"""A scorecard's own sheets in a workbook, and those of its validation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from ..core.card import Card
from . import card_tables as tables
from .calculator import add_calculator
from .card_wording import card_basis, card_headline, gains_rule, points_rule, reweighting
from .cells import CellWriter
from .picture import BLUE, RED
from .score_charts import roc_points
from .sections import Section, card_parts, validation_parts
from .validation_tables import Validation
from .validation_wording import validation_findings, validation_headline


def add_validation_sheets(writer: CellWriter, found: Validation) -> None:
    findings = ["▲ " * alarm + text for text, alarm in validation_findings(found)]
    _sheet(writer, "Findings", [validation_headline(found), *findings], pd.DataFrame())
    _add_parts(writer, validation_parts(found))
    if found.scores.has_both_classes:
        scores = found.scores.safest_last
        goods, bads = roc_points(scores.values, scores.good, scores.bad)
        curve = pd.DataFrame({"goods_rejected": goods, "bads_rejected": bads})
        page, top = _sheet(writer, "ROC", [], curve)
        chart = writer.book.add_chart({"type": "scatter", "subtype": "straight"})
        x, y = (["ROC", top + 1, column, top + len(curve), column] for column in (0, 1))
        chart.add_series({"categories": x, "values": y, "line": {"color": BLUE}})
        chart.set_x_axis({"name": "Goods rejected", "num_format": "0%", "max": 1})
        chart.set_y_axis({"name": "Bads rejected", "num_format": "0%", "max": 1})
        chart.set_legend({"none": True})
        page.insert_chart(top, 3, chart)
    _add_points(writer, found.card)


def _sheet(
    writer: CellWriter, title: str, lines: Sequence[str], frame: pd.DataFrame
) -> tuple[Any, int]:
    """The sheet, and the row of its table's headings."""
    page, top = writer.book.add_worksheet(title), len(lines) + 2
    writer.cell(page, 0, 0, title, bold=True, font_size=14)
    for row, line in enumerate(lines, 1):
        writer.cell(page, row, 0, line, font_color="#555555")
    writer.table(page, top, frame)
    return page, top


def _add_parts(writer: CellWriter, parts: Iterable[Section]) -> None:
    for part in parts:
        _sheet(writer, part.sheet, part.lines, part.table)


def _add_points(writer: CellWriter, card: Card) -> None:
    about = [card_headline(card), card_basis(card), *card.notes, *points_rule(card)]
    points = tables.points_frame(card, "share", "bad_rate", "woe", unseen=True)
    _sheet(writer, "Scorecard", about, points.dropna(axis=1, how="all"))


def add_card_sheets(writer: CellWriter, card: Card) -> None:
    sheet = partial(_sheet, writer)
    _add_points(writer, card)
    add_calculator(writer, card)
    # The training scores have two fuller sheets, below.
    _add_parts(writer, (part for part in card_parts(card) if part.picture is None))
    reference = card.reference
    if reference is None or reference.scored_by or not reference.scores.has_both_classes:
        return
    scores, edges = reference.scores, tables.band_edges(reference.scores)
    bands = pd.DataFrame({"low": edges[:-1], "high": edges[1:] - 1})
    bands["good_share"] = tables.band_shares(scores, edges, scores.good)
    bands["bad_share"] = tables.band_shares(scores, edges, scores.bad)
    page, top = sheet("Scores", ["The goods and the bads in training, by score."], bands)
    page.insert_chart(top, bands.shape[1] + 1, _chart(writer.book, page.name, top, len(bands)))
    page, top = sheet(
        "Gains",
        [f"In training. {gains_rule(card)}", *reweighting(reference)],
        scores.gains(scores.values),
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
