"""PostgreSQL."""

from __future__ import annotations

from .base import Dialect


class PostgreSQL(Dialect):
    name, title = "postgresql", "PostgreSQL"
    other_names = ("postgres",)
    double_type = "DOUBLE PRECISION"

    def quoted(self, text: str) -> str:
        # An E string reads the same whatever standard_conforming_strings is set to.
        quoted = super().quoted(text)
        return "E" + quoted.replace("\\", "\\\\") if "\\" in text else quoted

    def as_seconds(self, value: str) -> str:
        return f"EXTRACT(EPOCH FROM {value})"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR {double} = 'NaN'"

    def matches(self, value: str, pattern: str) -> str:
        return f"({value} ~ {pattern})"
