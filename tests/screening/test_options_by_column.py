"""Options given column by column, and names for special codes."""

import pickle

import pandas as pd
import pytest

import woewidget as ww
from tests.ui.driver import do

COLUMNS = ["age", "ltv", "months_at_job"]
NAMED = ["Special 998: Retired", "Special 999"]


def codes(binning):
    return binning.table().query("kind == 'special'")["bin"].tolist()


def test_any_plain_option_can_go_by_column(loans):
    s = ww.screen(loans, "bad", columns=COLUMNS, trend={"age": "valley"}, max_bins={"ltv": 2})
    assert s["age"] == ww.fit(loans["age"], loans["bad"], trend="valley")
    assert s["ltv"] == ww.fit(loans["ltv"], loans["bad"], max_bins=2)
    with pytest.raises(ww.WoeError, match="Unknown column 'agee'"):
        ww.screen(loans, "bad", trend={"agee": "valley"})


def test_the_sheet_gives_trends_and_names(loans):
    sheet = pd.DataFrame(
        {
            "Variable": COLUMNS,
            "Trend": ["Valley", None, "any"],
            "SpecialValues": [None, None, "998 = Retired; 999"],
        }
    )
    s = ww.screen(loans, "bad", columns=COLUMNS, metadata=sheet)
    assert s["age"].trend == "valley" and codes(s["months_at_job"]) == NAMED
    with pytest.raises(ww.WoeError, match="Trend for 'age'"):
        ww.screen(loans, "bad", metadata=sheet.replace("Valley", "U"))


def test_a_codes_name_stays_with_it(loans, tmp_path):
    df, special = loans, {"months_at_job": {998: "Retired", 999: None}}
    w = ww.explore(df, "bad", columns=["months_at_job"], special=special)
    w.binning.save(path := tmp_path / "bins.json")
    b = w.binning
    copies = [ww.load(path), pickle.loads(pickle.dumps(b)), eval(b.to_code(), {"ww": ww, "df": df})]
    assert [codes(own) for own in (b, b.with_cuts([9]), *copies)] == [NAMED] * 5
    assert set(b.transform(df["months_at_job"], "label")) >= set(NAMED)
    do(w, "add_codes", values=["0"])
    assert codes(w.binning) == ["Special 0", *NAMED]
    with pytest.raises(ww.WoeError, match="code: its name"):
        ww.fit(df["age"], df["bad"], special={"age": [1]})
