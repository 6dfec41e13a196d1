"""The order that a person would give to levels: A1 < A2 < B1, "< 1 year" < "2 years" < "10+"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from .errors import listing
from .variable import Level, Variable

_NUMBER = re.compile(r"(?:(?<![\w.])-)?\d+(?:,\d{3})*(?:\.\d+)?")
_BELOW = re.compile(r"[<≤]=?|\b(?:under|below|less than|fewer than|up to)\b")
_ABOVE = re.compile(r"[>≥]=?|\+|\b(?:over|above|more than|at least|or more|and up)\b")
#: What a number is multiplied by, so that "6 months" comes before "1 year".
_UNITS = {"day": 1, "week": 7, "month": 30.4375, "year": 365.25, "yr": 365.25, "k": 1e3}
_UNIT = re.compile(rf"(?<![a-z])({'|'.join(_UNITS)})s?\b")
_SCALE = ("very low", "low", "medium", "high", "very high")
_GRADE = re.compile(r"[a-z]\d{0,2}")


def in_order(levels: Iterable[Level], variable: Variable) -> list[Level]:
    """Levels in the variable's order. Those that it does not place go last."""
    ordered = sorted(levels, key=natural_key)
    if isinstance(variable.order, tuple):
        place = {level: index for index, level in enumerate(variable.order)}
        ordered.sort(key=lambda level: place.get(level, len(place)))
    return ordered


def unplaced(levels: Sequence[Level], variable: Variable) -> list[Level]:
    """The levels that the variable's order has no place for."""
    if isinstance(variable.order, tuple):
        named = set(variable.order)
        return [level for level in levels if level not in named]
    words = [level for level in levels if natural_key(level)[0]]
    return words if variable.order and len(words) < len(levels) else []


def unplaced_note(levels: Sequence[Level], variable: Variable) -> str | None:
    if not (rest := unplaced(levels, variable)):
        return None
    return (
        f"The order has no place for {listing(sorted(rest, key=natural_key))}, and any such level "
        "goes last. Give it a place in order=, or keep it out of the trend with special=."
    )


def natural_key(level: Level) -> tuple[Any, ...]:
    text = str(level).strip().lower()
    if not isinstance(level, str):
        return False, "", float(level), 0, [], text
    if text in _SCALE:
        return False, "", _SCALE.index(text), 0, [], text
    if _GRADE.fullmatch(text):
        return False, text[0], int(text[1:] or -1), 0, [], text
    if not (first := _NUMBER.search(text)):
        return True, text, 0, 0, [], text
    before, after = text[: first.start()], text[first.end() :]
    number, *others = (float(found.replace(",", "")) for found in _NUMBER.findall(text))
    side = -1 if _BELOW.search(before) else bool(_ABOVE.search(text)) and not others
    unit = _UNIT.search(after)
    return False, _words(before), number * (_UNITS[unit[1]] if unit else 1), side, others, text


def outside_a_natural_order(levels: Sequence[Level]) -> list[Level] | None:
    """If levels look like grades or amounts: the few, such as "n/a", that do not. Else None."""
    kinds = [_kind(level) for level in levels]
    usual, count = Counter(kinds).most_common(1)[0] if kinds else (None, 0)
    rest = [level for level, kind in zip(levels, kinds, strict=True) if kind != usual]
    return rest if usual and count >= 3 and len(rest) <= min(2, count // 3) else None


def _kind(level: Level) -> str | None:
    """The same for levels that are on one scale. Bare digits are codes until shown otherwise."""
    text = str(level).strip().lower()
    if text in _SCALE:
        return "scale"
    if _GRADE.fullmatch(text):
        return "grade"
    measured = re.search(r"\d(?: |[-–+]|k\b)|[<>≤≥ ]\d", text)
    return f"amount of {_words(text)}" if measured and isinstance(level, str) else None


def _words(text: str) -> str:
    """What is left of a text without its numbers, comparisons and units."""
    for pattern in (_BELOW, _ABOVE, _UNIT):
        text = pattern.sub(" ", text)
    return " ".join(word.rstrip("s") for word in re.findall(r"[^\W\d_]+", text) if word != "to")
