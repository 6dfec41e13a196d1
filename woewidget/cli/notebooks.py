"""Write notebooks, without ever overwriting a file, and open JupyterLab on them."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from argparse import Namespace
from importlib.util import find_spec
from itertools import count
from pathlib import Path

from ..codegen.call import literal
from ..core.errors import WoeError
from ..screening.study import Study
from .data import duckdb_path, open_data, reading_options, screening_options, through_duckdb

_PACKAGE = Path(__file__).parent.parent
#: A wheel carries the notebooks inside the package; a checkout has them beside it.
EXAMPLES = (
    _PACKAGE / "_examples" if (_PACKAGE / "_examples").is_dir() else _PACKAGE.parent / "examples"
)
DEMO_FOLDER = Path("woewidget_examples")


def copy_examples(folder: Path) -> dict[Path, bool]:
    """Each example's new path, and whether it was written; a file already there is kept."""
    sources = sorted(path for path in EXAMPLES.iterdir() if path.suffix in (".ipynb", ".py", ".md"))
    return {folder / path.name: _create(folder / path.name, path.read_bytes()) for path in sources}


def open_demo(for_lab: list[str]) -> int:
    _require_lab()
    copy_examples(DEMO_FOLDER)
    return _launch(DEMO_FOLDER / "quickstart.ipynb", for_lab)


def open_file(given: Namespace, for_lab: list[str]) -> int:
    _require_lab()
    # Mistakes show here, in the terminal, rather than in a notebook that is then left behind.
    Study(open_data(given.file, given), given.target, **screening_options(given))
    return _launch(write_notebook(given), for_lab)


def write_notebook(given: Namespace) -> Path:
    """A notebook in the current folder. One from the same command is opened again, as it is."""
    for number in count(1):
        stem = f"{given.file.stem}_woe{f'_{number}' if number > 1 else ''}"
        path, state = Path(f"{stem}.ipynb"), Path(f"{stem}.json")
        cells = _cells(given, state)
        if path.exists():
            # One that was written before tidy=True was the default has the user's work too.
            untidy = _cells(Namespace(**vars(given) | {"tidy": False}), state)
            if _starts_with(path, cells[:2]) or _starts_with(path, untidy[:2]):
                break
        elif not state.exists() and _create(path, _notebook(cells)):
            break
    return path


def _cells(given: Namespace, state: Path) -> list[str]:
    def call(function: str, arguments: list[str], options: dict[str, object]) -> str:
        named = [f"{name}={literal(value)}" for name, value in options.items()]
        return f"{function}({', '.join([*arguments, *named])})"

    if through_duckdb(given.file):
        read = call(
            "import duckdb\n\ndf = duckdb.read_parquet", [literal(duckdb_path(given.file))], {}
        )
    else:
        read = call("\ndf = ww.read_table", [literal(str(given.file))], reading_options(given))
    options = screening_options(given) | {"state": str(state)}
    return [
        f"import woewidget as ww\n{read}",
        call("w = ww.explore", ["df", literal(given.target)], options) + "\nw",
        'w.binnings.summary(by="cv_iv")',
        'ww.fit_scorecard(w.binnings, df, select="shrink")  # run again after you edit the bins',
    ]


def _notebook(sources: list[str]) -> bytes:
    intro = "Choose **Run > Run All Cells**, then drag the cuts. Each edit is saved as you make it."
    cells: list[dict[str, object]] = [{"cell_type": "markdown", "source": intro}]
    cells += [
        {"cell_type": "code", "source": source, "execution_count": None, "outputs": []}
        for source in sources
    ]
    notebook = {
        "cells": [cell | {"id": f"cell-{n}", "metadata": {}} for n, cell in enumerate(cells)],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1).encode()


def _starts_with(path: Path, sources: list[str]) -> bool:
    try:
        cells = json.loads(path.read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (OSError, ValueError, KeyError, TypeError):
        return False
    return code[: len(sources)] == sources


def _create(path: Path, content: bytes) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as stream:
            stream.write(content)
    except OSError as error:
        if os.path.lexists(path):
            return False
        raise WoeError(
            f"Cannot write {path}: {error.strerror}. Use a folder you can write to."
        ) from error
    return True


def _require_lab() -> None:
    if find_spec("jupyterlab") is None:
        raise WoeError("This command needs JupyterLab: run `pip install jupyterlab`.")


def _launch(notebook: Path, for_lab: list[str]) -> int:
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [sys.executable, "-m", "jupyterlab", *["--allow-root"] * as_root, *for_lab]
    command += [f"--ServerApp.root_dir={Path.cwd()}", str(notebook.resolve())]
    print(f"Opening {notebook} in JupyterLab. Press Ctrl+C twice to stop.", flush=True)
    if os.name == "posix":
        # JupyterLab takes this process's place, and with it the terminal's Ctrl+C.
        os.execv(sys.executable, command)
    return subprocess.call(command)
