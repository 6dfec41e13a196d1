"""A class for each database: how it quotes names and text, and reads a column as a number."""

from __future__ import annotations

from ...core.errors import unknown
from .base import Dialect
from .bigquery import BigQuery
from .duckdb import DuckDB
from .mysql import MySQL
from .oracle import Oracle
from .postgresql import PostgreSQL
from .snowflake import Snowflake
from .spark import Spark
from .sqlite import SQLite
from .sqlserver import SQLServer

_KINDS = (DuckDB, SQLite, PostgreSQL, MySQL, Spark, SQLServer, Oracle, Snowflake, BigQuery)
DIALECTS: dict[str, Dialect] = {kind.name: kind() for kind in _KINDS}


def find_dialect(name: str) -> Dialect:
    key = "".join(filter(str.isalpha, str(name).lower()))
    for dialect in DIALECTS.values():
        if key in (dialect.name, *dialect.other_names):
            return dialect
    raise unknown("SQL dialect", name, DIALECTS)
