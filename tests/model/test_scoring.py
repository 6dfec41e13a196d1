"""Points, reasons and evaluation, against pandas and scikit-learn, in every kind of frame."""

from dataclasses import replace

import duckdb
import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pytest import approx
from scipy.stats import ks_2samp
from sklearn.metrics import roc_auc_score

import woewidget as ww
from tests.model.simulated import NAMES, applicants, cut_in_two, flags
from woewidget.api.binning import bins_of
from woewidget.api.scorecard import card_of, scorecard_of
from woewidget.core.bins import BinSpec
from woewidget.core.card import Card, Scaling
from woewidget.core.variable import Variable
from woewidget.fitting.sources import open_source
from woewidget.inputs.frames import Roles

FRAMES = {
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "lazy polars": lambda df: pl.from_pandas(df).lazy(),
    "duckdb": duckdb.from_df,
}


def points_by_variable(card, df):
    labels, table = (
        card.binnings.transform(df, "label"),
        card.points().set_index(["variable", "bin"]),
    )
    return labels.apply(lambda column: column.map(table["points"][column.name]))


@pytest.mark.parametrize(("points", "odds", "pdo"), [(600, 50, 20), (0, 1, 100), (1000, 0.5, 33.3)])
def test_the_score_is_the_sum_of_whole_points_and_follows_the_odds(s, df, points, odds, pdo):
    card = ww.fit_scorecard(s, df, points=points, odds=odds, pdo=pdo)
    score, chance = card.score(df), card.probability(df)
    assert (score.name, score.dtype, card.points()["points"].dtype) == ("score", np.int64, np.int64)
    assert score.tolist() == points_by_variable(card, df).sum(axis=1).tolist()
    exact = points + pdo * np.log2((1 - chance) / chance / odds)
    assert (score - exact).abs().max() <= len(card.variables) / 2
    for _, own in card.points().groupby("variable"):
        assert own.sort_values("woe")["points"].is_monotonic_increasing


def test_unseen_values(card, df):
    rows, own = df[:1].assign(grade="Z"), card.points().query("variable == 'grade'")["points"]
    with pytest.warns(ww.WoeWarning, match="unseen"):
        neutral, worst = (card.score(rows, unseen)[0] for unseen in ("neutral", "worst"))
    rest = points_by_variable(card, df[:1]).drop(columns="grade").sum(axis=1)[0]
    assert worst == rest + own.min() < neutral < rest + own.max()
    with pytest.raises(ww.WoeError, match="unseen"):
        card.score(rows, unseen="error")
    assert card.evaluate(rows).drift()["unseen_share"]["grade"] == 1


def test_reasons_are_the_largest_shortfalls_from_the_mean(card, df):
    points, reasons = points_by_variable(card, df), card.reasons(df[::50], most=3)
    for index, row in (points.mean() - points)[::50].iterrows():
        short = row[row > 0].nlargest(3)
        assert reasons.loc[index].iloc[:3].dropna().tolist() == list(short.index)
        assert reasons.loc[index].iloc[3:].dropna().tolist() == approx(short.tolist())


def test_evaluation(card, df):
    test = applicants(1).assign(a=lambda rows: rows["a"] + 0.5)
    test["bad"] = test["bad"].mask(test.index < 300)
    found, score, known = card.evaluate(test), card.score(test), test["bad"].notna()
    y = test["bad"][known]
    assert found.gini == approx(2 * roc_auc_score(y, -score[known]) - 1)
    assert found.ks == approx(ks_2samp(score[known][y == 0], score[known][y == 1]).statistic)
    gains = found.gains().set_index("cutoff")
    assert list(gains.index) == sorted(set(score))
    for cutoff in gains.index[1::25]:
        approved = score >= cutoff
        rates = (test["bad"][rows].mean() for rows in (approved, ~approved))
        rejected = (~approved[known]).groupby(y).mean()
        expected = [approved.sum(), approved.mean(), *rates, *rejected]
        assert gains.loc[cutoff].tolist() == approx(expected, nan_ok=True)
    assert found.gains([0, 9_999])["approval_rate"].tolist() == [1, 0]

    bands = card.evaluate(df).calibration()
    then, now = (
        np.bincount(bands["low"][1:].searchsorted(part, "right")) / len(part)
        for part in (card.score(df), score)
    )
    assert then == approx(np.full(10, 0.1), abs=0.02)
    assert found.psi == approx(((now - then) * np.log(now / then)).sum())
    for low, high, rows, predicted, rate in bands.itertuples(index=False):
        inside = card.score(df).between(low, high)
        assert (rows, rate) == approx((inside.sum(), df["bad"][inside].mean()))
        assert predicted == approx(card.probability(df)[inside].mean(), rel=0.03)

    drift = found.drift()
    shifts = points_by_variable(card, test).mean() - points_by_variable(card, df).mean()
    assert drift["points_shift"].to_dict() == approx(shifts.to_dict())
    assert drift["psi"].to_dict() == approx(card.binnings.evaluate(test)["psi"].to_dict())
    assert "most moved by a (" in repr(found)


def test_evaluation_needs_no_target(card, df):
    found = card.evaluate(df.drop(columns="bad"))
    assert np.isnan([found.gini, found.ks, found.gains()["bad_rate"][0]]).all()
    assert (found.psi, found.gains()["approval_rate"][0]) == approx((0, 1))
    assert "PSI 0.0000" in repr(found)


def in_pandas(result):
    frame = nw.from_native(result, allow_series=True)
    frame = frame.to_frame() if isinstance(frame, nw.Series) else frame
    return frame.lazy().collect("polars").to_pandas()


def agree(frame, df):
    card, ours = (
        ww.fit_scorecard(
            ww.screen(rows, "bad", columns=NAMES, weight="weight", frequency="times"), rows
        )
        for rows in (df, frame)
    )
    pd.testing.assert_frame_equal(ours.coefficients(), card.coefficients(), rtol=1e-5)
    pd.testing.assert_frame_equal(ours.points(), card.points())
    for table in ("gains", "drift"):
        tables = (getattr(card.evaluate(rows), table)().sort_index() for rows in (frame, df))
        pd.testing.assert_frame_equal(*tables)
    return card


@pytest.mark.parametrize("kind", FRAMES)
def test_every_kind_of_frame_gives_the_same(df, kind):
    df = df.assign(bad=df["bad"].mask(df.index < 100))
    card = agree(frame := FRAMES[kind](df), df)
    if "lazy" in kind or kind == "duckdb":
        assert type(card.score(frame)) is type(card.reasons(frame)) is type(frame)
    assert in_pandas(card.score(frame)).iloc[:, 0].tolist() == card.score(df).tolist()
    assert in_pandas(card.probability(frame)).iloc[:, 0].tolist() == approx(
        card.probability(df).tolist()
    )
    ours, theirs = in_pandas(card.reasons(frame)), card.reasons(df)
    assert (
        ours.iloc[:, :4].fillna("").to_numpy().tolist()
        == theirs.iloc[:, :4].fillna("").to_numpy().tolist()
    )
    assert ours.iloc[:, 4:].to_numpy() == approx(theirs.iloc[:, 4:].to_numpy(), nan_ok=True)


def test_spark_gives_the_same(spark, df):
    rows = df[:800]
    card = agree(frame := spark.createDataFrame(rows), rows)
    assert sorted(card.score(frame).toPandas()["score"]) == sorted(card.score(rows))
    assert card.probability(frame).toPandas()["probability"].sum() == approx(
        card.probability(rows).sum()
    )
    counts = card.reasons(frame).toPandas()["reason_1"].value_counts().to_dict()
    assert counts == card.reasons(rows)["reason_1"].value_counts().to_dict()


@pytest.mark.parametrize("engine", ["lazy polars", "duckdb", "spark"])
def test_an_engine_counts_the_patterns_of_more_variables_than_one_number_holds(engine, request):
    rng = np.random.default_rng(0)
    df = pd.DataFrame(rng.normal(size=(150, 40))).add_prefix("x").iloc[rng.integers(150, size=600)]
    df = df.reset_index(drop=True).assign(bad=rng.integers(2, size=600))
    binned = [bins_of(b) for b in ww.screen(df, "bad", method="quantile", max_bins=9).values()]
    df.iloc[::7, [0, 15, 16, 39]] = np.nan  # which have no bin
    lazy = FRAMES.get(engine) or request.getfixturevalue("spark").createDataFrame

    def counted(rows):
        found = open_source(rows, Roles("bad"), binned[0].variable.target).patterns(binned)
        table = pd.DataFrame(np.array(found.rows, int).T).assign(good=found.good, bad=found.bad)
        return table.groupby([*range(40)]).sum()

    pd.testing.assert_frame_equal(counted(lazy(df)), counted(df))


def test_too_many_patterns_give_a_stated_sample_that_no_engine_or_order_changes(monkeypatch):
    monkeypatch.setattr("woewidget.fitting.sources.lazy_patterns.MOST_PATTERNS", 2_000)
    df = applicants(2, 30_000)
    s = ww.screen(df, "bad", columns=NAMES, method="quantile")
    whole, one, other = (
        ww.fit_scorecard(s, rows)
        for rows in (df, duckdb.from_df(df), FRAMES["lazy polars"](df[::-1]))
    )
    pd.testing.assert_frame_equal(one.coefficients(), other.coefficients())
    assert "fitted on a seeded sample of" in one.notes[0]
    found = one.coefficients()
    gap = (found["coefficient"] - whole.coefficients()["coefficient"]) / found["std_error"]
    assert 0 < gap.abs().max() < 3.5
    assert one.evaluate(df).psi == approx(0)
    assert one.evaluate(df).drift()["psi"].max() == approx(0)


def test_rows_with_no_outcome_are_applicants_in_training_too(df):
    """They differ from the rest here, as loans that are still running do."""
    df = df.assign(bad=df["bad"].mask((df["a"] > 0) & (df.index % 3 > 0)))
    card = ww.fit_scorecard(ww.screen(df, "bad", columns=["a", "b"]), df)
    found = card.evaluate(df)
    assert found.psi == approx(0) and found.drift()["points_shift"].abs().max() == approx(0)


@pytest.mark.parametrize("kind", [pd.DataFrame, FRAMES["lazy polars"]])
@pytest.mark.parametrize("error", [-1e-14, 1e-14])
def test_the_rounding_of_a_mean_makes_no_reason_and_breaks_no_tie(card, kind, error):
    points = {"first": (10, 30, 0), "second": (110, 130, 0), "flat": (50, 50, 50)}
    table = {BinSpec(Variable(name), cuts=(0.0,)): own for name, own in points.items()}
    shares = ((0.3, 0.7, 0), (0.3, 0.7 + error, 0), (0.3, 0.7 + error, 0))
    reference = replace(card_of(card).reference, shares=shares)
    made = scorecard_of(replace(Card.from_points(table, Scaling()), reference=reference), {})
    found = in_pandas(made.reasons(kind(pd.DataFrame({name: [-1.0] for name in points}))))
    assert found.iloc[0].dropna().tolist() == ["first", "second", approx(14), approx(14)]


def test_variables_that_have_not_moved_keep_the_cards_order(df):
    s = ww.screen(df, "bad", columns=NAMES, weight="weight")
    card = ww.fit_scorecard(s, df)
    for seed in range(3):
        assert (
            list(card.evaluate(df.sample(frac=1, random_state=seed)).drift().index)
            == card.variables
        )


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_the_worst_bin_is_that_of_the_worst_woe_even_with_a_wrong_sign():
    card = ww.fit_scorecard(cut_in_two(flags(q=(800, 300))), flags(q=(800, 150)), variables=["q"])
    safe, risky = card.points()["points"]
    assert card.score(pd.DataFrame({"q": [np.nan]}), "worst")[0] == risky > safe


def test_exports_mark_the_points_of_a_woe_set_by_hand(s, df):
    card = ww.fit_scorecard({"a": s["a"].with_woe(1, 0.9)}, df)
    [line] = [line for line in card.to_sql().splitlines() if "set by hand" in line]
    assert f"THEN {card.points()['points'][1]} " in line


def test_no_more_reasons_than_variables(card, df):
    for rows in (df, FRAMES["lazy polars"](df)):
        assert in_pandas(card.reasons(rows, most=99)).shape[1] == 2 * len(card.variables)


def test_rows_with_no_weight_cannot_be_evaluated(df):
    card = ww.fit_scorecard(ww.screen(df, "bad", columns=["a"], weight="weight"), df)
    with pytest.raises(ww.WoeError, match="no rows with any weight"):
        card.evaluate(df.assign(weight=0.0))
