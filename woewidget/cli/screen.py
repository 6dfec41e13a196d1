"""`woewidget screen`: print the ranking, and write the files asked for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

import pandas as pd

from ..api.calls import screen
from ..api.exports import document_of
from ..core.errors import WoeError
from ..report.ranking import ranked_summary
from .data import open_data, screening_options
from .outputs import SUFFIXES, check_destinations, write_outputs
from .printing import in_columns, print_lines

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


def screen_file(given: Namespace) -> int:
    check_destinations(given, SUFFIXES)
    binnings = screen(open_data(given.file, given), given.target, **screening_options(given))
    faults = write_outputs(binnings, given)
    print_lines(_ranking(ranked_summary(document_of(binnings)), binnings.notes))
    if faults:
        raise WoeError("\n".join(faults))
    return 0


def _ranking(summary: pd.DataFrame, table_notes: Sequence[str]) -> list[str]:
    """The summary as aligned columns, with the notes on the table and on each variable after it."""
    some_dropped = (~summary["keep"] & (summary["type"] != "skipped")).any()
    names = [*_COLUMNS, "keep"] if some_dropped else _COLUMNS
    rows = [["variable", *(name.removesuffix("_share") for name in names)]]
    notes = list(table_notes)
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
        *in_columns(rows, [name.removesuffix("_share") for name in _FIGURES]),
        *([""] if notes else []),
        *notes,
    ]
