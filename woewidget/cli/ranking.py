"""`woewidget screen`: print the ranking, and write the files asked for."""

from __future__ import annotations

import re
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from ..api.binning_set import BinningSet, document_of
from ..api.table_calls import screen
from ..core.errors import WoeError
from ..report.ranking import ranked_summary
from ..storage.files import write_atomically
from .data import open_data, screening_options, through_duckdb

_SUFFIXES = (".json", ".xlsx", ".html", ".csv", ".sql", ".sas", ".py")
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
    outs = [*given.out, *given.check]
    for out in outs:
        _check_destination(out, given)
    if through_duckdb(given.file):
        print(f"Reading {given.file} through DuckDB.", file=sys.stderr)
    binnings = screen(open_data(given), given.target, **screening_options(given))
    faults = []
    for out in outs:
        try:
            _write(binnings, out, given)
            print(f"Wrote {out}", file=sys.stderr)
        except WoeError as error:
            faults.append(f"{out} was not written. {error}")
    encoding = sys.stdout.encoding or "utf-8"
    text = ranking_text(ranked_summary(document_of(binnings)), binnings.notes)
    print(text.encode(encoding, "replace").decode(encoding))
    if faults:
        raise WoeError("\n".join(faults))
    return 0


def ranking_text(summary: pd.DataFrame, table_notes: Sequence[str]) -> str:
    """The summary as aligned columns, with the notes on the table and on each variable after it."""
    some_dropped = (~summary["keep"] & (summary["type"] != "skipped")).any()
    names = [*_COLUMNS, "keep"] if some_dropped else _COLUMNS
    rows = [["variable", *(name.removesuffix("_share") for name in names)]]
    notes = [_printable(note) for note in table_notes]
    for variable, row in zip(summary.index, summary.to_dict("records"), strict=True):
        row["keep"] = "yes" if row["keep"] else "no"
        blank = [name for name in _FIGURES if row["type"] == "skipped"]
        cells = [
            "" if name in blank else _FIGURES.get(name, "{}").format(row[name]) for name in names
        ]
        rows.append([_printable(variable), *cells])
        if row["notes"]:
            notes.append(_printable(f"{variable}: {row['notes']}"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust, *(str.rjust if name in _FIGURES else str.ljust for name in names)]
    lines = [
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([*lines, *([""] if notes else []), *notes])


def _printable(text: object) -> str:
    """A name with its control characters spelt out, so that it cannot steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], str(text))


def _check_destination(out: Path, given: Namespace) -> None:
    if out in given.check and (out.suffix.lower() not in (".sql", ".sas") or out in given.out):
        raise WoeError(f"--check {out}: name a .sql or .sas file of its own.")
    if out.suffix.lower() not in _SUFFIXES:
        raise WoeError(f"--out {out}: the name must end in one of {', '.join(_SUFFIXES)}.")
    inputs = [path for path in (given.file, given.metadata) if path is not None and path.exists()]
    if out.exists() and any(out.samefile(path) for path in inputs):
        raise WoeError(f"--out {out} would overwrite the input. Choose another name.")
    if not out.resolve().parent.is_dir():
        raise WoeError(f"--out {out}: there is no folder {out.parent}. Create it first.")


def _write(binnings: BinningSet, out: Path, given: Namespace) -> None:
    table = given.table or re.sub(r"\W", "_", given.file.name.partition(".")[0])[:32] or "data"
    check = out in given.check
    texts: dict[str, Callable[[], str]] = {
        ".html": binnings.to_html,
        ".csv": lambda: (
            "\ufeff"
            + ranked_summary(document_of(binnings)).reset_index().map(_inert).to_csv(index=False)
        ),
        ".sql": lambda: f"{binnings.to_sql(given.dialect, table, check=check)};\n",
        ".sas": lambda: binnings.to_sas(table, check=check),
        ".py": binnings.to_python,
    }
    if (suffix := out.suffix.lower()) in texts:
        write_atomically(out, texts[suffix]().encode())
    elif suffix == ".json":
        binnings.save(out)
    else:
        binnings.to_excel(out)


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
