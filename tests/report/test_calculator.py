"""The workbook's calculator, recalculated by LibreOffice."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import missing_here

pytestmark = pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")


@pytest.fixture(scope="module")
def df(loans):
    odd = {"car": "=1+1", "medical": "a*", "wedding": "CAR"}
    late = loans["arrears"].astype(object).mask(loans.index % 9 == 0, "NH").astype(str)
    return loans.assign(purpose=loans["purpose"].astype(str).replace(odd), late=late)


@pytest.fixture(scope="module")
def card(df):
    names = ["bureau_score", "ltv", "purpose", "months_at_job", "opened", "late"]
    overrides = {"ltv": {"closed": "left", "valid_range": (30, 130)}, "opened": {"trend": None}}
    special = {"months_at_job": [998, 999], "late": ["NH"]}
    s = ww.screen(df, "bad", columns=names, special=special, overrides=overrides)
    return ww.fit_scorecard(s, df, variables=names, base_row=True).with_cutoff(540)


def results(path):
    sheet = openpyxl.load_workbook(path, data_only=True)["Calculator"]
    return {row[0]: row[1:4:2] for row in sheet.values}


def test_it_opens_on_an_example_that_is_scored_already(card, tmp_path):
    card.to_excel(path := tmp_path / "card.xlsx")
    found = results(path)
    assert found["Score"][1] == card.score({name: found[name][0] for name in card.variables})[0]


@pytest.mark.slow
def test_libreoffice_gives_the_cards_scores(card, df, tmp_path):
    if not (program := shutil.which("soffice")):
        missing_here("LibreOffice is not installed")
    people = df[card.variables][:16].astype(object)
    people["late"] = [value if value == "NH" else float(value) for value in people["late"]]
    for name in ("bureau_score", "ltv"):
        people.loc[:3, name] = card.binnings[name].cuts[:4]
    people.loc[4] = [np.nan, 500, "boat", 998, pd.Timestamp("2030-01-01"), "NH"]
    people.loc[5, ["purpose", "months_at_job"]] = "ab", 999
    people.loc[6, "purpose"] = " a* "
    card.to_excel(tmp_path / "card.xlsx")
    book = openpyxl.load_workbook(tmp_path / "card.xlsx")
    for number, person in enumerate([*people.to_numpy(), ["high", *people.iloc[0, 1:]]]):
        for row, value in enumerate(person, 5):
            cell = book["Calculator"].cell(row, 2)
            cell.value = None if pd.isna(value) else value
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
        book.save(tmp_path / f"{number}.xlsx")
    command = [program, f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", "out", *(f"{n}.xlsx" for n in range(17))]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    *found, unreadable = (results(tmp_path / "out" / f"{n}.xlsx") for n in range(17))
    scores = card.score(people.astype({"opened": "M8[us]"}))
    assert [own["Score"][1] for own in found] == scores.tolist()
    assert [own["Chance of bad"][1] for own in found] == approx(
        (1 / (1 + 50 * 2 ** ((scores - 600) / 20))).tolist()
    )
    assert [own["At a cut-off of 540"][1] == "Approve" for own in found] == (scores >= 540).tolist()
    assert unreadable["Score"][1] == "#N/A"
