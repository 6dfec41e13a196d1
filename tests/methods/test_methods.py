"""Each method against an independent version of itself, and what holds for them all."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2_contingency, entropy
from sklearn.isotonic import IsotonicRegression
from sklearn.tree import DecisionTreeClassifier

import woewidget as ww
from tests.support import portfolio, rows
from woewidget.core.options import METHODS

every_method = pytest.mark.parametrize("method", METHODS)
seeds = pytest.mark.parametrize("seed", range(5))


def plain(seed, size=600):
    x, y, weight = portfolio(seed, size)
    kept = x < 999
    return x[kept], y[kept], weight[kept]


def same_split(b, x, labels):
    ours = b.transform(x, output="index")
    return pd.crosstab(ours.to_numpy(), np.asarray(labels)).gt(0).sum().eq(
        1
    ).all() and ours.nunique() == len(set(labels))


@every_method
@pytest.mark.parametrize("kind", ["binary", "fractional", "levels"])
def test_row_order_and_weight_scale_change_nothing(method, kind):
    x, y, weight = portfolio(4)
    y = y * 0.6 + weight / 20 if kind == "fractional" else y
    x = x.where(x == 999, x // 9) if kind == "levels" else x
    options = {"method": method, "special": [999], "categorical": kind == "levels"}
    b = ww.fit(x, y, weight=weight, **options)
    order = np.random.default_rng(0).permutation(len(x))
    other = ww.fit(x[order], y[order], weight=weight[order] * 0.137, **options)
    assert (other.cuts, other.groups) == (b.cuts, b.groups)
    assert other.table()["woe"].to_numpy() == approx(b.table()["woe"].to_numpy())
    index = b.transform(x, output="index")
    assert (y * weight).groupby(index).sum().to_numpy() == approx(b.table()["bad"].to_numpy())
    assert b.table()["kind"].tolist()[-2:] == ["special", "missing"]


@every_method
@pytest.mark.parametrize("trend", ["auto", "increasing", "valley"])
@seeds
def test_each_rule_is_honoured_or_reported(method, trend, seed):
    x, y, _ = plain(seed)
    rules = {"min_bins": 3, "max_bins": 5, "min_share": 0.1, "min_class_share": 0.04}
    b = ww.fit(x, y, method=method, trend=trend, **rules)
    table, notes = b.table(), " ".join(b.notes)
    assert len(table) <= 5
    assert table["share"].min() >= 0.1
    assert table[["good_share", "bad_share"]].min().min() > 0.04
    assert len(table) >= 3 or "min_bins=3" in notes
    assert b.checks().loc["trend", "passed"] or f"trend={trend!r}" in notes


@every_method
@pytest.mark.parametrize(
    "x", [[1.0] * 8, [np.nan] * 8, [1, 2] * 4, [-np.inf, np.inf] * 4, ["a"] * 8, [None, "a"] * 4]
)
def test_degenerate_columns(method, x):
    b = ww.fit(x, [0, 0, 1, 1, 1, 0, 0, 0], method=method)
    assert b.table()["rows"].sum() == 8
    assert math.isfinite(b.iv)
    assert len(b.checks()) == 8


@every_method
def test_weightless_rows_have_no_say(method):
    x, y, _ = plain(1)
    weight = (np.arange(len(x)) % 3 > 0) * 2.0
    kept = ww.fit(x[weight > 0], y[weight > 0], method=method)
    assert ww.fit(x, y, weight=weight, method=method).cuts == kept.cuts


@seeds
def test_quantile_is_the_rank_rule_on_repeated_rows(seed):
    x, y, _ = plain(seed)
    weight = np.where(y == 1, 1, 50)
    repeated = x.repeat(weight)
    groups = np.floor(repeated.rank(method="min") * 10 / (len(repeated) + 1))
    assert same_split(ww.fit(x, y, weight=weight, method="quantile"), repeated, groups)


@pytest.mark.parametrize("closed", ["right", "left"])
def test_uniform_equals_pd_cut(closed):
    x = pd.Series(np.arange(101) / 10)
    b = ww.fit(x, np.arange(101) % 2, method="uniform", max_bins=5, closed=closed)
    assert b.cuts == (2, 4, 6, 8)


@seeds
def test_isotonic_equals_scikit_learn(seed):
    x, y, weight = plain(seed)
    y = 0.05 + 0.9 * y  # so that no end bin is single-class
    fitted = IsotonicRegression().fit(x, y, weight).predict(x)
    b = ww.fit(x, y, weight=weight, method="isotonic", trend="increasing")
    assert b.table()["bad_rate"][b.transform(x, output="index")].to_numpy() == approx(fitted)


@seeds
def test_tree_equals_scikit_learn(seed):
    x, y, weight = plain(seed, 3_000)
    tree = DecisionTreeClassifier(max_leaf_nodes=6, min_weight_fraction_leaf=0.05, random_state=0)
    leaves = tree.fit(x.to_frame(), y, weight).apply(x.to_frame())
    assert same_split(
        ww.fit(x, y, weight=weight, method="tree", trend=None, min_share=0.05), x, leaves
    )


def fayyad_irani(x, y):
    def bits(labels):
        return entropy(np.bincount(labels), base=2)

    options = [
        (len(y[x <= v]) * bits(y[x <= v]) + len(y[x > v]) * bits(y[x > v]), v)
        for v in np.unique(x)[:-1]
    ]
    if not options:
        return []
    after, cut = min(options)
    left, right, n = y[x <= cut], y[x > cut], len(y)
    k, k1, k2 = (len(set(part)) for part in (y, left, right))
    delta = math.log2(3**k - 2) - (k * bits(y) - k1 * bits(left) - k2 * bits(right))
    if bits(y) - after / n <= (math.log2(n - 1) + delta) / n:
        return []
    return [*fayyad_irani(x[x <= cut], left), cut, *fayyad_irani(x[x > cut], right)]


@seeds
def test_mdlp_equals_the_textbook_recursion(seed):
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 40, 1_500)
    y = (rng.random(len(x)) < 0.5 + 0.45 * np.sin(x / 5)).astype(int)
    expected = fayyad_irani(x, y)
    assert len(expected) >= 3
    assert list(ww.fit(x, y, method="mdlp").cuts) == expected


@seeds
def test_chimerge_equals_merging_by_scipy(seed):
    rng = np.random.default_rng(seed)
    cells = [[n, *rng.integers(20, 60, 2)] for n in range(25)]
    b = ww.fit(*rows(*cells), method="chimerge", max_bins=25)
    while len(cells) > 1:
        tests = [
            chi2_contingency([a[1:], z[1:]], correction=False).pvalue for a, z in pairwise(cells)
        ]
        if max(tests) <= 0.05:
            break
        gone = cells.pop(n := int(np.argmax(tests)))
        cells[n] = [cells[n][0], cells[n][1] + gone[1], cells[n][2] + gone[2]]
    assert list(b.cuts) == [cell[0] for cell in cells[:-1]]


def test_genetic_is_seeded_and_straighter_than_optimal(loans):
    x, y = loans["income"], loans["bad"]
    b = ww.fit(x, y, method="genetic", min_share=0.05, seed=3)
    assert b == ww.fit(x, y, method="genetic", min_share=0.05, seed=3)
    assert b.linearity >= max(0.99, ww.fit(x, y).linearity - 0.005)
