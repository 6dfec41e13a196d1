"""From a user's options and a column to bins. `fit`, `screen` and the editor all come here."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core import edits
from ..core.bins import Bins, Layout
from ..core.counts import Counts, RowWeights
from ..core.errors import WoeError, unknown
from ..core.limits import MAX_SPECIAL_CODES
from ..core.matching import Matching
from ..core.options import Convention, Rules
from ..core.ordering import outside_a_natural_order, unplaced_note
from ..core.profile import AnyProfile, FullProfile, NumericProfile
from ..core.profiling import Clean, Coded, Outcome, build_profile, profile_of
from ..core.text_numbers import SPECIAL_MISSING, is_special_missing
from ..core.variable import Level, Variable
from ..inputs.columns import (
    as_fitted,
    as_level,
    as_list,
    as_number,
    kind_of,
    read_column,
    several,
)
from ..inputs.inference import infer_column
from ..inputs.reading_notes import as_in_its_file
from ..inputs.samples import Sample
from ..methods.auto import auto_bin
from .decisions import (
    carry_over,
    match_levels,
    read_cuts,
    set_cuts,
    set_groups,
    set_merge,
    with_merges_of,
)

_COUNT_NAME = re.compile(r"(?i)^(n|rows|obs)$|(^|[\W_])(counts?|cnt|freq|frequency)($|[\W_])")
_COUNTS = (
    "The weights look like counts of rows. If so, pass them as frequency=, or tests and verdicts "
    "will take each for a single row."
)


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
    #: A name for some of the special codes.
    code_names: Mapping[Any, Any] = field(default_factory=dict)
    order: Any = None
    #: Codes meant for every column, of which each takes those of its own type.
    shared_special: tuple[Any, ...] = ()
    #: Whether `order="natural"` is meant for every column, and so only for those that have one.
    only_if_ordered: bool = False
    #: The options that the user gave, rather than left at their defaults.
    stated: frozenset[str] = frozenset()
    #: The column's bins until now. Its text is read in the same way again, and their merges stay.
    earlier: Bins | None = None

    @property
    def as_levels(self) -> bool | None:
        """Whether the options settle that the column is categorical."""
        if self.categorical is not None:
            return bool(self.categorical)
        if self.groups is not None or not (self.order is None or isinstance(self.order, str)):
            return True
        return False if self.cuts is not None or self.locked is not None else None


_RULES = tuple(item.name for item in fields(Rules))
_CONVENTION = tuple(item.name for item in fields(Convention))
#: The options that are fields of Recipe itself.
_OWN = (
    *("cuts", "groups", "locked", "special", "valid_range", "categorical"),
    *("merge", "manual_woe", "label", "order"),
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
    # None asks for the default, except that it is a trend of its own.
    stated = frozenset(name for name, v in options.items() if v is not None or name == "trend")
    if isinstance(named := own.get("special"), Mapping):
        own |= {"special": list(named), "code_names": named}
    recipe = Recipe(Rules(**rules), Convention(**convention), stated=stated, **own)
    if not (recipe.categorical is None or isinstance(recipe.categorical, (bool, np.bool_))):
        raise WoeError(f"categorical must be True, False or None, not {recipe.categorical!r}.")
    if recipe.cuts is not None and recipe.groups is not None:
        raise WoeError("Give cuts for a numeric column or groups for a categorical one, not both.")
    if isinstance(recipe.order, (str, Mapping, set)) and recipe.order != "natural":
        raise WoeError(f'order must be a list of levels or "natural", not {recipe.order!r}.')
    if not all(isinstance(name, str | None) for name in recipe.code_names.values()):
        raise WoeError("For one variable, special is a list of codes, or {code: its name}.")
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
        special=[variable.as_written(code) for code in variable.special],
        valid_range=[v if v is None else variable.text(v) for v in variable.valid_range],
        categorical=variable.categorical,
        label=variable.label,
        code_names={variable.as_written(code): name for code, name in variable.code_names},
        order=variable.order,
        stated=bins.stated,
        earlier=bins,
    )


class Uncounted(NamedTuple):
    """A column that has been read. It holds no part of its table, so any process can count it."""

    column: Clean
    outcome: Outcome
    variable: Variable

    def counted(self) -> tuple[Variable, FullProfile]:
        return _noting_counts(self.variable, build_profile(*self))


def read_to_count(series: pd.Series, name: Hashable, sample: Sample, recipe: Recipe) -> Uncounted:
    """Read a column for the first time. Rows with no target have no say in it."""
    start = as_in_its_file(series, Variable(name, target=sample.target))
    column, variable = read_first(sample.series_of(series), start, recipe)
    return Uncounted(column, sample.outcome, variable)


def profile_column(
    series: pd.Series, name: Hashable, sample: Sample, recipe: Recipe
) -> tuple[Variable, FullProfile]:
    """Read and count a column for the first time."""
    return read_to_count(series, name, sample, recipe).counted()


def profile_cells(
    keys: pd.Series, counts: Counts, weights: RowWeights, start: Variable, recipe: Recipe
) -> tuple[Variable, FullProfile]:
    """The same for a column that has been reduced to its distinct values already."""
    column, variable = read_first(keys, start, recipe)
    return _noting_counts(variable, profile_of(column, counts, variable, weights))


def _noting_counts(variable: Variable, profile: FullProfile) -> tuple[Variable, FullProfile]:
    """Weights look like counts by their name, or when each value has one row for each class."""
    target = variable.target
    if not target.weighted or target.counted or profile.weights.mean < 2 or _COUNTS in target.notes:
        return variable, profile
    if isinstance(profile, NumericProfile):
        rows, good, bad = (np.diff(s[:500]) for s in (profile.rows, profile.good, profile.bad))
    else:
        rows, good, bad = profile.counts.totals
    paired = (rows == 2) & (good > 0) & (bad > 0)
    if _COUNT_NAME.search(str(target.weight)) or (paired.sum() > len(rows) / 2 and rows.max() <= 2):
        variable = replace(variable, target=replace(target, notes=(*target.notes, _COUNTS)))
    return variable, profile


def read_first(series: pd.Series, start: Variable, recipe: Recipe) -> tuple[Clean, Variable]:
    """Read a column as the recipe says, and give its variable what the recipe declares."""
    if recipe.earlier is not None:
        known = recipe.earlier.variable
        start = replace(start, gaps=start.gaps or known.gaps, comma_levels=known.comma_levels)
        start = replace(
            start,
            value_labels=start.value_labels or known.value_labels,
            missing_ranges=start.missing_ranges or known.missing_ranges,
        )
        if known.from_text:
            start = replace(
                start, reading=known.reading, words=known.words, date_format=known.date_format
            )
    own = [] if recipe.special is None else several(recipe.special, "special")
    shared = [code for code in recipe.shared_special if _occurs(code, series)]
    column, variable = infer_column(series, start, recipe.as_levels, [*own, *shared])
    coded = variable.value_labels or variable.missing_ranges
    if coded and isinstance(column, Coded) and recipe.earlier and known.categorical:
        # These rows may hold codes where the earlier ones held labels, or the reverse.
        column = as_fitted(column, Matching(variable, recipe.earlier.matching.levels))
    levels = column.levels if isinstance(column, Coded) else []
    return column, _ordered(_declare(variable, recipe, levels), recipe, levels)


def _occurs(code: Any, series: pd.Series) -> bool:
    return isinstance(code, str) and kind_of(series) == "object" and bool(series.isin([code]).any())


def recount_column(series: pd.Series, sample: Sample, variable: Variable) -> Clean:
    """The rows of a column that have a target, read as a fitted variable reads them."""
    return read_column(sample.series_of(series), variable)


def _ordered(variable: Variable, recipe: Recipe, levels: list[Level]) -> Variable:
    if recipe.order is None or not variable.categorical:
        return variable
    ordinary = [level for level in levels if level not in variable.special]
    if isinstance(recipe.order, str):
        if recipe.only_if_ordered and outside_a_natural_order(ordinary) is None:
            return variable
        variable = replace(variable, order="natural")
    else:
        variable = replace(variable, order=tuple(dict.fromkeys(match_levels(recipe.order, levels))))
    return variable.noting(unplaced_note(ordinary, variable))


def _declare(variable: Variable, recipe: Recipe, levels: list[Level]) -> Variable:
    """Give a variable its label, special codes and valid range."""
    given = [] if recipe.special is None else several(recipe.special, "special")
    given += [code for code in recipe.shared_special if could_hold(variable, code)]
    if lettered := _special_missing(variable, recipe, levels):
        given += [code for code in lettered if code not in given]
        variable = replace(variable, gaps=tuple(dict.fromkeys((*variable.gaps, *SPECIAL_MISSING))))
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
        codes = [as_number(code, variable, "a special code") for code in given]
    labels = {code: label for code, label in variable.value_labels if is_special_missing(code)}
    named = {**labels, **{code: name for code, name in recipe.code_names.items() if name}}
    names: dict[Level, Any] = {}
    for code, written in zip(codes, given, strict=True):
        names[code] = names.get(code) or named.get(written)
    special = tuple(names if variable.categorical else sorted(names))
    variable = replace(
        variable,
        special=special,
        label=variable.label if recipe.label is None else str(recipe.label),
        code_names=tuple((code, str(names[code])) for code in special if names[code]),
    )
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


def _special_missing(variable: Variable, recipe: Recipe, levels: list[Level]) -> list[Level]:
    """Values such as .a are special codes among numbers or labels, unless they are in a group."""
    if not (found := list(filter(is_special_missing, (*variable.words, *levels)))):
        return []
    if levels and not variable.value_labels and all(isinstance(v, str) for v in levels):
        return []
    groups = recipe.earlier.layout.groups if recipe.earlier else as_list(recipe.groups)
    return [code for code in found if not any(code in as_list(group) for group in groups)]


def could_hold(variable: Variable, code: Any) -> bool:
    try:
        return variable.categorical or as_number(code, variable, "") is not None
    except WoeError:
        return False


def make_bins(variable: Variable, profile: AnyProfile, recipe: Recipe) -> Bins:
    bins = Bins(variable, recipe.convention, recipe.rules, profile, Layout(), stated=recipe.stated)
    if recipe.earlier is not None:
        bins = with_merges_of(recipe.earlier, bins)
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
        bins = set_merge(bins, code, host)
    for name, woe in (recipe.manual_woe or {}).items():
        bins = edits.with_manual_woe(bins, edits.find_bin(bins, name), woe)
    stated = recipe.stated | (bins.stated & {"cuts"})
    if (bins.notes, bins.stated) == (notes, stated):
        return bins
    return replace(bins, notes=notes, stated=stated)


def recounted(bins: Bins, series: pd.Series, sample: Sample) -> Bins:
    """The same decisions on other rows."""
    variable = replace(bins.variable, target=sample.target, notes=(), grid=None)
    column = recount_column(series, sample, variable)
    if isinstance(column, Coded):
        column = as_fitted(column, bins.matching)
    return carry_over(bins, variable, build_profile(column, sample.outcome, variable))
