"""How each database quotes names and text, and reads a column as a number."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...core import text_numbers
from ...core.errors import WoeError, unknown
from ...core.variable import Level, moment


@dataclass(frozen=True)
class Dialect:
    name: str
    quotes: str
    double: str
    text: str
    #: A test for NaN, where floats can hold one.
    is_nan: str | None = None
    #: A duration in seconds.
    seconds: str | None = None
    #: Whether a text matches a regular expression.
    matches: str | None = None
    booleans: tuple[str, str] = ("FALSE", "TRUE")

    def identifier(self, name: str) -> str:
        if not name or "\0" in name or (self.name == "spark" and "${" in name):
            raise WoeError(f"The name {name!r} cannot be written in {self.name} SQL. Rename it.")
        opens, closes = self.quotes[0], self.quotes[1]
        return opens + name.replace(closes, closes * 2) + closes

    def string(self, text: str) -> str:
        if "\0" in text:
            raise WoeError(
                f"The level {text!r} holds a NUL, which SQL text cannot. Clean it first."
            )
        if self.name == "spark":
            # Spark has backslash escapes, and fills in ${...} even inside quotes.
            escaped = text.replace("\\", "\\\\").replace("'", "\\'").replace("${", "\\u0024{")
            return f"'{escaped}'"
        doubled = text.replace("'", "''")
        if self.name == "postgresql" and "\\" in text:
            # An E string reads the same whatever standard_conforming_strings is set to.
            return "E'" + doubled.replace("\\", "\\\\") + "'"
        if self.name == "sqlserver":
            # There, a backslash before a line break continues the line.
            return "N'" + doubled.replace("\\\n", "\\' + N'\n").replace("\\\r", "\\' + N'\r") + "'"
        return f"'{doubled}'"

    def number(self, value: float) -> str:
        """An exponent makes a literal a double, where a bare one would be an exact decimal."""
        if math.isnan(value):
            return "NULL"
        if math.isinf(value):
            sign = "-" if value < 0 else ""
            return (
                f"{sign}9e999"
                if self.name == "sqlite"
                else f"CAST('{sign}Infinity' AS {self.double})"
            )
        text = repr(float(value)).removesuffix(".0")
        return text if "e" in text or (value == int(value) and abs(value) < 2**31) else f"{text}e0"

    def level(self, level: Level) -> str:
        if isinstance(level, str):
            return self.string(level)
        if isinstance(level, bool):
            return self.booleans[level]
        return str(level) if isinstance(level, int) else self.number(level)

    def timestamp(self, days: float) -> str:
        return self.as_timestamp(f"'{moment(days).isoformat(' ')}'")

    def as_timestamp(self, value: str) -> str:
        if self.name == "sqlite":
            return f"julianday({value})"
        return f"CAST({value} AS {'DATETIME2' if self.name == 'sqlserver' else 'TIMESTAMP'})"

    def as_double(self, value: str) -> str:
        return f"CAST({value} AS {self.double})"

    def as_text(self, value: str) -> str:
        cast = f"CAST({value} AS {self.text})"
        # These two can compare text without regard to case, and levels differ by case.
        exact = {"sqlserver": " COLLATE Latin1_General_100_BIN2", "sqlite": " COLLATE BINARY"}
        return cast + exact.get(self.name, "")

    def joined(self, first: str, second: str) -> str:
        return (
            f"CONCAT({first}, {second})" if self.name == "sqlserver" else f"({first} || {second})"
        )

    def digits_of(self, value: str, comma: bool) -> str:
        """Text such as '$1,200' as plain digits, or NULL for a blank.

        Other text gets words put before it, so that casting it fails and shows the value.
        """
        bare = value
        for char in text_numbers.SPACES:
            bare = f"REPLACE({bare}, {self._char(char)}, '')"
        digits = bare
        for old, new in text_numbers.swaps(comma).items():
            if old not in text_numbers.SPACES:
                digits = f"REPLACE({digits}, {self.string(old)}, '{new}')"
        blanks = ", ".join(self.string(blank) for blank in text_numbers.BLANKS)
        refused = self.joined("'not a number: '", value)
        return (
            f"CASE\n      WHEN {value} IS NULL OR LOWER({bare}) IN ({blanks}) THEN NULL\n"
            f"      WHEN {self._malformed(value, comma)} THEN {refused}\n"
            f"      ELSE {digits}\n    END"
        )

    def _malformed(self, value: str, comma: bool) -> str:
        if self.matches is not None:
            return f"NOT {self.matches.format(value, self.string(text_numbers.pattern(comma)))}"
        # With no regular expressions, catch the costly case: "85,5" must not be read as 855.
        test, some, one = ("GLOB", "*", "?") if self.name == "sqlite" else ("LIKE", "%", "_")
        padded = self.joined(value, "'###'")
        mark = text_numbers.separators(comma)[1]
        tails = [one * n + "[^0-9]" for n in range(3)] + [one * 3 + "[0-9]"]
        return " OR ".join(f"{padded} {test} '{some}{mark}{tail}{some}'" for tail in tails)

    def _char(self, char: str) -> str:
        """White space by its number, so that an editor cannot alter it."""
        if char == " ":
            return "' '"
        if self.name == "spark":
            return f"'\\u{ord(char):04X}'"
        return {"sqlite": "CHAR", "sqlserver": "NCHAR"}.get(self.name, "CHR") + f"({ord(char)})"


_ALL = (
    Dialect(
        "duckdb", '""', "DOUBLE", "VARCHAR", "isnan({})", "epoch({})", "regexp_matches({}, {})"
    ),
    # SQLite reads an unknown name in double quotes as text; in backticks it is an error.
    Dialect("sqlite", "``", "REAL", "TEXT", booleans=("0", "1")),
    Dialect(
        "postgresql",
        '""',
        "DOUBLE PRECISION",
        "TEXT",
        "{} = 'NaN'",
        "EXTRACT(EPOCH FROM {})",
        "({} ~ {})",
    ),
    Dialect(
        "spark",
        "``",
        "DOUBLE",
        "STRING",
        "isnan({})",
        "CAST({} AS DECIMAL(38, 6))",
        "({} RLIKE {})",
    ),
    Dialect("sqlserver", "[]", "FLOAT", "NVARCHAR(MAX)", booleans=("0", "1")),
)
DIALECTS = {dialect.name: dialect for dialect in _ALL}
_OTHER_NAMES = {
    "postgres": "postgresql",
    "pyspark": "spark",
    "mssql": "sqlserver",
    "tsql": "sqlserver",
}


def find_dialect(name: str) -> Dialect:
    key = "".join(filter(str.isalpha, str(name).lower()))
    if (key := _OTHER_NAMES.get(key, key)) not in DIALECTS:
        raise unknown("SQL dialect", name, DIALECTS)
    return DIALECTS[key]
