"""A file that is read a part at a time gives the same table as one that is read whole."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from woewidget.inputs import files
from woewidget.inputs.files import blocks

ROWS = 3_000
#: Each column's usual cell, and the one that it has in a few rows, far from the first block.
CELLS = {
    "whole": ("7", "8"),
    "fraction": ("7", "7.25"),
    "gap": ("7", "NA"),
    "word": ("7", "refused"),
    "padded": ("1234", "0123"),
    "long": ("7", "12345678901234567891"),
    "late": ("", "north"),
    "level": ("north", "12"),
    "flag": ("True", ""),
    "flag or number": ("True", "1"),
    "quoted": ('"a\n\nb"', '"c ""d"" e"'),
    "money": ("7", '"$1200"'),
    "day": ("2020-01-31", ""),
}


def table_text(sep):
    rows = [[cells[2_000 < n < 2_700] for cells in CELLS.values()] for n in range(ROWS)]
    return "".join(sep.join(row) + "\n" for row in [list(CELLS), *rows])


def read(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return ww.read_table(path), [str(warning.message) for warning in caught]


TEXTS = {
    "commas": table_text(","),
    "Windows": "\ufeffLoans, März\r\n\r\n" + table_text(",").replace("\n", "\r\n") + "\r\n\r\n",
    "decimal commas": table_text(";").replace("7.25", "7,25").replace("\n7;", "\n7,5;"),
    "no last break": table_text("\t").rstrip(),
    "empty lines": table_text(",").replace("\n8,", "\n\n8,"),
    "empty cells": table_text(",") + "," * (len(CELLS) - 1) + "\n",
    "short row": table_text(",") + "1,2\n",
    "footnote": table_text(",") + "Source: the ledger\n",
    "spaces": "a b\n" + "1 2.5\n" * 9_000,
    "one column": "a\n" + "1\n\n2\n" * 9_000,
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_in_blocks_reads_as_it_does_whole(name, tmp_path, monkeypatch):
    path = tmp_path / "loans.csv"
    path.write_bytes(TEXTS[name].encode())
    whole, warned = read(path)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 10_000)
    assert len(list(blocks.in_blocks(path)[1])) > 2
    found, warned_again = read(path)
    pd.testing.assert_frame_equal(found, whole, check_exact=True)
    assert (found.attrs, warned_again) == (whole.attrs, warned)


def test_a_late_byte_of_another_encoding_is_still_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 1_000)
    path = tmp_path / "loans.csv"
    path.write_bytes(("town,bad\n" + "Bonn,0\n" * ROWS + "Köln,1\n").encode("cp1252"))
    with pytest.warns(ww.WoeWarning, match="Windows-1252"):
        assert ww.read_table(path)["town"].iloc[-1] == "Köln"


@pytest.mark.slow
def test_reading_numbers_takes_little_more_memory_than_they_do(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 100_000)
    df = pd.DataFrame(np.random.default_rng(0).normal(size=(100_000, 10))).add_prefix("x")
    df.to_csv(tmp_path / "loans.csv", index=False)
    tracemalloc.start()
    found = ww.read_table(tmp_path / "loans.csv")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.equals(df)
    assert peak < 2.5 * df.memory_usage().sum()


SHAPES = {
    "plain": lambda df: df,
    "an index": lambda df: df.set_index("purpose"),
    "two indexes": lambda df: df.set_index(["purpose", "age"]),
    "an index that is a column too": lambda df: df.set_index("purpose", drop=False),
    "some rows": lambda df: df[100::2],
    "awkward names": lambda df: df.rename(columns={"age": "ltv.x", "bad": ".bad", "weight": "[0]"}),
    "numbers for names": lambda df: df.set_axis(np.arange(df.shape[1]), axis=1),
    "two rows of names": lambda df: pd.concat({"a": df, "b": df}, axis=1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_parquet_by_columns_reads_as_it_does_whole(shape, tmp_path, monkeypatch):
    df = SHAPES[shape](ww.datasets.loans().astype({"region": "category", "bad": "Int8"}))
    df.attrs["source"] = "simulated"
    df.to_parquet(tmp_path / "loans.parquet")
    monkeypatch.setattr(files, "_PARQUET_CELLS", 3 * len(df))
    found, whole = (read(tmp_path / "loans.parquet") for read in (ww.read_table, pd.read_parquet))
    pd.testing.assert_frame_equal(found, whole, check_exact=True)
    assert found.attrs == whole.attrs
