"""Bins with every kind of row, and data to score that has values on cuts and unseen ones."""

import re
import warnings
from functools import cache

import numpy as np
import pandas as pd

import woewidget as ww

LEVELS = [
    "plain",
    "Plain",
    "it's",
    'say "hi"',
    "back\\slash\\",
    "a&b %c",
    "${x} $y$",
    "=1+1",
    "<b>é😀</b>",
    "x\ny",
    "*/ --;",
]
ODD_NAME = 'a "b".[c]`d\' $e'


def training(size=1_500):
    rng = np.random.default_rng(0)
    x = rng.choice([-1.5, 0.1, 0.3, 0.7, 1e-7, 5, 12.5, 1e21, 998, 999, -7, np.nan], size)
    return pd.DataFrame(
        {
            "x": x,
            ODD_NAME: x,
            "whole": rng.integers(0, 9, size),
            "narrow": rng.choice([0.05, 0.1, 0.3, 0.7, 0.9], size).astype("float32"),
            "select": rng.choice(np.array([*LEVELS, None], object), size),
            "code": rng.integers(1, 6, size),
            "flag": rng.random(size) < 0.4,
            "money": rng.choice(
                np.array(["$1,200", " 950 ", "(3.5)", "$2,000.75", "n/a", None], object), size
            ),
            "day": pd.Timestamp("2024-01-01")
            + pd.to_timedelta(rng.integers(0, 40, size) * 12, unit="h"),
            "bad": (rng.random(size) < 0.3).astype(int),
        }
    )


def binnings(closed):
    numeric = {"cuts": [1e-7, 0.1, 0.3, 0.7, 12.5], "special": [998, 999, 997]}
    overrides = {
        "x": numeric | {"merge": {"missing": 1, 998: "Special 999"}, "manual_woe": {2: -1.25}},
        ODD_NAME: numeric
        | {"valid_range": (-2, 1e22), "merge": {999: 0}, "woe": "bad/good", "woe_scale": 100},
        "whole": {"cuts": [2, 4.5, 7]},
        "narrow": {"cuts": [0.1, 0.3, 0.7]},
        "select": {
            "groups": [LEVELS[0:9:2], LEVELS[1:9:2], LEVELS[9:10]],
            "special": LEVELS[10:],
            "manual_woe": {0: 2},
        },
        "code": {"groups": [[1, 4], [2, 3, 5]]},
        "flag": {"groups": [[False], [True]]},
        "money": {"cuts": [950, 1200]},
        "day": {"cuts": ["2024-01-05", "2024-01-11 12:00"]},
    }
    return ww.screen(training(), "bad", closed=closed, overrides=overrides)


@cache
def awkward_card(closed):
    """The target is noise, so only a large pdo tells the bins apart."""
    s = binnings(closed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        return ww.fit_scorecard(s, training(), variables=s.kept, pdo=200)


def scoring():
    df = training()[:300].copy()
    beside = [np.nextafter(cut, side) for cut in (0.1, 0.3, 12.5) for side in (-np.inf, np.inf)]
    for name in ("x", ODD_NAME):
        df.loc[:10, name] = [*beside, 997, -3, 2e22, np.inf, -np.inf]
    df.loc[:2, "select"] = ["unseen", "PLAIN", ""]
    df.loc[0, "code"] = 77
    df.loc[0, ["day", "narrow"]] = pd.NaT, np.nan
    df["whole"] = df["whole"].astype("Int64").mask(df.index == 1)
    return df.assign(id=range(len(df)))


def printed_row(value, b, table):
    """A value's row in a binning's table, worked out from its printed labels. Unseen is -1."""
    if not b.groups and isinstance(value, str):
        value = {"$1,200": 1200, " 950 ": 950, "(3.5)": -3.5, "$2,000.75": 2000.75, "n/a": None}[
            value
        ]
    value = float(str(value)) if isinstance(value, np.float32) else value
    name = "Missing" if pd.isna(value) else f"Special {value}".removesuffix(".0")
    for row, label in enumerate(table["bin"]):
        if name in label.split(" + "):
            return row
    if b.groups:
        return next(
            (row for row, group in enumerate(b.groups) if name != "Missing" and value in group), -1
        )
    if name in ("Missing", "Special 997") or (b.name == ODD_NAME and not -2 <= value <= 1e22):
        return -1
    for row, label in enumerate(table["bin"][: len(b.cuts)]):
        end, bracket = re.match(r".*?, (.*?)([])])", label).groups()
        cut = type(value)(end) if isinstance(value, pd.Timestamp) else float(end)
        if value <= cut if bracket == "]" else value < cut:
            return row
    return len(b.cuts)


def expected(s, df, output="woe", unseen="neutral"):
    """What scoring should give, by the printed tables alone."""
    columns = {}
    for name in s.kept:
        table = s[name].table()
        values = {
            "woe": [*table["woe"], 0.0],
            "label": [*table["bin"], "Unseen"],
            "index": [*table.index, -1],
        }[output]
        if unseen == "worst":
            # Only that column has WOE as bad over good.
            values[-1] = values[
                table["woe"].idxmax() if name == ODD_NAME else table["woe"].idxmin()
            ]
        cells = df[name].to_numpy() if df[name].dtype == "float32" else df[name]
        columns[name] = [values[printed_row(value, s[name], table)] for value in cells]
    return pd.DataFrame(columns, df.index)


def transformed(s, df, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        return s.transform(df, **options)


def assert_same_rows(found, wanted):
    for name in wanted:
        assert list(found[name]) == wanted[name].tolist(), (name, list(found[name]))
