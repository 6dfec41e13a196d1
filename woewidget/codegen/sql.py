"""Scoring plans as one SELECT, which reads a column whether it is typed or raw text.

Two subqueries come first: one makes plain text of each column, and one gives it its type.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..core.bins import Bins
from ..core.errors import WoeError, listing
from ..core.plan import Plan, make_plan
from .dialects import find_dialect
from .dialects.base import Dialect, case_of
from .names import (
    POINTS,
    SCORE,
    exported_names,
    fitted_counts,
    refuse_raising,
    scored_names,
    unused_name,
)

_LEVELS_A_LINE = 8
#: Oracle's limits, which are the least: the values in an IN list, and the columns in a SELECT.
_LONGEST_LIST = _WIDEST = 1_000

#: SQLite allows 500 SELECTs in one UNION.
_MOST_PARTS = 200


class Operand(NamedTuple):
    """A column as a plan's cases test it: its SQL, its test for missing, and its literals."""

    value: str
    is_missing: str
    literal: Callable[[Any], str]


def select_bins(
    plans: Sequence[Plan], dialect: str, table: str | tuple[str, ...], keep: Sequence[str]
) -> str:
    refuse_raising(plans, "SQL")
    sql = find_dialect(dialect)
    keep, names = _listed(keep), exported_names(plans)
    if both := [name for name in keep if name in names]:
        raise WoeError(f"{listing(both)} would be both kept and scored under one name. Drop one.")
    kept, columns = ([sql.identifier(name) for name in group] for group in (keep, names))
    source = ".".join(map(sql.identifier, table.split(".") if isinstance(table, str) else table))
    texts: dict[str, str] = {}
    values, scored, later = {}, {}, []
    for number, (column, plan) in enumerate(zip(columns, plans, strict=True)):
        text = _as_text(plan, column, sql)
        if plan.compares != "text" or plan.matching.numbers:
            # The text goes beside the column, if there is room to name it.
            if len(kept) + len(columns) + number < _WIDEST and plan.compares != "duration":
                alias = sql.identifier(unused_name(f"text_{number + 1}", [*keep, *names]))
                texts[alias], text = text, alias
                later += [alias] * (plan.compares == "text")
        else:
            texts[column], text = text, column
        values[column], scored[column] = _typed_and_scored(plan, column, text, sql)
    beside = [name for name in texts if name not in values]
    for alias, changes, listed, end in (
        ("plain", texts, beside, ""),
        ("cleaned", values, later, sql.fence),
    ):
        items = [_named(changes.get(name, name), name) for name in (*kept, *columns, *listed)]
        source = f"(\n{_query(items, source)}{end}\n) {sql.before_alias}{alias}"
    return _query([*kept, *(_named(case, column) for column, case in scored.items())], source)


def select_score(
    plans: Sequence[Plan],
    base: float,
    dialect: str,
    table: str | tuple[str, ...],
    keep: Sequence[str],
) -> str:
    """A SELECT around that of each variable's points, which adds them up."""
    sql, keep, names = find_dialect(dialect), _listed(keep), scored_names(plans)
    added = [SCORE, *(name + POINTS for name in names)]
    taken = {name.lower() for name in (*added, *names)}
    if both := [name for name in keep if name.lower() in taken]:
        raise WoeError(
            f"keep= names {listing(both)}, but the scorecard already reads or writes a column of "
            "that name. Keep a key instead and join on it, or give the column a second name in a "
            "view."
        )
    points = [sql.identifier(name) for name in names]
    values = ["\n    + ".join([*[repr(base)] * bool(base), *points]), *points]
    columns = [_named(v, sql.identifier(name)) for v, name in zip(values, added, strict=True)]
    source = f"(\n{select_bins(plans, dialect, table, keep)}\n) {sql.before_alias}scored"
    return _query([*map(sql.identifier, keep), *columns], source)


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
            lists = [
                ",\n      ".join(map(", ".join, _runs(run, _LEVELS_A_LINE)))
                for run in _runs(literals, _LONGEST_LIST)
            ]
            start = f"WHEN {' OR '.join(f'{operand.value} IN ({run})' for run in lists)} THEN"
        else:
            start = f"WHEN {operand.value} {test} {literals[0]} THEN"
        remark = f" /* {plan.remark(row)} */" if plan.remark(row) else ""
        lines.append(f"{start} {sql.literal(plan.output.values[row])}{remark}")
    return sql.as_double(case_of(lines)) if plan.output.type is float else case_of(lines)


def _query(columns: Sequence[str], source: str) -> str:
    return "SELECT\n  " + ",\n  ".join(columns) + f"\nFROM {source}"


def _named(value: str, name: str) -> str:
    return name if value == name else f"{value} AS {name}"


def _runs(items: list[str], size: int) -> list[list[str]]:
    return [items[at : at + size] for at in range(0, len(items), size)]


def _listed(keep: Sequence[str]) -> list[str]:
    return [keep] if isinstance(keep, str) else [str(name) for name in keep or ()]


def _as_text(plan: Plan, column: str, sql: Dialect) -> str:
    if plan.compares == "date":
        return sql.as_iso(sql.unpadded(sql.date_text(column)), plan.variable)
    text = sql.exact_text(column)
    if plan.compares == "number":
        return sql.as_plain(text)
    if plan.matching.trims:
        return sql.unpadded(text)
    ended = f"CASE WHEN {column} IS NOT NULL THEN {sql.joined(text, sql.string('|'))} END"
    return ended if sql.pads else text


def _typed_and_scored(plan: Plan, column: str, text: str, sql: Dialect) -> tuple[str, str]:
    """The column with its type, and the CASE that then scores it."""
    variable, numbers = plan.variable, plan.for_numbers()
    if plan.compares == "date":
        dates = Operand(column, f"{column} IS NULL", sql.timestamp)
        typed = sql.iso_as_timestamp(text, variable.categorical, column)
        return typed, scoring_case(numbers, dates, sql)
    if sql.widens or variable.reading == "float32":
        numbers = numbers.for_raw_floats()
    if plan.compares == "text":
        return column, _levels_scored(plan, numbers, column, text, sql)
    scored = scoring_case(numbers, Operand(column, sql.is_missing(column), sql.exact_number), sql)
    if plan.compares == "number":
        return sql.plain_as_number(text, variable.number_format, column), scored
    if (seconds := sql.as_seconds(column)) is None:
        raise WoeError(
            f"{variable.mention} holds durations, which this export cannot read in {sql.title}. "
            "Convert it to a number of days and fit it again."
        )
    return f"{sql.as_double(seconds)} / 86400", scored


def _levels_scored(plan: Plan, numbers: Plan, column: str, text: str, sql: Dialect) -> str:
    # Where padding counts and the database ignores it, something must follow it.
    end = "|" if sql.pads and not plan.matching.trims else ""
    texts = Operand(text, f"{text} IS NULL", lambda level: sql.string(level + end))
    scored = scoring_case(plan.for_text(), texts, sql)
    if not plan.matching.numbers:
        return scored
    number = sql.as_number(column)
    typed = scoring_case(numbers, Operand(number, sql.is_missing(number), sql.exact_number), sql)
    return f"CASE WHEN {sql.is_number(column)} THEN {typed} ELSE {scored} END"


def check_query(binned: Sequence[Bins], dialect: str, table: str | tuple[str, ...]) -> str:
    """A query that counts a table's rows by bin, and sets them beside the fitted counts."""
    sql = find_dialect(dialect)
    scoring = select_bins([make_plan(bins, "index") for bins in binned], dialect, table, ())

    def union(parts: list[str]) -> str:
        if len(parts) <= _MOST_PARTS:
            return "\n  UNION ALL ".join(parts)
        runs = (union(parts[at : at + _MOST_PARTS]) for at in range(0, len(parts), _MOST_PARTS))
        return union([f"SELECT * FROM ({run}) {sql.before_alias}part" for run in runs])

    fitted, counted = [], []
    for number, bins in enumerate(binned):
        name = str(bins.variable.name)
        counted.append(
            f"SELECT {number} AS place, {sql.identifier(name)} AS bin_index, COUNT(*) AS found "
            f"FROM woe_binned GROUP BY {sql.identifier(name)}"
        )
        fitted += [
            f"SELECT {number} AS place, {row} AS bin_index, {sql.string(name)} AS variable_name, "
            f"{sql.string(label)} AS bin_label, {rows} AS fitted_rows{sql.no_table}"
            for row, label, rows in fitted_counts(bins)
        ]
    variable, bin_label = map(sql.identifier, ("variable", "bin"))
    return (
        f"WITH woe_binned AS (\n{scoring}\n),\n"
        f"woe_counted AS (\n  {union(counted)}\n),\n"
        f"woe_fitted AS (\n  {union(fitted)}\n)\n"
        f"SELECT f.variable_name AS {variable}, f.bin_label AS {bin_label}, f.fitted_rows,\n"
        "  COALESCE(c.found, 0) AS found_rows, COALESCE(c.found, 0) - f.fitted_rows AS difference\n"
        "FROM woe_fitted f\n"
        "LEFT JOIN woe_counted c ON c.place = f.place AND c.bin_index = f.bin_index\n"
        "ORDER BY f.place, CASE WHEN f.bin_index < 0 THEN 1 ELSE 0 END, f.bin_index"
    )
