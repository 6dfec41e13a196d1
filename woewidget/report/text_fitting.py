"""Fit text into the room that a picture has for it. Widths are in ems.

The reader's fonts are not known, so widths are those of a wide one, such as DejaVu Sans.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ..core.bins import LEVELS_IN_LABEL, Bins

#: The distance between two lines of text.
LINE = 1.3
_GAP = 0.6
_WIDTHS = {
    **dict.fromkeys(" .,:;'|ijlIJ", 0.34),
    **dict.fromkeys("()[]-/!frt", 0.42),
    **dict.fromkeys("aceksvxyz", 0.62),
    **dict.fromkeys("0123456789$_bdghnopqu", 0.64),
    **dict.fromkeys("mMW@%", 1.0),
}
#: XML has no way to write these.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Labels(NamedTuple):
    """The lines under each bar. If even upright ones would touch, some bars have none."""

    lines: list[list[str]]
    upright: bool

    @property
    def height(self) -> float:
        if self.upright:
            return max(text_width(line) for lines in self.lines for line in lines)
        return LINE * max(map(len, self.lines))


def text_width(text: str) -> float:
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter.isascii():
        return _WIDTHS.get(letter, 0.84)
    return 1.3 if unicodedata.east_asian_width(letter) in "WF" else 1.0


def one_line(text: str, room: float = math.inf) -> str:
    """Text without line breaks or control characters, cut short with … if it is too wide."""
    text = _UNWRITABLE.sub("\ufffd", " ".join(text.split()))
    return text if text_width(text) <= room else _start(text, room - 1).rstrip() + "…"


def fit_across(texts: list[str], slot: float) -> bool:
    return max(map(text_width, texts)) <= slot - _GAP


def bin_labels(bins: Bins, slot: float, most: int, depth: float = 14) -> Labels:
    """Each bin's label, in `most` lines across its slot, or else upright and `depth` long."""
    rows, room = range(len(bins.ids)), slot - _GAP
    if room >= 5 or fit_across([word for text in bins.table.labels for word in text.split()], slot):
        across = [_fitted(bins, row, room, most) for row in rows]
        if all(across):
            return Labels(across, False)
    every, most = math.ceil(LINE / slot), min(max(1, int(slot / LINE / 1.2)), 3)
    lines = [_wrapped(one_line(label), depth / 2) for label in bins.table.labels]
    # Short lines leave more height for the bars.
    if any(len(own) > most or max(map(text_width, own)) > depth for own in lines):
        lines = [
            _fitted(bins, row, depth, most) or [one_line(bins.table.labels[row], depth)]
            for row in rows
        ]
    return Labels([own if row % every == 0 else [] for row, own in enumerate(lines)], True)


def _fitted(bins: Bins, row: int, room: float, most: int) -> list[str]:
    """The fullest wording that fits in so many lines, or nothing."""
    for wording in _wordings(bins, row, room, most):
        lines = _wrapped(one_line(wording), room)
        if len(lines) <= most and max(map(text_width, lines)) <= room:
            return lines
    return []


def _wordings(bins: Bins, row: int, room: float, most: int) -> Iterator[str]:
    """A label, and then for a group shorter ones, which name fewer of its levels."""
    label = bins.table.labels[row]
    yield label
    if not bins.variable.categorical:
        return
    names, merged = [label], ""
    if row < bins.ordinary:
        names = [bins.variable.text(level) for level in bins.layout.groups[row]]
        merged = label.removeprefix(bins.own_labels[row])
    for count in range(min(len(names), LEVELS_IN_LABEL), 0, -1):
        rest = f" and {len(names) - count:,} more" * (count < len(names)) + merged
        yield _short_words(", ".join(names[:count]), room) + rest
    for lines in range(most, 0, -1):
        yield _short_words(one_line(names[0], lines * room - 1), room) + rest


def _short_words(text: str, room: float) -> str:
    return re.sub(r"[^\s_]+_?", lambda word: one_line(word[0], room), text)


def _wrapped(text: str, room: float) -> list[str]:
    """Lines end at a space, or after an underscore in a word that is too long."""
    lines = [""]
    for word in text.split(" "):
        parts = [word] if text_width(word) <= room else re.split("(?<=_)(?=.)", word)
        for number, part in enumerate(parts):
            longer = f"{lines[-1]}{' ' * (number == 0)}{part}".lstrip()
            if text_width(longer) <= room or not lines[-1]:
                lines[-1] = longer
            else:
                lines.append(part)
    return lines


def _start(text: str, room: float) -> str:
    for size, letter in enumerate(text):
        if (room := room - text_width(letter)) < 0:
            return text[:size]
    return text
