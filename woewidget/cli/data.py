"""The data and the options that command-line arguments stand for."""

from __future__ import annotations

import glob
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..api.options import SCREEN_OPTIONS
from ..core.errors import WoeError
from ..core.options import MERGE_RULES, METHODS, TRENDS
from ..inputs.files import is_parquet, read_table
from ..inputs.metadata import FILE_OPTIONS

#: A Parquet file of this many bytes goes through DuckDB, when that is installed.
LARGE_FILE = 100_000_000
#: Its progress bar would print among the results. The rest save memory: without them it reads a
#: whole group of rows ahead, and keeps memory that is free.
_DUCKDB_SETTINGS = (
    "enable_progress_bar = false",
    "disable_parquet_prefetching = true",
    "enable_external_file_cache = false",
    "allocator_background_threads = true",
    "allocator_flush_threshold = '8MB'",
    "allocator_bulk_deallocation_flush_threshold = '8MB'",
)

#: The options of `screen` that are a flag with one value, each with how its text is read.
_PLAIN_FLAGS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("weight", "frequency", "time"), str),
    **dict.fromkeys(("min_bins", "max_bins", "min_class_rows", "n_jobs"), int),
    **dict.fromkeys(("max_share", "max_pvalue"), float),
    "min_share": lambda text: text if text == "auto" else float(text),
}


def add_data_arguments(parser: ArgumentParser, required: bool, tidy: bool) -> None:
    def text(name: str) -> str:
        return SCREEN_OPTIONS[name].text.partition(". ")[0].replace("%", "%%")

    add = parser.add_argument
    add(
        "file",
        type=Path,
        nargs=None if required else "?",
        help="a table: CSV, Excel, Parquet, SAS, Stata, SPSS and more",
    )
    add("--target", required=required, help="the column that says good or bad")
    add("--bad", action="append", help="the target value that means bad; may be repeated")
    add("--good", action="append", help="the same for good; other rows are then left out")
    add("--exclude", action="append", metavar="NAME", help="a column to leave out; may be repeated")
    add("--tidy", action=BooleanOptionalAction, default=tidy, help="apply every suggestion")
    add = parser.add_argument_group("binning").add_argument
    for name, kind in _PLAIN_FLAGS.items():
        add(f"--{name.replace('_', '-')}", type=kind, help=text(name))
    add("--method", choices=METHODS, metavar="METHOD", help=f"One of {', '.join(METHODS)}")
    trends = [trend or "none" for trend in TRENDS]
    add("--trend", choices=trends, metavar="TREND", help=f"One of {', '.join(trends)}")
    add("--round-cuts", action="store_true", help=text("round_cuts"))
    add("--merge-missing", choices=MERGE_RULES, help="Merge missing values by a rule")
    named = "may be repeated"
    add("--order", action="append", metavar="[NAME=]ORDER", help=f"natural, or a,b,c; {named}")
    add("--special", action="append", metavar="[NAME=]CODES", help=f"Such as 998,999; {named}")
    add("--categorical", action="append", metavar="NAME", help=f"Its numbers are levels; {named}")
    add("--metadata", type=Path, help="A sheet of labels, valid ranges and special codes")
    add("--clip", action="store_true", help=text("clip"))
    add = add_reading_arguments(parser)
    for name in FILE_OPTIONS:
        read: Any = {"sep": _separator, "header": int}.get(name, str)
        add(f"--metadata-{name}", type=read, metavar=name.upper(), help=f"--{name} for --metadata")


def add_reading_arguments(parser: ArgumentParser) -> Callable[..., Any]:
    """Returns what adds a further argument to their group."""
    add = parser.add_argument_group("reading, where the file leaves it in doubt").add_argument
    add("--sheet", help="The workbook's sheet, by its name or its place from 0")
    add("--encoding", help="The file's encoding, if it is not UTF-8 or marked")
    add("--sep", type=_separator, help="The separator: a character, tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ','")
    add("--header", type=int, metavar="ROW", help="The row of column names, from 1")
    unnamed = "There is no such row; the columns are column_1, column_2 and so on"
    add("--no-header", dest="header", action="store_const", const=False, help=unnamed)
    return add


def _separator(text: str) -> str:
    return {"\\t": "\t", "tab": "\t", "space": " "}.get(text, text)


def through_duckdb(file: Path) -> bool:
    large = file.is_file() and file.stat().st_size >= LARGE_FILE
    return large and is_parquet(file) and find_spec("duckdb") is not None


def duckdb_path(file: Path) -> str:
    """DuckDB would take * and [ in a name for a pattern."""
    return glob.escape(str(file.resolve()))


def open_data(file: Path, given: Namespace, numbered: bool = False) -> Any:
    """In DuckDB, a `numbered` table has the further column file_row_number."""
    if not through_duckdb(file):
        return read_table(file, **reading_options(given))
    import duckdb

    print(f"Reading {file} through DuckDB.", file=sys.stderr)
    for setting in _DUCKDB_SETTINGS:
        with suppress(duckdb.CatalogException):  # an older version does not have it
            duckdb.execute(f"SET {setting}")
    try:
        return duckdb.read_parquet(duckdb_path(file), file_row_number=numbered)
    except duckdb.Error as error:
        raise WoeError(f"DuckDB cannot read {file}: {error}") from error


def reading_options(given: Namespace) -> dict[str, Any]:
    names = ("sheet", "encoding", "sep", "decimal", "header")
    return {name: value for name in names if (value := getattr(given, name)) is not None}


def _metadata(given: Namespace) -> Any:
    options = {name: getattr(given, f"metadata_{name}") for name in FILE_OPTIONS}
    options = {name: value for name, value in options.items() if value is not None}
    if given.metadata is None:
        if options:
            raise WoeError(f"--metadata-{next(iter(options))} needs --metadata FILE.")
        return None
    return {"path": str(given.metadata), **options} if options else str(given.metadata)


def screening_options(given: Namespace) -> dict[str, Any]:
    def one_or_all(values: list[str] | None) -> Any:
        return values[0] if values and len(values) == 1 else values

    options = {
        "bad": one_or_all(given.bad),
        "good": one_or_all(given.good),
        **{
            name: getattr(given, name)
            for name in (*_PLAIN_FLAGS, "method", "exclude", "categorical")
        },
        "clip": given.clip or None,
        "metadata": _metadata(given),
        "round_cuts": given.round_cuts or None,
        "merge": given.merge_missing and {"missing": given.merge_missing},
    }
    options = {name: value for name, value in options.items() if value is not None}
    if given.trend is not None:
        options["trend"] = None if given.trend == "none" else given.trend
    for option in ("order", "special"):
        for text in getattr(given, option) or ():
            name, named, listed = text.partition("=") if "=" in text else ("", "", text)
            values = listed if (option, listed) == ("order", "natural") else listed.split(",")
            if named:
                options.setdefault("overrides", {}).setdefault(name, {})[option] = values
            elif option == "special":
                options.setdefault(option, []).extend(values)
            else:
                options[option] = values
    return options | ({"tidy": True} if given.tidy else {})
