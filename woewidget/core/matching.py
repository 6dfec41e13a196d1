"""How a value finds its level when its column has another type, or other padding, than in fitting.

Where all the levels are numbers, or all are dates, a column is read as that and then compared.
Otherwise text is compared as text, and a number finds the one level that spells it.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from .text_dates import ISO_PATTERN, as_iso, days_of
from .text_numbers import FLAGS, SPACES, as_plain
from .variable import MISSING, Apart, Level, Variable

_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+([.][0-9]+)?")
#: From here on, whole numbers that differ can be the same double.
_EXACT = 2**53


@dataclass(frozen=True)
class Matching:
    variable: Variable
    #: Every level and special code.
    levels: tuple[Level, ...]

    @cached_property
    def compares(self) -> Literal["number", "date", "text"]:
        if self.levels and all(not isinstance(v, str) and not _too_long(v) for v in self.levels):
            return "number"
        if self.levels and all(re.match(ISO_PATTERN, str(v).strip(SPACES)) for v in self.levels):
            days = {days_of(str(level).strip(SPACES)) for level in self.levels}
            if len(days - {None}) == len(self.levels):
                return "date"
        return "text"

    @cached_property
    def trims(self) -> bool:
        """Padding is ignored, unless it is all that tells two levels apart."""
        texts = {str(level) for level in self.levels}
        return len({text.strip(SPACES) for text in texts}) == len(texts)

    @cached_property
    def texts(self) -> dict[Level, str]:
        """The text that finds each level. If 1 and "1" are both levels, it finds the second."""
        last = sorted(self.levels, key=lambda level: isinstance(level, str))
        return {level: text for text, level in {self._text(v): v for v in last}.items()}

    @cached_property
    def numbers(self) -> dict[Level, float]:
        """The number, or day since 1970, that finds each level. Of "1" and "01", 1 finds none."""
        if self.compares == "date":
            return {level: days_of(str(level).strip(SPACES)) or 0.0 for level in self.levels}
        spelt = {level: n for level in self.levels if (n := _spelt(level)) is not None}
        if any(map(_too_long, spelt.values())):
            return {}  # every system can write a whole number as text exactly
        times = Counter(spelt.values())
        return {v: float(n) for v, n in spelt.items() if times[n] == 1 or not isinstance(v, str)}

    @property
    def gaps(self) -> tuple[str, ...]:
        """The texts that mean missing, where text is compared."""
        return tuple(gap for gap in self.variable.gaps if gap not in self._by_text)

    def find(self, value: Level) -> Level | Apart:
        """The level that a value stands for, or MISSING, or else the value itself."""
        if value in self._known:
            return self._known[value]
        number: float | None = None
        if self.compares == "text":
            text = self._text(value)
            if not isinstance(value, str) and self.numbers:
                return self._by_number.get(value, value)
            return MISSING if text in self.gaps else self._by_text.get(text, value)
        form = self.variable.number_format
        if self.compares == "number":
            number = form.read(value) if isinstance(value, str) else value
        elif isinstance(value, str):
            blank = as_plain(value) in form.blanks
            number = math.nan if blank else days_of(as_iso(value, self.variable.date_format))
        return MISSING if number != number else self._by_number.get(number, value)

    def _text(self, value: Level) -> str:
        return str(value).strip(SPACES) if self.trims else str(value)

    @cached_property
    def _known(self) -> dict[Level, Level]:
        return {level: level for level in self.levels}

    @cached_property
    def _by_text(self) -> dict[str, Level]:
        return {text: level for level, text in self.texts.items()}

    @cached_property
    def _by_number(self) -> dict[float | None, Level]:
        return {number: level for level, number in self.numbers.items()}


def _spelt(level: Level) -> float | None:
    if not isinstance(level, str):
        return level
    text = level.strip(SPACES)
    if not _PLAIN_NUMBER.fullmatch(text) or len(text) > 100:
        return FLAGS.get(text.lower())
    return float(text) if "." in text else int(text)


def _too_long(number: Level) -> bool:
    return isinstance(number, int) and abs(number) >= _EXACT
