"""Merges of missing and of codes, when a method runs again or the column is read anew."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import woewidget as ww
from tests.methods.test_optimal import follows, partitions, score
from tests.support import rows
from woewidget.api.binning import bins_of
from woewidget.core.options import METHODS, Rules
from woewidget.core.variable import MISSING
from woewidget.fitting.decisions import carry_over
from woewidget.fitting.recipe import make_bins, profile_column, recipe_of
from woewidget.inputs.samples import read_sample
from woewidget.methods.auto import auto_bin

NAN = np.nan
GRADES = rows(("A", 90, 10), ("B", 60, 40), ("C", 80, 20), ("D", 70, 30), (None, 30, 20))
cell = st.tuples(st.integers(1, 12), st.integers(1, 12))


def read_again(b, x, y, **changes):
    """The variable, profile and recipe of a binning's column under other options."""
    recipe = replace(recipe_of(bins_of(b)), stated=frozenset(), **changes)
    sample = read_sample(y, None, None, bins_of(b).variable.target)
    return *profile_column(x, "x", sample, recipe), recipe


def from_its_code(b, x, y):
    return eval(b.to_code(), {"ww": ww, "df": pd.DataFrame({"x": x, "y": y})})


@given(
    st.lists(cell, min_size=3, max_size=7),
    cell,
    st.integers(0, 6),
    st.sampled_from(["auto", "increasing", "decreasing", "valley"]),
    st.sampled_from([0.0, 0.15]),
    st.sampled_from(["right", "left"]),
)
def test_cuts_around_a_merge_equal_brute_force(counts, missing, host, trend, share, closed):
    size, totals = len(counts), np.sum([*counts, missing], axis=0)
    host %= size

    def most_iv(value):
        """With the missing rows in whichever bin has this value."""
        cells, found = np.array(counts), []
        cells[value] += missing
        for edges in (e for n in range(4) for e in combinations(range(1, size), n)):
            bins = [cells[a:z].sum(axis=0) for a, z in pairwise([0, *edges, size])]
            found += [score(bins, totals, share, 0)] * bool(follows(bins, trend))
        return max(iv for iv in found if iv is not None)

    x, y = rows(*((n, *own) for n, own in enumerate(counts)), (NAN, *missing))
    start = ww.fit(x, y, cuts=np.arange(size - 1) + 0.5, merge={"missing": host}, closed=closed)
    rules = Rules(trend=trend, max_bins=4, min_share=share)
    found = auto_bin(bins_of(start), rules)
    middle = int(np.ceil(found.own_counts.mean[found.route[MISSING]]))
    assert (found.proven, found.trend.breaks) == (True, ())
    assert found.table.iv == approx(most_iv(middle), abs=1e-10)
    assert found.table.iv >= most_iv(host) - 1e-10


@given(st.lists(cell, min_size=2, max_size=5), cell)
def test_groups_around_a_merge_are_as_good_as_brute_force(counts, missing):
    x, y = rows(*((f"L{n}x", *own) for n, own in enumerate(counts)), (None, *missing))
    start = ww.fit(x, y, groups=[["L0x"]], merge={"missing": 0})
    found = auto_bin(bins_of(start), Rules(max_bins=3, min_share=0.15))
    group = [int(level[1]) for level in found.layout.groups[found.route[MISSING]]]

    def most_iv(level):
        cells = np.array(counts)
        cells[level] += missing
        groupings = (groups for groups in partitions(list(cells)) if len(groups) <= 3)
        ivs = (score([sum(g) for g in groups], cells.sum(axis=0), 0.15, 0) for groups in groupings)
        return max(iv for iv in ivs if iv is not None)

    heaviest = max(group, key=lambda level: sum(counts[level]))
    assert found.table.iv == approx(most_iv(heaviest), abs=1e-10)
    assert found.table.iv >= most_iv(0) - 1e-10


@pytest.mark.parametrize("round_cuts", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_a_method_that_keeps_a_trend_keeps_it_with_the_merged_rows(loans, method, round_cuts):
    x, y, weight = (loans[name] for name in ("bureau_score", "bad", "weight"))
    start = ww.fit(x, y, weight=weight, merge={"missing": 4})
    assert not start.is_monotonic
    found = auto_bin(bins_of(start), Rules(method, round_cuts=round_cuts))
    assert found.route[MISSING] < found.ordinary
    assert found.table.counts.rows.sum() == len(loans)
    if method not in ("quantile", "uniform", "mdlp", "chimerge"):
        assert found.trend.shape == "decreasing"


def test_bins_whose_merge_follows_a_rule_are_not_called_the_best():
    x, y = rows((1, 90, 10), (2, 80, 20), (3, 70, 30), (NAN, 300, 10))
    found = auto_bin(bins_of(ww.fit(x, y, merge={"missing": "worst"})), Rules())
    assert (found.trend.shape, found.proven) == ("peak", None)


@pytest.mark.parametrize(("into", "level"), [("worst", "B"), ("A", "A")])
def test_a_merge_outlives_a_change_of_order(into, level):
    b = ww.fit(*GRADES, merge={"missing": into})
    ordered = make_bins(*read_again(b, *GRADES, order=["A", "C", "D", "B"]))
    assert ordered.ordered
    assert ordered.route[MISSING] == ordered.level_rows[level]
    assert ordered.layout.merge_rules == bins_of(b).layout.merge_rules


def test_and_one_by_rule_outlives_a_change_of_type():
    x, y = rows((1, 90, 10), (2, 60, 40), (999, 30, 20))
    b = ww.fit(x, y, special=[999], merge={999: "worst"})
    assert make_bins(*read_again(b, x, y, categorical=True)).table.labels == (
        "1",
        "2 + Special 999",
    )
    assert not make_bins(*read_again(b, x, y, special=[])).layout.merges


def test_tidy_keeps_a_merge_when_it_orders_the_levels():
    x, y = rows(("A", 900, 100), ("B", 800, 200), ("C", 700, 300), (None, 90, 10))
    s = ww.screen(pd.concat([x, y], axis=1), "y", merge={"missing": 0}, tidy=True)
    assert "order levels" in s.history()["action"].tolist()
    assert s["x"].table()["bin"].tolist() == ["A + Missing", "B", "C"]


def test_every_level_can_be_a_code_unless_missing_is_merged_into_one():
    b = ww.fit(*GRADES, manual_woe={0: 1.0})
    variable, profile, _ = read_again(b, *GRADES, special=list("ABCD"))
    coded = carry_over(bins_of(b), variable, profile)
    assert (coded.ordinary, len(coded.ids), coded.layout.manual) == (0, 5, {})
    for into in (0, "worst"):
        with pytest.raises(ww.WoeError, match="leaves no group for Missing to be merged into"):
            carry_over(bins_of(b.with_merged("missing", into)), variable, profile)


def test_a_woe_set_for_a_code_goes_when_the_code_does():
    x, y = rows((1, 90, 10), (2, 60, 40), (999, 30, 20))
    b = ww.fit(x, y, special=[999], manual_woe={"Special 999": 0.5})
    cleared = ww.Binning(carry_over(bins_of(b), *read_again(b, x, y, special=[])[:2]))
    assert from_its_code(cleared, x, y) == cleared
    without_rows = b.refit(x[x < 999], y[x < 999])
    assert from_its_code(without_rows, x[x < 999], y[x < 999]).table().equals(without_rows.table())
    assert without_rows.refit(x, y) == b


@pytest.mark.parametrize(("codes", "merged"), [(["Missing"], None), (["Special A", "A"], "A")])
@pytest.mark.parametrize("into", [0, "nearest"])
def test_the_call_tells_a_level_from_a_label_of_the_same_name(codes, merged, into):
    x, y = GRADES[0].replace("B", codes[0]), GRADES[1]
    b = ww.fit(x, y, special=codes).with_merged(merged, into)
    assert from_its_code(b, x, y) == b


def test_and_a_group_from_a_rule_of_the_same_name():
    x, y = GRADES[0].replace("A", "worst"), GRADES[1]
    b = ww.fit(x, y, max_bins=1, merge={"missing": "worst"}).with_groups([["worst"]])
    assert from_its_code(b, x, y).table().equals(b.table())
