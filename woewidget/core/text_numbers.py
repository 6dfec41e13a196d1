"""Numbers stored as text: "13.5%", "$1,200", " 36 ", "(250)", "1.234,5"."""

from __future__ import annotations

import math
import re
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

#: In a column of numbers these mean missing, in any case. "." is SAS's missing value.
BLANKS = ("", ".", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "<na>")
#: The special missing values of Stata and SAS, in lower case. Each gets a bin where it occurs.
SPECIAL_MISSING = tuple(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz_")
FLAGS = {"true": 1.0, "false": 0.0}
#: What text that is no number is read as, where that only means that it matches no level.
STRAY = -1e300
CURRENCIES = "$€£¥"
SPACES = " \t\r\n\u00a0\u202f"

#: What makes a number plain ASCII. A tab or a line break may pad a number but may not part its
#: thousands, and the same goes for two spaces.
PLAIN = {
    **dict.fromkeys("\t\r\n", "  "),
    **dict.fromkeys("\u00a0\u202f", " "),
    **dict.fromkeys("€£¥", "$"),
    "\u2212": "-",
}
_WORDS = {
    **dict.fromkeys(BLANKS, math.nan),
    **dict.fromkeys(("inf", "+inf", "infinity", "+infinity"), math.inf),
    **dict.fromkeys(("-inf", "-infinity"), -math.inf),
}
_TO_PLAIN = str.maketrans(PLAIN)
_CODE = re.compile(r"0\d|\d{16,}$")


@dataclass(frozen=True)
class NumberFormat:
    """How text becomes a number. Every engine and every export takes these four steps:

    1. Replace each of PLAIN, trim spaces, and use lower case.
    2. Look it up in `words`, which has special codes, value labels, blanks and infinities.
    3. Anything else must match `pattern`, or it cannot be read.
    4. Make the `swaps`, in their order. That leaves digits which any system can cast.
    """

    point: str
    thousands: str
    #: Special codes that are not numbers, such as "NH".
    codes: tuple[str, ...] = ()
    #: More texts that mean missing.
    gaps: tuple[str, ...] = ()
    #: For numbers that are levels: true and false count, and other text is STRAY, not an error.
    lenient: bool = False
    #: Value labels, each with the number that it stands for.
    labels: tuple[tuple[str, float], ...] = ()

    @cached_property
    def words(self) -> dict[str, float]:
        words = _WORDS | dict.fromkeys(map(as_plain, self.gaps), math.nan)
        words |= FLAGS if self.lenient else {}
        plain = [(as_plain(label), number) for label, number in self.labels]
        times = Counter(label for label, _ in plain)
        for label, number in plain:
            if label and times[label] == 1 and not self._grammar.fullmatch(label):
                words[label] = number
        # SAS writes its .A as a bare letter, and so does pyreadstat.
        words |= {as_plain(c)[1]: stand_in(c) for c in self.codes if is_special_missing(c)}
        return words | {as_plain(code): stand_in(code) for code in self.codes}

    @property
    def blanks(self) -> list[str]:
        return self.words_by_value[0][1]

    @property
    def words_by_value(self) -> list[tuple[float, list[str]]]:
        """The blanks first, as NaN."""
        found: dict[str, list[str]] = {}
        for word, value in self.words.items():
            found.setdefault(repr(value), []).append(word)
        return [(float(value), words) for value, words in found.items()]

    @cached_property
    def pattern(self) -> str:
        """In the syntax that Python, Polars, SAS and the databases share."""
        whole = f"(?:[1-9][0-9]{{0,2}}(?:[{self.thousands}' ][0-9]{{3}})+|[0-9]+)"
        digits = f"(?:{whole}(?:[{self.point}][0-9]*)?|[{self.point}][0-9]+)(?:e[-+]?[0-9]+)?"
        amount = f"{digits}(?: *[%$])?"
        return f"^(?:(?:[-+]?(?:[$] *)?|[$] *[-+]){amount}|(?:[$] *)?[(][$]?{amount}[)])$"

    @cached_property
    def swaps(self) -> dict[str, str]:
        swaps = dict.fromkeys(f"$% '){self.thousands}", "") | {"(": "-"}
        return swaps if self.point == "." else swaps | {self.point: "."}

    def read(self, text: str) -> float | None:
        """NaN for a blank, and None for text that is no number. "13.5%" is 13.5."""
        plain = as_plain(text)
        if self._grammar.fullmatch(plain):
            return float(plain.translate(self._to_digits))
        return self.words.get(plain)

    @cached_property
    def _grammar(self) -> re.Pattern[str]:
        return re.compile(self.pattern)

    @cached_property
    def _to_digits(self) -> dict[int, str]:
        return {ord(old): new for old, new in self.swaps.items()}


POINT, COMMA = NumberFormat(".", ","), NumberFormat(",", ".")


def as_plain(text: str) -> str:
    return text.translate(_TO_PLAIN).strip(" ").lower()


def stand_in(code: str) -> float:
    """The number that stands for a text code in a column of numbers, far from any real value."""
    return float(f"-{zlib.crc32(as_plain(code).encode()) + 1}e60")


def stray_words(texts: Sequence[str], most: int = 5) -> list[str]:
    """The few texts that keep a column from being numbers; none if it is no such column."""
    for form in (POINT, COMMA):
        words = list(islice((text for text in texts if form.read(text) is None), most + 1))
        if 0 < len(words) <= most and len(texts) > 5 * len(words):
            return [] if why_not_numbers([text for text in texts if text not in words]) else words
    return []


def is_blank(text: str) -> bool:
    return as_plain(text) in BLANKS


def is_special_missing(value: object) -> bool:
    return isinstance(value, str) and value.strip(SPACES).lower() in SPECIAL_MISSING


def parse(text: str, comma: bool = False) -> float | None:
    return (COMMA if comma else POINT).read(text)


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
