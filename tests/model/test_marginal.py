"""What a variable adds to the others in a model."""

import numpy as np
import pytest
from pytest import approx

import woewidget as ww
from woewidget.model.marginal import marginal_iv


def test_marginal_iv_is_the_iv_beside_no_model_and_nothing_beside_a_perfect_one():
    good, bad = np.array([50.0, 20, 20]), np.array([1.0, 3, 6])
    woe = np.log(good / 90 / (bad / 10))
    assert marginal_iv(good, bad, (good + bad) / 10, woe) == approx((good / 90 - bad / 10) @ woe)
    assert marginal_iv(good, bad, bad, woe) == approx(0)


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_the_scale_of_weights_changes_neither_marginal_figure(df):
    """One bin holds only goods, so its WOE is smoothed by half a row's weight."""
    pure = df["c"].mask(df.index.isin(df.index[df["bad"] == 0][:20]))
    figures = []
    for scale in (1, 1_000):
        rows = df.assign(c=pure, weight=df["weight"] * scale)
        s = ww.screen(rows, "bad", columns=["a", "c"], weight="weight")
        figures.append(ww.fit_scorecard(s, rows).steps()[["marginal_iv", "chi_square"]].to_numpy())
    assert figures[1] == approx(figures[0], rel=1e-4)
