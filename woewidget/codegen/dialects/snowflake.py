"""Snowflake."""

from __future__ import annotations

from .base import Dialect


class Snowflake(Dialect):
    name, title = "snowflake", "Snowflake"
    unquoted_case = "upper"
    text_type = "VARCHAR"
    timestamp_type = "TIMESTAMP_NTZ"

    def quoted(self, text: str) -> str:
        return super().quoted(text.replace("\\", "\\\\"))

    def infinity(self, sign: str) -> str:
        return self.as_double(f"'{sign}inf'")

    def exact_text(self, value: str) -> str:
        return f"COLLATE({self.as_text(value)}, '')"

    def is_number(self, value: str) -> str:
        return f"TYPEOF(TO_VARIANT({value})) IN ('INTEGER', 'DECIMAL', 'DOUBLE', 'BOOLEAN')"

    def as_number(self, value: str) -> str:
        return f"TO_DOUBLE(TO_VARIANT({value}))"  # a variant takes booleans too

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR {double} = {self.as_double(self.string('NaN'))}"

    def matches(self, value: str, pattern: str) -> str:
        return f"REGEXP_LIKE({value}, {pattern.replace('(?:', '(')})"  # POSIX has no (?:

    def zoned_as_utc(self, iso: str) -> str:
        return self.as_timestamp(f"CONVERT_TIMEZONE('UTC', CAST({iso} AS TIMESTAMP_TZ))")
