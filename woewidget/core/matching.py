"""How a value finds its level when its column has another type, or other padding, than in fitting.

Where all the levels are numbers, or all are dates, a column is read as that and then compared.
Otherwise text is compared as text, and a number finds the one level that spells it.

A file's value labels give a level more spellings: its code if it is a label, or its label if it is
a code. Where the two clash, a number is taken for a code, and text for the level that it spells.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from .decimals import widened_twins
from .text_dates import ISO_PATTERN, as_iso, days_of
from .text_numbers import FLAGS, SPACES, as_plain, is_special_missing
from .variable import MISSING, Apart, Level, Variable

_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]+([.][0-9]+)?")
#: From here on, whole numbers that differ can be the same double.
_EXACT = 2**53
#: Text cannot be compared with a range, so one of up to this many whole numbers is spelt out.
_LONGEST_SPELT_RANGE = 100


@dataclass(frozen=True)
class Matching:
    variable: Variable
    #: Every level and special code.
    levels: tuple[Level, ...]

    @cached_property
    def compares(self) -> Literal["number", "date", "text"]:
        if self.levels and all(not isinstance(v, str) and not _too_long(v) for v in self.levels):
            return "number"
        if self._coded:
            return "text"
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
        return self._spelt_numbers | {level: number for number, level in self._coded.items()}

    @cached_property
    def by_number(self) -> dict[float, Level]:
        """Every number that finds a level. Several codes may share a label."""
        own = self.numbers if self.compares == "date" else self._spelt_numbers
        found = {number: level for level, number in own.items()} | self._coded
        # A float32's 0.1 may have been widened. A whole number's twin could be another code.
        fractions = [] if self.compares == "date" else [n for n in found if n % 1]
        twins = {twin: found[n] for n in fractions for twin in widened_twins(n)}
        return found | {twin: level for twin, level in twins.items() if twin not in found}

    @cached_property
    def by_text(self) -> dict[str, Level]:
        """Every text that finds a level."""
        found = {text: level for level, text in self.texts.items()}
        for code, label in self.variable.value_labels:
            if label in self._known or code in self._known:
                for text in (self._text(label), *self._spellings(code)):
                    found.setdefault(text, label if label in self._known else code)
        return found

    @cached_property
    def gaps(self) -> tuple[str, ...]:
        """The texts that mean missing, where text is compared."""
        codes: list[Level] = []
        for low, high in self.variable.missing_ranges:
            if high - low < _LONGEST_SPELT_RANGE:
                codes += [low, *range(math.ceil(low), math.floor(high) + 1), high]
        for code, label in self.variable.value_labels:
            codes += [code, label] if self._is_missing(code) else []
        texts = [*self.variable.gaps, *(text for code in codes for text in self._spellings(code))]
        return tuple(text for text in dict.fromkeys(texts) if text not in self.by_text)

    def find(self, value: Level) -> Level | Apart:
        """The level that a value stands for, or MISSING, or else the value itself."""
        if value in self._known:
            return self._known[value]
        number: float | None = None
        form = self.variable.number_format
        if not isinstance(value, str) and self.numbers:
            number = None if self.compares == "date" else value
        elif self.compares == "text":
            text = self._text(value)
            return MISSING if text in self.gaps else self.by_text.get(text, value)
        elif self.compares == "number":
            number = math.nan if is_special_missing(value) else form.read(str(value))
        else:
            blank = as_plain(str(value)) in form.blanks
            number = math.nan if blank else days_of(as_iso(str(value), self.variable.date_format))
        if number is None or number in self.by_number:
            return value if number is None else self.by_number[number]
        return MISSING if number != number or self.variable.declares_missing(number) else value

    def _is_missing(self, code: Level) -> bool:
        if isinstance(code, str):
            return code in self.variable.gaps
        return bool(self.variable.declares_missing(code))

    def _spellings(self, code: Level) -> list[str]:
        """A whole number that was stored as a double may be written with a point."""
        if isinstance(code, str) or code != int(code):
            return [self._text(code)]
        return [str(int(code)), f"{int(code)}.0"]

    def _text(self, value: Level) -> str:
        return str(value).strip(SPACES) if self.trims else str(value)

    @cached_property
    def _known(self) -> dict[Level, Level]:
        return {level: level for level in self.levels}

    @cached_property
    def _coded(self) -> dict[float, Level]:
        """The levels that are value labels, by their numeric codes."""
        pairs = self.variable.value_labels
        return {float(n): v for n, v in pairs if v in self._known and not isinstance(n, str)}

    @cached_property
    def _spelt_numbers(self) -> dict[Level, float]:
        spelt = {level: n for level in self.levels if (n := _spelt(level)) is not None}
        if any(map(_too_long, spelt.values())):
            return {}  # every system can write a whole number as text exactly
        codes = dict(self.variable.value_labels) if self._coded else {}
        if any(isinstance(v, str) and codes.get(n, v) != v for v, n in spelt.items()):
            return {}  # labels such as "1" to "5" for the codes 0 to 4
        times = Counter(spelt.values())
        return {v: float(n) for v, n in spelt.items() if times[n] == 1 or not isinstance(v, str)}


def _spelt(level: Level) -> float | None:
    if not isinstance(level, str):
        return level
    text = level.strip(SPACES)
    if not _PLAIN_NUMBER.fullmatch(text) or len(text) > 100:
        return FLAGS.get(text.lower())
    return float(text) if "." in text else int(text)


def _too_long(number: Level) -> bool:
    return isinstance(number, int) and abs(number) >= _EXACT
