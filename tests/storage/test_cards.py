"""A scorecard's saved file and pickle, in each format."""

import json
import pickle

import numpy as np
import pytest
from pytest import approx

import woewidget as ww
from tests.awkward import awkward_card, scoring
from tests.model.simulated import APPLICANTS, NAMES, SCORES, applicants, points_only, stripped
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.fixture(scope="module")
def df():
    return applicants()


@pytest.fixture(scope="module")
def card(df):
    return ww.fit_scorecard(ww.screen(df, "bad", columns=NAMES), df)


def test_a_card_is_saved_and_pickled_whole(card, df, tmp_path):
    card.save(path := tmp_path / "card.json")
    for copy in (ww.load(path), pickle.loads(pickle.dumps(card))):
        assert copy == card
        assert copy.score(df).equals(card.score(df))
        assert copy.reasons(df).equals(card.reasons(df))
        assert copy.steps().equals(card.steps())
        assert repr(copy.evaluate(df[:500])) == repr(card.evaluate(df[:500]))
    assert repr(pickle.loads(pickle.dumps(found := card.evaluate(df)))) == repr(found)
    assert card != ww.fit_scorecard(card.binnings, df, pdo=40)


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
@pytest.mark.parametrize("closed", ["right", "left"])
def test_awkward_bins_come_back_without_their_counts(closed, tmp_path):
    whole = awkward_card(closed)
    stripped(whole).save(path := tmp_path / "card.json")
    assert json.loads(path.read_text("utf-8"))["variables"] == []
    assert ww.load(path) == stripped(whole) != whole
    assert ww.load(path).score(scoring()).equals(whole.score(scoring()))
    assert ww.load(path).probability(scoring()).equals(whole.probability(scoring()))


def test_a_card_of_format_2_keeps_its_points_and_its_model():
    file = FIXTURES / "format_2_scorecard.json"
    card, saved = ww.load(file), json.loads(file.read_text("utf-8"))["scorecard"]
    rows = applicants(5, 50)
    woe, bins = (card.binnings.transform(rows, output) for output in ("woe", "index"))
    points = sum(np.take(term["points"], bins[term["name"]]) for term in saved["terms"])
    logit = sum(term["coefficient"] * woe[term["name"]] for term in saved["terms"])
    assert card.score(rows).tolist() == points.tolist()
    chance = 1 / (1 + np.exp(-saved["intercept"] - logit))
    assert card.probability(rows).tolist() == approx(chance.tolist(), rel=1e-12)


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_cards_of_format_3_open_whole():
    old, new = (ww.load(FIXTURES / f"format_{n}_scorecard.json") for n in (2, 3))
    assert new == old
    bare = ww.load(FIXTURES / "format_3_points.json")
    assert bare == points_only()
    assert bare.score(APPLICANTS).tolist() == SCORES["neutral"]


def spoiled(card, spoil, path):
    card.save(path)
    spoil((saved := json.loads(path.read_text()))["scorecard"])
    path.write_text(json.dumps(saved))
    return path


def first_bin(card):
    return card["terms"][0]["bins"][0]


def scores(card):
    return card["reference"]["scores"]


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda card: card.pop("intercept"), "lacks the entry 'intercept'"),
        (lambda card: card["scaling"].update(pdo=-1), "pdo must be above 0"),
        (lambda card: card.update(notes="a note"), "not a list"),
        (lambda card: card["terms"].pop(), "terms differ"),
        (lambda card: card["terms"][0]["bins"].pop(), "not for its bins"),
        (lambda card: first_bin(card).update(points=first_bin(card)["points"] + 1), "log odds"),
        (lambda card: card["fit"]["coefficients"][0].update(value=-5), "and coefficients"),
        (lambda card: card["fit"]["coefficients"][0].update(std_error=0), "standard error"),
        (lambda card: card["fit"]["coefficients"].pop(), "do not match its terms"),
        (lambda card: card["reference"]["shares"][0].__setitem__(0, 0.9), "add up to 1"),
        (lambda card: card["reference"]["shares"][0].pop(), "do not match its bins"),
        (lambda card: scores(card)["good"].pop(), "corrupt"),
        (lambda card: scores(card)["values"].__setitem__(0, 0.5), "its points cannot give"),
        (lambda card: scores(card)["values"].__setitem__(0, -1), "cannot give"),
        (lambda card: scores(card)["values"].__setitem__(-1, 10**9), "cannot give"),
        (lambda card: scores(card).update(rows=[0] * len(scores(card)["bad"])), "empty"),
    ],
)
def test_an_edited_file_is_refused(card, tmp_path, spoil, why):
    with pytest.raises(ww.WoeError, match=why):
        ww.load(spoiled(card, spoil, tmp_path / "card.json"))


def defined(card, term):
    return card["terms"][term]["definition"]


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda card: card["terms"].clear(), "no terms"),
        (lambda card: card["terms"].append(card["terms"][0]), "one twice"),
        (lambda card: first_bin(card).update(points=201.5), "do not follow"),
        (lambda card: first_bin(card).update(points=201), "log odds"),
        (lambda card: defined(card, 0).update(cuts=[25, 41]), "not for its bins"),
        (lambda card: defined(card, 0).update(cuts=[40, 25]), "out of order"),
        (lambda card: defined(card, 0).update(closed="both"), "Unknown closed"),
        (lambda card: defined(card, 0)["merges"][0].update(into=3), "a bin that it lacks"),
        (lambda card: defined(card, 1)["groups"][0].append("rent"), "in two bins"),
        (lambda card: defined(card, 1)["groups"][0].clear(), "empty group"),
    ],
)
def test_an_edited_table_of_points_is_refused(tmp_path, spoil, why):
    with pytest.raises(ww.WoeError, match=why):
        ww.load(spoiled(points_only(), spoil, tmp_path / "card.json"))


def test_an_edited_card_of_format_2_is_refused(tmp_path):
    saved = json.loads((FIXTURES / "format_2_scorecard.json").read_text("utf-8"))
    saved["scorecard"]["terms"][0]["points"][0] += 1
    (path := tmp_path / "card.json").write_text(json.dumps(saved))
    with pytest.raises(ww.WoeError, match="points do not follow"):
        ww.load(path)


def test_a_card_and_a_state_file_do_not_overwrite_each_other(card, df, tmp_path):
    card.save(path := tmp_path / "card.json")
    with pytest.raises(ww.WoeError, match="is a saved scorecard"):
        ww.explore(df, "bad", columns=NAMES, state=path)
    w = ww.explore(df, "bad", columns=NAMES, state=(state := tmp_path / "state.json"))
    w.binning = w.binning.with_cuts([0])
    with pytest.raises(ww.WoeError, match="state file"):
        card.save(state)
