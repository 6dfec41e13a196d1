"""One sign of a leak gives a warning, and two leave a variable out."""

import re

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.support import rows

RNG = np.random.default_rng(0)
BAD = (RNG.random(5_000) < 0.2).astype(int)
STRONG, MODEST, HONEST = (BAD * gap + RNG.normal(size=5_000) for gap in (2, 0.5, 0.6))
LEAK = BAD * RNG.uniform(1, 9, 5_000) * (RNG.random(5_000) < 0.7)


def table(**columns):
    return pd.DataFrame({"honest": HONEST, "bad": BAD, **columns})


@pytest.mark.parametrize("select", ["likelihood", "shrink"])
@pytest.mark.parametrize(
    ("columns", "enters"),
    [
        ({"balance": STRONG}, True),
        ({"total_paid": MODEST}, True),
        ({"total_paid": STRONG}, False),
        ({"latest_score": STRONG}, False),
        ({"balance": STRONG, "fee": LEAK}, False),
        ({"total_paid": MODEST, "fee": LEAK}, False),
        ({"balance": STRONG, "rare": BAD * (np.arange(5_000) < 300)}, True),
    ],
)
def test_it_takes_two_signs_to_leave_a_suspect_out(columns, enters, select):
    df, name = table(**columns), next(iter(columns))
    s = ww.screen(df, "bad", tidy=True)
    with pytest.warns(ww.WoeWarning, match="rests on" if enters else "Left out"):
        card = ww.fit_scorecard(s, df, select=select)
    assert (s[name].verdict, name in card.variables) == ("suspect", enters)
    assert ("leaves it out" in s.summary()["notes"][name]) != enters


@pytest.mark.parametrize(
    "name",
    [
        *("months_since_last_payment", "MaxDelq2PublicRecLast12M", "mths_since_last_record"),
        *("total_payments_last_6_months", "prev_total_paid", "last_contact", "pub_rec"),
    ],
)
def test_a_bureaus_names_are_no_sign(name):
    assert ww.screen(table(**{name: MODEST, "fee": LEAK}), "bad")[name].verdict == "useful"


def test_the_warning_has_both_ginis_and_stays_until_someone_vouches(tmp_path):
    s = ww.screen(df := table(balance=STRONG), "bad", tidy=True)
    with pytest.warns(ww.WoeWarning, match="rests on 'balance'"):
        ww.fit_scorecard(s, df).save(path := tmp_path / "card.json")
    ginis = re.search(r"is (\S+) with it and (\S+) without", (card := ww.load(path)).notes[0])
    others = ww.fit_scorecard(s, df, variables=["honest"])
    wanted = [own.evaluate(df).gini for own in (card, others)]
    assert [*map(float, ginis.groups())] == pytest.approx(wanted, abs=0.01)
    vouched = ww.fit_scorecard(s.with_vouching("balance", "It is from the form", by="Risk"), df)
    assert "relies on 'balance'" in vouched.notes[0]
    assert "Risk vouches for it: It is from the form" in vouched.notes[0]


def test_a_dropped_leak_is_mentioned_and_can_be_vouched_for():
    s = ww.screen(df := table(fee=LEAK), "bad", tidy=True)
    assert "Dropped as likely leaks: 'fee'." in ww.fit_scorecard(s, df).notes
    assert "fee" in ww.fit_scorecard(s.with_vouching("fee", "Known"), df, select="shrink").variables
    with pytest.raises(ww.WoeError, match="Give a reason"):
        s.with_vouching("fee", "")
    with pytest.raises(ww.WoeError, match="Unknown variable 'fe'"):
        s.with_vouching("fe", "Known")


@pytest.mark.parametrize(
    "cells",
    [
        [
            *((30, 4_000, 2_000), (50, 7_000, 2_000), (70, 6_000, 1_000), (90, 3_000, 400)),
            *((109, 300, 30), (110, 229, 1), (111, 40, 10), (130, 3_000, 300)),
        ],
        [(1, 4_500, 400), (2, 4_500, 600), (3, 0, 15)],
        [(0, 2_400, 280), (1, 150, 0), (2, 140, 0), (3, 130, 15)],
    ],
    ids=["sliver", "handful", "safe stretch inside"],
)
def test_a_sliver_of_one_class_is_a_note_and_no_leak(cells):
    x, y = rows(*cells)
    s = ww.screen(pd.DataFrame({"x": x, "bad": y}), "bad", tidy=True)
    assert s.kept == ["x"] and "too little of the variable" in s.summary()["notes"]["x"]


def test_bins_with_no_cut_are_not_called_useful():
    b = ww.fit(HONEST, BAD)
    assert (b.verdict, b.with_cuts([]).verdict) == ("useful", "slight")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("x", [(0, 3_000, 2_400), (1, 3_000, 100), (2, 0, 0), (np.nan, 1_500, 0)]),
        ("x", [(0, 900, 3), (np.nan, 0, 15)]),
        ("settlement_flag", [(1, 4_500, 400), (2, 4_500, 600), (3, 0, 15)]),
    ],
    ids=["a fifth of the goods", "most of the bads", "a telling name"],
)
def test_but_these_stretches_are_leaks(name, cells):
    x, y = rows(*cells)
    assert ww.fit(x.rename(name), y).verdict == "leak"
