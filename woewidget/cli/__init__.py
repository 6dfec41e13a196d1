"""The `woewidget` command."""

from __future__ import annotations

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from ..api.calls import screen
from ..api.exports import document_of
from ..core.errors import WoeError
from ..speedups import IS_COMPILED
from .data import add_data_arguments, open_data, screening_options
from .notebooks import copy_examples, open_demo, open_file
from .outputs import (
    CARD_SUFFIXES,
    SUFFIXES,
    add_output_arguments,
    check_destinations,
    write_outputs,
)
from .printing import print_lines, ranking_lines
from .scorecard import add_model_arguments, scorecard_file
from .validate import add_validation_arguments, validate_file

_OPEN = """Open JupyterLab on a ready notebook for a file; with no file, on the demo.

other commands:
  woewidget screen FILE --target NAME      print the ranking of a file's columns
  woewidget scorecard FILE --target NAME   fit a scorecard, and print its points
  woewidget validate CARD FILE             try a saved scorecard on other rows
  woewidget examples DIR                   copy the example notebooks to a folder

Arguments after -- go to JupyterLab, as in: woewidget loans.csv --target bad -- --port 9000"""


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0; 1 if a validation raises an alarm; or 2 after printing why it cannot go on."""
    words = list(sys.argv[1:] if argv is None else argv)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"note: {message}", file=sys.stderr)
        try:
            return _run(words)
        except WoeError as error:
            print(f"woewidget: {error}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("woewidget: interrupted", file=sys.stderr)
            return 130
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. This keeps the last flush quiet.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0


def _run(words: list[str]) -> int:
    if words[:1] == ["screen"]:
        parser = _parser(
            "woewidget screen",
            "Print the ranking of a file's columns, leaks first and then by cv_iv.",
        )
        add_data_arguments(parser, required=True, tidy=False)
        add_output_arguments(parser, SUFFIXES)
        return _screen_file(parser.parse_args(words[1:]))
    if words[:1] == ["scorecard"]:
        parser = _parser(
            "woewidget scorecard", "Bin a file's columns, select among them, and print the points."
        )
        add_data_arguments(parser, required=True, tidy=True)
        add_model_arguments(parser)
        add_output_arguments(parser, CARD_SUFFIXES)
        return scorecard_file(parser.parse_args(words[1:]))
    if words[:1] == ["validate"]:
        parser = _parser(
            "woewidget validate", "Try a saved scorecard on other rows. An alarm gives status 1."
        )
        add_validation_arguments(parser)
        return validate_file(parser.parse_args(words[1:]))
    if words[:1] == ["examples"]:
        parser = _parser(
            "woewidget examples", "Copy the example notebooks. Nothing is overwritten."
        )
        parser.add_argument("folder", type=Path, metavar="DIR")
        folder = parser.parse_args(words[1:]).folder
        for path, copied in copy_examples(folder).items():
            print(f"{'wrote' if copied else 'kept '} {path}")
        return 0
    split = words.index("--") if "--" in words else len(words)
    parser = _parser("woewidget", _OPEN)
    add_data_arguments(parser, required=False, tidy=True)
    parser.add_argument("--no-browser", action="store_true", help="print the address only")
    parser.add_argument("--port", type=int, help="JupyterLab's port")
    build = "with compiled loops" if IS_COMPILED else "pure Python"
    parser.add_argument("--version", action="version", version=f"{version('woewidget')} ({build})")
    given = parser.parse_args(words[:split])
    for_lab = words[split + 1 :] + ["--no-browser"] * given.no_browser
    for_lab += [] if given.port is None else [f"--port={given.port}"]
    if (given.file is None) != (given.target is None):
        parser.error("give a file together with --target, or neither for the demo")
    return open_demo(for_lab) if given.file is None else open_file(given, for_lab)


def _screen_file(given: argparse.Namespace) -> int:
    check_destinations(given, SUFFIXES)
    binnings = screen(open_data(given.file, given), given.target, **screening_options(given))
    faults = write_outputs(binnings, given)
    print_lines(ranking_lines(document_of(binnings)))
    if faults:
        raise WoeError("\n".join(faults))
    return 0


def _parser(name: str, description: str) -> argparse.ArgumentParser:
    form = argparse.RawDescriptionHelpFormatter
    return argparse.ArgumentParser(
        name, description=description, formatter_class=form, allow_abbrev=False
    )
