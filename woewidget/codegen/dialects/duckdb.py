"""DuckDB."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .base import Dialect

#: DuckDB tries a list's values one by one. Beyond this many, one pattern for them all is quicker.
#: A join would be quicker still, but it reorders the rows.
_LONGEST_SCAN = 48
#: The characters in one pattern. A longer one can outgrow the memory of its automaton.
_LONGEST_PATTERN = 12_000
#: A cast of 16 digits or more to a double may round twice.
_LONG_DECIMAL = "DECIMAL.(1[6-9]|[23].),.*"


class DuckDB(Dialect):
    name, title = "duckdb", "DuckDB"
    text_type = "VARCHAR"

    def exact_text(self, value: str) -> str:
        return f'({self.as_text(value)} COLLATE "binary")'

    def is_number(self, value: str) -> str:
        return f"typeof({value}) SIMILAR TO '[A-Z]*INT(EGER)?|FLOAT|DOUBLE|DECIMAL.*|BOOLEAN'"

    def as_number(self, value: str) -> str:
        return self._printed_if(f"FLOAT|{_LONG_DECIMAL}", value)

    def as_raw_number(self, value: str) -> str:
        return self._printed_if(_LONG_DECIMAL, value)

    def _printed_if(self, types: str, value: str) -> str:
        exact, printed = self.as_double(value), self.as_double(self.as_text(value))
        return f"if(typeof({value}) SIMILAR TO '{types}', {printed}, {exact})"

    def is_among(self, value: str, literals: Sequence[str]) -> str:
        whole = all(re.fullmatch(r"-?\d+", literal) for literal in literals)
        if len(literals) <= _LONGEST_SCAN or not (whole or literals[0].startswith("'")):
            return super().is_among(value, literals)
        if whole:
            value, texts = self.as_text(f"{self.as_double(value)} + 0"), list(literals)
        else:
            texts = [re.sub(r"[][\\.^$*+?(){}|]", r"\\\g<0>", text[1:-1]) for text in literals]
        parts = sum(map(len, texts)) // _LONGEST_PATTERN + 1
        patterns = (
            f"({'|'.join(texts[n::parts])}){'[.]0' * whole}" for n in range(parts) if texts[n:]
        )
        return " OR ".join(f"regexp_full_match({value}, '{pattern}')" for pattern in patterns)

    def is_moment(self, value: str) -> str:
        return f"typeof({value}) SIMILAR TO 'DATE|TIMESTAMP(_.*)?'"

    def zoned_as_utc(self, iso: str) -> str:
        # DuckDB 1.1 refuses a zone that follows the minutes.
        whole = rf"regexp_replace({iso}, '([ T][0-9]+:[0-9]+)([-+Z])', '\1:00\2')"
        return f"make_timestamp(epoch_us(CAST({whole} AS TIMESTAMPTZ)))"

    def as_seconds(self, value: str) -> str:
        return f"epoch({value})"

    def matches(self, value: str, pattern: str) -> str:
        return f"regexp_matches({value}, {pattern})"

    def trimmed(self, value: str) -> str:
        # With no second argument, it would also trim other kinds of space.
        return f"TRIM({value}, ' ')"
