"""SAS, Stata and SPSS files, with their dates and labels."""

from __future__ import annotations

import io
import math
import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import WoeError, listing, require
from .dtypes import Facts, with_notes
from .encodings import decode_text
from .table_file import TableFile

#: pandas reads a transport file's 0 as the least positive IBM float.
_FALSE_ZERO = 16.0**-65
#: SAS formats that show seconds since 1960, and those that show days.
_SAS_SECONDS = re.compile(
    r"DATETIME|DATEAMPM|DT|MDYAMPM|NLDATM|EURDFDT|(?:[BE]|IS)8601(?:D[NTXZ]|LX)"
)
_SAS_DAYS = re.compile(
    r"(?:DATE|DAY|DOWNAME|JUL(?:DAY|IAN)|MON(?:NAME|TH|YY)|QTRR?|YEAR|YYMON|(?:[BE]|IS)8601DA"
    r"|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|WEEK(?:DAT[EX]|DAY|[UVW])|WORDDAT[EX]"
    r"|NLDATE[A-Z]*|EURDF[A-Z]+)[\d.]*$"
)
_SAS_EPOCH = np.datetime64("1960-01-01", "us")


def read_sas7bdat(content: bytes, source: TableFile) -> pd.DataFrame:
    reader: Any
    with pd.read_sas(io.BytesIO(content), format="sas7bdat", iterator=True) as reader:
        frame = reader.read()
    declared = getattr(reader, "inferred_encoding", "unknown")
    encoding = None if declared.startswith("unknown") else declared
    labels, formats = ([getattr(c, key) for c in reader.columns] for key in ("label", "format"))
    return _from_sas(frame, labels, formats, source, encoding)


def read_transport(content: bytes, source: TableFile) -> pd.DataFrame:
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
    labels, formats = ([field[key] for field in reader.fields] for key in ("label", "nform"))
    return _from_sas(frame, labels, formats, source)


def read_transport_8(content: bytes, source: TableFile) -> pd.DataFrame:
    _refuse_libraries(content, source)
    frame, about = _readstat("read_xport", content, source, disable_datetime_conversion=True)
    formats = [about.original_variable_types.get(name) for name in frame.columns]
    return _from_sas(frame, about.column_labels, formats, source)


def read_stata(content: bytes, source: TableFile) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.PerformanceWarning)
        with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
            frame = reader.read(convert_categoricals=False)
            labels, coded = reader.variable_labels(), reader.value_labels()
    notes: dict[Any, Facts] = {}
    if coded:
        # pandas tells which set of labels a column has only by applying it.
        for name in frame.select_dtypes("number"):
            codes = frame[name].dropna().drop_duplicates()
            if len(codes) <= max(map(len, coded.values())):
                try:
                    shown = pd.read_stata(io.BytesIO(content), columns=[name])[name]
                except ValueError:  # two codes share a label
                    continue
                words = dict(zip(codes, shown[codes.index], strict=True))
                notes[name] = _apply_value_labels(frame, name, words)
    return _finished(frame, labels, notes, source)


def read_spss(content: bytes, source: TableFile) -> pd.DataFrame:
    if content.startswith(b"$FL"):
        options = {"user_missing": True, "dates_as_pandas_datetime": True}
        frame, about = _readstat("read_sav", content, source, **options)
    else:
        frame, about = _readstat("read_por", content, source, dates_as_pandas_datetime=True)
    notes: dict[Any, Facts] = {name: {} for name in frame.columns}
    for name, spans in about.missing_ranges.items():
        column = frame[name].dropna()
        declared = column[np.any([column.between(s["lo"], s["hi"]) for s in spans], axis=0)]
        if len(declared):
            gaps = sorted(v.strip() if isinstance(v, str) else f"{v:.15g}" for v in set(declared))
            notes[name] = {"gaps": gaps, "note": f"The file declares {listing(gaps)} missing."}
            frame[name] = frame[name].mask(frame.index.isin(declared.index))
    for name, words in about.variable_value_labels.items():
        notes[name] |= _apply_value_labels(frame, name, words)
    return _finished(frame, about.column_names_to_labels, notes, source)


def _readstat(reader: str, content: bytes, source: TableFile, **options: Any) -> tuple[Any, Any]:
    pyreadstat = require("pyreadstat", f"Reading {source.name}", extra="files")
    if source.encoding and reader != "read_por":
        options["encoding"] = source.encoding
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(content)
        try:
            return getattr(pyreadstat, reader)(str(path), **options)
        except (UnicodeError, pyreadstat.ReadstatError) as error:
            if not re.search("codec|encoding|character set", str(error)):
                raise
            raise WoeError(
                f"{source.name} has text that cannot be decoded. Pass its "
                f"{source.remedy('encoding')}, such as 'cp1252'."
            ) from error


def _refuse_libraries(content: bytes, source: TableFile) -> None:
    if (members := content.count(b"HEADER RECORD*******MEMB")) > 1:
        raise WoeError(f"{source.name} holds {members} data sets. Export one to a file of its own.")


def _from_sas(
    frame: pd.DataFrame,
    labels: list[Any],
    formats: list[Any],
    source: TableFile,
    declared: str | None = None,
) -> pd.DataFrame:
    def decoded(cells: list[Any]) -> dict[bytes, str]:
        raw = [cell for cell in cells if isinstance(cell, bytes)]
        joined = b"\x01".join(raw)
        known = declared or ("ascii" if joined.isascii() else None)
        return dict(zip(raw, decode_text(joined, source, known).split("\x01"), strict=False))

    for (name, column), form in zip(frame.items(), formats, strict=True):
        form = (form.decode("latin-1") if isinstance(form, bytes) else form or "").strip().upper()
        if column.dtype == object and (texts := decoded(list(column.dropna().unique()))):
            frame[name] = column.map(texts)
        elif column.dtype.kind == "f" and (_SAS_SECONDS.match(form) or _SAS_DAYS.match(form)):
            seconds = column.to_numpy() * (1 if _SAS_SECONDS.match(form) else 86_400)
            frame[name] = _SAS_EPOCH + np.round(seconds * 1e6).astype("timedelta64[us]")
    texts = decoded(labels)
    named = {name: texts.get(text, text) for name, text in zip(frame.columns, labels, strict=True)}
    return _finished(frame, named, {}, source)


def _apply_value_labels(frame: pd.DataFrame, name: Any, words: Mapping[Any, Any]) -> Facts:
    """Only if every code has its own label: an amount with 999 for "refused" stays a number."""
    codes = sorted(frame[name].dropna().unique())
    levels = [words.get(code) for code in codes]
    if not levels or len({level for level in levels if isinstance(level, str)}) < len(codes):
        return {}
    frame[name] = pd.Categorical(frame[name], codes).rename_categories(levels)
    return {
        "note": (
            "The file's codes were replaced by their value labels, so rows to be scored must hold "
            "the labels too."
        )
    }


def _finished(
    frame: pd.DataFrame, labels: Mapping[Any, Any], notes: dict[Any, Facts], source: TableFile
) -> pd.DataFrame:
    """Empty text is how all three programs write a missing one."""
    if not len(frame):
        raise WoeError(f"{source.name} has column names but no rows. Check how it was saved.")
    for name, column in frame.items():
        facts = notes.setdefault(name, {})
        if column.dtype.kind == "O" and (empty := column.isin([""])).any():
            frame[name] = column.mask(empty)
            facts["gaps"] = sorted({"", *facts.get("gaps", ())})
        if label := (labels.get(name) or "").strip():
            facts["label"] = label
    return with_notes(frame, notes)
