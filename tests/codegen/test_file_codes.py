"""What a statistical file knows of a column holds in every way of scoring. The data is simulated."""

import pickle
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

import woewidget as ww
from tests.codegen import sas
from tests.codegen.consumers import CONSUMERS, score

HOME = {1: "Own", 2: "Rent", 3: "Other", 4: "Rent", 9: "Refused"}
DAY = (datetime(2024, 1, 1) - datetime(1582, 10, 14)).total_seconds()
LOW, MIDDLE, HIGH = "(-inf, 500]", "(500, 2000]", "(2000, inf)"


def written(write, columns, **options):
    """Each row twice, once good and once bad."""
    table = pd.concat([pd.DataFrame(columns).assign(bad=bad) for bad in (0, 1)], ignore_index=True)
    with TemporaryDirectory() as folder:
        write(table, str(path := Path(folder, "loans")), **options)
        return ww.read_table(path)


def reopened(s):
    with TemporaryDirectory() as folder:
        s.save(path := Path(folder, "bins.json"))
        return pickle.loads(pickle.dumps(ww.load(path)))


@cache
def spss():
    amounts = [10, 600, 3000, 995, -1]
    df = written(
        pyreadstat.write_sav,
        {
            **dict.fromkeys(("amount", "ranged", "open", "coded"), amounts),
            "home": [1, 2, 3, 9, 1],
            "stray": [1, 2, 3, 9, 7],
            "clash": [0, 1, 2, 0, 1],
            "sex": ["F", "M", "X", "F", "M"],
            "day": [DAY, DAY + 86400 * 40, DAY - 86400, DAY, DAY],
        },
        variable_value_labels={
            "home": HOME,
            "stray": {1: "Own", 2: "Rent", 3: "None", 9: "Refused"},
            "clash": {0: "1", 1: "2", 2: "3"},
            "sex": {"F": "Female", "M": "Male", "X": "Not given"},
        },
        missing_ranges={
            **{name: [{"lo": 990, "hi": 999}, -1] for name in ("amount", "ranged", "coded")},
            "open": [{"lo": -np.inf, "hi": -1}, 995],
            "home": [{"lo": 8, "hi": 12}],
            "stray": [9],
            "sex": ["X"],
            "day": [{"lo": DAY - 86400 * 9, "hi": DAY - 86400}],
        },
        variable_format={"day": "DATE11"},
    )
    options = {
        "amount": {"cuts": [500, 2000]},
        "ranged": {"cuts": [500], "valid_range": (0, 900), "special": [997]},
        "open": {"cuts": [500, 2000], "closed": "right"},
        "coded": {"groups": [[10], [600], [3000]]},
        "home": {"groups": [["Own"], ["Rent"], ["Other"]]},
        "stray": {"cuts": [1, 2]},
        "clash": {"groups": [["1"], ["2"], ["3"]]},
        "sex": {"groups": [["Female"], ["Male"]]},
        "day": {"cuts": ["2024-01-15"]},
    }
    return reopened(ww.screen(df, "bad", overrides=options))


@cache
def stata():
    df = written(
        pyreadstat.write_dta,
        {"amount": [10.0, 600.0, "a", "b", np.nan], "home": [1, 2, "a", np.nan, 1]},
        missing_user_values={"amount": ["a", "b"], "home": ["a"]},
        variable_value_labels={"home": {1: "Own", 2: "Rent", "a": "Refused"}},
    )
    options = {"amount": {"cuts": [500]}, "home": {"groups": [["Own"], ["Rent"]]}}
    return reopened(ww.screen(df, "bad", overrides=options))


def check(consumer, request, s, cases):
    """Each column is a list of values, each with the label of its bin."""
    size = max(map(len, cases.values()))
    cases = {name: (pairs * size)[:size] for name, pairs in cases.items()}
    table = pa.table({name: [value for value, _ in pairs] for name, pairs in cases.items()})
    found = score(consumer, s[list(cases)], table, request, output="label")
    for name, pairs in cases.items():
        assert list(zip(table[name].to_pylist(), found[name], strict=True)) == pairs, name


def missing(*values):
    return [(value, "Missing") for value in values]


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_raw_values_of_an_spss_file(consumer, request):
    before, after = "(-inf, 2024-01-15]", "(2024-01-15, inf)"
    cases = {
        "amount": [
            *missing(990, 997, 997.5, 999, -1, None),
            *[(989.5, MIDDLE), (999.5, MIDDLE), (-2, LOW), (500, LOW), (2001, HIGH)],
        ],
        "ranged": [
            *missing(990, 997, -1),
            (500, LOW),
            (900, "(500, inf)"),
            (901, "Unseen"),
            (3000, "Special 3000"),
            (1000, "Unseen"),
            (-2, "Unseen"),
        ],
        "open": [*missing(-1e9, -1, 995), (-0.5, LOW), (996, MIDDLE)],
        "coded": [*missing(997, 990.5, -1), (600, "600"), (5, "Unseen"), (1000, "Unseen")],
        "home": [*missing(8, 9, 12, None), (1, "Own"), (2, "Rent"), (4, "Rent"), (7, "Unseen")],
        "stray": [*missing(9), (1.0, "(-inf, 1]"), (7, "(2, inf)")],
        "clash": [(0, "1"), (1, "2"), (2, "3"), (3, "Unseen")],
        "sex": [*missing("X", "Not given"), ("F", "Female"), ("Male", "Male"), ("Q", "Unseen")],
        "day": [
            *missing(datetime(2023, 12, 23), datetime(2023, 12, 31)),
            *[(datetime(2023, 12, 22), before), (datetime(2024, 1, 1), before)],
            (datetime(2024, 2, 1), after),
        ],
    }
    if "pmml" in consumer:
        del cases["clash"]  # its field is text, in which "1" is the label
    check(consumer, request, spss(), cases)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_labels_and_codes_as_text(consumer, request):
    cases = {
        "home": [
            *missing("9", "Refused", "10"),
            ("Own", "Own"),
            ("2", "Rent"),
            ("3.0", "Other"),
            ("7", "Unseen"),
        ],
        "clash": [("1", "1"), ("3", "3")],
        "stray": [*missing("Refused", "9"), ("Rent", "(1, 2]"), ("None", "(2, inf)")],
        "amount": [*missing("997", "-1"), ("1000", MIDDLE)],
    }
    if consumer == "sas" or "pmml" in consumer:
        del cases["amount"]  # what was fitted as plain numbers must be numbers
    check(consumer, request, spss(), cases)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_special_missing_values(consumer, request):
    refused = "Special .a: Refused"
    cases = {
        "amount": [
            (".a", "Special .a"),
            (".B", "Special .b"),
            ("A", "Special .a"),
            ("10", LOW),
            *missing(".", ".c", None),
        ],
        "home": [(".a", refused), ("Refused", refused), ("2", "Rent"), *missing(".c", None)],
    }
    check(consumer, request, stata(), cases)
    cases = {"amount": [(10.5, LOW), *missing(None)], "home": [(1, "Own"), *missing(None)]}
    check(consumer, request, stata(), cases)


def test_special_missing_values_in_a_numeric_sas_variable():
    values = [sas.Special("A"), sas.Special("B"), sas.Special("C"), sas.MISSING, 1]
    given = pd.DataFrame({"amount": values, "home": values}, dtype=object)
    found = sas.run(stata()[list(given)].to_sas(output="label"), given)
    assert found["amount_bin"].tolist() == ["Special .a", "Special .b", "Missing", "Missing", LOW]
    assert found["home_bin"].tolist() == ["Special .a: Refused", *["Missing"] * 3, "Own"]
