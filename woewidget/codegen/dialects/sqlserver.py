"""Microsoft SQL Server."""

from __future__ import annotations

import re
import sys

from .wildcards import WildcardDialect


class SQLServer(WildcardDialect):
    name, title = "sqlserver", "SQL Server"
    other_names = ("mssql", "tsql")
    quotes = "[]"
    double_type = "FLOAT"
    text_type = "NVARCHAR(MAX)"
    timestamp_type = "DATETIME2"
    booleans = ("0", "1")
    char_function = "NCHAR"
    substring_function = "SUBSTRING"
    pads = True

    def quoted(self, text: str) -> str:
        # A backslash before a line break would continue the line.
        return "N" + re.sub(r"\\(?=[\r\n])", r"\\' + N'", super().quoted(text))

    def infinity(self, sign: str) -> str:
        # There is none, and the greatest float falls in the same bin.
        return f"{sign}{sys.float_info.max}"

    def exact_text(self, value: str) -> str:
        # Style 126 writes a date as ISO text, and leaves text alone.
        return f"(CONVERT({self.text_type}, {value}, 126) COLLATE Latin1_General_100_BIN2)"

    def is_number(self, value: str) -> str:
        # '00' takes the type of a column of numbers, and then prints otherwise.
        probe = self.as_text(f"CASE WHEN 1 = 0 THEN {value} ELSE '00' END")
        return f"{probe} <> '00'"

    def as_number(self, value: str) -> str:
        return self.as_double(value)

    def zoned_as_utc(self, iso: str) -> str:
        return self.as_timestamp(f"SWITCHOFFSET(CAST({iso} AS DATETIMEOFFSET), 0)")

    def unpadded(self, value: str) -> str:
        return f"TRIM({self.spaces} FROM {value})"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL"

    def trimmed(self, value: str) -> str:
        return f"LTRIM(RTRIM({value}))"

    def joined(self, *values: str) -> str:
        return f"CONCAT({', '.join(values)})"

    def is_like(self, value: str, pattern: str) -> str:
        return f"{value} LIKE {pattern}"

    def wildcard(self, glob: str) -> str:
        swaps = {"*": "%", "?": "_", "%": "[%]"}
        return re.sub(r"\[.*?]|.", lambda found: swaps.get(found[0], found[0]), glob)

    def table_of(self, values: str) -> str:
        return f"{values} AS faults(column1)"
