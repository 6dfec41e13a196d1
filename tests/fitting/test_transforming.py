import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring, transformed
from tests.support import rows


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize("unseen", ["neutral", "worst"])
@pytest.mark.parametrize("output", ["woe", "label", "index"])
def test_transform_follows_the_printed_table(closed, unseen, output):
    s, options = binnings(closed), {"output": output, "unseen": unseen}
    assert_same_rows(transformed(s, scoring(), **options), expected(s, scoring(), **options))


def test_the_ends_of_the_valid_range_are_valid():
    b = ww.fit(*rows((1, 8, 2), (9, 2, 8)), valid_range=(0, 10))
    with pytest.warns(ww.WoeWarning):
        assert b.transform([-0.1, 0, 10, 10.1], "index").tolist() == [-1, 0, 1, -1]


def test_worst_is_never_a_bin_with_no_woe():
    b = ww.fit(*rows((1, 8, 2), (2, 2, 8), (3, 0, 5)), cuts=[1, 2], smoothing=0)
    with pytest.warns(ww.WoeWarning):
        assert b.transform([None], "index", "worst").tolist() == [1]


@pytest.mark.parametrize("closed", ["right", "left"])
def test_values_on_any_of_very_many_cuts(closed):
    x, cuts = np.arange(101.0), np.arange(1.0, 100)
    b = ww.fit(x, x % 2, cuts=cuts, closed=closed)
    wanted = pd.cut(x, [-np.inf, *cuts, np.inf], right=closed == "right", labels=False)
    assert b.transform(x, "index").tolist() == wanted.tolist()


def test_a_float32_code_is_found_in_sql():
    x, y = rows((1, 8, 2), (2, 2, 8), (-999.9, 5, 5))
    b = ww.fit(x := x.astype("float32"), y, special=[-999.9])
    found = duckdb.from_df(x.to_frame()).query("data", b.to_sql(output="label")).df()
    assert found["x"].iloc[-1] == "Special -999.9"


def test_one_and_its_text_are_one_level():
    b = ww.fit(pd.Series([1, "1", "X", 1, "1", "X"]), [0, 1, 0, 1, 0, 1], groups=[["1"], ["X"]])
    assert b.table()[["bin", "rows"]].to_numpy().tolist() == [["1", 4], ["X", 2]]


def test_other_rows_of_another_type_are_counted_in_the_fitted_levels():
    b = ww.fit(["0", "1", "X"] * 2, [0, 0, 0, 1, 1, 1], groups=[["0"], ["1"], ["X"]])
    x, y = [0, 0, 1, 1, 1], [0, 1, 0, 1, 1]
    assert b.evaluate(x, y).table()["rows"].tolist() == [2, 3, 0]
    assert b.refit(x, y).groups[:2] == (("0",), ("1",))


@pytest.mark.parametrize("kind", ["polars", "arrow", "lazy polars", "duckdb"])
def test_long_whole_numbers_stay_apart_beside_a_null(kind):
    codes = [10**18 + 1, 10**18 + 2]
    df = pl.DataFrame({"x": [*codes, None] * 2, "y": [0, 0, 0, 1, 1, 1]})
    data = {
        "polars": df,
        "arrow": df.to_arrow(),
        "lazy polars": df.lazy(),
        "duckdb": duckdb.from_arrow(df.to_arrow()),
    }[kind]
    b = ww.screen(data, "y", categorical=["x"])["x"]
    assert sorted(level for group in b.groups for level in group) == codes


@pytest.mark.parametrize("lazy", [pl.LazyFrame, lambda data: duckdb.from_df(pd.DataFrame(data))])
def test_an_engines_refusal_of_text_is_explained(lazy):
    s = ww.screen(pd.DataFrame({"x": [1, 1, 2, 2], "y": [0, 1, 0, 1]}), "y")
    with pytest.raises(ww.WoeError, match="not a number: 'refused'"):
        s.evaluate(lazy({"x": ["1", "refused"], "y": [0, 1]}))


def test_pandas_on_spark_is_told_what_to_call():
    frame = type("DataFrame", (), {"__module__": "pyspark.pandas.frame"})()
    with pytest.raises(ww.WoeError, match=r"\.to_spark\(\)"):
        ww.screen(frame, "y")
