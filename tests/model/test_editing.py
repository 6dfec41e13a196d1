"""A finished card that is changed: by hand, to a new level of risk, and in its words."""

import pickle

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

import woewidget as ww
from tests.model.simulated import applicants, stripped
from tests.report.test_reports import Page
from tests.support import rows
from woewidget.api.scorecard import card_of, scorecard_of
from woewidget.core.card import Card


def copies(card, tmp_path):
    card.save(tmp_path / "card.json")
    return ww.load(tmp_path / "card.json"), pickle.loads(pickle.dumps(card))


def test_points_set_by_hand_reach_the_score_the_probability_and_the_record(card, df, tmp_path):
    was = card.points().query("variable == 'a'").iloc[1]
    changed = card.with_points("a", 1, was["points"] + 20, reason="policy floor")
    inside = card.binnings["a"].transform(df["a"], "index") == 1
    assert (changed.score(df) - card.score(df)).tolist() == (20 * inside).tolist()
    odds = [(1 - p) / p for p in (changed.probability(df), card.probability(df))]
    assert (odds[0] / odds[1]).tolist() == approx((1 + inside).tolist())
    [change] = changed.history().to_dict("records")
    assert (change["bin"], change["points_before"]) == (was["bin"], was["points"])
    assert (change["gini_before"], change["gini_after"]) == (
        card.evaluate(df).gini,
        changed.evaluate(df).gini,
    )
    assert changed.evaluate(df).psi == approx(0) and "by hand change the Gini by −" in repr(
        changed.evaluate(df)
    )
    for text in (repr(changed), Page(changed.to_html()).text):
        assert f"Set by hand, from {was['points']}: policy floor" in text
    assert copies(changed, tmp_path) == (changed, changed) and card.history().empty
    restored = changed.with_points("a", was["bin"], 3).with_points("a", 1, None)
    assert restored.points().equals(card.points()) and len(restored.history()) == 3
    assert restored.probability(df).tolist() == approx(card.probability(df).tolist())


def test_a_loaded_card_has_no_rows_to_measure_on_and_its_psi_stays_true(card, df, tmp_path):
    loaded, _ = copies(card, tmp_path)
    changed = loaded.with_points("a", 0, 400.5)
    assert np.isnan(changed.history()["gini_after"][0]) and "in training\n" not in repr(changed)
    assert copies(changed, tmp_path)[0].evaluate(df).psi == approx(0)
    assert "before the changes to its points" in changed._repr_html_()
    seen = loaded.with_reference(df).with_points("a", 0, 400.5)
    assert seen.history()["gini_after"][0] == changed.evaluate(df).gini


def test_a_woe_set_by_hand_reaches_the_points():
    x, y = rows((36, 900, 100), (60, 800, 200))
    df, b = pd.DataFrame({"term": x, "bad": y}), ww.fit(x.rename("term"), y)
    fitted, set_by_hand = (
        ww.fit_scorecard({"term": own}, df, "bad").points() for own in (b, b.with_woe(1, 0.0))
    )
    neutral = 600 + 20 * np.log2(1_700 / 300 / 50)
    assert set_by_hand["points"].tolist() == [fitted["points"][0], round(neutral)]
    assert set_by_hand["note"].tolist() == ["", "WOE set by hand"]


@pytest.fixture(scope="module")
def later():
    """More bads, and a weaker link to the variables."""
    df, rng = applicants(1), np.random.default_rng(0)
    return df.assign(bad=df["bad"] | (rng.random(len(df)) < 0.15))


@pytest.mark.parametrize("frame", [lambda df: df, duckdb.from_df])
@pytest.mark.parametrize("slope", [False, True])
def test_recalibrating_is_a_regression_on_the_log_odds(card, df, later, slope, frame, tmp_path):
    logit = np.log((p := card.probability(later)) / (1 - p))
    design, offset = (sm.add_constant(logit), None) if slope else (np.ones(len(p)), logit)
    wanted = sm.GLM(later["bad"].astype(float), design, sm.families.Binomial(), offset=offset).fit()
    moved = card.recalibrated(frame(later), slope=slope)
    assert moved.probability(later).tolist() == approx(list(wanted.fittedvalues), rel=1e-6)
    exact = 600 + 20 * np.log2((1 - wanted.fittedvalues) / wanted.fittedvalues / 50)
    assert abs(moved.score(later) - exact).max() <= (len(card.variables) + 1) / 2
    assert card.evaluate(later).alarms and "understates" not in repr(moved.evaluate(later))
    assert moved.evaluate(df).psi == approx(0) and copies(moved, tmp_path) == (moved, moved)
    assert slope or moved.points()[1:].reset_index(drop=True).equals(card.points())


def test_no_recalibration_undoes_points_set_by_hand(card, later, tmp_path):
    moved = card.with_points("a", 1, 77).recalibrated(later, slope=True).recalibrated(later)
    assert moved.points().query("variable == 'a'")["points"].iloc[1] == 77
    assert moved.probability(later).mean() == approx(later["bad"].mean())
    assert copies(moved, tmp_path)[0].history()["action"].tolist() == [
        "set points",
        *["recalibrate"] * 2,
    ]


def test_a_card_with_no_scale_gets_one_and_then_reasons(card, df, tmp_path):
    table = {term.spec: term.points for term in card_of(card).terms}
    bare = scorecard_of(Card.from_points(table, None, base=5), {})
    assert bare.scaling is None and bare.score(df).equals(card.score(df) + 5)
    for call, message in ((bare.probability, "no scale"), (bare.reasons, "with_reference")):
        with pytest.raises(ww.WoeError, match=message):
            call(df)
    assert bare.evaluate(df, "bad").grades()["predicted"].isna().all()
    scaled = bare.recalibrated(df, "bad")
    wanted = sm.Logit(df["bad"].astype(float), sm.add_constant(bare.score(df))).fit(disp=0)
    assert scaled.probability(df).tolist() == approx(list(wanted.predict()), rel=1e-6)
    assert scaled.score(df).equals(bare.score(df)) and scaled.scaling.pdo == approx(20, abs=0.5)
    assert scaled.reasons(df).equals(card.reasons(df)) and copies(scaled, tmp_path)[0] == scaled
    assert (
        stripped(card, [])
        .with_reference(df.drop(columns="bad"))
        .reasons(df)
        .equals(card.reasons(df))
    )


def test_reasons_can_be_worded_by_variable_and_bin(card, df, tmp_path):
    worded = card.with_reasons({"a": "A is off", "b": {0: "B's lowest"}}).with_reasons(
        {"a": {0: "A's lowest"}}
    )
    first, bins = card.reasons(df)["reason_1"], card.binnings.transform(df, "index")
    wanted = first.mask(first == "a", np.where(bins["a"] == 0, "A's lowest", "A is off"))
    wanted = wanted.mask((first == "b") & (bins["b"] == 0), "B's lowest")
    assert wanted.nunique() > 3
    for found in (copies(worded, tmp_path)[0].reasons(df), worded.reasons(duckdb.from_df(df)).df()):
        assert found["reason_1"].fillna("").tolist() == wanted.fillna("").tolist()


def test_a_scale_on_which_higher_is_riskier_mirrors_the_usual_one(s, df, tmp_path):
    usual, mirror = (
        ww.fit_scorecard(s, df, higher=way, decimals=6) for way in ("safer", "riskier")
    )
    assert (usual.score(df) + mirror.score(df)).tolist() == approx([1_200] * len(df), abs=1e-4)
    assert mirror.probability(df).equals(usual.probability(df))
    assert mirror.reasons(df)["reason_1"].equals(usual.reasons(df)["reason_1"])
    ours, theirs = mirror.evaluate(df), usual.evaluate(df)
    assert ours.gini_interval == approx(theirs.gini_interval)
    assert ours.gains([660]).iloc[0, 1:].tolist() == approx(
        theirs.gains([540]).iloc[0, 1:].tolist()
    )
    assert ours.grades([660])["bads"].tolist() == theirs.grades([540])["bads"].tolist()
    assert copies(mirror, tmp_path)[0].scaling == (600, 50, 20, "riskier")


def test_a_row_of_base_points(s, df, card):
    based = ww.fit_scorecard(s, df, base_row=True)
    assert based.points().iloc[0, [0, 3]].tolist() == ["Base points", based.base_points]
    assert abs(based.score(df) - card.score(df)).max() <= len(card.variables)
    assert (np.sign(based.points()["points"]) * np.sign(based.points()["woe"]))[1:].min() >= 0


def test_a_doubtful_scale_gets_a_note(s, df):
    assert "pass odds=19" in ww.fit_scorecard(s, df, odds=1 / 19).notes[0]
    assert "Rounding the points costs" in " ".join(ww.fit_scorecard(s, df, pdo=0.5).notes)
    assert len(ww.fit_scorecard(s, df, pdo=0.5, decimals=2).notes) == 1


def test_one_applicant_is_scored_and_woe_values_get_a_warning(card, df):
    for one in (df.iloc[3], df.iloc[3].to_dict()):
        assert card.score(one).tolist() == [card.score(df).iloc[3]]
        assert card.reasons(one)["reason_1"].iloc[0] == card.reasons(df)["reason_1"].iloc[3]
    with pytest.warns(ww.WoeWarning) as caught:
        card.score(card.binnings.transform(df))
    assert "are their bins' WOE" in str(caught[0].message)


def test_points_lists_every_level():
    df = pd.DataFrame(
        {"x": [f"L{n % 400}" for n in range(8_000)], "bad": np.arange(8_000) % 3 == 0}
    )
    bins = {
        "x": ww.fit(
            df["x"],
            df["bad"],
            groups=[[f"L{n}" for n in range(start, start + 200)] for start in (0, 200)],
        )
    }
    labels = ww.fit_scorecard(bins, df, "bad", variables=["x"], pdo=1e5).points()["bin"]
    assert set(", ".join(labels).split(", ")) == set(df["x"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda card, df: card.with_points("aa", 0, 1), "Unknown variable 'aa'"),
        (lambda card, df: card.with_points("a", 99, 1), "has no bin 99"),
        (lambda card, df: card.with_points("a", "low", 1), "Unknown bin 'low'"),
        (lambda card, df: card.with_points("a", 0, "1"), "finite number"),
        (lambda card, df: card.with_reasons({"a": 1}), "must be text"),
        (
            lambda card, df: card.recalibrated(df.drop(columns="bad")),
            "needs rows with goods and bads",
        ),
        (lambda card, df: card.recalibrated(df.assign(bad=1 - df["bad"]), slope=True), "backwards"),
    ],
)
def test_mistakes_are_named(card, df, call, message):
    with pytest.raises(ww.WoeError, match=message):
        call(card, df)
