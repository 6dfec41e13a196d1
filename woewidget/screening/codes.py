"""Values at either end of a column that look like undeclared special codes."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from ..core.decimals import Floats, number_text
from ..core.profile import NumericProfile

#: 99, 998, 999991, 8888 and the like, of either sign.
_SENTINEL = re.compile(r"-?(9+\d|9{3,}\d\d|(\d)\2{2,})(\.9+)?")
_MOST = 6


def suspected_codes(profile: NumericProfile, elsewhere: Collection[float] = ()) -> list[float]:
    """`elsewhere` holds the codes of the table's other columns, which need less proof."""
    values = profile.values
    found = [code for code in possible_codes(profile) if code in elsewhere]
    if len(values) >= 5:
        size = min(len(values), 40)
        top = values[-size:][::-1], np.diff(profile.rows[-size - 1 :])[::-1], values[0]
        bottom = values[:size], np.diff(profile.rows[: size + 1]), values[-1]
        found += [*_at_end(*top, profile), *_at_end(*bottom, profile)]
        found += _few_negatives(values, profile)
    cells = np.searchsorted(values, sorted(set(found)))
    # They must be the outermost values, and on a grid each must have its cell to itself.
    places = np.arange(len(cells))
    outermost = (cells == places) | (cells == places + len(values) - len(cells))
    sound = len(cells) < len(values) and (values[cells] == profile.highs[cells]).all()
    return values[cells[outermost]].tolist() if sound else []


def possible_codes(profile: NumericProfile) -> list[float]:
    """The values at either end that stand apart from the rest, whatever they look like."""
    found: list[float] = []
    for values in (profile.values, profile.values[::-1]):
        for count in range(min(_MOST, len(values) - 2), 0, -1):
            codes, nearest, far = values[:count], float(values[count]), float(values[-2])
            gap, span = abs(nearest - float(codes[-1])), abs(far - nearest)
            only_negatives = codes.max() < 0 <= nearest
            if only_negatives or gap > max(0.5 * span, 2 * abs(float(values[count + 1]) - nearest)):
                found += codes.tolist()
                break
    return found


def _at_end(values: Floats, rows: Floats, far_end: float, profile: NumericProfile) -> list[float]:
    """The outermost values, if a wide gap parts them from the rest and they look made up."""
    for count in range(min(_MOST, len(values) - 4), 0, -1):
        codes, nearest = values[:count], float(values[count])
        if not np.isfinite([*codes, far_end]).all():
            continue
        gap, span = abs(float(codes[-1]) - nearest), abs(nearest - float(far_end))
        spike = rows[:count].sum() >= max(5, 5 * rows[count : count + 5].mean())
        if all(_SENTINEL.fullmatch(number_text(code)) for code in codes):
            if (gap > 0.1 * span and spike) or gap > span:
                return codes.tolist()
        elif count == 1 and gap > 2 * span and rows[0] >= max(10, 0.005 * profile.rows[-1]):
            return codes.tolist()
    return []


def _few_negatives(values: Floats, profile: NumericProfile) -> list[float]:
    """A few whole negative numbers, each common, in a column that is otherwise never negative."""
    count = int(values.searchsorted(0.0))
    if not 0 < count <= _MOST or len(values) - count < max(8, 4 * count):
        return []
    codes, rows = values[:count], np.diff(profile.rows[: count + 1])
    common = rows.min() >= max(5, 0.001 * profile.rows[-1])
    return codes.tolist() if common and np.isfinite(codes).all() and not (codes % 1).any() else []
