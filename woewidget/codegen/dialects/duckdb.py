"""DuckDB."""

from __future__ import annotations

from .base import Dialect


class DuckDB(Dialect):
    name, title = "duckdb", "DuckDB"
    text_type = "VARCHAR"

    def exact_text(self, value: str) -> str:
        return f'({self.as_text(value)} COLLATE "binary")'

    def is_number(self, value: str) -> str:
        return f"typeof({value}) SIMILAR TO '[A-Z]*INT(EGER)?|FLOAT|DOUBLE|DECIMAL.*|BOOLEAN'"

    def as_number(self, value: str) -> str:
        exact, printed = self.as_double(value), self.as_double(self.as_text(value))
        return f"if(typeof({value}) SIMILAR TO 'FLOAT|DECIMAL.*', {printed}, {exact})"

    def is_moment(self, value: str) -> str:
        return f"typeof({value}) SIMILAR TO 'DATE|TIMESTAMP(_.*)?'"

    def zoned_as_utc(self, iso: str) -> str:
        return f"make_timestamp(epoch_us(CAST({iso} AS TIMESTAMPTZ)))"

    def as_seconds(self, value: str) -> str:
        return f"epoch({value})"

    def matches(self, value: str, pattern: str) -> str:
        return f"regexp_matches({value}, {pattern})"

    def trimmed(self, value: str) -> str:
        # With no second argument, it would also trim other kinds of space.
        return f"TRIM({value}, ' ')"
