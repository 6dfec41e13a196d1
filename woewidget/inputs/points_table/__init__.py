"""Read a scorecard from its table of variable, bin and points."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...core.bins import BinSpec
from ...core.errors import listing
from .optbinning import fitted_parts, is_optbinning
from .rows import read_rows, refuse_twins
from .spellings import Spelling, spelling_of
from .variables import numeric_parts, read_variable


class PointsTable(NamedTuple):
    #: For each of a variable's bins, and last for values that have none.
    points: dict[BinSpec, list[float]]
    base: float
    #: Each reading that the table left open.
    notes: list[str]


def read_points(source: Any, sheet: str | int | None, higher: str) -> PointsTable:
    notes: list[str] = []
    spelling: Spelling = "optbinning"
    if is_optbinning(source):
        (variables, base), commas = fitted_parts(source, higher), False
    else:
        table = read_rows(source, sheet, notes)
        spelling, commas = spelling_of(table), table.commas
        if spelling == "person":
            refuse_twins(table)
        base = table.base.points if table.base else 0
        variables = {n: numeric_parts(rows, spelling, notes) for n, rows in table.variables.items()}
        if spelling == "optbinning":
            notes.append(
                "optbinning's table rounds the cuts, and leaves out the intercept of a card that "
                "is intercept_based. For its exact scores, pass the fitted Scorecard."
            )
    points, lacking = {}, []
    for name, (numeric, parts) in variables.items():
        spec, own, other = read_variable(name, numeric, parts, spelling, commas, notes)
        if other is None:
            other = min(own) if higher == "safer" else max(own)
            lacking.append(name)
        points[spec] = [*own, other]
    if lacking:
        notes.append(
            f"In {listing(lacking)}, a value with no bin gets the variable's riskiest points. To "
            "give it others, add a row with the bin 'All other'."
        )
    if spelling == "optbinning":
        notes.append("A value with no bin gets the points of Missing, as it does in optbinning.")
    return PointsTable(points, base, notes)
