"""Read the target: which rows are bad, which good, and which have no outcome."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.decimals import Flags, Floats
from ..core.errors import WoeError, listing, plural
from ..core.options import flag
from ..core.variable import Level, Target, Variable, level_sort_key
from .columns import as_level, as_list, read_column, read_levels

#: The words that mean bad, each with its opposite.
_WORDS = {"bad": "good", "yes": "no", "true": "false", "y": "n"}


def target_options(bad: Any, good: Any, clip: Any) -> Target:
    """The `bad`, `good` and `clip` options, before any data is seen."""
    target = Target(clip=flag("clip", clip))
    if bad is None and good is None:
        return target
    bads, goods = _named_values("bad", bad), _named_values("good", good)
    if both := [value for value in bads if _key(value) in map(_key, goods)]:
        raise WoeError(f"{listing(both)} cannot be both bad and good. Name it once.")
    return replace(target, bad=bads, good=goods, inferred=False)


def _named_values(option: str, given: Any) -> tuple[Level, ...]:
    values = [] if given is None else [as_level(value) for value in as_list(given)]
    if given is not None and (not values or None in values):
        raise WoeError(f"{option} must be a value of the target, or a list of them, not {given!r}.")
    return tuple(value for value in values if value is not None)


def require_both_classes(goods: bool, bads: bool, target: Target) -> None:
    if not (goods and bads):
        found = "only goods" if goods else "only bads" if bads else "no usable rows"
        weighed = " among the rows that have weight" if target.weighted else ""
        raise WoeError(
            f"{_mention(target)} has {found}{weighed} ({target.meaning}), and WOE needs both "
            "classes. Check any filter on the data, or name the bad value with bad=."
        )


def read_target(
    y: pd.Series, target: Target, rows: Floats | None = None, fitting: bool = True
) -> tuple[Flags | Floats, Target]:
    """How bad each row is, NaN where that is unknown, and the target as it was read.

    `rows` is how many rows each value of `y` stands for, if not one. Rows that are not for
    `fitting` may lack a class.
    """
    target, rows = replace(target, notes=()), np.broadcast_to(1.0, len(y)) if rows is None else rows
    if target.inferred and isinstance(y.dtype, np.dtype) and y.dtype.kind in "biuf":
        values = y.to_numpy()
        if y.dtype.kind == "b":
            return values, replace(target, bad=(True,))
        if np.count_nonzero(values) == np.count_nonzero(bad := values == 1):
            return bad, replace(target, bad=(1,))
        return _shares(np.asarray(read_column(y, Variable(y.name))), target, rows)
    codes, levels, _ = read_levels(y, Variable(y.name, "level"))
    sizes = np.bincount(codes + 1, rows, len(levels) + 1)[1:]
    sizes[np.array(list(map(text_numbers.is_special_missing, levels)), bool)] = 0
    keys = [_key(level) if size else None for level, size in zip(levels, sizes, strict=True)]
    found = {key: level for key, level in zip(keys, levels, strict=True) if key is not None}
    if target.inferred:
        if not any(isinstance(key, str) for key in found):
            numbers = np.array([np.nan if key is None else key for key in [*keys, None]], float)
            return _shares(numbers[codes], target, rows)
        word = next((w for w, other in _WORDS.items() if set(found) <= {w, other}), None)
        if word is None:
            raise _which_is_bad(list(found.values()), target, "")
        target = replace(target, bad=(found.get(word, word),))
    classes, target, notes = _classes(found, target, fitting and not target.inferred)
    shares = np.array([classes.get(key, np.nan) for key in [*keys, None]])[codes]
    neither = {key: level for key, level in found.items() if key not in classes}
    undecided = int(sizes[[key in neither for key in keys]].sum())
    if undecided:
        shown = listing(sorted(neither.values(), key=level_sort_key))
        notes.append(f"Left out {plural(undecided, 'row')} that are neither good nor bad: {shown}.")
    notes += left_out(int(rows[np.isnan(shares)].sum()) - undecided)
    return shares, replace(target, notes=tuple(notes))


def left_out(rows: int) -> list[str]:
    return [f"Left out {plural(rows, 'row')} with a missing target."] if rows else []


def clipped(rows: int) -> list[str]:
    return [f"Clipped the target to 0 to 1 in {plural(rows, 'row')}."] if rows else []


def _classes(
    found: dict[Any, Level], target: Target, strict: bool
) -> tuple[dict[Any, float], Target, list[str]]:
    """1 for each key that is bad and 0 for each that is good, with notes on what was assumed."""
    flags = {"true": 1.0, "false": 0.0} if found.keys() <= {0.0, 1.0} else {}
    classes: dict[Any, float] = {}
    notes = []
    for option, named, share in (("bad", target.bad, 1.0), ("good", target.good, 0.0)):
        keys = {flags.get(str(_key(value)), _key(value)): value for value in named}
        absent = [value for key, value in keys.items() if key not in found]
        # Other rows may lack a class, but a target of another type is a mistake.
        foreign = found and not {type(key) for key in keys} & {type(key) for key in found}
        if named and len(absent) == len(keys) and (strict or foreign):
            raise WoeError(
                f"{_mention(target)} never has the value {listing(named)}. Its values are "
                f"{listing(found.values())}: pass one of them as {option}=."
            )
        if absent and strict:
            notes.append(f"The target never has {listing(absent)}, named in {option}=.")
        classes |= dict.fromkeys(keys, share)
    if target.bad and target.good:
        return classes, target, notes
    rest = {key: level for key, level in found.items() if key not in classes}
    others = sorted(rest.values(), key=level_sort_key)
    side = "good" if target.bad else "bad"
    if len(others) > 1:
        notes.append(
            f"These all count as {side}: {listing(others)}. To leave some of them out, list the "
            f"ones that should count in {side}=."
        )
    classes |= dict.fromkeys(rest, float(side == "bad"))
    return classes, replace(target, bad=target.bad or tuple(others)), notes


def _key(level: Level) -> str | float | None:
    """A target value without its case, padding or type; None for a blank."""
    if not isinstance(level, str):
        return float(level)
    number = text_numbers.parse(level)
    if number is None or level.strip().lower() in ("none", "-"):
        return level.strip().lower()
    return None if np.isnan(number) else number / 100 if "%" in level else number


def _shares(values: Floats, target: Target, rows: Floats) -> tuple[Floats, Target]:
    notes = []
    if (outside := (values < 0) | (values > 1)).any():
        strays = plural(int(rows[outside].sum()), "row")
        if not target.clip:
            hint = " If it is a loss share that strays outside 0 to 1, pass clip=True."
            distinct = np.unique(values[~np.isnan(values)])
            if len(distinct) > 8:
                raise WoeError(
                    f"{_mention(target)} is outside 0 to 1 in {strays} "
                    f"(from {distinct[0]:g} to {distinct[-1]:g}).{hint} If some values mean bad, "
                    "name them with bad=."
                )
            raise _which_is_bad([as_level(value) for value in distinct], target, hint)
        notes += clipped(int(rows[outside].sum()))
        values = values.clip(0, 1)
    fractional = ((values > 0) & (values < 1)).any()
    notes += left_out(int(rows[np.isnan(values)].sum()))
    return values, replace(target, bad=() if fractional else (1,), notes=tuple(notes))


def _which_is_bad(values: list[Any], target: Target, hint: str) -> WoeError:
    values = sorted(values, key=level_sort_key)
    return WoeError(
        f"{_mention(target)} has the values {listing(values)}. Say which means bad with bad=, "
        f"or with --bad on the command line.{hint}"
    )


def _mention(target: Target) -> str:
    return "The target" if target.name is None else f"The target {target.name!r}"
