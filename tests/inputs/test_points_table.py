"""Scorecards as people keep them: what each spelling means, and what is refused."""

import io
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest

import woewidget as ww

pytestmark = pytest.mark.filterwarnings("ignore:Column .* unseen")
NAN = np.nan

SHEET = """Retail card,,
Approved in March,,
,,
Characteristic,Attribute,Score
Base points,,100
age,18-25,10
,26 to 35,20.5
,36+,30
,999,12
,Missing,5
,All other,1
,,
months,< 120,-4
,120 <= x <= 240,0
,> 240 or missing,8.25
home,,
,"own, mortgage",40
,rent,15
,All other,22
"""
ROWS = pd.DataFrame(
    {
        "age": [18, 25.5, 26, 36, 999, NAN, 17],
        "months": [119.9, 120, 240, 240.1, NAN, 0, 500],
        "home": ["own", "mortgage", "rent", "boat", None, "rent", "own"],
    }
)
SCORES = [146, 150, 135.5, 160.25, 142.25, 116, 149.25]


def table(*bins):
    """Each bin's points are its place, from 1."""
    return pd.DataFrame({"Variable": "v", "Bin": bins, "Points": range(1, len(bins) + 1)})


def written(tmp_path, text):
    (path := tmp_path / "card.csv").write_text(text)
    return path


def test_a_sheet_as_csv_workbook_and_frame(tmp_path):
    cells = pd.read_csv(io.StringIO(SHEET), header=None, skip_blank_lines=False)
    with pd.ExcelWriter(book := tmp_path / "card.xlsx") as writer:
        ROWS.to_excel(writer, sheet_name="Applicants")
        cells.to_excel(writer, sheet_name="Card", header=False, index=False, startcol=1)
    cells.to_csv(german := tmp_path / "german.csv", sep=";", header=False, index=False)
    german.write_text(german.read_text().replace(".", ","))
    for source in (written(tmp_path, SHEET), book, german, pd.read_excel(book, "Card")):
        assert ww.read_scorecard(source).score(ROWS).tolist() == SCORES
    assert ww.read_scorecard(book, sheet="Card").variables == ["age", "months", "home"]
    with pytest.raises(ww.WoeError, match="no column for variable or bin or points"):
        ww.read_scorecard(book, sheet=0)


def test_an_imported_card_saves(tmp_path):
    card = ww.read_scorecard(written(tmp_path, SHEET))
    card.save(tmp_path / "card.json")
    for copy in (ww.load(tmp_path / "card.json"), pickle.loads(pickle.dumps(card))):
        assert copy.score(ROWS).tolist() == SCORES and copy.notes == card.notes


@pytest.mark.parametrize(
    ("bins", "values", "places"),
    [
        (["<= 5", "5 < v <= 9", "> 9"], [5, 5.1, 9, 9.1], [1, 2, 2, 3]),
        (["≥ 9", "5 ≤ x < 9", "x<5"], [4.9, 5, 9], [3, 2, 1]),
        (["under 5", ">= 5 and < 9", "9 or more"], [4, 5, 9], [1, 2, 3]),
        (["up to 5", "over 5 to 9", "more than 9"], [5, 9, 10], [1, 2, 3]),
        (["low-<5", "5-<9", "9-high"], [4, 5, 9], [1, 2, 3]),
        (["]-∞; 5]", "]5; 9[", "[9; ∞["], [5, 8.9, 9], [1, 2, 3]),
        (["< -5", "-5--1", "0 – 4", "5 and over"], [-6, -5, -1, 0, 5], [1, 2, 2, 3, 4]),
        (["25 or less", "26-35", "> 35"], [25, 25.5, 35, 36], [1, 2, 2, 3]),
        (["0-0.49", "0.50-0.99", "1+"], [0.495, 0.5, 1], [1, 2, 3]),
        (["< $1,000", "$1,000-$1,999", "$2,000+"], [999, 1000, 2000], [1, 2, 3]),
        (["< 0,5", ">= 0,5"], [0.4, 0.5], [1, 2]),
        ([0, 1, "2-3", "4+", "else"], [0, 1, 3, 4, -1], [1, 2, 3, 4, 5]),
        (["1, 2", "3+", "998, 999"], [1, 2, 3, 998, 999], [1, 1, 2, 3, 3]),
        (["< 0", "0", "> 0"], [-0.1, 0, 0.1], [1, 2, 3]),
        (["= 0", "(0, 5]", "> 5", "Other"], [0, 0.1, 6, -1], [1, 2, 3, 4]),
        (["(0, 5]", "(5, 9)", "Out of range", "N/A"], [0, 5, 9, 10, NAN], [3, 1, 3, 3, 4]),
        (["< 5, Missing", "5+", "Special NH"], ["4", None, "7", "NH"], [1, 1, 2, 3]),
        (["< 2024-03-01", ">= 2024-03-01"], pd.to_datetime(["2024-02-29", "2024-03-01"]), [1, 2]),
        (["1,2", 3, "Missing"], [2.0, 3.0, NAN], [1, 2, 3]),
        (["01", "1", "a; b"], ["01", "1", "b"], [1, 2, 3]),
        (['"18-25"', '"a, b", c', "Special offer"], ["18-25", "a, b", "Special offer"], [1, 2, 3]),
        (["a or missing", "b, all other"], [None, "b", "z"], [1, 2, 2]),
    ],
)
def test_spellings(bins, values, places):
    assert ww.read_scorecard(table(*bins)).score(pd.DataFrame({"v": values})).tolist() == places


@pytest.mark.parametrize(
    ("bins", "why"),
    [
        (["< 5", "7+"], r"Rows 1 \(v, '< 5'\) and 2 \(v, '7\+'\) leave a gap from 5 to 7"),
        (["< 5", "> 5"], "gap at 5"),
        (["0.10-0.20", "0.30-0.40"], "gap from 0.2 to 0.3"),
        (["< 25", "26-35"], "gap from 25 to 26"),
        (["18-25", "25-35"], "Rows 1 .* and 2 .* overlap"),
        (["< 10", "20+", "5-19"], "Rows 1 .* and 3 .* overlap"),
        (["1-5", "3"], "overlap. If it is a code, write 'Special 3'"),
        (["< 5", "5+", "999", "Special 999"], "both hold 999"),
        (["a, b", "b"], "Rows 1 .* and 2 .* both hold 'b'"),
        (["a", "Missing", "missing"], "both hold missing values"),
        (["< 5", "5 or so"], "Row 2 .* cannot be read"),
        (["< 5", "5+", "Special"], "Row 3 .* cannot be read"),
        (["< 5", "5+", "Special values"], "Row 3 .* cannot be read"),
        (["< 1", "[1,000,2,000)"], "Row 2 .* cannot be read"),
        (["< 1", pd.Timestamp("2024-01-05"), "6+"], "Row 2 .* turn a range into a date"),
        (["9-5"], "Row 1 .* holds no value"),
        (["a", None], "Row 2 .* has points but no bin"),
        (["Missing"], "no range or level"),
        (['"a, b'], "never closed"),
        (["(-inf, 5]", "(5, inf)", "Out of range"], "Row 3 .* valid range"),
        ([", ".join("abcdefghijkl") + " and 3 more"], "leaves out some of its levels"),
        (["['a' 'b' ... 'z']"], "leaves out some of its levels"),
    ],
)
def test_bins_that_are_refused(bins, why):
    with pytest.raises(ww.WoeError, match=why):
        ww.read_scorecard(table(*bins))


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Card\n\nVariable,Bin,Points\nv,a,1\nv,b,many\n", "Row 5 .* the points 'many'"),
        ("Variable,Bin,Points\nv,a,1\nv,b,\n", "Row 3 .* no points"),
        ("Variable,Bin,Points\n,a,1\nv,b,2\n", "Row 2 has no variable"),
        ("Variable,Bin,Points\nage,< 5,1\nAge,5+,2\n", "Rows 2 .* and 3 .* in two ways"),
        ("Variable,Bin,Points\nBase points,,\nv,a,2\n", "Row 2 .* has no points"),
        ("Variable,Bin,Points\nBase,,1\nIntercept,,2\n", "and so does row 2"),
        ("Base score: 400\nVariable,Bin,Points\nv,a,1\nv,b,2\n", "Row 1 gives base points"),
        ("Variable,Bin,Points,Score\nv,a,1,2\n", "could each hold the points"),
        ("Variable,Bin,WOE\nv,a,1\n", "no column for points"),
        ("Variable,Bin,Points\n", "no bins under its headings"),
        ("Variable;Bin;Points\nv;< 1.200;1\nv;1.200+;2\n", "could be 1.2 or 1200"),
    ],
)
def test_tables_that_are_refused(text, why, tmp_path):
    with pytest.raises(ww.WoeError, match=why):
        ww.read_scorecard(written(tmp_path, text))


@pytest.mark.parametrize(
    ("bins", "note"),
    [
        (["18-25", "26+"], "a value between 25 and 26 goes to the lower bin"),
        (["18-25", "26+"], "no range holds values below 18"),
        (["< 5", "5+", "999"], "999 is read as a special code"),
        (["< 1,200", "1,200+"], "'1,200' is read as 1200"),
        (["< 30%", "30%+"], "'30%' is read as 30"),
        (["1-3 years", "Other"], "each of '1-3 years', 'Other' is read as a level's text"),
        (["a", "b"], "In 'v', a value with no bin gets the variable's riskiest points"),
    ],
)
def test_an_open_reading_is_stated(bins, note):
    assert any(note in text for text in ww.read_scorecard(table(*bins)).notes)


def test_a_plain_table_needs_no_note():
    assert ww.read_scorecard(table("< 5", "5+", "Missing", "All other")).notes == ()


def test_the_scale_and_the_direction():
    rows, bins = pd.DataFrame({"v": ["a", "b", "z"]}), table("a", "b")
    card = ww.read_scorecard(bins, points=1, odds=3, pdo=1)
    assert card.probability(rows).tolist() == pytest.approx([1 / 4, 1 / 7, 1 / 4])
    assert ww.read_scorecard(bins, higher="riskier").score(rows).tolist() == [1, 2, 2]
    for call, why in [
        (lambda: ww.read_scorecard(bins).probability(rows), "scale"),
        (lambda: ww.read_scorecard(bins, points=600, pdo=20), "all of points, odds and pdo"),
        (lambda: ww.read_scorecard(bins, higher="better"), "meaning of higher"),
        (lambda: ww.read_scorecard(bins, sheet="Card"), "this is a frame"),
        (lambda: ww.read_scorecard({"Variable": ["v"]}), "as a pandas DataFrame"),
    ]:
        with pytest.raises(ww.WoeError, match=why):
            call()


def test_merged_cells_and_a_footnote(tmp_path):
    page = (book := openpyxl.Workbook()).active
    for row in [[], ["Feature", "Range", "Points"], ["v", 0, 5], [None, "1+", 7], ["Draft"]]:
        page.append(row)
    page.merge_cells("A3:A4")
    book.save(tmp_path / "card.xlsx")
    card = ww.read_scorecard(tmp_path / "card.xlsx")
    assert card.score(pd.DataFrame({"v": [0, 3]})).tolist() == [5, 7]
    assert "Row 5, 'Draft', has no bins and is left out." in card.notes
