"""How each source spells its bins, and the parts that one bin is made of."""

from __future__ import annotations

import ast
import re
from typing import Literal, NamedTuple

from ...core.variable import Level, level_text
from ..columns import as_level
from .ranges import is_value, read_range
from .rows import Row, Sheet

Spelling = Literal["woewidget", "optbinning", "scorecardpy", "toad", "person"]

_INTERVALS = {
    "woewidget": r"[\[(](?:-inf|-?\d[-+\d.e :]*), (?:inf|-?\d[-+\d.e :]*)[\])](?: \+ .*)?",
    "optbinning": r"[\[(](?:-inf|-?[\d.]+), (?:inf|-?[\d.]+)\)",
    "scorecardpy": r"(?:.*%,%)?\[(?:-inf|[-+\d.e]+), ?(?:inf|[-+\d.e]+)\)(?:%,%.*)?",
    "toad": r"\[\S+ ~ \S+\)",
}
#: These packages turn missing values into text, and so cannot tell them from it.
MISSING_TEXT = {"scorecardpy": "missing", "toad": "nan"}
_MERGE = r"\+ (?:Missing|Special |Out of range)"
#: What stands between the levels of a group.
_BETWEEN_LEVELS = {
    "woewidget": rf", (?!{_MERGE})| (?={_MERGE})\+ ",
    "scorecardpy": "%,%",
    "toad": ",",
    "person": r"\s*[,;|\n]\s*| \+ (?=(?i:missing|special ))| or (?=(?i:missing)$)",
}
_BETWEEN_RANGES = (
    r"%,%|(?:[,;] | \+ | ?/ ?(?i:(?=missing))|(?i: or (?!more|less|fewer|over|under|above|below|"
    r"higher|lower|older|younger)))(?![^\[(]*[\])])"
)
_MISSING = re.compile(r"[(<]?(?:missing(?: values?)?|blank|null|nan)[)>]?", re.IGNORECASE)
_OTHER = re.compile(
    r"(?:all|any)[ _]others?(?: values?)?|(?:(?:everything|anything|all) )?else|otherwise|unseen",
    re.IGNORECASE,
)
#: A list as Python, numpy or pandas prints it.
_ARRAY = re.compile(r"(?:<\w+>\s*)?\[(.*?)\](\s*(?:Length:|Categories) .*)?", re.DOTALL)
_ITEM = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|np\.\w+\(|[^\s,()]+""", re.DOTALL)
#: pandas does not escape a quote inside a level.
_PANDAS_ITEM = re.compile(r"'.*?'(?=,\s+(?:'|\.\.\.)|\s*$)|[^\s,]+")


class Part(NamedTuple):
    """A "value" is a level, or in a variable of numbers a range or a number, still as text."""

    kind: Literal["value", "special", "missing", "outside", "other"]
    value: Level = ""
    #: What a special code stands for.
    name: str = ""


def spelling_of(sheet: Sheet) -> Spelling:
    groups = list(sheet.variables.values())
    rows = [row for own in groups for row in own]
    texts = [row.bin for row in rows if isinstance(row.bin, str)]
    exported = all(own[-1].bin == "Unseen" for own in groups)
    if sheet.headings[:4] == ("variable", "bin", "woe", "points") or (
        exported and {"variable", "bin", "points"} <= set(sheet.headings)
    ):
        return "woewidget"
    if {"Variable", "Bin", "Points"} <= set(sheet.headings) and all(
        own[-1].bin == "Missing" and (is_interval(own[0], "optbinning") or _is_array(own[0]))
        for own in groups
    ):
        return "optbinning"
    if any("%,%" in text for text in texts):
        return "scorecardpy"
    guess: Spelling = "person"
    if sheet.base and sheet.base.variable == "basepoints":
        guess = "scorecardpy"
    elif {"name", "value", "score"} <= set(sheet.headings):
        guess = "toad"
    # A person may use the same names, but not without a sign of it in the bins.
    by_hand = any(", " in text or read_range(text, "x") for text in texts)
    return guess if not by_hand or any(is_interval(row, guess) for row in rows) else "person"


def is_interval(row: Row, spelling: Spelling) -> bool:
    """A package has one spelling of intervals, and any other text in its table is a level."""
    if not isinstance(row.bin, str):
        return False
    if spelling != "person":
        return bool(re.fullmatch(_INTERVALS[spelling], row.bin, re.DOTALL))
    texts = [] if row.bin.startswith('"') else [row.bin, *re.split(_BETWEEN_RANGES, row.bin)]
    return any(read_range(text, str(row.variable)) for text in texts)


def bin_parts(row: Row, spelling: Spelling, numeric: bool) -> list[Part]:
    """None at all for a row of optbinning's that names special codes without giving them."""
    text = row.bin
    if not isinstance(text, str):
        return [Part("missing") if level is None else Part("value", level) for level in text]
    if not text and spelling == "toad":  # pandas reads toad's "nan" as an empty cell
        return [Part("missing")]
    if not text:
        raise row.refusal("has points but no bin. Write the bin, or Missing, or delete the row.")
    if not numeric and spelling in ("optbinning", "person") and _is_array(row):
        return [Part("value", level) for level in _array_levels(row)]
    if spelling == "optbinning" and not (
        is_value(text) or re.match(r"Missing$|Special [-\d\"]|[\[(]", text) or _OTHER.match(text)
    ):
        return []
    if not numeric:
        return _group(row, spelling)
    if read_range(text, str(row.variable)):
        return [Part("value", text)]
    between = rf" (?={_MERGE})\+ " if spelling == "woewidget" else _BETWEEN_RANGES
    return [_part(piece.strip(), "person", numeric) for piece in re.split(between, text)]


def _group(row: Row, spelling: Spelling) -> list[Part]:
    text, parts = str(row.bin), []
    if re.search(r" and [\d,]+ more(?: \+ |$)", text) and text.count(", ") >= 11:
        raise row.refusal("leaves out some of its levels. Write them all, as card.points() does.")
    between = _BETWEEN_LEVELS.get(spelling, _BETWEEN_LEVELS["person"])
    if spelling in ("scorecardpy", "toad"):
        return [_part(piece, spelling, False) for piece in text.split(between)]
    ends = [*(found.span() for found in re.finditer(between, text)), (len(text), len(text))]
    start = 0
    while start < len(text):
        ahead = [span for span in ends if span[0] > start]
        if opening := re.match('(?:Special )?"', text[start:]):
            # Quotes inside a level are not escaped, so it ends where it first needs its quotes.
            inner = start + opening.end()
            closed = [s for s in ahead if re.fullmatch('.*"(: .*)?', text[inner : s[0]], re.DOTALL)]
            needed = [s for s in closed if level_text(text[inner : s[0] - 1]).startswith('"')]
            ahead = (needed if spelling == "woewidget" and inner == start + 1 else []) or closed
            if not ahead:
                raise row.refusal("has a quote that is never closed. Close it or remove it.")
        elif spelling == "woewidget" and text.startswith("Special ", start):
            ahead = [span for span in ahead if not text.startswith(",", span[0])]
        parts.append(_part(text[start : ahead[0][0]], spelling, False))
        start = ahead[0][1]
    return parts


def _part(text: str, spelling: Spelling, numeric: bool) -> Part:
    if spelling in ("scorecardpy", "toad"):
        if spelling == "toad" and text == "else":
            return Part("other")
        return Part("missing") if text == MISSING_TEXT[spelling] else Part("value", text)
    loose = spelling != "woewidget"
    if text == "Missing" or (loose and _MISSING.fullmatch(text)):
        return Part("missing")
    if text == "Unseen" or (loose and _OTHER.fullmatch(text)):
        return Part("other")
    if text == "Out of range" or (numeric and text.lower() == "out of range"):
        return Part("outside")
    if numeric and text.lower() in ("other", "others"):
        return Part("other")
    if numeric and text.lower() in ("na", "n/a", "."):
        return Part("missing")
    special = re.fullmatch(r'[Ss]pecial (".*"|.+?)(?:: (.*))?', text, re.DOTALL)
    # To a person, "Special offer" is a level like any other.
    if special and (
        (numeric or special[1][0] in '"-0123456789') if loose else text.startswith("S")
    ):
        return Part("special", _unquoted(special[1]), special[2] or "")
    return Part("value", _unquoted(text))


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _is_array(row: Row) -> bool:
    return not isinstance(row.bin, str) or bool(_ARRAY.fullmatch(row.bin))


def _array_levels(row: Row) -> list[Level]:
    found = _ARRAY.fullmatch(str(row.bin))
    assert found is not None
    by_pandas, levels = bool(found[2]), []
    for item in (_PANDAS_ITEM if by_pandas else _ITEM).findall(found[1]):
        if item == "...":
            raise row.refusal(
                "leaves out some of its levels. Write them all, or pass the fitted Scorecard."
            )
        if by_pandas and item.startswith("'"):
            item = repr(item[1:-1].replace("\\n", "\n").replace("\\t", "\t"))
        if not item.startswith("np."):
            try:
                levels.append(ast.literal_eval(item))
            except (ValueError, SyntaxError):
                raise row.refusal(f"has {item!r} in a list. Put each level in quotes.") from None
    return [level for level in map(as_level, levels) if level is not None]
