"""What is known of a column apart from its counts: its name, how it is read, and its codes."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal, NamedTuple

from .decimals import number_text, shortest_between
from .text_numbers import COMMA, POINT, NumberFormat, is_special_missing, stand_in

Level = str | int | float | bool

#: `text` and `text_comma` are numbers stored as text, with a decimal point or a decimal comma.
Reading = Literal["number", "float32", "float16", "text", "text_comma", "date", "duration", "level"]

#: Dates are held as days since this moment, and durations as days.
EPOCH = datetime(1970, 1, 1)
MICROSECONDS_A_DAY = 86_400e6


class Apart(NamedTuple):
    """Rows kept apart from the ordinary values: a special code, out of range, or missing."""

    kind: Literal["special", "outside", "missing"]
    code: Level = ""


MISSING = Apart("missing")
OUTSIDE = Apart("outside")


@dataclass(frozen=True)
class Target:
    """How the target was read. `bad` is empty for a fractional target."""

    name: Level | None = None
    bad: tuple[Level, ...] = (1,)
    clip: bool = False
    weight: Level | None = None
    weighted: bool = False
    inferred: bool = True
    #: The values that mean good, if they were named. Then all others are left out.
    good: tuple[Level, ...] = ()
    #: The name of the frequencies, and whether there were any.
    frequency: Level | None = None
    counted: bool = False
    #: What is worth saying about the rows. It holds for every variable alike.
    notes: tuple[str, ...] = ()

    @property
    def meaning(self) -> str:
        name = "y" if self.name is None else self.name
        if not self.bad:
            return f"{name} counts as bad, 1 − {name} as good"
        return f"counted as bad: {name} = {' or '.join(level_text(value) for value in self.bad)}"

    @property
    def description(self) -> str:
        weight = "weighted" if self.weight is None else f"weighted by {self.weight}"
        return f"{self.meaning} · {weight}" if self.weighted else self.meaning


@dataclass(frozen=True)
class Variable:
    name: Hashable = None
    reading: Reading = "number"
    special: tuple[Level, ...] = ()
    valid_range: tuple[float | None, float | None] = (None, None)
    label: str | None = None
    target: Target = Target()
    notes: tuple[str, ...] = ()
    #: If an engine counted the column on a grid: its significant digits and its closed side.
    grid: tuple[int, str] | None = None
    #: The order that was given to its levels.
    order: tuple[Level, ...] | Literal["natural"] | None = None
    #: The special codes of a numeric column that are text. `special` holds their stand-ins.
    words: tuple[str, ...] = ()
    #: The form of dates that were held as text, as for strptime.
    date_format: str | None = None
    #: Texts that its file had for missing, which a table of that file's raw text still holds.
    gaps: tuple[str, ...] = ()
    #: For levels that are numbers: whether their file had decimal commas.
    comma_levels: bool = False
    #: What some of the special codes stand for.
    code_names: tuple[tuple[Level, str], ...] = ()
    #: The codes that its file has labels for. A code and its label always find the same bin.
    value_labels: tuple[tuple[Level, str], ...] = ()
    #: The numbers or days that its file declares missing, as ranges that include their ends.
    missing_ranges: tuple[tuple[float, float], ...] = ()

    @property
    def categorical(self) -> bool:
        return self.reading == "level"

    @property
    def from_text(self) -> bool:
        """Whether its numbers or dates were held as text."""
        return self.reading in ("text", "text_comma") or self.date_format is not None

    @cached_property
    def number_format(self) -> NumberFormat:
        """How any text in a column of numbers is read."""
        marks = COMMA if self.reading == "text_comma" or self.comma_levels else POINT
        if not (self.words or self.gaps or self.categorical or self.value_labels):
            return marks
        labels = [(label, float(n)) for n, label in self.value_labels if not isinstance(n, str)]
        return replace(
            marks, codes=self.words, gaps=self.gaps, lenient=self.categorical, labels=tuple(labels)
        )

    def declares_missing(self, numbers: Any) -> Any:
        """Whether a number, or each of an array or an expression, is in the `missing_ranges`."""
        found: Any = False
        for low, high in self.missing_ranges:
            found = ((numbers >= low) & (numbers <= high)) | found
        # A stand-in is far below zero, where a range with no lower end would take it in.
        for code in self.stand_ins:
            found = (numbers != code) & found
        return found

    @cached_property
    def stand_ins(self) -> dict[Level, str]:
        return {stand_in(word): word for word in self.words}

    @property
    def title(self) -> str:
        return "x" if self.name is None else str(self.name)

    @property
    def mention(self) -> str:
        """The column as a message names it."""
        return "x" if self.name is None else f"Column {self.name!r}"

    def text(self, value: Level) -> str:
        """A cut, code or level exactly as it is applied."""
        if self.categorical:
            return level_text(value)
        if self.reading == "date":
            return moment(float(value)).isoformat(" ").removesuffix(" 00:00:00")
        return self.stand_ins.get(value) or number_text(float(value))

    def as_written(self, value: Level) -> Level:
        """A cut or code as a user would give it."""
        return self.text(value) if self.reading == "date" or value in self.stand_ins else value

    def code_order(self, code: Level) -> tuple[bool, Level]:
        """A sort key for the codes of a numeric column, with .a, .b and so on last."""
        word = self.stand_ins.get(code, "")
        return (True, word) if is_special_missing(word) else (False, code)

    def noting(self, note: str | None) -> Variable:
        return replace(self, notes=(*self.notes, note)) if note else self

    def apart_text(self, key: Apart) -> str:
        if key.kind == "special":
            name = dict(self.code_names).get(key.code)
            return f"Special {self.text(key.code)}" + (f": {name}" if name else "")
        return "Missing" if key == MISSING else "Out of range"

    def cut_between(self, below: float, above: float, closed: str) -> float:
        cut = shortest_between(below, above, closed, self.grid is None)
        if self.reading != "date" or self.grid or cut.is_integer():
            return cut
        seconds = [round(day * MICROSECONDS_A_DAY) / 1e6 for day in (below, above)]
        return round(shortest_between(seconds[0], seconds[1], closed) * 1e6) / MICROSECONDS_A_DAY


def moment(days: float) -> datetime:
    """The roundest date and time that a number of days since 1970 stands for.

    In the year 9999 a float tells only 40 microseconds apart, and 59.997 s must stay that.
    """
    least, most = (
        (end - EPOCH) // timedelta(microseconds=1) for end in (datetime.min, datetime.max)
    )
    exact = min(max(days * MICROSECONDS_A_DAY, least), most)
    rounded = (min(round(round(exact), -places), most) for places in range(6, -1, -1))
    ticks = next((n for n in rounded if n / MICROSECONDS_A_DAY == days), min(round(exact), most))
    return EPOCH + timedelta(microseconds=ticks)


def level_text(level: Level) -> str:
    """A level for a label, quoted where it could be taken for something else."""
    if not isinstance(level, str):
        return str(level)
    reserved = level.startswith(("Missing", "Special ", "Unseen", "Out of range", '"'))
    if reserved or not level or level != level.strip() or ", " in level or " + " in level:
        return f'"{level}"'
    return level


def level_sort_key(level: Level) -> tuple[bool, Level]:
    """A sort key that puts numbers before text."""
    return isinstance(level, str), level
