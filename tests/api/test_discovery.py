"""help() and an editor's completion are enough to use the package."""

import inspect
import subprocess
import sys
import textwrap

import jedi
import pytest

import woewidget as ww
from docs import generate
from tests.support import ROOT
from woewidget.api.options import SCREEN_OPTIONS, VARIABLE_OPTIONS, entries
from woewidget.fitting.recipe import OPTIONS

MEMBERS = {
    f"{kind.__name__}.{name}": member
    for kind in generate.CLASSES
    for name, member in generate.members(kind).items()
}
ESTIMATORS = generate.WOETransformer, generate.ScorecardClassifier
CONSTRUCTORS = {kind.__name__: kind for kind in (ww.BinningSet, *ESTIMATORS)}
PUBLIC = generate.FUNCTIONS | MEMBERS | CONSTRUCTORS


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_call_describes_its_arguments_and_result(name):
    doc = generate.sections(PUBLIC[name])
    assert doc[""]
    if callable(PUBLIC[name]):
        signature = inspect.signature(PUBLIC[name])
        arguments = {key: item for key, item in signature.parameters.items() if key != "self"}
        assert list(entries(doc.get("Parameters", ""))) == list(arguments)
        assert all(item.annotation is not item.empty for item in arguments.values())
        assert ("Returns" in doc) == (signature.return_annotation != "None")


@pytest.mark.parametrize("path", generate.FILES, ids=lambda path: path.name)
def test_generated_files_are_current(path):
    assert path.read_text(encoding="utf-8") == generate.FILES[path](), "run: make docs"


def test_the_page_names_everything_public():
    page = generate.api_page()
    names = {
        *ww.__all__,
        *SCREEN_OPTIONS,
        *dir(ww.Binning),
        *dir(ww.BinningSet),
        *dir(ww.Evaluation),
    }
    assert {name for name in names - set(dir(dict)) if name[0] != "_" and name not in page} == set()


def test_the_listed_options_and_defaults_are_those_in_force(loans):
    assert set(VARIABLE_OPTIONS) == set(OPTIONS)
    defaults = {name: option.default for name, option in SCREEN_OPTIONS.items()}
    assert ww.screen(loans, "bad", **defaults).summary().equals(ww.screen(loans, "bad").summary())
    for name, value in generate.WOETransformer().get_params().items():
        assert defaults.get(name, value) == value


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ww.screen(df, 'bad', max_b", "max_bins="),
        ("ww.explore(df, 'bad', valida", "validation="),
        ("ww.fit(x, y).evaluate(x, y).by_", "by_period"),
        ("ww.load('bins.json').summ", "summary"),
    ],
)
def test_an_editor_that_only_reads_the_source_completes(typed, offered):
    script = jedi.Script(f"import woewidget as ww\n{typed}", project=jedi.Project(ROOT))
    assert offered in [completion.name for completion in script.complete()]


@pytest.mark.slow
def test_a_type_checker_knows_the_results_and_the_options(tmp_path):
    program = """
        import woewidget as ww
        s = ww.screen(None, "bad", trend="vally")
        reveal_type(s["x"])
        reveal_type(s[["x"]])
    """
    (tmp_path / "use.py").write_text(textwrap.dedent(program))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "use.py"]
    misspelt, one, several, _ = subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True
    ).stdout.splitlines()
    assert 'Argument "trend"' in misspelt
    assert one.endswith('.Binning"')
    assert several.endswith('.BinningSet"')
