"""What is installed, and what an import costs."""

import ast
import os
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from tests.support import ROOT

USE = """
import pathlib, sys, woewidget as ww
from woewidget.cli import main
home = pathlib.Path(ww.__file__).parent
assert home.parent.name == "site" and (home / "py.typed").exists()
w = ww.explore(ww.datasets.loans(500), "bad")
assert "as default" in w.children[0]._esm and ".ww-handle" in w.children[0]._css
main(["examples", "class"])
assert pathlib.Path("class/quickstart.ipynb").exists() and pathlib.Path("class/loss_models.py").exists()
main(["--version"])
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git", "wheel with no compiler"])
def test_installs_work_outside_the_checkout(route, tmp_path):
    source = tmp_path / "source"
    unwanted = shutil.ignore_patterns(".venv*", ".git", "node_modules", ".*cache", "__pycache__")
    compiles = "no compiler" not in route and bool(shutil.which("cc"))
    shutil.copytree(ROOT, source, ignore=unwanted)
    if route != "git":
        env = os.environ | ({} if compiles else {"CC": str(tmp_path / "absent")})
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", source, env=env)
        [package] = (tmp_path / "dist").glob("*.whl")
        assert package.name.endswith("-py3-none-any.whl") != compiles
    else:
        git = [
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.com",
            "-c",
            "commit.gpgsign=false",
        ]
        for words in (["init"], ["add", "."], ["commit", "-m", "test"]):
            run(*git, *words, cwd=source)
        package = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path / "site", package)
    shutil.rmtree(source)
    printed = run(sys.executable, "-c", USE, cwd=tmp_path, env=os.environ | {"PYTHONPATH": "site"})
    assert "quickstart" in printed
    assert printed.endswith("(with compiled loops)\n" if compiles else "(pure Python)\n")


def test_the_compiled_loops_can_be_turned_off():
    env = os.environ | {"WOEWIDGET_COMPILED": "0"}
    assert "(pure Python)" in run(sys.executable, "-m", "woewidget", "--version", env=env)


def test_heavy_libraries_stay_unimported():
    program = (
        "import sys, woewidget as ww\n"
        "s = ww.screen(ww.datasets.loans(500), 'bad'); s.summary(); s.to_sql(); s.to_html()\n"
        "print(*sys.modules)"
    )
    heavy = {
        "bqplot",
        "ipywidgets",
        "anywidget",
        "scipy",
        "sklearn",
        "narwhals",
        "polars",
        "duckdb",
    }
    assert not (heavy | {"pyspark", "openpyxl", "xlsxwriter", "matplotlib"}) & set(
        run(sys.executable, "-c", program).split()
    )


def test_one_word_for_one_thing():
    """No name is defined twice, and none hides its own module. Each method has a `solve`."""
    defined = [
        (node.name, path.stem)
        for path in (ROOT / "woewidget").rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)) and node.name[0] != "_"
    ]
    assert [name for name, module in defined if name == module] == []
    times = Counter(name for name, _ in defined)
    assert [name for name in times if times[name] > 1] == ["solve"]
