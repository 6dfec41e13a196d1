"""SAS, Stata and SPSS files. Those that the tests write are simulated."""

import json
import struct
import sys
from datetime import datetime, time

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest

import woewidget as ww
from tests.support import data_path, rows
from woewidget.core.variable import Variable
from woewidget.inputs.periods import read_periods
from woewidget.inputs.reading_notes import as_in_its_file
from woewidget.sklearn import ScorecardClassifier

JANUARY = (datetime(2024, 1, 1) - datetime(1582, 10, 14)).total_seconds()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "loans"


@pytest.fixture(params=["pyreadstat", "pandas alone"])
def either_library(request, monkeypatch):
    if request.param == "pandas alone":
        monkeypatch.setitem(sys.modules, "pyreadstat", None)


def sav(path, columns, **options):
    pyreadstat.write_sav(pd.DataFrame(columns), str(path), **options)
    return ww.read_table(path)


def altered(path, old, new, encoding=None):
    """The data set whose one column, 测试, holds 123, with some bytes changed."""
    content = bytearray(data_path("sas/chinese_column_works.sas7bdat").read_bytes())
    assert content.count(old) == 1
    content[70] = content[70] if encoding is None else encoding
    path.write_bytes(content.replace(old, new))
    return ww.read_table(path)


@pytest.mark.parametrize(
    ("name", "kept"), [("all_rand_normal_with_deleted2", 32), ("comp_deleted", 3)]
)
def test_deleted_rows_are_never_read(name, kept, monkeypatch):
    file = data_path(f"sas/{name}.sas7bdat")
    assert len(ww.read_table(file)) == kept
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(ww.WoeError, match=r"deleted row.*pyreadstat"):
        ww.read_table(file)


def test_names_are_in_the_files_encoding(path, either_library):
    file = data_path("sas/chinese_column_works.sas7bdat")
    assert ww.read_table(file).to_dict("list") == {"测试": [123]}
    for encoding in (20, 0):  # UTF-8, and none stated
        assert list(altered(path, "测试".encode("gbk"), "Año".encode(), encoding)) == ["Año"]


@pytest.mark.parametrize(("mark", "value"), [(2, ".A"), (ord("B"), ".B"), (0, "._")])
def test_special_missing_in_a_sas_data_set(path, either_library, mark, value):
    missing = bytes([0, 0, 0, 0, 0, 255 - mark, 255, 255])
    assert altered(path, struct.pack("<d", 123), missing)["测试"].tolist() == [value]


def test_a_sas_data_set_that_was_cut_short(path, either_library):
    path.write_bytes(data_path("sas/chinese_column_works.sas7bdat").read_bytes()[:-100])
    with pytest.raises(ww.WoeError, match="damaged"):
        ww.read_table(path)


@pytest.mark.parametrize("version", [5, 8])
def test_special_missing_in_a_transport_file(path, version):
    table = pd.DataFrame({"town": ["York"] * 4, "x": [np.nan, 1.5, np.nan, np.nan]})
    pyreadstat.write_xport(table, str(path), file_format_version=version)
    content = path.read_bytes().replace(b"York.", b"YorkA", 1).replace(b"York.", b"York_", 1)
    path.write_bytes(content)
    assert ww.read_table(path)["x"].fillna(0).tolist() == [".A", 1.5, "._", 0]


def test_special_missing_values_get_a_bin_each(path, monkeypatch):
    x, y = rows((1.5, 300, 100), (2.5, 200, 200), ("a", 190, 10), ("b", 40, 160), (None, 30, 10))
    table = pd.DataFrame({"x": x, "bad": y}, dtype=object)
    table.loc[len(table)] = [1.5, "a"]
    pyreadstat.write_dta(
        table,
        str(path),
        missing_user_values={"x": ["a", "b"], "bad": ["a"]},
        variable_value_labels={"x": {"b": "No file"}},
    )
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    df = ww.read_table(path)
    b = ww.screen(df, "bad")["x"]
    assert b.table()[["bin", "good", "bad"]].to_numpy().tolist()[:5] == [
        ["(-inf, 2]", 300, 100],
        ["(2, inf)", 200, 200],
        ["Special .a", 190, 10],
        ["Special .b: No file", 40, 160],
        ["Missing", 30, 10],
    ]
    assert b.transform([".c"], output="label").tolist() == ["Missing"]
    # They are values, so they need no notes from the file.
    assert ww.fit(df["x"].tolist(), df["bad"].tolist()).iv == b.iv


def test_a_special_missing_value_that_is_new_is_missing():
    s = ww.BinningSet({"x": ww.fit(*rows((1, 8, 2), (2, 2, 8), (None, 5, 5)), cuts=[1])})
    exec(s.to_python(), module := {})
    for transform in (s.transform, module["transform"]):
        found = transform(pd.DataFrame({"x": [2, ".a"]}), output="label")
        assert found["x"].tolist() == ["(1, inf)", "Missing"]


@pytest.mark.parametrize(("word", "encoding"), [("Región", "utf-8"), ("Łódź", "cp1250")])
def test_text_in_an_old_stata_file(path, word, encoding):
    stored = word.encode(encoding).decode("latin-1")
    table = pd.DataFrame({"town": [stored], "area": pd.Categorical([stored])})
    table.to_stata(path, write_index=False, version=114)
    found = ww.read_table(path, encoding=None if encoding == "utf-8" else encoding)
    assert found.iloc[0].tolist() == [word, word]


def test_spss_dates_and_times(path):
    forms = {"quarter": "QYR8", "month": "MOYR8", "week": "WKYR10", "day": "ADATE10"}
    columns = {name: [JANUARY] for name in forms} | {"at": [3600.0], "wait": [90_000.0]}
    found = sav(path, columns, variable_format=forms | {"at": "TIME8", "wait": "DTIME11"})
    assert found.iloc[0].tolist() == [*[datetime(2024, 1, 1)] * 4, time(1), pd.Timedelta(hours=25)]


@pytest.mark.parametrize(
    ("write", "form", "day"),
    [
        (pyreadstat.write_sav, "DATE11", JANUARY),
        (pyreadstat.write_xport, "DATE9.", 23376),
        pytest.param(
            pyreadstat.write_dta,
            "%td",
            23376,
            marks=pytest.mark.skipif(pd.__version__ < "3", reason="pandas 2 refuses the file"),
        ),
    ],
)
def test_a_far_off_date_costs_only_its_own_cell(path, write, form, day):
    write(
        pd.DataFrame({"day": [day, day * 4000], "x": [1, 2]}),
        str(path),
        variable_format={"day": form},
    )
    with pytest.warns(ww.WoeWarning, match="column 'day' has 1 date outside.*row 2"):
        found = ww.read_table(path)
    assert found.to_dict("list") == {"day": [datetime(2024, 1, 1), pd.NaT], "x": [1, 2]}


def test_a_date_that_is_declared_missing(path):
    columns = {"day": JANUARY + 86400 * np.arange(4), "bad": [0, 1, 0, 1]}
    df = sav(path, columns, variable_format={"day": "DATE11"}, missing_ranges={"day": [JANUARY]})
    assert df["day"].isna().tolist() == [True, False, False, False]
    assert "The file declares 2024-01-01 missing." in ww.fit(df["day"], df["bad"]).notes


def survey(path, homes=(1, 2, 3), last=995):
    home, bad = rows(*zip(homes, (160, 100, 40), (40, 100, 160), strict=True))
    amount = np.resize([10, 10, 2000, 2000, last], len(bad))
    return sav(
        path,
        {"Home": home, "Amount": amount, "bad": bad, "id": range(len(bad))},
        variable_value_labels={"Home": {1: "Own", 2: "Rent", 3: "Other"}},
        missing_ranges={"Amount": [{"lo": 990, "hi": 999}]},
    )


def through_parquet(df, path):
    df.to_parquet(path)
    return ww.read_table(path)


HANDLING = {
    "rows": lambda df, path: df[df["id"] % 2 == 0],
    "sample": lambda df, path: df.sample(frac=0.7, random_state=1).reset_index(drop=True),
    "columns": lambda df, path: df.drop(columns="id").copy().assign(one=1),
    "lower case": lambda df, path: df.rename(columns=str.lower),
    "two months": lambda df, path: pd.concat([df, survey(path, last=991)], ignore_index=True),
    "as text": lambda df, path: df.astype({"Home": str}),
    "parquet": through_parquet,
}


@pytest.mark.parametrize("handling", HANDLING)
def test_what_the_file_knows_outlasts_ordinary_handling(path, handling):
    df = HANDLING[handling](survey(path), path)
    home, amount = (ww.fit(df.iloc[:, n], df["bad"]) for n in (0, 1))
    assert home.transform([3, 1], output="label").tolist() == ["Other", "Own"]
    assert amount.transform([997], output="label").tolist() == ["Missing"]


def test_it_lapses_when_the_column_is_recoded(path):
    df = survey(path)
    b = ww.fit(df["Amount"].fillna(999), df["bad"], special=[999])
    assert b.transform([999], output="label").tolist() == ["Special 999"]
    df["Home"] = df["Home"].cat.codes
    with pytest.raises(ww.WoeError, match="holds 'Own'"):
        ww.fit(df["Home"], df["bad"]).transform(["Own"])


def test_an_unlabelled_code_in_either_month(path):
    labelled, coded = survey(path), survey(path, homes=(1, 2, 7))
    with pytest.warns(ww.WoeWarning, match=r"200 rows unseen in fitting \(7\)"):
        found = ww.fit(labelled["Home"], labelled["bad"]).transform(coded["Home"], output="label")
    assert found.unique().tolist() == ["Own", "Rent", "Unseen"]
    b = ww.fit(coded["Home"], coded["bad"], cuts=[1, 2])
    assert b.transform(labelled["Home"], output="index").unique().tolist() == [0, 1, 2]


def test_a_classifier_scores_the_raw_values(path):
    df = survey(path)
    raw = pd.DataFrame({"Home": df["Home"].cat.codes + 1, "Amount": df["Amount"].fillna(997)})
    model = ScorecardClassifier().fit(df[list(raw)], df["bad"])
    assert model.predict_proba(raw).tolist() == model.predict_proba(df[list(raw)]).tolist()


@pytest.mark.parametrize(
    "hold", [pd.DataFrame, lambda df: pl.from_pandas(df).lazy(), duckdb.from_df]
)
def test_raw_values_are_counted_as_the_file_was(path, hold):
    s = ww.screen(df := survey(path), "bad")[["Home", "Amount"]]
    raw = df.assign(Home=df["Home"].cat.codes + 1, Amount=df["Amount"].fillna(997))
    raw.attrs = {}
    assert s.evaluate(hold(raw))["psi"].tolist() == pytest.approx([0, 0])
    again = ww.explore(df, "bad", state=path.with_suffix(".json"))
    again.binnings.save(path.with_suffix(".json"))
    resumed = ww.explore(hold(raw), "bad", state=path.with_suffix(".json")).binnings
    for name in s:
        pd.testing.assert_frame_equal(resumed[name].table(), s[name].table())


def test_labelled_bins_of_format_2_keep_special_missing_values_in_missing(path):
    b = ww.fit(*rows(("Own", 8, 2), ("Rent", 2, 8), (None, 5, 5)))
    b.save(path)
    saved = json.loads(path.read_text()) | {"version": 2}
    note = "The file's value labels stand for its codes, so score the labels."
    saved["variables"][0]["data_notes"] = [note]
    path.write_text(json.dumps(saved))
    assert ww.load(path).transform(["Own", ".a"], output="label").tolist() == ["Own", "Missing"]


def test_a_special_missing_period_is_no_date():
    periods = read_periods(pd.Series([202402, 202401, ".a"]))
    assert (periods.codes.tolist(), periods.levels[-1]) == ([1, 0, 2], "No date")


def test_names_that_differ_only_in_case_keep_their_own_notes(path):
    table = pd.DataFrame({"age": [1, 2], "AGE": [1, 2]})
    table.to_stata(path, write_index=False, variable_labels={"AGE": "Age of the car"})
    df = ww.read_table(path)
    assert [as_in_its_file(df[n], Variable(n)).label for n in df] == [None, "Age of the car"]


@pytest.mark.parametrize("hold", [lambda df: pl.from_pandas(df).lazy(), duckdb.from_df])
def test_an_engine_counts_declared_values_as_missing_among_very_many(path, hold):
    ww.screen(survey(path), "bad")[["Amount"]].save(state := path.with_suffix(".json"))
    raw = pd.DataFrame({"Amount": np.arange(400_000) / 100, "bad": np.arange(400_000) % 2})
    table = ww.explore(hold(raw), "bad", state=state).binnings["Amount"].table()
    assert table.set_index("bin").loc["Missing", "rows"] == 901
