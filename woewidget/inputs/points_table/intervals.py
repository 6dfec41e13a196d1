"""A variable's ranges and single numbers as cuts and special codes, with no gap or overlap."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ...core import text_numbers
from ...core.errors import WoeError
from ...core.text_dates import days_of
from ...core.variable import Variable
from .ranges import Range, is_date, is_value, read_range
from .rows import Row
from .spellings import Part

_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}\D*$")


@dataclass(frozen=True)
class Interval:
    row: Row
    low: float
    high: float
    has_low: bool = True
    has_high: bool = True
    bracketed: bool = False
    #: The decimals that each end was written with.
    places: tuple[int, int] = (0, 0)

    def holds(self, x: float) -> bool:
        on_end = (x == self.low and self.has_low) or (x == self.high and self.has_high)
        return on_end or self.low < x < self.high


class Code(NamedTuple):
    value: float
    #: None for a value that has no bin, such as the 0 before (0, 5].
    row: Row | None
    name: str = ""


class NumberLine(NamedTuple):
    """Where the intervals meet. `rows` has the row of each."""

    variable: Variable
    closed: str
    cuts: tuple[float, ...]
    rows: list[Row]
    codes: list[Code]


def read_scale(
    variable: Variable, parts: Sequence[tuple[Row, Part]], commas: bool, notes: list[str]
) -> NumberLine:
    written = [(row, part, _range(row, part)) for row, part in parts]
    ends = [(row, e) for row, _, span in written if span for e in span[:2] if e is not None]
    bracketed = all(span.bracketed for _, _, span in written if span and span.low != span.high)
    variable, number = _reader(variable, ends, commas, bracketed, notes)
    ranges, singles, codes = [], [], []
    for row, part, span in written:
        if span is None:
            word = str(part.value)
            variable = replace(variable, reading="text", words=(*variable.words, word))
            codes.append(Code(text_numbers.stand_in(word), row, part.name))
            continue
        low = -math.inf if span.low is None else number(span.low)
        high = math.inf if span.high is None else number(span.high)
        places = _places(span.low, low), _places(span.high, high)
        if part.kind == "special":
            codes.append(Code(low, row, part.name))
        elif low < high:
            ranges.append(Interval(row, low, high, *span[2:], places))
        elif low == high and span.has_low and span.has_high:
            singles.append(Interval(row, low, high, places=places))
        else:
            raise row.refusal("holds no value. Write its lower end first, and with every digit.")
    if not ranges:
        ranges.append(singles.pop(0))
    codes += _place_singles(ranges, singles, variable, notes)
    for code in codes:
        _close_at(code.value, ranges)
    return _joined(variable, sorted(ranges, key=lambda r: (r.low, r.high)), codes, notes)


def _range(row: Row, part: Part) -> Range | None:
    """None for a special code that is a word."""
    text = str(part.value)
    if is_value(single := text.removeprefix("=").strip()):
        return Range(single, single)
    if part.kind == "special" and text.lower() not in ("code", "codes", "value", "values"):
        return None
    if found := read_range(text, str(row.variable)):
        return found
    raise row.refusal(
        f"cannot be read: the variable has ranges, but {text!r} is none. Write a range such as "
        "'10 <= x < 20', a code such as 'Special 999' or 'Special NH', 'Missing' or 'All other'. "
        "If the column holds these bins as text, put each in double quotes."
    )


def _reader(
    variable: Variable,
    ends: list[tuple[Row, str]],
    commas: bool,
    bracketed: bool,
    notes: list[str],
) -> tuple[Variable, Callable[[str], float]]:
    """All of a variable's numbers are read in one way."""
    dated = 2 * sum(is_date(text) for _, text in ends) > len(ends)
    comma = any(text_numbers.uses_comma([text]) for _, text in ends if not is_date(text))
    found: dict[str, float] = {}
    for row, text in ends:
        value = days_of(text.upper()) if dated else text_numbers.parse(text, comma)
        if value is None or not math.isfinite(value) or is_date(text) != dated:
            raise row.refusal(
                f"has {text!r}, which is not a {'date' if dated else 'number'} like the variable's "
                "others. Write them all in one way. A spreadsheet may turn a range into a date."
            )
        found[text] = value + 0.0
    if dated:
        return replace(variable, reading="date"), found.__getitem__
    others = {text: text_numbers.parse(text, not comma) for text in found}
    doubts = [(row, text) for row, text in ends if others[text] != found[text]]
    if doubts and None not in others.values() and not bracketed:
        row, text = doubts[0]
        if commas:
            raise row.refusal(
                f"has {text!r}, which could be {found[text]:g} or {others[text]:g}. Write it with "
                "no mark between thousands, or with another number of decimals."
            )
        notes.append(f"{variable.title}: {text!r} is read as {found[text]:.15g}.")
    elif percent := next((text for text in found if "%" in text and found[text]), None):
        notes.append(f"{variable.title}: {percent!r} is read as {found[percent]:.15g}.")
    return variable, found.__getitem__


def _place_singles(
    ranges: list[Interval], singles: list[Interval], variable: Variable, notes: list[str]
) -> list[Code]:
    """Those that continue the ranges, as in 0, 1, 2-5, are added to them. The rest are codes."""
    codes = []
    for one in list(singles):
        host = next((span for span in ranges if span.holds(one.low)), None)
        if host and not host.bracketed and (math.isfinite(host.high - host.low) or _on(one, host)):
            raise _overlap(one, host, f"If it is a code, write 'Special {variable.text(one.low)}'.")
        if host:
            notes.append(f"{variable.title}: {variable.text(one.low)} is read as a special code.")
        if host or _close_at(one.low, ranges):
            codes.append(Code(one.low, one.row))
            singles.remove(one)
    while near := [s for s in singles if any(_steps(s, r) or _steps(r, s) for r in ranges)]:
        ranges += near
        singles = [one for one in singles if one not in near]
    return codes + [Code(one.low, one.row) for one in singles]


def _on(one: Interval, host: Interval) -> bool:
    return one.low in (host.low, host.high)


def _close_at(value: float, ranges: list[Interval]) -> bool:
    """A code is tried first, so a range that stops just short of it may as well hold it."""
    if not any(span.holds(value) for span in ranges):
        for n, span in enumerate(ranges):
            if value in (span.low, span.high):
                is_low = value == span.low
                ranges[n] = replace(span, has_low=True) if is_low else replace(span, has_high=True)
                return True
    return False


def _steps(below: Interval, above: Interval) -> bool:
    """Whether one follows the other by one in the last decimal place, as 26-35 follows 18-25."""
    if not (below.has_high and above.has_low and math.isfinite(above.low - below.high)):
        return False
    high, low = Decimal(repr(below.high)), Decimal(repr(above.low))
    return low - high == Decimal(1).scaleb(-max(below.places[1], above.places[0]))


def _places(text: str | None, number: float) -> int:
    """The digits after the last mark, unless that mark parts thousands."""
    found = re.search(r"[.,](\d+)\D*$", text or "")
    return len(found[1]) if found and not (number % 1 == 0 and _THOUSANDS.search(text or "")) else 0


def _joined(
    variable: Variable, ranges: list[Interval], codes: list[Code], notes: list[str]
) -> NumberLine:
    pairs, text = list(pairwise(ranges)), variable.text
    for below, above in pairs:
        if above.low < below.high or (above.low == below.high and below.has_high and above.has_low):
            raise _overlap(below, above, "Give each value one bin, as in '10 <= x < 20'.")
    sides = [below.has_high for below, above in pairs if below.high == above.low]
    right = 2 * sum(sides) > len(sides)
    cuts, stepped, taken = [], [], {code.value for code in codes}
    for below, above in pairs:
        cuts.append(cut := below.high if right else above.low)
        if _steps(below, above):
            stepped.append(f"between {text(below.high)} and {text(above.low)}")
        elif below.high < above.low or not (below.has_high or above.has_low):
            ends = dict.fromkeys(map(text, (below.high, above.low)))
            raise WoeError(
                f"Rows {below.row} and {above.row} leave a gap {'from' if len(ends) > 1 else 'at'} "
                f"{' to '.join(ends)}. Add a bin for it, or widen one of them."
            )
        elif below.has_high != right and cut not in taken:
            # A variable is closed on one side, so a cut that is closed on the other is a code.
            codes.append(Code(cut, (below if below.has_high else above).row))
    if stepped:
        notes.append(
            f"{variable.title}: each range holds both its ends, and a value {stepped[0]} goes to "
            f"the {'higher' if right else 'lower'} bin."
        )
    first, last = ranges[0], ranges[-1]
    for end, held in ((first.low, first.has_low), (last.high, last.has_high)):
        if math.isfinite(end) and not held:
            codes.append(Code(end, None))
    low, high = (end if math.isfinite(end) else None for end in (first.low, last.high))
    variable = replace(variable, valid_range=(low, high))
    return NumberLine(
        variable, "right" if right else "left", tuple(cuts), [r.row for r in ranges], codes
    )


def _overlap(one: Interval, other: Interval, remedy: str) -> WoeError:
    return WoeError(f"Rows {one.row} and {other.row} overlap. {remedy}")
