"""Draws from a profile, against shuffling and drawing the rows themselves."""

import numpy as np
import pytest

import woewidget as ww
from tests.ui.driver import Page, Standalone
from woewidget.api.binning import bins_of
from woewidget.screening.chance import WAYS, searched_by_chance

DRAWS = 120


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("column", "kind"),
    [("bureau_score", "plain"), ("purpose", "by class"), ("ltv", "uneven"), ("grade", "fraction")],
)
def test_the_iv_is_spread_as_it_is_over_real_draws(loans, column, kind, way):
    rng, df = np.random.default_rng(0), loans[:1_500]
    x, y = df[column], df["bad"].to_numpy(float)
    weight = {"by class": df["weight"].to_numpy(), "uneven": rng.lognormal(0, 0.6, len(df))}.get(
        kind
    )
    if kind == "fraction":
        y = 0.5 * y + rng.uniform(0, 0.3, len(df))

    def real():
        own = np.arange(len(df)) if way == "shuffled" else rng.integers(len(df), size=len(df))
        order = rng.permutation(len(df)) if way == "shuffled" else own
        weights = None if weight is None else weight[order]
        return ww.fit(x.iloc[own].reset_index(drop=True), y[order], weight=weights).iv

    bins = bins_of(ww.fit(x, y, weight=weight))
    ours = np.array([searched_by_chance(bins, way, n).table.iv for n in range(DRAWS)])
    theirs = np.array([real() for _ in range(DRAWS)])
    assert abs(ours.mean() - theirs.mean()) < 3.5 * theirs.std() * np.sqrt(2 / DRAWS)
    assert 0.65 < ours.std() / theirs.std() < 1.5


def test_a_shuffle_keeps_each_values_rows_and_each_classs_total(loans):
    bins = bins_of(ww.fit(loans["bureau_score"], loans["bad"]))
    drawn = searched_by_chance(bins, "shuffled", 0)
    assert (drawn.profile.rows == bins.profile.rows).all()
    assert drawn.table.all_bad == loans["bad"].sum() and drawn.table.iv < bins.table.iv / 10


def test_the_tab_shows_the_same_draws_with_a_kernel_and_without(loans):
    options = {"columns": ["noise", "bureau_score"], "trend": None, "chance": True}
    w = ww.explore(loans[:1_000], "bad", column="noise", **options)
    said = []
    for page in (Standalone(w._stand_in.html()), Page(w)):
        assert "Press a button" in page.set(tab="chance").text("[data-testid=chance]")
        for name in ("noise", "bureau_score"):
            page.run(f"page.open({w._session.names.index(name)})")
            assert not page.texts(".ww-draws i")
            page.set(draws={"way": "shuffled", "shuffled": 25, "redrawn": 0})
            assert len(page.texts(".ww-draws i")) == 25 and page.texts(".ww-outline")
            said.append(page.text("[data-testid=chance]"))
    assert said[:2] == said[2:]
    assert said[0].endswith("could give that much.") and "none reached" in said[1]
    assert f"Real rows: {w.binning.iv:.4f}" in page.text("panel")


def test_the_tab_is_out_of_the_way_until_it_is_asked_for(loans):
    page = Page(ww.explore(loans, "bad", columns=["ltv"]))
    assert "chance" not in page.value("page.tabs")
    assert "Chance" in page.set(menu="column").text(".ww-popup")
    assert "Real rows" in page.set(menu="", tab="chance").text("panel")
