"""BigQuery's GoogleSQL."""

from __future__ import annotations

from .base import Dialect

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r"}


class BigQuery(Dialect):
    name, title = "bigquery", "BigQuery"
    double_type = "FLOAT64"
    text_type = "STRING"

    def identifier(self, name: str) -> str:
        super().identifier(name)
        return _between("`", name)

    def quoted(self, text: str) -> str:
        return _between("'", text)

    def exact_text(self, value: str) -> str:
        # Bytes have no collation. An empty COLLATE would give way to the column's.
        return self.as_text(f"CAST({self.as_text(value)} AS BYTES)")

    def is_number(self, value: str) -> str:
        return f"TYPEOF({value}) IN ('INT64', 'NUMERIC', 'BIGNUMERIC', 'FLOAT64', 'BOOL')"

    def is_missing(self, double: str) -> str:
        return f"{double} IS NULL OR IS_NAN({double})"

    def date_text(self, value: str) -> str:
        # A cast takes a time only with its seconds.
        short = r"r'^(\D*\d{4}-\d\d-\d\d[ T]\d\d:\d\d)($|[^:])'"
        return rf"REGEXP_REPLACE({self.exact_text(value)}, {short}, r'\1:00\2')"

    def as_moment(self, column: str) -> str:
        return self.as_timestamp(column)

    def trimmed(self, value: str) -> str:
        # With no second argument, it would also trim other kinds of space.
        return f"TRIM({value}, ' ')"

    def matches(self, value: str, pattern: str) -> str:
        return f"REGEXP_CONTAINS({value}, {pattern})"

    def fail(self, message: str) -> str:
        return f"ERROR({message})"

    def fail_as_timestamp(self, message: str) -> str:
        return self.fail(message)


def _between(quote: str, text: str) -> str:
    return quote + text.translate(str.maketrans(_ESCAPES | {quote: f"\\{quote}"})) + quote
