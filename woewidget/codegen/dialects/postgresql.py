"""PostgreSQL."""

from __future__ import annotations

from ...core.text_numbers import PLAIN
from .base import Dialect


class PostgreSQL(Dialect):
    name, title = "postgresql", "PostgreSQL"
    other_names = ("postgres",)
    unquoted_case = "lower"
    double_type = "DOUBLE PRECISION"
    fence = "\nOFFSET 0"

    def quoted(self, text: str) -> str:
        # An E string reads the same whatever standard_conforming_strings is set to.
        quoted = super().quoted(text)
        return "E" + quoted.replace("\\", "\\\\") if "\\" in text else quoted

    def exact_text(self, value: str) -> str:
        # The collation of a nondeterministic column would also refuse patterns.
        return f'({self.as_text(value)} COLLATE "C")'

    def is_number(self, value: str) -> str:
        return _has_type(value, "int2, int4, int8, numeric, float4, float8, bool")

    def as_number(self, value: str) -> str:
        # A real counts as it prints, and a boolean has no cast to a double.
        text = self.as_text(value)
        flag = f"CAST({text} = 'true' AS INTEGER)"
        return f"CASE WHEN {_has_type(value, 'bool')} THEN {flag} ELSE {self.as_double(text)} END"

    def is_moment(self, value: str) -> str:
        return _has_type(value, "date, timestamp")

    def date_text(self, value: str) -> str:
        # Unlike a cast, JSON does not depend on DateStyle.
        return self.exact_text(f"to_jsonb({value}) #>> '{{}}'")

    def zoned_as_utc(self, iso: str) -> str:
        return f"CAST({iso} AS TIMESTAMPTZ) AT TIME ZONE 'UTC'"

    def unpadded(self, value: str) -> str:
        return f"BTRIM({value}, (SELECT {self.spaces}))"

    def character(self, char: str) -> str:
        # A database in another encoding would refuse the number.
        known = f"CASE getdatabaseencoding() WHEN 'UTF8' THEN {ord(char)} ELSE 32 END"
        return f"CHR({ord(char) if char.isascii() else known})"

    def as_plain(self, value: str) -> str:
        # A pattern may name a character that the encoding lacks.
        for new in dict.fromkeys(PLAIN.values()):
            old = "".join(f"\\u{ord(char):04X}" for char in PLAIN if PLAIN[char] == new)
            value = f"regexp_replace({value}, {self.string(f'[{old}]')}, '{new}', 'g')"
        return f"LOWER({self.trimmed(value)})"

    def as_seconds(self, value: str) -> str:
        return f"EXTRACT(EPOCH FROM {value})"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR {double} = 'NaN'"

    def is_missing_number(self, column: str) -> str:
        return f"{column} IS NULL OR {self.as_double(column)} = 'NaN'"

    def matches(self, value: str, pattern: str) -> str:
        return f"({value} ~ {pattern})"


def _has_type(value: str, types: str) -> str:
    return f"pg_typeof({value}) = ANY(CAST('{{{types}}}' AS regtype[]))"
