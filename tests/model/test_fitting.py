"""The logistic fit against statsmodels, and what it says when there is no sound model."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2
from statsmodels.stats.outliers_influence import variance_inflation_factor

import woewidget as ww
from tests.model.simulated import NAMES, applicants, cut_in_two, flags, glm
from woewidget.core.card import Scaling
from woewidget.core.statistics import p_value

GIVEN = ["a", "b", "c", "grade"]


def same_as(card, fitted):
    found = card.coefficients()
    assert found["coefficient"].to_numpy() == approx(fitted.params.to_numpy(), rel=1e-8)
    assert found["std_error"].to_numpy() == approx(fitted.bse.to_numpy(), rel=1e-5)
    assert found["p_value"].to_numpy() == approx(fitted.pvalues.to_numpy(), rel=1e-2, abs=1e-12)


@pytest.mark.parametrize("convention", [{}, {"woe": "bad/good"}, {"woe_scale": 100}])
def test_it_equals_statsmodels_in_any_convention(df, card, convention):
    s = ww.screen(df, "bad", columns=NAMES, **convention)
    ours = ww.fit_scorecard(s, df, "bad")
    woe = s.transform(df)[ours.variables]
    same_as(ours, fitted := glm(woe, df["bad"]))
    assert list(ours.coefficients().index) == ["intercept", *ours.variables]
    vifs = [variance_inflation_factor(fitted.model.exog, n + 1) for n in range(woe.shape[1])]
    assert ours.coefficients()["vif"].tolist()[1:] == approx(vifs)
    assert ours.probability(df).to_numpy() == approx(fitted.predict(), rel=1e-7)
    assert ours.score(df).equals(card.score(df))


def test_weights_give_robust_errors_at_any_scale(df):
    cards = []
    for scale in (1, 1e-6, 1e9):
        rows = df.assign(weight=df["weight"] * scale)
        s = ww.screen(rows, "bad", columns=NAMES, weight="weight")
        cards.append(ww.fit_scorecard(s, rows))
    fitted = glm(s.transform(df)[cards[0].variables], df["bad"], "HC0", var_weights=df["weight"])
    for card in cards:
        same_as(card, fitted)
        assert card.steps()["gain"].tolist() == approx(cards[0].steps()["gain"].tolist(), abs=1e-2)


def test_equal_weights_are_none(df, s, card):
    doubled = ww.fit_scorecard(s, df.assign(two=2.0), "bad", weight="two")
    pd.testing.assert_frame_equal(doubled.coefficients(), card.coefficients())


@pytest.mark.parametrize("weight", [None, "weight"])
def test_frequencies_equal_repeated_rows(df, weight):
    repeated = df.loc[df.index.repeat(df["times"])]
    one, other = (
        ww.fit_scorecard(ww.screen(rows, "bad", columns=NAMES, weight=weight, **times), rows)
        for rows, times in ((df, {"frequency": "times"}), (repeated, {}))
    )
    pd.testing.assert_frame_equal(one.coefficients(), other.coefficients(), rtol=1e-7)
    pd.testing.assert_frame_equal(one.points(), other.points())
    pd.testing.assert_frame_equal(one.evaluate(df).gains(), other.evaluate(repeated).gains())


def test_a_fractional_target(df):
    rows = df.assign(loss=(df["bad"] * 0.6 + df["weight"] / 13).clip(0, 1))
    s = ww.screen(rows, "loss", columns=GIVEN)
    card = ww.fit_scorecard(s, rows, variables=GIVEN)
    same_as(card, glm(s.transform(rows), rows["loss"], "HC0"))


def test_the_target_is_read_as_the_bins_read_it(df, card):
    status = df["bad"].map({0: "Paid", 1: "Lost"})
    more = df[:50].assign(status="Open", a="not yet known")
    rows = pd.concat([df.assign(status=status), more], ignore_index=True)
    s = ww.screen(rows, "status", bad="Lost", good="Paid", columns=NAMES)
    ours = ww.fit_scorecard(s, rows, "status")
    pd.testing.assert_frame_equal(ours.coefficients(), card.coefficients())
    assert "Left out 50 rows" in ours.notes[0]
    assert "Mean points and PSI leave out the rows with no outcome" in ours.notes[1]


def test_oversampling_moves_the_intercept_alone():
    population = applicants(3, 60_000)
    goods = population[population["bad"] == 0]
    sample = pd.concat([population[population["bad"] == 1], goods[: len(goods) // 5]])
    s, rate = ww.screen(sample, "bad", columns=GIVEN), population["bad"].mean()
    plain, card = (ww.fit_scorecard(s, sample, population_bad_rate=r) for r in (None, rate))
    moved = card.coefficients()["coefficient"] - plain.coefficients()["coefficient"]
    assert moved.tolist() == approx([np.log(len(goods) // 5 / len(goods)), 0, 0, 0, 0])
    assert card.probability(population).mean() == approx(rate, rel=0.02)
    weighted = card.evaluate(sample, population_bad_rate=rate)
    assert (weighted.gains()["bad_rate"][0], weighted.psi) == approx((rate, 0))
    assert weighted.drift()["psi"].tolist() == approx([0] * 4)
    assert card.evaluate(population).drift()["psi"].max() < 0.002
    with pytest.raises(ww.WoeError, match="do not have both"):
        card.evaluate(goods, population_bad_rate=rate)
    assert "pass population_bad_rate" in repr(card.evaluate(sample))


def test_duplicates_and_collinear_variables_are_named(df):
    sides = {"p": df["a"] > 1, "q": df["a"] < -1, "either": df["a"].abs() > 1}
    rows = df.assign(twin=df["a"] * 2, same=1, **sides)
    s = ww.screen(rows, "bad", columns=["a", "b", "same", *sides])
    s = s | {"twin": ww.fit(rows["twin"], rows["bad"], cuts=np.array(s["a"].cuts) * 2)}
    with pytest.raises(ww.WoeError, match=r"'twin' cannot be in the model\. It duplicates 'a'"):
        ww.fit_scorecard(s, rows, variables=["a", "b", "twin"])
    with pytest.raises(ww.WoeError, match=r"'either' .* collinear with 'p', 'q'"):
        ww.fit_scorecard(s, rows, variables=["b", *sides])
    with pytest.raises(ww.WoeError, match="All rows have the same WOE"):
        ww.fit_scorecard(s, rows, force=["same"])
    steps = ww.fit_scorecard(s, rows, force=["a"]).steps().set_index("variable")
    assert "duplicates 'a'" in steps["reason"]["twin"]
    assert "same WOE" in steps["reason"]["same"]


@pytest.mark.parametrize("caught", [1.0, 0.02])
def test_separation_is_named(df, caught):
    rows = df.assign(flag=(df["bad"] == 1) & (df["weight"].rank(pct=True) <= caught))
    s = ww.screen(rows, "bad", columns=["a", "b"])
    s = s | {"flag": ww.fit(rows["flag"], rows["bad"], groups=[[False], [True]])}
    with pytest.raises(ww.WoeError, match=r"'flag' cannot be in the model\. It separates"):
        ww.fit_scorecard(s, rows, variables=["a", "flag", "b"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        card = ww.fit_scorecard(s, rows)
    assert card.variables == ["a", "b"]
    assert re.search("leak|separates", card.steps()["reason"].iloc[-1])


def test_a_fit_that_does_not_converge_says_so(s, df, monkeypatch):
    monkeypatch.setattr("woewidget.core.logit._MOST_STEPS", 2)
    with pytest.raises(ww.WoeError, match="does not converge"):
        ww.fit_scorecard(s, df, variables=GIVEN)


def test_a_bin_with_no_woe_is_refused(df):
    b = ww.fit(df["a"], df["bad"], cuts=[df["a"].min(), 0], smoothing=0)
    with pytest.raises(ww.WoeError, match="has no WOE"):
        ww.fit_scorecard({"a": b}, df, variables=["a"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pdo": 0}, "pdo must be above 0"),
        ({"odds": 0}, "odds must be above 0"),
        ({"points": -1e12}, "at most"),
        ({"population_bad_rate": 0}, "between 0 and 1"),
        ({"population_bad_rate": 1}, "between 0 and 1"),
        ({"odds": "50"}, "odds must be a finite number"),
        ({"points": 1e12}, "at most"),
        ({"population_bad_rate": 5}, "as in 0.05"),
        ({"select": "stepwise"}, "Unknown way to select"),
        ({"force": ["grad"]}, "Did you mean 'grade'"),
        ({"variables": []}, "variables is empty"),
        ({"max_variables": 0}, "max_variables"),
        ({"max_pvalue": 1e-300}, "No variable entered the model. The nearest was 'a'"),
        ({"target": "y"}, "target column"),
    ],
)
def test_bad_options(s, df, options, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.fit_scorecard(s, df, **options)


def test_bad_data(s, df):
    with pytest.raises(ww.WoeError, match="takes the bins first"):
        ww.fit_scorecard(df, "bad")
    with pytest.raises(ww.WoeError, match="'grade'"):
        ww.fit_scorecard(s, df.drop(columns="grade"))
    with pytest.raises(ww.WoeError, match="only goods"):
        ww.fit_scorecard(s, df[df["bad"] == 0])
    with pytest.raises(ww.WoeError, match="no variable to select from"):
        ww.fit_scorecard(s.with_kept([]), df)
    weighted = ww.screen(df, "bad", columns=GIVEN, weight="weight")
    with pytest.warns(ww.WoeWarning, match="The bins had a weight"):
        ww.fit_scorecard(weighted, df.drop(columns="weight"))


@pytest.mark.parametrize("freedom", [1, 2, 3, 8, 51, 400])
def test_the_tail_of_chi_square(freedom):
    for statistic in (0, 0.01, freedom, 3 * freedom + 30):
        assert p_value(statistic, freedom) == approx(chi2.sf(statistic, freedom), rel=1e-9, abs=0)


def test_half_a_point_is_rounded_up():
    bases = np.array([-1.5, -0.5, 0.5, 1.5, 2.49])
    assert Scaling().rounded(bases).tolist() == [-1, 0, 1, 2, 2]


@pytest.mark.parametrize(("flipped", "vif"), [(115, 4.6), (95, 5.5), (10, 50)])
def test_a_vif_above_five_is_warned_of_and_still_fitted(flipped, vif, recwarn):
    df = flags(p=(730, 270))
    df["q"] = df["p"] ^ df.index.isin(df.sample(flipped, random_state=0).index)
    card = ww.fit_scorecard(cut_in_two(df.astype(int)), df.astype(int), variables=["p", "q"])
    assert card.coefficients()["vif"]["q"] == approx(vif, rel=0.02)
    assert any("VIF is above 5 for 'p', 'q'" in str(each.message) for each in recwarn) == (vif > 5)


@pytest.mark.parametrize(
    ("bads", "named", "asked"), [(590, {}, False), (610, {}, True), (610, {"bad": 1}, False)]
)
def test_a_target_of_mostly_ones_is_questioned_unless_bad_is_named(bads, named, asked):
    df = flags(1_000 - bads, bads, p=(100, 300))
    card = ww.fit_scorecard(cut_in_two(df), df, **named)
    assert any("points run backwards" in note for note in card.notes) == asked


def test_training_rows_that_the_bins_have_not_seen_count_as_woe_0(df, s):
    rows = df.assign(grade=df["grade"].mask(df.index < 300, "Z"))
    with pytest.warns(ww.WoeWarning, match="values of 'grade' that their bins have not seen"):
        card = ww.fit_scorecard(s, rows, variables=["a", "grade"])
    woe = s[["a", "grade"]].transform(df)
    same_as(card, glm(woe.assign(grade=woe["grade"].mask(df.index < 300, 0)), df["bad"]))
    assert card.evaluate(rows).drift()["psi"].tolist() == approx([0, 0])


def test_a_variable_whose_points_all_round_alike_is_named():
    df = flags(p=(800, 300), q=(800, 201))
    with pytest.warns(ww.WoeWarning, match="Every bin of 'q' has the same whole points"):
        ww.fit_scorecard(cut_in_two(df), df, variables=["p", "q"], pdo=2)


def test_rows_that_all_fall_in_one_bin_are_refused(df, s):
    with pytest.raises(ww.WoeError, match="All rows have the same WOE"):
        ww.fit_scorecard(s, df.assign(grade="A"), variables=["grade"])
