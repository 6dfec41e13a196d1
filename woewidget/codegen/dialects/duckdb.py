"""DuckDB."""

from __future__ import annotations

from .base import Dialect


class DuckDB(Dialect):
    name, title = "duckdb", "DuckDB"
    text_type = "VARCHAR"

    def as_seconds(self, value: str) -> str:
        return f"epoch({value})"

    def matches(self, value: str, pattern: str) -> str:
        return f"regexp_matches({value}, {pattern})"

    def trimmed(self, value: str) -> str:
        # With no second argument, it would also trim other kinds of space.
        return f"TRIM({value}, ' ')"
