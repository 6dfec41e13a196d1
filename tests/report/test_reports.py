import io
import zipfile
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import LEVELS, binnings, expected, training
from tests.support import rows


def test_workbook(tmp_path):
    s = binnings("right")
    s.to_excel(tmp_path / "bins.xlsx")
    book = openpyxl.load_workbook(tmp_path / "bins.xlsx")
    ranking = s.summary(by="cv_iv")
    assert [row[0] for row in book["Summary"].values][1:] == list(ranking.index)
    for name, sheet in zip(ranking.index, book.worksheets[1:], strict=True):
        table = s[name].table()
        found = pd.read_excel(
            tmp_path / "bins.xlsx", sheet.title, header=3, nrows=len(table), dtype={"bin": str}
        )
        assert found["bin"].tolist() == table["bin"].tolist()
        labels = expected(s[[name]], training(), output="label")[name]
        scored = labels.map(found.set_index("bin")["woe"])
        assert scored.tolist() == pytest.approx(
            expected(s[[name]], training())[name].tolist(), rel=1e-15
        )
        assert len(sheet._charts) == 1
    assert "set by hand" in [cell.value for cell in book["x"]["P"]]


def test_sheet_names_and_formulas(tmp_path):
    b = ww.fit(*rows(("=1+1", 8, 2), ("<r>x</r>", 5, 5), ("http://a.example", 2, 8)))
    names = [
        "a" * 40,
        "A" * 41,
        "summary",
        "History",
        "a/b",
        "a:b",
        "'q'",
        "it's",
        "=cmd|x",
        "😀" * 20,
        "?",
    ]
    ww.BinningSet(dict.fromkeys(names, b)).to_excel(tmp_path / "bins.xlsx")
    book = openpyxl.load_workbook(tmp_path / "bins.xlsx")
    assert len({title.lower() for title in book.sheetnames}) == len(names) + 1
    assert max(len(title.encode("utf-16-le")) for title in book.sheetnames) <= 62
    assert [sheet["A1"].value for sheet in book.worksheets[1:]] == names
    assert [row[0].value for row in book["it's"]["A5:A7"]] == b.table()["bin"].tolist()
    with zipfile.ZipFile(io.BytesIO((tmp_path / "bins.xlsx").read_bytes())) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name]
    assert not any(b"<f>" in sheet for sheet in sheets)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_text_as_text(tmp_path):
    s = binnings("left") | {"<script>alert(1)</script>": binnings("left")["select"]}
    page = Page(s.to_html(tmp_path / "report.html"))
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == s.to_html()
    assert page.tags.count("svg") == len(s)
    assert not {"script", "b", "link", "img"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)
    assert all(level in page.text for level in LEVELS)
    assert all(reason in page.text for b in s.values() for reason in b.checks()["reason"])
    assert "script" not in Page(s._repr_html_()).tags


def test_excel_lists_every_level_of_a_large_group(tmp_path):
    levels = [f"a rather long level {n}" for n in range(4_000)]
    b = ww.fit(pd.Series(levels * 2, name="x"), [0] * 4_000 + [1] * 4_000, groups=[levels])
    b.to_excel(tmp_path / "x.xlsx")
    cells = [str(row[0]) for row in openpyxl.load_workbook(tmp_path / "x.xlsx")["x"].values]
    lines = [cell.partition(": ")[2] for cell in cells if cell.startswith("Group 1")]
    assert sorted(", ".join(lines).split(", ")) == sorted(levels)
