"""A scorecard in a notebook, the report and the workbook. The applicants are simulated."""

import re
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.awkward import LEVELS, ODD_NAME, awkward_card, scoring
from tests.model.simulated import NAMES, applicants
from tests.report.test_reports import Page


@pytest.fixture(scope="module")
def df():
    return applicants()


@pytest.fixture(scope="module")
def card(df):
    return ww.fit_scorecard(ww.screen(df, "bad", columns=NAMES), df)


def tables(html):
    """Each table's rows of text, by its first heading. The first of that name wins."""
    found = {}
    for table in ElementTree.fromstring(html).iter("table"):
        head, *rows = ([("".join(cell.itertext())) for cell in row] for row in table.iter("tr"))
        found.setdefault(head[0], pd.DataFrame(rows, columns=head))
    return found


def numbers(texts):
    return [float(text.replace("−", "-").replace(",", "").rstrip("%")) for text in texts]


def test_a_notebook_shows_the_points_and_the_gains(card, df):
    html = card._repr_html_()
    assert type(html) is str
    shown, scores = tables(html), card.score(df)
    labels = card.binnings.transform(df, output="label")
    points = {n: dict(zip(shown[n][n], numbers(shown[n]["Points"]), strict=True)) for n in labels}
    assert sum(labels[n].map(points[n]) for n in labels).tolist() == scores.tolist()
    cutoffs = numbers(shown["Cut-off"]["Cut-off"])
    assert len(cutoffs) >= 5
    assert numbers(shown["Cut-off"]["Approved"]) == [(scores >= c).sum() for c in cutoffs]
    rates = [100 * df["bad"][scores >= c].mean() for c in cutoffs]
    assert numbers(shown["Cut-off"]["Bad rate"]) == approx(rates, abs=0.051)
    assert all(text in Page(html).text for text in (*card.notes, *card.steps()["reason"]))


@pytest.mark.parametrize(
    ("woe", "word", "sign"), [("good/bad", "rise", 1), ("bad/good", "fall", -1)]
)
def test_what_is_said_of_points_and_woe_is_so(df, woe, word, sign):
    card = ww.fit_scorecard(ww.screen(df, "bad", columns=NAMES, woe=woe, woe_scale=100), df)
    text, points = Page(card._repr_html_()).text, card.points()
    assert f"points {word} with the WOE" in text
    assert sign * points["woe"].corr(points["points"]) > 0.9
    base, factor = numbers(re.search(r"Points = (\S+) − (\S+) × coefficient", text).groups())
    slopes = points["variable"].map(card.coefficients()["coefficient"])
    assert (base - factor * slopes * points["woe"]).tolist() == approx(points["points"], abs=0.52)


def test_the_chart_has_the_share_of_bads_in_each_band(card, df):
    html, bads = card.evaluate(df)._repr_html_(), card.score(df)[df["bad"] == 1]
    width = int(re.search(r"in bands of (\d+)", html)[1])
    lines = [*ElementTree.fromstring(html).iter("polyline")]
    floor, *tops, _ = numbers(re.findall(r",([\d.]+)", lines[1].get("points")))
    heights, counts = floor - np.array(tops[::2]), (bads // width).value_counts().sort_index()
    assert heights[heights > 0] / heights.sum() == approx(counts.to_numpy() / len(bads), abs=1e-3)


def test_an_evaluation_shows_only_what_its_rows_can_give(card, df):
    known, blind = (card.evaluate(rows) for rows in (df[:900], df[:900].drop(columns="bad")))
    assert type(known._repr_html_()) is str
    assert f"Gini {known.gini:.3f}" in known._repr_html_()
    found = tables(known._repr_html_())
    assert numbers(found["Grade"]["Rows"]) == known.grades()["rows"].tolist()
    assert numbers(found["Variable"]["Points"]) == known.by_bin()["points"].tolist()
    assert list(tables(blind._repr_html_())["Cut-off"]) == ["Cut-off", "Approved", "Approval rate"]
    assert not re.search("Gini|Bad rate|nan", blind._repr_html_())
    assert "nan" not in card.evaluate(df[:1])._repr_html_()


def test_the_report_stands_alone_and_keeps_text_as_text():
    card = awkward_card("right")
    for html in (card.to_html(), card._repr_html_(), card.evaluate(scoring())._repr_html_()):
        page = Page(html)
        assert not {"script", "b", "link", "img"} & set(page.tags)
        assert all(link.startswith("#") for link in page.links)
        assert ODD_NAME in page.text
    page = Page(card.to_html())
    assert page.tags.count("svg") == len(card.variables) + 1
    assert all(text in page.text for text in (*LEVELS, *card.notes))


def test_workbook(df, tmp_path):
    df = df.rename(columns={"a": "gains", "b": "=1+1"})
    s = ww.screen(df, "bad", columns=["gains", "=1+1", "grade", "noise"])
    card = ww.fit_scorecard(s, df, population_bad_rate=0.05)
    card.to_excel(tmp_path / "card.xlsx")
    book, scores = openpyxl.load_workbook(tmp_path / "card.xlsx"), card.score(df)
    own = ["Scorecard", "Calculator", "Lookup", "Coefficients", "Steps", "Scores", "Gains"]
    assert book.sheetnames == [*own, "Summary", "gains (2)", "=1+1", "grade"]
    plain = [sheet for sheet in book if sheet.title not in ("Calculator", "Lookup")]
    assert not any(cell.data_type == "f" for sheet in plain for row in sheet for cell in row)

    def table(title):
        rows = list(book[title].values)
        head, *rest = rows[next(n for n, row in enumerate(rows) if row[1]) :]
        return pd.DataFrame(rest, columns=head)

    points = table("Scorecard").set_index(["variable", "bin"])["points"]
    labels = card.binnings.transform(df, output="label")
    assert sum(labels[n].map(points[n]) for n in labels).tolist() == scores.tolist()
    assert table("Coefficients")["std_error"].tolist() == approx(
        card.coefficients()["std_error"].tolist()
    )
    assert table("Steps")["reason"].tolist() == card.steps()["reason"].tolist()
    bands, goods = table("Scores"), scores[df["bad"] == 0]
    shares = [goods.between(*ends).mean() for ends in zip(bands["low"], bands["high"], strict=True)]
    assert bands["good_share"].tolist() == approx(shares)
    assert len(book["Scores"]._charts) == 1
    assert table("Gains").iloc[0, :4].tolist() == approx([scores.min(), len(df), 1, 0.05])
    said = [row[0] for title in own for row in book[title].values]
    assert all(note in said for note in card.notes)
    assert "weighted to the population's bad rate of 5.00%" in book["Gains"]["A3"].value


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
def test_a_variable_is_redundant_in_a_card_only_beside_its_twin(df):
    rows = df.assign(twin=df["a"] + np.random.default_rng(0).normal(0, df["a"].std() / 3, len(df)))
    s = ww.screen(rows, "bad", columns=["a", "b", "twin"])
    alone, both = (ww.fit_scorecard(s, rows, variables=[n, "twin"]) for n in ("b", "a"))
    assert "Keep one of the two" not in alone.to_html()
    assert "Keep one of the two" in both.to_html()
    verdicts = [binnings["twin"].verdict for binnings in (alone.binnings, both.binnings, s)]
    assert verdicts == ["useful", "redundant", "redundant"]


def test_figures_say_when_only_some_rows_have_an_outcome(df, card):
    rows = df.assign(bad=df["bad"].where(np.arange(len(df)) % 4 > 0))
    partly = ww.fit_scorecard(card.binnings, rows)
    assert f"on the 75.0% of {len(df):,} rows with an outcome" in partly._repr_html_()
    assert "are of the 75.0% that have an outcome" in repr(card.evaluate(rows))
    assert "an outcome" not in card._repr_html_() + repr(card.evaluate(df))


def test_points_that_rest_on_one_class_are_marked(df):
    first = {bad: df.index[df["bad"] == bad][:3] for bad in (0, 1)}
    rows = df.assign(a=df["a"].mask(df.index.isin(first[0])).mask(df.index.isin(first[1]), 999))
    card = ww.fit_scorecard(ww.screen(rows, "bad", columns=["a"], special=[999]), rows)
    marks = [label.partition(" · ")[2] for label in tables(card._repr_html_())["a"]["a"]]
    assert marks == [*[""] * (len(marks) - 2), "no goods", "no bads"]
