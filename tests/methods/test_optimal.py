"""The optimiser against brute force."""

import math
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import chi2_contingency

import woewidget as ww
from tests.support import rows
from woewidget.methods import optimal

cells = st.lists(
    st.tuples(st.integers(0, 12), st.integers(0, 12)).filter(any), min_size=2, max_size=8
)
shares = st.sampled_from([0, 0.05, 0.15])


def follows(bins, trend):
    moves = [b2 * (g1 + b1) - b1 * (g2 + b2) for (g1, b1), (g2, b2) in pairwise(bins)]
    if trend in ("decreasing", "valley"):
        moves = [-move for move in moves]
    turns = range(len(moves) + 1) if trend in ("peak", "valley") else [len(moves)]
    if trend == "auto":
        return follows(bins, "increasing") or follows(bins, "decreasing")
    return trend is None or any(
        all(m >= 0 for m in moves[:turn]) and all(m <= 0 for m in moves[turn:]) for turn in turns
    )


def score(bins, totals, share, class_share):
    """IV, or None if a bin breaks a size rule."""
    good, bad = totals
    if all(
        g + b >= share * (good + bad) - 1e-9 and min(g / good, b / bad) > class_share + 1e-12
        for g, b in bins
    ):
        return sum((g / good - b / bad) * math.log(g / good / (b / bad)) for g, b in bins)
    return None


def fit(counts, **options):
    x, y = rows(*((n, *cell) for n, cell in enumerate(counts)), (np.nan, 3, 2))
    b = ww.fit(x, y, **options)
    return b, b.table()["iv"][:-1].sum(), np.sum(counts, axis=0) + np.array([3, 2])


@given(
    cells,
    st.sampled_from(["auto", "increasing", "decreasing", "peak", "valley", None]),
    st.integers(1, 3),
    st.integers(3, 5),
    shares,
    shares,
    st.sets(st.integers(0, 6), max_size=2),
)
def test_cuts_equal_brute_force(counts, trend, fewest, most, share, class_share, locked):
    locked = {cut for cut in locked if cut < len(counts) - 1}
    rules = {
        "min_bins": fewest,
        "max_bins": most,
        "min_share": share,
        "min_class_share": class_share,
    }
    b, iv, totals = fit(counts, trend=trend, locked=locked, **rules)
    found = []
    for size in range(fewest - 1, most):
        for cuts in combinations(range(len(counts) - 1), size):
            ends = [0, *(cut + 1 for cut in cuts), len(counts)]
            bins = [tuple(np.sum(counts[a:z], axis=0)) for a, z in pairwise(ends)]
            if locked <= set(cuts) and follows(bins, trend):
                found.append(score(bins, totals, share, class_share))
    found = [value for value in found if value is not None]
    assert locked <= set(b.cuts)
    if found:
        assert iv == approx(max(found), abs=1e-10)
        assert b.proven_best
        assert fewest <= len(b.cuts) + 1 <= most
    else:
        assert b.notes


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for n, group in enumerate(rest):
            yield [*rest[:n], [items[0], *group], *rest[n + 1 :]]


@given(cells.map(lambda counts: counts[:6]), st.integers(1, 2), st.integers(2, 4), shares, shares)
def test_groups_equal_brute_force(counts, fewest, most, share, class_share):
    rules = {
        "min_bins": fewest,
        "max_bins": most,
        "min_share": share,
        "min_class_share": class_share,
    }
    b, iv, totals = fit(counts, categorical=True, **rules)
    found = [
        score([np.sum(group, axis=0) for group in groups], totals, share, class_share)
        for groups in partitions(counts)
        if fewest <= len(groups) <= most
    ]
    if found := [value for value in found if value is not None]:
        assert iv == approx(max(found), abs=1e-10)
        assert b.proven_best
    else:
        assert b.notes


@pytest.mark.parametrize("seed", range(4))
def test_exact_at_256_values(seed):
    rng = np.random.default_rng(seed)
    x, y = np.arange(256).repeat(12), rng.random(256 * 12) < 0.3
    b = ww.fit(x, y, max_bins=3, min_share=0.01, trend="increasing")
    bad = np.append(0, np.bincount(x, y).cumsum())
    low, high = np.triu_indices(257)
    bads = np.diff([bad[low * 0], bad[low], bad[high], bad[low * 0 - 1]], axis=0)
    sizes = 12 * np.array([low, high - low, 256 - high])
    allowed = ((sizes >= 0.01 * len(x)) & (bads > 0) & (bads < sizes)).all(axis=0)
    bads, sizes = bads[:, allowed], sizes[:, allowed]
    g, d = (sizes - bads) / (~y).sum(), bads / y.sum()
    rising = (np.diff(bads / sizes, axis=0) >= 0).all(axis=0)
    assert b.iv == approx(((g - d) * np.log(g / d)).sum(axis=0)[rising].max())
    assert b.proven_best


@pytest.mark.parametrize("trend", ["auto", "valley"])
@pytest.mark.parametrize("seed", range(4))
def test_the_search_is_near_exact_and_says_it_is_unproven(seed, trend, monkeypatch):
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 700, 5_000)
    y = rng.random(len(x)) < 0.15 + seed * 1e-4 * np.abs(x - 200)
    searched = ww.fit(x, y, trend=trend)
    monkeypatch.setattr(optimal, "EXACT_CELLS", 1_000)
    exact = ww.fit(x, y, trend=trend)
    assert (searched.proven_best, exact.proven_best) == (False, True)
    assert exact.iv * 0.99 <= searched.iv <= exact.iv + 1e-12


def test_as_many_bins_as_the_size_rule_allows_are_found(loans):
    x = np.random.default_rng(0).random(len(loans))
    b = ww.fit(x, loans["bad"], trend=None, min_bins=20, max_bins=20)
    assert b.table()["rows"].tolist() == [300] * 20


def test_locked_cuts_that_break_a_rule_stay_and_are_reported(loans):
    b = ww.fit(loans["ltv"], loans["bad"], locked=[90.5, 91.5])
    assert {90.5, 91.5} < set(b.cuts)
    assert "locked cuts left a bin below min_share" in b.notes[0]


def test_ordered_levels_keep_their_order():
    x, y = rows(("low", 9, 1), ("mid", 5, 5), ("high", 8, 2), ("top", 2, 8))
    b = ww.fit(x.astype(pd.CategoricalDtype(["low", "mid", "high", "top"], ordered=True)), y)
    assert (b.groups, b.trend) == ((("low",), ("mid", "high"), ("top",)), "increasing")
    assert ww.fit(x, y).trend == "unordered"


def test_ten_thousand_levels():
    rng = np.random.default_rng(0)
    level = rng.integers(0, 10_000, 300_000)
    b = ww.fit(np.char.add("L", level.astype(str)), rng.random(len(level)) < level / 20_000)
    assert len(b.groups) == 6
    assert sum(map(len, b.groups)) == 10_000
    assert b.table()["bad_rate"].is_monotonic_increasing
    assert b.proven_best is False


def test_rare_levels_are_pooled():
    x, y = rows(("a", 90, 10), ("b", 50, 50), ("r", 3, 0), ("s", 0, 3))
    b = ww.fit(x, y, rare_share=0.02, min_share=0)
    assert ("r", "s") in b.groups or any({"r", "s"} < set(group) for group in b.groups)
    assert "Pooled 2 rare levels" in b.notes[0]
    assert not any({"r", "s"} <= set(group) for group in ww.fit(x, y, min_share=0).groups)


def test_levels_in_no_group_are_not_lost():
    b = ww.fit(*rows(("a", 8, 2), ("b", 5, 5), ("c", 2, 8)), groups=[["c", "z"]])
    assert b.groups == (("c", "z"), ("a", "b"))
    assert len(b.notes) == 2
    assert b.transform(["z"])[0] == b.table()["woe"][0]


def keeps_new_rules(bins, totals, rules):
    """By the rules' plain meaning, with scipy's test."""
    if min(map(min, bins)) < rules["min_class_rows"]:
        return False
    if max(map(sum, bins)) > (rules["max_share"] or 1) * sum(totals) + 1e-9:
        return False
    return not rules["max_pvalue"] or all(
        min(map(min, pair)) > 0
        and chi2_contingency(pair, correction=False).pvalue <= rules["max_pvalue"]
        for pair in pairwise(bins)
    )


new_rules = st.fixed_dictionaries(
    {
        "max_pvalue": st.sampled_from([None, 0.05, 0.4]),
        "max_share": st.sampled_from([None, 0.4, 0.7]),
        "min_class_rows": st.sampled_from([1, 3]),
        "min_share": st.just(0.05),
        "max_bins": st.integers(2, 5),
    }
)


@given(cells, st.sampled_from(["auto", "decreasing", "peak", "valley", None]), new_rules)
def test_cuts_equal_brute_force_under_the_rules_on_neighbours_and_size(counts, trend, rules):
    b, iv, totals = fit(counts, trend=trend, **rules)
    found = []
    for size in range(rules["max_bins"]):
        for cuts in combinations(range(1, len(counts)), size):
            bins = [
                tuple(np.sum(counts[a:z], axis=0)) for a, z in pairwise([0, *cuts, len(counts)])
            ]
            if follows(bins, trend) and keeps_new_rules(bins, totals, rules):
                found.append(score(bins, totals, 0.05, 0))
    if found := [value for value in found if value is not None]:
        assert (iv, b.proven_best) == (approx(max(found), abs=1e-10), True)
    else:
        assert b.notes


@given(cells.map(lambda counts: counts[:5]), new_rules)
def test_groups_equal_brute_force_under_them_too(counts, rules):
    b, iv, totals = fit(counts, categorical=True, **rules)
    found = []
    for groups in partitions(counts):
        bins = sorted(
            (tuple(np.sum(group, axis=0)) for group in groups), key=lambda c: c[1] / sum(c)
        )
        if len(bins) <= rules["max_bins"] and keeps_new_rules(bins, totals, rules):
            found.append(score(bins, totals, 0.05, 0))
    if found := [value for value in found if value is not None]:
        assert (iv, b.proven_best) == (approx(max(found), abs=1e-10), True)
    else:
        assert b.notes


def test_auto_shape_turns_only_where_chance_would_not(loans):
    assert ww.fit(loans["age"], loans["bad"], trend="auto_shape") == ww.fit(
        loans["age"], loans["bad"], trend="valley"
    )
    rng, turns = np.random.default_rng(0), 0
    for slope in [0, 0.3] * 40:
        x = rng.normal(size=2_000).round(1)
        turns += not ww.fit(
            x, rng.random(2_000) < 1 / (1 + np.exp(1.5 - slope * x)), trend="auto_shape"
        ).is_monotonic
    assert turns <= 3


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize(
    "rules",
    [{}, {"max_pvalue": 0.05, "max_share": 0.4, "min_class_rows": 20}, {"method": "quantile"}],
)
def test_round_cuts_keep_the_rules_and_nearly_all_the_iv(loans, rules, closed):
    options = {"columns": ["bureau_score", "ltv", "income", "arrears"], "closed": closed, **rules}
    exact, rounded = (ww.screen(loans, "bad", round_cuts=r, **options) for r in (False, True))
    before, after = (
        np.mean([float(f"{c:.2g}") == c for b in s.values() for c in b.cuts])
        for s in (exact, rounded)
    )
    assert after > before
    assert rounded.summary()["iv"].sum() > 0.98 * exact.summary()["iv"].sum()
    for name, b in rounded.items():
        assert b.trend == exact[name].trend
        kept = (
            ["bin size", "alike neighbours", "thin bins"] if "max_share" in rules else ["bin size"]
        )
        assert (b.checks()["passed"] >= exact[name].checks()["passed"])[kept].all()


def test_round_dates_start_a_month_and_locked_cuts_stay(loans):
    days = (loans["opened"] - loans["opened"].min()).dt.days
    y = np.random.default_rng(0).random(len(days)) < 0.1 + days / 3_000
    assert {cut.day for cut in ww.fit(loans["opened"], y, round_cuts=True).cuts} == {1}
    assert 40_761 in ww.fit(loans["income"], loans["bad"], round_cuts=True, locked=[40_761]).cuts
