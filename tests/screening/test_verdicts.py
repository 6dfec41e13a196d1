"""Verdicts on small tables whose truth is known, and on the public ones."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.model.simulated import applicants
from tests.support import data, rows
from woewidget.api.binning import bins_of
from woewidget.core.counts import Counts, RowWeights
from woewidget.screening.noise import has_pattern, spread_chance

NAN = np.nan


def screened(x, y, **options):
    return ww.screen(pd.DataFrame({"x": x, "y": y}), "y", **options).summary().loc["x"]


def test_many_random_levels_are_noise_whatever_their_iv():
    found = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        x = pd.Series(rng.integers(0, 200, 5_000)).map("L{}x".format)
        found.append(screened(x, rng.random(5_000) < 0.05))
    found = pd.DataFrame(found)
    assert found["iv"].median() > 1
    noise = found.query("verdict == 'noise'")
    assert len(noise) >= 36
    assert set(noise["strength"]) == {"unpredictive"}
    assert found["cv_iv"].max() < 0.1


def test_a_small_effect_in_each_of_many_small_levels_is_not_noise():
    rng = np.random.default_rng(0)
    level = rng.integers(0, 1_000, 5_000)
    y = rng.random(5_000) < rng.choice([0.17, 0.43], 1_000)[level]
    x = pd.Series(level).astype("category")
    assert (ww.fit(x, y).verdict, ww.fit(x, rng.permutation(y)).verdict) == ("slight", "noise")


def test_heavy_rows_in_many_small_levels_make_no_pattern():
    rng, found = np.random.default_rng(999), 0
    for _ in range(120):
        x, y = pd.Categorical(rng.integers(0, 1_000, 5_000)), rng.random(5_000) < 0.1
        weight = rng.lognormal(0, 0.5, 5_000) * np.where(y, 1, 5)
        found += has_pattern(bins_of(ww.fit(x, y, weight=weight, method="quantile", max_bins=1)))
    assert found <= 4


@pytest.mark.parametrize("weighting", ["none", "by class", "by level"])
def test_the_chance_of_levels_differing_is_no_smaller_than_noise_makes_it(weighting):
    rng, chances = np.random.default_rng(0), []
    for _ in range(1_000):
        level, y = rng.zipf(1.3, 1_000) % 100, rng.random(1_000) < 0.1
        weights = {"none": np.ones(1_000), "by class": 5.0 - 4 * y}
        w = weights.get(weighting, np.where(level % 10, 1.0, 30.0))
        cells = Counts.of(*(np.bincount(level, part) for part in (w > 0, w * ~y, w * y)))
        each = RowWeights.of(1, lambda a, b, w=w, y=y: (w**a * y**b).sum())
        chances.append(spread_chance(cells, each))
    small = np.mean(np.array(chances) < 0.05)
    assert (0.03 if weighting == "none" else 0) < small < 0.07


def test_bins_made_by_hand_from_noise_are_not_flattered():
    rng = np.random.default_rng(0)
    x, y = pd.Series(rng.integers(0, 200, 5_000)).astype("category"), rng.random(5_000) < 0.05
    by_hand = ww.fit(x, y, groups=ww.fit(x, y).groups)
    assert by_hand.iv > 1
    assert (by_hand.cv_iv < 0.05, by_hand.verdict) == (True, "noise")


def test_poor_bins_do_not_get_the_credit_of_good_ones(loans, tmp_path):
    b = ww.fit(loans["bureau_score"].fillna(700), loans["bad"])
    assert b.with_cuts([800]).cv_iv < 0.02 < 0.15 < b.cv_iv < b.iv
    b.save(tmp_path / "b.json")
    assert ww.load(tmp_path / "b.json").cv_iv == b.cv_iv
    edited = ww.BinningSet({"x": ww.load(tmp_path / "b.json").with_cuts(b.cuts[1:])}).summary()
    assert np.isnan(edited.loc["x", "cv_iv"])
    assert "cannot be validated" in edited.loc["x", "notes"]


@pytest.mark.parametrize("name", ["income", "purpose", "arrears"])
def test_cv_iv_is_blind_to_row_order_and_follows_its_seed(loans, name):
    def cv_iv(df, **options):
        return ww.fit(df[name], df["bad"], weight=df["weight"], **options).cv_iv

    assert cv_iv(loans.sample(frac=1, random_state=1)) == approx(cv_iv(loans), rel=1e-9)
    assert cv_iv(loans, seed=1) != cv_iv(loans)


def test_cv_iv_is_near_what_new_rows_give():
    train, test = ww.datasets.loans(1_500, seed=3), ww.datasets.loans(100_000, seed=4)
    errors = []
    for name, b in ww.screen(train, "bad", exclude=["weight", "opened"], trend=None).items():
        woe, bad = b.transform(test[name]), test["bad"] == 1
        gap = woe[~bad].mean() - woe[bad].mean()
        earned = max(gap, 0) * np.clip(-ww.logit_check(woe, test["bad"]).slope, 0, 1)
        errors.append([abs(b.iv - earned), abs(b.cv_iv - earned)])
    plain, validated = np.mean(errors, axis=0)
    assert validated < plain / 2


def test_a_modest_real_effect_is_not_noise():
    assert screened(*rows((1, 82, 57), (2, 28, 19), (3, 590, 224)))["verdict"] == "useful"


def test_a_share_has_its_own_variance():
    rng = np.random.default_rng(0)
    x = rng.random(1_000)
    row = screened(x, 0.4 + 0.1 * x + rng.normal(0, 0.05, 1_000), max_bins=4)
    assert row["verdict"] == "slight"
    assert "alike neighbours" not in row["failed_checks"]
    assert screened(x, 0.4 + rng.normal(0, 0.05, 1_000))["verdict"] == "noise"


@pytest.mark.parametrize(
    "cells",
    [
        [(1, 0, 300), (4.75, 900, 0)],
        [(0, 301, 296), *((n, 1, 0) for n in range(1, 1_003))],
        [("N", 1_759, 217), ("Y", 0, 24)],
        [(1, 500, 50), (2, 500, 60), (NAN, 0, 60)],
    ],
    ids=["perfect", "tail", "flag", "missing"],
)
def test_a_leak_is_named_with_the_bins_that_reveal_it(cells):
    b = ww.fit(*rows(*cells))
    assert b.verdict == "leak"
    assert b.table()["bad_rate"].isin([0, 1]).any()
    assert b.iv > 0.5
    assert "Likely leak" in b.notes[-1]


def test_a_strong_smooth_variable_is_suspect_and_kept():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=10_000)
        y = rng.random(10_000) < 1 / (1 + np.exp(6 - 2.7 * x))
        assert screened(x, y, tidy=True)[["verdict", "keep"]].tolist() == ["suspect", True]


def test_a_default_size_rule_gives_way_and_a_stated_one_holds():
    x, y = rows((0, 9_600, 100), (1, 200, 100))
    b, held = ww.fit(x, y), ww.fit(x, y, min_share=0.05)
    assert (b.cuts, b.iv, b.verdict) == ((0,), approx(1.857, abs=5e-4), "useful")
    assert "was relaxed" in b.notes[0]
    assert held.cuts == ()
    assert "would add 1.857" in held.notes[0]
    assert ww.fit(*rows(("a", 4_800, 50), ("b", 4_800, 50), ("c", 200, 100))).groups[-1] == ("c",)
    assert ww.fit(*rows((0, 9_600, 100), (1, 297, 3))).cuts == ()


def test_declaring_a_code_does_not_erase_the_rest():
    cells = [(0, 9_000, 490), (1, 250, 110), (2, 40, 40), (3, 15, 20), (4, 5, 10), (98, 9, 11)]
    assert ww.fit(*rows(*cells), special=[98]).iv == approx(0.59, abs=0.03)


def test_a_note_says_when_the_rule_against_single_class_bins_decided():
    b = ww.fit(np.arange(100), np.arange(100) // 25 % 2, trend=None)
    assert b.cuts == (25, 73)
    assert "only to avoid a bin of all goods or all bads" in b.notes[0]
    all_bad_above_0 = ww.fit(*rows((0, 9_000, 700), (20, 0, 300), (30, 0, 300)))
    assert all_bad_above_0.cuts == (0,) and "only to avoid" not in str(all_bad_above_0.notes)


def test_a_bin_that_rests_on_one_bad_fails_a_check():
    checks = ww.fit(*rows((1, 600, 1), (2, 2_350, 49))).checks()
    assert not checks.loc["thin bins", "passed"]


def test_a_code_is_not_also_a_turn():
    notes = screened(*rows((-9, 50, 150), *((n, 200 - 8 * n, 10 + 8 * n) for n in range(10))))[
        "notes"
    ]
    assert "special codes, not applied: -9" in notes
    assert "U-shape" not in notes


def test_a_code_in_one_column_is_more_readily_taken_for_one_in_another():
    x, y = rows((-9, 30, 30), *((n, 90, 10) for n in range(2, 9)))
    df = pd.DataFrame({"x": x, "other": x.where(x < 0, np.arange(len(x)) % 37), "y": y})
    assert "special codes" not in ww.screen(df[["x", "y"]], "y").summary().loc["x", "notes"]
    assert "not applied: -9" in ww.screen(df, "y").summary().loc["x", "notes"]
    assert "Special -9" in ww.screen(df, "y", tidy=True)["x"].table()["bin"].tolist()


def test_a_stray_word_is_named_as_the_cause():
    df = pd.DataFrame({"x": [*map(str, range(119)), "about 300"], "y": [0, 1] * 60})
    assert "except 'about 300'" in ww.screen(df, "y").skipped["x"]
    assert not ww.screen(df, "y", special=["about 300"]).skipped


def test_a_merge_that_breaks_the_trend_is_noted():
    df = ww.datasets.loans()
    b = ww.fit(df["bureau_score"], df["bad"], trend="decreasing", merge={"missing": -2})
    assert "Merging Missing breaks trend='decreasing'" in b.notes[0]


def test_every_display_puts_the_leak_first_and_the_random_levels_last():
    df = data("accepts.csv")
    df["random"] = [f"L{n}x" for n in np.random.default_rng(0).integers(0, 300, len(df))]
    s = ww.screen(df, "bad")
    ranking = s.summary(by="cv_iv")
    assert ranking["verdict"][["weight", "bureau_score", "app_id", "random"]].tolist() == [
        *("leak", "useful", "identifier", "noise")
    ]
    assert list(s.summary().index).index("random") == 3
    for shown in (repr(s), s._repr_html_(), s.to_html()):
        assert (
            shown.index("weight")
            < shown.index("bureau_score")
            < shown.index("ltv")
            < shown.index("random")
        )
    assert ww.explore(df, "bad").binning.name == "weight"


def test_a_run_of_goods_where_bads_are_scarce_anyway_is_no_leak():
    """The risk is a smooth curve. By chance, 66 rows that are due 7 bads have none."""
    df = applicants(size=5_000)[:4_000]
    assert df["bad"][df["b"].between(1.48, 1.62)].tolist() == [0] * 66
    assert ww.fit(df["b"], df["bad"]).verdict == "useful"


def test_a_date_that_names_a_later_event_is_suspect():
    df = applicants()
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta((df["a"] * 100).round(), "D")
    verdicts = [ww.fit(dates.rename(n), df["bad"]).verdict for n in ("settlement_date", "born")]
    assert verdicts == ["suspect", "useful"]
