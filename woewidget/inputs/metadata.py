"""A sheet of labels, valid ranges and special codes, one row per variable.

Its form is from Chaoxian Cai, "A Macro for Systematic Treatment of Special Values in Weight of
Evidence Variable Transformation": Variable, Label, Minimum, Maximum, SpecialValues.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import pandas as pd

from ..core import text_numbers
from ..core.errors import WoeError, listing, spelling_hint, warn
from ..core.options import TRENDS, choose
from ..storage.files import as_path
from .columns import as_level
from .files import read_raw
from .files.raw_table import RawTable, named_columns
from .files.table_file import TableFile
from .frames import refuse_duplicates

HEADINGS = ("Variable", "Label", "Minimum", "Maximum", "SpecialValues")
#: A sheet may have this column too, with values as for the option `trend`.
TREND = "Trend"
#: What may stand beside "path" when the metadata is given as a dict.
FILE_OPTIONS = ("sheet", "encoding", "sep", "header")
#: In lower case, with letters only. Of two that a sheet has, the earlier is used.
_SPELLINGS = {
    "Variable": "variable variables variablename variablenames varname var column columnname "
    "field fieldname feature featurename name",
    "Label": "label labels variablelabel description descriptions variabledescription definition",
    "Minimum": "minimum min minvalue minimumvalue",
    "Maximum": "maximum max maxvalue maximumvalue",
    "SpecialValues": "specialvalues specialvalue special specialcodes",
    TREND: "trend",
}


def read_metadata(sheet: Any, names: Sequence[Hashable]) -> dict[Hashable, dict[str, Any]]:
    """The options that a sheet sets for each column. Names match in any case, as in SAS."""
    wanted = {str(name).strip().lower() for name in names}
    found = sheet if isinstance(sheet, pd.DataFrame) else _read_file(sheet, wanted)
    # The marks that leave a number such as 1.200 in doubt. Semicolons go with decimal commas.
    doubts = {";": ".,", None: "."}.get(found.sep, "") if isinstance(found, RawTable) else ""
    frame = _with_headings(named_columns(found) if isinstance(found, RawTable) else found, wanted)
    folded = Counter(str(name).strip().lower() for name in names)
    column = {key: name for name in names if folded[key := str(name).strip().lower()] == 1}
    column |= {str(name): name for name in names}
    options: dict[Hashable, dict[str, Any]] = {}
    strangers = []
    for row in frame.to_dict("records"):
        cells = {heading: _cell(row.get(heading)) for heading in _SPELLINGS}
        if (given := cells["Variable"]) is None:
            if any(cell is not None for cell in cells.values()):
                warn(f"A metadata row has no Variable and is not used: {listing(row.values())}.")
            continue
        name = column.get(str(given), column.get(str(given).lower()))
        if name is None:
            strangers.append(given)
        elif name in options:
            raise WoeError(f"The metadata has two rows for {name!r}. Keep one.")
        else:
            ends = [_limit(cells[end], given, end, doubts) for end in ("Minimum", "Maximum")]
            codes = _codes(cells["SpecialValues"])
            options[name] = {"label": cells["Label"], "valid_range": ends, "special": codes}
            if cells[TREND] is not None:
                options[name]["trend"] = _trend(cells[TREND], given)
    if strangers:
        hint = spelling_hint(strangers[0], names)
        warn(f"These metadata names match no column: {listing(strangers, 30)}. {hint}")
    return options


def _read_file(given: Any, wanted: set[str]) -> RawTable | pd.DataFrame:
    options = dict(given) if isinstance(given, Mapping) else {"path": given}
    if "path" not in options:
        raise WoeError(
            "metadata as a dict names a file, as in {'path': 'sheet.xlsx', 'sheet': 'Loans'}. "
            "Pass the table itself as a pandas DataFrame."
        )
    file = as_path(options.pop("path"))
    for option in options:
        choose("metadata option", option, FILE_OPTIONS)

    def merit(rows: list[Sequence[Any]]) -> int:
        """How many of the data's columns a sheet describes."""
        if not any(set(_headings(row).values()) - {"Variable"} for row in rows):
            return 0
        return max(_named(column, wanted) for column in zip_longest(*rows))

    return read_raw(file, TableFile(file.name, metadata=True, **options), merit)


def _headings(names: Iterable[Any]) -> dict[Any, str]:
    """The heading that each name stands for, if any."""
    spelt = {name: re.sub("[^a-z]", "", str(name).lower()) for name in names}
    known: dict[Any, str] = {}
    for heading, spellings in _SPELLINGS.items():
        best = next((word for word in spellings.split() if word in spelt.values()), None)
        known |= {name: heading for name, word in spelt.items() if word == best}
    return known


def _named(cells: Iterable[Any], wanted: set[str]) -> int:
    return len(wanted.intersection(str(cell).strip().lower() for cell in cells))


def _with_headings(frame: pd.DataFrame, wanted: set[str]) -> pd.DataFrame:
    if _headings([frame.index.name]).get(frame.index.name) == "Variable":
        frame = frame.reset_index(allow_duplicates=True)
    refuse_duplicates(frame.columns)
    known = _headings(frame.columns)
    if "Variable" not in known.values():
        # Under any other heading, it is the column that names the most of the data's columns.
        counts = {name: _named(x, wanted) for name, x in frame.items() if name not in known}
        if any(counts.values()):
            known[max(counts, key=lambda name: counts[name])] = "Variable"
    if "Variable" not in known.values() or len(set(known.values())) < max(2, len(known)):
        raise WoeError(
            f"The metadata needs the column Variable, and one each of any of "
            f"{', '.join([*_SPELLINGS][1:])}. It has {listing(frame.columns)}. Rename its columns."
        )
    unused = [name for name in frame.columns if name not in known]
    if unused and not set(HEADINGS) <= set(known.values()):
        warn(
            f"These metadata columns are not used: {listing(unused)}. It reads "
            f"{listing(_SPELLINGS, 9)}."
        )
    return frame[list(known)].rename(columns=known).astype(object)


def _cell(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return ", ".join(map(str, value))
    level = as_level(value)
    if isinstance(level, str):
        return None if text_numbers.is_blank(level) else level.strip(text_numbers.SPACES)
    return level


def _limit(cell: Any, variable: Any, heading: str, doubts: str) -> Any:
    if not isinstance(cell, str) or re.match(r"\d{4}-\d\d-\d\d", cell):
        return cell
    readings = {text_numbers.parse(cell, mark) for mark in (False, True)} - {None}
    if not readings or (len(readings) > 1 and any(mark in cell for mark in doubts)):
        raise WoeError(
            f"The metadata's {heading} for {variable!r} is {cell!r}, which is not clearly one "
            "number. Write it with digits alone, or leave it empty."
        )
    return readings.pop() if len(readings) == 1 else text_numbers.parse(cell)


def _trend(cell: Any, variable: Any) -> str | None:
    trend = None if (word := str(cell).lower()) in ("any", "none") else word
    choose(f"Trend for {variable!r} in the metadata", trend, TRENDS)
    return trend


def _codes(cell: Any) -> list[Any] | dict[Any, str | None]:
    """Codes between commas or semicolons; numbers may also have only spaces between them.

    A number can be given a name, as in `999 = No file`.
    """
    if not isinstance(cell, str):
        return [] if cell is None else [cell]
    codes: dict[Any, str | None] = {}
    for part in filter(None, (part.strip() for part in re.split("[,;|\n]", cell))):
        code, _, name = (side.strip() for side in part.partition("="))
        if name and text_numbers.parse(code) is not None:
            codes[code] = name
        else:
            numbers = all(text_numbers.parse(word) is not None for word in part.split())
            codes |= dict.fromkeys(part.split() if numbers else [part])
    return codes if any(codes.values()) else list(codes)
