"""Spark SQL, with its default of backslash escapes in text."""

from __future__ import annotations

from ...core.text_numbers import SPACES
from .base import Dialect


class Spark(Dialect):
    name, title = "spark", "Spark"
    other_names = ("pyspark",)
    quotes = "``"
    text_type = "STRING"

    def can_name(self, name: str) -> bool:
        return super().can_name(name) and "${" not in name

    def quoted(self, text: str) -> str:
        # Spark fills in ${...} even inside quotes.
        escaped = text.replace("\\", "\\\\").replace("'", "\\'").replace("${", "\\u0024{")
        return f"'{escaped}'"

    def character(self, char: str) -> str:
        return f"'\\u{ord(char):04X}'"

    @property
    def spaces(self) -> str:
        return "'" + "".join(f"\\u{ord(char):04X}" for char in SPACES) + "'"

    def unpadded(self, value: str) -> str:
        return f"TRIM(BOTH {self.spaces} FROM {value})"

    def exact_text(self, value: str) -> str:
        # Bytes have no collation, and COLLATE itself needs Spark 4.
        return self.as_text(f"CAST({self.as_text(value)} AS BINARY)")

    def is_number(self, value: str) -> str:
        return f"typeof({value}) RLIKE '^([a-z]*int|float|double|decimal.*|boolean)$'"

    def as_number(self, value: str) -> str:
        exact, printed = self.as_double(value), self.as_double(self.as_text(value))
        return f"if(typeof({value}) RLIKE '^(float|decimal)', {printed}, {exact})"

    def is_moment(self, value: str) -> str:
        return f"typeof({value}) RLIKE '^(date|timestamp)'"

    def as_seconds(self, value: str) -> str:
        return f"CAST({value} AS DECIMAL(38, 6))"

    def matches(self, value: str, pattern: str) -> str:
        return f"({value} RLIKE {pattern})"

    def fail(self, message: str) -> str:
        # With ANSI mode off, a cast that fails gives NULL.
        return f"raise_error({message})"

    def fail_as_timestamp(self, message: str) -> str:
        return self.fail(message)
