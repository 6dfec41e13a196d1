"""MySQL 8.0.17 or later, and MariaDB."""

from __future__ import annotations

import sys

from ...core.text_dates import ISO_PATTERN
from .base import Dialect


class MySQL(Dialect):
    name, title = "mysql", "MySQL"
    other_names = ("mariadb",)
    quotes = "``"
    text_type = "CHAR CHARACTER SET utf8mb4"
    timestamp_type = "DATETIME(6)"
    pads = True

    def quoted(self, text: str) -> str:
        # What a backslash means depends on sql_mode.
        return _in_hex(text) if "\\" in text else super().quoted(text)

    def character(self, char: str) -> str:
        return _in_hex(char)

    def infinity(self, sign: str) -> str:
        # There is none, and the greatest double falls in the same bin.
        return f"{sign}{sys.float_info.max}"

    def exact_text(self, value: str) -> str:
        return f"({self.as_text(value)} COLLATE utf8mb4_bin)"

    def is_number(self, value: str) -> str:
        # Dates have no character set either, and a cast would take the year for the number.
        return f"CHARSET({value}) = 'binary' AND {self.as_text(value)} NOT LIKE '____-__-__%'"

    def as_number(self, value: str) -> str:
        # A FLOAT counts as it prints, unless its six printed digits are too few to give it back.
        printed = self.as_double(self.as_text(value))
        return f"IF(CAST({printed} AS FLOAT) = {value}, {printed}, {self.as_double(value)})"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL"

    def matches(self, value: str, pattern: str) -> str:
        return f"({value} REGEXP {pattern})"

    def fail(self, message: str) -> str:
        return self.as_double(_two_rows(message))

    def fail_as_timestamp(self, message: str) -> str:
        return self.as_timestamp(_two_rows(message))

    def is_iso(self, text: str) -> str:
        # A cast would drop whatever it does not understand at the end.
        return self.matches(text, self.string(ISO_PATTERN))

    def zoned_as_utc(self, iso: str) -> str:
        full = f"REPLACE({iso}, 'Z', '+00:00')"
        local = self.as_timestamp(f"LEFT({full}, CHAR_LENGTH({full}) - 6)")
        # CONVERT_TZ would do nothing to a date before 1970 or after 2038.
        return f"{local} - INTERVAL RIGHT({full}, 6) HOUR_MINUTE"

    def unpadded(self, value: str) -> str:
        ends = self.joined("'^['", self.spaces, "']+|['", self.spaces, "']+$'")
        return f"REGEXP_REPLACE({value}, {ends}, '')"

    def joined(self, *values: str) -> str:
        return f"CONCAT({', '.join(values)})"


def _in_hex(text: str) -> str:
    return f"_utf8mb4 X'{text.encode().hex().upper()}'"


def _two_rows(message: str) -> str:
    """A SELECT cannot raise and a bad cast only warns, but a subquery of two rows is an error."""
    return f"(SELECT {message} FROM (SELECT 1 AS n UNION ALL SELECT 2) AS unreadable)"
