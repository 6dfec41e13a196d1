"""The SQL, run by each real database and compared row by row with the printed table."""

import sqlite3
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
import sqlglot

import woewidget as ww
from tests.awkward import LEVELS, assert_same_rows, binnings, expected, scoring

TABLE = "my table"


def fetched(cursor):
    return pd.DataFrame(cursor.fetchall(), columns=[column[0] for column in cursor.description])


@pytest.fixture
def database(request, tmp_path):
    """A function that runs SQL on the scoring rows."""
    df, path = scoring(), str(tmp_path / "rows.parquet")
    df.to_parquet(path, index=False, coerce_timestamps="us")
    if request.param == "duckdb":
        with duckdb.connect() as link:
            link.execute(f"""CREATE TABLE "{TABLE}" AS FROM '{path}'""")
            link.execute(f"""UPDATE "{TABLE}" SET x = 'NaN' WHERE x IS NULL AND id % 2 = 0""")
            yield lambda sql: fetched(link.execute(sql))
    elif request.param == "sqlite":
        with closing(sqlite3.connect(":memory:")) as link:
            df.assign(day=df["day"].dt.strftime("%F %T")).to_sql(TABLE, link, index=False)
            yield lambda sql: fetched(link.execute(sql))
    elif request.param == "spark":
        spark = request.getfixturevalue("spark")
        spark.read.parquet(path).createOrReplaceTempView(f"`{TABLE}`")
        yield lambda sql: pd.DataFrame([row.asDict() for row in spark.sql(sql).collect()])
    else:
        link = request.getfixturevalue("postgres")
        types = {"f8": "float8", "f4": "real", "i8": "bigint", "b1": "boolean", "M8": "timestamp"}
        columns = ", ".join(
            f"""{sqlglot.exp.to_identifier(name, True).sql()} {types.get(f"{x.dtype.kind}{getattr(x.dtype, 'itemsize', '')}", "text")}"""
            for name, x in df.items()
        )
        link.execute(f'DROP TABLE IF EXISTS "{TABLE}"; CREATE TABLE "{TABLE}" ({columns})')
        with link.cursor().copy(f'COPY "{TABLE}" FROM STDIN') as copy:
            for row in df.astype(object).where(df.notna(), None).itertuples(index=False):
                copy.write_row(row)
        link.execute(f"""UPDATE "{TABLE}" SET x = 'NaN' WHERE x IS NULL AND id % 2 = 0""")
        yield lambda sql: fetched(link.execute(sql))


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize("database", ["duckdb", "sqlite", "postgresql", "spark"], indirect=True)
def test_sql_follows_the_table(database, closed, request):
    s, dialect = binnings(closed), request.node.callspec.params["database"]
    for options in ({}, {"output": "label"}, {"output": "index"}, {"unseen": "worst"}):
        found = database(s.to_sql(dialect, TABLE, keep=["id"], **options)).sort_values("id")
        assert list(found) == ["id", *s]
        assert_same_rows(found, expected(s, scoring(), **options))


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize("engine", ["duckdb", "polars", "spark"])
def test_lazy_transform_follows_the_table(engine, closed, request, tmp_path):
    s, path = binnings(closed), str(tmp_path / "rows.parquet")
    scoring().to_parquet(path, index=False, coerce_timestamps="us")
    if engine == "spark":
        rows = s.transform(request.getfixturevalue("spark").read.parquet(path)).collect()
        found = pd.DataFrame([row.asDict() for row in rows])
    elif engine == "duckdb":
        found = s.transform(duckdb.read_parquet(path)).df()
    else:
        found = s.transform(pl.scan_parquet(path)).collect()
    assert_same_rows(found, expected(s, scoring()))


@pytest.mark.parametrize("closed", ["right", "left"])
def test_sql_server_parses_and_means_the_same(closed):
    s = binnings(closed)
    [tree] = sqlglot.parse(s.to_sql("sqlserver", f"main.{TABLE}"), read="tsql")
    assert tree.named_selects == list(s)
    assert set(LEVELS) <= {text.this for text in tree.find_all(sqlglot.exp.National)}
    # Translated, it runs on DuckDB, whose text comparisons are already exact.
    tree = tree.transform(lambda node: node.this if isinstance(node, sqlglot.exp.Collate) else node)
    sql = tree.sql("duckdb").replace("AS REAL", "AS DOUBLE").replace("NCHAR(", "CHR(")
    # DuckDB's LIKE has no classes, so the check of text is left to test_wildcards.py.
    sql = sql.replace("AND NOT CONCAT", "AND FALSE AND NOT CONCAT").replace(
        "AND NOT '#'", "AND FALSE AND NOT '#'"
    )
    with duckdb.connect() as link:
        link.from_df(scoring()).create("rows")
        link.execute(f'ALTER TABLE rows RENAME TO "{TABLE}"')
        assert_same_rows(link.sql(sql).df(), expected(s, scoring()))


def test_undefined_woe_is_null_and_durations_are_days():
    wait = pd.Series(pd.to_timedelta([1, 1, 36, 36], unit="h"), name="wait")
    b = ww.fit(wait, [0, 0, 0, 1], cuts=[1], smoothing=0)
    found = duckdb.from_df(wait.to_frame()).query("data", b.to_sql()).df()["wait"]
    np.testing.assert_array_equal(found, b.transform(wait))
    assert found.isna().sum() == 2


def test_what_sql_cannot_do_is_refused():
    b = ww.fit([1, 2] * 4, [0, 0, 1, 1] * 2)
    for call, message in (
        (b.to_sql, "no column name"),
        (lambda: b.to_sql("postgress"), "Did you mean 'postgresql'"),
        (lambda: b.to_sql(unseen="error"), "cannot raise"),
        (lambda: ww.BinningSet({"${a}": b}).to_sql("spark"), "cannot be written"),
    ):
        with pytest.raises(ww.WoeError, match=message):
            call()
