"""Every way of scoring, each as a function from a set and an Arrow table to scored columns."""

import sqlite3
import warnings
from contextlib import closing
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

import woewidget as ww
from tests.codegen import bigquery, sas
from woewidget.api.binning import bins_of
from woewidget.api.scorecard import scorecard_of
from woewidget.core.card import Card, Scaling

DATABASES = ["duckdb", "sqlite", "postgresql", "mysql", "spark", "spark without ANSI", "bigquery"]
PMML = ["jpmml", "pypmml"]
FRAMES = ["pandas", "polars", "arrow", "lazy polars", "lazy duckdb", "lazy spark"]
CONSUMERS = [*FRAMES, "lazy spark without ANSI", *DATABASES, "python", *PMML, "sas"]
TABLE = "my table"

#: By the start of an Arrow type's name: the type in PostgreSQL, and in MySQL.
TYPES = {
    "double": ("float8", "DOUBLE"),
    "float": ("real", "FLOAT"),
    "int": ("bigint", "BIGINT"),
    "bool": ("boolean", "BOOLEAN"),
    "decimal": ("numeric(30, 12)", "DECIMAL(30, 12)"),
    "date": ("date", "DATE"),
    "timestamp[us, tz": ("timestamptz", "DATETIME(6)"),
    "timestamp": ("timestamp", "DATETIME(6)"),
    "": ("text", "TEXT"),
}


def score(consumer, s, table, request, **options):
    """The scored columns, as a pandas frame in the table's order."""
    if consumer in DATABASES:
        table = table.append_column("row", pa.array(range(len(table))))
        sql = s.to_sql(consumer.split()[0], TABLE, keep=["row"], **options)
        return query(consumer, sql, table, request).sort_values("row").drop(columns="row")
    if consumer == "sas":
        found = sas.run(s.to_sas(**options), as_sas(table))
        suffix = "_woe" if options.get("output", "woe") == "woe" else "_bin"
        return pd.DataFrame({name: found[name + suffix] for name in s})
    if consumer in PMML:
        engine = request.getfixturevalue(consumer)
        return pd.DataFrame({n: _by_pmml(s[n], table.select([n]), engine, **options) for n in s})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        warnings.filterwarnings("ignore", "Column .* unseen in fitting")
        if consumer == "python":
            exec(s.to_python(unseen=options.get("unseen", "neutral")), module := {})
            return module["transform"](as_pandas(table), options.get("output", "woe"))
        found = s.transform(as_frame(consumer, table, request), **options)
    if "spark" in consumer:
        return pd.DataFrame(found.collect(), columns=found.columns)
    if consumer == "lazy duckdb":
        return found.df()
    found = found.collect() if consumer == "lazy polars" else found
    return found if consumer == "pandas" else found.to_pandas()


def _by_pmml(b, table, engine, output="woe", unseen="neutral"):
    """PMML gives only a sum, so each variable is a card of its own, whose points name the bin."""
    bins, printed = bins_of(b), b.table()
    rows = [*range(len(printed)), bins.riskiest if unseen == "worst" else -1]
    card = scorecard_of(Card.from_points({bins.spec: rows}, Scaling()), {})
    kind = _sql_type("mysql", str(table[0].type))
    typed = kind != "TEXT" and (engine.reads_dates or not kind.startswith("DATE"))
    pmml = card.to_pmml(unseen="neutral" if unseen == "worst" else unseen, typed=typed)
    found = engine(pmml, as_java(table))
    if found["errors"].any():
        raise ValueError(f"{b.name}: {found['errors'].dropna().iloc[0]}")
    values = {"woe": [*printed["woe"], 0.0], "label": [*printed["bin"], "Unseen"]}
    return [values[output][row] if output in values else row for row in found["score"]]


def as_java(table):
    """PMML's times have no zone, and jpmml takes no decimals."""

    def plain(value):
        if isinstance(value, datetime):
            return _stored(value, "mysql").isoformat()
        if isinstance(value, date):
            return f"{value}T00:00:00"
        return float(value) if isinstance(value, Decimal) else value

    return {name: list(map(plain, _values(table[name]))) for name in table.column_names}


def as_pandas(table):
    return table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)


def as_frame(consumer, table, request):
    if "spark" in consumer:
        spark, path = request.getfixturevalue("spark"), request.getfixturevalue("tmp_path")
        spark.conf.set("spark.sql.ansi.enabled", "without" not in consumer)
        request.addfinalizer(lambda: spark.conf.unset("spark.sql.ansi.enabled"))
        pq.write_table(table, file := path / f"{len(list(path.iterdir()))}.parquet")
        return spark.read.parquet(str(file))
    if "duckdb" in consumer:
        link = duckdb.connect()
        link.execute("SET TimeZone = 'Asia/Tokyo'")
        request.addfinalizer(link.close)
        return link.from_arrow(table)
    if "polars" in consumer:
        return pl.from_arrow(table).lazy() if "lazy" in consumer else pl.from_arrow(table)
    return table if consumer == "arrow" else as_pandas(table)


def query(database, sql, table, request, types=None):
    """Load the table, with any column's type as given, and run the SQL."""
    if database == "duckdb":
        return as_frame(database, table, request).query(TABLE, sql).df()
    if "spark" in database:
        as_frame(database, table, request).createOrReplaceTempView(f"`{TABLE}`")
        found = request.getfixturevalue("spark").sql(sql)
        return pd.DataFrame(found.collect(), columns=found.columns)
    if database == "bigquery":
        columns = {name: _values(table[name]) for name in table.column_names}
        return bigquery.run(sql, TABLE, columns, [str(kind) for kind in table.schema.types])
    if database == "sqlite":
        with closing(sqlite3.connect(":memory:")) as link:
            return _loaded_and_run(link.cursor(), database, sql, table, types or {})
    link = request.getfixturevalue("mariadb" if database == "mysql" else "postgres")
    return _loaded_and_run(link.cursor(), database, sql, table, types or {})


def _loaded_and_run(cursor, database, sql, table, types):
    mark = "`" if database == "mysql" else '"'
    name, *names = (mark + n.replace(mark, mark * 2) + mark for n in (TABLE, *table.column_names))
    kinds = [
        types.get(field.name) or _sql_type(database, str(field.type)) for field in table.schema
    ]
    cursor.execute(f"DROP TABLE IF EXISTS {name}")
    cursor.execute(
        f"CREATE TABLE {name} ({', '.join(map(' '.join, zip(names, kinds, strict=True)))})"
    )
    columns = [[_stored(value, database) for value in _values(x)] for x in table.columns]
    slots = ", ".join(["?" if database == "sqlite" else "%s"] * len(columns))
    cursor.executemany(f"INSERT INTO {name} VALUES ({slots})", list(zip(*columns, strict=True)))
    cursor.execute(sql)
    return pd.DataFrame(list(cursor.fetchall()), columns=[each[0] for each in cursor.description])


def _sql_type(database, kind):
    both = next(both for start, both in TYPES.items() if kind.startswith(start))
    return "" if database == "sqlite" else both[database == "mysql"]


def _values(column):
    """A float32 is the decimal that it prints as, where a system has no such type."""
    if column.type != pa.float32():
        return column.to_pylist()
    return [None if v is None else float(str(np.float32(v))) for v in column.to_pylist()]


def _stored(value, database):
    if database == "sqlite" and isinstance(value, (date, Decimal)):
        return str(value) if isinstance(value, date) else float(value)
    if database == "mysql" and isinstance(value, float) and not np.isfinite(value):
        return None if np.isnan(value) else float(np.nan_to_num(value))
    if database == "mysql" and getattr(value, "tzinfo", None):
        return value.astimezone(timezone.utc).replace(tzinfo=None)
    return value


def as_sas(table):
    """SAS has text, and numbers: dates count days from 1960, and datetimes seconds."""

    def number(value):
        if isinstance(value, datetime):
            zone = value.tzinfo and timezone.utc
            return (value - datetime(1960, 1, 1, tzinfo=zone)) / timedelta(seconds=1)
        if isinstance(value, date):
            return float((value - date(1960, 1, 1)).days)
        return sas.MISSING if pd.isna(value) else float(np.nan_to_num(float(value)))

    def column(values):
        if _sql_type("mysql", str(values.type)) == "TEXT":
            return [value or "" for value in values.to_pylist()]
        return [number(value) for value in _values(values)]

    return pd.DataFrame({name: column(table[name]) for name in table.column_names})
