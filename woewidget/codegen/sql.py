"""Scoring plans as one SELECT."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..core.errors import WoeError, listing
from ..core.plan import Plan
from .dialects import find_dialect
from .dialects.base import Dialect, case_of
from .names import exported_names, refuse_raising

_LEVELS_A_LINE = 8


class Operand(NamedTuple):
    """A column as a plan's cases test it: its SQL, its test for missing, and its literals."""

    value: str
    is_missing: str
    literal: Callable[[Any], str]


def select(
    plans: Sequence[Plan], dialect: str, table: str | tuple[str, ...], keep: Sequence[str]
) -> str:
    refuse_raising(plans, "SQL")
    sql = find_dialect(dialect)
    keep = [keep] if isinstance(keep, str) else [str(name) for name in keep or ()]
    names = exported_names(plans)
    if both := [name for name in keep if name in names]:
        raise WoeError(f"{listing(both)} would be both kept and scored under one name. Drop one.")
    kept, columns = ([sql.identifier(name) for name in group] for group in (keep, names))
    source = ".".join(map(sql.identifier, table.split(".") if isinstance(table, str) else table))
    planned = dict(zip(columns, (plan.for_raw_floats() for plan in plans), strict=True))
    for alias, changes in _reading_steps(planned, sql).items():
        if changes:
            listed = [f"{changes[name]} AS {name}" if name in changes else name for name in columns]
            source = f"(\n{_query([*kept, *listed], source)}\n) AS {alias}"
    scored = [
        f"{scoring_case(plan, _operand(plan, column, sql), sql)} AS {column}"
        for column, plan in planned.items()
    ]
    return _query([*kept, *scored], source)


def scoring_case(plan: Plan, operand: Operand, sql: Dialect) -> str:
    """The plan's cases as one CASE."""
    lines = []
    for test, values, row in plan.cases:
        literals = [operand.literal(value) for value in values]
        if test == "else":
            start = "ELSE"
        elif test == "missing":
            start = f"WHEN {operand.is_missing} THEN"
        elif test == "in":
            starts = range(0, len(literals), _LEVELS_A_LINE)
            listed = ",\n      ".join(
                ", ".join(literals[at : at + _LEVELS_A_LINE]) for at in starts
            )
            start = f"WHEN {operand.value} IN ({listed}) THEN"
        else:
            start = f"WHEN {operand.value} {test} {literals[0]} THEN"
        remark = f" /* {plan.remark(row)} */" if plan.remark(row) else ""
        lines.append(f"{start} {sql.literal(plan.output.values[row])}{remark}")
    return sql.as_double(case_of(lines)) if plan.output.type is float else case_of(lines)


def _query(columns: Sequence[str], source: str) -> str:
    return "SELECT\n  " + ",\n  ".join(columns) + f"\nFROM {source}"


def _reading_steps(planned: dict[str, Plan], sql: Dialect) -> dict[str, dict[str, str]]:
    """The subqueries that give columns their types, innermost first, with what each changes."""
    plain, numbers = {}, {}
    for column, plan in planned.items():
        variable = plan.variable
        if variable.reading in ("text", "text_comma"):
            plain[column] = sql.as_plain(column)
            numbers[column] = sql.plain_as_number(column, variable.number_format)
        elif variable.date_format is not None:
            plain[column] = sql.as_iso(sql.trimmed(sql.as_text(column)), variable.date_format)
            numbers[column] = sql.iso_as_timestamp(column)
        elif variable.reading == "date":
            numbers[column] = sql.as_timestamp(column)
        elif variable.reading in ("number", "float32"):
            numbers[column] = sql.as_number(column)
        elif variable.reading == "duration":
            if (seconds := sql.as_seconds(column)) is None:
                raise WoeError(
                    f"{variable.mention} holds durations, which {sql.name} has no type for. "
                    "Convert it to a number of days and fit it again."
                )
            numbers[column] = f"{sql.as_double(seconds)} / 86400"
    return {"plain": plain, "cleaned": numbers}


def _operand(plan: Plan, column: str, sql: Dialect) -> Operand:
    is_null, levels = f"{column} IS NULL", plan.levels
    if plan.variable.reading == "date":
        return Operand(column, is_null, sql.timestamp)
    if not plan.variable.categorical:
        return Operand(column, sql.is_missing(column), sql.number)
    if not levels or any(isinstance(level, str) for level in levels):
        text, ending = sql.as_level(column, [str(level) for level in levels])
        return Operand(text, is_null, lambda level: sql.string(f"{level}{ending}"))
    if all(isinstance(level, bool) for level in levels):
        return Operand(column, is_null, sql.literal)

    def number(level: Any) -> str:
        return sql.literal(int(level) if isinstance(level, bool) else level)

    if any(isinstance(level, int) and abs(level) >= 2**53 for level in levels):
        return Operand(column, is_null, number)  # as doubles, they would be rounded
    return Operand(sql.as_double(column), sql.is_missing(sql.as_double(column)), number)
