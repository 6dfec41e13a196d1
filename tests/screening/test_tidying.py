import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import data_path, rows
from woewidget.api.binning import entry_of
from woewidget.screening.study import Study
from woewidget.screening.tidying import tidied


@pytest.fixture(scope="module")
def messy():
    df = ww.datasets.loans(12_000)
    years = np.minimum(df["months_at_job"] // 30, 10).map(lambda n: f"{n} years")
    return df.assign(
        grade=df["grade"].astype(str),
        tenure=years.replace({"0 years": "< 1 year", "10 years": "10+ years"}).mask(
            df["months_at_job"] > 900, "unknown"
        ),
        late=(df["arrears"] // 150)
        .clip(0, 11)
        .astype(int)
        .astype(str)
        .mask(df["noise"] > 1.6, "NH"),
        key=np.arange(len(df)),
        one=1,
    )


def test_tidy_makes_every_suggestion_and_then_has_none(messy):
    plain, tidy = (ww.screen(messy, "bad", tidy=tidy) for tidy in (False, True))
    suggested, made = plain.suggestions(), tidy.history()
    assert set(suggested["action"]) == {
        *("declare codes", "order levels", "resize bins", "allow a turn", "round cuts", "drop")
    }
    by_variable = (
        frame.sort_values("variable", kind="stable", ignore_index=True)
        for frame in (suggested, made[list(suggested)])
    )
    pd.testing.assert_frame_equal(*by_variable)
    for name, change in made.groupby("variable")["iv_change"].sum().items():
        assert plain[name].iv + change == approx(
            tidy[name].iv if name in tidy.kept else 0, abs=1e-3
        )
    assert set(tidy) - set(tidy.kept) >= {"weight", "key", "one", "noise"}
    assert tidy.suggestions().empty


def test_what_tidy_makes_is_what_the_options_give(messy):
    s, y = ww.screen(messy, "bad", tidy=True), messy["bad"]
    rules = {"min_share": "auto", "max_bins": 10, "robust": True, "round_cuts": True}
    assert s["months_at_job"] == ww.fit(messy["months_at_job"], y, special=[998, 999], **rules)
    assert s["late"] == ww.fit(messy["late"], y, special=["NH"], **rules)
    assert s["age"] == ww.fit(messy["age"], y, trend="auto_shape", **rules)
    assert s["tenure"] == ww.fit(messy["tenure"], y, order="natural", special=["unknown"], **rules)
    assert (s["age"].trend, s["grade"].trend) == ("valley", "increasing")
    assert s["months_at_job"].with_cuts([7]).table()["bin"].iloc[-1] == "Special 999"


def test_what_the_user_stated_wins(messy):
    overrides = {
        "age": {"trend": "auto"},
        "ltv": {"cuts": [81, 99]},
        "months_at_job": {"special": [998]},
    }
    s = ww.screen(messy, "bad", tidy=True, max_bins=3, round_cuts=False, overrides=overrides)
    assert (s["age"].is_monotonic, s["ltv"].cuts) == (True, (81, 99))
    assert "Special 999" not in s["months_at_job"].table()["bin"].tolist()
    assert s.summary()["bins"].max() == 3
    assert "round cuts" not in set(s.history()["action"])
    again = s.with_kept(["noise", "ltv"])
    assert again.kept == ["ltv", "noise"]
    assert "drop" not in set(again.suggestions()["action"])
    assert again.history().query("variable == 'noise'")["action"].tolist() == ["drop", "keep"]


def test_verdicts_and_the_history_are_saved(messy, tmp_path):
    (s := ww.screen(messy, "bad", tidy=True)).save(tmp_path / "s.json")
    loaded = ww.load(tmp_path / "s.json")
    assert loaded == s
    pd.testing.assert_frame_equal(loaded.summary(), s.summary())
    pd.testing.assert_frame_equal(loaded.history(), s.history())
    assert loaded.suggestions().empty
    assert loaded.transform(messy).equals(s.transform(messy))


def test_the_wide_lending_club_file():
    df = ww.read_table(data_path("lending_club_wide.csv"))
    s = ww.screen(
        df, "loan_status", bad="Charged Off", good="Fully Paid", tidy=True, progress=False
    )
    found = s.summary()
    after = found[found.index.str.contains("^total_(?:pymnt|rec)|recover|settlement|^last_|^out_")]
    assert (~after["keep"] | (after["verdict"] == "suspect")).all()
    assert found.loc[["issue_d", "earliest_cr_line"], "type"].tolist() == ["date", "date"]
    assert "when a loan was made" in found.loc["issue_d", "notes"]
    assert found.loc[["grade", "sub_grade", "emp_length"], "type"].tolist() == ["ordered"] * 3
    assert s["emp_length"].groups[0][0] == "< 1 year"
    assert s["emp_length"].groups[-1][-1] == "10+ years"
    assert {"int_rate", "term", "dti", "fico_range_low"} <= set(s.kept)
    assert len(s.notes) == 1
    assert not found["notes"].str.contains("Left out").any()
    assert s.suggestions().empty


def test_a_few_stray_rows_do_not_get_the_strongest_woe():
    x, y = rows((1, 900, 100), (2, 800, 200), (3, 700, 300), (np.nan, 0, 1))
    df = pd.DataFrame({"x": x, "y": y})
    s = ww.screen(df, "y", tidy=True)
    assert s["x"].table()["bad"].tolist() == [100, 200, 301]
    assert s.history()["action"].tolist() == ["merge stray rows"]
    assert s.suggestions().empty
    assert len(ww.screen(df, "y", tidy=True, merge={})["x"].table()) == 4


def test_a_cut_between_bins_of_the_same_woe_goes_unless_locked():
    x, y = rows((1, 900, 100), (2, 800, 200), (3, 799, 201), (4, 600, 400))
    assert ww.fit(x, y).cuts == ww.fit(x, y, round_cuts=True, locked=[2]).cuts == (1, 2, 3)
    assert ww.fit(x, y, round_cuts=True).cuts == (1, 3)


def actions(*cells, **options):
    df = pd.concat(rows(*cells), axis=1)
    return ww.screen(df, "y", tidy=True, **options).history()["action"].tolist()


@pytest.mark.parametrize(("missing", "merged"), [((1, 8), True), ((2, 8), False), ((5, 2), False)])
def test_rows_are_stray_if_under_ten_and_beyond_every_other_bin(missing, merged):
    found = actions((1, 950, 50), (2, 800, 200), (3, 600, 400), (np.nan, *missing))
    assert ("merge stray rows" in found) == merged


def test_one_code_can_hide_another():
    cells = [*((n, 160 - n, 40 + n) for n in range(70)), (300, 400, 100), (5_000, 400, 100)]
    assert actions(*cells).count("declare codes") == 2


def test_a_stated_order_or_woe_is_left_alone():
    grades = ("A", 900, 100), ("B", 800, 200), ("C", 700, 300)
    assert actions(*grades) == ["order levels"]
    assert actions(*grades, manual_woe={0: 1.0}) == []


def test_only_the_chosen_kinds_of_change_are_made(loans):
    entry = entry_of(ww.fit(loans["ltv"], loans["bad"]))
    assert "round cuts" in [change.action for change in tidied(entry).history]
    assert [change.action for change in tidied(entry, only=["resize bins"]).history] == [
        "resize bins"
    ]


def test_saved_bins_are_not_tidied(loans):
    saved = entry_of(ww.fit(loans["noise"], loans["bad"]))
    study = Study(loans, "bad", columns=["noise"], tidy=True)
    study.run({"noise": saved})
    assert (study.entry("noise").keep, study.entry("noise").history) == (True, ())


def test_a_dropped_variable_is_tidied_afresh_once_another_column_shows_its_code():
    x, y = rows((-9, 54, 6), *((n, 90, 10) for n in range(2, 9)))
    df = pd.DataFrame({"x": x, "other": x.where(x < 0, np.arange(len(x)) % 37), "y": y})
    history = ww.screen(df, "y", tidy=True).history().query("variable == 'x'")
    assert history["action"].tolist() == ["declare codes", "drop"]
