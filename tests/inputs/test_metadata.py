import pandas as pd
import pytest

import woewidget as ww
from woewidget.cli import main
from woewidget.inputs.metadata import read_metadata

COLUMNS = ["age", "ltv", "bad"]
SHEET = pd.DataFrame({"Variable Names": ["age", "ltv"], "Description": ["Age", "Loan to value"]})


def labels(sheet):
    return [found["label"] for found in read_metadata(sheet, COLUMNS).values()]


def workbook(path, **sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, sheet in sheets.items():
            sheet.to_excel(writer, sheet_name=name, index=False)
    return path


@pytest.mark.parametrize("heading", ["Variable Names", "FIELD", "LoanStatNew"])
def test_other_headings(heading):
    assert labels(SHEET.set_axis([heading, "Description"], axis=1)) == ["Age", "Loan to value"]


def test_the_sheet_that_describes_the_data_is_found(tmp_path):
    data = pd.DataFrame({"age": [1, 2], "ltv": [3, 4], "bad": [0, 1]})
    other = SHEET.assign(**{"Variable Names": ["age", "state"], "Description": "Other"})
    path = workbook(tmp_path / "book.xlsx", Data=data, Rejects=other, Loans=SHEET)
    assert labels(path) == ["Age", "Loan to value"]


def test_a_gbk_sheet(tmp_path):
    words = ["借款人年龄", "贷款价值比"]
    SHEET.assign(Description=words).to_csv(tmp_path / "m.csv", index=False, encoding="gbk")
    with pytest.warns(ww.WoeWarning, match="read as GBK.*--metadata-encoding"):
        assert labels(tmp_path / "m.csv") == words


def test_codes_are_not_a_decimal_comma(tmp_path):
    (tmp_path / "m.csv").write_text("Variable;Max;Special\nage;99,5;998,999\nltv;1,5;1,2\n")
    found = read_metadata(tmp_path / "m.csv", COLUMNS)["age"]
    assert (found["valid_range"], found["special"]) == ([None, 99.5], ["998", "999"])


@pytest.mark.parametrize(
    ("content", "option", "value", "label"),
    [
        (None, "sheet", "New", "Age"),
        ("Variable,Label\nage,Возраст\n".encode("cp1251"), "encoding", "cp1251", "Возраст"),
        (b"Variable;Label,\nage;Age,years\n", "sep", ";", "Age,years"),
        (b"1,2\nVariable,Label\nage,Age\n", "header", 2, "Age"),
    ],
)
def test_each_remedy_works_in_python_and_on_the_command_line(
    tmp_path, content, option, value, label
):
    path, data, out = tmp_path / "meta", tmp_path / "loans.csv", tmp_path / "bins.json"
    if content is None:
        workbook(path, Old=SHEET.assign(Description="Old"), New=SHEET)
    else:
        path.write_bytes(content)
    loans = ww.datasets.loans(500)[COLUMNS]
    loans.to_csv(data, index=False)
    with pytest.raises(
        ww.WoeError, match=f"metadata={{'path': ..., '{option}'.*--metadata-{option}"
    ):
        ww.screen(loans, "bad", metadata=path)
    found = ww.screen(loans, "bad", metadata={"path": path, option: value})
    assert found.summary().loc["age", "label"] == label
    words = ["screen", data, "--target", "bad", "--out", out, "--metadata", path]
    assert main([*map(str, words), f"--metadata-{option}", str(value)]) == 0
    assert ww.load(out).summary().loc["age", "label"] == label


def test_the_command_line_reads_a_file_with_no_header(tmp_path, capsys):
    path = tmp_path / "loans.data"
    ww.datasets.loans(500)[COLUMNS].to_csv(path, index=False, header=False, sep=" ", na_rep="NA")
    words = ["screen", str(path), "--target", "column_3"]
    assert main(words) == 2
    assert "--no-header" in capsys.readouterr().err
    assert main([*words, "--no-header", "--sep", "space"]) == 0
    assert "column_2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("label", "encoding"), [("Срок займов", "cp1251"), ("대출 금액 나이", "cp949")]
)
def test_other_scripts_are_not_taken_for_gbk(tmp_path, label, encoding):
    (tmp_path / "m.csv").write_text(f"Variable,Label\nage,{label}\n", encoding=encoding)
    with pytest.raises(ww.WoeError, match="--metadata-encoding"):
        labels(tmp_path / "m.csv")


def test_a_limit_in_a_workbook_that_could_be_two_numbers(tmp_path):
    path = workbook(tmp_path / "m.xlsx", Loans=SHEET.assign(Max=["120.000", 1.5]))
    with pytest.raises(ww.WoeError, match="not clearly one number"):
        labels(path)
