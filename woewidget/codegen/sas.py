"""A SAS DATA step that adds each variable's WOE to a data set.

Missing is tested first, since in SAS it sorts below every number. Text is always in single
quotes, where the macro processor leaves & and % alone, and no user text goes in a comment.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import count, groupby
from typing import Any

from ..core import text_numbers
from ..core.bins import Bins
from ..core.decimals import number_text
from ..core.errors import WoeError
from ..core.plan import Case, cases, check_exportable, column_name
from ..core.scoring import UNSEEN, outputs
from ..core.variable import Level, moment

_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_LONGEST_NAME = 32
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_SUFFIXES = {"woe": "_woe", "label": "_bin", "index": "_bin"}
_WORK = "_ww_value"


def data_step(binned: Sequence[Bins], table: str, out: str, output: str, unseen: str) -> str:
    check_exportable(output, unseen, "A DATA step")
    names = [column_name(bins) for bins in binned]
    taken = {name.lower() for name in names}
    if len(taken) < len(names):
        raise WoeError("Two column names differ only in case, which SAS ignores. Rename one.")
    lines = [f"data {_data_set(out)};", f"  set {_data_set(table)};"]
    for bins, name in zip(binned, names, strict=True):
        result = _name(_new_name(name, _SUFFIXES[output], taken))
        lines += ["", *(f"  {line}" for line in _block(bins, _name(name), result, output, unseen))]
    if any(bins.variable.reading.startswith("text") for bins in binned):
        lines += ["", f"  drop {_WORK};"]
    if not all(_PLAIN_NAME.fullmatch(name) for name in names):
        lines.insert(0, "options validvarname=any;")
    return "\n".join([*lines, "run;", ""])


def _block(bins: Bins, column: str, result: str, output: str, unseen: str) -> list[str]:
    reading, values = bins.variable.reading, outputs(bins, output, unseen)
    found = cases(bins, reading == "float32")
    lines: list[str] = []
    write: Any = _number
    if output == "label":
        lines.append(f"length {result} $ {max(len(label.encode()) for label in values)};")
    if reading == "date":
        lines.append("/* Expects a SAS date. Divide a datetime by 86400 first. */")
        write = _date
    elif reading == "duration":
        lines.append("/* Expects a number of days. */")
    elif reading.startswith("text"):
        lines.append(f"{_WORK} = {_as_number(column, reading == 'text_comma')};")
        # "85,5" must not be read as 855.
        stray = f"'/[{text_numbers.separators(reading == 'text_comma')[1]}](?!\\d{{3}}(\\D|$))/'"
        lines.append(f"if prxmatch({stray}, {column}) then {_WORK} = .;")
        column = _WORK
    elif any(isinstance(level, str) for case in found for level in case.values):
        found, write = _as_sas_text(found, bins), lambda level: _string(str(level))
    for number, (test, given, row) in enumerate(found):
        literals = [write(value) for value in given]
        if test == "in" and any("||" in literal for literal in literals):
            condition = "\n      or ".join(f"{column} = {literal}" for literal in literals)
        elif test == "in":
            rows = [", ".join(literals[at : at + 4]) for at in range(0, len(literals), 4)]
            condition = f"{column} in (" + ",\n      ".join(rows) + ")"
        else:
            condition = f"{column} {test} {literals[0]}" if literals else f"missing({column})"
        start = "else" if test == "else" else f"{'else if' if number else 'if'} {condition} then"
        value = _string(values[row]) if output == "label" else _number(values[row])
        mark = (
            " /* set by hand */" if row in bins.table.manual else " /* unseen */" * (row == UNSEEN)
        )
        lines.append(f"{start} {result} = {value};{mark}")
    return lines


def _as_sas_text(found: list[Case], bins: Bins) -> list[Case]:
    """SAS ignores trailing blanks, and blank text is missing: levels must not differ only so."""
    rows: dict[str, int] = {} if found[0].row == UNSEEN else {"": found[0].row}
    for case in found:
        for level in case.values:
            if rows.setdefault(str(level).rstrip(" "), case.row) != case.row:
                raise WoeError(
                    f"{bins.variable.mention}: SAS cannot tell the level {level!r} from the same "
                    "without trailing blanks (or from missing), which is in another bin. Put them "
                    "in one bin, or strip the blanks."
                )
    return [found[0]._replace(row=rows.get("", UNSEEN)), *found[1:]]


def _as_number(column: str, comma: bool) -> str:
    swaps = text_numbers.swaps(comma)
    dropped = "".join(old for old, new in swaps.items() if not new)
    value = f"kcompress({column}, {_string(dropped)})"
    for old, new in swaps.items():
        if new:
            value = f"tranwrd({value}, '{old}', '{new}')"
    return f"input({value}, ?? best32.)"


def _number(value: Level) -> str:
    number = float(value)
    if math.isinf(number):
        raise WoeError("SAS has no infinite numbers, but a level is one. Replace it with a code.")
    return "." if math.isnan(number) else number_text(number).upper()


def _date(days: float) -> str:
    when = moment(days)
    day = f"{when.day:02}{_MONTHS[3 * when.month - 3 : 3 * when.month]}{when.year:04}"
    return f"'{day}'d" if days.is_integer() else f"'{day}:{when.time()}'dt / 86400"


def _string(text: str) -> str:
    """Control characters go in as hex, since a line break in a literal would be dropped."""
    runs = [(control, "".join(run)) for control, run in groupby(text, lambda char: char < " ")]
    parts = [
        f"'{run.encode().hex().upper()}'x" if control else "'" + run.replace("'", "''") + "'"
        for control, run in runs
    ]
    return " || ".join(parts) or "' '"


def _name(name: str) -> str:
    if not name.strip() or len(name.encode()) > _LONGEST_NAME or min(name) < " ":
        raise WoeError(
            f"{name!r} is not a SAS name: 1 to {_LONGEST_NAME} bytes on one line. Rename it."
        )
    return name if _PLAIN_NAME.fullmatch(name) else f"{_string(name)}n"


def _data_set(name: str) -> str:
    return ".".join(_name(part) for part in name.split(".", 1))


def _new_name(name: str, suffix: str, taken: set[str]) -> str:
    def candidate(number: int) -> str:
        tail = suffix + (str(number) if number > 1 else "")
        return name.encode()[: _LONGEST_NAME - len(tail)].decode(errors="ignore") + tail

    new = next(option for option in map(candidate, count(1)) if option.lower() not in taken)
    taken.add(new.lower())
    return new
