"""JSON with one object for each row: a line each, or all in one array."""

from __future__ import annotations

import json
import re
from typing import Any

import pandas as pd

from ...core.errors import WoeError
from .raw_table import RawTable
from .table_file import TableFile, not_read

#: Spaces and comment lines, before and between values.
_BETWEEN = re.compile(r"(?:\s|(?://|#)[^\n]*(?:\n|$))*")
#: An object, or an array that is not just a bracketed column name such as [id] or [2024].
_START = re.compile(r'(?:\{\s*["}]|\[\s*(?:[{["]|[-\d.]+\s*,))')


def is_json(text: str) -> bool:
    return _START.match(text, _next_value(text, 0)) is not None


def _next_value(text: str, at: int) -> int:
    skipped = _BETWEEN.match(text, at)
    return skipped.end() if skipped else at


def read_json_rows(text: str, source: TableFile) -> RawTable:
    """Nested objects become columns such as `address.town`, and a list stays JSON text."""
    rows = _values(text, source.name)
    if len(rows) == 1 and isinstance(rows[0], list):
        rows = rows[0]
    elif len(rows) == 1 and any(isinstance(cell, (dict, list)) for cell in rows[0].values()):
        rows = []
    if not any(rows) or not all(isinstance(row, dict) for row in rows):
        raise not_read(source.name, "a JSON document without one object for each row")
    with source.read_as("JSON"):
        frame = pd.DataFrame(rows)
        if any(dict in set(map(type, x)) for _, x in frame.items() if x.dtype == object):
            frame = pd.json_normalize(rows)
        for name, column in frame.items():
            if column.dtype == object:
                frame[name] = column.map(_list_as_text)
    body = frame.set_axis(range(frame.shape[1]), axis=1)
    return RawTable(source, list(frame.columns), body, only_data=True)


def _values(text: str, name: str) -> list[Any]:
    decode = json.JSONDecoder().raw_decode
    values, at = [], 0
    try:
        while (at := _next_value(text, at)) < len(text):
            value, at = decode(text, at)
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise WoeError(f"{name} is not valid JSON ({error}). Mend it, or save it again.") from error
    return values


def _list_as_text(cell: Any) -> Any:
    return json.dumps(cell, ensure_ascii=False) if isinstance(cell, list) else cell
