"""A simulated table for models, statsmodels' fit to it, and cards that are only points."""

from dataclasses import replace

import numpy as np
import pandas as pd
import statsmodels.api as sm

import woewidget as ww
from woewidget.api.exports import document_of
from woewidget.api.scorecard import card_of, scorecard_of
from woewidget.core.bins import BinSpec
from woewidget.core.card import Card, Scaling
from woewidget.core.variable import MISSING, Apart, Variable


def applicants(seed=0, size=3_000):
    """Four variables that bear on risk, one that echoes the first, and one of noise."""
    rng = np.random.default_rng(seed)
    a, b, c, noise = rng.normal(size=(4, size))
    grade = rng.integers(0, 5, size)
    logit = -1.6 + 0.9 * a - 0.6 * b + 0.4 * c + 0.25 * (grade - 2)
    return pd.DataFrame(
        {
            "a": a.round(2),
            "b": pd.Series(b.round(2)).mask(rng.random(size) < 0.1),
            "c": c.round(1),
            "grade": np.array(list("ABCDE"))[grade],
            "echo": (a + rng.normal(0, 0.5, size)).round(2),
            "noise": noise.round(2),
            "bad": (rng.random(size) < 1 / (1 + np.exp(-logit))).astype(int),
            "weight": rng.uniform(0.2, 5, size),
            "times": rng.integers(0, 4, size),
        }
    )


NAMES = ["a", "b", "c", "grade", "echo", "noise"]


def glm(woe, y, cov_type="nonrobust", **options):
    design = sm.add_constant(woe, has_constant="add")
    model = sm.GLM(y, design, sm.families.Binomial(), **options)
    return model.fit(cov_type=cov_type, tol=1e-13)


def flags(goods=1_600, bads=400, **raised):
    """Columns of 0 and 1, each raised in exactly (so many goods, so many bads), drawn at random."""
    rng = np.random.default_rng(0)
    columns = {
        name: np.append(rng.permutation(goods) < own[0], rng.permutation(bads) < own[1])
        for name, own in raised.items()
    }
    return pd.DataFrame(columns | {"bad": np.arange(goods + bads) >= goods}).astype(int)


def cut_in_two(df):
    """A bin for each value of those columns, with no verdicts."""
    return {name: ww.fit(df[name], df["bad"], cuts=[0.5]) for name in df.columns.drop("bad")}


def points_only():
    """A made-up card, with no fit, no training rows and no counts."""
    code = Apart("special", 999.0)
    age = BinSpec(
        Variable("age", special=(999.0,)), "left", (25.0, 40.0), (), (code,), {MISSING: 0}
    )
    groups = (("own",), ("rent", "parents"))
    home = BinSpec(Variable("home", "level"), groups=groups, apart=(MISSING,))
    points = {age: (200, 230, 260, 245, 220), home: (310, 280, 290, 295)}
    return scorecard_of(replace(Card.from_points(points, Scaling(500, 10, 30)), cutoff=520), {})


APPLICANTS = pd.DataFrame(
    {
        "age": [24.9, 25, 40, 999, None, 30],
        "home": ["own", "rent", "parents", None, "own", "boat"],
    }
)
#: Their scores by that card, for each policy on the unseen "boat".
SCORES = {"neutral": [510, 510, 540, 535, 510, 525], "worst": [510, 510, 540, 535, 510, 510]}


def stripped(scorecard, keep=()):
    """A fitted card with only these of its records: "fit", "reference" and "bins"."""
    card = card_of(scorecard)
    if "bins" not in keep:
        card = replace(card, terms=tuple(replace(term, bins=None) for term in card.terms))
    gone = {name: None for name in ("fit", "reference") if name not in keep}
    return scorecard_of(replace(card, **gone), document_of(scorecard).entries)


def many_weak(rows=1_500, seed=0):
    """Twelve variables that each bear a little on risk, too little for screening to be sure."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(rows, 12))
    bad = rng.random(rows) < 1 / (1 + np.exp(1 - x @ np.linspace(0.5, 0.12, 12)))
    return pd.DataFrame(x).add_prefix("x").assign(bad=bad.astype(int))
