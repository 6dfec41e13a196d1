"""Write docs/reference/api.md and woewidget/__init__.pyi: python -m docs.generate"""

from __future__ import annotations

import inspect
import re
from pathlib import Path
from typing import Any

import woewidget as ww
from woewidget.api import options
from woewidget.api.options import entries
from woewidget.sklearn import ScorecardClassifier, WOETransformer

ROOT = Path(__file__).parent.parent
NOTICE = "Written by `make docs` from the package's docstrings and api/options.py."
SHARED = {
    "Options of `fit`": options.FIT_OPTIONS,
    "Further options of `screen` and `explore`": options.TABLE_OPTIONS,
    "Options of a card on other rows": options.OTHER_ROWS_OPTIONS,
    "Options of scoring": options.SCORING_OPTIONS,
}
FUNCTIONS = {
    **{f"ww.{name}": getattr(ww, name) for name in ("fit", "screen", "explore", "fit_scorecard")},
    **{f"ww.{name}": call for name in ww.__all__ if inspect.isfunction(call := getattr(ww, name))},
    "ww.datasets.loans": ww.datasets.loans,
}
CLASSES = (
    ww.Binning,
    ww.BinningSet,
    ww.Evaluation,
    ww.Scorecard,
    ww.ScoreEvaluation,
    ww.CrossValidation,
    ww.Explorer,
    ww.Task,
    WOETransformer,
    ScorecardClassifier,
)
INTRODUCTION = """\
These names are public, and later releases keep them working. Everything else, submodules \
included, may change. `help()` gives the same text, with examples.

Input that cannot be used raises `ww.WoeError`, a `ValueError`. Warnings are `ww.WoeWarning`. \
[Binning](binning.md) gives the rules and formulas."""


def sections(thing: Any) -> dict[str, str]:
    """A numpydoc docstring by heading. What comes before the first is under ""."""
    start, *rest = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(thing) or "")
    return {"": start, **dict(zip(rest[::2], rest[1::2], strict=True))}


def members(kind: type) -> dict[str, Any]:
    """A class's public members that this package defines."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("woewidget")]
    return {
        name: member
        for base in ours
        for name, member in vars(base).items()
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property))
        if inspect.getmodule(getattr(member, "fget", member)) is inspect.getmodule(base)
    }


def _line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _own_entries(thing: Any, heading: str) -> list[str]:
    """The entries of a section, less the options that have a table."""
    shared = {_line(option.text) for table in SHARED.values() for option in table.values()}
    found = entries(sections(thing).get(heading, ""))
    texts = {name: _line(entry.partition("\n")[2]) for name, entry in found.items()}
    return [f"`{name}`: {text}" for name, text in texts.items() if text not in shared]


def _call(name: str, call: Any) -> str:
    given = [item for item in inspect.signature(call).parameters.values() if item.name != "self"]
    if len(given) > 9:
        own = "".join(_own_entries(call, "Parameters"))
        if len(described := [item for item in given if f"`{item.name}`: " in own]) < len(given):
            given = [*described, inspect.Parameter("options", inspect.Parameter.VAR_KEYWORD)]
    signature = inspect.Signature([item.replace(annotation=item.empty) for item in given])
    return f"`{name}{signature}`".replace("'", '"')


def _row(name: str, member: Any) -> str:
    doc = sections(member)
    if isinstance(member, property):
        return f"| `{name}` | {_line(doc[''])} |"
    lines = [_line(doc[""]), *_own_entries(member, "Parameters")]
    if "Returns" in doc:
        kind, _, text = doc["Returns"].partition("\n")
        lines.append(f"**Returns** {kind}. {_line(text)}")
    return f"| {_call(name, member)} | {'<br>'.join(lines)} |"


def _option_row(name: str, option: options.Option) -> str:
    choices = re.findall(r'"[^"]+"', option.type)
    choices = choices if option.type.startswith("Literal") else []
    others = f" One of {', '.join(f'`{word}`' for word in choices)}." if choices else ""
    return f"| `{name}` | `{option.default!r}` | {option.text}{others} |".replace(
        "`'", '`"'
    ).replace("'`", '"`')


def api_page() -> str:
    lines = [f"<!-- {NOTICE} -->", "# API reference", "", INTRODUCTION, "", "## Functions", ""]
    lines += ["| Call | What it does |", "|---|---|", *(_row(*pair) for pair in FUNCTIONS.items())]
    for title, table in SHARED.items():
        lines += ["", f"## {title}", "", "| Option | Default | Meaning |", "|---|---|---|"]
        lines += [_option_row(*pair) for pair in table.items()]
    for kind in CLASSES:
        home = "woewidget.sklearn." if kind.__module__ == "woewidget.sklearn" else ""
        lines += ["", f"## `{home}{kind.__name__}`", "", _line(sections(kind)[""]), ""]
        lines += ["| Member | What it gives |", "|---|---|"]
        if own := _own_entries(kind, "Parameters"):
            lines.append(f"| {_call(kind.__name__, kind)} | {'<br>'.join(own)} |")
        lines += [
            f"| {entry.replace(':', ' |', 1)} |" for entry in _own_entries(kind, "Attributes")
        ]
        lines += [_row(*pair) for pair in members(kind).items()]
    return "\n".join(lines) + "\n"


def stub() -> str:
    """The package's names, with every option spelt out in the calls that take `**options`."""
    things = {name: getattr(ww, name) for name in ww.__all__}
    spelt = {name: call for name, call in things.items() if "__signature__" in vars(call)}
    homes = {name: getattr(thing, "__module__", "woewidget") for name, thing in things.items()}
    lines = [f"# {NOTICE}", "from collections.abc import Hashable, Iterable, Mapping, Sequence"]
    lines += ["from os import PathLike", "from typing import Any, Literal", ""]
    lines += sorted(
        f"from .{home.partition('.')[2]} import {name} as {name}"
        for name, home in homes.items()
        if name not in spelt
    )
    lines += ["", "__version__: str", ""]
    for name, call in spelt.items():
        signature, star = inspect.signature(call), ["    *,"]
        lines.append(f"def {name}(")
        for item in signature.parameters.values():
            if item.kind == item.KEYWORD_ONLY and star:
                lines.append(star.pop())
            default = "" if item.default is item.empty else f" = {item.default!r}".replace("'", '"')
            kind = item.annotation.replace("PathLike", "str | PathLike[str]")
            lines.append(f"    {item.name}: {kind}{default},")
        lines.append(f") -> {signature.return_annotation}: ...")
    return "\n".join(lines) + "\n"


FILES = {ROOT / "docs/reference/api.md": api_page, ROOT / "woewidget" / "__init__.pyi": stub}

if __name__ == "__main__":
    for path, make in FILES.items():
        path.write_text(make(), encoding="utf-8")
