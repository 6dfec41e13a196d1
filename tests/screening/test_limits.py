"""Each limit and exception in one variable's verdict, tried from both sides."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows
from woewidget.api.binning import bins_of, entry_of
from woewidget.core.counts import Counts
from woewidget.screening import cross_validation, noise

NAN = np.nan
PLAIN = (1, 900, 100), (2, 700, 300)


def findings(x, y, **options):
    return {f.kind: f for f in entry_of(ww.fit(x, y, **options)).found.findings}


def coin(size):
    return np.random.default_rng(0).random(size) < 0.3


def as_dates(days):
    return pd.Timestamp("2000-01-01") + pd.to_timedelta(pd.Series(days), "D")


def test_an_iv_is_suspect_above_2():
    lower, higher = (
        ww.fit(*rows((1, 1_000 - n, n // 2), (2, n, 300 - n // 2))) for n in (170, 130)
    )
    assert (lower.iv, lower.verdict) == (approx(1.4, abs=0.3), "useful")
    assert (higher.iv, higher.verdict) == (approx(2.3, abs=0.3), "suspect")


def test_but_not_where_most_of_it_is_overfitting():
    rng = np.random.default_rng(0)
    level = rng.integers(0, 1_000, 5_000)
    y = rng.random(5_000) < rng.choice([0.17, 0.43], 1_000)[level]
    b = ww.fit(pd.Categorical(level), y, groups=[[n] for n in range(1_000)], smoothing=0.05)
    assert (b.iv > 2, b.verdict) == (True, "slight")


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("total_payment", "suspect"), ("monthly_payment", "useful"), ("total_accounts", "useful")],
)
def test_a_payment_is_suspect_only_as_a_running_figure(name, verdict):
    x, y = rows(*PLAIN)
    assert ww.fit(x.rename(name), y).verdict == verdict


def test_what_is_real_but_weak_out_of_fold_is_slight():
    x, y = rows((1, 1_640, 360), (2, 1_548, 452))
    b = ww.fit(x, y)
    assert b.cv_iv < 0.02 < b.iv
    assert "is only" in findings(x, y)["slight"].reason
    assert not findings(*rows(*PLAIN))["useful"].remedy


def test_one_value_beside_missing_is_not_constant():
    assert ww.fit(*rows((1, 900, 100), (NAN, 700, 300))).verdict == "useful"


@pytest.mark.parametrize(
    ("levels", "size", "skipped"), [(40, 40, False), (100, 120, False), (100, 105, True)]
)
def test_text_is_an_identifier_if_it_has_many_levels_that_seldom_repeat(levels, size, skipped):
    df = pd.DataFrame({"x": [f"L{n % levels}x" for n in range(size)], "y": coin(size)})
    assert bool(ww.screen(df, "y").skipped) == skipped
    assert not ww.screen(df, "y", categorical=["x"]).skipped


@pytest.mark.parametrize(
    ("x", "identifier"),
    [
        (pd.Series(range(200)), True),
        (pd.Series(range(40)), False),
        (pd.Series(range(0, 200_000, 1_000), name="amount"), False),
        (pd.Series(range(0, 200_000, 1_000), name="loan_id"), True),
        (as_dates(range(200)), False),
    ],
    ids=["dense", "few", "sparse", "named", "dates"],
)
def test_whole_numbers_that_do_not_repeat(x, identifier):
    assert (ww.fit(x, coin(len(x))).verdict == "identifier") == identifier


def test_only_a_date_that_predicts_is_said_to_drift():
    x, y = rows(*PLAIN)
    assert list(findings(as_dates(x), y)) == ["note", "useful"]
    assert list(findings(as_dates(x), np.arange(len(x)) % 2)) == ["noise"]


@pytest.mark.parametrize(
    ("missing", "leak"),
    [((1_000, 2), True), ((1_000, 8), False), ((100, 0), False), ((55, 0), False)],
)
def test_a_leak_is_almost_one_class_and_far_beyond_chance(missing, leak):
    assert (ww.fit(*rows(*PLAIN, (NAN, *missing))).verdict == "leak") == leak


def test_a_leak_is_described_by_its_starkest_part():
    def reason(*cells):
        return findings(*rows(*cells))["leak"].reason

    assert reason(*PLAIN, (3, 0, 300), (NAN, 0, 60)).endswith("all 300 rows at 3 are bad.")
    filled = reason((1, 200, 0), (2, 200, 0), (NAN, 500, 500))
    assert filled.endswith("all 400 rows that are not missing are good.")


def test_small_levels_of_one_class_do_not_add_up_to_a_leak():
    cells = [(f"L{n}x", 4 - n % 3, n % 3) for n in range(600)]
    assert ww.fit(*rows(*cells)).verdict != "leak"


@pytest.mark.parametrize(("levels", "limit"), [(5, 6), (20, 10)])
def test_with_no_pattern_the_held_out_iv_must_be_well_beyond_chance(levels, limit, monkeypatch):
    bins = bins_of(ww.fit(*rows(*((f"L{n}x", 80, 20) for n in range(levels)))))
    for times, is_noise in ((limit - 0.1, True), (limit + 0.1, False)):
        monkeypatch.setattr(noise, "searched_iv", lambda b, n=times: n * b.table.chance_iv)
        assert bool(noise.find_noise(bins)) == is_noise


def test_missing_or_a_stretch_that_stands_out_is_a_pattern():
    def has_pattern(*cells):
        return noise.has_pattern(bins_of(ww.fit(*rows(*cells))))

    flat = [(n, 160, 40) for n in range(21)]
    assert not has_pattern(*flat, (NAN, 32, 8))
    assert has_pattern(*flat, (NAN, 20, 20))
    assert has_pattern(*flat[:10], (10, 125, 75), *flat[11:])


def test_each_fold_is_fitted_on_three_quarters_of_the_rows():
    bins = bins_of(ww.fit(*rows(*PLAIN)))
    counts = Counts.of(*np.array([[2_000.0], [1_600], [400]]))
    train, test = cross_validation._split_into_folds(counts, bins)
    assert (train.mean(), test.mean()) == (750, 250)


def test_a_woe_that_is_too_timid_gets_no_more_than_its_own_gap():
    good, bad = np.array([750.0, 250]), np.array([250.0, 750])
    woe = np.log(good / bad)
    found = [cross_validation._held_out_iv(woe * k, good, bad) for k in (0.5, 1, 2)]
    assert found == approx([math.log(3) / 2, math.log(3), math.log(3)], rel=1e-6)


def test_cv_iv_is_never_above_the_iv():
    x, y = rows((1, 9_500, 1_000), (2, 200, 70), (3, 9_500, 3_000))
    for seed in range(10):
        for b in (ww.fit(x, y, seed=seed), ww.fit(x, y, seed=seed, method="tree")):
            assert b.cv_iv <= b.iv


def test_poor_groups_of_a_strong_variable_are_judged_on_their_own():
    cells = [(f"L{n}x", *((95, 5) if n % 2 else (50 + n % 7, 50 - n % 7))) for n in range(20)]
    pairs = [[f"L{n}x", f"L{n + 1}x"] for n in range(0, 20, 2)]
    b = ww.fit(*rows(*cells), groups=pairs)
    assert (b.cv_iv, b.iv > 0.002) == (0, True)


def test_a_level_that_a_fold_never_saw_gets_woe_0_there(monkeypatch):
    scored = []
    monkeypatch.setattr(cross_validation, "_held_out_iv", lambda *given: scored.append(given) or 0)
    b = ww.fit(*rows(("a", 900, 100), ("b", 200, 300), ("once", 0, 1)))
    cross_validation.searched_iv(bins_of(b))
    [(woe, _, bad)] = scored
    assert set(woe[bad[:, 2] == 1, 2]) == {0}
    assert woe[:, :2].all()


def test_a_turn_is_named_by_its_shape_if_it_adds_a_twentieth_of_the_iv():
    def turn(*rates):
        cells = ((n, 5_000 - 50 * rate, 50 * rate) for n, rate in enumerate(rates))
        found = findings(*rows(*cells)).get("turn")
        return found and found.reason.partition(":")[0]

    assert (turn(30, 10, 20, 50), turn(10, 40, 30, 5)) == ("U-shape", "Inverted U-shape")
    assert turn(8, 5, 30, 60) is None


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        ((99, 500, 100), True),
        ((99, 8, 2), False),
        ((300, 40, 10), True),
        ((300, 4, 1), False),
        ((-1, 8, 2), True),
        ((-0.5, 8, 2), False),
    ],
)
def test_what_looks_like_a_special_code(cell, code):
    x, y = rows(*((n, 16, 4) for n in range(70)), cell)
    assert ("codes" in findings(x, y)) == code
    assert "codes" not in findings(as_dates(x), y)


def test_a_word_among_numbers_is_a_code_unless_they_are_said_to_be_levels():
    x, y = rows(*((str(n), 16, 4) for n in range(12)), ("NH", 30, 30))
    assert findings(x, y)["codes"].detail == ("NH",)
    assert "codes" not in findings(x, y, categorical=True)


def test_a_natural_order_is_suggested_unless_the_risk_speaks_against_it():
    def ordered(*bads):
        cells = ((level, 1_000 - n, n) for level, n in zip("ABCDEF", bads, strict=True))
        return "order" in findings(*rows(*cells))

    assert ordered(100, 150, 200, 250, 300, 350)
    assert not ordered(100, 350, 100, 350, 100, 350)
