"""SAS data sets and transport files, with their dates, labels and special missing values."""

from __future__ import annotations

import io
import math
import re
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import WoeError, plural
from .encodings import decode_cells
from .statistical import as_dates, finished, keep_special_missing, readstat
from .table_file import TableFile

#: pandas reads a transport file's 0 as the least positive IBM float.
_FALSE_ZERO = 16.0**-65
#: The formats that show seconds since 1960, and those that show days.
_SECONDS = re.compile(r"DATETIME|DATEAMPM|DT|MDYAMPM|NLDATM|EURDFDT|(?:[BE]|IS)8601(?:D[NTXZ]|LX)")
_DAYS = re.compile(
    r"(?:DATE|DAY|DOWNAME|JUL(?:DAY|IAN)|MON(?:NAME|TH|YY)|QTRR?|YEAR|YYMON|(?:[BE]|IS)8601DA"
    r"|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|WEEK(?:DAT[EX]|DAY|[UVW])|WORDDAT[EX]"
    r"|NLDATE[A-Z]*|EURDF[A-Z]+)[\d.]*$"
)
_EPOCH = -315_619_200
#: Where a data set has the number of its encoding, which is 0 if it names none.
_ENCODING = 70
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#: A special missing value is marked with its character, or in some data sets with its rank.
_BY_CHARACTER = {ord(letter): letter for letter in f"{_LETTERS}_"}
_BY_RANK = {0: "_", **dict(enumerate(_LETTERS, 2))}

#: For each column, the letters of its special missing values by row.
Letters = dict[Any, pd.Series]


def read_sas7bdat(content: bytes, source: TableFile) -> pd.DataFrame:
    """pandas stands in where pyreadstat is absent or fails, unless it would read deleted rows."""
    rows, deleted = _row_counts(content)
    # A data set that names no encoding is tried as UTF-8, as any other text is.
    options = {} if content[_ENCODING] else {"encoding": "utf-8"}
    try:
        frame, about = readstat("read_sas7bdat", content, source, user_missing=True, **options)
    except Exception as error:
        if not deleted:
            return _sas7bdat_by_pandas(content, rows, source)
        if not re.search("needs pyreadstat|unsupported compression", str(error)):
            raise
        frame = None
    if frame is None or (deleted and len(frame) >= rows):
        raise WoeError(
            f"{source.name} still holds {plural(deleted, 'deleted row')}, and only pyreadstat "
            '1.3.6 or later can leave them out. Run `pip install -U "woewidget[files]"`, or copy '
            "the data set with a DATA step."
        )
    letters: Letters = {}
    for name, column in frame.items():
        if about.missing_user_values.get(name):
            marked = column.isin(about.missing_user_values[name])
            letters[name], frame[name] = column[marked], column.mask(marked).astype(float)
    formats = [about.original_variable_types.get(name) for name in frame.columns]
    return _from_sas(frame, about.column_labels, formats, letters, source)


def _row_counts(content: bytes) -> tuple[int, int]:
    """The rows that a data set stores, and how many of them are marked as deleted."""
    order, word = "<" if content[37] else ">", "Q" if content[32] == 0x33 else "I"
    size, shift = struct.calcsize(order + word), 4 * (content[35] == 0x33)
    header, page = struct.unpack_from(f"{order}II", content, 196 + shift)
    # The first page points first to the subheader that has the counts.
    pointer = header + (40 if size == 8 else 24)
    at = header + struct.unpack_from(order + word, content, pointer)[0]
    if b"\xf7" * 4 not in content[at : at + size]:
        at = content.index(b"\xf7" * 4, header, header + 8 * page) // size * size
    rows, deleted = struct.unpack_from(f"{order}2{word}", content, at + 6 * size)
    return rows, deleted


def _sas7bdat_by_pandas(content: bytes, rows: int, source: TableFile) -> pd.DataFrame:
    from pandas.io.sas.sas7bdat import SAS7BDATReader

    reader: Any
    options: dict[str, Any] = {"encoding": None, "convert_dates": False}
    with SAS7BDATReader(io.BytesIO(content), **options) as reader:
        frame = reader.read()
    if len(frame) < rows:
        raise ValueError(f"it holds {len(frame):,} of its {rows:,} rows")
    declared = getattr(reader, "inferred_encoding", "unknown")
    encoding = None if declared.startswith("unknown") or not content[_ENCODING] else declared

    def raw(text: str | bytes) -> bytes:
        return text if isinstance(text, bytes) else text.encode("latin-1")

    names = decode_cells(map(raw, frame.columns), source, encoding)
    frame.columns = pd.Index([names[raw(name)] for name in frame.columns])
    letters: Letters = {}
    for name, column in frame.select_dtypes(float).items():
        # The mark is the complement of the third highest byte of a NaN.
        marks = column[column.isna()]
        bits = (~marks.to_numpy().view(np.uint64) >> np.uint64(40)).astype(np.uint8)
        letters[name] = pd.Series(bits, marks.index).map(_BY_CHARACTER | _BY_RANK).dropna()
    labels, formats = (
        [raw(getattr(c, key)) for c in reader.columns] for key in ("label", "format")
    )
    return _from_sas(frame, labels, formats, letters, source, encoding)


def read_transport(content: bytes, source: TableFile) -> pd.DataFrame:
    """pandas reads version 5, and keeps last rows that pyreadstat takes for padding."""
    _refuse_libraries(content, source)
    reader: Any
    with pd.read_sas(io.BytesIO(content), format="xport", encoding=None, iterator=True) as reader:
        # pandas takes any blank text near the end for padding, and would lose the last rows.
        filled = len(content.rstrip(b" ")) - reader.record_start
        reader.nobs = math.ceil(filled / reader.record_length)
        frame = reader.read() if filled > 0 else pd.DataFrame(columns=reader.columns)
    for name, column in frame.items():
        if column.dtype.kind == "f":
            frame[name] = column.mask(column == _FALSE_ZERO, 0.0)
    labels, formats, widths = (
        [field[key] for field in reader.fields] for key in ("label", "nform", "field_length")
    )
    return _from_sas(frame, labels, formats, _transport_letters(content, frame, widths), source)


def read_transport_8(content: bytes, source: TableFile) -> pd.DataFrame:
    _refuse_libraries(content, source)
    frame, about = readstat("read_xport", content, source)
    formats = [about.original_variable_types.get(name) for name in frame.columns]
    letters = _transport_letters(content, frame, list(about.variable_storage_width.values()))
    return _from_sas(frame, about.column_labels, formats, letters, source)


def _transport_letters(content: bytes, frame: pd.DataFrame, widths: Sequence[int]) -> Letters:
    """Neither library reports them. In a missing number, the first byte is the mark."""
    start = content.index(b"HEADER RECORD*******OBS") + 80
    data, letters = np.frombuffer(content, np.uint8), {}
    for (name, column), at in zip(frame.items(), np.cumsum([0, *widths]), strict=False):
        if column.dtype.kind == "f":
            rows = np.flatnonzero(column.isna())
            marks = pd.Series(data[start + at + rows * sum(widths)], rows)
            letters[name] = marks.map(_BY_CHARACTER).dropna()
    return letters


def _refuse_libraries(content: bytes, source: TableFile) -> None:
    if (members := content.count(b"HEADER RECORD*******MEMB")) > 1:
        raise WoeError(f"{source.name} holds {members} data sets. Export one to a file of its own.")


def _from_sas(
    frame: pd.DataFrame,
    labels: list[Any],
    formats: list[Any],
    letters: Letters,
    source: TableFile,
    declared: str | None = None,
) -> pd.DataFrame:
    for (name, column), form in zip(frame.items(), formats, strict=True):
        form = (form.decode("latin-1") if isinstance(form, bytes) else form or "").strip().upper()
        if column.dtype == object:
            if texts := decode_cells(column.dropna().unique(), source, declared):
                frame[name] = column.map(texts)
        elif column.dtype.kind == "f" and (_SECONDS.match(form) or _DAYS.match(form)):
            frame[name] = as_dates(column * (1 if _SECONDS.match(form) else 86_400), _EPOCH, source)
        keep_special_missing(frame, name, letters.get(name, ()), source)
    texts = decode_cells(labels, source, declared)
    named = {name: texts.get(text, text) for name, text in zip(frame.columns, labels, strict=True)}
    return finished(frame, named, {}, source)
