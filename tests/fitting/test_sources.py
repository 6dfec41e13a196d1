"""Polars, PyArrow, DuckDB and Spark against pandas, each reading the same Parquet file."""

from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import woewidget as ww
from woewidget.fitting.sources import lazy
from woewidget.inputs import engines

LAZY = ["duckdb", "polars lazy", "spark"]
SMALL = {"weight": "weight", "special": {"months_at_job": [998, 999], "region": ["west"]}}
SMALL["overrides"] = {
    "age": {"valid_range": (21, 70), "closed": "left"},
    "ltv": {"categorical": True},
}


@pytest.fixture
def opened(request, tmp_path):
    """A function from a pandas frame to the engine's own frame."""

    def convert(df):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.parquet"
        df.to_parquet(path, index=False, coerce_timestamps="us")
        if request.param == "spark":
            return request.getfixturevalue("spark").read.parquet(str(path))
        readers = {"duckdb": duckdb.read_parquet, "polars lazy": pl.scan_parquet}
        return (readers | {"polars": pl.read_parquet, "pyarrow": pq.read_table})[request.param](
            str(path)
        )

    return convert


def collected(frame):
    frame = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
    return next(
        getattr(frame, name) for name in ("df", "toPandas", "to_pandas") if name in dir(type(frame))
    )()


def assert_same_table(ours, theirs):
    pd.testing.assert_frame_equal(ours.table(), theirs.table(), rtol=1e-9)


@pytest.fixture(scope="module")
def mixed(loans):
    df = loans[:2_500]
    return df.assign(
        grade=df["grade"].astype(str).mask(df["noise"] > 1.5),
        bad=df["bad"].map({0: "good", 1: "bad"}).mask(df["noise"] < -2),
        narrow=(df["ltv"] / 100).astype("float32"),
        flag=df["arrears"] > 0,
        cents=[Decimal(f"{value:.2f}") for value in df["arrears"]],
        **{'a."b` c': [f"${value:,.0f}" for value in df["income"]]},
    )


@pytest.mark.parametrize("opened", [*LAZY, "polars", "pyarrow"], indirect=True)
def test_results_equal_pandas(opened, mixed):
    frame = opened(mixed)
    ours, theirs = (ww.screen(data, "bad", **SMALL) for data in (frame, mixed))
    assert list(ours) == list(theirs)
    for name in theirs:
        assert_same_table(ours[name], theirs[name])
    pd.testing.assert_frame_equal(ours.summary(), theirs.summary(), rtol=1e-9)
    for output in ("woe", "label"):
        scored = theirs.transform(frame, output=output)
        assert type(scored) is type(frame)
        pd.testing.assert_frame_equal(
            collected(scored),
            theirs.transform(mixed, output=output),
            check_dtype=False,
            check_exact=True,
        )


@pytest.mark.parametrize("opened", LAZY, indirect=True)
def test_hold_out_and_periods_equal_pandas(opened, loans):
    options = SMALL | {"columns": ["bureau_score", "age", "region"], "time": "opened"}
    train, test = loans[:4_000], loans[4_000:]
    ours = ww.explore(opened(train), "bad", validation=opened(test), column="age", **options)
    theirs = ww.explore(train, "bad", validation=test, column="age", **options)
    pd.testing.assert_frame_equal(ours.binnings.summary(), theirs.binnings.summary(), rtol=1e-9)
    periods = [w._session.study.by_period(w._session.editor.bins) for w in (ours, theirs)]
    for mine, other in zip(*periods, strict=True):
        assert mine == pytest.approx(other, nan_ok=True)


@pytest.mark.parametrize("opened", LAZY, indirect=True)
@pytest.mark.parametrize("closed", ["right", "left"])
def test_a_grid_keeps_every_count_exact(opened, closed, monkeypatch):
    monkeypatch.setattr(lazy, "TOO_MANY", 1_000)
    rng = np.random.default_rng(0)
    x = rng.normal(0, 2, 20_000) * 10.0 ** rng.integers(-1, 4, 20_000)
    x[:6_000] = rng.choice([0.07, 0.29, 0, -1.1, 1000, 1234, 999.95, np.nan, 999991, 999992], 6_000)
    x[:2] = np.inf, -np.inf
    df = pd.DataFrame(
        {"x": x, "narrow": x.astype("f4"), "coded": x, "offset": 1e6 + rng.random(len(x))}
    )
    df["text"] = [f"{value:,.3f}" for value in x]
    df["moment"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(
        rng.integers(0, 10**8, len(x)), unit="s"
    )
    df["bad"] = rng.random(len(x)) < 0.2 + 0.1 * np.tanh(np.nan_to_num(x))
    options = {
        "closed": closed,
        "overrides": {"coded": {"special": [999.95], "valid_range": (None, 1e5)}},
    }
    frame = opened(df)
    ours, theirs = (
        ww.screen(frame, "bad", validation=frame, **options),
        ww.screen(df, "bad", **options),
    )
    assert not ours.skipped
    assert ours.summary()["psi"].max() == pytest.approx(0, abs=1e-12)
    for name, b in ours.items():
        assert any("on a grid" in note for note in b.notes)
        assert_same_table(b, theirs[name].with_cuts(b.cuts))
        assert b.iv >= 0.9 * theirs[name].iv
    for name in ("x", "narrow", "coded", "text"):
        moved = ours[name].with_cuts([-1.1, 0, 0.07, 0.29, 12.3456, 1000, 1234])
        assert moved.cuts == (-1.1, 0, 0.07, 0.29, 12.35, 1000, 1234)
        assert "12.3456" in moved.notes[-1] or "12.3456" in moved.notes[-2]
        assert_same_table(moved, theirs[name].with_cuts(moved.cuts))


@pytest.mark.parametrize("opened", LAZY, indirect=True)
def test_errors_match_those_in_memory(opened, loans):
    df = loans[["ltv", "purpose", "bad"]].assign(share=np.linspace(-0.2, 1, len(loans)))
    frame = opened(df)
    for target, options, message in (
        ("purpose", {}, "Say which means bad"),
        ("share", {}, "clip=True"),
        ("bad", {"weight": "share"}, "negative in 1,000 rows"),
        ("bda", {}, "Did you mean 'bad'"),
    ):
        with pytest.raises(ww.WoeError, match=message):
            ww.screen(frame, target, **options)
    assert_same_table(
        *(ww.screen(data, "share", clip=True, columns=["ltv"])["ltv"] for data in (frame, df))
    )
    partial = ww.screen(df[df["purpose"] != "car"], "bad", columns=["purpose"])
    with pytest.raises(ww.WoeError, match=f"{(df['purpose'] == 'car').sum():,} rows unseen"):
        partial.transform(frame, unseen="error")


def test_passes_do_not_grow_with_the_columns(monkeypatch):
    rng = np.random.default_rng(0)
    engine = type(engines.open_engine(pl.LazyFrame({"a": [1]})))
    fetch, fetched = engine.fetch, []
    monkeypatch.setattr(
        engine, "fetch", lambda *given: fetched.append(fetch(*given)) or fetched[-1]
    )
    passes = []
    for width in (3, 60):
        columns = {f"c{n}": rng.integers(0, 9, 20_000) for n in range(width)}
        ww.screen(pl.LazyFrame(columns | {"bad": rng.integers(0, 2, 20_000)}), "bad")
        passes.append(len(fetched))
    assert passes[1] == 2 * passes[0] <= 14
    assert max(len(column) for result in fetched for column in result.values()) == 60 * 9


def test_no_pass_fetches_more_than_a_few_grids(monkeypatch):
    rng, rows = np.random.default_rng(0), 100_000
    columns = {f"c{n}": rng.random(rows) + n for n in range(3)}
    frame = pl.LazyFrame(columns | {"bad": rng.random(rows) < columns["c0"] / 2})
    together = ww.screen(frame, "bad").summary()
    engine = type(engines.open_engine(frame))
    fetch, fetched = engine.fetch, []
    monkeypatch.setattr(
        engine, "fetch", lambda *given: fetched.append(fetch(*given)) or fetched[-1]
    )
    monkeypatch.setattr("woewidget.inputs.engines.aggregation.GRID_BATCH", 2)
    pd.testing.assert_frame_equal(ww.screen(frame, "bad").summary(), together)
    assert [len(set(got["item"])) for got in fetched if "low" in got] == [2, 1]


def test_spark_scores_with_no_python(spark, loans, capsys):
    df = loans[["ltv", "purpose", "bad"]][:500]
    ww.screen(df, "bad").transform(spark.createDataFrame(df)).explain(True)
    plan = capsys.readouterr().out
    assert "CASE WHEN" in plan
    assert "EvalPython" not in plan


def test_duckdb_enums_from_pandas_categories(loans):
    order = pd.CategoricalDtype(["north", "centre", "south", "west", "east"], ordered=True)
    df = loans[["purpose", "region", "bad"]].astype({"purpose": "category", "region": order})
    assert ww.screen(duckdb.from_df(df), "bad") == ww.screen(df, "bad")


def test_a_frame_that_changes_between_passes_is_refused(loans):
    with pytest.raises(ww.WoeError, match="different numbers of rows"):
        ww.screen(duckdb.from_df(loans).filter("random() < 0.5"), "bad")
