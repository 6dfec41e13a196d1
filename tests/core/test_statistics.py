"""Figures worked out by hand, or by another library, that nothing else in the package shares."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2_contingency, ks_2samp
from sklearn.metrics import roc_auc_score

import woewidget as ww
from tests.support import rows
from woewidget.api.binning import bins_of
from woewidget.core.statistics import psi_in_words


def test_hold_out_gini_and_ks_are_those_of_the_fitted_woe():
    b = ww.fit(*rows((1, 80, 20), (2, 60, 40), (3, 30, 70)), cuts=[1, 2])
    x, y = rows((1, 30, 70), (2, 80, 20), (3, 50, 50))
    other, scores = b.evaluate(x, y), b.transform(x)
    assert other.gini == approx(2 * roc_auc_score(y, -scores) - 1)
    assert other.gini < 0
    assert other.ks == approx(ks_2samp(scores[y == 0], scores[y == 1]).statistic)
    train = pd.concat(rows((1, 80, 20), (2, 60, 40), (3, 30, 70)), axis=1)
    s = ww.screen(train, "y", cuts=[1, 2], validation=pd.concat([x, y], axis=1))
    assert s.summary().loc["x", "validation_gini"] == approx(other.gini)


@pytest.mark.parametrize("woe", ["good/bad", "bad/good"])
def test_worst_is_the_riskiest_bin_under_either_sign(woe):
    b = ww.fit(*rows(("safe", 90, 10), ("risky", 20, 80), ("middle", 50, 50)), woe=woe)
    with pytest.warns(ww.WoeWarning):
        assert b.transform(["new"], "label", "worst").tolist() == ["risky"]


def test_the_band_counts_effective_rows():
    x, y = rows((1, 80, 20), (2, 20, 80))
    weight = np.tile([1.0, 3.0], 100)
    # Each class has weights 1 and 3 alike, so Kish's formula makes 5 rows worth 4.
    margin = bins_of(ww.fit(x, y, weight=weight)).table.margin
    assert margin == approx([1.959964 * math.sqrt(1 / 64 + 1 / 16)] * 2)


def test_the_band_is_scaled_with_woe_and_takes_an_absent_class_as_half_a_row():
    table = bins_of(ww.fit(*rows((1, 10, 0), (2, 20, 80)), cuts=[1], woe_scale=100)).table
    assert table.margin[0] == approx(195.9964 * math.sqrt(1 / 10 + 1 / 0.5))


def test_an_empty_bin_counts_as_half_a_row_in_psi():
    b = ww.fit(*rows((1, 80, 20), (2, 20, 80)))
    wanted = (1 - 0.5) * math.log(1 / 0.5) + (0.01 - 0.5) * math.log(0.01 / 0.5)
    assert b.evaluate(*rows((1, 25, 25))).psi == approx(wanted)
    unseen = (0.2 - 0.0025) * math.log(0.2 / 0.0025)
    other = b.evaluate(*rows((1, 20, 20), (2, 20, 20), (np.nan, 10, 10)))
    assert other.table()["psi"].iloc[-1] == approx(unseen)


def test_psi_in_words():
    found = [psi_in_words(psi, 10_000, 10) for psi in (0.099, 0.1, 0.249, 0.25)]
    assert found == ["stable", "some shift", "some shift", "large shift"]
    assert [psi_in_words(psi, 50, 10) for psi in (0.09, 0.5, 1)] == [
        "stable",
        "within chance",
        "large shift",
    ]


def test_unseen_rows_rank_as_woe_zero_in_a_hold_out():
    b = ww.fit(*rows(("a", 80, 20), ("b", 20, 80)))
    x, y = rows(("a", 8, 2), ("b", 2, 8), ("new", 1, 9))
    assert b.evaluate(x, y).gini == approx(
        2 * roc_auc_score(y, x.map({"a": 0, "new": 1, "b": 2})) - 1
    )


def test_a_thin_period_is_not_the_worst():
    x, y = rows((1, 150, 50), (2, 50, 150))
    df = pd.DataFrame({"x": x, "y": y, "when": ["early"] * 10 + ["late"] * 390})
    wanted = sum((share - 0.5) * math.log(share / 0.5) for share in (190 / 390, 200 / 390))
    assert ww.screen(df, "y", time="when").summary().loc["x", "worst_period_psi"] == approx(wanted)


def test_neighbours_are_compared_by_pearsons_test():
    x, y = rows((1, 60, 40), (2, 52, 48))
    b = ww.fit(x, y, cuts=[1], weight=np.where(y, 2, 30))
    chance = chi2_contingency([[60, 40], [52, 48]], correction=False).pvalue
    assert f"p = {chance:.2f}" in b.checks().loc["alike neighbours", "reason"]
