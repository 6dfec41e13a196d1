"""good=, frequency=, order=, text codes, text dates and merging by rule, in every engine."""

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows

NAN = np.nan
frames = pytest.mark.parametrize(
    "frame",
    [pd.DataFrame, duckdb.from_df, lambda df: pl.from_pandas(df).lazy()],
    ids=["pandas", "duckdb", "polars"],
)


def test_a_class_weight_cancels_in_smoothing():
    x, y = rows((1, 20, 0), (2, 500, 100), (3, 480, 900))
    woe = ww.fit(x, y, cuts=[1, 2], weight=np.where(y, 1, 20)).table()["woe"]
    assert woe.tolist() == approx([3.714, 1.609, -0.629], abs=5e-4)


def test_one_vast_weight_leaves_the_other_class_its_rows():
    x, y = rows((1, 0, 1), (2, 300, 50), (3, 100, 200))
    plain = ww.fit(x, y, cuts=[1, 2]).table()
    weighted = ww.fit(x, y, weight=np.where(np.asarray(x) == 1, 1e10, 1.0))
    assert weighted.with_cuts([1, 2]).table()["good"].tolist() == plain["good"].tolist()


def test_counts_as_frequencies_and_as_weights():
    x, y = [1, 1, 2, 2, 3, 3, NAN], [0, 1, 0, 1, 0, 1, 1]
    counts = [9_500, 500, 9_000, 1_000, 8_000, 2_000, 60]
    b = ww.fit(x, y, frequency=counts)
    assert b.table()["woe"].iloc[-1] == approx(-6.803, abs=5e-4)
    assert "frequency=" in ww.fit(x, y, weight=counts).notes[0]
    with pytest.raises(ww.WoeError, match="not a whole number of 0 or more in 1 row"):
        ww.fit(x, y, frequency=[0.5, *counts[1:]])


@frames
@pytest.mark.parametrize("weight", [None, "w"])
def test_frequencies_equal_repeated_rows(frame, weight, loans):
    rng = np.random.default_rng(0)
    df = loans[:1_500].assign(
        n=rng.integers(0, 5, 1_500),
        w=rng.uniform(1, 3, 1_500),
        bad=loans["bad"].mask(loans["noise"] > 2),
    )
    df = df.assign(many=df["ltv"].astype(str) + "x").drop(
        columns=["weight", "grade", *([] if weight else ["w"])]
    )
    repeated = df.loc[df.index.repeat(df["n"])].drop(columns="n")
    options = {"weight": weight, "time": "opened", "tidy": True}
    ours = ww.screen(frame(df), "bad", frequency="n", validation=frame(df[:700]), **options)
    theirs = ww.screen(repeated, "bad", validation=repeated.loc[:699], **options)
    assert ours == theirs
    assert ours.notes == theirs.notes
    pd.testing.assert_frame_equal(ours.summary(), theirs.summary(), rtol=1e-7)


@frames
def test_rows_that_are_neither_good_nor_bad_are_left_out(frame, loans):
    status = loans["bad"].map({0: "paid", 1: "lost"}).mask(loans["noise"] > 1, "current")
    df = loans[["ltv", "purpose"]].assign(status=status)
    s = ww.screen(frame(df), "status", bad="lost", good="paid")
    assert s == ww.screen(df[status != "current"], "status", bad="lost")
    assert s.notes == (
        f"Left out {(status == 'current').sum():,} rows that are neither good nor bad: 'current'.",
    )
    assert eval(s["ltv"].to_code(), {"ww": ww, "df": df}) == s["ltv"]


def test_good_alone_and_mistakes(loans):
    x, y = loans["ltv"], loans["bad"]
    assert ww.fit(x, 1 - y, good=1) == ww.fit(x, y)
    for options, message in (
        ({"good": 1, "bad": 1}, "both bad and good"),
        ({"good": 7}, "as good="),
    ):
        with pytest.raises(ww.WoeError, match=message):
            ww.fit(x, y, **options)


@pytest.mark.parametrize(
    "levels",
    [
        ["A1", "A2", "A10", "B1"],
        ["< 1 year", "1 year", "2 years", "10+ years"],
        ["<5", "5-10", "10-20", ">20"],
        ["2 weeks", "6 months", "1 year", "over 3 years"],
        ["low", "medium", "high", "very high"],
    ],
)
def test_natural_order(levels):
    x, y = rows(*((level, 50, bads) for level, bads in zip(levels, (10, 30, 20, 40), strict=True)))
    b = ww.fit(x, y, order="natural")
    assert b.groups == ((levels[0],), (levels[1], levels[2]), (levels[3],))
    assert (
        b
        == ww.fit(x, y, order=levels)
        == eval(b.to_code(), {"ww": ww, "df": pd.concat([x, y], axis=1)})
    )


@frames
def test_an_order_for_a_table_and_a_level_it_does_not_place(frame, loans):
    df = loans[["grade", "purpose", "region", "bad"]].astype({"grade": str})
    types = ww.screen(frame(df), "bad", order="natural").summary()["type"]
    assert types[["grade", "purpose"]].tolist() == ["ordered", "categorical"]
    b = ww.screen(frame(df), "bad", order={"region": ["north", "centre", "south", "east"]})[
        "region"
    ]
    assert b.groups[-1][-1] == "west"
    assert "no place for 'west'" in b.notes[0]


@frames
def test_a_text_code_among_numbers(frame):
    df = pd.concat(
        rows(*((str(n), 60 - 4 * n, 5 + 4 * n) for n in range(12)), ("NH", 50, 50)), axis=1
    )
    b = ww.screen(frame(df), "y", special=["NH"])["x"]
    table = b.table()
    assert table["kind"].tolist() == ["interval"] * 6 + ["special"]
    assert table.iloc[-1][["bin", "rows"]].tolist() == ["Special NH", 100]
    assert b.with_merged("NH", 5).table()["max"].iloc[-1] == 11
    assert b.transform(["NH", 0], "label").tolist() == ["Special NH", table["bin"][0]]
    assert eval(b.to_code(), {"ww": ww, "df": df}) == b


@frames
def test_months_held_as_text_are_dates(frame, loans):
    months = loans["opened"].dt.to_period("M").dt.start_time
    df = pd.DataFrame({"x": months.dt.strftime("%b-%Y"), "bad": loans["bad"]})
    s = ww.screen(frame(df), "bad", validation=frame(df))
    assert s["x"].table().equals(ww.fit(months, loans["bad"]).table())
    assert s.summary().loc["x", "psi"] == 0


def test_a_category_of_digits_is_levels():
    x, y = rows(("10", 80, 20), ("20", 20, 80), ("30", 80, 21), ("40", 20, 81))
    assert ww.fit(x.astype("category"), y, max_bins=2).groups == (("10", "30"), ("20", "40"))


@pytest.mark.parametrize(("rule", "first", "then"), [("nearest", 1, 0), ("worst", 2, 1)])
def test_a_merge_by_rule_is_made_again_after_each_edit(rule, first, then, tmp_path):
    x, y = rows((1, 90, 10), (2, 70, 30), (3, 40, 60), (NAN, 36, 14))
    b = ww.fit(x, y, merge={"missing": rule})
    b.save(tmp_path / "b.json")
    assert b.transform([NAN], "index")[0] == first
    for start in (
        b,
        ww.load(tmp_path / "b.json"),
        eval(b.to_code(), {"ww": ww, "df": pd.concat([x, y], axis=1)}),
    ):
        assert start.with_cuts([2]).transform([NAN], "index")[0] == then
    assert b.with_merged("missing", None).with_cuts([2]).table()["kind"].iloc[-1] == "missing"
