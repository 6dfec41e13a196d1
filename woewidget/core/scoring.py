"""A scoring plan carried out in numpy."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .decimals import Floats
from .errors import WoeError, listing, plural
from .plan import UNSEEN, Case, Plan
from .profiling import Clean, Coded
from .variable import MISSING, Apart, Level

_COMPARISONS = {"<": np.less, "<=": np.less_equal, ">": np.greater}
#: Up to this many cuts, comparing each value with every cut is quicker than a binary search.
_FEW_CUTS = 48
#: A run of values that fits in the processor's cache while it is compared with each cut.
_CHUNK = 32_768


def assign(plan: Plan, column: Clean) -> NDArray[np.int16]:
    """Each row's position in the table, or UNSEEN."""
    # Cases are applied last to first, so that the first one that holds has the last word.
    if isinstance(column, Coded):
        home: dict[Level | Apart, int] = {MISSING: plan.apart[0].row}
        home |= {level: case.row for case in reversed(plan.cases) for level in case.values}
        rows = [home.get(plan.matching.find(level), UNSEEN) for level in column.levels]
        return np.array([*rows, home[MISSING]], np.int16)[column.codes]
    index = _intervals(column, plan.ordinary[:-1])
    for test, values, row in reversed(plan.apart):
        if test == "missing":
            index[np.isnan(column)] = row
        elif test == "in":
            index[np.isin(column, np.array(values))] = row
        else:
            index[_COMPARISONS[test](column, values[0])] = row
    return index


def describe_unseen(plan: Plan, column: Clean, index: NDArray[np.int16]) -> str | None:
    """A count of the values that have no bin, with examples; None if there are none."""
    if not len(index) or index.min() != UNSEEN:
        return None
    rows = np.flatnonzero(index == UNSEEN)
    if isinstance(column, Coded):
        codes = np.unique(column.codes[rows])
        values, missing = [column.levels[code] for code in codes if code >= 0], codes[0] < 0
    else:
        found = np.unique(column[rows])
        values, missing = found[~np.isnan(found)].tolist(), np.isnan(found[-1])
    values = [plan.variable.as_written(value) for value in values]
    examples = ", ".join(filter(None, ["missing" if missing else "", listing(values, 5)]))
    return f"{plan.variable.mention} has {plural(len(rows), 'row')} unseen in fitting ({examples})"


def refuse_unseen(found: str) -> WoeError:
    return WoeError(
        f"{found}. Pass unseen='neutral' for WOE 0 or unseen='worst' for the riskiest bin's WOE, "
        "or refit on data that holds these values."
    )


def _intervals(x: Floats, cases: tuple[Case, ...]) -> NDArray[np.int16]:
    """The number of cuts that each value has passed."""
    cuts = [float(case.values[0]) for case in cases]
    closed_right = not cases or cases[0].test == "<="
    if len(cuts) > _FEW_CUTS:
        return np.searchsorted(cuts, x, "left" if closed_right else "right").astype(np.int16)
    past = np.greater if closed_right else np.greater_equal
    index = np.zeros(len(x), np.int8)
    for start in range(0, len(x), _CHUNK):
        # A column of a row-major table is spread out in memory, and slow to read again and again.
        values = np.ascontiguousarray(x[start : start + _CHUNK])
        passed = index[start : start + _CHUNK]
        for cut in cuts:
            passed += past(values, cut).view(np.int8)
    return index.astype(np.int16)
