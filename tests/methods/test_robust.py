"""`robust=True`, on simulated curves whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import woewidget as ww

CURVES = {
    "line": lambda x: 0.15 + 0.07 * x,
    "U": lambda x: 0.12 + 0.06 * x * x,
    "hump": lambda x: 0.1 + 0.1 * np.exp(-((x - 0.2) ** 2) / 0.18),
}


def drawn(curve, seed, rows=30_000):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1, 1, rows)
    return pd.DataFrame({"x": x, "bad": rng.random(rows) < curve(x)})


@pytest.mark.parametrize("name", CURVES)
def test_tidy_makes_no_spike_and_is_nearer_the_truth_than_the_most_iv(name):
    errors = {True: 0.0, False: 0.0}
    for seed in range(6):
        df = drawn(CURVES[name], seed)
        for robust in errors:
            b = ww.screen(df, "bad", tidy=True, robust=robust)["x"]
            rates = b.table()["bad_rate"].to_numpy()[b.transform(df["x"], "index")]
            errors[robust] += np.mean((rates - CURVES[name](df["x"])) ** 2)
            assert not robust or b.table()["share"].min() > 0.03
    assert errors[True] < errors[False]


def test_a_sharp_step_is_cut_where_it_is_and_a_real_tail_gets_its_narrow_bin():
    df = drawn(lambda x: np.select([x > 0.96, x > 0.337], [0.7, 0.3], 0.1), 0)
    cuts = np.array(ww.fit(df["x"], df["bad"], robust=True, min_share="auto").cuts)
    assert abs(cuts - 0.337).min() < 0.004 and abs(cuts - 0.96).min() < 0.004


@pytest.mark.parametrize("seed", range(25))
def test_every_rule_still_holds(seed):
    rng = np.random.default_rng(seed)
    df = drawn(CURVES["hump"], seed, int(rng.choice([60, 500, 5_000]))).round(
        int(rng.integers(1, 4))
    )
    rules = {
        "trend": rng.choice(["increasing", "decreasing", "auto", "peak"]).item(),
        "max_bins": int(rng.integers(1, 9)),
        "min_share": rng.choice([0.02, 0.1, 0.2]).item(),
        "max_pvalue": rng.choice([None, 0.05]),
    }
    b = ww.fit(df["x"], df["bad"], robust=True, **rules)
    assert len(b.cuts) < rules["max_bins"] and b.proven_best is not True
    assert b.checks().loc[["trend", "bin size"], "passed"].all()
    assert not rules["max_pvalue"] or b.checks().loc["alike neighbours", "passed"]
    assert b.iv <= ww.fit(df["x"], df["bad"], **rules).iv * 1.02 + 1e-9


def test_a_locked_cut_stays():
    df = drawn(CURVES["line"], 0)
    assert 0.123 in ww.fit(df["x"], df["bad"], robust=True, locked=[0.123]).cuts
