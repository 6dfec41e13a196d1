"""A card is its table of points. Its fit, its training rows and its counts are optional."""

import pickle
from dataclasses import replace
from itertools import combinations

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.model.simulated import APPLICANTS, SCORES, points_only, stripped
from tests.report.test_reports import Page
from woewidget.api.exports import document_of, exports_for
from woewidget.api.scorecard import card_of, scorecard_of
from woewidget.core.bins import BinSpec
from woewidget.core.card import Card, Scaling
from woewidget.core.variable import Variable

pytestmark = pytest.mark.filterwarnings("ignore:Column 'home' has 1 row unseen")
RECORDS = ("fit", "reference", "bins")


@pytest.mark.parametrize("unseen", SCORES)
def test_it_scores_and_the_probability_follows_from_the_scale(unseen):
    card, scores = points_only(), np.array(SCORES[unseen])
    assert card.score(APPLICANTS, unseen).tolist() == scores.tolist()
    assert card.score(duckdb.from_df(APPLICANTS), unseen).df()["score"].tolist() == scores.tolist()
    odds = 10 * 2 ** ((scores - 500) / 30)
    assert card.probability(APPLICANTS, unseen).tolist() == approx(1 / (1 + odds))


def test_it_shows_its_points_and_nothing_that_it_lacks(tmp_path):
    card = points_only()
    labels = ["(-inf, 25) + Missing", "[25, 40)", "[40, inf)", "Special 999"]
    labels += ["own", "rent, parents", "Missing"]
    assert card.points()["bin"].tolist() == labels
    assert card.points()["points"].tolist() == [200, 230, 260, 245, 310, 280, 290]
    assert card.points()["woe"].isna().all() and card.notes == ()
    for text in (repr(card), Page(card._repr_html_()).text, Page(card.to_html()).text):
        assert all(part in text for part in (*labels, "245", "cut-off 520"))
        assert not any(word in text for word in ("WOE", "Gini", "oefficient", "NaN"))
    assert "220 in age, 295 in home" in card._repr_html_()
    card.to_excel(tmp_path / "card.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "card.xlsx")["Scorecard"].values)
    assert rows[-10:-8] == [("variable", "bin", "points"), ("age", labels[0], 200)]


@pytest.mark.parametrize("keep", [own for n in range(3) for own in combinations(RECORDS, n)])
def test_each_record_may_be_absent(card, df, keep, tmp_path):
    part = stripped(card, keep)
    part.save(tmp_path / "card.json")
    for copy in (ww.load(tmp_path / "card.json"), pickle.loads(pickle.dumps(part))):
        assert copy == part != card
        assert copy.score(df).equals(card.score(df))
        assert copy.probability(df).equals(card.probability(df))
    assert card.points()["bin"][1] in repr(part) and "Points" in part._repr_html_()
    assert all(export.content(part) for export in exports_for("card").values())
    for needs, call, why in [
        ({"fit"}, part.coefficients, "not fitted by a regression, so it has no coefficients"),
        ({"fit"}, part.steps, "has no steps"),
        ({"reference"}, lambda: part.reasons(df), "no record of its training rows"),
        ({"reference"}, lambda: part.evaluate(df).drift(), "no shares to measure drift"),
        ({"bins"}, lambda: part.binnings, "no counts"),
        ({"bins"}, lambda: part.to_sql(check=True), "no counts"),
        ({"bins"}, lambda: part.to_sas(check=True), "no counts"),
    ]:
        if needs <= set(keep):
            call()
        else:
            with pytest.raises(ww.WoeError, match=why):
                call()


def test_pmml_gives_reasons_only_against_training_rows(card):
    assert "reason_1" in stripped(card, ["reference"]).to_pmml()
    assert "reason_1" not in stripped(card, ["fit", "bins"]).to_pmml()


def test_every_bin_needs_points():
    with pytest.raises(ww.WoeError, match="each of its 2 bins and for unseen values, but has 2"):
        Card.from_points({BinSpec(Variable("x"), cuts=(1.0,)): (10, 20)}, Scaling())


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_the_worst_bin_is_a_real_one():
    card = Card.from_points({BinSpec(Variable("x"), cuts=(1.0,)): (20, 10, 0)}, Scaling())
    assert scorecard_of(card, {}).score(pd.DataFrame({"x": [np.nan]}), "worst")[0] == 10


def test_only_some_terms_may_have_counts(card, df, tmp_path):
    first, *rest = card_of(card).terms
    terms = replace(first, bins=None), *rest
    mixed = scorecard_of(replace(card_of(card), terms=terms), document_of(card).entries)
    mixed.save(tmp_path / "card.json")
    assert ww.load(tmp_path / "card.json").score(df).equals(card.score(df))
    with pytest.raises(ww.WoeError, match="no counts"):
        mixed.to_sql(check=True)
