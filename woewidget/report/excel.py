"""A workbook with a summary, and a sheet with a table and a chart for each variable.

One sheet per variable follows Chaoxian Cai, "A Macro for Systematic Treatment of Special Values
in Weight of Evidence Variable Transformation".
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from itertools import count
from typing import Any

import pandas as pd
import xlsxwriter

from ..core.checks import checks_in_words
from ..core.variable import moment
from ..storage.document import Document, Entry
from . import wording
from .card_sheets import add_card_sheets, add_validation_sheets
from .cells import CellWriter
from .ranking import changes_frame, ranked, ranked_summary
from .record import has_record, standing, versions
from .validation_tables import Validation

_LONGEST_NAME = 31
#: Excel keeps the name "History" for itself.
_HISTORY = "Change history"
_EDITS = "Hand edits"
_LONGEST_LIST = 16_000
_TABLE_ROW = 3
_COMPARED = ("bin", "share", "bad_rate", "woe", "iv")


def workbook(document: Document) -> bytes:
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    writer = CellWriter(book)
    entries = ranked(document)
    binned = [entry.bins for entry in entries]
    if document.card:
        add_card_sheets(writer, document.card)
    used = [sheet.name for sheet in book.worksheets()]
    titles = sheet_names((bins.variable.title for bins in binned), used)
    front = book.add_worksheet("Summary")
    ranking = ranked_summary(document).reset_index()
    writer.table(front, 0, ranking)
    front.freeze_panes(1, 1)
    front.autofilter(0, 0, len(ranking), ranking.shape[1] - 1)
    sheet_of = {bins.variable.name: title for bins, title in zip(binned, titles, strict=True)}
    for row, name in enumerate(ranking["variable"], 1):
        if name in sheet_of:
            front.write_url(
                row, 0, "internal:'" + sheet_of[name].replace("'", "''") + "'!A1", string=" "
            )
            writer.cell(front, row, 0, str(name), font_color="#1F5FA8", underline=1)
    if document.notes:
        notes = book.add_worksheet("Notes")
        for row, note in enumerate(document.notes):
            writer.cell(notes, row, 0, note)
    if any(entry.history for entry in document.entries.values()):
        _history_sheet(writer, book.add_worksheet(_HISTORY), document)
    if edited := [entry for entry in entries if entry.automatic]:
        _comparison_sheet(writer, book.add_worksheet(_EDITS), edited)
    recorded = has_record(document)
    for entry, title in zip(entries, titles, strict=True):
        _variable_sheet(writer, book.add_worksheet(title), entry, recorded)
    book.close()
    return content.getvalue()


def validation_workbook(found: Validation) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        add_validation_sheets(CellWriter(book), found)
    return content.getvalue()


def sheet_names(names: Iterable[str], used: Iterable[str]) -> list[str]:
    """Legal names that differ even without regard to case."""
    taken = {name.lower() for name in ("Summary", "History", "Notes", _HISTORY, _EDITS, *used)}
    titles = []
    for name in names:
        legal = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", name)
        for number in count(1):
            tail = f" ({number})" if number > 1 else ""
            # Excel counts UTF-16 units, of which an emoji takes two.
            room = 2 * (_LONGEST_NAME - len(tail))
            stem = legal.encode("utf-16-le")[:room].decode("utf-16-le", "ignore").strip("' ")
            if (title := (stem or "variable") + tail).lower() not in taken:
                break
        taken.add(title.lower())
        titles.append(title)
    return titles


def _history_sheet(writer: CellWriter, sheet: Any, document: Document) -> None:
    """Every change, those to dropped variables included."""
    frame = changes_frame({name: document.entries[name].history for name in document.ranking})
    frame["variable"] = frame["variable"].map(lambda name: "x" if name is None else str(name))
    frame["when"] = frame["when"].dt.tz_localize(None)
    frame.insert(4, "comment", frame.pop("comment"))
    writer.table(sheet, 0, frame.rename(columns={"when": "when (UTC)"}))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(frame), frame.shape[1] - 1)


def _comparison_sheet(writer: CellWriter, sheet: Any, entries: list[Entry]) -> None:
    """For each variable that was edited by hand, its automatic bins and the edited ones."""
    top = 0
    for entry in entries:
        writer.cell(sheet, top, 0, entry.bins.variable.title, bold=True, font_size=14)
        writer.cell(sheet, top + 1, 0, standing(entry), font_color="#555555")
        both = versions(entry)
        for side, (heading, bins) in enumerate(both.items()):
            left = side * (len(_COMPARED) + 1)
            writer.cell(sheet, top + 2, left, f"{heading} · {wording.headline(bins)}", bold=True)
            frame = bins.table.frame()[list(_COMPARED)]
            marked = bins.table.manual
            frame["bin"] = [text + " ✎" * (n in marked) for n, text in enumerate(bins.table.labels)]
            writer.table(sheet, top + 3, frame, left)
        top += 6 + max(len(bins.ids) for bins in both.values())


def _variable_sheet(writer: CellWriter, sheet: Any, entry: Entry, recorded: bool) -> None:
    bins, found = entry.bins, entry.found
    variable, table = bins.variable, bins.table
    frame = table.frame()
    frame["adjusted"] = [
        "set by hand" if row in table.manual else "single class" if pure else ""
        for row, pure in enumerate(table.single_class)
    ]
    if variable.reading == "date":
        for name in ("min", "max", "mean"):
            frame[name] = ["" if day != day else f"{moment(day):%Y-%m-%d}" for day in frame[name]]
    heading = " · ".join(filter(None, [variable.title, variable.label]))
    writer.cell(sheet, 0, 0, heading, bold=True, font_size=14)
    about = f"IV {table.iv:.4f} · {bins.convention.formula} · {variable.target.description}"
    about += f" · {standing(entry)}" * recorded
    writer.cell(sheet, 1, 0, about, font_color="#555555")
    if (verdict := found.verdict).kind:
        look = (
            {"bold": True, "font_color": "#C0245C"} if verdict.kind in ("leak", "suspect") else {}
        )
        writer.cell(sheet, 2, 0, f"{verdict.kind.capitalize()} · {verdict.text}", **look)
    writer.table(sheet, _TABLE_ROW, frame)
    sheet.freeze_panes(_TABLE_ROW + 1, 1)
    row = _TABLE_ROW + len(frame) + 2
    sheet.insert_chart(row, 0, _chart(writer.book, sheet.name, frame), {"x_offset": 4})
    lines = [f"{word}, {name}: {why}" for name, word, why in checks_in_words(bins)]
    if variable.categorical:
        for number, group in enumerate(bins.layout.groups, 1):
            lines += _listed(f"Group {number}", map(variable.text, group))
    for offset, line in enumerate(
        [*(remark.text for remark in found.remarks), *bins.own_notes, *lines]
    ):
        writer.cell(sheet, row + 18 + offset, 0, line)


def _listed(title: str, texts: Iterable[str]) -> list[str]:
    """As many lines as it takes, since a cell holds 32,767 characters."""
    runs: list[list[str]] = [[]]
    size = 0
    for text in texts:
        size += len(text) + 2
        if size > _LONGEST_LIST and runs[-1]:
            runs.append([])
            size = len(text)
        runs[-1].append(text)
    return [f"{title}{', continued' * (n > 0)}: {', '.join(run)}" for n, run in enumerate(runs)]


def _chart(book: Any, sheet: str, frame: pd.DataFrame) -> Any:
    def series(name: str) -> dict[str, Any]:
        first, last, column = _TABLE_ROW + 1, _TABLE_ROW + len(frame), frame.columns.get_loc(name)
        return {
            "categories": [sheet, first, 0, last, 0],
            "values": [sheet, first, column, last, column],
        }

    chart, rate = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    chart.add_series(series("woe") | {"name": "WOE", "fill": {"color": "#3B82C4"}, "gap": 40})
    dots = {"type": "circle", "size": 7, "fill": {"color": "#D9730D"}, "border": {"none": True}}
    rate.add_series(
        series("bad_rate")
        | {"name": "Bad rate", "y2_axis": True, "line": {"none": True}, "marker": dots}
    )
    chart.combine(rate)
    chart.set_x_axis({"label_position": "low"})
    chart.set_y_axis({"name": "WOE", "num_format": "0.0", "major_gridlines": {"visible": False}})
    rate.set_y2_axis({"name": "Bad rate", "num_format": "0%"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 820, "height": 330})
    return chart
