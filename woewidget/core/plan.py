"""A variable's scoring as tests in order, of which the first that holds decides.

SQL, SAS and the lazy engines all spell out this one list.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from .bins import Bins
from .decimals import float32_threshold
from .errors import WoeError
from .scoring import UNSEEN, check_scoring
from .variable import MISSING, OUTSIDE, Apart, Level


class Case(NamedTuple):
    test: Literal["missing", "in", "<", "<=", ">", "else"]
    values: tuple[Level, ...]
    #: The table row, or UNSEEN.
    row: int


def cases(bins: Bins, float32: bool = False) -> list[Case]:
    """With `float32`, limits also suit values that were widened bit for bit from float32."""
    variable, route = bins.scoring_variable, bins.route
    found = [Case("missing", (), route.get(MISSING, UNSEEN))]
    for code in variable.special:
        twins = (code, float(np.float32(code))) if float32 and not variable.categorical else (code,)
        found.append(
            Case("in", tuple(dict.fromkeys(twins)), route.get(Apart("special", code), UNSEEN))
        )
    if variable.categorical:
        found += [Case("in", group, row) for row, group in enumerate(bins.layout.groups)]
        return [*found, Case("else", (), UNSEEN)]

    def limit(value: float, closed: str) -> tuple[float]:
        return (widened(value, closed) if float32 else value,)

    low, high = variable.valid_range
    if low is not None:
        found.append(Case("<", limit(low, "left"), route.get(OUTSIDE, UNSEEN)))
    if high is not None:
        found.append(Case(">", limit(high, "right"), route.get(OUTSIDE, UNSEEN)))
    closed = bins.convention.closed
    test: Literal["<", "<="] = "<=" if closed == "right" else "<"
    found += [Case(test, limit(cut, closed), row) for row, cut in enumerate(bins.layout.cuts)]
    return [*found, Case("else", (), bins.ordinary - 1)]


def widened(cut: float, closed: str) -> float:
    """A limit that has both a cut and the float32 that prints as the cut on its closed side."""
    return (max if closed == "right" else min)(cut, float32_threshold(cut, closed))


def check_exportable(output: str, unseen: str, language: str) -> None:
    check_scoring(output, unseen)
    if unseen == "error":
        raise WoeError(
            f"{language} cannot raise on unseen values. Use unseen='neutral' or 'worst'; with "
            "output='index', unseen values are -1 and can be counted."
        )


def column_name(bins: Bins) -> str:
    name = bins.variable.name
    if name is None:
        raise WoeError(
            "This binning has no column name to export under. Fit it on a named Series, or name "
            "it with ww.BinningSet({'name': b})."
        )
    return str(name)
