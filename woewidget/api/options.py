"""Every option that several calls share: its type, its default and its text, written once.

`with_options` puts them in a call's signature and docstring. `python -m docs.generate` writes them
into docs/reference/api.md, and into `__init__.pyi` for editors that only read the source.
"""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from ..core.options import METHODS, TRENDS, Convention, Rules
from ..core.plan import OUTPUTS, UNSEEN_POLICIES

Call = TypeVar("Call", bound=Callable[..., Any])

_PARAMETERS = re.compile(r"^Parameters\n-+\n(.*?)\n\n", re.MULTILINE | re.DOTALL)


class Option(NamedTuple):
    type: str
    default: Any
    text: str


def _one_of(choices: Iterable[str | None]) -> str:
    words = ", ".join(f'"{choice}"' for choice in choices if choice is not None)
    return f"Literal[{words}]" + (" | None" if None in choices else "")


#: How the target is read.
TARGET_OPTIONS = {
    "weight": Option("Any", None, "Sample weights, one for each row."),
    "frequency": Option(
        "Any",
        None,
        "For grouped data: how many identical rows each row stands for. Results are the same as "
        "if the rows had been repeated.",
    ),
    "bad": Option(
        "Any",
        None,
        "The target value that means bad, or a list of them. It is not needed for 0 and 1, "
        "booleans, good and bad, yes and no, Y and N, or a share from 0 to 1.",
    ),
    "good": Option(
        "Any",
        None,
        "The value or values that mean good. Rows that are neither good nor bad are left out. "
        "With None, every value that is not bad is good.",
    ),
    "clip": Option("bool", False, "Clip a fractional target to 0 to 1."),
}

#: How one variable is binned.
VARIABLE_OPTIONS = {
    "cuts": Option(
        "Iterable[Any] | None",
        None,
        "Your own cuts. They are kept exactly, and no method searches for others.",
    ),
    "groups": Option(
        "Iterable[Iterable[Any]] | None",
        None,
        "Your own groups of levels, in place of a method. Any levels that they leave out form "
        "one more group.",
    ),
    "method": Option(
        _one_of(METHODS),
        Rules.method,
        'How bins are found. "optimal" gives the most IV that the rules allow.',
    ),
    "trend": Option(
        _one_of(TRENDS),
        Rules.trend,
        'The shape that the bad rate must have from bin to bin. "auto" takes increasing or '
        'decreasing, whichever fits better. "auto_shape" also allows a peak or a valley, if that '
        "fits better by more than chance. None allows any shape.",
    ),
    "min_bins": Option("int | None", Rules.min_bins, "The fewest intervals or groups."),
    "max_bins": Option(
        "int | None",
        Rules.max_bins,
        'The most intervals or groups. None is the method\'s default: 6 for "optimal".',
    ),
    "min_share": Option(
        'float | Literal["auto"] | None',
        Rules.min_share,
        'The least share of the (weighted) rows in a bin. None means 0.05 for "optimal" and 0 '
        'for other methods. "auto" means 150 rows, but between 1% and 5%, with at least 5 goods '
        'and 5 bads. None and "auto" are relaxed if they would forbid the only useful split; a '
        "number never is.",
    ),
    "max_share": Option(
        "float | None", Rules.max_share, "The greatest share of the (weighted) rows in a bin."
    ),
    "min_class_rows": Option(
        "int | None", Rules.min_class_rows, "The fewest goods, and the fewest bads, in a bin."
    ),
    "min_class_share": Option(
        "float",
        Rules.min_class_share,
        "A bin must hold more than this share of the goods, and of the bads.",
    ),
    "max_pvalue": Option(
        "float | None",
        Rules.max_pvalue,
        "Neighbouring bins must differ in bad rate, with at most this p-value in a chi-square "
        "test.",
    ),
    "round_cuts": Option(
        "bool",
        Rules.round_cuts,
        "Move cuts to round numbers, where that breaks no rule and costs almost no IV.",
    ),
    "robust": Option(
        "bool",
        Rules.robust,
        'For "optimal": keep cuts to a grid of equal shares, and make a narrow bin or a cut off '
        "the grid only where chance cannot explain it. The IV is lower, and holds better.",
    ),
    "rare_share": Option(
        "float | None",
        Rules.rare_share,
        "Levels with less than this share of the (weighted) rows are pooled, and so share a bin. "
        "None pools levels of under 10 rows, if there are over 12 levels and they have no order.",
    ),
    "locked": Option("Iterable[Any] | None", None, "Cuts that the method must keep."),
    "special": Option(
        "Any",
        None,
        "Values that stand for something else, such as 999 for unknown. Each gets its own bin, "
        "which the trend does not apply to.",
    ),
    "valid_range": Option(
        "tuple[Any, Any] | None",
        None,
        "The least and greatest ordinary value; either may be None. Values outside this range "
        "are treated as special codes.",
    ),
    "categorical": Option(
        "bool | None",
        None,
        "Whether to treat the values as levels. With None, the column's type and values decide.",
    ),
    "order": Option(
        'Iterable[Any] | Literal["natural"] | None',
        None,
        'The order of the levels, which the trend then follows. "natural" puts A2 before A10 and '
        'B1, and "< 1 year" before "2 years" and "10+ years".',
    ),
    "merge": Option(
        "Mapping[Any, int | str] | None",
        None,
        'Merge a code or "missing" into a bin, which you name by its label or its table row from '
        '0. Or give a rule that picks the bin again after each edit: "nearest" picks the nearest '
        'bad rate, and "worst" the highest.',
    ),
    "manual_woe": Option(
        "Mapping[Any, float] | None", None, "WOE set by hand, by each bin's label or table row."
    ),
    "closed": Option(
        _one_of(("right", "left")), Convention.closed, "Whether intervals are (a, b] or [a, b)."
    ),
    "woe": Option(
        _one_of(("good/bad", "bad/good")),
        Convention.woe,
        'The ratio of shares in WOE. With "good/bad", safer bins have higher WOE.',
    ),
    "woe_scale": Option("float", 1, "A multiplier of WOE, such as 100."),
    "smoothing": Option(
        "float",
        Convention.smoothing,
        "If a bin has only goods or only bads, this many rows are added to both, to keep its WOE "
        "finite. With 0, that WOE is NaN.",
    ),
    "seed": Option(
        "int", Rules.seed, 'The seed of the "genetic" method, and of the folds of cv_iv.'
    ),
    "label": Option("str | None", None, "A description to show beside the name."),
}

#: What a whole table adds. Some of the options above take another form here.
TABLE_OPTIONS = {
    "weight": Option("Hashable", None, "The column of sample weights."),
    "frequency": Option(
        "Hashable", None, "The column that says how many rows each row stands for."
    ),
    "tidy": Option(
        "bool",
        False,
        "Make the changes that `suggestions()` lists, and record each in the history: declare "
        "special codes, order levels, fit bin sizes to the sample, allow a peak or valley, round "
        "cuts, and drop unusable variables. It never overrides an option that you give.",
    ),
    "columns": Option(
        "Iterable[Hashable] | None",
        None,
        "The variables to bin. None is all but the target, weight, frequency and time.",
    ),
    "exclude": Option("Iterable[Hashable] | None", None, "Columns to leave out."),
    "metadata": Option(
        "Any",
        None,
        "A frame, or a CSV or Excel file, with the column Variable and any of Label, Minimum, "
        "Maximum, SpecialValues and Trend. A dict gives the file's `path` with its `sheet`, "
        "`encoding`, `sep` or `header`.",
    ),
    "special": Option("Any", None, "Special codes: a list for all variables, or {name: codes}."),
    "categorical": Option(
        "Any", None, "The variables to treat as levels: a list of names, or {name: True or False}."
    ),
    "order": Option(
        'Mapping[Any, Any] | Literal["natural"] | None',
        None,
        '{name: its order}; or "natural", for all variables that look like grades or amounts.',
    ),
    "overrides": Option(
        "Mapping[Any, Mapping[str, Any]] | None",
        None,
        "Options of `fit` for single variables, as {name: {option: value}}.",
    ),
    "validation": Option(
        "Any",
        None,
        "A second frame, the hold-out, on which the same bins are counted. If it has no target, "
        "you get PSI alone.",
    ),
    "time": Option("Hashable", None, "A column of dates or periods, for stability by period."),
    "progress": Option("bool", True, "Show a line of progress once a run has taken a second."),
    "n_jobs": Option(
        "int | None",
        None,
        "How many cores bin the columns. By default a large table in memory gets up to four; 1 "
        "starts no other process, and -1 uses every core. The results are the same.",
    ),
}

#: How rows are scored.
#: How a card reads rows other than those that it was fitted on.
OTHER_ROWS_OPTIONS = {
    "target": Option("Hashable", None, "The target's column. None is the one that the card had."),
    "population_bad_rate": Option(
        "float | None", None, "If these rows are oversampled, the bad rate to weight them to."
    ),
    "weight": Option("Hashable", None, "The column of weights. None is the one that the card had."),
    "bad": Option("Any", None, "The target's bad values. None is those that the card had."),
    "good": Option("Any", None, "The target's good values. None is those that the card had."),
}

SCORING_OPTIONS = {
    "output": Option(
        _one_of(OUTPUTS), "woe", "What a row gets: its bin's WOE, label, or table row from 0."
    ),
    "unseen": Option(
        _one_of(UNSEEN_POLICIES),
        "neutral",
        'What to give a level, code or missing value that has no bin. "neutral" gives WOE 0, the '
        'label Unseen or the index -1. "worst" gives the riskiest bin. "error" raises an error, '
        "and is not available in SQL or SAS.",
    ),
}

SQL_OPTIONS = SCORING_OPTIONS | {
    "typed": Option(
        "bool",
        False,
        "Leave out the cleaning, for a table that holds numbers and dates as such, and text as it "
        "was in fitting. The SQL is then little more than the bins.",
    ),
    "fold_case": Option(
        "bool",
        False,
        "Write names as the database stores those that had no quotes: in upper case for Oracle "
        "and Snowflake, and in lower case for PostgreSQL.",
    ),
}

FIT_OPTIONS = TARGET_OPTIONS | VARIABLE_OPTIONS
SCREEN_OPTIONS = TABLE_OPTIONS | FIT_OPTIONS | TABLE_OPTIONS


def with_options(options: dict[str, Option]) -> Callable[[Call], Call]:
    """Describe each argument of a call that its own docstring does not.

    Where the call takes `**options`, its signature lists them all. It still receives only those
    that were given, and so can tell what the user stated from a default.
    """

    def decorate(call: Any) -> Any:
        signature = inspect.signature(call)
        own = [item for item in signature.parameters.values() if item.kind != item.VAR_KEYWORD]
        if len(own) < len(signature.parameters):
            own += [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=d, annotation=kind)
                for name, (kind, d, _) in options.items()
            ]
            call.__signature__ = signature.replace(parameters=own)
        if call.__doc__:  # python -OO drops docstrings
            call.__doc__ = _completed(inspect.cleandoc(call.__doc__), own, options)
        return call

    return decorate


def entries(section: str) -> dict[str, str]:
    """The entries of a numpydoc section, by the name that each starts with."""
    found = re.split(r"\n(?=\S)", section) if section else []
    return {entry.partition(" :")[0]: entry for entry in found}


def _completed(doc: str, arguments: list[inspect.Parameter], options: dict[str, Option]) -> str:
    if not _PARAMETERS.search(doc):
        doc = doc.replace("Returns\n---", "Parameters\n----------\n\n\nReturns\n---")
    section = _PARAMETERS.search(doc)
    assert section is not None
    own = entries(section[1])
    names = [item.name for item in arguments if item.name != "self"]
    described = (own.get(name) or _entry(name, options[name]) for name in names)
    return doc[: section.start(1)] + "\n".join(described) + doc[section.end(1) :]


def _entry(name: str, option: Option) -> str:
    kind = re.sub(r"Literal\[(.*?)]", r"{\1}", option.type).replace(" | ", " or ")
    default = f'"{option.default}"' if isinstance(option.default, str) else option.default
    text = textwrap.fill(option.text, 92, initial_indent="    ", subsequent_indent="    ")
    return f"{name} : {kind}, default {default}\n{text}"
