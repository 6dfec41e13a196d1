"""What the head and the chart say."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit, logit

import woewidget as ww
from tests.support import pandas_table, rows
from tests.ui.driver import Page, do, look, page_of, show, text
from woewidget.codegen.dialects import DIALECTS
from woewidget.core.findings import VERDICTS


def test_nothing_about_a_leak_reassures(loans):
    df = loans[["ltv", "bad"]].assign(owed=loans["bad"] * (loans.index % 5) * 100)
    w = ww.explore(df, "bad", column="owed")
    assert "Likely leak" in text(w, "head")
    assert "Drop it" in text(w, "head")
    assert "strong" not in text(w, "head")
    assert not text(w, ".ww-status.ww-ok")
    show(w, "ltv")
    assert text(w, ".ww-status.ww-ok")


def test_each_verdict_has_a_sign_of_its_own(loans):
    signs = Page(ww.explore(loans, "bad", columns=["ltv"])).value("wording.VERDICT_SIGNS")
    assert len({signs[kind] for kind in VERDICTS}) == len(VERDICTS)


def test_the_chart_shows_bad_rates_with_their_bands(loans):
    w = ww.explore(loans, "bad", columns=["ltv"], cuts=[80, 100])
    do(w, "measure", value="rate")
    table = pandas_table(loans["ltv"], loans["bad"], [80, 100])
    rates = table["bad"] / (table["good"] + table["bad"])
    assert page_of(w).texts(".ww-value") == [f"{rate:.1%}" for rate in rates]
    # With no browser, the page takes its plot to be 220 pixels high.
    depths = [float(line["y"]) + 1.25 for line in page_of(w).soup().select(".ww-line")]
    scale = w.children[1].axes[0].scale
    lines = scale.max - np.array(depths) / 220 * (scale.max - scale.min)
    assert lines == approx(100 * rates.to_numpy(), abs=0.005)
    error = 1.96 * np.sqrt(1 / table["good"] + 1 / table["bad"])
    band = [100 * expit(logit(rates) + side * error) for side in (-1, 1)]
    shown = page_of(w).value("[0, 1, 2].map((row) => heightsOf(editing.inForce, row).slice(1))")
    assert approx(np.array(band), rel=2e-3) == np.array(shown).T


def test_auto_bin_has_a_row_for_the_present_bins_and_an_outline_for_each_method(loans):
    w = ww.explore(loans, "bad", columns=["ltv"], cuts=[80, 100])
    look(w, menu="methods")
    assert f"present bins 3 {w.binning.iv:.4f}" in text(w, "panel")
    [outline] = look(w, previewed="quantile").soup().select(".ww-outline")
    do(w, "adopt", method="quantile")
    assert w.binning.cuts == ww.fit(loans["ltv"], loans["bad"], method="quantile").cuts
    steps = [float(x) / 900 for x in re.findall(r"H([\d.]+)", outline["d"])][:-1]
    assert steps == approx(page_of(w).value("editing.cuts.map((cut) => cut.x)"), abs=1e-4)
    assert look(w, menu="").soup().select(".ww-outline") == []


@pytest.mark.parametrize(
    ("cells", "odds"),
    [
        # A tail of single rows is pooled, and a rare value with enough bads is not.
        (
            [(1, 500, 100), (2, 300, 100), *((n, n % 2, 1 - n % 2) for n in range(3, 9))],
            [5, 303 / 103],
        ),
        ([(0, 45_000, 5_000), (1, 200, 200)], [9, 1]),
    ],
)
def test_a_slice_has_enough_rows_to_be_telling(cells, odds):
    w = ww.explore(pd.concat(rows(*cells), axis=1), "y")
    _, good, bad = np.sum(cells, axis=0)
    assert w.children[1].marks[-1].y == approx(np.log(np.array(odds) * bad / good))


def test_the_export_menu_has_one_button_for_every_dialect_of_sql(loans):
    page = look(ww.explore(loans, "bad", columns=["ltv"]), menu="exports")
    assert [name for name in page.texts(".ww-popup button") if "SQL" in name] == ["SQL"]
    assert page.texts("[aria-label=Dialect] option") == [own.title for own in DIALECTS.values()]
