import duckdb
import numpy as np
import pandas as pd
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
