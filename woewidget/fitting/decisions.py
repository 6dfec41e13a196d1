"""Apply cuts, groups and codes as a user writes them, or as other bins have them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from ..core import edits
from ..core.bins import Bins, Layout
from ..core.errors import WoeError, listing
from ..core.options import MERGE_RULES
from ..core.profile import AnyProfile, LevelProfile
from ..core.variable import MISSING, OUTSIDE, Apart, Level, Variable
from ..inputs.columns import as_level, as_list, as_number, several


def set_cuts(bins: Bins, cuts: Any) -> Bins:
    wanted = read_cuts(bins, cuts)
    bins = edits.with_cuts(bins, wanted)
    if moved := sorted(set(wanted) - set(bins.layout.cuts)):
        note = f"The column was counted on a grid, so these cuts moved onto it: {listing(moved)}."
        return replace(bins, notes=(note,))
    return bins


def read_cuts(bins: Bins, cuts: Any) -> list[float]:
    """Cuts as numbers. Infinite ones, as written for `pd.cut`, are the outer bins' own ends."""
    given = [
        cut for cut in several(cuts, "cuts") if not (isinstance(cut, Real) and math.isinf(cut))
    ]
    if bins.variable.categorical:
        return [0.0]  # any cut will do to get the error that says so
    return [as_number(cut, bins.variable, "a cut") for cut in given]


def set_groups(bins: Bins, groups: Any) -> Bins:
    if isinstance(groups, (str, Mapping)) or not isinstance(groups, Iterable):
        raise WoeError(
            f"groups must be a list of lists, such as [['A', 'B'], ['C']], not {groups!r}."
        )
    given = [as_list(group) for group in groups]
    if any(as_level(level) is None for group in given for level in group):
        raise WoeError(
            "A group cannot hold missing. Merge it in with merge={'missing': group number}."
        )
    levels = bins.profile.levels if isinstance(bins.profile, LevelProfile) else ()
    matched = iter(match_levels([level for group in given for level in group], levels))
    return edits.with_groups(bins, [[next(matched) for _ in group] for group in given])


def match_levels(values: Iterable[Any], levels: Iterable[Level]) -> list[Level]:
    """Values as the column's own levels, so that 999 finds "999" and "999" finds 999."""
    exact = {level: level for level in levels}
    by_text = {str(level): level for level in exact}
    given = (level for level in map(as_level, values) if level is not None)
    return [exact.get(level, by_text.get(str(level), level)) for level in given]


def find_apart(bins: Bins, code: Any) -> Apart:
    """Missing, out of range or a special code, by its value or its label."""
    variable = bins.scoring_variable
    keys = [MISSING, *(Apart("special", value) for value in variable.special)]
    if variable.valid_range != (None, None):
        keys.append(OUTSIDE)
    level = as_level(code)
    if level is None:
        return MISSING
    names: dict[Level, Apart] = {variable.apart_text(key).lower(): key for key in keys}
    names |= {variable.text(key.code).lower(): key for key in keys if key.kind == "special"}
    exact: dict[Level, Apart] = {variable.apart_text(key): key for key in keys}
    exact |= {key.code: key for key in keys if key.kind == "special"}
    if (key := exact.get(level) or names.get(str(level).lower())) is None:
        raise WoeError(
            f"{variable.mention} has no special code {code!r} to merge. Choose from "
            f"{listing(['missing', *variable.special])}, or declare it with special=."
        )
    return key


def set_merge(bins: Bins, code: Any, into: Any) -> Bins:
    """Merge a code into a bin given by row or label, by a rule, or with None into no other."""
    key = find_apart(bins, code)
    if into in MERGE_RULES and into not in bins.own_labels:
        return edits.with_merge_rule(bins, key, into)
    return edits.with_merge(bins, key, None if into is None else edits.find_bin(bins, into))


def carry_over(bins: Bins, variable: Variable, profile: AnyProfile) -> Bins:
    """The same decisions on another profile of the column, with statistics counted afresh."""
    hosts = [key for pair in bins.layout.merges.items() for key in pair if isinstance(key, Apart)]
    # An out-of-range value that was merged stays a code, even where it no longer occurs.
    present = {Apart("special", code) for code in variable.special} | set(profile.apart_keys)
    present |= {MISSING} | {key for key in hosts if key == OUTSIDE or _outside(key, variable)}
    # The code 999.0 of a numeric column is the code 999 of its levels, and must print as that.
    own = {key: key for key in present}
    merges = {
        own[key]: host if isinstance(host, int) else own[host]
        for key, host in bins.layout.merges.items()
        if key in present and (isinstance(host, int) or host in present)
    }
    rules = tuple((own[key], rule) for key, rule in bins.layout.merge_rules if key in present)
    manual = {
        key: woe
        for key, woe in bins.layout.manual.items()
        if isinstance(key, int) or key in present or key == OUTSIDE or _outside(key, variable)
    }
    layout = replace(bins.layout, merges=merges, merge_rules=rules, manual=manual)
    moved = replace(bins, variable=variable, profile=profile, layout=layout)
    if variable.categorical:
        groups = [[v for v in group if v not in variable.special] for group in layout.groups]
        moved = set_groups(moved, groups)
    else:
        moved = set_cuts(moved, [variable.text(cut) for cut in layout.cuts])
    as_saved = bins.pooled_smoothing and moved.same_counts(bins)
    return replace(moved, stated=bins.stated, pooled_smoothing=as_saved)


def with_merges_of(earlier: Bins, bins: Bins) -> Bins:
    """Give a column that is read anew its earlier merges, for a method to keep.

    A merge into one chosen interval or group cannot follow the column to the other type.
    """
    layout = replace(earlier.layout, locked=(), manual={})
    if earlier.variable.categorical != bins.variable.categorical:
        merges = {key: host for key, host in layout.merges.items() if isinstance(host, Apart)}
        layout = Layout(merges=merges, merge_rules=layout.merge_rules)
    if not (layout.merges or layout.merge_rules):
        return bins
    carried = carry_over(replace(earlier, layout=layout), bins.variable, bins.profile)
    return replace(bins, layout=carried.layout)


def _outside(key: Apart, variable: Variable) -> bool:
    if key.kind != "special" or isinstance(key.code, str):
        return False
    low, high = variable.valid_range
    return (low is not None and key.code < low) or (high is not None and key.code > high)
