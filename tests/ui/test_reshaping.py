"""Merge, Split, Round and Pin, also when they arrive late."""

import numpy as np
import pytest
from pytest import approx

import woewidget as ww
from tests.support import pandas_table, rows
from tests.ui.driver import do, look, page_of, send, sent, text

REFUSED = "changed before your edit arrived"
CUTS = (70, 80, 90, 100)


@pytest.fixture
def df(loans):
    return loans.assign(ltv=loans["ltv"].mask(loans.index < 99))


@pytest.fixture
def w(df):
    return ww.explore(df, "bad", columns=["ltv"], cuts=CUTS)


def counted(*levels, **options):
    x, y = rows(*levels)
    return ww.explore(x.to_frame("x").assign(y=y), "y", **options)


def revision(w):
    return sent(w, "variable")["revision"]


def test_merging_selected_bins_is_one_step(w, df):
    page_of(w).run("editing.selectBin(3); editing.selectBin(1, true)")
    assert len(page_of(w).texts("tr.ww-selected")) == len(page_of(w).texts("g.ww-selected")) == 3
    page_of(w).run("editing.merge()")
    assert w.binning.cuts == (70, 100)
    assert w.binning.iv == approx(pandas_table(df["ltv"], df["bad"], [70, 100])["iv"].sum())
    assert page_of(w).value("editing.selectedRows") == [1, 1]
    do(w, "undo")
    assert w.binning.cuts == CUTS


def test_missing_joins_the_bins_selected_with_it(w, df):
    do(w, "merge_bins", first=3, last=5)
    last = w.binning.table().iloc[-1]
    assert (last["bin"], last["rows"]) == ("(90, inf) + Missing", (~(df["ltv"] <= 90)).sum())


def test_what_cannot_be_merged_or_split(w):
    do(w, "lock", cut=80)
    assert "is locked" in send(w, "merge_bins", first=0, last=2)
    assert "Shift+click" in send(w, "merge_bins", first=2, last=2)
    assert "cannot be split" in send(w, "split_bin", bin=5)
    assert w.binning.cuts == CUTS
    tiny = counted((1, 2, 1), (2, 200, 100), (3, 300, 50), cuts=[2], min_share=0.05)
    assert "no place to split" in send(tiny, "split_bin", bin=0)
    assert "no place to split" in send(tiny, "split_bin", bin=1)


def test_a_split_is_the_best_of_all_that_keep_the_rules(df):
    w = ww.explore(df, "bad", columns=["ltv"], cuts=[80], min_share=0.05, trend="increasing")
    allowed = []
    for cut in np.unique(df["ltv"][df["ltv"] > 80])[:-1]:
        table = pandas_table(df["ltv"], df["bad"], [80, cut])
        sizes = (table["good"] + table["bad"])[:3]
        if sizes.min() >= 0.05 * len(df) and table["woe"][:3].is_monotonic_decreasing:
            allowed.append(table["iv"].sum())
    page_of(w).run("editing.selectBin(1); editing.split()")
    assert w.binning.iv == approx(max(allowed))
    assert page_of(w).value("editing.selectedRows") == [1, 2]


def test_groups_split_and_merge():
    levels = ("a", 90, 10), ("b", 88, 12), ("c", 60, 40), ("d", 30, 70)
    w = counted(*levels, groups=[["a", "b", "c"], ["d"]])
    do(w, "split_bin", bin=0)
    assert ["".join(group) for group in w.binning.groups] == ["ab", "c", "d"]
    do(w, "merge_bins", first=1, last=2)
    assert ["".join(group) for group in w.binning.groups] == ["ab", "cd"]


def test_round_leaves_locked_cuts_and_says_when_it_can_do_nothing(loans):
    w = ww.explore(loans, "bad", columns=["income"], cuts=[30_012.5, 50_021.5])
    do(w, "lock", cut=30_012.5)
    do(w, "round")
    locked, rounded = w.binning.cuts
    assert locked == 30_012.5
    assert rounded in (49_000, 50_000, 51_000)
    assert "No rounder cuts" in send(w, "round")


def test_a_pinned_version_is_compared_and_comes_back(df):
    w = ww.explore(df[::2], "bad", columns=["ltv"], cuts=CUTS, validation=df[1::2])
    do(w, "pin")
    do(w, "merge_bins", first=0, last=3)
    look(w, tab="compare")
    for part in (df[::2], df[1::2]):
        then, now = (pandas_table(part["ltv"], part["bad"], c)["iv"].sum() for c in (CUTS, [100]))
        for figure in (f"{then:.4f}", f"{now:.4f}", f"−{then - now:.4f}"):
            assert figure in text(w, "panel")
    assert page_of(w).soup().select_one(".ww-outline")["d"].count("H") == 5
    do(w, "type", value="categorical")
    assert sent(w, "variable")["pinned"]["outline"] == []
    do(w, "use_pinned")
    assert w.binning.cuts == CUTS
    do(w, "unpin")
    assert "Compare" not in text(w, "panel")


def test_late_merges_and_splits_find_their_bins(w):
    seen = revision(w)
    page_of(w).run("editing.selectBin(1); editing.selectBin(2, true)")
    w.binning = w.binning.with_cuts([60, *CUTS])
    assert page_of(w).value("editing.selectedRows") == [2, 3]
    do(w, "merge_bins", first=1, last=2, seen=seen)
    assert w.binning.cuts == (60, 70, 90, 100)
    do(w, "split_bin", bin=4, seen=seen)
    assert w.binning.cuts[:-1] == (60, 70, 90, 100)


@pytest.mark.parametrize(
    "message",
    [
        {"action": "merge_bins", "first": 0, "last": 2},
        {"action": "split_bin", "bin": 1},
        {"action": "round"},
        {"action": "pin"},
        {"action": "use_pinned"},
    ],
)
def test_stale_edits_of_bins_that_are_gone_are_refused(w, message):
    do(w, "pin")
    seen = revision(w)
    w.binning = w.binning.with_cuts([70, 75, 80, 90, 100])
    assert REFUSED in send(w, **message, seen=seen)
    assert w.binning.cuts == (70, 75, 80, 90, 100)
