"""Oracle Database 12.2 or later."""

from __future__ import annotations

from ...core.variable import moment
from .base import Dialect

_ISO = "'YYYY-MM-DD HH24:MI:SS.FF'"
#: The decimal mark of the session, by which it reads text as a number.
_POINT = "SUBSTR(TO_CHAR(1.5), 2, 1)"


class Oracle(Dialect):
    name, title = "oracle", "Oracle"
    unquoted_case = "upper"
    double_type = "BINARY_DOUBLE"
    text_type = "VARCHAR2(4000)"
    booleans = ("0", "1")
    no_table, before_alias = " FROM DUAL", ""

    def can_name(self, name: str) -> bool:
        return super().can_name(name) and '"' not in name

    def quoted(self, text: str) -> str:
        # SQL*Plus and SQL Developer would ask for a value for &name.
        parts = [Dialect.quoted(self, part) for part in text.split("&")]
        return parts[0] if len(parts) == 1 else f"({' || CHR(38) || '.join(parts)})"

    def character(self, char: str) -> str:
        return f"CHR({ord(char)})" if char.isascii() else f"TO_CHAR(UNISTR('\\{ord(char):04X}'))"

    def number(self, value: float) -> str:
        # Without the d, it is a decimal NUMBER of a narrower range.
        text = super().number(value)
        return f"{text}d" if "e" in text else text

    def infinity(self, sign: str) -> str:
        return f"{sign}BINARY_DOUBLE_INFINITY"

    def timestamp(self, days: float) -> str:
        return f"TIMESTAMP '{moment(days).isoformat(' ')}'"

    def as_timestamp(self, value: str) -> str:
        return f"TO_TIMESTAMP(REPLACE({value}, 'T', ' '), {_ISO})"

    def exact_text(self, value: str) -> str:
        return f"({self.as_text(value)} COLLATE BINARY)"

    def is_number(self, value: str) -> str:
        # The codes of NUMBER, BINARY_FLOAT and BINARY_DOUBLE.
        return f"REGEXP_LIKE(DUMP({value}), '^Typ=(2|100|101) ')"

    def as_number(self, value: str) -> str:
        return self.as_double(value)

    def digits_as_double(self, digits: str) -> str:
        return self.as_double(f"REPLACE({digits}, '.', {_POINT})")

    def date_text(self, value: str) -> str:
        text = f"REGEXP_LIKE(DUMP({value}), '^Typ=(1|96) ')"
        written = f"TO_CHAR(CAST({value} AS TIMESTAMP), {_ISO})"
        return f"CASE WHEN {text} THEN {self.as_text(value)} ELSE {written} END"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR {double} = BINARY_DOUBLE_NAN"

    def matches(self, value: str, pattern: str) -> str:
        return f"REGEXP_LIKE({value}, {pattern.replace('(?:', '(')})"  # POSIX has no (?:

    def unpadded(self, value: str) -> str:
        return f"LTRIM(RTRIM({value}, {self.spaces}), {self.spaces})"
