import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.support import data
from woewidget.screening import column, study


def notes(df, **options):
    return ww.screen(df, "bad", **options).summary()["notes"]


def test_each_variable_is_what_fit_gives(loans):
    s = ww.screen(loans, "bad", weight="weight", max_bins=4, overrides={"age": {"trend": "valley"}})
    assert list(s) == list(loans.columns[:-2])
    for name, b in s.items():
        trend = "valley" if name == "age" else "auto"
        assert b == ww.fit(
            loans[name], loans["bad"], weight=loans["weight"], max_bins=4, trend=trend
        )
    summary = s.summary()
    assert summary["iv"].is_monotonic_decreasing
    assert summary.loc["bureau_score", "missing_share"] == pytest.approx(
        np.average(loans["bureau_score"].isna(), weights=loans["weight"])
    )
    assert summary.loc[["ltv", "grade", "purpose", "opened"], "type"].tolist() == [
        "numeric",
        "ordered",
        "categorical",
        "date",
    ]


def test_screened_bins_can_be_cut_anew_unless_the_data_has_changed():
    x = np.arange(200.0)
    df = pd.DataFrame({"x": x, "bad": x % 3 == 0}, copy=False)
    b = ww.screen(df, "bad")["x"]
    assert b.with_cuts([9.5]).table()["rows"].tolist() == [10, 190]
    x[:50] = np.nan
    with pytest.raises(ww.WoeError, match="has changed since it was screened"):
        b.with_cuts([9.5])


def test_findings(loans):
    rng, bad = np.random.default_rng(0), loans["bad"]
    df = loans.assign(
        recovered=bad * rng.exponential(size=len(bad)) * (rng.random(len(bad)) < 0.4),
        copy=bad,
        score=bad * 2 + rng.normal(size=len(bad)),
        key=rng.permutation(len(bad)) + 10_000,
        text_key=[f"L{n}" for n in range(len(bad))],
        one=1,
        nothing=np.nan,
        nested=[[1]] * len(bad),
        ltv_twin=loans["ltv"] + rng.normal(0, 3, len(bad)),
        minus=np.where(rng.random(len(bad)) < 0.05, -1, loans["age"]),
    ).drop(columns="weight")
    found = notes(df)
    expected = {
        "Likely leak": {"recovered", "copy"},
        "holds in cross-validation": {"score"},
        "identifier": {"key", "text_key"},
        "Constant": {"one", "nothing"},
        "nested values": {"nested"},
        "special codes": {"months_at_job", "minus"},
    }
    for words, names in expected.items():
        assert set(found.index[found.str.contains(words)]) == names, words
    assert "U-shape" in found["age"]
    assert "998, 999" in found["months_at_job"]
    assert "correlated with ltv" in found["ltv"] + found["ltv_twin"]
    assert "Noise alone" in found["noise"]
    assert found["bureau_score"] == ""
    s = ww.screen(df, "bad")
    assert set(s.skipped) == {"text_key", "nested"}
    assert "special" not in s["months_at_job"].table()["kind"].tolist()
    with pytest.raises(KeyError, match="not binned"):
        s["nested"]


@pytest.mark.parametrize(
    ("rows", "trend"), [(1_000, "auto"), (8_000, "auto"), (3_000, None), (3_000, "peak")]
)
def test_nearly_all_noise_columns_are_called_noise(rows, trend):
    rng = np.random.default_rng(rows)
    df = pd.DataFrame(rng.normal(size=(rows, 100)).round(1 if trend == "peak" else 4))
    df["bad"] = rng.random(rows) < 0.2
    share = notes(df, trend=trend, progress=False).str.contains("Noise alone").mean()
    assert share >= 0.95


def test_no_false_alarms_on_accepts():
    found = notes(data("accepts.csv"), weight="weight")
    assert found.index[found.str.contains("identifier")].tolist() == ["app_id"]
    assert not found.str.contains("leak|special codes").any()
    assert "U-shape" in found["rev_util"]


METADATA = pd.DataFrame(
    {
        "Variable": ["MONTHS_AT_JOB", "age", "agee"],
        "Label": ["Time at job", None, "Typo"],
        "Minimum": [0, 21, 0],
        "Maximum": [480, None, 1],
        "SpecialValues": ["998,999", None, 9],
    }
)


@pytest.mark.parametrize("form", ["frame", "csv", "xlsx"])
def test_metadata_sheet(loans, tmp_path, form):
    sheet = METADATA if form == "frame" else tmp_path / f"sheet.{form}"
    if form != "frame":
        (METADATA.to_csv if form == "csv" else METADATA.to_excel)(sheet, index=False)
    with pytest.warns(ww.WoeWarning, match="match no column: 'agee'. Did you mean 'age'"):
        s = ww.screen(loans, "bad", metadata=sheet)
    job = ww.fit(loans["months_at_job"], loans["bad"], special=[998, 999], valid_range=(0, 480))
    assert s["months_at_job"] == job
    assert s["age"].table()["bin"].tolist()[-2:] == ["Special 19", "Special 20"]
    assert s.summary().loc["months_at_job", "label"] == "Time at job"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ["lvt"]}, "Did you mean 'ltv'"),
        ({"special": {"agee": [1]}}, "Did you mean 'age'"),
        ({"overrides": {"age": {"trnd": None}}}, "Did you mean 'trend'"),
        ({"overrides": {"age": "valley"}}, "must be {name"),
        ({"validaton": None}, "Did you mean 'validation'"),
        ({"weight": "wieght"}, "Did you mean 'weight'"),
        ({"validation": pd.DataFrame({"ltv": [1]})}, "In the validation data"),
        ({"metadata": pd.DataFrame({"name": ["age"]})}, "needs the column Variable"),
        (
            {"metadata": pd.DataFrame({"Variable": ["age"], "Minimum": ["low"]})},
            "Minimum for 'age'",
        ),
    ],
)
def test_bad_options(loans, options, message):
    with pytest.raises(ww.WoeError, match=message):
        ww.screen(loans, "bad", **options)


def test_bad_frames(loans):
    for frame, message in (
        (loans[:0], "empty"),
        (pd.DataFrame(), "empty"),
        (loans[["ltv", "ltv", "bad"]], "Duplicate column names: 'ltv'"),
        (loans[loans["bad"] == 1], "only bads"),
        (loans[["bad"]], "No column is left"),
        ("loans.csv", "ww.read_table"),
    ):
        with pytest.raises(ww.WoeError, match=message):
            ww.screen(frame, "bad")


def test_hold_out_and_periods_in_the_summary(loans):
    train, test = loans[:4_000], loans[4_000:].drop(columns="age")
    s = ww.screen(train, "bad", validation=test, time="opened")
    row, b = s.summary().loc["ltv"], s["ltv"]
    other = b.evaluate(test["ltv"], test["bad"])
    assert (row["validation_iv"], row["psi"]) == (other.iv, other.psi)
    periods = b.evaluate(train["ltv"], train["bad"], time=train["opened"]).by_period()
    assert row["worst_period_psi"] == pytest.approx(periods["psi"].max())
    assert "Not validated" in s.summary().loc["age", "notes"]


def test_transform_warns_once_and_names_absent_columns(loans):
    s = ww.screen(loans, "bad", columns=["ltv", "purpose"])
    with pytest.warns(ww.WoeWarning, match="'ltv'.*missing.*'purpose'.*'yacht'") as caught:
        scored = s.transform(pd.DataFrame({"purpose": ["yacht"], "ltv": [None]}, index=["a"]))
    assert len(caught) == 1
    assert scored.to_dict("index") == {"a": {"ltv": 0, "purpose": 0}}
    with pytest.raises(ww.WoeError, match="no column 'purpose'"):
        s.transform(loans[["ltv"]])


def test_progress_shows_and_an_interrupt_stops_the_run(loans, monkeypatch, capsys):
    monkeypatch.setattr(study, "PROGRESS_SECONDS", 0)
    make_bins, made = column.make_bins, []

    def interrupted(*given):
        if len(made) == 3:
            raise KeyboardInterrupt
        made.append(make_bins(*given))
        return made[-1]

    monkeypatch.setattr(column, "make_bins", interrupted)
    with pytest.raises(KeyboardInterrupt):
        ww.screen(loans, "bad")
    assert capsys.readouterr().err.splitlines()[-1].startswith("Screened 3 of 12 columns")


def test_codes_for_all_variables_reach_those_that_can_hold_them(loans):
    s = ww.screen(loans, "bad", special=["998", 40, "west"], overrides={"age": {"special": []}})
    found = {name: b.table().query("kind == 'special'")["bin"].tolist() for name, b in s.items()}
    assert found["months_at_job"] == ["Special 40", "Special 998"]
    assert (found["region"], found["age"], found["opened"]) == (["Special west"], [], [])
    with pytest.raises(ww.WoeError, match="as a list"):
        ww.screen(loans, "bad", special="998,999")


def test_a_hold_out_may_lack_one_of_several_bad_values(loans):
    df = loans[["ltv"]].assign(status=loans["bad"].map({0: "paid", 1: "lost"}))
    df.loc[0, "status"] = "late"
    s = ww.screen(df[:3_000], "status", bad=["lost", "late"], validation=df[3_000:])
    assert s.summary().loc["ltv", "validation_iv"] > 0.05


def test_a_variable_with_another_sign_is_pointed_out(loans):
    assert "Unlike other variables" in notes(loans, overrides={"ltv": {"woe": "bad/good"}})["ltv"]


def test_text_dates_and_thin_periods_on_lending_club():
    df, options = data("lending_club_dated.csv"), {"bad": "Charged Off"}
    assert ww.screen(df, "loan_status", **options).summary().loc["issue_d", "type"] == "date"
    s = ww.screen(df, "loan_status", time="issue_d", **options)
    periods = (
        s["annual_inc"]
        .evaluate(df["annual_inc"], df["loan_status"], time=df["issue_d"])
        .by_period()
    )
    years = periods.groupby("period").agg(rows=("rows", "sum"), psi=("psi", "max"))
    worst = s.summary().loc["annual_inc", "worst_period_psi"]
    assert worst == pytest.approx(years.query("rows >= 100")["psi"].max())
    assert worst < years["psi"].max()


def test_no_progress_shows_when_it_is_not_wanted(loans, monkeypatch, capsys):
    monkeypatch.setattr(study, "PROGRESS_SECONDS", 0)
    ww.screen(loans, "bad", columns=["ltv", "age"], progress=False)
    assert capsys.readouterr().err == ""


def test_the_time_to_go_leaves_out_the_wait_for_the_first_column(monkeypatch, capsys):
    monkeypatch.setattr(study, "monotonic", iter([0, 500, 502]).__next__)
    with study._progress_line(10, True) as advance:
        advance()
        advance()
    assert capsys.readouterr().err == "Screened 2 of 10 columns; about 16 s to go\n"


def test_codes_given_by_name_add_to_those_of_the_metadata(loans):
    sheet = pd.DataFrame({"Variable": ["months_at_job"], "SpecialValues": [998]})
    s = ww.screen(
        loans[["months_at_job", "bad"]], "bad", metadata=sheet, special={"months_at_job": 999}
    )
    assert s["months_at_job"].table()["bin"].tolist()[-2:] == ["Special 998", "Special 999"]


def test_an_override_beats_the_option_for_all(loans):
    overrides = {"ltv": {"max_bins": 2}}
    s = ww.screen(loans, "bad", columns=["ltv", "income"], max_bins=3, overrides=overrides)
    assert s.summary()["bins"].to_dict() == {"ltv": 2, "income": 3}


def test_a_natural_order_for_all_reaches_only_the_columns_that_have_one(loans):
    df = loans[["purpose", "bad"]].assign(grade=loans["grade"].astype(str))
    types = ww.screen(df, "bad", order="natural").summary()["type"].to_dict()
    assert types == {"grade": "ordered", "purpose": "categorical"}
