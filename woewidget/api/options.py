"""Every option that several calls share: its type, its default and its text, written once.

`with_options` puts them in a call's signature and docstring. `python -m docs.generate` writes them
into docs/api.md, and into `__init__.pyi` for editors that read the source without running it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..core.options import METHODS, TRENDS, Convention, Rules
from ..core.plan import OUTPUTS, UNSEEN_POLICIES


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
    "bad": Option(
        "Any",
        None,
        "The target value that means bad, or a list of them. It is not needed for 0 and 1, "
        "booleans, good and bad, yes and no, or a share from 0 to 1.",
    ),
    "clip": Option("bool", False, "Clip a fractional target to 0 to 1."),
}

#: How one variable is binned.
VARIABLE_OPTIONS = {
    "cuts": Option("Iterable[Any] | None", None, "Your own cuts, kept exactly. No method runs."),
    "groups": Option(
        "Iterable[Iterable[Any]] | None",
        None,
        "Your own groups of levels. No method runs, and levels in no group form one more.",
    ),
    "method": Option(
        _one_of(METHODS),
        Rules.method,
        'How bins are found. "optimal" gives the most IV that the rules allow.',
    ),
    "trend": Option(
        _one_of(TRENDS),
        Rules.trend,
        'The shape that the bad rate must have. "auto" is the better of increasing and '
        "decreasing, and None is any shape.",
    ),
    "min_bins": Option("int | None", Rules.min_bins, "The fewest intervals or groups."),
    "max_bins": Option(
        "int | None",
        Rules.max_bins,
        'The most intervals or groups. None is the method\'s default: 6 for "optimal".',
    ),
    "min_share": Option(
        "float | None",
        Rules.min_share,
        'The least share of all weight in a bin. None is 0.05 for "optimal", and 0 for the others.',
    ),
    "min_class_share": Option(
        "float",
        Rules.min_class_share,
        "A bin must hold more than this share of the goods, and of the bads.",
    ),
    "rare_share": Option(
        "float | None",
        Rules.rare_share,
        "Pool the levels below this share of all weight. None pools those of under 10 rows, when "
        "there are over 12 unordered levels.",
    ),
    "locked": Option("Iterable[Any] | None", None, "Cuts that the method must keep."),
    "special": Option("Any", None, "Codes, such as 999, that each get a bin outside the trend."),
    "valid_range": Option(
        "tuple[Any, Any] | None",
        None,
        "The least and greatest ordinary value; either may be None. Other values are codes.",
    ),
    "categorical": Option(
        "bool | None", None, "Whether to treat the values as levels. None goes by the column."
    ),
    "merge": Option(
        "Mapping[Any, int | str] | None",
        None,
        'Merge a code or "missing" into a bin, given by its label or its table row from 0.',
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
        "The rows added to both classes of a bin that holds only one. With 0 its WOE is NaN.",
    ),
    "seed": Option("int", Rules.seed, 'The seed of the "genetic" method.'),
    "label": Option("str | None", None, "A description to show beside the name."),
}

#: What a whole table adds. Three of the options above take another form here.
TABLE_OPTIONS = {
    "weight": Option("Hashable", None, "The column of sample weights."),
    "columns": Option(
        "Iterable[Hashable] | None",
        None,
        "The variables to bin. None is all but the target, weight and time.",
    ),
    "exclude": Option("Iterable[Hashable] | None", None, "Columns to leave out."),
    "metadata": Option(
        "Any",
        None,
        "A frame, or a CSV or Excel file, with the column Variable and any of Label, Minimum, "
        "Maximum and SpecialValues.",
    ),
    "special": Option("Any", None, "Special codes: a list for all variables, or {name: codes}."),
    "categorical": Option(
        "Any", None, "The variables to treat as levels: a list of names, or {name: True or False}."
    ),
    "overrides": Option(
        "Mapping[Any, Mapping[str, Any]] | None",
        None,
        "Options of `fit` for single variables, as {name: {option: value}}.",
    ),
    "validation": Option("Any", None, "A second frame, held out, on which the bins are counted."),
    "time": Option("Hashable", None, "A column of dates or periods, for stability by period."),
    "progress": Option("bool", True, "Show a line of progress once a run has taken a second."),
}

#: How rows are scored.
SCORING_OPTIONS = {
    "output": Option(
        _one_of(OUTPUTS), "woe", "What a row gets: its bin's WOE, label, or table row from 0."
    ),
    "unseen": Option(
        _one_of(UNSEEN_POLICIES),
        "neutral",
        'What a level, code or missing value with no bin gets. "neutral" is WOE 0, the label '
        'Unseen or the index -1; "worst" is the riskiest bin; "error" raises, except in SQL and '
        "SAS, which refuse it.",
    ),
}

FIT_OPTIONS = TARGET_OPTIONS | VARIABLE_OPTIONS
SCREEN_OPTIONS = TABLE_OPTIONS | FIT_OPTIONS | TABLE_OPTIONS
