"""SQLite."""

from __future__ import annotations

import math
from decimal import Decimal

from .wildcards import WildcardDialect


class SQLite(WildcardDialect):
    name, title = "sqlite", "SQLite"
    # An unknown name in double quotes is read as text; in backticks it is an error.
    quotes = "``"
    double_type = "REAL"
    booleans = ("0", "1")
    char_function = "CHAR"
    fence = "\nLIMIT -1 OFFSET 0"

    def exact_number(self, value: float) -> str:
        # Many versions read a decimal such as 0.656028 a bit off. They read whole numbers and
        # small powers of ten exactly, and round a quotient correctly.
        if not math.isfinite(value) or (abs(value) < 2**31 and value * 16 % 1 == 0):
            return self.number(value)
        places = -int(Decimal(repr(value)).as_tuple().exponent)
        digits = int(Decimal(repr(value)).scaleb(places))
        if 0 <= places <= 15 and abs(digits) < 2**53:
            return f"({digits} / 1e{places})"
        fraction, power = math.frexp(value)
        steps = [62] * (abs(power - 53) // 62) + [abs(power - 53) % 62]
        factors = "".join(f" {'*' if power > 53 else '/'} {2**step}" for step in steps)
        return f"({int(fraction * 2**53)} * 1.0{factors} /* {value!r} */)"

    def digits_as_double(self, digits: str) -> str:
        # The same goes for text.
        short = "d GLOB '*.*' AND d NOT GLOB '*e*' AND length(d) < 17"
        quotient = "CAST(REPLACE(d, '.', '') AS REAL) / ('1e' || (length(d) - instr(d, '.')))"
        read = f"CASE WHEN {short} THEN {quotient} ELSE CAST(d AS REAL) END"
        return f"(SELECT {read} FROM (SELECT {digits} AS d))"

    def infinity(self, sign: str) -> str:
        return f"{sign}9e999"

    def as_timestamp(self, value: str) -> str:
        return f"julianday({value})"

    def exact_text(self, value: str) -> str:
        return f"({self.as_text(value)} COLLATE BINARY)"

    def is_number(self, value: str) -> str:
        return f"typeof({value}) IN ('integer', 'real')"

    def as_number(self, value: str) -> str:
        return self.as_double(value)

    def is_moment(self, value: str) -> str:
        # A Julian day, or text that SQLite would write just so itself.
        written = ", ".join(f"{form}({value}, '+0 days')" for form in ("datetime", "date"))
        return f"{self.is_number(value)} AND julianday({value}) > 0 OR {value} IN ({written})"

    def as_moment(self, column: str) -> str:
        return self.as_timestamp(column)

    def is_iso(self, text: str) -> str:
        # julianday would take 30 February.
        day = f"SUBSTR({text}, 1, 10)"
        return f"(date({day}, '+0 days') IS {day})"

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
