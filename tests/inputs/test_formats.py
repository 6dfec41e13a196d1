import bz2
import gzip
import io
import lzma
import pickle
import sqlite3
import sys
import tarfile
import zipfile
from contextlib import closing
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import xlwt

import woewidget as ww
from woewidget.core import limits
from woewidget.inputs.columns import READING_NOTES

TABLE = pd.DataFrame(
    {
        "rate": [13.5, np.nan, 1200.25, 0.0],
        "day": pd.to_datetime(["2024-01-31", "1959-12-31", None, "2024-02-29"]),
        "zip": ["01234", "20095", "80331", "00501"],
        "bad": [1, 0, 0, 1],
        "town": ["Carlisle", "a, b", "York", np.nan],
    }
)
CSV = TABLE.to_csv(index=False).encode()
LABELS = {"rate": "Interest rate"}


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    packed, member = io.BytesIO(), tarfile.TarInfo("loans.csv")
    member.size = len(content)
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def write_xls(path):
    book = xlwt.Workbook()
    page, day = book.add_sheet("Loans"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    page.write(0, 0, "Loans in March")
    for r, row in enumerate([TABLE.columns, *TABLE.astype(object).to_numpy()], 2):
        for c, cell in enumerate(row):
            if pd.notna(cell):
                page.write(r, c, cell, *[day] * isinstance(cell, datetime))
    book.save(path)


def write_arrow_stream(path):
    table = pa.table(TABLE)
    with pa.ipc.new_stream(str(path), table.schema) as writer:
        writer.write(table)


def write_transport(path, version):
    table = TABLE.assign(day=(TABLE["day"] - pd.Timestamp("1960-01-01")).dt.days)
    options = {"column_labels": LABELS, "variable_format": {"day": "YYMMDD10."}}
    pyreadstat.write_xport(table, str(path), file_format_version=version, **options)


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "tar": tarred,
    "zip": lambda content: zipped({"a/b": content, "README.txt": "Hi", "__MACOSX/a/._b": "x"}),
}
LABELLED = {
    "stata 114": lambda path: TABLE.to_stata(path, write_index=False, variable_labels=LABELS),
    "stata 118": lambda path: TABLE.to_stata(
        path, write_index=False, variable_labels=LABELS, version=118
    ),
    "spss": lambda path: pyreadstat.write_sav(TABLE, str(path), column_labels=LABELS),
    "zsav": lambda path: pyreadstat.write_sav(
        TABLE, str(path), column_labels=LABELS, compress=True
    ),
    "transport 5": lambda path: write_transport(path, 5),
    "transport 8": lambda path: write_transport(path, 8),
}
WRITERS = LABELLED | {
    "csv": lambda path: path.write_bytes(CSV),
    "json lines": lambda path: TABLE.to_json(path, orient="records", lines=True, date_format="iso"),
    "json array": lambda path: TABLE.to_json(path, orient="records", indent=1, date_format="iso"),
    "xls": write_xls,
    "xlsx": lambda path: TABLE.to_excel(path, index=False, engine="openpyxl"),
    "parquet": TABLE.to_parquet,
    "feather": TABLE.to_feather,
    "arrow stream": write_arrow_stream,
    "por": lambda path: pyreadstat.write_por(TABLE, str(path)),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "loans"


def read(path, content):
    path.write_bytes(content)
    return ww.read_table(path)


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_is_known_by_its_content_even_when_packed(path, kind):
    WRITERS[kind](path)
    content = path.read_bytes()
    for pack in (bytes, *PACKERS.values()):
        found = read(path, pack(content)).rename(columns=str.lower)
        found["day"] = found["day"].dt.as_unit(TABLE["day"].dt.unit)
        pd.testing.assert_frame_equal(
            found.fillna({"town": np.nan}), TABLE, check_dtype=False, check_exact=True
        )


@pytest.mark.parametrize("kind", LABELLED)
def test_variable_labels_are_kept(path, kind):
    WRITERS[kind](path)
    notes = ww.read_table(path).attrs[READING_NOTES]
    assert notes["rate"] == {"label": "Interest rate"}
    assert notes["town"] == {"gaps": [""]}


@pytest.mark.parametrize(
    "kind",
    [
        "stata 118",
        "spss",
        "xls",
        "xlsx",
        "feather",
        "parquet",
        "json array",
        "transport 5",
        *PACKERS,
    ],
)
def test_a_file_that_was_cut_short(path, kind):
    if kind in WRITERS:
        WRITERS[kind](path)
    content = PACKERS[kind](CSV) if kind in PACKERS else path.read_bytes()
    with pytest.raises(ww.WoeError, match=r"damaged|not valid JSON"):
        read(path, content[: len(content) // 2])


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_value_labels_apply_only_where_every_code_has_one(path, write):
    table = pd.DataFrame({"home": [2, 1, 2], "income": [10, 999, 20]})
    labels = {"home": {1: "Own", 2: "Rent"}, "income": {999: "Refused"}}
    write(table, str(path), variable_value_labels=labels)
    assert ww.read_table(path).to_dict("list") == {
        "home": ["Rent", "Own", "Rent"],
        "income": [10, 999, 20],
    }


def test_codes_that_spss_declares_missing(path):
    pyreadstat.write_sav(pd.DataFrame({"x": [1, 999, 2]}), str(path), missing_ranges={"x": [999]})
    found = ww.read_table(path)
    assert found["x"].isna().tolist() == [False, True, False]
    assert found.attrs[READING_NOTES]["x"]["note"] == "The file declares 999 missing."


def test_sas_timestamps_and_the_last_day(path):
    table = pd.DataFrame({"at": [86_401.5], "end": [2_936_547.0]})
    formats = {"at": "DATETIME20.", "end": "DATE9."}
    pyreadstat.write_xport(table, str(path), file_format_version=5, variable_format=formats)
    at, end = ww.read_table(path).iloc[0]
    assert (at, end.year) == (pd.Timestamp("1960-01-02 00:00:01.5"), 9999)


def test_nested_json(path):
    found = read(
        path, b'// Loans\n{"a": {"b": 1}, "c": [1]}\n\n{"a": {"b": 2}, "c": [], "d": "x"}\n'
    )
    assert found[["a.b", "c"]].to_dict("list") == {"a.b": [1, 2], "c": ["[1]", "[]"]}


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (pickle.dumps([1]), "a Python pickle"),
        (gzip.compress(b"X\n\0\0\0\x03"), "an R data file"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard"),
        (b"<table><tr><td>1,2</td></tr></table>", "an HTML page"),
        ('<?xml version="1.0"?><a/>'.encode("utf-16"), "an XML document"),
        (b"% Loans\n@RELATION loans\n", "ARFF"),
        (b'{"a": {"0": 1, "1": 2}}', "a JSON document"),
        (b'["a", "b"]\n[1, 2]\n', "a JSON document"),
        (b'{"a": 1}\n{"a": }\n', "not valid JSON.*line 2"),
        (zipped({"META-INF/manifest.xml": "", "content.xml": ""}), "OpenDocument"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}), "xlsb"),
        (zipped({"train.csv": CSV, "test.csv": CSV}), "'train.csv', 'test.csv'"),
        (zipped({}), "an empty archive"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "3 layers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(path, content, name):
    with pytest.raises(ww.WoeError, match=name):
        read(path, content)


def test_a_database_is_refused_by_name(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("create table loans (a)")
    with pytest.raises(ww.WoeError, match="an SQLite database"):
        ww.read_table(path)


@pytest.mark.parametrize(
    ("kind", "library", "extra"),
    [("xls", "xlrd", "files"), ("spss", "pyreadstat", "files"), ("feather", "pyarrow", "parquet")],
)
def test_a_missing_reader_names_its_extra(path, monkeypatch, kind, library, extra):
    WRITERS[kind](path)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ww.WoeError, match=rf"needs {library}.*woewidget\[{extra}\]"):
        ww.read_table(path)


@pytest.mark.parametrize("kind", [*PACKERS, "xlsx"])
def test_an_archive_past_its_limits(path, monkeypatch, kind):
    pack = PACKERS.get(kind, lambda content: zipped({"[Content_Types].xml": content}))
    packed = pack(b"a,b\n" + b"1,2\n" * 250_000)
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 500_000)
    with pytest.raises(ww.WoeError, match=r"limit of 0\.5 MB and 200 times its own size"):
        read(path, packed)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 900_000)
    with pytest.raises(ww.WoeError, match=r"limit of 0\.0009 GB"):
        read(path, packed)


def test_a_stray_cell_far_out_on_a_sheet(path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.active["XFD20000"] = 1
    book.save(path)
    with pytest.raises(ww.WoeError, match="row 20,000 and column 16,384, past the limit"):
        ww.read_table(path)
