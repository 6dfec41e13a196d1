"""The page's own statistics, with no kernel, against Python's for the same cuts."""

import math
import os
import re

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.ui.driver import Page, do, sent
from woewidget.api.binning import bins_of
from woewidget.report import wording
from woewidget.report.markup import amount, figure, percent

KINDS = ["numbers", "whole", "skewed", "dates", "levels", "ordered"]
SEEDS = range(int(os.environ.get("WOEWIDGET_SEEDS", "36")))


def simulated(rng, kind, size):
    risk = rng.normal(size=size)
    steps = (risk * 2 + 6).clip(0, 11).astype(int)
    names = [f"<i>{n}&'\"" for n in range(12)]
    x = {
        "numbers": pd.Series((risk * 15 + 50).round(2)).mask(rng.random(size) < 0.05, 999),
        "whole": pd.Series(steps).mask(rng.random(size) < 0.05, 999),
        "skewed": pd.Series(np.exp(risk * 3) * (risk > -0.5)),
        "dates": pd.Series(pd.Timestamp("2020-01-01") + pd.to_timedelta((risk * 200) // 1, "D")),
        "levels": pd.Series(np.array([*names[:-1], f"only {size}"])[steps]),
        "ordered": pd.Series(pd.Categorical.from_codes(steps, names, ordered=True)),
    }[kind]
    bad = rng.random(size) < 1 / (1 + np.exp(1.5 - risk))
    weight = rng.uniform(0.2, 5, size) * 10.0 ** rng.integers(-6, 9)
    if rng.random() < 0.3:  # these give exact halves to round, and weights of 0
        weight = rng.integers(0, 8, size) / 8
    return pd.DataFrame({"x": x.mask(rng.random(size) < 0.07), "bad": bad * 1.0, "weight": weight})


def explorer(seed):
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]

    def one(*choices):
        return choices[rng.integers(len(choices))]

    other = simulated(rng, kind, 150)
    options = {
        "weight": one(None, "weight"),
        "validation": one(None, other, other.assign(bad=other["bad"].mask(other.index < 40))),
        "merge": one(None, {"missing": "nearest"}, {"missing": "worst"}, {"missing": 1}),
        "trend": one("auto", "auto", None, "auto_shape", "peak", "valley", "decreasing"),
        "closed": one("right", "left"),
        "smoothing": one(0.5, 0.5, 0),
        "special": [999] * (kind in ("numbers", "whole")),
        **one({}, {"woe": "bad/good", "woe_scale": 100}),
    }
    options = {
        name: value for name, value in options.items() if value is not None or name == "trend"
    }
    df = simulated(rng, kind, one(64, 200, 1_000))
    if rng.random() < 0.15:
        df["bad"] *= rng.integers(1, 5, len(df)) / 4
        options.pop("validation", None)
    w = ww.explore(df, "bad", columns=["x"], method="quantile", max_bins=4, **options)
    if rng.random() < 0.4:
        do(w, "set_woe", bin=int(rng.integers(2)), value=one("0.25", "-3", "0"))
    do(w, "measure", value=one("woe", "woe", "rate"))
    return rng, w, df, options.get("validation")


def on_page(page):
    """Every figure of the head and the table, as it is drawn."""
    soup = page.soup()
    return {
        "iv": page.text("[data-testid=iv]", soup),
        "trend": page.text("[data-testid=trend]", soup),
        "summary": page.texts(".ww-summary dd", soup)[:3],
        "holdout": re.sub("[✓▲] ", "", page.text("[data-testid=holdout]", soup)),
        "rows": [re.sub("[▲✎] ", "", row) for row in page.texts(".ww-table tbody tr", soup)],
    }


def in_python(w):
    """The same, from the Binning that the kernel has committed."""
    bins = bins_of(w.binning)
    table, other, holdout = bins.table, w._session.study.on_holdout(bins), ""
    if other is not None:
        shape = f"{bins.trend_of(other.labelled).shape} " * bins.ordered
        gini = figure(other.gini_and_ks[0], 3)
        holdout = f"Hold-out {shape}IV {figure(other.iv)} Gini {gini} PSI {figure(other.psi)}"
    rows = []
    for row, (cells, flags) in enumerate(
        zip(wording.figures(bins), wording.flags(bins), strict=True)
    ):
        held = [figure(other.woe[row], wording.woe_digits(bins))] if other else []
        words = [str(row + 1), table.labels[row], ", ".join(flags), *cells, *held]
        rows.append(" ".join(filter(None, words)))
    return {
        "iv": figure(w.binning.iv),
        "trend": wording.status(bins)[0],
        "summary": [figure(value, 3) for value in (*table.gini_and_ks, table.linearity)],
        "holdout": holdout,
        "rows": rows,
    }


def edit(rng, page):
    """Move a cut, often as far as it goes, where bins run thin or empty. Or add or remove one."""
    cuts, stops = page.cuts, page.stops
    index, chance = int(rng.integers(len(cuts) or 1)), rng.random()
    plain = page.value(
        "!editing.variable.manual.length && editing.variable.codes.every((c) => c.bin === null || c.rule)"
    )
    if plain and (chance < 0.2 or not cuts):
        page.run(f"editing.addCut({rng.random()}, true)")
    elif plain and chance < 0.3 and len(cuts) > 2:
        page.run(f"editing.removeCut({index})")
    elif cuts:
        low, _, high = [-math.inf, *cuts, math.inf][index : index + 3]
        between = [stop for stop in stops if low < stop < high]
        page.drag(index, between[rng.choice([0, -1, *rng.integers(len(between), size=3)])])


@pytest.mark.parametrize("seed", SEEDS)
def test_edits_under_a_busy_kernel_show_what_it_then_finds(seed):
    rng, w, *_ = explorer(seed)
    page = Page(w)
    assert on_page(page) == in_python(w)
    for _ in range(6):
        with page.kernel_busy():
            for _ in range(rng.integers(1, 5)):
                edit(rng, page)
            cuts, shown = page.cuts, on_page(page)
        assert sent(w, "status")["problem"] == ""
        assert list(w._session.editor.cuts) == cuts
        assert shown == in_python(w) == on_page(page)


def test_numbers_are_written_as_in_python(loans):
    rng = np.random.default_rng(0)
    halves = [(2 * n + 1) / 2**bits for n in range(20) for bits in range(1, 9)]
    spread = rng.random(400) * 10.0 ** rng.integers(-9, 24, 400)
    values = [0.0, 0.00049, 0.0005, 0.9995, 0.99995, 9.995e-5, 99_999.5, *halves, *spread.tolist()]
    page = Page(ww.explore(loans, "bad", columns=["ltv"]))
    shown = page.value(
        f"{values}.map((v) => [0, 2, 4].map((n) => wording.figure(-v, n, true))"
        ".concat(wording.figure(v, 3), wording.percent(v), wording.amount(v)))"
    )
    assert shown == [
        [*(figure(-v, n, True) for n in (0, 2, 4)), figure(v, 3), percent(v), amount(v)]
        for v in values
    ]


def test_a_drag_sends_nothing_but_a_panel_that_follows_it(loans):
    w = ww.explore(loans, "bad", columns=["ltv"], cuts=[80, 100])
    changed = []
    w._surface.observe(lambda change: changed.append(change.name), w._surface.keys)
    do(w, "preview", cut=80, to=90, seq=2)
    assert (changed, w.binning.cuts) == (["acks", "drag"], (90, 100))
    page = Page(w).set(tab="code")
    do(w, "preview", cut=80, to=91)
    assert "cuts=[91, 100]" in page.text("panel")
    assert page.cuts == [91, 100]


def test_any_of_very_many_cuts_moves_with_no_kernel(loans):
    w = ww.explore(loans, "bad", columns=["noise"], cuts=np.arange(-40, 41) / 20)
    page = Page(w)
    with page.kernel_busy():
        page.drag(0, -2.5)
        page.drag(80, 2.5)
        shown = on_page(page)
    assert shown == in_python(w) and w.binning.cuts[::80] == (-2.5, 2.5)


def test_a_typed_cut_is_a_stop_once_the_kernel_has_seen_it(loans):
    w = ww.explore(loans, "bad", columns=["noise"], cuts=[-1, 1])
    page = Page(w)
    assert 0.12345 not in page.stops
    page.run("editing.typeCut(1, '0.12345')")
    with page.kernel_busy():
        page.drag(0, -0.5)
        shown = on_page(page)
    assert shown == in_python(w) and w.binning.cuts == (-0.5, 0.12345)
