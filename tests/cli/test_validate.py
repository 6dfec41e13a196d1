"""`woewidget validate`, as a monthly job would run it."""

import re
from importlib.metadata import version

import pandas as pd
import pytest

import woewidget as ww
from woewidget.cli import main
from woewidget.speedups import IS_COMPILED


@pytest.fixture
def df(tmp_path, monkeypatch, loans):
    monkeypatch.chdir(tmp_path)
    df = loans.drop(columns="weight")
    s = ww.screen(df[:4_000], "bad", columns=["bureau_score", "ltv"])
    ww.fit_scorecard(s, df[:4_000]).save("card.json")
    ww.fit_scorecard(s[["ltv"]], df[:4_000]).save("old.json")
    s.save("bins.json")
    df[4_000:].to_csv("new.csv", index=False)
    return df[4_000:]


def test_like_rows_pass_and_the_reports_are_written(df, capsys, tmp_path):
    flags = "--time opened --by region --against old.json --out r.html --out r.xlsx --min-gini 0.2"
    assert main(["validate", "card.json", "new.csv", *flags.split()]) == 0
    found = ww.load("card.json").evaluate(df, against=ww.load("old.json"))
    text = " ".join(capsys.readouterr().out.split())
    assert all(finding in text for finding in found.findings) and "better than the other" in text
    assert "By period" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "By segment" in pd.read_excel("r.xlsx", sheet_name=None)


def test_an_alarm_or_a_limit_gives_status_1(df, capsys):
    assert main(["validate", "card.json", "new.csv", "--min-gini", "0.9"]) == 1
    assert re.search("ALARM: The Gini, .*, is below --min-gini", capsys.readouterr().out)
    assert main(["validate", "card.json", "new.csv", "--max-psi", "0"]) == 1
    pd.concat([df, df[df["bad"] == 1]]).to_csv("new.csv", index=False)
    assert main(["validate", "card.json", "new.csv"]) == 1
    assert "understates the risk" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("bins.json new.csv", "holds bins, not a scorecard"),
        ("new.csv new.csv", "is an export"),
        ("card.json blind.csv --min-gini 0.2", "rows with goods and bads"),
        ("card.json new.csv --out r.sql", "must end in"),
        ("card.json new.csv --against scor", "Unknown column 'scor'"),
    ],
)
def test_what_cannot_be_checked_gives_status_2(df, capsys, words, message):
    df.drop(columns="bad").to_csv("blind.csv", index=False)
    assert main(["validate", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_the_command_gives_its_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    build = "with compiled loops" if IS_COMPILED else "pure Python"
    assert capsys.readouterr().out.strip() == f"{version('woewidget')} ({build})"
