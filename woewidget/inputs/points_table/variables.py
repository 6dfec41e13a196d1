"""One variable's rows as its bins and their points."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import replace

from ...core.bins import BinId, BinSpec
from ...core.errors import WoeError, listing
from ...core.variable import MISSING, OUTSIDE, Apart, Level, Variable
from ..columns import as_level
from .intervals import read_scale
from .ranges import resembles_range
from .rows import Row
from .spellings import MISSING_TEXT, Part, Spelling, bin_parts, is_interval

Parts = Sequence[tuple[Row, Part]]
#: Levels that a person may have meant as missing, as all other values, or as several levels.
_DOUBTFUL = re.compile(r"others?|rest|default|n/?a|none|unknown|special|.+ (?:or|/) .+", re.I)


def numeric_parts(rows: Sequence[Row], spelling: Spelling, notes: list[str]) -> tuple[bool, Parts]:
    """Whether the variable has ranges, and the parts of all its bins."""
    numeric = any(is_interval(row, spelling) for row in rows)
    parts = []
    for row in rows:
        if not (own := bin_parts(row, spelling, numeric)):
            notes.append(
                f"Row {row} is left out, as it does not give its codes. If it has any, pass the "
                "fitted Scorecard, or write the bin as in 'Special 999'."
            )
        parts += [(row, part) for part in own]
    return numeric, parts


def read_variable(
    name: Hashable, numeric: bool, parts: Parts, spelling: Spelling, commas: bool, notes: list[str]
) -> tuple[BinSpec, list[float], float | None]:
    """The bins, their points, and the points of other values if the table gives them."""
    values = [(row, part) for row, part in parts if part.kind in ("value", "special")]
    if all(part.kind == "special" for _, part in values):
        raise parts[0][0].refusal("belongs to a variable with no range or level. Add its bins.")
    read = _intervals if numeric else _groups
    spec, rows, codes = read(Variable(name), values, spelling, commas, notes)
    named: dict[str, Row] = {}
    for row, part in parts:
        if part.kind not in ("value", "special") and named.setdefault(part.kind, row) != row:
            raise _twice(named[part.kind], row, f"{part.kind} values")
    if spelling == "toad" and numeric and "missing" not in named:
        named["missing"] = rows[bisect_right(spec.cuts, -1)]
        notes.append(f"{name}: missing values go to the bin of -1, as they do in toad.")
    if "outside" in named and spec.variable.valid_range == (None, None):
        raise named["outside"].refusal(
            "does not say what the valid range is. Write its limits in the first and last bins, "
            "as in '[0, 25]' for '(-inf, 25]'."
        )
    homes = {key: row or named.get("outside") for key, row in codes.items()}
    homes |= {OUTSIDE: named.get("outside"), MISSING: named.get("missing")}
    hosts: dict[Row, BinId] = {row: n for n, row in enumerate(rows)}
    apart, merges = [], {}
    for key, home in homes.items():
        if home in hosts:
            merges[key] = hosts[home]
        elif home is not None:
            hosts[home] = key
            apart.append(key)
            rows.append(home)
    other = named.get("other", named.get("missing") if spelling == "optbinning" else None)
    spec = replace(spec, apart=tuple(apart), merges=merges)
    return spec, [row.points for row in rows], None if other is None else other.points


def _intervals(
    variable: Variable, parts: Parts, spelling: Spelling, commas: bool, notes: list[str]
) -> tuple[BinSpec, list[Row], dict[Apart, Row | None]]:
    variable, closed, cuts, rows, codes = read_scale(variable, parts, commas, notes)
    homes: dict[Apart, Row | None] = {}
    for value, row, _ in codes:
        if (first := homes.setdefault(Apart("special", value), row)) != row:
            raise _twice(first, row, variable.text(value))
    names = tuple((code.value, code.name) for code in codes if code.name)
    variable = replace(variable, special=tuple(key.code for key in homes), code_names=names)
    limits = zip(("below", "above"), variable.valid_range, strict=True)
    if beyond := [f"{side} {variable.text(end)}" for side, end in limits if end is not None]:
        notes.append(f"{variable.title}: no range holds values {' or '.join(beyond)}.")
    return BinSpec(variable, closed, cuts), rows, homes


def _groups(
    variable: Variable, parts: Parts, spelling: Spelling, commas: bool, notes: list[str]
) -> tuple[BinSpec, list[Row], dict[Apart, Row | None]]:
    levels = [_typed(part.value) for _, part in parts]
    if any(isinstance(level, str) for level in levels):
        levels = [part.value for _, part in parts]
    groups: dict[Row, list[Level]] = {}
    codes: dict[Apart, Row | None] = {}
    seen: dict[Level, Row] = {}
    names = []
    for (row, part), level in zip(parts, levels, strict=True):
        if level in seen:
            if seen[level] != row:
                raise _twice(seen[level], row, repr(level))
        elif part.kind == "special":
            codes[Apart("special", level)] = row
            names += [(level, part.name)] * bool(part.name)
        else:
            groups.setdefault(row, []).append(level)
        seen[level] = row
    for level, name in names:
        if isinstance(level, str):
            notes.append(f"{variable.title}: {name!r} is read as the name of the code {level!r}.")
    bare = [v for v, row in seen.items() if isinstance(v, str) and f'"{v}"' not in row.bin]
    doubtful = [v for v in bare if resembles_range(v)]
    if spelling == "person":
        doubtful += filter(_DOUBTFUL.fullmatch, bare)
    if doubtful:
        notes.append(f"{variable.title}: each of {listing(doubtful)} is read as a level's text.")
    variable = replace(
        variable,
        reading="level",
        special=tuple(key.code for key in codes),
        code_names=tuple(names),
        gaps=(MISSING_TEXT[spelling],) if spelling in MISSING_TEXT else (),
    )
    return BinSpec(variable, groups=tuple(map(tuple, groups.values()))), list(groups), codes


def _typed(level: Level) -> Level:
    """The number or boolean that prints as this text, if there is one. "01" stays text."""
    if not isinstance(level, str):
        return level
    if level in ("True", "False"):
        return level == "True"
    try:
        number = int(level) if re.fullmatch(r"-?\d{1,30}", level) else float(level)
    except ValueError:
        return level
    return (as_level(number) or 0) if str(number) == level and math.isfinite(number) else level


def _twice(first: Row | None, second: Row | None, what: str) -> WoeError:
    return WoeError(f"Rows {first} and {second} overlap: both hold {what}. Keep it in one.")
