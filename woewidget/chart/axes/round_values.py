"""The numbers and dates that a drag prefers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import ROUND_FLOOR, Decimal

import numpy as np

from ...core.decimals import Floats
from .base import ROUND_STOPS

#: Calendar steps, longest first: a numpy unit, how many of it, and how far past a multiple its
#: zero lies. Zero is the year 1970, or its first day, a Thursday; weeks are to start on Monday.
_CALENDAR = (
    *(("Y", count, 1970) for count in (100, 10, 5, 1)),
    *(("M", count, 0) for count in (6, 3, 1)),
    *(("D", 7, 3), ("D", 1, 0), ("h", 6, 0), ("h", 1, 0), ("m", 15, 0), ("m", 1, 0), ("s", 1, 0)),
)
_SECONDS_A_DAY = 86_400
#: The first and last days that can be written as dates.
_DAYS = (-719_162, 2_932_896)
_MOST_DIGITS = 15
#: The room that a stop needs on either side: little if it is very round, else a good deal.
_LITTLE_ROOM, _MUCH_ROOM = 0.8 / ROUND_STOPS, 2.5 / ROUND_STOPS

#: Candidate stops that are equally round, and the room that each needs.
Tier = tuple[Floats, float]


def date_tiers(days: Floats, whole: bool) -> Iterator[Tier]:
    """The start of each day's century, decade, ..., month, week, and so on down."""
    seconds = (days.clip(*_DAYS) * _SECONDS_A_DAY).round().astype(np.int64).astype("M8[s]")
    for unit, count, offset in _CALENDAR:
        if whole and unit in "hms":
            return
        units = seconds.astype(f"M8[{unit}]").astype(np.int64)
        starts = (units - (units + offset) % count).astype(f"M8[{unit}]").astype("M8[s]")
        found = np.unique(starts.astype(np.int64)) / _SECONDS_A_DAY
        yield found[found >= _DAYS[0]], _LITTLE_ROOM if unit in "YM" else _MUCH_ROOM


def number_tiers(values: Floats, whole: bool) -> Iterator[Tier]:
    """Zero; then 74,574 as 50,000, as 70,000, as 74,000, as 74,500, and so on down."""
    yield np.zeros(1), _LITTLE_ROOM
    exact = [Decimal(repr(value)) for value in values[np.isfinite(values)].tolist()]
    for digits in range(_MOST_DIGITS):
        for lead in (5, 1):
            steps = [Decimal(lead).scaleb(value.adjusted() - digits) for value in exact]
            found = {
                float((value / step).to_integral_value(ROUND_FLOOR) * step)
                for value, step in zip(exact, steps, strict=True)
                if step >= 1 or not whole
            }
            yield np.array(sorted(found)), _LITTLE_ROOM if digits < 2 else _MUCH_ROOM
        exact = [value for value in exact if len(value.normalize().as_tuple().digits) > digits + 1]


def spread_out(
    tiers: Iterator[Tier], usable: Callable[[Floats], Floats], spots: Callable[[Floats], Floats]
) -> Floats:
    """The roundest candidates first, each only where there is still room for it."""
    taken: dict[float, float] = {}
    for candidates, room in tiers:
        cuts = usable(candidates)
        for cut, spot in zip(cuts.tolist(), spots(cuts).tolist(), strict=True):
            if all(abs(spot - other) >= room for other in taken):
                taken[spot] = cut
    return np.array(sorted(taken.values()))
