"""Microsoft SQL Server."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence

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

    def quoted(self, text: str) -> str:
        # A backslash before a line break would continue the line.
        return "N" + re.sub(r"\\(?=[\r\n])", r"\\' + N'", super().quoted(text))

    def infinity(self, sign: str) -> str:
        # There is none, and the greatest float falls in the same bin.
        return f"{sign}{sys.float_info.max}"

    def as_level(self, value: str, levels: Sequence[str]) -> tuple[str, str]:
        # Trailing spaces are ignored, unless something follows them.
        exact = self._exact(value)
        return (f"{exact} + N'|'", "|") if any(v.endswith(" ") for v in levels) else (exact, "")

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL"

    def as_plain(self, value: str) -> str:
        return super().as_plain(self._exact(value))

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

    def _exact(self, value: str) -> str:
        """The usual collations ignore case, and order characters otherwise than by number."""
        return f"{self.as_text(value)} COLLATE Latin1_General_100_BIN2"
