"""Simulated data to try woewidget on. It describes no real person or lender."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .core.errors import WoeError

__all__ = ["loans"]


def loans(rows: int = 20_000, seed: int = 0) -> pd.DataFrame:
    """Simulate a loan portfolio.

    Parameters
    ----------
    rows : int, default 20000
        The number of loans.
    seed : int, default 0
        The same seed gives the same frame.

    Returns
    -------
    DataFrame
        Eleven variables, a `weight` and the target `bad`.

    Notes
    -----
    | Column | How it was simulated |
    |---|---|
    | `bureau_score` | Risk falls; missing (no file) is risky |
    | `ltv` | Risk rises; drifts upwards over time |
    | `age` | U-shaped risk |
    | `income` | Skewed, with outliers; risk falls |
    | `arrears` | 70% zeros; risk rises |
    | `months_at_job` | Risk falls; codes 998 (retired, safe) and 999 (no job, risky) |
    | `noise` | Unrelated to the target |
    | `purpose`, `region` | Levels; `region` is unrelated to the target |
    | `grade` | Ordered levels, derived from the score |
    | `opened` | A date in 2022 to 2024 |
    | `weight` | 4 for goods and 1 for bads, as if one good in four had been sampled |

    Examples
    --------
    >>> loans(rows=1_000).shape
    (1000, 13)
    """
    if not isinstance(rows, (int, np.integer)) or rows < 1:
        raise WoeError(f"rows must be a whole number above 0, not {rows!r}.")
    rng = np.random.default_rng(seed)
    day = rng.integers(0, 1096, rows)
    score = rng.normal(690, 55, rows).clip(450, 850).round()
    no_file = rng.random(rows) < 0.06
    ltv = rng.normal(86 + 12 * day / 1096, 16).clip(25, 160).round()
    age = (19 + 62 * rng.beta(2, 3, rows)).round()
    income = np.exp(rng.normal(10.7, 0.55, rows))
    owed = np.where(rng.random(rows) < 0.7, 0.0, np.exp(rng.normal(5.8, 1.3, rows))).round(2)
    job = rng.exponential(60, rows).clip(0, 480).round()
    code = rng.choice([0, 998, 999], rows, p=[0.89, 0.06, 0.05])
    purposes = {
        "car": (0.27, -0.3),
        "consolidation": (0.26, 0.2),
        "home improvement": (0.15, -0.45),
        "education": (0.09, 0.0),
        "medical": (0.08, 0.4),
        "business": (0.07, 0.85),
        "holiday": (0.05, 0.25),
        "wedding": (0.03, -0.1),
    }
    shares, effects = np.array(list(purposes.values())).T
    purpose = rng.choice(len(purposes), rows, p=shares)
    logit = (
        -2.75
        + np.where(no_file, 0.7, -0.0115 * (score - 690))
        + 0.027 * (ltv - 92)
        + 0.0019 * (age - 45) ** 2
        - 0.55 * (np.log(income) - 10.7)
        + 0.11 * np.log1p(owed)
        + np.select([code == 998, code == 999], [-1.0, 1.0], -0.004 * (job - 60))
        + effects[purpose]
    )
    bad = (rng.random(rows) < 1 / (1 + np.exp(-logit))).astype(np.int64)
    income = np.where(rng.random(rows) < 0.003, income * 60, income).round(-1)
    rating = np.searchsorted([610, 660, 710, 760], score + rng.normal(0, 22, rows))
    frame = pd.DataFrame(
        {
            "bureau_score": np.where(no_file, np.nan, score),
            "ltv": ltv,
            "age": age.astype(np.int64),
            "income": income,
            "arrears": owed,
            "months_at_job": np.where(code > 0, code, job).astype(np.int64),
            "noise": rng.normal(0, 1, rows).round(3),
            "purpose": np.array(list(purposes))[purpose],
            "region": rng.choice(["north", "south", "east", "west", "centre"], rows),
            "grade": pd.Categorical.from_codes(4 - rating, list("ABCDE"), ordered=True),
            "opened": np.datetime64("2022-01-01", "s") + day.astype("m8[D]"),
            "weight": np.where(bad == 1, 1.0, 4.0),
            "bad": bad,
        }
    )
    frame.attrs["source"] = "Simulated by woewidget.datasets.loans"
    return frame
