"""From a user's options and a column to bins. `fit`, `screen` and the editor all come here."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..core import edits
from ..core.bins import Bins, Layout
from ..core.errors import WoeError, unknown
from ..core.limits import MAX_SPECIAL_CODES
from ..core.options import Convention, Rules
from ..core.profile import AnyProfile, FullProfile
from ..core.profiling import Clean, Coded, build_profile
from ..core.variable import Level, Variable
from ..inputs.columns import READING_NOTES, as_level, as_number, read_column
from ..inputs.inference import infer_column
from ..inputs.targets import Sample, as_list, several
from ..methods.auto import auto_bin
from .decisions import carry_over, find_apart, match_levels, read_cuts, set_cuts, set_groups


@dataclass(frozen=True, eq=False)
class Recipe:
    """The options for one variable, with its values still as the user wrote them."""

    rules: Rules = field(default_factory=Rules)
    convention: Convention = field(default_factory=Convention)
    special: Any = None
    valid_range: Any = None
    categorical: bool | None = None
    cuts: Any = None
    groups: Any = None
    locked: Any = None
    merge: Mapping[Any, Any] | None = None
    manual_woe: Mapping[Any, float] | None = None
    label: str | None = None
    #: Codes meant for every column, of which each takes those of its own type.
    shared_special: tuple[Any, ...] = ()
    #: The options that the user gave, rather than left at their defaults.
    stated: frozenset[str] = frozenset()
    #: Whether numbers stored as text are already known to have a decimal comma.
    comma: bool = False

    @property
    def as_levels(self) -> bool | None:
        """Whether the options settle that the column is categorical."""
        if self.categorical is not None:
            return bool(self.categorical)
        if self.groups is not None:
            return True
        return False if self.cuts is not None or self.locked is not None else None


_RULES = tuple(item.name for item in fields(Rules))
_CONVENTION = tuple(item.name for item in fields(Convention))
#: The options that are fields of Recipe itself.
_OWN = (
    *("cuts", "groups", "locked", "special", "valid_range", "categorical"),
    *("merge", "manual_woe", "label"),
)
OPTIONS = (*_RULES, *_CONVENTION, *_OWN)


def make_recipe(options: Mapping[str, Any], also_known: Iterable[str] = ()) -> Recipe:
    for name in options:
        if name not in OPTIONS:
            raise unknown("option", name, (*OPTIONS, *also_known))
    rules, convention, own = (
        {name: options[name] for name in names if name in options}
        for names in (_RULES, _CONVENTION, _OWN)
    )
    recipe = Recipe(Rules(**rules), Convention(**convention), stated=frozenset(options), **own)
    if not (recipe.categorical is None or isinstance(recipe.categorical, (bool, np.bool_))):
        raise WoeError(f"categorical must be True, False or None, not {recipe.categorical!r}.")
    if recipe.cuts is not None and recipe.groups is not None:
        raise WoeError("Give cuts for a numeric column or groups for a categorical one, not both.")
    for name in ("merge", "manual_woe"):
        if not isinstance(own.get(name) or {}, Mapping):
            raise WoeError(f"{name} must be a dict, such as {name}={{'missing': 0}}.")
    return recipe


def recipe_of(bins: Bins) -> Recipe:
    """The recipe that reads a column as these bins did, and bins it afresh by their rules."""
    variable = bins.variable
    return Recipe(
        bins.rules,
        bins.convention,
        special=[
            variable.text(code) if variable.reading == "date" else code for code in variable.special
        ],
        valid_range=[v if v is None else variable.text(v) for v in variable.valid_range],
        categorical=variable.categorical,
        label=variable.label,
        comma=variable.reading == "text_comma",
    )


def profile_column(
    series: pd.Series, name: Hashable, sample: Sample, recipe: Recipe
) -> tuple[Variable, FullProfile]:
    """Read and count a column for the first time."""
    note = series.attrs.get(READING_NOTES, {}).get(name)
    start = Variable(name, target=sample.target, notes=(*sample.notes, *filter(None, [note])))
    column, variable = infer_column(series, start, recipe.as_levels, recipe.comma)
    variable = declare(variable, recipe, column.levels if isinstance(column, Coded) else [])
    return variable, build_profile(sample.rows_of(column), sample.outcome, variable)


def recount_column(series: pd.Series, sample: Sample, variable: Variable) -> Clean:
    """The rows of a column that have a target, read as a fitted variable reads them."""
    return sample.rows_of(read_column(series, variable))


def declare(variable: Variable, recipe: Recipe, levels: Iterable[Level]) -> Variable:
    """Give a variable its label, special codes and valid range."""
    given = [] if recipe.special is None else several(recipe.special, "special")
    given += [code for code in recipe.shared_special if _could_hold(variable, code)]
    if len(given) > MAX_SPECIAL_CODES:
        raise WoeError(
            f"{variable.mention}: {len(given):,} special codes are more than the limit of "
            f"{MAX_SPECIAL_CODES}. Use valid_range, or bin it with categorical=True."
        )
    if any(as_level(code) is None for code in given):
        raise WoeError(
            "Missing values always get their own bin: leave NaN and None out of special."
        )
    if variable.categorical:
        codes = match_levels(given, levels)
    else:
        codes = sorted(as_number(code, variable, "a special code") for code in given)
    label = None if recipe.label is None else str(recipe.label)
    variable = replace(variable, special=tuple(dict.fromkeys(codes)), label=label)
    if recipe.valid_range is None:
        return variable
    ends = as_list(recipe.valid_range)
    if len(ends) != 2:
        raise WoeError(f"valid_range must be (low, high), not {recipe.valid_range!r}.")
    ends = [None if isinstance(end, Real) and math.isinf(end) else end for end in ends]
    if variable.categorical and ends != [None, None]:
        note = "The valid range is not applied, as the column is categorical."
        return replace(variable, notes=(*variable.notes, note))
    low, high = (None if end is None else as_number(end, variable, "valid_range") for end in ends)
    if low is not None and high is not None and low > high:
        raise WoeError(f"{variable.mention}: valid_range runs backwards, {ends}. Put low first.")
    return replace(variable, valid_range=(low, high))


def _could_hold(variable: Variable, code: Any) -> bool:
    try:
        return variable.categorical or as_number(code, variable, "") is not None
    except WoeError:
        return False


def make_bins(variable: Variable, profile: AnyProfile, recipe: Recipe) -> Bins:
    bins = Bins(variable, recipe.convention, recipe.rules, profile, Layout())
    if recipe.cuts is not None:
        bins = set_cuts(bins, recipe.cuts)
    if recipe.locked is not None:
        bins = edits.with_locked(bins, read_cuts(bins, recipe.locked))
    if recipe.groups is not None:
        bins = set_groups(bins, recipe.groups)
    elif recipe.cuts is None:
        bins = auto_bin(bins, recipe.rules)
    notes = bins.notes
    for code, host in (recipe.merge or {}).items():
        bins = edits.with_merge(bins, find_apart(bins, code), edits.find_bin(bins, host))
    for name, woe in (recipe.manual_woe or {}).items():
        bins = edits.with_manual_woe(bins, edits.find_bin(bins, name), woe)
    return bins if bins.notes == notes else replace(bins, notes=notes)


def recounted(bins: Bins, series: pd.Series, sample: Sample) -> Bins:
    """The same decisions on other rows."""
    variable = replace(bins.variable, target=sample.target, notes=sample.notes, grid=None)
    column = recount_column(series, sample, variable)
    return carry_over(bins, variable, build_profile(column, sample.outcome, variable))
