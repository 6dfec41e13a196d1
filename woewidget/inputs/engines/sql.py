"""DuckDB and Spark, which both take SQL expressions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import narwhals as nw
import numpy as np
import pandas as pd

from ...codegen.dialects import DIALECTS
from ...codegen.dialects.base import Dialect
from ...codegen.sql_columns import Operand, scoring_case, trimmed_on_a_miss
from ...core.plan import Output, Plan
from .base import Engine, Typed


class SqlEngine(Engine):
    sql: ClassVar[Dialect]
    #: A date or timestamp as microseconds since 1970.
    microseconds: ClassVar[str]
    #: A list of some items, a list in rising order, and the item of a list at a position from 1.
    list_of: ClassVar[str]
    in_order = "array_sort({})"
    item: ClassVar[str]

    @abstractmethod
    def select(self, frame: Any, expressions: Sequence[str]) -> Any: ...

    def project(self, columns: Mapping[str, Typed | Plan]) -> Any:
        # In steps, so that the SQL of each names the result of the last rather than repeats it.
        wanted = {f"v{n}": column for n, column in enumerate(columns.values())}
        types, plans = {}, {}
        for alias, column in wanted.items():
            if isinstance(column, Plan):
                types[alias], plans[alias] = self.suited(column)
            else:
                types[alias] = column
        read = [f"{self._read(typed, plans.get(a))} AS {a}" for a, typed in types.items()]
        frame = self.select(self.frame, read)
        if any(typed.read_as for typed in types.values()):
            frame = self.select(
                frame, [f"{self._from_text(a, t)} AS {a}" for a, t in types.items()]
            )
        results = [
            f"{self._scored(plans[alias], alias) if alias in plans else alias} "
            f"AS {self.sql.identifier(name)}"
            for name, alias in zip(columns, wanted, strict=True)
        ]
        return self.select(frame, results)

    def least(self, frame: Any, most: int, outputs: Sequence[Output]) -> Any:
        ordered = self.in_order.format(self.list_of.format(", ".join(frame.columns)))
        frame, columns = self.select(frame, [f"{ordered} AS places"]), []
        for name, kind, values, *_ in outputs:
            literals = ("NULL" if v is None else self.sql.literal(v) for v in values)
            table = self.list_of.format(", ".join(literals))
            for n in range(1, most + 1):
                place = f"CAST({self.item.format('places', n)} + 1 AS INT)"
                found = self.item.format(table, place)
                found = (self.sql.as_double if kind is float else self.sql.as_text)(found)
                columns.append(f"{found} AS {name}_{n}")
        return self.select(frame, columns)

    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        counts = [f"approx_count_distinct({name}) AS {name}" for name in names]
        return [int(count[0]) for count in self.fetch(self._aggregate(frame, counts)).values()]

    def collect(self, frame: Any) -> dict[str, np.ndarray]:
        return {
            str(name): column.to_numpy(float, na_value=np.nan)
            if column.dtype.kind in "biuf"
            else column.to_numpy(object, na_value=None)
            for name, column in self._to_pandas(frame).items()
        }

    def _aggregate(self, frame: Any, expressions: Sequence[str]) -> Any:
        return self.select(frame, expressions)

    @abstractmethod
    def _to_pandas(self, frame: Any) -> pd.DataFrame: ...

    def _read(self, typed: Typed, plan: Plan | None) -> str:
        sql, kind = self.sql, self.kinds[typed.name]
        value = sql.identifier(typed.name)
        if typed.form in ("text", "trimmed"):
            text = sql.exact_text(value)
            text = f"regexp_replace({text}, ' 00:00:00$', '')" if kind == "date" else text
            return trimmed_on_a_miss(text, plan, sql) if plan and typed.form == "trimmed" else text
        if typed.read_as is not None:
            text = sql.exact_text(value)
            if typed.form == "days":
                return sql.as_iso(sql.unpadded(text), typed.read_as)
            return sql.as_plain(text)
        if kind == "date":
            return self._days(value)
        if kind == "duration":
            return f"{sql.as_double(str(sql.as_seconds(value)))} / 86400e0"
        # Going through text reads a float32 or a decimal as it prints.
        printed = kind == "float32" or self.dtypes[typed.name].is_decimal()
        value = sql.as_double(sql.as_text(value) if printed else value)
        return f"CASE WHEN isnan({value}) THEN NULL ELSE {value} END"

    def _from_text(self, plain: str, typed: Typed) -> str:
        if typed.read_as is None:
            return plain
        sql, form = self.sql, typed.read_as.number_format
        if typed.form == "days":
            return self._days(sql.iso_as_timestamp(plain, form.lenient))
        if typed.form == "number":
            return sql.plain_as_number(plain, form)
        stray = f"NOT {sql.is_in(plain, form.words)} AND {sql.is_malformed(plain, form)}"
        return f"CASE WHEN {stray} THEN 1e0 END"

    def _days(self, timestamp: str) -> str:
        return f"{self.sql.as_double(self.microseconds.format(timestamp))} / 86400e6"

    def _scored(self, plan: Plan, value: str) -> str:
        operand = Operand(value, f"{value} IS NULL", self.sql.literal)
        return scoring_case(plan, operand, self.sql)


class DuckDBEngine(SqlEngine):
    sql = DIALECTS["duckdb"]
    microseconds = "epoch_us({})"
    list_of, item = "[{}]", "list_extract({}, {})"

    def select(self, frame: Any, expressions: Sequence[str]) -> Any:
        return frame.project(", ".join(expressions))

    def stacked(self, frame: Any, names: list[str], beside: list[str]) -> Any:
        # Some versions of narwhals unpivot on the default connection, and not on the frame's.
        items = f"unnest({names}) AS item, unnest([{', '.join(names)}]) AS value"
        return nw.from_native(self.select(frame.to_native(), [*beside, items]))

    def is_ordered(self, levels: list[str]) -> bool:
        # DuckDB makes an enum of every pandas category, and the unordered ones come sorted.
        return levels != sorted(levels)

    def _untyped(self) -> list[str]:
        kinds = zip(self.frame.columns, self.frame.types, strict=True)
        return [name for name, kind in kinds if kind.id == "null"]

    def _aggregate(self, frame: Any, expressions: Sequence[str]) -> Any:
        return frame.aggregate(", ".join(expressions))

    def _to_pandas(self, frame: Any) -> pd.DataFrame:
        return frame.df()


class SparkEngine(SqlEngine):
    sql = DIALECTS["spark"]
    # Through a timestamp without a zone, so that the session's zone does not shift dates.
    microseconds = (
        "timestampdiff(MICROSECOND, TIMESTAMP_NTZ '1970-01-01 00:00:00', CAST({} AS TIMESTAMP_NTZ))"
    )
    list_of, item = "array({})", "element_at({}, {})"

    def select(self, frame: Any, expressions: Sequence[str]) -> Any:
        return frame.selectExpr(*expressions)

    def _untyped(self) -> list[str]:
        return [name for name, kind in self.frame.dtypes if kind == "void"]

    def _to_pandas(self, frame: Any) -> pd.DataFrame:
        rows = pd.DataFrame(frame.collect(), columns=frame.columns, dtype=object)
        return rows.astype({name: float for name, kind in frame.dtypes if kind != "string"})
