"""Run the manual's examples, and write their results into the pages: python -m docs.outputs

A `text` block that directly follows a `python` or `sh` block holds what that block prints.
The blocks of one page share their names and their folder, as the cells of a notebook do.
"""

from __future__ import annotations

import ast
import io
import os
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import pandas as pd

import woewidget as ww
from woewidget.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"(```(python|sh)\n(.*?)```\n)(\n```text\n.*?```\n)?", re.DOTALL)
#: The other forms of the command start JupyterLab, so they are not run.
COMMAND = re.compile(r"^woewidget ((?:screen|scorecard|examples) .*)", re.MULTILINE)


def run_page(page: Path) -> tuple[str, dict[str, Any]]:
    """The page's text with today's results in it, and the names that its examples define."""
    names: dict[str, Any] = {}

    def with_result(example: re.Match[str]) -> str:
        block, language, code, shown = example.groups()
        with redirect_stdout(io.StringIO()) as printed:
            if language == "python":
                _run_python(code, names, page)
            else:
                _run_commands(code)
        lines = [line.rstrip() for line in printed.getvalue().splitlines()]
        return "\n".join([block, "```text", *lines, "```\n"]) if shown else block

    with _empty_folder(), pd.option_context("display.width", 120, "display.max_columns", None):
        return EXAMPLE.sub(with_result, page.read_text(encoding="utf-8")), names


def _run_python(code: str, names: dict[str, Any], page: Path) -> None:
    """As a notebook does, show the value of the last line."""
    cell = ast.parse(code)
    last = cell.body.pop() if isinstance(cell.body[-1], ast.Expr) else None
    exec(compile(cell, page.name, "exec"), names)
    if last is not None and (value := eval(ast.unparse(last), names)) is not None:
        print(repr(value))


def _run_commands(code: str) -> None:
    for command in COMMAND.findall(code):
        if not Path("loans.csv").exists():
            ww.datasets.loans().drop(columns="weight").to_csv("loans.csv", index=False)
        if main(shlex.split(command, comments=True)) != 0:
            raise RuntimeError(f"This command failed: woewidget {command}")


@contextmanager
def _empty_folder() -> Iterator[None]:
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(start)


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        page.write_text(run_page(page)[0], encoding="utf-8")
