"""Simulated binnings whose labels are hard to fit into a picture."""

from functools import cache

import numpy as np
import pandas as pd

import woewidget as ww

AWKWARD = ["$5^$", "<b>&", "a\x01b"]


@cache
def crowded():
    rng = np.random.default_rng(0)
    y, u = rng.random(3_000) < 0.3, rng.random(3_000)

    def numeric(x, bins):
        return ww.fit(pd.Series(x, name="x"), y, method="quantile", max_bins=bins, min_share=0.001)

    def levels(form, count, groups, name="x"):
        names = [form.format(n) for n in range(count)]
        x = pd.Series(np.resize(names, len(y)), name=name)
        return ww.fit(x, y, groups=[names[n::groups] for n in range(groups)])

    days = pd.Timestamp("2015-01-01") + pd.to_timedelta((u * 2_000).round(), "D")
    return {
        "dates": numeric(days, 8),
        "long levels": levels("Wholesale_and_manufacturing {}", 200, 5),
        "many dates": numeric(days, 16),
        "many groups": levels("W{}", 150, 150),
        "long numbers": numeric(u * 1e-7, 9),
        "wide letters": levels("WM" * 40 + "{}", 7, 7, "W" * 200),
        "one bin": ww.fit(pd.Series(u, name="x"), y, cuts=[]),
        "empty bins": ww.fit(pd.Series(u, name="x"), y, cuts=[-1, 0.5, 2], woe_scale=100),
    }
