"""What SAS, Stata and SPSS files share: labels, dates as numbers, and special missing values."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.decimals import widen
from ...core.errors import WoeError, listing, plural, require, warn
from ...core.text_numbers import is_special_missing
from ..columns import as_level
from .dtypes import Facts, with_notes
from .table_file import TableFile

#: The years 1 to 9999, in seconds since 1970.
FIRST_SECOND, END_OF_TIME = -62_135_596_800, 253_402_300_800


def readstat(reader: str, content: bytes, source: TableFile, **options: Any) -> tuple[Any, Any]:
    """A frame and its description, from pyreadstat. Dates are left as numbers."""
    pyreadstat = require("pyreadstat", f"Reading {source.name}", extra="files")
    if source.encoding and reader != "read_por":
        options["encoding"] = source.encoding
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(content)
        try:
            read = getattr(pyreadstat, reader)
            return read(str(path), disable_datetime_conversion=True, **options)
        except (UnicodeError, pyreadstat.ReadstatError) as error:
            if not re.search("codec|encoding|character set", str(error)):
                raise
            raise WoeError(
                f"{source.name} has text that cannot be decoded. Pass its "
                f"{source.remedy('encoding')}, such as 'cp1252'."
            ) from error


def as_dates(seconds: pd.Series, epoch: int, source: TableFile) -> np.ndarray:
    """Seconds since an epoch, which is itself in seconds since 1970."""
    far = (seconds + epoch < FIRST_SECOND) | (seconds + epoch >= END_OF_TIME)
    if far.any():
        warn(
            f"{source.name}, column {seconds.name!r} has {plural(int(far.sum()), 'date')} outside "
            f"the years 1 to 9999, the first in row {far.argmax() + 1:,}. They are read as missing."
        )
    ticks = np.round((seconds.mask(far).to_numpy(float) + epoch) * 1e6)
    return ticks.astype("datetime64[us]")


def keep_special_missing(frame: pd.DataFrame, name: Any, letters: Any, source: TableFile) -> None:
    """Write .a and its like into a column of numbers. `letters` has them by row, without dots."""
    if not len(letters):
        return
    column, codes = frame[name], "." + letters
    if column.dtype.kind not in "iuf":
        warn(
            f"{source.name}, column {name!r} holds dates, so its special missing values "
            f"{listing(sorted(set(codes)))} are read as plain missing."
        )
        return
    numbers = widen(column.to_numpy()) if column.dtype == np.float32 else column.to_numpy()
    cells = numbers.astype(object)
    cells[codes.index] = codes.to_numpy(object)
    frame[name] = pd.Series(cells, dtype=object)


def apply_value_labels(frame: pd.DataFrame, name: Any, labels: Mapping[Any, str]) -> Facts:
    """Only if every code has its own label: an amount with 999 for "refused" stays a number."""
    labels = {as_level(code): label for code, label in labels.items() if label.strip()}
    if frame[name].dtype.kind in "mM" or not labels:
        return {}
    facts: Facts = {"value_labels": json.dumps(list(labels.items()))}
    found = frame[name].dropna().unique()
    lettered = sorted(filter(is_special_missing, found)) if found.dtype == object else []
    if len(found) > len(labels) + len(lettered):
        return facts
    codes = sorted(code for code in found if code not in lettered)
    levels = [labels.get(as_level(code)) for code in codes]
    if not codes or len({*levels, *lettered} - {None}) < len(found):
        return facts
    coded = pd.Categorical(frame[name], [*codes, *lettered])
    frame[name] = coded.rename_categories([*levels, *lettered])
    note = "The file's codes were replaced by their value labels. Rows to score may hold either."
    return facts | {"labelled": True, "note": note}


def finished(
    frame: pd.DataFrame, labels: Mapping[Any, Any], notes: dict[Any, Facts], source: TableFile
) -> pd.DataFrame:
    """Empty text is how all three programs write a missing one.

    The notes follow from the file's description and not from its rows, as far as can be, since
    `pd.concat` keeps them only if they are the same in every frame.
    """
    if not len(frame):
        raise WoeError(f"{source.name} has column names but no rows. Check how it was saved.")
    for name, column in frame.items():
        facts = notes.setdefault(name, {})
        if column.dtype.kind == "O" and not facts.get("labelled") and _is_text(column):
            frame[name] = column.mask(column.isin([""]))
            facts["gaps"] = sorted({"", *facts.get("gaps", ())})
        if label := (labels.get(name) or "").strip():
            facts["label"] = label
    return with_notes(frame, notes)


def _is_text(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column, skipna=True) == "string"
