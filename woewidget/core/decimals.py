"""Numbers as people write them: short cuts, round steps, and float32 read as its decimal."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
#: The types of float that count as the decimal that they print as.
NARROW: dict[str, Any] = {"float32": np.float32, "float16": np.float16}


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    value = float(value) + 0.0
    return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)


def shortest_between(below: float, above: float, closed: str, keep_whole: bool = True) -> float:
    """The shortest decimal that, as a cut, separates two neighbouring values.

    With `keep_whole`, a whole number on the closed side is kept, as in the papers' tables
    (491, not 500).
    """
    if closed == "left":
        return -shortest_between(-above, -below, "right", keep_whole) + 0.0
    if below == -math.inf:
        if above == math.inf:
            return 0.0
        return shortest_between(above - abs(above) / 2 - 1, above, closed, False)
    if below.is_integer() and (keep_whole or not below):
        return below + 0.0
    exact = Decimal(repr(below))
    coarsest = Decimal(repr(max(abs(below), abs(above) if above < math.inf else 0))).adjusted() + 1
    for power in range(coarsest, int(exact.as_tuple().exponent), -1):
        cut = float(exact.scaleb(-power).to_integral_value(ROUND_CEILING).scaleb(power))
        if below <= cut < above:
            return cut + 0.0
    return below


def round_step(width: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `width`."""
    power = math.floor(math.log10(max(width, 1e-300)))
    steps = (float(f"{lead}e{power}") for lead in (1, 2, 5, 10))
    return next(step for step in steps if step >= width * (1 - 1e-9))


def multiples(low: float, high: float, step: float) -> Floats:
    """The multiples of a round step within [low, high], each exactly its short decimal."""
    unit = Decimal(repr(step))
    first, last = math.floor(low / step), math.ceil(high / step)
    values = np.array([float(unit * k) for k in range(first, last + 1)])
    return np.unique(values[(values >= low) & (values <= high)])


def widen(values: NDArray[np.floating]) -> Floats:
    """Narrow floats as the float64 of their printed decimal, so that float32 0.1 is 0.1."""
    if values.dtype != np.float32:
        return values.astype(str).astype(np.float64)
    wide = values.astype(np.float64)
    todo = np.flatnonzero(np.isfinite(wide) & ((wide != np.rint(wide)) | (np.abs(wide) > 2**24)))
    # Rounding by a power of ten is exact while that power is a whole float64; text does the rest.
    size = np.abs(wide[todo])
    plain = (size > 1e-13) & (size < 1e6)
    odd, todo = todo[~plain], todo[plain]
    wide[odd] = values[odd].astype(str).astype(np.float64)
    scale = _POWERS[5 - np.floor(np.log10(size[plain])).astype(np.intp)]
    for _ in range(4):
        rounded = np.rint(wide[todo] * scale) / scale
        same = rounded.astype(np.float32) == values[todo]
        wide[todo[same]] = rounded[same]
        todo, scale = todo[~same], scale[~same] * 10
    return wide


def narrow_threshold(cut: float, closed: str, dtype: Any = np.float32) -> float:
    """The narrow float that splits raw values of its type as `cut` splits their decimals."""
    with np.errstate(over="ignore"):
        near = dtype(cut)
        printed = float(str(near))
        if closed == "right" and printed > cut:
            near = np.nextafter(near, dtype(-np.inf))
        elif closed == "left" and printed < cut:
            near = np.nextafter(near, dtype(np.inf))
    return float(near)


def widened_twins(value: float, dtype: Any = np.float32) -> tuple[float, ...]:
    """What the narrow float that prints as this decimal is read as, once a cast has widened it."""
    with np.errstate(over="ignore"):
        near = dtype(value)
    return (float(near), float(str(np.float32(near)))) if float(str(near)) == value else ()


def as_printed(values: Floats, dtype: Any) -> Floats:
    """Values that a cast has widened, as the decimals that they printed as before it."""
    with np.errstate(over="ignore"):
        narrow = values.astype(dtype)
    return np.where(narrow == values, widen(narrow), values)


_POWERS = np.array([float(10**power) for power in range(23)])
