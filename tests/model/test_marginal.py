"""What a variable adds to the others, against statsmodels' fits with and without it."""

import numpy as np
import pytest
from pytest import approx

import woewidget as ww
from tests.model.simulated import glm
from woewidget.api.binning import bins_of
from woewidget.core.variable import Target
from woewidget.fitting.sources import open_source
from woewidget.inputs.frames import Roles
from woewidget.model.marginal import ReducedModel, marginal_iv


@pytest.mark.parametrize("scale", [1, 1_000])
@pytest.mark.parametrize(("name", "cuts"), [("b", [-2.4]), ("echo", [-1, 0, 1])])
def test_a_reduced_model_estimates_the_full_fit(df, name, cuts, scale):
    """`b` has a small bin of extreme risk, and `echo` is correlated with the other variable."""
    rows = df.dropna().assign(weight=lambda rows: scale * (1 + rows.index % 2 * 1e-4))
    other = ww.fit(rows["a"], rows["bad"], cuts=[0])
    own = ww.fit(rows[name], rows["bad"], cuts=cuts)
    woe = ww.BinningSet({"a": other, name: own}).transform(rows)
    without, full = glm(woe[["a"]], rows["bad"]), glm(woe, rows["bad"])
    source = open_source(rows, Roles("bad", "weight", None, None), Target())
    reduced = ReducedModel(source, [bins_of(other)], bins_of(own), None)
    [gain], [coefficient] = reduced.estimate(
        reduced.sums[:, None], own.table()["woe"].to_numpy()[None]
    )
    assert gain == approx(without.deviance - full.deviance, rel=0.03)
    assert coefficient == approx(full.params[name], rel=0.05)


def test_marginal_iv_is_the_iv_beside_no_model_and_nothing_beside_a_perfect_one():
    good, bad = np.array([[60.0, 30, 0], [50, 20, 20]]), np.array([[2.0, 8, 0], [1, 3, 6]])
    with np.errstate(invalid="ignore"):
        woe = np.nan_to_num(np.log(good / 90 / (bad / 10)))
    ivs = ((good / 90 - bad / 10) * woe).sum(axis=1)
    assert marginal_iv(good, bad, (good + bad) / 10, woe) == approx(ivs)
    assert marginal_iv(good, bad, bad, woe) == approx([0, 0])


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
