"""One SELECT that scores a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..core.bins import Bins
from ..core.errors import WoeError, listing
from ..core.plan import Case, cases, check_exportable, column_name
from ..core.scoring import UNSEEN, outputs
from ..core.variable import Level
from .dialects.base import Dialect, find_dialect


def select(
    binned: Sequence[Bins],
    dialect: str,
    table: str | tuple[str, ...],
    keep: Sequence[str],
    output: str,
    unseen: str,
) -> str:
    check_exportable(output, unseen, "SQL")
    sql = find_dialect(dialect)
    keep = [keep] if isinstance(keep, str) else [str(name) for name in keep or ()]
    names = [column_name(bins) for bins in binned]
    if both := [name for name in keep if name in names]:
        raise WoeError(f"{listing(both)} would be both kept and scored under one name. Drop one.")
    parts = table.split(".") if isinstance(table, str) else table
    source = ".".join(sql.identifier(part) for part in parts)
    kept, columns = ([sql.identifier(name) for name in group] for group in (keep, names))
    if any(bins.variable.reading.startswith("text") for bins in binned):
        inner = [
            f"{sql.digits_of(column, bins.variable.reading == 'text_comma')} AS {column}"
            if bins.variable.reading.startswith("text")
            else column
            for bins, column in zip(binned, columns, strict=True)
        ]
        listed = ",\n    ".join([*kept, *inner])
        source = f"(\n  SELECT\n    {listed}\n  FROM {source}\n) AS cleaned"
    scored = [
        f"{_scored(bins, column, sql, output, unseen)} AS {column}"
        for bins, column in zip(binned, columns, strict=True)
    ]
    return "SELECT\n  " + ",\n  ".join([*kept, *scored]) + f"\nFROM {source}"


def case_expression(
    tests: Sequence[tuple[str, int]], bins: Bins, sql: Dialect, output: str, unseen: str
) -> str:
    """CASE over pairs of a condition and a table row; the last pair is the ELSE."""
    values = outputs(bins, output, unseen)
    write: Any = {"woe": sql.number, "label": sql.string, "index": str}[output]
    manual = bins.table.manual if output == "woe" else {}
    lines = [
        (f"WHEN {test} THEN " if test else "ELSE ")
        + write(values[row])
        + (" /* set by hand */" if row in manual else " /* unseen */" if row == UNSEEN else "")
        for test, row in tests
    ]
    case = "CASE\n    " + "\n    ".join(lines) + "\n  END"
    return sql.as_double(case) if output == "woe" else case


def conditions(
    found: Sequence[Case], value: str, missing: str, write: Any
) -> list[tuple[str, int]]:
    """Each case as SQL, given the column's expression and how to write its literals."""
    tests = []
    for test, values, row in found:
        literals = [write(item) for item in values]
        if test == "in":
            rows = [", ".join(literals[at : at + 8]) for at in range(0, len(literals), 8)]
            tests.append((f"{value} IN (" + ",\n      ".join(rows) + ")", row))
        else:
            plain = {"missing": missing, "else": ""}
            tests.append((plain[test] if test in plain else f"{value} {test} {literals[0]}", row))
    return tests


def _scored(bins: Bins, column: str, sql: Dialect, output: str, unseen: str) -> str:
    reading = bins.variable.reading
    found, missing = cases(bins, reading == "float32"), f"{column} IS NULL"
    first: list[tuple[str, int]] = []
    write: Any
    if reading == "level":
        value, write = _level_form([level for case in found for level in case.values], column, sql)
        if sql.is_nan and value == sql.as_double(column):
            missing += f" OR {sql.is_nan.format(value)}"
    elif reading == "date":
        value, write = sql.as_timestamp(column), sql.timestamp
    elif reading == "duration":
        if sql.seconds is None:
            raise WoeError(
                f"{bins.variable.mention} holds durations, which {sql.name} has no type for. "
                "Convert it to a number of days and fit it again."
            )
        value, write = f"{sql.as_double(sql.seconds.format(column))} / 86400", sql.number
    else:
        value, write = sql.as_double(column), sql.number
        if sql.is_nan:
            missing += f" OR {sql.is_nan.format(value)}"
        if sql.name == "sqlite":
            # SQLite casts any text to 0 where others raise, and its CSV import leaves '' for NULL.
            missing += f" OR {column} = ''"
            first = [(f"typeof({column}) = 'text' AND {column} GLOB '*[^0-9.eE+-]*'", UNSEEN)]
    return case_expression(
        [*first, *conditions(found, value, missing, write)], bins, sql, output, unseen
    )


def _level_form(levels: Sequence[Level], column: str, sql: Dialect) -> tuple[str, Any]:
    """The expression that levels are compared with, and how to write one."""
    if levels and all(isinstance(level, bool) for level in levels):
        return column, sql.level
    if levels and not any(isinstance(level, str) for level in levels):
        exact = all(abs(float(level)) < 2**53 or isinstance(level, float) for level in levels)
        return sql.as_double(column) if exact else column, lambda level: sql.level(level + 0)
    if sql.name == "sqlserver" and any(str(level).endswith(" ") for level in levels):
        # SQL Server ignores trailing spaces, unless something follows them.
        return f"{sql.as_text(column)} + N'|'", lambda level: sql.string(f"{level}|")
    return sql.as_text(column), lambda level: sql.string(str(level))
