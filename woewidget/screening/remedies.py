"""Findings that have a remedy in the options: special codes, an order, a turn, and stray rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.bins import Bins, Layout
from ..core.checks import SHAPE_WORDS
from ..core.decimals import Floats, number_text
from ..core.findings import Finding
from ..core.ordering import natural_key, outside_a_natural_order
from ..core.profile import LevelProfile, NumericProfile
from ..core.profiling import with_ends_apart
from ..core.variable import MISSING, Apart, Level
from ..fitting.decisions import with_merges_of
from ..fitting.recipe import profile_cells, recipe_of
from ..methods.auto import auto_bin, clear_turn, level_problem
from ..methods.levels import RARE_ROWS
from ..methods.problem import cut_problem
from .cache import cache_per_profile
from .cross_validation import searched_iv

#: A turn is worth pointing out when it adds this part of the IV.
_WORTHWHILE = 0.05

#: 99, 998, 999991, 8888 and the like, of either sign.
_SENTINEL = re.compile(r"-?(9+\d|9{3,}\d\d|(\d)\2{2,})(\.9+)?")
_MOST_CODES = 6


def find_codes(bins: Bins, table_codes: Collection[float] = ()) -> Finding | None:
    profile, variable = bins.profile, bins.variable
    codes: Sequence[Level] = ()
    if isinstance(profile, NumericProfile) and variable.reading != "date":
        codes = _suspected_codes(profile, table_codes)
    elif isinstance(profile, LevelProfile) and "categorical" not in bins.stated:
        texts = [] if profile.ordered else [str(level) for level in profile.levels]
        codes = text_numbers.stray_words(texts)
    if not codes:
        return None
    reason = f"Possible special codes, not applied: {', '.join(map(variable.text, codes))}."
    remedy = "If they are codes, declare them with special= to give each its own bin."
    return Finding("codes", reason, remedy, tuple(codes))


def with_codes(bins: Bins, codes: Sequence[Level]) -> Bins:
    """The variable with suspected codes declared, binned afresh. No row is read again."""
    if not isinstance(bins.profile, NumericProfile):
        return _with_levels_reread(bins, special=[*bins.variable.special, *codes], categorical=None)
    return auto_bin(_with_codes_apart(bins, codes), bins.rules)


@cache_per_profile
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
    return Finding(
        "order", reason, 'To keep the bins in that order, pass order="natural".', tuple(rest)
    )


def with_natural_order(bins: Bins, apart: Sequence[Level]) -> Bins:
    """The levels in their natural order, with those that have no place in it as codes."""
    return _with_levels_reread(bins, special=[*bins.variable.special, *apart], order="natural")


def find_turn(bins: Bins, codes: Sequence[Level] = ()) -> Finding | None:
    """A peak or valley, judged with suspected codes set aside."""
    if not bins.ordered or bins.rules.trend not in ("auto", "increasing", "decreasing"):
        return None
    if bins.trend.shape not in ("increasing", "decreasing", "flat"):
        return None
    numeric = isinstance(bins.profile, NumericProfile)
    # Rounding has no say in a turn, so `tidy` need not look for one again after it.
    exact = bins.annotated(rules=bins.rules.changed(round_cuts=False))
    turn = _turn(_with_codes_apart(exact, codes) if codes and numeric else exact)
    if turn is None or turn[1] < _WORTHWHILE * bins.table.iv:
        return None
    trend, gain = turn
    shape = "U-shape" if trend == "valley" else "Inverted U-shape"
    reason = (
        f"{shape}: the bad rate {SHAPE_WORDS[trend]}. Bins that follow this would have about "
        f"{gain:.3f} more IV than monotonic ones."
    )
    return Finding("turn", reason, f"To allow that, pass trend={trend!r}.", (trend,))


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


@cache_per_profile
def _turn(bins: Bins) -> tuple[str, float] | None:
    profile = bins.profile
    if isinstance(profile, LevelProfile):
        return clear_turn(level_problem(bins, profile)[0]) if profile.counts.weight.any() else None
    assert isinstance(profile, NumericProfile)
    weight = profile.rows if profile.unweighted else profile.good + profile.bad
    return clear_turn(cut_problem(bins, profile.good, profile.bad, weight, profile.values))


def _with_codes_apart(bins: Bins, codes: Sequence[Level]) -> Bins:
    assert isinstance(bins.profile, NumericProfile)
    numbers = [float(code) for code in codes]
    variable = replace(bins.variable, special=tuple(sorted({*bins.variable.special, *numbers})))
    return replace(
        bins, variable=variable, profile=with_ends_apart(bins.profile, numbers, variable)
    )


def _with_levels_reread(bins: Bins, **changes: object) -> Bins:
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
    afresh = replace(bins, variable=variable, profile=read, layout=Layout())
    return auto_bin(with_merges_of(bins, afresh), bins.rules)


def _suspected_codes(profile: NumericProfile, table_codes: Collection[float] = ()) -> list[float]:
    """A value is more readily taken for a code if it is one in another column of the table."""
    values = profile.values
    found = [code for code in possible_codes(profile) if code in table_codes]
    if len(values) >= 5:
        size = min(len(values), 40)
        top = values[-size:][::-1], np.diff(profile.rows[-size - 1 :])[::-1], values[0]
        bottom = values[:size], np.diff(profile.rows[: size + 1]), values[-1]
        found += [*_codes_at_end(*top, profile), *_codes_at_end(*bottom, profile)]
        found += _few_negatives(values, profile)
    if not found:
        return []
    cells = np.searchsorted(values, sorted(set(found)))
    # They must be the outermost values, and on a grid each must have its cell to itself.
    places = np.arange(len(cells))
    outermost = (cells == places) | (cells == places + len(values) - len(cells))
    sound = len(cells) < len(values) and (values[cells] == profile.highs[cells]).all()
    return values[cells[outermost]].tolist() if sound else []


def possible_codes(profile: NumericProfile) -> list[float]:
    """The values at either end that stand apart from the rest, whatever they look like."""
    found: list[float] = []
    for ordered in (profile.values, profile.values[::-1]):
        values = ordered[: _MOST_CODES + 2].tolist()
        for count in range(min(_MOST_CODES, len(ordered) - 2), 0, -1):
            codes, nearest, far = values[:count], values[count], float(ordered[-2])
            gap, span = abs(nearest - codes[-1]), abs(far - nearest)
            only_negatives = max(codes) < 0 <= nearest
            if only_negatives or gap > max(0.5 * span, 2 * abs(values[count + 1] - nearest)):
                found += codes
                break
    return found


def _codes_at_end(
    values: Floats, rows: Floats, far_end: float, profile: NumericProfile
) -> list[float]:
    """The outermost values, if a wide gap parts them from the rest and they look made up."""
    for count in range(min(_MOST_CODES, len(values) - 4), 0, -1):
        codes, nearest = values[:count], float(values[count])
        gap, span = abs(float(codes[-1]) - nearest), abs(nearest - float(far_end))
        if not (gap > 0.1 * span and np.isfinite([*codes, far_end]).all()):
            continue
        spike = rows[:count].sum() >= max(5, 5 * rows[count : count + 5].mean())
        if all(_SENTINEL.fullmatch(number_text(code)) for code in codes):
            if spike or gap > span:
                return codes.tolist()
        elif count == 1 and gap > 2 * span and rows[0] >= max(10, 0.005 * profile.rows[-1]):
            return codes.tolist()
    return []


def _few_negatives(values: Floats, profile: NumericProfile) -> list[float]:
    """A few whole negative numbers, each common, in a column that is otherwise never negative."""
    count = int(values.searchsorted(0.0))
    if not 0 < count <= _MOST_CODES or len(values) - count < max(8, 4 * count):
        return []
    codes, rows = values[:count], np.diff(profile.rows[: count + 1])
    common = rows.min() >= max(5, 0.001 * profile.rows[-1])
    return codes.tolist() if common and np.isfinite(codes).all() and not (codes % 1).any() else []
