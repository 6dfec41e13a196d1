"""The files that `--out` and `--check` ask for, each in the format that its suffix names."""

from __future__ import annotations

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from ..api.exports import EXPORTS, Reportable, exports_for
from ..codegen.dialects import DIALECTS
from ..core.errors import WoeError
from ..storage.files import write_atomically

SUFFIXES = tuple(dict.fromkeys(export.suffix for export in exports_for("set").values()))
CARD_SUFFIXES = tuple(dict.fromkeys(export.suffix for export in exports_for("card").values()))


def add_output_arguments(parser: ArgumentParser, suffixes: Sequence[str]) -> None:
    add = parser.add_argument_group("writing").add_argument
    for flag, text in {
        "--out": f"Also write a file: {', '.join(suffixes)}; may be repeated",
        "--check": (
            "Also write a .sql or .sas file that counts your rows in each bin, to compare with the "
            "fit"
        ),
    }.items():
        add(flag, type=Path, action="append", default=[], metavar="FILE", help=text)
    add("--dialect", default="duckdb", choices=DIALECTS, help="For .sql")
    add("--table", help="The table for .sql and .sas (default: the file's name)")
    add(
        "--keep",
        action="append",
        default=[],
        metavar="COLUMN",
        help="A column for .sql to pass through, such as a key; may be repeated",
    )
    add("--typed", action="store_true", help="For .sql: the table is clean, so do not clean it")
    add("--fold-case", action="store_true", help="For .sql: the table's names had no quotes")


def check_destinations(given: Namespace, suffixes: Sequence[str], *also_read: Path | None) -> None:
    """Before any work is done."""
    inputs = [path for path in (given.file, given.metadata, *also_read) if path and path.exists()]
    for out in (*given.out, *given.check):
        if out in given.check and (out.suffix.lower() not in (".sql", ".sas") or out in given.out):
            raise WoeError(f"--check {out}: name a .sql or .sas file of its own.")
        if out.suffix.lower() not in suffixes:
            raise WoeError(f"--out {out}: the name must end in one of {', '.join(suffixes)}.")
        if out.exists() and any(out.samefile(path) for path in inputs):
            raise WoeError(f"--out {out} would overwrite the input. Choose another name.")
        if not out.resolve().parent.is_dir():
            raise WoeError(f"--out {out}: there is no folder {out.parent}. Create it first.")


def write_outputs(result: Reportable, given: Namespace) -> list[str]:
    """Write all that can be written. Returns why any other was not."""
    faults = []
    for out in (*given.out, *given.check):
        try:
            _write(result, out, given)
            print(f"Wrote {out}", file=sys.stderr)
        except WoeError as error:
            faults.append(f"{out} was not written. {error}")
    return faults


def _write(result: Reportable, out: Path, given: Namespace) -> None:
    suffix = out.suffix.lower()
    if suffix == ".json":
        result.save(out)  # which refuses to replace an editor's work
        return
    export = EXPORTS[given.dialect if suffix == ".sql" else suffix[1:]]
    table = given.table or re.sub(r"\W", "_", given.file.name.partition(".")[0])[:32] or "data"
    options = {"table": table, "check": out in given.check} if export.reads_table else {}
    if suffix == ".sql":
        options |= {"keep": given.keep, "typed": given.typed, "fold_case": given.fold_case}
    write_atomically(out, export.content(result, **options))
