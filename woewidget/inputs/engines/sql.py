"""DuckDB and Spark, which both take SQL expressions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...codegen.dialects.base import DIALECTS, Dialect
from ...codegen.sql import case_expression, conditions
from .base import Engine, Score, Typed


class SqlEngine(Engine):
    sql: ClassVar[Dialect]
    #: A date or timestamp as microseconds since 1970.
    microseconds: ClassVar[str]

    @abstractmethod
    def select(self, frame: Any, expressions: Sequence[str]) -> Any: ...

    def project(self, columns: Mapping[str, Typed | Score]) -> Any:
        # Two steps, so that a CASE reads its cleaned column once rather than in each test.
        views = [
            self.view(c.bins.variable) if isinstance(c, Score) else c for c in columns.values()
        ]
        cleaned = self.select(
            self.frame, [f"{self._viewed(v)} AS v{n}" for n, v in enumerate(views)]
        )
        expressions = [
            f"{self._scored(column, f'v{n}') if isinstance(column, Score) else f'v{n}'} "
            f"AS {self.sql.identifier(name)}"
            for n, (name, column) in enumerate(columns.items())
        ]
        return self.select(cleaned, expressions)

    def distinct_counts(self, frame: Any, names: Sequence[str]) -> list[int]:
        counts = [f"approx_count_distinct({name}) AS {name}" for name in names]
        return [int(count[0]) for count in self.fetch(self._aggregate(frame, counts)).values()]

    def fetch(self, frame: Any) -> dict[str, np.ndarray]:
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

    def _viewed(self, view: Typed) -> str:
        sql, kind = self.sql, self.kinds[view.name]
        value = sql.identifier(view.name)
        if view.form == "text":
            text = sql.as_text(value)
            return f"regexp_replace({text}, ' 00:00:00$', '')" if kind == "date" else text
        if view.form != "number":
            value = sql.digits_of(sql.as_text(value), view.form == "comma")
            if view.form == "digits":
                return value
            return f"{'TRY_' * view.lenient}{sql.as_double(value)}"
        if kind == "date":
            return f"{sql.as_double(self.microseconds.format(value))} / 86400e6"
        if kind == "duration":
            return f"{sql.as_double(str(sql.seconds).format(value))} / 86400e0"
        # Going through text reads a float32 as its printed decimal.
        value = sql.as_double(sql.as_text(value) if kind == "float32" else value)
        return f"CASE WHEN isnan({value}) THEN NULL ELSE {value} END"

    def _scored(self, score: Score, value: str) -> str:
        tests = conditions(self.cases(score.bins), value, f"{value} IS NULL", self.sql.level)
        return case_expression(tests, score.bins, self.sql, score.output, score.unseen)


class DuckDBEngine(SqlEngine):
    sql = DIALECTS["duckdb"]
    microseconds = "epoch_us({})"

    def select(self, frame: Any, expressions: Sequence[str]) -> Any:
        return frame.project(", ".join(expressions))

    def is_ordered(self, levels: list[str]) -> bool:
        # DuckDB makes an enum of every pandas category, and the unordered ones come sorted.
        return levels != sorted(levels)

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

    def select(self, frame: Any, expressions: Sequence[str]) -> Any:
        return frame.selectExpr(*expressions)

    def _to_pandas(self, frame: Any) -> pd.DataFrame:
        rows = pd.DataFrame(frame.collect(), columns=frame.columns, dtype=object)
        return rows.astype({name: float for name, kind in frame.dtypes if kind != "string"})
