"""One range as it is written: `[1, 5)`, `< 120`, `120 <= x < 240`, `18-25`, `240+`."""

from __future__ import annotations

import re
from typing import NamedTuple

_DATE = r"\d{4}-\d\d-\d\d(?:[ t]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?"
_NUMBER = r"[-+]?(?:[$€£¥] ?)?-?(?:\d+(?:[.,' ]\d+)*|\.\d+)(?:e[-+]?\d+)?(?: ?[%$€£¥])?"
_ENDLESS = r"[-+]?(?:inf|infinity|∞)|low|high"
_END = f"(?:{_DATE}|{_NUMBER}|{_ENDLESS})"
_SIGNS = {"≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "−": "-", "–": "-", "—": "-"}
#: In these, LOW and HIGH are the ends, and X is the variable.
_FROM = r"(?:X ?)?(?:>=|from|at least|(?P<above>>|over|above|(?:more|greater) than)) ?LOW"
_UP_TO = r"(?:X ?)?(?:<=|up to|at most|(?P<below><|under|below|less than)) ?HIGH"
_FORMS = [
    rf"(?:\[|(?P<above>[(\]])) ?LOW{between}HIGH ?(?:\]|(?P<below>[)\[]))"
    for between in (r"(?: ?[;~] ?|, | - )", ",")
] + [
    r"LOW ?(?:<=|(?P<above><)) ?X ?(?:<=|(?P<below><)) ?HIGH",
    r"(?:from )?LOW ?(?P<above><)?(?:-|to|~|\.\.) ?(?:<=|(?P<below><|under|less than))? ?HIGH",
    r"between LOW and HIGH",
    r"LOW ?(?:\+|(?:or|and) (?:more|over|above|up|higher|older))",
    r"HIGH (?:or|and) (?:less|fewer|under|below|lower|younger)",
    r"LOW ?(?:<=|(?P<above><)) ?X",
    _FROM,
    _UP_TO,
    rf"{_FROM}(?: and | ?& ?|,? | to | ?- ?){_UP_TO}",
    rf"{_FROM}(?: to | ?- ?)HIGH",
]


class Range(NamedTuple):
    """The ends are still text, and None where there is no end."""

    low: str | None
    high: str | None
    has_low: bool = True
    has_high: bool = True
    bracketed: bool = False


def read_range(text: str, name: str) -> Range | None:
    plain = _plain(text)
    if is_value(plain) or re.fullmatch(r"[\[(\]][^ ;~]*,[^ ;~]*,[^ ;~]*", plain):
        return None  # in [1,000,2,000) either comma could part the ends
    variable = rf"(?:x|value|\.\.\.|{re.escape(_plain(name))})"
    for form in _FORMS:
        pattern = form.replace("LOW", f"(?P<low>{_END})").replace("HIGH", f"(?P<high>{_END})")
        if match := re.fullmatch(pattern.replace("X", variable), plain):
            found = {key: value for key, value in match.groupdict().items() if value}
            low, high = found.get("low", "low"), found.get("high", "high")
            return Range(
                None if re.fullmatch("low|-(?:inf.*|∞)", low) else low,
                None if re.fullmatch(r"high|\+?(?:inf.*|∞)", high) else high,
                "above" not in found,
                "below" not in found,
                plain[0] in "[(]",
            )
    return None


def is_value(text: str) -> bool:
    """Whether it is one number or one date."""
    return bool(re.fullmatch(f"{_DATE}|{_NUMBER}", _plain(text)))


def is_date(text: str) -> bool:
    return bool(re.fullmatch(_DATE, text, re.IGNORECASE))


def resembles_range(text: str) -> bool:
    return bool(re.search(r"[<>≤≥]=? ?\W?\d|^[\[(]\W*(?:\d|inf)|\d ?(?:\+|(?:[-–]|to) ?\d)", text))


def _plain(text: str) -> str:
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    return " ".join(text.lower().split())
