"""SAS is not at hand, so a small interpreter runs the DATA step by SAS's documented rules.

Missing is below every number; text compares without trailing blanks, and blank text is missing.
"""

import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import binnings, expected, scoring
from tests.support import rows

QUOTED = r"'(?:[^']|'')*'"
MISSING = -np.inf


def statements(code):
    code = re.sub(rf"({QUOTED})|/\*.*?\*/", lambda found: found[1] or "", code)
    return [text.strip() for text in re.findall(rf"((?:{QUOTED}|[^;'])+);", code)]


def to_python(expression):
    def token(found):
        text, kind, word = found[1] and found[1][1:-1].replace("''", "'"), found[2], found[3]
        if kind in ("d", "dt"):
            when = datetime.strptime(text, "%d%b%Y" if kind == "d" else "%d%b%Y:%H:%M:%S")
            return repr(
                (when - datetime(1960, 1, 1)).total_seconds() / (86400 if kind == "d" else 1)
            )
        if text is not None:
            text = bytes.fromhex(text).decode() if kind == "x" else text
            return f"row[{text!r}]" if kind == "n" else repr(text)
        known = {"in": "in one_of", "or": "or", "||": "+", "=": "==", "?? best32.": "None"}
        calls = ("missing", "input", "kcompress", "tranwrd", "prxmatch")
        return known.get(word, word if word in calls else f"row[{word!r}]")

    expression = "-1e999" if expression == "." else expression
    pattern = rf"({QUOTED})(dt|d|x|n)?|(\?\? best32\.|\|\||(?<![<>])=|(?<![\d.])[A-Za-z_]\w*)"
    return compile(f"({re.sub(pattern, token, expression)})", "sas", "eval")


def as_number(text, informat):
    return float(text) if re.fullmatch(r"-?[\d.]+", text) else MISSING


FUNCTIONS = {
    "missing": lambda value: value in (MISSING, ""),
    "one_of": lambda *values: values,
    "kcompress": lambda text, unwanted: "".join(char for char in text if char not in unwanted),
    "tranwrd": str.replace,
    "input": as_number,
    "prxmatch": lambda pattern, text: re.search(pattern.strip("/"), text),
}


def run(code, df):
    name = rf"{QUOTED}n|\w+"
    form = re.compile(rf"(else )?(?:if (.*) then )?({name}) = (.*)", re.DOTALL)
    steps = [
        (found[1], found[2] and to_python(found[2]), found[3], to_python(found[4]))
        for text in statements(code)
        if (found := form.fullmatch(text))
    ]
    for row in df.to_dict("records"):
        settled = False
        for otherwise, condition, target, value in steps:
            settled = settled and bool(otherwise)
            if not settled and (condition is None or eval(condition, FUNCTIONS | {"row": row})):
                row[
                    target.removesuffix("n").strip("'").replace("''", "'")
                    if "'" in target
                    else target
                ] = eval(value, FUNCTIONS | {"row": row})
                settled = True
        yield row


@pytest.mark.parametrize("output", ["woe", "label"])
@pytest.mark.parametrize("closed", ["right", "left"])
def test_the_data_step_equals_transform(closed, output):
    s, df = binnings(closed), scoring()
    # SAS has neither infinities nor empty text.
    df = df[~np.isinf(df["x"]) & (df["select"] != "").fillna(True)]
    as_sas = df.assign(day=(df["day"] - pd.Timestamp("1960-01-01")) / pd.Timedelta(days=1))
    as_sas = as_sas.apply(
        lambda x: x.fillna("") if x.name in ("select", "money") else x.astype(float).fillna(MISSING)
    )
    found = pd.DataFrame(run(s.to_sas(output=output), as_sas))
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
    with pytest.raises(ww.WoeError, match="not a SAS name"):
        ww.BinningSet({"a" * 33: b}).to_sas()


def test_levels_that_sas_cannot_tell_apart_are_refused():
    with pytest.raises(ww.WoeError, match="trailing blanks"):
        ww.fit(*rows(("a", 8, 2), ("a ", 2, 8))).to_sas()
