"""History, comments, review marks and hand edits in the reports."""

import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

import woewidget as ww
from tests.report.test_reports import Page
from tests.support import pandas_table
from woewidget.api.binning import bins_of
from woewidget.core.findings import Change
from woewidget.report.excel import workbook
from woewidget.report.page import report_page
from woewidget.storage.document import Document, Entry

AUTOMATIC, EDITED = [71.5, 88, 103], [80, 100]
COMMENT = '=HYPERLINK("x") <script>policy limit</script>'


@pytest.fixture
def document(loans):
    def bins(name, **options):
        return bins_of(ww.fit(loans[name], loans["bad"], **options))

    moved = Change(
        "2024-03-01T09:30:00+01:00", "move cut", "To 80.", 0.25, 0.125, 0.3, 0.2, COMMENT
    )
    drop = Change("2024-03-02T10:00:00+00:00", "drop", "", 0.5, 0.0, comment="Not allowed by law")
    before = bins("ltv", cuts=AUTOMATIC).compact()
    entries = {
        "ltv": Entry(bins("ltv", cuts=EDITED), history=(moved,), reviewed=True, automatic=before),
        "age": Entry(bins("age"), keep=False, history=(drop,)),
        "purpose": Entry(bins("purpose")),
    }
    return Document(entries)


def test_the_page_has_the_record(document, loans):
    html = report_page(document)
    page = Page(html)
    assert "script" not in page.tags
    assert "Reviewed: 1 of 3 · edited by hand: 1 · dropped: 1" in page.text
    sections = [Page(part).text for part in html.split("<section")[1:]]
    ltv, purpose, dropped = (
        next(text for text in sections if start in text[:40])
        for start in ("ltvReviewed", "purposeNot reviewed", "Dropped variablesage")
    )
    assert f"2024-03-01 08:30move cut To 80.0.2500 → 0.12500.300 → 0.200{COMMENT}" in ltv
    assert "0.5000 → 0.0000Not allowed by law" in dropped
    assert "History" not in purpose
    assert "Automatic" not in purpose
    ivs = []
    for side, cuts in zip(ltv.split("Edited by hand"), (AUTOMATIC, EDITED), strict=True):
        table, shown = pandas_table(loans["ltv"], loans["bad"], cuts), side.split("Automatic")[-1]
        ivs.append(table["iv"].sum())
        assert shown.startswith(f"IV {ivs[-1]:.4f}")
        assert all(f"{woe:.4f}".replace("-", "−") in shown for woe in table["woe"])
    assert f"changed IV by {ivs[1] - ivs[0]:+.4f}".replace("-", "−") in ltv


def test_the_workbook_has_the_record(document, loans):
    content = io.BytesIO(workbook(document))
    book = openpyxl.load_workbook(content)

    def records(sheet):
        head, *body = book[sheet].values
        return {row[0]: dict(zip(head, row, strict=True)) for row in body}

    assert {name: row["reviewed"] for name, row in records("Summary").items()} == {
        "ltv": True,
        "age": False,
        "purpose": False,
    }
    changes = records("Change history")
    assert list(changes["ltv"].values()) == [
        *("ltv", datetime(2024, 3, 1, 8, 30), "move cut", "To 80.", COMMENT),
        *(0.25, 0.125, -0.125, 0.3, 0.2),
    ]
    assert changes["age"]["comment"] == "Not allowed by law"
    assert " · Reviewed · edited by hand" in book["ltv"]["A2"].value
    for column, cuts in (("D", AUTOMATIC), ("J", EDITED)):
        woe = [cell.value for cell in book["Hand edits"][column][4:] if cell.value is not None]
        assert woe == pytest.approx(pandas_table(loans["ltv"], loans["bad"], cuts)["woe"].tolist())
    with zipfile.ZipFile(content) as archive:
        assert not any(b"<f>" in archive.read(n) for n in archive.namelist() if "sheets/" in n)


def test_with_no_record_the_reports_do_not_speak_of_one(loans):
    document = Document({"ltv": Entry(bins_of(ww.fit(loans["ltv"], loans["bad"])))})
    assert "review" not in report_page(document).lower()
    assert openpyxl.load_workbook(io.BytesIO(workbook(document))).sheetnames == ["Summary", "ltv"]
