"""What is particular to SQL. test_conformance.py runs it in each real database."""

import random
import re
from functools import partial

import duckdb
import numpy as np
import pandas as pd
import psycopg
import pyarrow as pa
import pytest
import sqlglot
from sqlglot import exp

import woewidget as ww
from tests.awkward import LEVELS, ODD_NAME, assert_same_rows, binnings, expected, scoring, training
from tests.codegen import sas
from tests.codegen.consumers import DATABASES, TABLE, as_sas, query, score
from tests.codegen.test_conformance import drawn, one_bin_each

NOT_RUN = {
    "sqlserver": "tsql",
    "oracle": "oracle",
    "snowflake": "snowflake",
}


def branches(sql, dialect):
    """The last SELECT's cases, with each literal as its value."""

    def value(node):
        if isinstance(node, exp.DPipe):
            return value(node.this) + value(node.expression)
        if isinstance(node, (exp.Paren, exp.Cast, exp.StrToTime)):
            return value(node.this)
        if isinstance(node, exp.Chr):
            return chr(int(node.expressions[0].name))
        if isinstance(node, exp.National) or node.is_string:
            return node.name
        return float(node.sql())

    # sqlglot does not know Oracle's suffix for a BINARY_DOUBLE.
    [tree] = sqlglot.parse(re.sub(r"(\de[-+]?\d+)d\b", r"\1", sql), read=dialect)
    found = {}
    for column in tree.selects:
        found[column.alias] = [
            (
                type(case.this),
                [value(v) for v in case.this.expressions or [case.this.expression]],
                case.args["true"].sql(),
            )
            for case in column.find_all(exp.If)
            if isinstance(case.this, (exp.In, exp.LT, exp.LTE, exp.GT))
            and case.this.find(exp.Column)
            and not case.this.find(exp.Typeof)
        ]
    return found


@pytest.mark.parametrize("dialect", NOT_RUN)
def test_sql_that_is_not_run_parses_and_has_the_cases_of_sql_that_is(dialect):
    names = ["x", "whole", "narrow", "select", "code", "flag", "money", "day"]
    s = binnings("right")[names if dialect == "oracle" else [*names, ODD_NAME]]
    found = branches(s.to_sql(dialect, TABLE, output="index"), NOT_RUN[dialect])
    assert found == branches(s.to_sql("duckdb", TABLE, output="index"), "duckdb")
    assert set(LEVELS) == {level for _, levels, _ in found["select"] for level in levels}
    sql = re.sub(r"(\de[-+]?\d+)d\b", r"\1", drawn(0)[0].to_sql(dialect, check=True))
    assert sqlglot.parse_one(sql, read=NOT_RUN[dialect]).named_selects[-1] == "difference"


@pytest.mark.parametrize("system", [*DATABASES[:5], "bigquery", "sas"])
def test_the_check_sets_found_rows_beside_fitted_ones(system, request):
    s, df = binnings("right")[["x", "select", "money"]], training()[["x", "select", "money"]]
    df = pd.concat([df, pd.DataFrame({"x": [0.2], "select": ["new"], "money": ["$5"]})])
    table = pa.Table.from_pandas(df, preserve_index=False)
    if system == "sas":
        found = sas.run(s.to_sas(check=True), as_sas(table))
    else:
        found = query(system, s.to_sql(system, TABLE, check=True), table, request)
    fitted = [
        (name, label, rows)
        for name, b in s.items()
        for label, rows in [*b.table()[["bin", "rows"]].to_numpy(), ("Unseen", 0)]
    ]
    assert list(found[["variable", "bin", "fitted_rows"]].itertuples(index=False)) == fitted
    assert (found["found_rows"] - found["fitted_rows"]).tolist() == found["difference"].tolist()
    assert found.query("difference != 0")[["bin", "difference"]].to_numpy().tolist() == [
        ["(0.1, 0.3]", 1],
        ["Unseen", 1],
        ["(-inf, 950]", 1],
    ]


def test_a_wide_table_and_a_long_list_stay_within_the_limits(request, monkeypatch):
    monkeypatch.setattr("woewidget.codegen.sql._WIDEST", 9)
    monkeypatch.setattr("woewidget.codegen.sql._MOST_PARTS", 4)
    b = ww.fit([1, 1, 2, 2], [0, 1, 0, 1], cuts=[1])
    s = ww.BinningSet({f"text_{n}": b for n in range(6)})
    table = pa.table({name: ["1", "$2"] for name in s})
    assert s.to_sql().count('AS "text_') == 6 * 2 + 3
    assert score("sqlite", s, table, request, output="index").sum(axis=1).tolist() == [0, 6]
    found = query("sqlite", s.to_sql("sqlite", TABLE, check=True), table, request)
    assert found["found_rows"].tolist() == [1, 1, 0] * 6
    x = pd.Series([f"L{n}" for n in range(2_500)] * 2, name="x")
    sql = ww.fit(x, [0] * 2_500 + [1] * 2_500, groups=[x.unique()]).to_sql("oracle")
    lists = sqlglot.parse_one(sql, read="oracle").find_all(exp.In)
    assert sorted(len(found.expressions) for found in lists) == [500, 1_000, 1_000]


@pytest.mark.parametrize("as_text", [False, True])
def test_sqlite_keeps_a_value_on_its_cut(as_text, request):
    rng = random.Random(0)
    cuts = {0.656028, *(round(rng.random(), 6) for _ in range(600))}
    cuts = sorted(cuts if as_text else {*cuts, *(rng.random() * 10.0**n for n in range(-40, 40))})
    x = pd.Series(cuts * 2, name="x")
    for closed in ("left", "right"):
        s = ww.BinningSet({"x": ww.fit(x, x.index < len(cuts), cuts=cuts, closed=closed)})
        table = pa.table({"x": list(map(str, cuts)) if as_text else cuts})
        found = score("sqlite", s, table, request, output="index")["x"]
        assert found.tolist() == [n + (closed == "left") for n in range(len(cuts))]


@pytest.mark.parametrize(
    ("database", "kind"),
    [
        ("postgresql", "char(8)"),
        ("postgresql", "text COLLATE blind"),
        ("sqlite", "TEXT COLLATE NOCASE"),
        ("mysql", "CHAR(8) CHARACTER SET latin1"),
    ],
)
def test_a_columns_padding_and_collation_change_nothing(database, kind, request):
    if "blind" in kind:
        request.getfixturevalue("postgres").execute(
            "CREATE COLLATION IF NOT EXISTS blind "
            "(provider = icu, locale = 'und-u-ks-level1', deterministic = false)"
        )
    sql = ww.BinningSet({"x": one_bin_each("a       ", "A       ", "é       ")}).to_sql(
        database, TABLE, output="index"
    )
    found = query(database, sql, pa.table({"x": ["a", "A", "é", "e"]}), request, {"x": kind})
    assert found["x"].tolist() == [0, 1, 2, -1]


def test_a_case_blind_column_in_duckdb_keeps_its_levels():
    with duckdb.connect() as link:
        link.execute("CREATE TABLE data (x VARCHAR COLLATE NOCASE, y INT)")
        link.execute("INSERT INTO data VALUES ('a', 0), ('A', 0), ('a', 1), ('A', 1)")
        s = ww.screen(link.table("data"), "y", overrides={"x": {"groups": [["a"], ["A"]]}})
        assert s["x"].table()["rows"].tolist() == [2, 2]
        for found in (link.sql(s.to_sql(output="index")), s.transform(link.table("data"), "index")):
            assert found.df()["x"].tolist() == [0, 1, 0, 1]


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


def test_postgresql_in_another_encoding(postgres):
    postgres.execute("CREATE DATABASE western ENCODING 'LATIN1' TEMPLATE template0")
    s = ww.BinningSet({"x": one_bin_each("a", "é"), "n": one_bin_each(1, 2)})
    with psycopg.connect(postgres.info.dsn, dbname="western") as link:
        link.execute("CREATE TABLE data AS SELECT 'é ' AS x, '£2' AS n")
        assert link.execute(s.to_sql("postgresql", output="index")).fetchall() == [(1, 1)]


@pytest.mark.parametrize("database", [*DATABASES[:5], "bigquery"])
def test_typed_sql_follows_the_table_on_clean_columns(database, request):
    s, df = binnings("right"), scoring().astype({"day": "M8[us]"})[:60]
    wanted = expected(s, df, "label")
    df["money"] = df["money"].map({"$1,200": 1200, " 950 ": 950, "(3.5)": -3.5, "$2,000.75": 2e3})
    table = pa.Table.from_pandas(df, preserve_index=False).replace_schema_metadata()
    assert_same_rows(score(database, s, table, request, output="label", typed=True), wanted)


def test_typed_sql_is_mostly_bins(loans):
    card = ww.fit_scorecard(ww.screen(loans, "bad", tidy=True), loans)
    sql = card.to_sql(typed=True)
    bins = [line for line in sql.splitlines() if line.lstrip().startswith(("WHEN", "ELSE"))]
    assert len("".join(bins)) > 0.6 * len(sql)
    assert not re.search("TRIM|CAST|REPLACE", sql)
    found = duckdb.from_df(loans).query("data", sql).df()["score"]
    assert found.tolist() == card.score(loans).tolist()


@pytest.mark.parametrize("typed", [False, True])
def test_a_level_that_was_padded_in_fitting_is_found_with_or_without_it(typed, request):
    s = ww.BinningSet({"term": one_bin_each(" 36 months", " 60 months")})
    table = pa.table({"term": [" 36 months", "60 months", "\t60 months", "12 months"]})
    found = score("duckdb", s, table, request, output="index", typed=typed)
    assert found["term"].tolist() == [0, 1, -1 if typed else 1, -1]


def test_long_lists_in_duckdb_keep_the_rows_in_order():
    levels = [f"L{n}" for n in range(200)]
    b = ww.fit(levels * 2, [0] * 200 + [1] * 200, groups=[levels[:100], levels[100:]])
    s, numbers = ww.BinningSet({"x": b}), np.arange(400_000) * 7 % 211
    with duckdb.connect(config={"threads": 4}) as link:
        link.execute(
            "CREATE TABLE data AS SELECT 'L' || (range * 7 % 211) || repeat(' ', range % 2) AS x "
            "FROM range(400000)"
        )
        for found in (link.sql(s.to_sql(output="index")), s.transform(link.table("data"), "index")):
            wanted = np.where(numbers < 200, numbers // 100, -1)
            np.testing.assert_array_equal(found.fetchnumpy()["x"], wanted)


@pytest.mark.parametrize("consumer", ["duckdb", "lazy duckdb"])
def test_long_lists_in_duckdb_match_whole_values_only(consumer, request, monkeypatch):
    monkeypatch.setattr("woewidget.codegen.dialects.duckdb._LONGEST_PATTERN", 90)
    texts = [*LEVELS, "a.c", "a|b", "(x", "[^y]+", "\\d", "", *(f"L{n}" for n in range(50))]
    cases = {
        "text": (texts, ["abc", "a", "z", "7", "L", "L100"]),
        "code": (list(range(-7, len(texts) - 7)), [0.5, -70, 100, 1e21, np.inf, 10.01]),
    }
    for name, (levels, others) in cases.items():
        x = pd.Series(levels * 2, dtype=object)
        s = ww.BinningSet({name: ww.fit(x, x.index < len(levels), groups=[levels])})
        found = score(consumer, s, pa.table({name: levels + others}), request, output="index")
        assert found[name].tolist() == [0] * len(levels) + [-1] * len(others)


def test_names_that_differ_only_in_case(request):
    s = ww.BinningSet({"age": one_bin_each(1, 2), "AGE": one_bin_each(2, 1)})
    for dialect in ("duckdb", "sqlite", "mysql", "spark", "sqlserver", "bigquery"):
        for call in (
            s.to_sql,
            partial(s.to_sql, check=True),
            partial(s[["age"]].to_sql, keep="Age"),
        ):
            with pytest.raises(ww.WoeError, match="for one column"):
                call(dialect)
    with pytest.raises(ww.WoeError, match="for one column"):
        s.to_sql("oracle", fold_case=True)
    found = score("postgresql", s, pa.table({"age": [1], "AGE": [1]}), request, output="index")
    assert found.to_numpy().tolist() == [[0, 1]]


def test_folded_names_are_those_of_a_table_made_without_quotes(postgres):
    s = ww.BinningSet({"Age": one_bin_each(1, 2), "Net pay": one_bin_each("a", "b")})
    postgres.execute("""CREATE TABLE Folded AS SELECT 7 AS Id, 2 AS Age, 'a' AS "Net pay" """)
    sql = s.to_sql("postgresql", "Folded", keep=["Id"], output="index", fold_case=True)
    assert postgres.execute(sql).fetchall() == [(7, 1, 0)]
    for dialect in ("oracle", "snowflake"):
        sql = s.to_sql(dialect, "risk.loans", keep=["id"], fold_case=True, typed=True)
        assert set(re.findall('"(.*?)"', sql)) == {"RISK", "LOANS", "ID", "AGE", "Net pay"}


def test_sql_with_no_key_says_how_to_get_one():
    s = ww.BinningSet({"x": one_bin_each(1, 2)})
    assert "keep=" in s.to_sql().splitlines()[0]
    assert s.to_sql(keep=["id"]).startswith("SELECT")


@pytest.mark.parametrize("database", [*DATABASES[:4], "bigquery"])
def test_a_time_needs_no_seconds(database, request):
    x = pd.to_datetime(["2021-01-01 10:30", "2021-01-01 10:31"])
    s = ww.BinningSet({"x": ww.fit(x, [0, 1], cuts=[x[0]])})
    texts = [" 2021-01-01 10:30", "2021-01-01T10:31 ", "2021-01-01 10:30:01", "2021-01-01 10:30Z"]
    texts.append("2021-01-01 11:30+01:00")
    found = score(database, s, pa.table({"x": texts}), request, output="index")
    assert found["x"].tolist() == [0, 1, 1, 0, 0]
