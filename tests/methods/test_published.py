"""Figures printed in the four papers. docs/reference/binning.md gives the sources."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import data, data_path, rows

ZENG = [(10, 41, 9), (20, 24, 6), (30, 7, 3), (40, 5, 0), (48, 5, 0), (np.nan, 8, 3)]


def printed(name):
    tables = json.loads(data_path("accepts_tables.json").read_text())
    return next(table for table in tables if table["name"] == name)


@pytest.mark.parametrize(
    "name",
    [
        *("ltv isobin", "ltv monobin", "bureau_score isobin", "bureau_score monobin"),
        *("rev_util smbinning", "rev_util monobin", "bureau_score smbinning"),
    ],
)
def test_lius_tables_from_their_cuts(name):
    paper, df = printed(name), data("accepts.csv")
    b = ww.fit(df[paper["column"]], df["bad"], cuts=paper["cuts"], smoothing=0)
    table = b.table()
    size = len(paper["good"]) - (paper["good"][-1] + paper["bad"][-1] == 0)
    assert table["good"].tolist() == paper["good"][:size]
    assert table["bad"].tolist() == paper["bad"][:size]
    expected = [woe.replace("-Inf", "nan") for woe in paper["printed_woe"][:size]]
    assert [f"{woe:.4f}" for woe in table["woe"]] == expected
    assert b.iv == approx(paper["exact_iv"], abs=1e-12)
    assert b.iv == approx(paper["printed_iv"], abs=3e-4)


TREE = {"method": "tree", "trend": None, "max_bins": 7, "min_share": 0.05}


@pytest.mark.parametrize(
    ("name", "options", "iv"),
    [
        ("ltv isobin", {"method": "isotonic"}, 0.18993),
        ("bureau_score isobin", {"method": "isotonic"}, 0.83597),
        ("bureau_score monobin", {"method": "monotone_quantile"}, 0.78097),
        ("rev_util monobin", {"method": "monotone_quantile"}, 0.08769),
        ("ltv monobin", {"method": "monotone_quantile", "max_bins": 6}, 0.16292),
        ("rev_util smbinning", TREE, 0.33515),
        ("bureau_score smbinning", TREE, 0.80658),
    ],
)
def test_methods_find_lius_cuts(name, options, iv):
    paper, df = printed(name), data("accepts.csv")
    b = ww.fit(df[paper["column"]], df["bad"], smoothing=0, **options)
    # Both sides of his cut at 560 have the same bad rate.
    assert list(b.cuts) == [cut for cut in paper["cuts"] if cut != 560]
    assert b.iv == approx(iv, abs=5e-6)


def test_monotone_quantile_from_twenty_stops_at_seven_bins_on_ltv():
    df = data("accepts.csv")
    assert len(ww.fit(df["ltv"], df["bad"], method="monotone_quantile").cuts) == 6


@pytest.mark.parametrize("method", ["isotonic", "monotone_quantile"])
def test_monotonic_methods_on_loss_given_default(method):
    df = data("lgd.csv")
    lgd = (1 - df["Recovery_rate"]).round(4)
    b = ww.fit(df["LTV"], lgd, method=method)
    means = lgd.groupby(pd.cut(df["LTV"], [-np.inf, *b.cuts, np.inf]), observed=True).mean()
    assert len(means) > 4
    assert means.is_monotonic_increasing
    assert b.table()["bad_rate"].to_numpy() == approx(means.to_numpy())


def test_siddiqis_age_table():
    counts = [(np.nan, 860, 140), (20, 3040, 960), (25, 4920, 1080), (28, 8100, 900)]
    counts += [(33, 9500, 500), (40, 6800, 200), (50, 2940, 60)]
    x, weight = np.repeat([c[0] for c in counts], 2), np.ravel([c[1:] for c in counts])
    b = ww.fit(x, [0, 1] * 7, weight=weight, cuts=[22, 26, 29, 35, 44], woe_scale=100)
    expected = [-108.980, -72.613, -4.526, 70.196, 128.388, 164.934, -42.719]
    assert b.table()["woe"].round(3).tolist() == expected


def test_zeng_pure_bin_left_out():
    x, y = rows(*ZENG)
    b = ww.fit(x, y, cuts=[10, 20, 30], woe="bad/good", smoothing=0)
    woe = [-0.061060, 0.068993, 0.607989, np.nan, 0.474458]
    assert b.table()["woe"].tolist() == approx(woe, abs=1e-6, nan_ok=True)
    fit = ww.logit_check(b.transform(x), y)
    assert (fit.intercept, fit.slope, fit.passed) == (approx(-1.4553, abs=5e-5), approx(1), True)


def test_zeng_borrowed_woe_fails():
    x, y = rows(*ZENG)
    b = ww.fit(x, y, cuts=[10, 20, 30], woe="bad/good", manual_woe={3: 0.6079893722})
    fit = ww.logit_check(b.transform(x), y)
    assert (fit.intercept, fit.slope) == (approx(-1.4565, abs=5e-5), approx(0.00829, abs=1e-5))
    assert not fit.passed
    assert not b.checks().loc["logit (Zeng)", "passed"]


@pytest.mark.parametrize(("woe", "sign"), [("bad/good", 1), ("good/bad", -1)])
def test_zeng_merged_and_recomputed(woe, sign):
    x, y = rows(*ZENG)
    b = ww.fit(x, y, cuts=[10, 20], woe=woe)
    assert b.table()["woe"][2] == approx(-0.279314 * sign, abs=1e-6)
    fit = ww.logit_check(b.transform(x), y, woe=woe)
    assert (fit.intercept, fit.slope) == (approx(-1.4553, abs=5e-5), approx(sign))
    assert fit.passed


GERMAN = {"bad": 0, "min_class_share": 0.05}


def residual(b):
    woe = b.table()["woe"]
    return np.polyfit(woe, np.arange(1, len(woe) + 1), 1, full=True)[1][0]


def test_shans_credit_amount_from_its_cuts():
    df = data("german_credit.csv")
    b = ww.fit(df["Credit Amount"], df["Creditability"], cuts=[3578, 5743, 7127], **GERMAN)
    assert b.iv == approx(0.088446, abs=1e-6)
    assert 5 * (1 - b.linearity) == approx(0.0620377, abs=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_genetic_beats_shan_on_credit_amount(seed):
    df = data("german_credit.csv")
    options = GERMAN | {"method": "genetic", "max_bins": 4, "seed": seed}
    b = ww.fit(df["Credit Amount"], df["Creditability"], **options)
    assert len(b.cuts) == 3
    assert residual(b) < 0.0620377
    assert 0.088446 < b.iv <= 0.12635
    assert (b.table()[["good_share", "bad_share"]] > 0.05).all().all()


@pytest.mark.parametrize(("method", "seed"), [("optimal", 0), *(("genetic", n) for n in range(5))])
def test_shans_purpose_groups(method, seed):
    df = data("german_credit.csv")
    options = GERMAN | {"method": method, "min_bins": 6, "max_bins": 6, "seed": seed}
    b = ww.fit(df["Purpose"], df["Creditability"], categorical=True, **options)
    assert sorted(b.groups) == [(0,), (1, 8), (2, 4), (3,), (5, 6, 10), (9,)]
    assert b.iv == approx(0.1661173, abs=1e-7)
