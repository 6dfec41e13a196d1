"""Shares need no target, and a reversal is named."""

from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows
from tests.ui.driver import text
from woewidget.core.edits import with_cuts
from woewidget.screening.study import Study

TWO = pd.concat(rows((1, 80, 20), (2, 20, 80)), axis=1)
LATER = pd.concat(
    [TWO.assign(month="2024-01"), pd.DataFrame({"x": [2] * 400, "month": "2024-02"})],
    ignore_index=True,
)
frames = pytest.mark.parametrize(
    "frame",
    [pd.DataFrame, duckdb.from_df, lambda df: pl.from_pandas(df).lazy()],
    ids=["pandas", "duckdb", "polars"],
)


def test_rows_with_no_target_count_in_an_evaluation():
    b = ww.fit(TWO["x"], TWO["y"])
    other = b.evaluate(LATER["x"], LATER["y"], time=LATER["month"])
    assert other.psi == approx(0.536, abs=5e-4) == b.evaluate(LATER["x"]).psi
    assert other.iv == approx(b.iv)
    assert other.table()["rows"].tolist() == [100, 500]
    assert other.by_period()["rows"].tolist() == [100, 100, 0, 400]
    assert np.isnan(b.evaluate(LATER["x"]).gini)


@frames
def test_and_in_a_hold_out_a_period_and_a_whole_set(frame):
    row = ww.screen(frame(TWO), "y", validation=frame(LATER)).summary().loc["x"]
    assert (row["psi"], row["verdict"]) == (approx(0.536, abs=5e-4), "unstable")
    assert (
        "shifted in 2024-02"
        in ww.screen(frame(LATER), "y", time="month").summary().loc["x", "notes"]
    )
    s = ww.screen(TWO, "y")
    labelled, bare = (s.evaluate(frame(df)).loc["x"] for df in (LATER, LATER[["x"]]))
    assert labelled["psi"] == bare["psi"] == approx(row["psi"])
    assert (labelled["iv"], np.isnan(bare["iv"])) == (approx(s["x"].iv), True)
    assert ww.screen(TWO, "y", validation=frame(LATER[["x"]])).summary().loc["x", "psi"] == approx(
        row["psi"]
    )
    w = ww.explore(frame(TWO), "y", validation=frame(LATER[["x"]]))
    assert "0.5365" in text(w, "head")


def test_a_vintage_with_no_bads_has_shares():
    named = TWO.assign(y=TWO["y"].map({0: "paid", 1: "lost"}))
    b = ww.fit(named["x"], named["y"], bad="lost")
    other = b.evaluate([1, 2] * 10, ["paid"] * 20)
    assert (other.psi, np.isnan(other.iv)) == (0, True)
    with pytest.raises(ww.WoeError, match="never has the value 'lost'"):
        b.evaluate([1, 2], [0, 1])


def test_a_hold_out_or_a_period_that_reverses_the_order_is_named():
    first, swapped = (
        pd.concat(rows((a, 80, 20), (b, 60, 40)), axis=1) for a, b in ((1, 2), (2, 1))
    )
    row = ww.screen(first, "y", validation=swapped).summary().loc["x"]
    assert row["verdict"] == "unstable"
    assert "the riskier ones in the hold-out" in row["notes"]
    assert ww.screen(first, "y", validation=first).summary().loc["x", "verdict"] == "useful"
    years = pd.concat(
        [*(first.assign(year=year) for year in range(2018, 2023)), swapped.assign(year=2023)]
    )
    assert (
        "the riskier ones in 2023."
        in ww.screen(years, "y", time="year").summary().loc["x", "notes"]
    )


def test_two_bins_that_swap_are_named():
    b = ww.fit(*rows((1, 950, 50), (2, 850, 150), (3, 750, 250), (4, 400, 600)))
    [note] = b.evaluate(*rows((1, 950, 50), (2, 750, 250), (3, 850, 150), (4, 400, 600))).notes
    assert "Bin (1, 2] was safer than bin (2, 3] in fitting" in note


def test_a_shift_into_unseen_levels_says_so():
    def table(prefix):
        return rows(("a", 400, 50), ("b", 300, 150), *((f"{prefix}{n}x", 2, 1) for n in range(100)))

    [note] = ww.fit(*table("old")).evaluate(*table("new")).notes
    assert "25% of the rows have values that were not seen" in note


def test_steady_variables_are_not_called_unstable():
    df = ww.datasets.loans(8_000, seed=5)
    found = ww.screen(
        df[:5_000], "bad", exclude=["weight"], validation=df[5_000:], time="opened"
    ).summary()
    assert set(found.query("verdict == 'unstable'").index) <= {"ltv"}


def test_a_study_counts_edited_bins_on_other_rows_without_reading_them_again(loans, monkeypatch):
    train, test = loans[:4_000], loans[4_000:]
    study = Study(train, "bad", columns=["ltv"], validation=test, time="opened")
    study.run()
    entry = study.full_entry("ltv")
    study.put(entry)
    for source in (study.source, study.holdout):
        monkeypatch.setattr(source, "_frame", None)
    edited, b = with_cuts(entry.bins, [90]), ww.fit(train["ltv"], train["bad"], cuts=[90])
    expected = b.evaluate(test["ltv"], test["bad"])
    assert (study.on_holdout(edited).iv, study.on_holdout(edited).psi) == (
        expected.iv,
        expected.psi,
    )
    assert study.holdout_profiles(edited).everyone.all_rows == len(test)
    periods = b.evaluate(train["ltv"], train["bad"], time=train["opened"]).by_period()
    assert study.by_period(edited).rows.ravel().tolist() == periods["rows"].tolist()
    study.put(replace(entry, bins=edited))
    assert study.entry("ltv").figures["validation_gini"] == expected.gini


def test_a_study_has_no_count_of_a_column_that_the_hold_out_lacks(loans):
    study = Study(loans, "bad", columns=["ltv"], validation=loans[["bad"]])
    study.run()
    bins = study.full_entry("ltv").bins
    assert [study.on_holdout(bins), study.by_period(bins)] == [None, None]
    study.put(study.full_entry("ltv"))
    assert "Unknown column 'ltv'" in study.entry("ltv").found.remarks[-1].reason
