"""Findings that have a remedy in the options: special codes, an order, a turn, and stray rows."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import pandas as pd

from ..core import text_numbers
from ..core.bins import Bins, Layout
from ..core.findings import Finding
from ..core.ordering import natural_key, outside_a_natural_order
from ..core.profile import LevelProfile, NumericProfile
from ..core.regrouping import with_ends_apart
from ..core.variable import MISSING, Apart, Level
from ..fitting.recipe import profile_cells, recipe_of
from ..methods.auto import auto_bin, level_ladder
from ..methods.ladder import ladder_of
from ..methods.levels import RARE_ROWS
from ..methods.shapes import clear_turn
from .codes import suspected_codes
from .cross_validation import searched_iv
from .slices import whatever_the_cuts

#: A turn is worth pointing out when it adds this part of the IV.
_WORTHWHILE = 0.05


def find_codes(bins: Bins, elsewhere: Collection[float] = ()) -> Finding | None:
    profile, variable = bins.profile, bins.variable
    codes: Sequence[Level] = ()
    if isinstance(profile, NumericProfile) and variable.reading != "date":
        codes = suspected_codes(profile, elsewhere)
    elif isinstance(profile, LevelProfile) and "categorical" not in bins.stated:
        texts = [] if profile.ordered else [str(level) for level in profile.levels]
        codes = text_numbers.stray_words(texts)
    if not codes:
        return None
    reason = f"Possible special codes, not applied: {', '.join(map(variable.text, codes))}."
    return Finding("codes", reason, "Declare them with special=.", tuple(codes))


def with_codes(bins: Bins, codes: Sequence[Level]) -> Bins:
    """The variable with suspected codes declared, binned afresh. No row is read again."""
    if not isinstance(bins.profile, NumericProfile):
        return _relevelled(bins, special=[*bins.variable.special, *codes], categorical=None)
    return auto_bin(_set_aside(bins, codes), bins.rules)


@whatever_the_cuts
def find_order(bins: Bins) -> Finding | None:
    """Levels that look like grades or amounts, unless their bad rates speak against that order."""
    profile = bins.profile
    if not isinstance(profile, LevelProfile) or profile.ordered:
        return None
    if (rest := outside_a_natural_order(profile.levels)) is None:
        return None
    shaped = replace(bins, rules=replace(bins.rules, trend="auto_shape"))
    free, ordered = searched_iv(bins), searched_iv(with_natural_order(shaped, rest))
    if free - ordered > max(0.2 * free, 6 * bins.table.chance_iv):
        return None
    first, second, *_, last = sorted(set(profile.levels) - set(rest), key=natural_key)
    reason = f"The levels have a natural order: {first}, {second}, … {last}."
    return Finding("order", reason, 'Keep to it with order="natural".', tuple(rest))


def with_natural_order(bins: Bins, apart: Sequence[Level]) -> Bins:
    """The levels in their natural order, with those that have no place in it as codes."""
    return _relevelled(bins, special=[*bins.variable.special, *apart], order="natural")


def find_turn(bins: Bins, codes: Sequence[Level] = ()) -> Finding | None:
    """A peak or valley, judged with suspected codes set aside."""
    if not bins.ordered or bins.rules.trend not in ("auto", "increasing", "decreasing"):
        return None
    if bins.trend.shape not in ("increasing", "decreasing", "flat"):
        return None
    numeric = isinstance(bins.profile, NumericProfile)
    turn = _turn(_set_aside(bins, codes) if codes and numeric else bins)
    if turn is None or turn[1] < _WORTHWHILE * bins.table.iv:
        return None
    trend, gain = turn
    shape = "U-shape" if trend == "valley" else "Inverted U-shape"
    reason = f"{shape}: a {trend} would add about {gain:.3f} to the IV of monotonic bins."
    return Finding("turn", reason, f"Allow it with trend={trend!r}.", (trend,))


def stray_bins(bins: Bins) -> list[Apart]:
    """Codes, or missing, with a handful of rows and yet a stronger WOE than any ordinary bin."""
    if bins.ordinary < 2:
        return []
    table, hosts = bins.table, set(bins.layout.merges.values())
    strength, rows = abs(table.safety), table.counts.rows
    return [
        key
        for key in bins.profile.apart_keys
        if key not in hosts
        and rows[bins.route[key]] < RARE_ROWS
        and strength[bins.route[key]] > strength[: bins.ordinary].max()
    ]


@whatever_the_cuts
def _turn(bins: Bins) -> tuple[str, float] | None:
    profile = bins.profile
    if isinstance(profile, LevelProfile):
        return clear_turn(level_ladder(bins, profile)[0]) if profile.counts.weight.any() else None
    assert isinstance(profile, NumericProfile)
    weight = profile.rows if profile.unweighted else profile.good + profile.bad
    return clear_turn(ladder_of(bins, profile.good, profile.bad, weight, profile.values))


def _set_aside(bins: Bins, codes: Sequence[Level]) -> Bins:
    assert isinstance(bins.profile, NumericProfile)
    numbers = [float(code) for code in codes]
    variable = replace(bins.variable, special=tuple(sorted({*bins.variable.special, *numbers})))
    return replace(bins, variable=variable, profile=with_ends_apart(bins.profile, numbers))


def _relevelled(bins: Bins, **changes: object) -> Bins:
    """A categorical variable read again from its own counts, with a changed recipe."""
    profile = bins.profile
    assert isinstance(profile, LevelProfile)
    apart = (None if key == MISSING else key.code for key in profile.apart_keys)
    keys, counts = (
        pd.Series([*profile.levels, *apart], dtype=object),
        profile.counts.then(profile.apart),
    )
    start = replace(bins.variable, special=(), notes=())
    recipe = replace(recipe_of(bins), **changes)  # type: ignore[arg-type]
    variable, read = profile_cells(keys, counts, profile.weights, start, recipe)
    layout = Layout(merge_rules=bins.layout.merge_rules)
    return auto_bin(replace(bins, variable=variable, profile=read, layout=layout), bins.rules)
