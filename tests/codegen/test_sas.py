"""The DATA step, run by a small interpreter, as SAS is not at hand."""

import re

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import binnings, expected, scoring
from tests.codegen.sas import MISSING, QUOTED, NotCompiled, Special, run, statements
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


def test_levels_and_names_that_sas_cannot_tell_apart_are_refused():
    with pytest.raises(ww.WoeError, match="trailing blanks"):
        ww.fit(*rows(("a", 8, 2), ("a ", 2, 8))).to_sas()
    with pytest.raises(ww.WoeError, match="uses the name _ww_value"):
        ww.BinningSet({"_WW_value": percentages()["rate"]}).to_sas()


def percentages():
    x, y = rows(("13.5%", 8, 2), ("7.0%", 2, 8), (None, 5, 5), ("A", 3, 1))
    return ww.BinningSet({"rate": ww.fit(x, y, cuts=[10], special=["A"])})


def test_the_interpreter_fixes_a_type_at_the_first_assignment():
    code = "data want; set have; if 0 then y = x; else y = 13.5; z = 'ab'; z = 'abc'; run;"
    assert run(code, pd.DataFrame({"x": ["a"]})).loc[0, ["y", "z"]].tolist() == [f"{13.5:12}", "ab"]
    undeclared = percentages().to_sas().replace(" _ww_value 8;", ";")
    with pytest.raises(NotCompiled, match="_ww_value is compared with another type"):
        run(undeclared, pd.DataFrame({"rate": ["13.5%"]}))


def test_a_code_is_found_as_text_and_as_a_special_missing_value():
    s = percentages()
    for values in (
        ["13.5%", "7.0%", "A", "", "."],
        [13.5, 7.0, Special("A"), MISSING, Special("B")],
    ):
        found = run(s.to_sas(output="label"), pd.DataFrame({"rate": values}, dtype=object))
        assert found["rate_bin"].tolist() == [
            "(10, inf)",
            "(-inf, 10]",
            "Special A",
            *["Missing"] * 2,
        ]
    b = ww.fit(*rows(("1", 8, 2), (".r", 2, 8), (None, 1, 1)), groups=[["1"], [".r"]])
    given = pd.DataFrame({"x": [1, Special("R"), Special("A")]}, dtype=object)
    found = run(ww.BinningSet({"x": b}).to_sas(output="label"), given)
    assert found["x_bin"].tolist() == ["1", ".r", "Missing"]


def test_the_step_stops_if_a_column_is_absent_or_a_result_would_be_text():
    with pytest.raises(NotCompiled, match="rate"):
        run(percentages().to_sas(), pd.DataFrame({"other": [1]}))
    with pytest.raises(NotCompiled, match="rate_woe is both"):
        run(percentages().to_sas(), pd.DataFrame({"rate": [1], "rate_woe": ["old"]}))
