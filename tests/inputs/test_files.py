import numpy as np
import openpyxl
import pandas as pd
import pytest

import woewidget as ww
from tests.support import data_path
from woewidget.inputs.columns import READING_NOTES

CLEAN = pd.DataFrame(
    {
        "rate": [13.5, np.nan, 1200.25, 0.0],
        "town": ["Zürich", "a, b", np.nan, "Köln"],
        "zip": ["01234", "20095", "80331", "00501"],
        "bad": [1, 0, 0, 1],
    }
)
CSV = CLEAN.to_csv(index=False, lineterminator="\n")
SEMICOLONS = CLEAN.to_csv(index=False, sep=";", decimal=",", lineterminator="\n")
FILES = {
    "plain": CSV.encode(),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 unmarked": CSV.encode("utf-16-le"),
    "windows lines": CSV.replace("\n", "\r\n").encode(),
    "old mac lines": CSV.replace("\n", "\r").encode(),
    "tabs": CLEAN.to_csv(index=False, sep="\t").encode(),
    "semicolons": SEMICOLONS.encode(),
    "thousands": SEMICOLONS.replace("1200,25", "1.200,25").encode(),
    "sep line": f"sep=;\n{SEMICOLONS}".encode(),
    "title": f"Loans, March\n\n{CSV}".encode(),
    "title in cells": f"Loans,March,2024 run,\n{CSV}".encode(),
    "padded title": f"Loans;;;\n;;;\n{SEMICOLONS}".encode(),
    "empty rows": CSV.replace("\n", "\n,,,\n\n").encode(),
    "empty columns": CSV.replace("\n", ",,\n").encode(),
    "sas dots": CLEAN.to_csv(index=False, na_rep=".").encode(),
    "spaces": CLEAN.to_csv(index=False, sep="|").replace("|", " | ").encode(),
    "single spaces": CLEAN.to_csv(index=False, sep=" ").encode(),
    "spaces and commas": CLEAN.to_csv(index=False, sep=" ", decimal=",", na_rep="NA").encode(),
    "aligned": CLEAN.replace("a, b", '"a, b"').to_string(index=False).encode(),
    "fenced": f"```csv\n{CSV}```\n".encode(),
    "quoted": CLEAN.to_csv(index=False, quoting=1).encode(),
}


def read(tmp_path, content, **options):
    (tmp_path / "loans.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return ww.read_table(tmp_path / "loans.csv", **options)


@pytest.mark.parametrize("name", FILES)
def test_text_files_give_the_clean_table(tmp_path, name):
    pd.testing.assert_frame_equal(read(tmp_path, FILES[name]), CLEAN, check_dtype=False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV.encode("cp1252"), "read as Windows-1252: line 2"),
        (f"{CSV}Total,,,2\n", "a total or a footnote"),
        (f"{CSV}Source: the ledger\n", "a total or a footnote"),
        (CSV.replace("\n", "\n%,name,,0 or 1\n", 1), "row of units"),
        (CSV.replace('\n,"a', '\n#DIV/0!,"a'), "'#DIV/0!' in 1 row is read as missing"),
        (CSV + CSV.splitlines()[0], "repeats its column names"),
        (f",X1,X2,Y\n{CSV}", "two rows of names, and row 2 is used"),
        (f"Loan,Place,Place,Outcome\n{CSV}", "two rows of names"),
    ],
)
def test_guesses_are_announced(tmp_path, content, message):
    with pytest.warns(ww.WoeWarning, match=message):
        pd.testing.assert_frame_equal(read(tmp_path, content), CLEAN, check_dtype=False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a,a\n1,2\n", "Duplicate column names: 'a'"),
        ("1.5,0\n2.5,1\n", "no column names"),
        ("a;b\n1.200;0\n3.400;1\n", r"'1.200' could be 1.2 or 1200.*decimal="),
        ("a,b\n1,2\n3,4\n5,6,7\n", "line 4: 3 values under 2 column names"),
        ('a,b\n"1,2\n3,4\n', "never closed"),
        ("a,b;c\n1,2;3\n", "could be separated by"),
        (b"\xd0\xcf\x11\xe0", "damaged xls"),
        ("a,b\nМосква,1\n".encode("cp1251"), "not UTF-8 text at line 2.*encoding="),
        ("a,b\nKöln,1\n".encode() + b"\xe9,2\n", "not UTF-8 text at line 3"),
        (b"PK\x03\x04", "damaged"),
        (b"PAR1xx", "damaged Parquet"),
        (b"\x89PNG\0\0\x81", "a PNG image"),
        (b"\x07\0\0\x81", "neither text nor a format"),
        ("A11,6,A34,1\nA12,48,A32,2\n", r"no column names.*header=False \(--no-header\)"),
        ("own,car,good\nrent,car,bad\nown,tv,good\n", "no column names"),
        ('a,b,c\n1,5" x,y,z"\n1,2,3\n1,2,3\n', "line 2: 4 values"),
        ("age is bad\n30 1\n40 0\n", "more names than columns"),
        ("a   b   c\n10  20  1\n10      0\n10  20  1\n", "line 3: fewer values"),
    ],
)
def test_ambiguous_or_broken_files_name_the_cause(tmp_path, content, message):
    with pytest.raises(ww.WoeError, match=message):
        read(tmp_path, content)


def test_a_first_row_of_gaps_is_a_row(tmp_path):
    assert read(tmp_path, "a,b,y\nNA,.,good\n1,2,bad\n3,4,good\n")["y"].tolist() == [
        "good",
        "bad",
        "good",
    ]


def test_options_settle_doubts(tmp_path):
    assert read(tmp_path, "a;b\n1.200;0\n", decimal=",")["a"][0] == 1200
    assert read(tmp_path, "a;b\n1.200;0\n", decimal=".")["a"][0] == 1.2
    assert read(tmp_path, "a,b\nŁódź,1\n".encode("cp1250"), encoding="cp1250")["a"][0] == "Łódź"
    assert list(read(tmp_path, "2019,2020\n1,2\n", header=1)) == ["2019", "2020"]
    with pytest.raises(ww.WoeError, match="No such file"):
        ww.read_table(tmp_path / "absent.csv")


def test_types_within_a_file(tmp_path):
    df = read(
        tmp_path,
        "day,flag,land,rate,bad\n2024-01-31,TRUE,NA,5%,1\n,false,DE,6%,0\n2024-02-01,,FR,7%,0\n",
    )
    assert df["day"].tolist()[::2] == [pd.Timestamp("2024-01-31"), pd.Timestamp("2024-02-01")]
    assert df["flag"].tolist()[:2] == [True, False]
    assert df["land"].tolist() == ["NA", "DE", "FR"]
    assert df["rate"].tolist() == [5, 6, 7]
    assert "'7%' is 7" in ww.screen(df, "bad").summary().loc["rate", "notes"]


def test_workbooks(tmp_path):
    path = tmp_path / "loans.xlsx"
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        pd.DataFrame({"Read me": ["Simulated"]}).to_excel(writer, sheet_name="About", index=False)
        CLEAN.to_excel(writer, sheet_name="Loans", index=False, startrow=3, startcol=1, na_rep=".")
        writer.sheets["Loans"]["A1"] = "Loans in March"
    pd.testing.assert_frame_equal(ww.read_table(path), CLEAN, check_dtype=False)
    with pd.ExcelWriter(path, engine="openpyxl", mode="a") as writer:
        CLEAN[:2].to_excel(writer, sheet_name="More", index=False)
    with pytest.raises(ww.WoeError, match="'Loans', 'More'"):
        ww.read_table(path)
    assert len(ww.read_table(path, sheet="More")) == 2


def test_formulas_without_results_are_not_read_as_missing(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "b"], [1, "=A2*2"]):
        book.active.append(row)
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(ww.WoeError, match="no saved result"):
        ww.read_table(tmp_path / "f.xlsx")


@pytest.mark.parametrize(
    "name",
    ["accepts.csv", "german_credit.csv", "lgd.csv", "taiwan_default.csv", "lending_club_dated.csv"],
)
def test_public_files_read_as_pandas_reads_them(name):
    pd.testing.assert_frame_equal(
        ww.read_table(data_path(name)), pd.read_csv(data_path(name)), rtol=1e-13
    )


def test_what_was_cleaned_is_recorded_for_scoring(tmp_path):
    text = 'rate,sum,n,day,home\n5%,"1,200",1,2024/01/31,RENT\n6%,7,#REF!,NA, NULL\n7%,8,NA,,\n'
    with pytest.warns(ww.WoeWarning, match="#REF!"):
        assert read(tmp_path, text).attrs[READING_NOTES] == {
            "rate": {"reading": "text", "note": "Text is read as numbers: '7%' is 7."},
            "sum": {"reading": "text"},
            "n": {"gaps": ["#REF!"]},
            "day": {"date_format": "%Y/%m/%d"},
            "home": {"gaps": ["", "NULL"]},
        }
    assert read(tmp_path, "a;b;c\n1,5;2;x\n").attrs[READING_NOTES] == {
        "a": {"reading": "text_comma"},
        "b": {"reading": "text_comma"},
    }
    assert read(tmp_path, "a,b\n1.5,x\nNA,y\n").attrs == {}


def test_a_file_with_no_header(tmp_path):
    for text in ("A11,6,A34,1\nA12,48,A32,2\n", "A11 6 A34 1\nA12 48 A32 2\n"):
        assert read(tmp_path, text, header=False).to_dict("list") == {
            "column_1": ["A11", "A12"],
            "column_2": [6, 48],
            "column_3": ["A34", "A32"],
            "column_4": [1, 2],
        }
    with pytest.raises(ww.WoeError, match="from 1, or False"):
        read(tmp_path, CSV, header=0)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,land,2019,2020\nx,DE,1,2\ny,FR,3,4\n", ["name", "land", "2019", "2020"]),
        ("full name\nAnn Lee\nBo Ek\n", ["full name"]),
        (
            "Loans in March\nloan term,is bad\n36 months,a 1\n60 months,a 0\n",
            ["loan term", "is bad"],
        ),
        ('"age" "bad"\n"1" 30 0\n"2" 40 1\n', ["Unnamed: 0", "age", "bad"]),
        ("X1,X2,Y\nNA,NA,good\n1,2,bad\n3,4,good\n", ["X1", "X2", "Y"]),
        ("[id],[2024]x\n1,2\n", ["[id]", "[2024]x"]),
    ],
)
def test_names_that_could_mislead(tmp_path, text, names):
    assert list(read(tmp_path, text)) == names


@pytest.mark.parametrize("level", ["D", "Not known"])
def test_a_last_row_with_one_value_is_a_row(tmp_path, level):
    df = read(tmp_path, f"grade,x,bad\nA,1,0\nB,2,1\nC,3,0\n{level},,\n")
    assert df["grade"].tolist() == ["A", "B", "C", level]


def test_a_row_of_gaps_is_a_row(tmp_path):
    assert len(read(tmp_path, "a,b\n1,2\nNA,NA\n\n3,4\n")) == 3
    assert read(tmp_path, "a;b\n1;2\n;\n")["a"].dtype == np.int64


@pytest.mark.parametrize("ragged", ["", "\n"])
def test_what_first_shows_far_down_a_file(tmp_path, ragged):
    rows = "1,2,3,4.5,100\n" * 500
    df = read(tmp_path, f'a,b,c,d,e\n{rows}{ragged}NA,NA,"07",NA,1e+05\nx,2,3,04.5,100\n')
    assert df["a"].iloc[[0, -1]].tolist() == ["1", "x"]
    assert df["b"].sum() == 1002
    assert df["c"].iloc[-2:].tolist() == ["07", "3"]
    assert df.iloc[-1]["d"] == 4.5
    assert df["e"].max() == 100_000
    assert df.attrs[READING_NOTES] == {"a": {"gaps": ["NA"]}}


def test_one_column_settles_the_decimal_mark_of_another(tmp_path):
    assert read(tmp_path, "a;b;c\n1,5;1,200;1.200\n").iloc[0].tolist() == [1.5, 1.2, 1200]
    assert read(tmp_path, "a;b;c\n1.5;1,200;1.200\n").iloc[0].tolist() == [1.5, 1200, 1.2]
    with pytest.raises(ww.WoeError, match="column 'c'"):
        read(tmp_path, "a;b;c\n1,5;1.5;1,200\n")


@pytest.mark.parametrize(("sep", "mark"), [(",", "."), (";", ",")])
def test_a_shifted_row_with_no_target_has_no_say(tmp_path, sep, mark):
    loans = ww.datasets.loans(2_000)[["ltv", "age", "bad"]]
    text = loans.to_csv(index=False, sep=sep, decimal=mark)
    clean = ww.screen(read(tmp_path, text), "bad")
    shifted = ww.screen(read(tmp_path, f"{text}RENT{sep}30{sep}\n"), "bad")
    pd.testing.assert_frame_equal(shifted["ltv"].table(), clean["ltv"].table())


@pytest.mark.parametrize("before", [1, 300])
@pytest.mark.parametrize("quote", ["", '"'])
def test_a_long_cell_is_not_taken_for_an_open_quote(tmp_path, before, quote):
    start = "a,b\n" + "1,x\n" * before
    assert len(read(tmp_path, f"{start}2,{quote}{'x' * 131_072}{quote}\n")) == before + 1
    with pytest.raises(ww.WoeError, match=f"line {before + 2}: a cell is longer than .* 131,072"):
        read(tmp_path, f"{start}2,{quote}{'x' * 131_073}{quote}\n")
    with pytest.raises(ww.WoeError, match=f"never closed, on line {before + 2}"):
        read(tmp_path, f'{start}2,"x\n' + "1,x\n" * 40_000)


def test_a_line_may_be_longer_than_a_cell(tmp_path):
    assert read(tmp_path, f"a,b,c\n1,{'x;' * 50_000},{'y' * 100_000}\n2,x,y\n3,x,y\n").shape == (
        3,
        3,
    )


def test_numbers_with_a_stray_word_keep_the_decimal_comma_of_their_file(tmp_path):
    rows = "".join(f"1,{n}00;0,5\n" for n in range(9))
    found = read(tmp_path, f"ltv;rate\n{rows}RENT;0,5\n")
    assert found.attrs[READING_NOTES]["ltv"] == {"reading": "text_comma"}
