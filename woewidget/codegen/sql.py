"""Scoring plans as one SELECT, and the query that checks it.

Columns that may be untidy pass through two subqueries first: one makes plain text of each, and
one gives it its type. `sql_columns.py` writes the expressions.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..core.batches import batched
from ..core.bins import Bins
from ..core.errors import WoeError, listing
from ..core.options import flag
from ..core.plan import Plan, make_plan
from .dialects import find_dialect
from .dialects.base import Dialect
from .names import (
    POINTS,
    SCORE,
    exported_names,
    fitted_counts,
    refuse_raising,
    scored_names,
    unused_name,
)
from .sql_columns import as_text, cleaned_and_scored, typed_case

#: Oracle's limit on the columns in a SELECT, which is the least.
_WIDEST = 1_000
#: SQLite allows 500 SELECTs in one UNION.
_MOST_PARTS = 200
_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z][A-Za-z0-9_$]*")
_NO_KEY = '/* To join these rows to yours, export with a key: keep=["loan_id"], or --keep. */\n'
_TYPED = "/* Each column must have the type that it was binned as, and be clean. */\n"


@dataclass(frozen=True)
class Query:
    """The options of `to_sql` that say where the SQL will run, and on what."""

    sql: Dialect
    table: tuple[str, ...]
    keep: tuple[str, ...]
    typed: bool
    fold_case: bool

    @classmethod
    def of(
        cls,
        dialect: str,
        table: str | tuple[str, ...],
        keep: Sequence[str],
        typed: bool,
        fold_case: bool,
    ) -> Query:
        parts = tuple(table.split(".") if isinstance(table, str) else table)
        kept = (keep,) if isinstance(keep, str) else tuple(dict.fromkeys(map(str, keep or ())))
        flags = flag("typed", typed), flag("fold_case", fold_case)
        return cls(find_dialect(dialect), parts, kept, *flags)

    def quoted(self, name: str) -> str:
        if self.fold_case and self.sql.unquoted_case and _NEEDS_NO_QUOTES.fullmatch(name):
            name = name.upper() if self.sql.unquoted_case == "upper" else name.lower()
        return self.sql.identifier(name)

    def key(self, name: str) -> str:
        """What two names have in common if the database takes them for one."""
        return self.quoted(name) if self.sql.unquoted_case else name.lower()

    def aliased(self, source: str, alias: str, columns: Sequence[str]) -> str:
        """In BigQuery, a table's name hides a column of the same name."""
        return f"{source} {self.sql.before_alias}{unused_name(alias, columns)}"

    @property
    def heading(self) -> str:
        return _TYPED * self.typed + _NO_KEY * (not self.keep)


def select_bins(plans: Sequence[Plan], query: Query) -> str:
    refuse_raising(plans, "SQL")
    names = exported_names(plans)
    if both := [name for name in query.keep if name in names]:
        raise WoeError(f"{listing(both)} would be both kept and scored under one name. Drop one.")
    return query.heading + _select(plans, query, query.keep, names)


def select_score(plans: Sequence[Plan], base: float, query: Query) -> str:
    """A SELECT around that of each variable's points, which adds them up."""
    refuse_raising(plans, "SQL")
    names = scored_names(plans)
    own = [name + POINTS for name in names]
    taken = {name.lower() for name in (SCORE, *own, *names)}
    if both := [name for name in query.keep if name.lower() in taken]:
        raise WoeError(
            f"keep= names {listing(both)}, but the scorecard already reads or writes a column of "
            "that name. Keep a key instead and join on it, or give the column a second name in a "
            "view."
        )
    points = list(map(query.quoted, own))
    total = _named(_wrapped([*[repr(base)] * bool(base), *points], " +"), query.quoted(SCORE))
    scored = f"(\n{_select(plans, query, query.keep, own)}\n)"
    columns = [*map(query.quoted, query.keep), total, _wrapped(points, ",")]
    return query.heading + _query(columns, query.aliased(scored, "scored", query.keep))


def check_query(binned: Sequence[Bins], query: Query) -> str:
    """A query that counts a table's rows by bin, and sets them beside the fitted counts."""
    sql, plans = query.sql, [make_plan(bins, "index") for bins in binned]
    names = exported_names(plans)
    results = [unused_name(f"bin_{number + 1}", names) for number in range(len(plans))]
    scored, counts, fits = (
        unused_name(f"woe_{name}", query.table) for name in ("binned", "counted", "fitted")
    )

    def union(parts: list[str]) -> str:
        if len(parts) <= _MOST_PARTS:
            return "\n  UNION ALL ".join(parts)
        runs = map(union, batched(parts, _MOST_PARTS))
        return union([f"SELECT * FROM ({run}) {sql.before_alias}part" for run in runs])

    fitted, counted = [], []
    for number, (bins, name, result) in enumerate(zip(binned, names, results, strict=True)):
        counted.append(
            f"SELECT {number} AS place, {query.quoted(result)} AS bin_index, COUNT(*) AS found "
            f"FROM {scored} GROUP BY {query.quoted(result)}"
        )
        fitted += [
            f"SELECT {number} AS place, {row} AS bin_index, {sql.string(name)} AS variable_name, "
            f"{sql.string(label)} AS bin_label, {rows} AS fitted_rows{sql.no_table}"
            for row, label, rows in fitted_counts(bins)
        ]
    variable, bin_label = map(query.quoted, ("variable", "bin"))
    return (
        f"WITH {scored} AS (\n{_select(plans, query, (), results)}\n),\n"
        f"{counts} AS (\n  {union(counted)}\n),\n"
        f"{fits} AS (\n  {union(fitted)}\n)\n"
        f"SELECT f.variable_name AS {variable}, f.bin_label AS {bin_label}, f.fitted_rows,\n"
        "  COALESCE(c.found, 0) AS found_rows, COALESCE(c.found, 0) - f.fitted_rows AS difference\n"
        f"FROM {fits} f\n"
        f"LEFT JOIN {counts} c ON c.place = f.place AND c.bin_index = f.bin_index\n"
        "ORDER BY f.place, CASE WHEN f.bin_index < 0 THEN 1 ELSE 0 END, f.bin_index"
    )


def _select(
    plans: Sequence[Plan], query: Query, keep: Sequence[str], results: Sequence[str]
) -> str:
    """The kept columns, and each plan's value under the name of its result."""
    sql, names = query.sql, [*keep, *exported_names(plans)]
    _refuse_twins(names, query)
    columns = list(map(query.quoted, names))
    texts: dict[str, str] = {}
    values, cases, later = {}, [], []
    for number, (column, plan) in enumerate(zip(columns[len(keep) :], plans, strict=True)):
        if query.typed and (case := typed_case(plan, column, sql)):
            cases.append(case)
            continue
        text = as_text(plan, column, sql)
        if plan.compares != "text" or plan.matching.numbers:
            # The text goes beside the column, if there is room to name it.
            if len(names) + number < _WIDEST and plan.compares != "duration":
                alias = query.quoted(unused_name(f"text_{number + 1}", names))
                texts[alias], text = text, alias
                later += [alias] * (plan.compares == "text")
        else:
            texts[column], text = text, column
        values[column], case = cleaned_and_scored(plan, column, text, sql)
        cases.append(case)
    source = ".".join(map(query.quoted, query.table))
    if query.table[-1].lower() in map(str.lower, names):
        source = query.aliased(source, "given", names)
    for alias, changes, beside, end in (
        ("plain", texts, [name for name in texts if name not in values], ""),
        ("cleaned", values, later, sql.fence),
    ):
        if changes:
            same = [name for name in (*columns, *beside) if changes.get(name, name) == name]
            items = [_named(value, name) for name, value in changes.items() if value != name]
            select = _query([*[_wrapped(same, ",")] * bool(same), *items], source)
            source = query.aliased(f"(\n{select}{end}\n)", alias, names)
    scored = map(_named, cases, map(query.quoted, results))
    return _query([*columns[: len(keep)], *scored], source)


def _refuse_twins(names: Sequence[str], query: Query) -> None:
    times = Counter(map(query.key, names))
    if twins := [name for name in names if times[query.key(name)] > 1]:
        raise WoeError(
            f"{query.sql.title} would take the names {listing(twins)} for one column, since they "
            "differ in case at most. Rename one."
        )


def _query(columns: Sequence[str], source: str) -> str:
    return "SELECT\n  " + ",\n  ".join(columns) + f"\nFROM {source}"


def _named(value: str, name: str) -> str:
    return name if value == name else f"{value} AS {name}"


def _wrapped(items: Sequence[str], between: str) -> str:
    return f"{between}\n  ".join(map(f"{between} ".join, batched(items, 4)))
