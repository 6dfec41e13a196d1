"""`ww.cross_validate`, against fresh rows and against folds made by hand."""

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from sklearn.metrics import roc_auc_score

import woewidget as ww
from tests.model.simulated import many_weak
from woewidget.api.cross_validation import _splits


def test_it_is_near_the_gini_on_fresh_rows_where_the_training_gini_is_not():
    df, fresh = many_weak(1_000), many_weak(30_000, seed=1)
    found = ww.cross_validate(df, "bad")
    card = ww.fit_scorecard(ww.screen(df, "bad", tidy=True), df, select="shrink")
    assert found.gini == approx(card.evaluate(fresh).gini, abs=0.05)
    assert found.folds()["training_gini"].mean() > found.gini + 0.08
    assert found.variables().loc["x0"].tolist()[:2] == [5, 1.0]
    assert found.variables()["folds"].sum() == found.folds()["variables"].sum()
    assert f"Gini {found.gini:.3f} on held-out rows" in repr(found) and found.gini_std > 0


def test_each_fold_is_the_whole_procedure_with_the_options_given():
    df = many_weak()
    options = {"folds": 3, "seed": 4, "select": "likelihood", "max_variables": 2, "max_bins": 3}
    found = ww.cross_validate(df, "bad", **options)
    ginis, held = [], []
    for train, test in _splits(df, "bad", {}, 3, np.random.default_rng(4)):
        card = ww.fit_scorecard(
            ww.screen(train, "bad", tidy=True, max_bins=3), train, max_variables=2
        )
        ginis.append(2 * roc_auc_score(test["bad"], -card.score(test)) - 1)
        held += list(test.index)
        assert sorted([*train.index, *test.index]) == list(df.index)
        assert test["bad"].sum() == approx(df["bad"].sum() / 3, abs=1)
    assert found.folds()["gini"].tolist() == approx(ginis) and sorted(held) == list(df.index)
    assert ww.cross_validate(pl.from_pandas(df), "bad", **options).gini == found.gini


def test_noise_scores_as_noise():
    df = many_weak(2_000).assign(bad=many_weak(2_000, seed=9)["bad"])
    assert abs(ww.cross_validate(df, "bad").gini) < 0.06


def test_counted_rows_are_shared_between_the_folds():
    df = pd.DataFrame({"x": [1, 1, 2, 2], "bad": [0, 1, 0, 1], "n": [900, 100, 700, 300]})
    found = ww.cross_validate(df, "bad", frequency="n")
    assert found.folds()["rows"].tolist() == [400] * 5
    assert found.gini == approx(ww.fit(df["x"], df["bad"], frequency=df["n"]).gini)


def test_a_suspect_is_named_once():
    df = many_weak().rename(columns={"x0": "total_paid"})
    with pytest.warns(ww.WoeWarning, match="rest on 'total_paid'") as caught:
        ww.cross_validate(df, "bad", folds=2)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (duckdb.from_df, {}, "in memory"),
        (lambda df: df[:20], {}, "fewer folds"),
        (lambda df: df, {"folds": 1}, "folds must be"),
        (lambda df: df, {"validation": 1}, "own hold-outs"),
        (lambda df: df, {"max_bin": 3}, "max_bins"),
        (lambda df: df.rename(columns={"bad": "y"}), {}, "Unknown target"),
    ],
)
def test_mistakes_are_named(change, options, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.cross_validate(change(many_weak(300)), "bad", **options)
