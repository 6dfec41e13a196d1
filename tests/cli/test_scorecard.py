import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import duckdb
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import woewidget as ww
from woewidget.cli import data, main

COMMAND = ["scorecard", "loans.csv", "--target", "status", "--bad", "lost", "--weight", "weight"]


@pytest.fixture(autouse=True)
def df(tmp_path, monkeypatch, loans):
    monkeypatch.chdir(tmp_path)
    kept = loans[["bureau_score", "ltv", "purpose", "noise", "weight"]]
    kept.assign(status=loans["bad"].map({0: "paid", 1: "lost"})).to_csv("loans.csv", index=False)
    return ww.read_table("loans.csv")


def figures(text, title):
    """The outcomes, bad rate, predicted rate, Gini, KS and any PSI in a row of the last table."""
    row = re.search(rf"^{title} (.*)", text, re.MULTILINE)[1]
    return [float(cell.replace(",", "").rstrip("%")) for cell in row.split()]


def gini(card, rows):
    auc = roc_auc_score(rows["status"] != "lost", card.score(rows), sample_weight=rows["weight"])
    return pytest.approx(2 * auc - 1, abs=5e-4)


def test_it_prints_the_card_that_the_same_calls_give(df, capsys):
    flags = "--points 500 --odds 20 --pdo 40 --force purpose --max-variables 2 --max-bins 4"
    flags += " --select marginal_iv --entry-pvalue 0.01 --population-bad-rate 0.02 --exclude ltv"
    assert main([*COMMAND, *flags.split(), "--out", "card.json"]) == 0
    s = ww.screen(df, "status", bad="lost", weight="weight", tidy=True, max_bins=4, exclude="ltv")
    scaling = {"points": 500, "odds": 20, "pdo": 40, "population_bad_rate": 0.02}
    card = ww.fit_scorecard(
        s, df, force=["purpose"], max_variables=2, select="marginal_iv", max_pvalue=0.01, **scaling
    )
    assert ww.load("card.json") == card
    text = capsys.readouterr().out
    printed = re.findall(r"% +\S+ +(\d+)$", text.split("\n\n")[1], re.MULTILINE)
    assert list(map(int, printed)) == card.points()["points"].tolist()
    outcomes, bad_rate, _, found, _ = figures(text, "training")
    assert (outcomes, bad_rate, found) == (len(df), 2, gini(card, df))
    assert "Left out as noise: noise" in text


def test_each_format_gives_the_same_scores(df):
    suffixes = "json", "xlsx", "html", "csv", "sql", "sas", "py", "pmml"
    assert main([*COMMAND, *(f"--out=card.{s}" for s in suffixes), "--check=check.sql"]) == 0
    card, table = ww.load("card.json"), duckdb.from_df(df)
    in_sql = table.query("loans", Path("card.sql").read_text()).df()
    in_python = runpy.run_path("card.py")["transform"](df)
    assert in_sql["score"].tolist() == in_python["score"].tolist() == card.score(df).tolist()
    assert not table.query("loans", Path("check.sql").read_text()).df()["difference"].any()
    assert pd.read_csv("card.csv")["points"].tolist() == card.points()["points"].tolist()
    assert ElementTree.parse("card.pmml").find("{*}Scorecard") is not None
    assert Path("card.sas").read_text(encoding="utf-8") == card.to_sas("loans")
    assert all(Path(f"card.{suffix}").stat().st_size for suffix in ("xlsx", "html"))


@pytest.mark.parametrize("file", ["loans.csv", "loans.parquet"])
def test_held_out_rows_are_not_binned_or_fitted(df, file, monkeypatch, capsys):
    df.to_parquet("loans.parquet")
    monkeypatch.setattr(data, "LARGE_FILE", 1_000)
    command = ["scorecard", file, *COMMAND[2:], "--holdout", "0.25"]
    assert main([*command, "--out", "card.json"]) == 0
    text, errors = capsys.readouterr()
    assert ("through DuckDB" in errors) == (file == "loans.parquet")
    assert "file_row_number" not in text
    fitted, held = figures(text, "training")[0], figures(text, "held out")[0]
    assert (fitted + held, held / len(df)) == (len(df), pytest.approx(0.25, abs=0.03))
    assert ww.load("card.json").binnings["bureau_score"].table()["rows"].sum() == fitted
    for seed, same in (("0", True), ("1", False)):
        main([*command, "--seed", seed])
        assert (capsys.readouterr().out == text) == same


def test_a_second_file_is_tested_on_its_outcomes_and_may_have_none(df, capsys):
    later = df[df["ltv"] > 95].copy()
    later.iloc[:100, -1] = None
    later.to_csv("later.csv", index=False)
    later.drop(columns="status").to_csv("new.csv", index=False)
    assert main([*COMMAND, "--validation", "later.csv", "--out", "card.json"]) == 0
    text, card = capsys.readouterr().out, ww.load("card.json")
    outcomes, _, _, found, _, psi = figures(text, "validation")
    assert (outcomes, found) == (len(later) - 100, gini(card, later[100:]))
    assert psi == round(card.evaluate(later).psi, 4) > 0.01
    assert "ltv: unstable" in text
    assert main([*COMMAND, "--validation", "new.csv"]) == 0
    assert re.search(r"validation +0( +–){4} +0\.", capsys.readouterr().out)


def test_saved_bins_are_used_as_they_are(df, capsys):
    s = ww.screen(df, "status", bad="lost", weight="weight", overrides={"ltv": {"cuts": [77, 99]}})
    s.save("bins.json")
    flags = "--bins bins.json --exclude bureau_score --holdout 0.2 --out card.json"
    assert main([*COMMAND[:4], *flags.split()]) == 0
    card = ww.load("card.json")
    assert (card.binnings["ltv"], "bureau_score" in card.variables) == (s["ltv"], False)
    assert "held-out figures are optimistic" in capsys.readouterr().out


@pytest.mark.filterwarnings("default::woewidget.WoeWarning")
def test_a_doubt_is_said_once_and_names_cannot_steer_the_terminal(df, capsys):
    late = df["noise"] + 2.6 * (df["status"] == "lost")
    codes = df["purpose"].factorize()[0]
    df.assign(**{"latest\x1b[2J": late}, purpose=codes).to_csv("loans.csv", index=False)
    assert main([*COMMAND, "--categorical", "purpose", "--force", "purpose", "--out=c.json"]) == 0
    text, errors = capsys.readouterr()
    assert (text + errors).count("latest\\x1b[2J") == text.count("name it in --force") == 1
    assert "Suspect, and not in the model: latest\\x1b[2J" in text
    assert "\x1b" not in text
    assert ww.load("c.json").binnings["purpose"].groups


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--holdout 30", "as in 0.3 for 30%"),
        ("--holdout 0.00001", "leaves no rows"),
        ("--holdout 0.3 --frequency weight", "name it with --validation"),
        ("--bins bins.json --max-bins 3", "used as they were saved"),
        ("--bins absent.json", "absent.json"),
        ("--force LTV", "Did you mean 'ltv'"),
        ("--entry-pvalue 2", "--entry-pvalue must be above 0"),
        ("--entry-pvalue 1e-300", "Raise --entry-pvalue, or name the variables with --variable."),
        ("--out card.doc", ".pmml"),
    ],
)
def test_mistakes_get_a_message_and_leave_no_file(flags, message, capsys, tmp_path):
    assert main([*COMMAND, "--out", "card.json", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


def test_a_target_whose_1_means_good_is_questioned(df, capsys):
    df.assign(status=(df["status"] == "paid").astype(int)).to_csv("loans.csv", index=False)
    for flags, asks in (([], True), (["--bad", "0"], False), (["--bad", "1"], False)):
        assert main([*COMMAND[:4], "--exclude", "weight", *flags]) == 0
        text = " ".join(capsys.readouterr().out.split())
        assert ("run backwards: name the bad one with --bad." in text) == asks
