"""Each compiled twin answers as its Python original does, on every call that real work makes."""

import sys
from collections import Counter
from importlib import import_module

import numpy as np
import pytest

import woewidget as ww
from tests.support import missing_here
from woewidget import speedups
from woewidget.methods import any_trend, one_trend, rounding
from woewidget.speedups import ORIGINALS

#: This one takes logarithms, which numpy and C may round differently in the last place.
WITH_LOGS = "_iv_of_all_bins"
RULES = {
    "trend": ["auto", "auto", None, "valley", "peak", "auto_shape", "decreasing"],
    "max_bins": [3, 6, 15],
    "min_bins": [1, 2, 3],
    "min_share": [0.0, 0.01, 0.05, 0.12],
    "max_share": [None, None, 0.5],
    "min_class_rows": [None, 10],
    "locked": [None, None, [0.0], [-0.5, -0.45, 2.5]],
    "robust": [False, True],
    "round_cuts": [False, True],
    "method": ["optimal"] * 5 + ["isotonic"],
}


@pytest.fixture
def loops():
    try:
        return import_module("woewidget.speedups.loops")
    except ImportError:
        return missing_here("The loops are not compiled: install a C compiler, and then woewidget")


def assert_same(found, expected, name):
    if isinstance(expected, tuple):
        for own, other in zip(found, expected, strict=True):
            assert_same(own, other, name)
    elif name == WITH_LOGS:
        np.testing.assert_allclose(found, expected, rtol=1e-15, atol=0)
    else:
        np.testing.assert_array_equal(found, expected, name, strict=True)


@pytest.fixture
def compared(loops, monkeypatch):
    """Run both of each pair wherever one is called, and count the calls."""
    calls = Counter()

    def both(name):
        def checked(*given):
            found, expected = getattr(loops, name)(*given), ORIGINALS[name](*given)
            assert_same(found, expected, name)
            calls[name] += 1
            return expected

        return checked

    import_module("woewidget.methods.optimal")
    for module in [m for title, m in sys.modules.items() if title.startswith("woewidget.")]:
        for name in ORIGINALS.keys() & vars(module).keys() if module is not loops else ():
            if vars(module)[name] in (ORIGINALS[name], getattr(loops, name)):
                monkeypatch.setattr(module, name, both(name))
    return calls


def column(rng):
    """Small or coarse enough for ties, and often with a mirror image, which ties every choice."""
    rows = int(rng.choice([12, 60, 400, 3_000, 40_000], p=[0.2, 0.25, 0.25, 0.25, 0.05]))
    x = rng.normal(size=rows).round(rng.choice([0, 1, 2, 9]))
    slope, curve, step = rng.choice([0, 1, 3]), rng.choice([0, 0.5]), rng.choice([0, 2])
    logit = rng.choice([-2, 0, 3]) - slope * x - curve * x * x + step * (x > rng.normal())
    y = rng.random(rows) < 1 / (1 + np.exp(logit))
    y[:2] = False, True
    if rng.random() < 0.3:
        x, y = np.append(x, 2 * x.max() + rng.integers(2) - x), np.append(y, y)
    x[rng.random(len(x)) < rng.choice([0, 0.1])] = rng.choice([np.nan, np.inf])
    return x, y


@pytest.mark.parametrize("seed", range(4))
def test_twins_agree_in_fits_under_any_rules(seed, compared):
    rng = np.random.default_rng(seed)
    for _ in range(120):
        x, y = column(rng)
        rules = {name: values[rng.integers(len(values))] for name, values in RULES.items()}
        if rules["method"] != "optimal":
            rules = {"method": rules["method"]}
        weights = [None, None, rng.gamma(2, size=len(x)), np.full(len(x), 0.1)]
        ww.fit(x, y, weight=weights[rng.integers(4)], **rules)
    assert set(compared) == set(ORIGINALS)


def test_twins_agree_on_many_narrow_bins(compared):
    rng = np.random.default_rng(0)
    x = rng.normal(size=6_000)
    y = np.clip(0.5 + x / 9 + rng.normal(size=len(x)) / 100, 0, 1)
    assert len(ww.fit(x, y, max_bins=34, min_share=0.005).cuts) == 33
    assert compared["_around"]


@pytest.mark.parametrize("gap", [0.0, 1e-13, 1e-11, 1e-9, 1e-7])
def test_twins_break_near_ties_alike(gap, compared):
    rng = np.random.default_rng(0)

    def nearly_whole(*shape):
        return rng.integers(1, 3, shape) + gap * rng.integers(3, size=shape)

    for phases in [(1,), (-1,), (1, -1), (0,)] * 15:
        good, bad = nearly_whole(2, 7).cumsum(axis=1)
        terms = np.where(rng.random(21) < 0.1, -np.inf, nearly_whole(21))
        one_trend.best_of_shape(good, bad, terms, phases, 2, 4)
        any_trend.best_of_any_trend(terms, any_trend.free_layers(terms, 7, 4), 2)
        links = np.where(rng.random((3, 4, 4, 4)) < 0.2, -np.inf, 0.0)
        rounding._best_path(nearly_whole(4, 4, 4), links, nearly_whole(3, 4))
    assert compared["best_of_shape"] == compared["_best_path"] == 60


def test_twins_agree_in_screening(compared, loans):
    ww.screen(loans, "bad", tidy=True, n_jobs=1, progress=False)
    assert set(compared) == set(ORIGINALS)


def test_loops_from_other_sources_are_not_used(loops, monkeypatch):
    assert speedups._load() is loops
    monkeypatch.setattr(loops, "SOURCE_CHECKSUM", loops.SOURCE_CHECKSUM + 1)
    assert speedups._load() is None


def test_rows_are_counted_as_by_brute_force(loops):
    rng = np.random.default_rng(0)
    for size in [*range(8)] * 40:
        x = np.sort(rng.choice([-np.inf, -0.0, 0.0, 1.0, 2.5, 7.0, np.inf], size))
        sample = x[rng.random(size) < rng.choice([0, 0.5, 1])]
        values = sorted(set(x))
        rows, marked = (np.array([*((a < v).sum() for v in values), len(a)]) for a in (x, sample))
        for count in (loops._count_sorted, ORIGINALS["_count_sorted"]):
            expected = values, rows, marked, rows - marked
            assert [list(part) for part in count(x, sample)] == [list(part) for part in expected]
