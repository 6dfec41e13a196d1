"""What the commands print: the ranking of a file's columns, and a scorecard."""

from __future__ import annotations

import re
import shutil
import sys
import textwrap
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from ..api.score_evaluation import ScoreEvaluation
from ..core.card import Card
from ..core.errors import plural
from ..core.findings import SOUND
from ..report.card_tables import points_rows
from ..report.markup import figure, percent
from ..report.ranking import ranked_summary
from ..screening.suspects import worth_vouching
from ..storage.document import Document

_MOST_NAMES = 12
_BIN_WIDTH = 48
_COLUMNS = [
    *("type", "iv", "cv_iv", "verdict", "strength"),
    *("gini", "ks", "bins", "trend", "missing_share"),
]
_FIGURES = {
    "cv_iv": "{:.4f}",
    "iv": "{:.4f}",
    "gini": "{:.3f}",
    "ks": "{:.3f}",
    "bins": "{:d}",
    "missing_share": "{:.1%}",
}


class SampleFigures(NamedTuple):
    """The card on some rows. PSI counts them all, and the other figures the `labelled` ones."""

    found: ScoreEvaluation
    labelled: int
    show_psi: bool


def ranking_lines(screened: Document) -> list[str]:
    """The summary as aligned columns, with the notes on the table and on each variable after it."""
    summary = ranked_summary(screened)
    some_dropped = (~summary["keep"] & (summary["type"] != "skipped")).any()
    names = [*_COLUMNS, "keep"] if some_dropped else _COLUMNS
    rows = [["variable", *(name.removesuffix("_share") for name in names)]]
    notes = list(screened.notes)
    for variable, row in zip(summary.index, summary.to_dict("records"), strict=True):
        row["keep"] = "yes" if row["keep"] else "no"
        blank = [name for name in _FIGURES if row["type"] == "skipped"]
        cells = [
            "" if name in blank else _FIGURES.get(name, "{}").format(row[name]) for name in names
        ]
        rows.append([variable, *cells])
        if row["notes"]:
            notes.append(f"{variable}: {row['notes']}")
    return [
        *_in_columns(rows, [name.removesuffix("_share") for name in _FIGURES]),
        *([""] if notes else []),
        *notes,
    ]


def card_lines(
    card: Card,
    held_back: bool,
    screened: Document,
    tested: Mapping[str, SampleFigures],
    notes: Sequence[str],
) -> list[str]:
    """The points come first, so that the doubts about them are what stays on the screen."""
    assert card.reference is not None
    return [
        f"Scorecard of {plural(len(card.terms), 'variable')}; {card.reference.target.description}",
        card.scaling.description,
        *("", *_points(card)),
        *("", *_variables(card, screened)),
        *wrapped(_left_out(card, screened, hint=held_back)),
        *("", *_figures(tested)),
        *wrapped([*_verdicts(card, screened), *notes]),
    ]


def _points(card: Card) -> list[str]:
    rows: list[Sequence[object]] = [["variable", "bin", "share", "woe", "points"]]
    for bins in points_rows(card):
        for n, row in enumerate(bins):
            lines = textwrap.wrap(_printable(row.bin), _BIN_WIDTH, subsequent_indent="  ")
            first, *rest = lines or [""]
            figures = f"{row.training_share:.1%}", f"{row.woe:.3f}", row.points
            rows.append(["" if n else row.variable, first, *figures])
            rows += [["", more, "", "", ""] for more in rest]
    return _in_columns(rows, rows[0][2:])


def _variables(card: Card, screened: Document) -> list[str]:
    assert card.fit is not None
    rows: list[Sequence[object]] = [["variable", "iv", "cv_iv", "coefficient", "vif", "points"]]
    for term, (coefficient, _, vif) in zip(card.terms, card.fit.coefficients, strict=True):
        entry = screened.entries[term.name]
        ivs = figure(entry.bins.table.iv), figure(entry.found.cv_iv)
        span = f"{min(term.points)} to {max(term.points)}"
        rows.append([term.name, *ivs, f"{coefficient:.3f}", f"{vif:.2f}", span])
    return _in_columns(rows, rows[0][1:])


def _verdicts(card: Card, screened: Document) -> list[str]:
    """Not `redundant`, which is against columns that may not be in the model. VIF says that."""
    unsaid = (*SOUND, "redundant", "suspect")  # the card's own warning names the suspects
    alike: dict[tuple[str, str], list[Hashable]] = {}
    for term in card.terms:
        if (verdict := screened.entries[term.name].found.verdict).kind not in unsaid:
            alike.setdefault((verdict.kind, verdict.reason), []).append(term.name)
    return [f"{_some(names)}: {kind}. {reason}" for (kind, reason), names in alike.items()]


def _left_out(card: Card, screened: Document, hint: bool) -> list[str]:
    titles = {kind: f"Left out as {kind}" for kind in ("leak", "identifier", "constant", "noise")}
    titles["suspect"] = "Suspect, and not in the model"
    groups: dict[str, list[Hashable]] = {title: [] for title in titles.values()}
    used = {term.name for term in card.terms}
    for name in (name for name in screened.ranking if name not in used):
        entry = screened.entries[name]
        other = "Not selected" if entry.keep else "Dropped"
        groups.setdefault(titles.get(entry.found.verdict.kind, other), []).append(name)
    for name, why in screened.skipped.items():
        groups.setdefault(titles.get(why.kind, "Not binned"), []).append(name)
    lines = [f"{title}: {_some(names)}" for title, names in groups.items() if names]
    if hint and any(worth_vouching(e) for name, e in screened.entries.items() if name not in used):
        lines.append("If a leak or suspect is known at the decision, name it in --force.")
    return lines


def _some(names: Sequence[Hashable]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(map(str, names[:_MOST_NAMES])) + (f" and {more:,} more" if more > 0 else "")


def _figures(tested: Mapping[str, SampleFigures]) -> list[str]:
    with_psi = any(each.show_psi for each in tested.values())
    rows = [["", "outcomes", "bad rate", "predicted", "gini", "ks", "psi" * with_psi]]
    for title, (found, labelled, show_psi) in tested.items():
        [whole] = found.calibration(1).to_dict("records")
        rates = percent(whole["bad_rate"], 2), percent(whole["predicted"], 2)
        ranks = figure(found.gini, 3), figure(found.ks, 3)
        rows.append([title, f"{labelled:,}", *rates, *ranks, figure(found.psi) if show_psi else ""])
    return _in_columns(rows, rows[0][1:])


def wrapped(notes: Sequence[str]) -> list[str]:
    width = min(shutil.get_terminal_size((100, 0)).columns, 100)
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_on_hyphens=False)
    return [""] * bool(notes) + [line for note in notes for line in wrapper.wrap(_printable(note))]


def _in_columns(rows: Sequence[Sequence[object]], figures: Collection[object]) -> list[str]:
    """The first row is the headings. The columns named in `figures` are set to the right."""
    cells = [[_printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pads = [str.rjust if heading in figures else str.ljust for heading in cells[0]]
    return [
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def print_lines(lines: Sequence[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(map(_printable, lines)).encode(encoding, "replace").decode(encoding))


def _printable(text: object) -> str:
    """A name with its control characters spelt out, so that it cannot steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], str(text))
