"""The rows of variable, bin and points in a frame or a file, whatever stands around them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...core import text_numbers
from ...core.errors import WoeError, listing
from ...storage.files import as_path
from ..columns import as_level
from ..files import read_raw
from ..files.table_file import TableFile

#: In lower case, with letters only. Of two that a table has, the earlier is used.
_HEADINGS = {
    "variable": "variable variablename characteristic characteristicname feature featurename "
    "predictor factor field column var name",
    "bin": "bin binlabel attribute attributes band range interval bucket category group class "
    "level condition value values",
    "points": "points scorecardpoints scorepoints partialscore score scores point pts",
}
_BASE = r"(?:base|starting)[ _]?(?:points?|score)|\(?intercept\)?"
_BASE_NAME = re.compile(f"(?:{_BASE}|base|constant|offset):?", re.IGNORECASE)
_BASE_REMARK = re.compile(rf"(?:{_BASE}|constant)\W*[\d.,]+", re.IGNORECASE)
#: The apostrophe that keeps a spreadsheet from taking text in a CSV for a formula.
_GUARD = re.compile(r"^'(?=[-=+@\t\r])")

Cells = Sequence[Any]


class Row(NamedTuple):
    #: A file's rows count from its top, and a frame's from its first, both from 1.
    number: int
    variable: Hashable
    #: Text, or the levels of a group.
    bin: str | tuple[Any, ...]
    points: float

    def __str__(self) -> str:
        return f"{self.number} ({self.variable}, {listing([self.bin])})"

    def refusal(self, why: str) -> WoeError:
        return WoeError(f"Row {self} {why}")


class Sheet(NamedTuple):
    headings: tuple[str, ...]
    variables: dict[Hashable, list[Row]]
    base: Row | None
    #: Whether there are signs of decimal commas, which put a number such as 1.200 in doubt.
    commas: bool


def read_rows(source: Any, sheet: str | int | None, notes: list[str]) -> Sheet:
    cells, first, sep = _cells(source, sheet)
    top = next((n for n, row in enumerate(cells) if len(_columns(row)) == 3), None)
    if top is None:
        nearest = max(cells, key=lambda row: len(_columns(row)), default=[])
        lacking = " or ".join(role for role in _HEADINGS if role not in _columns(nearest))
        raise WoeError(
            f"The table has no column for {lacking} among {listing(filter(_filled, nearest))}. "
            "Name its columns Variable, Bin and Points."
        )
    headings = tuple(str(cell).strip() for cell in cells[top])
    places = _chosen(_columns(headings), headings, notes)
    body = {n: [row[p] for p in places] for n, row in enumerate(cells, first) if n > top + first}
    body = {n: row for n, row in body.items() if len(_columns(row)) < 3 and any(map(_filled, row))}
    if sep or (not first and any(str(row[1]) == "Unseen" for row in body.values())):
        body = {n: [_unguarded(cell) for cell in row] for n, row in body.items()}
    texts = [row[2] for row in body.values() if isinstance(row[2], str) and _filled(row[2])]
    comma = any(text_numbers.uses_comma([text]) for text in texts)
    variables, base = _by_variable(body, comma, notes)
    for number, row in enumerate(cells, first) if base is None else ():
        remark = " ".join(str(cell).strip() for cell in row if _filled(cell))
        if _BASE_REMARK.fullmatch(remark):
            raise WoeError(
                f"Row {number} gives base points outside the table: {remark!r}. Move them to a row "
                "of the table, with the variable 'Base points' and no bin."
            )
    if not variables:
        raise WoeError("The table has no bins under its headings. Check that it is the right one.")
    return Sheet(headings, variables, base, comma or sep == ";")


def refuse_twins(sheet: Sheet) -> None:
    """Names such as "age" and "Age" would split one variable's bins, and hide their gaps."""
    seen: dict[str, Row] = {}
    for first, *_ in sheet.variables.values():
        plain = unicodedata.normalize("NFKC", str(first.variable)).casefold().rstrip(".:")
        if (twin := seen.setdefault(plain, first)) is not first:
            raise WoeError(
                f"Rows {twin} and {first} seem to name one variable in two ways. Spell it in one, "
                "or give two variables names that differ more."
            )


def _cells(source: Any, sheet: str | int | None) -> tuple[list[Cells], int, str | None]:
    """Every row with the headings among them, the number of the first, and a CSV's separator."""
    if isinstance(source, Mapping):
        source = _stacked(source)
    elif hasattr(source, "to_pandas"):
        source = source.to_pandas()
    if not isinstance(source, pd.DataFrame):
        file = as_path(source)
        source = read_raw(file, TableFile(file.name, sheet, header=False), _merit)
    elif sheet is not None:
        raise WoeError("sheet= picks a sheet of a workbook, but this is a frame. Leave it out.")
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index(allow_duplicates=True) if any(source.index.names) else source
        return [list(frame.columns), *frame.to_numpy(object).tolist()], 0, None
    rows = source.body.to_numpy(object).tolist()
    return ([source.names, *rows], 0, None) if source.only_data else (rows, 1, source.sep)


def _stacked(parts: Mapping[Any, Any]) -> pd.DataFrame:
    """scorecardpy gives a frame for each variable, and toad a dict of points by bin."""
    if parts and all(isinstance(part, pd.DataFrame) for part in parts.values()):
        return pd.concat([part.astype(object) for part in parts.values()], ignore_index=True)
    if not all(isinstance(part, Mapping) for part in parts.values()):
        raise WoeError(
            "A scorecard as a dict has a frame, or a dict of points by bin, for each variable. "
            "Pass a table of columns as a pandas DataFrame."
        )
    rows = [(name, *item) for name, part in parts.items() for item in part.items()]
    return pd.DataFrame(rows, columns=["name", "value", "score"])


def _merit(rows: list[Cells]) -> int:
    return int(any(len(_columns(row)) == 3 for row in rows))


def _columns(row: Cells) -> dict[str, list[int]]:
    """The places that could hold each of variable, bin and points, the likeliest first."""
    words = [re.sub("[^a-z]", "", cell.lower()) if isinstance(cell, str) else "" for cell in row]
    found = {
        role: [n for spelling in spellings.split() for n, w in enumerate(words) if w == spelling]
        for role, spellings in _HEADINGS.items()
    }
    return {role: places for role, places in found.items() if places}


def _chosen(columns: dict[str, list[int]], headings: Sequence[str], notes: list[str]) -> list[int]:
    for role, places in columns.items():
        names = [headings[place] for place in places]
        if len(names) > 1 and (role == "points" or names[0] == names[1]):
            raise WoeError(f"The columns {listing(names)} could each hold the {role}. Keep one.")
        if len(names) > 1:
            notes.append(f"The {role} is read from {names[0]!r}, not from {listing(names[1:])}.")
    return [places[0] for places in columns.values()]


def _by_variable(
    body: Mapping[int, Cells], comma: bool, notes: list[str]
) -> tuple[dict[Hashable, list[Row]], Row | None]:
    variables: dict[Hashable, list[Row]] = {}
    titles: dict[Hashable, int] = {}
    current: Hashable = None
    base = None
    for number, (named, label, points) in body.items():
        name = as_level(named) if _filled(named) else None
        name = name.strip() if isinstance(name, str) else name
        row = Row(number, current if name is None else name, _bin(label), math.nan)
        if not row.bin and not _filled(points):
            if re.fullmatch(_BASE, str(name), re.IGNORECASE):
                raise row.refusal("has no points. Write them, or delete the row.")
            current, titles[name] = name, number
        elif _is_base(name, row):
            if base is not None:
                raise row.refusal(f"gives base points, and so does row {base.number}. Keep one.")
            current, base = None, row._replace(points=_points(points, comma, row))
        elif row.variable is None:
            raise WoeError(f"Row {number} has no variable. Name it, or delete the row.")
        else:
            current = row.variable
            row = row._replace(points=_points(points, comma, row))
            variables.setdefault(current, []).append(row)
    for title, number in titles.items():
        if title not in variables:
            notes.append(f"Row {number}, {listing([title])}, has no bins and is left out.")
    return variables, base


def _is_base(name: Hashable, row: Row) -> bool:
    label = str(row.bin)
    if name is None:
        return bool(re.fullmatch(_BASE, label, re.IGNORECASE))
    empty = text_numbers.is_blank(label) or label.lower() == "all" or _BASE_NAME.fullmatch(label)
    return bool(empty and _BASE_NAME.fullmatch(str(name)))


def _bin(cell: Any) -> str | tuple[Any, ...]:
    if pd.api.types.is_list_like(cell):
        return tuple(map(as_level, cell))
    return str(as_level(cell)).strip() if _filled(cell) else ""


def _points(cell: Any, comma: bool, row: Row) -> float:
    level = as_level(cell) if _filled(cell) else ""
    number = level
    if isinstance(level, str):
        doubtful = "%" in level or (not comma and re.search(r",\d{3}$", level))
        number = None if doubtful else text_numbers.parse(level, comma)
    if isinstance(number, (str, bool)) or number is None or not math.isfinite(number):
        found = f"the points {level!r}, which are not clearly one number" if level else "no points"
        raise row.refusal(f"has {found}. Write them as in 25 or -3.5.")
    return number


def _filled(cell: Any) -> bool:
    return pd.api.types.is_list_like(cell) or (pd.notna(cell) and bool(str(cell).strip()))


def _unguarded(cell: Any) -> Any:
    return _GUARD.sub("", cell) if isinstance(cell, str) else cell
