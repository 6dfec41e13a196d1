import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy.stats import chi2_contingency, ks_2samp
from sklearn.metrics import roc_auc_score

import woewidget as ww
from tests.support import pandas_table, portfolio, rows

CUTS = [35, 45, 50, 62]


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_table_equals_pandas(seed, weighted, closed):
    x, y, weight = portfolio(seed, 3_000)
    y = y if seed % 2 else 1 - y
    b = ww.fit(x, y, weight=weight if weighted else None, cuts=CUTS, closed=closed)
    weight = weight if weighted else pd.Series(1.0, x.index)
    expected, table = pandas_table(x, y, CUTS, weight, closed == "right"), b.table()
    pd.testing.assert_frame_equal(table[expected.columns], expected, rtol=1e-10)
    groups = b.transform(x, output="index")
    assert table["rows"].tolist() == groups.value_counts().sort_index().tolist()
    mean = (x * weight).groupby(groups).sum(min_count=1) / weight.groupby(groups).sum()
    for name, column in {
        "min": x.groupby(groups).min(),
        "max": x.groupby(groups).max(),
        "mean": mean,
    }.items():
        assert table[name].tolist() == approx(column.tolist(), nan_ok=True)
    assert b.gini == approx(2 * roc_auc_score(y, -b.transform(x), sample_weight=weight) - 1)


def test_table_columns_and_independence(loans):
    b = ww.fit(loans["ltv"], loans["bad"])
    table = b.table()
    assert " ".join(table) == (
        "bin kind rows count share good bad good_share bad_share bad_rate woe iv min max mean adjusted"
    )
    table.loc[0, ["woe", "rows"]] = 99
    table.columns.name = "changed"
    assert b.table()["woe"][0] < 99
    assert b.table().columns.name is None
    with pytest.raises(AttributeError, match="immutable"):
        b.cuts = (1,)
    assert pickle.loads(pickle.dumps(b)) == copy.deepcopy(b) == b != b.with_cuts([90])


def test_later_changes_to_the_input_do_not_reach_a_binning():
    x, y = np.arange(100.0), np.arange(100) % 3 == 0
    b = ww.fit(x, y, cuts=[50])
    x[:] = 0
    assert b.with_cuts([9]).table()["rows"].tolist() == [10, 90]


def test_an_outlier_does_not_spoil_other_means():
    x = np.append(-1e18, np.arange(5_000.0))
    assert ww.fit(x, np.arange(len(x)) % 2, cuts=[-1, 99]).table()["mean"][1:].tolist() == [
        49.5,
        2549.5,
    ]


def test_ks_equals_scipy(loans):
    b = ww.fit(loans["bureau_score"], loans["bad"])
    woe = b.transform(loans["bureau_score"])
    assert b.ks == approx(ks_2samp(woe[loans["bad"] == 0], woe[loans["bad"] == 1]).statistic)


def test_sign_and_scale_change_only_woe(loans):
    plain = ww.fit(loans["ltv"], loans["bad"])
    other = ww.fit(loans["ltv"], loans["bad"], woe="bad/good", woe_scale=100)
    assert other.table()["woe"].to_numpy() == approx(-100 * plain.table()["woe"].to_numpy())
    assert (other.iv, other.gini, other.trend) == (plain.iv, plain.gini, plain.trend)
    assert other.checks().loc["logit (Zeng)", "passed"]


@pytest.mark.parametrize(
    ("bads", "trend"),
    [
        *(([1, 2, 2], "increasing"), ([3, 2, 1], "decreasing"), ([2, 2, 2], "flat")),
        *(([1, 3, 2], "peak"), ([3, 1, 2], "valley"), ([1, 3, 2, 4], "irregular")),
    ],
)
def test_trend_names(bads, trend):
    cells = [(value, 10 - bad, bad) for value, bad in enumerate(bads)]
    assert ww.fit(*rows(*cells, (np.nan, 1, 9)), cuts=range(len(bads) - 1)).trend == trend


def test_merges_and_manual_woe_follow_their_bin():
    x, y, _ = portfolio(1)
    b = ww.fit(x, y, cuts=CUTS, special=[999], merge={999: 3}, manual_woe={3: 1.5, "Missing": 0.25})
    split_elsewhere = b.with_cuts([20, *CUTS]).table()
    assert split_elsewhere.loc[4, ["bin", "woe", "adjusted"]].tolist() == [
        "(50, 62] + Special 999",
        1.5,
        True,
    ]
    assert b.with_cuts([*CUTS[1:], 70]).table().loc[2, ["bin", "woe"]].tolist() == [
        "(50, 62] + Special 999",
        1.5,
    ]
    split_itself = b.with_cuts([*CUTS, 61]).table()
    assert split_itself["adjusted"].tolist() == [False] * 6 + [True]
    assert b.with_woe(3, None).with_woe("missing", None).iv == b.iv
    assert "set by hand" in repr(b)
    assert "set by hand" in b._repr_html_()


def test_a_code_merged_into_missing_moves_with_it():
    x, y, _ = portfolio(2)
    b = ww.fit(x, y, cuts=[50], special=[999], merge={999: "Missing"})
    assert b.table()["rows"][2] == (x.isna() | (x == 999)).sum()
    assert b.with_merged("missing", 0).transform([999, np.nan], output="index").tolist() == [0, 0]


def test_logit_check_equals_statsmodels():
    x, y, weight = portfolio(3)
    values = x.fillna(50).clip(upper=90) / 30
    theirs = sm.GLM(y, sm.add_constant(values), sm.families.Binomial(), freq_weights=weight).fit()
    ours = ww.logit_check(values, y, weight=weight)
    assert [ours.intercept, ours.slope] == approx(theirs.params.tolist(), rel=1e-6)
    assert not ours.passed


def test_logit_check_sees_the_wrong_sign_a_shift_and_a_small_override(loans):
    x, y = loans["ltv"], loans["bad"]
    b = ww.fit(x, y)
    woe = b.transform(x)
    assert ww.logit_check(woe.round(4), y).passed
    assert not ww.logit_check(woe, y, woe="bad/good").passed
    assert not ww.logit_check(woe + 0.01, y).passed
    assert not ww.logit_check(y * 1.0, y).passed
    nudged = b.with_woe(2, b.table()["woe"][2] + 0.001).checks().loc["logit (Zeng)"]
    assert not nudged["passed"]
    assert "set by hand" in nudged["reason"]


def failed(b):
    return set(b.checks().query("~passed").index)


def test_each_check_can_fail_alone():
    sound = [(1, 900, 100), (2, 850, 150), (3, 800, 200), (np.nan, 85, 15)]
    assert failed(b := ww.fit(*rows(*sound), cuts=[1, 2])) == set()
    assert failed(b.with_merged("missing", 1)) == {"merged missing"}
    assert failed(b.with_woe(0, 1)) == {"logit (Zeng)"}
    assert failed(ww.fit(*rows(*sound), cuts=[1, 2], trend="decreasing")) == {"trend"}
    assert failed(ww.fit(*rows(*sound), cuts=[1, 2], min_share=0.33)) == {"bin size"}
    assert failed(ww.fit(*rows((1, 90, 10), (2, 40, 60)))) == {"high IV"}
    assert "single-class bins" in failed(ww.fit(*rows(*sound, (9, 3, 0)), special=[9]))
    alike = ww.fit(*rows((1, 90, 10), (2, 85, 15)))
    assert failed(alike) == {"alike neighbours"}
    p = chi2_contingency([[90, 10], [85, 15]], correction=False).pvalue
    assert f"p = {p:.2f}" in alike.checks().loc["alike neighbours", "reason"]


def test_evaluate_equals_pandas(loans):
    train, test = loans[:4_000], loans[4_000:]
    b = ww.fit(train["bureau_score"], train["bad"])
    e = b.evaluate(test["bureau_score"], test["bad"], weight=test["weight"], time=test["opened"])
    expected = pandas_table(test["bureau_score"], test["bad"], b.cuts, test["weight"])
    assert e.table()["woe"].to_numpy() == approx(expected["woe"].to_numpy())
    assert e.iv == approx(expected["iv"].sum())
    now, before = (expected["good"] + expected["bad"]) / test["weight"].sum(), b.table()["share"]
    assert e.psi == approx(((now - before) * np.log(now / before)).sum())
    auc = roc_auc_score(
        test["bad"], -b.transform(test["bureau_score"]), sample_weight=test["weight"]
    )
    assert e.gini == approx(2 * auc - 1)
    quarter = test[test["opened"].dt.to_period("Q") == "2023Q2"]
    alone = b.evaluate(quarter["bureau_score"], quarter["bad"], weight=quarter["weight"])
    period = e.by_period().query("period == '2023Q2'")
    assert period["bad_rate"].tolist() == approx(alone.table()["bad_rate"].tolist())
    assert period["psi"].tolist() == approx([alone.psi] * len(period))


def test_evaluate_counts_unseen_values_apart():
    b = ww.fit(*rows(("a", 8, 2), ("b", 2, 8)))
    table = b.evaluate(*rows(("a", 4, 1), ("c", 2, 2), (None, 1, 0))).table()
    assert table[["kind", "rows"]].to_numpy().tolist() == [
        ["group", 5],
        ["group", 0],
        ["unseen", 5],
    ]
    assert np.isfinite(table["psi"]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_bin": 3}, "Did you mean 'max_bins'"),
        ({"method": "isotnic"}, "Did you mean 'isotonic'"),
        ({"trend": "up"}, "Choose from"),
        ({"min_share": 5}, "0.05 for 5%"),
        ({"max_bins": 2.5}, "whole number"),
        ({"cuts": [np.nan]}, "finite number"),
        ({"cuts": range(5_000)}, "limit of 1,000"),
        ({"cuts": [1], "categorical": True}, "has groups and no cuts"),
        ({"groups": [[1], [1, 2]]}, "two groups"),
        ({"valid_range": (5, 1)}, "backwards"),
        ({"special": [np.nan]}, "own bin"),
        ({"merge": {7: 0}}, "no special code 7"),
        ({"manual_woe": {9: 0}}, "no bin 9"),
        ({"weight": [-1] + [1] * 19}, "negative in 1 row"),
        ({"weight": [None] + [1] * 19}, "missing or infinite in 1 row"),
        ({"weight": [1, 2]}, "20 rows but weight has 2"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.fit(*rows((1, 8, 2), (2, 2, 8)), **options)
