"""Small inputs on which WOE tools tend to go wrong. A cell is (value, goods, bads)."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows

BASE = [(1, 8, 2), (2, 2, 8)]
NAN = np.nan


def test_missing_is_scored_with_its_own_bin():
    b = ww.fit(*rows(*BASE, (NAN, 1, 3)), cuts=[1.5])
    assert b.transform([NAN])[0] == approx(-0.9316, abs=5e-5)
    assert b.transform([NAN], output="index")[0] == 2


def test_integer_code_in_a_float_column():
    b = ww.fit(*rows(*BASE, (0, 1, 3), (NAN, 3, 1)), cuts=[1.5], special=[0])
    assert b.table()["kind"].tolist() == ["interval", "interval", "special", "missing"]
    assert b.transform([0.0, -0.0, 0.1], output="index").tolist() == [2, 2, 0]


def test_labels_state_the_applied_cuts():
    b = ww.fit(*rows((0.011, 8, 2), (0.012, 5, 5), (0.013, 2, 8)))
    assert b.table()["bin"].tolist() == ["(-inf, 0.011]", "(0.011, 0.012]", "(0.012, inf)"]


def test_given_cuts_stay_and_the_reversal_is_flagged():
    b = ww.fit(*rows(*BASE, (3, 6, 4)), cuts=[1.5, 2.5], trend="increasing")
    assert (b.cuts, b.trend, b.is_monotonic) == ((1.5, 2.5), "peak", False)
    assert "80.0% in (1.5, 2.5] to 40.0%" in b.checks().loc["trend", "reason"]


def test_single_class_bin_stays_flagged():
    b = ww.fit(*rows((1, 5, 0), (2, 5, 5)), cuts=[1.5])
    assert b.table()["adjusted"].tolist() == [True, False]
    assert b.table()["woe"].tolist() == approx([math.log(0.55 / 0.1), math.log(0.5)])
    assert not b.checks().loc["single-class bins", "passed"]


def test_a_bin_with_no_bads_never_looks_risky():
    assert ww.fit(*rows((1, 1, 0), (2, 1000, 10)), cuts=[1]).table()["woe"][0] == 0
    assert ww.fit(*rows((1, 0, 1), (2, 10, 1000)), cuts=[1]).table()["woe"][0] == 0


def test_an_empty_bin_has_woe_zero_and_breaks_no_trend():
    b = ww.fit(*rows(*BASE), cuts=[1.2, 1.8])
    assert b.table().loc[1, ["rows", "woe", "iv"]].tolist() == [0, 0, 0]
    assert b.trend == "increasing"


def test_cuts_are_sorted_once_each():
    assert ww.fit(*rows(*BASE), cuts=[2.5, 1.5, 1.5, np.inf]).cuts == (1.5, 2.5)


def test_single_class_missing_leaves_the_others_textbook():
    table = ww.fit(*rows(*BASE, (NAN, 0, 2)), cuts=[1.5]).table()
    assert table["bad_rate"][2] == 1
    assert table["woe"][2] < 0
    assert table["woe"][:2].tolist() == approx([math.log(0.8 * 6), math.log(0.2 * 1.5)])


def test_a_code_that_never_occurs_is_remembered():
    b = ww.fit(*rows(*BASE), special=[99])
    with pytest.warns(ww.WoeWarning, match="1 row unseen"):
        assert b.transform([99])[0] == 0
    assert b.with_merged(99, 0).transform([99])[0] == b.table()["woe"][0]


def test_merged_missing_is_recomputed_when_a_cut_moves():
    b = ww.fit(*rows(*BASE, (3, 6, 4), (NAN, 1, 3)), cuts=[1]).with_merged("missing", 0)
    moved = b.with_cuts([2]).table()
    assert moved[["good", "bad"]].to_numpy().tolist() == [[11, 13], [6, 4]]
    assert moved["bin"][0] == "(-inf, 2] + Missing"
    assert b.with_merged("missing", None).table()["kind"].iloc[-1] == "missing"


def test_ties_never_hide_a_clear_split():
    assert ww.fit(*rows((0, 8, 2), (1, 5, 5), (2, 2, 8)), method="quantile").cuts == (0, 1)
    assert ww.fit(*rows((0, 1, 3), (1, 90, 9)), method="quantile").cuts == (0,)


def test_a_note_names_the_rule_that_blocked_the_split():
    b = ww.fit(*rows((1, 18, 2), (2, 2, 18), (NAN, 480, 480)), min_share=0.05)
    assert b.cuts == ()
    assert "min_share=0.05 blocks" in b.notes[0]


def test_limits_hold_together_or_the_conflict_is_named(loans):
    table = ww.fit(loans["income"], loans["bad"], max_bins=5, min_share=0.05).table()
    assert 2 <= len(table) <= 5
    assert table["share"].min() >= 0.05
    with pytest.raises(ww.WoeError, match=r"min_bins=5 and min_share=0\.3 conflict"):
        ww.fit(loans["income"], loans["bad"], min_bins=5, min_share=0.3)
    assert "min_bins=3 is not met" in ww.fit(*rows(*BASE), min_bins=3).notes[0]


@pytest.mark.parametrize("column", ["age", "noise", "income"])
def test_auto_is_at_least_either_direction(loans, column):
    trends = ("auto", "increasing", "decreasing")
    auto, *others = (ww.fit(loans[column], loans["bad"], trend=trend).iv for trend in trends)
    assert auto == max(others)


@pytest.mark.parametrize("rate", [0.08, 0.001])
def test_rare_bads_still_give_bins(rate):
    rng = np.random.default_rng(1)
    x = rng.normal(size=100_000)
    b = ww.fit(x, rng.random(len(x)) < rate * np.exp(0.7 * x - 0.245))
    assert len(b.cuts) >= 3
    assert b.trend == "increasing"


def test_an_unseen_level_is_not_missing():
    b = ww.fit(*rows(("a", 8, 2), ("b", 2, 8), (None, 1, 3)))
    with pytest.warns(ww.WoeWarning, match="2 rows unseen.*'c'") as caught:
        assert b.transform(["c", None, "c"], output="label").tolist() == [
            "Unseen",
            "Missing",
            "Unseen",
        ]
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(ww.WoeWarning):
        assert b.transform(["c"], unseen="worst")[0] == b.table()["woe"].min()
    with pytest.raises(ww.WoeError, match="'c'"):
        b.transform(["c"], unseen="error")


def test_different_indexes_are_an_error():
    x, y = rows(*BASE)
    with pytest.raises(ww.WoeError, match="different indexes"):
        ww.fit(x.set_axis(range(10, 30)), y)
    assert ww.fit(x, y).transform(x.set_axis(range(10, 30))).index[0] == 10


def test_quarter_weights_change_nothing():
    x, y = rows(*BASE, (NAN, 0, 2))
    plain, weighted = ww.fit(x, y), ww.fit(x, y, weight=[0.25] * 22)
    assert weighted.cuts == plain.cuts
    assert weighted.table()["woe"].tolist() == approx(plain.table()["woe"].tolist())


def test_awkward_column_names(tmp_path):
    x, y = rows(*BASE)
    names = ["a.b", "default", "count", "woe", 0]
    df = pd.DataFrame(dict.fromkeys(names, x) | {"y": y})
    ww.screen(df, "y").save(tmp_path / "bins.json")
    scored = ww.load(tmp_path / "bins.json").transform(df)
    assert list(scored.columns) == names
    assert scored.iloc[0].tolist() == approx([math.log(4)] * 5)
    assert ww.explore(df, "y", column=0).binning.name == 0


def test_float32_counts_as_its_decimal():
    x, y = rows((0.1, 8, 2), (0.7, 2, 8))
    narrow = x.astype("float32")
    assert ww.fit(narrow, y).cuts == (0.1,)
    assert ww.fit(x, y, cuts=[0.1]).transform(narrow, output="index").tolist()[9:11] == [0, 1]
    assert ww.fit(narrow, y, cuts=[0.7], closed="left").table()["rows"].tolist() == [10, 10]


def test_infinities_fall_in_the_outer_bins():
    b = ww.fit(*rows((-np.inf, 9, 1), (0, 5, 5), (np.inf, 1, 9)))
    assert b.table()["rows"].tolist() == [10, 10, 10]
    assert np.isfinite(b.cuts).all()


def test_values_outside_the_valid_range():
    few = ww.fit(*rows(*BASE, (-1, 2, 2), (99, 1, 3)), valid_range=(0, 10))
    assert few.table()["bin"].tolist()[2:] == ["Special -1", "Special 99"]
    with pytest.warns(ww.WoeWarning):
        assert few.transform([98], output="index")[0] == -1
    many = ww.fit(*rows(*BASE, *((100 + n, 1, 1) for n in range(21))), valid_range=(None, 10))
    assert many.table().iloc[-1][["bin", "rows"]].tolist() == ["Out of range", 42]
    assert many.transform([5000], output="index")[0] == 2
    assert "more than 20" in many.notes[-1]
