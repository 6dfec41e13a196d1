"""Stata files, with their dates, labels and special missing values.

pandas reads them rightly, and keeps each column's type.
"""

from __future__ import annotations

import io
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ...core.text_numbers import SPECIAL_MISSING
from .dtypes import Facts
from .encodings import decode_cells
from .statistical import apply_value_labels, as_dates, finished, keep_special_missing
from .table_file import TableFile

#: The code under which a value label is stored for plain missing. Those for .a to .z follow it.
_DOT = 2_147_483_621


def read_stata(content: bytes, source: TableFile) -> pd.DataFrame:
    reader: Any
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.PerformanceWarning)
        with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
            frame = reader.read(convert_categoricals=False)
            labels, label_sets = reader.variable_labels(), reader.value_labels()
        # pandas has no public way to tell which set of labels a column has.
        sets = dict(zip(frame.columns, reader._lbllist, strict=True))  # noqa: SLF001
        _keep_special_missing(frame, content, source)
    # Before Stata 14 a file does not say how its text is encoded, and pandas takes it for Latin-1.
    text: dict[str, str] = {}
    if not content.startswith(b"<stata_dta>") or b"<release>117<" in content[:40]:
        words = [word for own in label_sets.values() for word in own.values()]
        text = _decode(frame, [*labels.values(), *words], source)
    notes: dict[Any, Facts] = {}
    for name in frame.columns:
        if (
            frame[name].dtype.kind == "M"
            and not frame[name].dt.year.dropna().between(1, 9999).all()
        ):
            ticks = frame[name].to_numpy() - np.datetime64(0, "s")
            frame[name] = as_dates(pd.Series(ticks / np.timedelta64(1, "s"), name=name), 0, source)
        own = {
            SPECIAL_MISSING[code - _DOT - 1] if code > _DOT else int(code): text.get(word, word)
            for code, word in label_sets.get(sets[name], {}).items()
        }
        notes[name] = apply_value_labels(frame, name, own)
        if notes[name].get("labelled"):
            notes[name]["gaps"] = SPECIAL_MISSING
    return finished(frame, {name: text.get(v, v) for name, v in labels.items()}, notes, source)


def _keep_special_missing(frame: pd.DataFrame, content: bytes, source: TableFile) -> None:
    gaps = frame.isna()
    if not (names := list(frame.columns[gaps.any()])):
        return
    options: dict[str, Any] = {"convert_dates": False, "convert_categoricals": False}
    cells = pd.read_stata(io.BytesIO(content), columns=names, convert_missing=True, **options)
    for name in names:
        letters = cells[name][gaps[name]].map(lambda cell: getattr(cell, "string", ".")[1:])
        keep_special_missing(frame, name, letters[letters != ""], source)


def _decode(frame: pd.DataFrame, labels: list[str], source: TableFile) -> dict[str, str]:
    """Decode the frame's text anew, and give each label as it should have been read."""
    texts = {name: frame[name].unique() for name in frame.columns if frame[name].dtype.kind == "O"}
    cells = [*labels, *(cell for column in texts.values() for cell in column)]
    raw = {c: c.encode("latin-1") for c in cells if isinstance(c, str) and not c.isascii()}
    decoded = decode_cells(raw.values(), source)
    right = {cell: decoded[own] for cell, own in raw.items() if decoded[own] != cell}
    for name, column in texts.items():
        if right.keys() & set(column):
            frame[name] = frame[name].map(lambda cell: right.get(cell, cell))
    return right
