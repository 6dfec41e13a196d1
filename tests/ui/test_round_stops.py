"""Where a drag stops, on both axes."""

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.support import data
from tests.ui.driver import do, sent

axes = pytest.mark.parametrize("mode", ["value", "percentile"])


def stops(x, mode):
    """All stops, and the round ones."""
    w = ww.explore(pd.DataFrame({"x": x, "y": np.arange(len(x)) % 2}), "y")
    do(w, "axis", value=mode)
    axis = sent(w, "axis")
    found = pd.DataFrame({key: axis["stops"][key] for key in ("values", "xs", "texts")})
    found["round"] = found.index.isin(axis["round"])
    assert found["values"].is_monotonic_increasing
    return found, found[found["round"]]


def digits(texts):
    return texts.str.replace(".", "").str.strip("-0").str.len()


@axes
@pytest.mark.parametrize("scale", [1, -1, 1e-7])
def test_a_skewed_amount_stops_at_round_values_all_along(mode, scale):
    x = np.random.default_rng(0).lognormal(11, 0.6, 5_000).round() * scale
    every, preferred = stops(x, mode)
    assert digits(preferred["values"].map("{:.12f}".format)).max() <= 2
    assert np.diff([0, *preferred["xs"], 1]).max() < 0.06
    assert len(every) > 2 * len(preferred)


def test_incomes_of_lending_club():
    _, preferred = stops(data("lending_club_wide.csv")["annual_inc"], "percentile")
    assert {40_000, 50_000, 60_000, 75_000, 100_000} <= set(preferred["values"])
    assert (preferred["values"] % 1_000 == 0).all()


@axes
@pytest.mark.parametrize(
    ("span", "step", "is_round"),
    [
        ("1500D", "D", lambda at: at.is_month_start),
        ("25000D", "7D", lambda at: at.is_year_start),
        ("200D", "D", lambda at: at.is_month_start | (at.day_of_week == 0)),
        ("2D", "97s", lambda at: (at.minute % 15 == 0) & (at.second == 0)),
    ],
)
def test_dates_stop_where_the_calendar_does(mode, span, step, is_round):
    first = pd.Timestamp("1961-03-17")
    every, preferred = stops(pd.date_range(first, first + pd.Timedelta(span), freq=step), mode)
    assert is_round(pd.to_datetime(preferred["texts"], format="ISO8601").dt).all()
    assert 20 < len(preferred) < len(every)


@axes
def test_every_gap_between_a_few_counts_is_round(mode):
    _, preferred = stops(np.repeat(np.arange(14), [3_000, 300, *[2] * 12]), mode)
    assert preferred["values"].tolist() == list(range(13))
