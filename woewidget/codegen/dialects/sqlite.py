"""SQLite."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.plan import NOT_A_NUMBER
from .wildcards import WildcardDialect


class SQLite(WildcardDialect):
    name, title = "sqlite", "SQLite"
    # An unknown name in double quotes is read as text; in backticks it is an error.
    quotes = "``"
    double_type = "REAL"
    booleans = ("0", "1")
    char_function = "CHAR"

    def infinity(self, sign: str) -> str:
        return f"{sign}9e999"

    def as_timestamp(self, value: str) -> str:
        return f"julianday({value})"

    def as_level(self, value: str, levels: Sequence[str]) -> tuple[str, str]:
        return f"{self.as_text(value)} COLLATE BINARY", ""

    def as_number(self, value: str) -> str:
        # Any text casts to a number, but only a well-formed one then compares equal to its cast.
        # The CSV import leaves '' for NULL.
        double, refusal = self.as_double(value), self.fail(self.joined(f"'{NOT_A_NUMBER}'", value))
        sound = f"typeof({value}) <> 'text' OR {double} = {value}"
        return f"CASE WHEN {sound} THEN {double} WHEN {value} <> '' THEN {refusal} END"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL"

    def fail(self, message: str) -> str:
        # A SELECT has no way to raise, but a bad JSON path is an error that quotes the path.
        return f"json_extract('{{}}', {message})"

    def is_like(self, value: str, pattern: str) -> str:
        return f"{value} GLOB {pattern}"

    def wildcard(self, glob: str) -> str:
        return glob

    def fail_as_timestamp(self, message: str) -> str:
        return self.fail(message)
