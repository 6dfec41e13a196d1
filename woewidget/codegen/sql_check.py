"""A query that counts a table's rows by bin, and sets them beside the fitted counts."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.bins import Bins
from ..core.plan import make_plan
from .dialects import find_dialect
from .names import fitted_counts
from .sql import select

#: SQLite allows 500 SELECTs in one UNION.
_MOST_PARTS = 200


def check_query(binned: Sequence[Bins], dialect: str, table: str | tuple[str, ...]) -> str:
    sql = find_dialect(dialect)
    scoring = select([make_plan(bins, "index") for bins in binned], dialect, table, ())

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
