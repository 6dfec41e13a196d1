"""The DATA step, run by a small interpreter, as SAS is not at hand."""

import re

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import binnings, expected, scoring
from tests.codegen.sas import MISSING, QUOTED, run, statements
from tests.support import rows


@pytest.mark.parametrize("output", ["woe", "label"])
@pytest.mark.parametrize("closed", ["right", "left"])
def test_the_data_step_follows_the_table(closed, output):
    s, df = binnings(closed), scoring()
    # SAS has neither infinities nor empty text.
    df = df[~np.isinf(df["x"]) & (df["select"] != "").fillna(True)]
    as_sas = df.assign(day=(df["day"] - pd.Timestamp("1960-01-01")) / pd.Timedelta(days=1))
    as_sas = as_sas.apply(
        lambda x: x.fillna("") if x.name in ("select", "money") else x.astype(float).fillna(MISSING)
    )
    found = run(s.to_sas(output=output), as_sas)
    for name, values in expected(s, df, output=output).items():
        assert found[name + ("_woe" if output == "woe" else "_bin")].tolist() == values.tolist()


def test_macro_triggers_are_only_in_single_quotes():
    code = binnings("right").to_sas("lib.have", "want")
    assert "'a&b %c'" in code
    assert not re.search('[&%"]', re.sub(QUOTED, "", code))
    assert statements(code)[:3] == ["options validvarname=any", "data want", "set lib.have"]
    assert statements(code)[-1] == "run"


def test_names_fit_and_do_not_clash():
    b = ww.fit(*rows((1, 8, 2), (2, 2, 8)))
    code = ww.BinningSet({"a" * 32: b, "a" * 31 + "b": b, "x": b, "X_WOE": b}).to_sas()
    new = dict.fromkeys(re.findall(r"else (\w+) =", code))
    assert list(new) == ["a" * 28 + "_woe", "a" * 27 + "_woe2", "x_woe2", "X_WOE_woe"]


def test_a_long_name_is_shortened_with_a_comment():
    b, name = ww.fit(*rows((1, 8, 2), (2, 2, 8))), "a" * 32 + "*/ %x;"
    code = ww.BinningSet({name: b}).to_sas("2024_loans")
    assert f"/* {'a' * 32}?? ?x? is too long a name, and is {'a' * 32}. */" in code
    assert statements(code)[:3] == ["options validmemname=extend", "data want", "set '2024_loans'n"]
    assert run(code, pd.DataFrame({"a" * 32: [1]}))["a" * 28 + "_woe"][0] == b.table()["woe"][0]


def test_the_program_is_ascii_unless_the_data_is_not():
    assert binnings("right")[["x", "money", "day"]].to_sas().isascii()


def test_levels_that_sas_cannot_tell_apart_are_refused():
    with pytest.raises(ww.WoeError, match="trailing blanks"):
        ww.fit(*rows(("a", 8, 2), ("a ", 2, 8))).to_sas()
