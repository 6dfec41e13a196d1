"""Numbers stored as text: "13.5%", "$1,200", " 36 ", "(250)", "1.234,5"."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

#: In a column of numbers these mean missing, in any case. "." is SAS's missing value.
BLANKS = ("", ".", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "<na>")
CURRENCIES = "$€£¥"
SPACES = " \t\r\n\u00a0\u202f"
#: Dropped before a number is read, along with the thousands separator.
NOISE = f"{CURRENCIES}{SPACES}%')"
#: Read as a minus sign.
MINUSES = "(\u2212"

_CODE = re.compile(r"0\d|\d{16,}$")


def pattern(comma: bool) -> str:
    """A whole text that is a number, in syntax that Python, Polars and the databases share."""
    point, thousands = separators(comma)
    whole = f"(?:[1-9][0-9]{{0,2}}(?:[{thousands}' \u00a0\u202f][0-9]{{3}})+|[0-9]+)"
    digits = f"(?:{whole}(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:e[-+]?[0-9]+)?"
    money, sign, gap = f"[{CURRENCIES}]", "[-+\u2212]", "[ \\t\\r\\n\u00a0\u202f]*"
    unit = f"(?:{gap}(?:%|{money}))?"
    signed = f"(?:{sign}?(?:{money}{gap})?|{money}{gap}{sign}){digits}{unit}"
    bracketed = f"(?:{money}{gap})?[(]{money}?{digits}{unit}[)]"
    return f"(?i)^{gap}(?:{signed}|{bracketed}|{sign}?inf(?:inity)?){gap}$"


def separators(comma: bool) -> tuple[str, str]:
    """The decimal mark and the thousands separator."""
    return (",", ".") if comma else (".", ",")


def swaps(comma: bool) -> dict[str, str]:
    """What replaces each character to leave plain digits; in this order, if done one by one."""
    point, thousands = separators(comma)
    found = dict.fromkeys(NOISE + thousands, "") | dict.fromkeys(MINUSES, "-")
    return found | {point: "."} if comma else found


GRAMMARS = {comma: re.compile(pattern(comma), re.ASCII) for comma in (False, True)}
_CLEANERS = {comma: str.maketrans(swaps(comma)) for comma in (False, True)}


def is_blank(text: str) -> bool:
    return text.strip(SPACES).lower() in BLANKS


def parse(text: str, comma: bool = False) -> float | None:
    """The number that a text stands for: NaN for a blank, None if it is no number.

    A percentage keeps its figure: "13.5%" is 13.5.
    """
    bare = text.strip(SPACES)
    if GRAMMARS[comma].fullmatch(bare):
        return float(bare.translate(_CLEANERS[comma]))
    return math.nan if is_blank(bare) else None


def uses_comma(texts: Sequence[str]) -> bool | None:
    """False if all are numbers with a decimal point, True if with a comma, else None."""
    for comma in (False, True):
        if all(parse(text, comma) is not None for text in texts):
            return comma
    return None


def why_not_numbers(texts: Sequence[str]) -> str | None:
    """Why texts that all read as numbers should still stay text."""
    bare = [text.strip(SPACES) for text in texts if not is_blank(text)]
    if code := next((text for text in bare if _CODE.match(text)), None):
        return f"{code!r} looks like a code"
    if len({mark for mark in CURRENCIES if any(mark in text for text in bare)}) > 1:
        return "it mixes currencies"
    if len({"%" in text for text in bare if text.strip("0.,%")}) > 1:
        return "only some values are percentages"
    return None


def note(texts: Sequence[str], comma: bool) -> str:
    """Say that text was read as numbers, with the example most open to doubt."""
    example = max(texts, key=lambda text: ("," in text, not is_blank(text), text))
    number = parse(example, comma)
    shown = "missing" if number is None or math.isnan(number) else f"{number:.15g}"
    return f"Text is read as numbers: {example!r} is {shown}."
