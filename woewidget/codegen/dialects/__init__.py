"""A class for each database: how it quotes names and text, and reads a column as a number."""

from __future__ import annotations

from ...core.errors import unknown
from .base import Dialect
from .duckdb import DuckDB
from .postgresql import PostgreSQL
from .spark import Spark
from .sqlite import SQLite
from .sqlserver import SQLServer

DIALECTS: dict[str, Dialect] = {
    dialect.name: dialect for dialect in (DuckDB(), SQLite(), PostgreSQL(), Spark(), SQLServer())
}


def find_dialect(name: str) -> Dialect:
    key = "".join(filter(str.isalpha, str(name).lower()))
    for dialect in DIALECTS.values():
        if key in (dialect.name, *dialect.other_names):
            return dialect
    raise unknown("SQL dialect", name, DIALECTS)
