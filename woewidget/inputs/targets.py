"""Read the target and the weights."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import text_numbers
from ..core.decimals import Flags, Floats
from ..core.errors import WoeError, listing, plural
from ..core.profiling import Clean, Outcome, take
from ..core.variable import Level, Target, Variable, level_sort_key
from .columns import as_level, as_series, read_column, read_levels

#: The words that mean bad, each with its opposite.
_WORDS = {"bad": "good", "yes": "no", "true": "false", "y": "n"}


@dataclass(frozen=True, eq=False)
class Sample:
    """The outcome of the rows that have a target; `kept` says which, if not all."""

    outcome: Outcome
    kept: Flags | None
    target: Target
    notes: tuple[str, ...]

    def rows_of(self, column: Clean) -> Clean:
        return column if self.kept is None else take(column, self.kept)


def target_options(bad: Any, clip: Any) -> Target:
    """The `bad` and `clip` options, before any data is seen."""
    if not isinstance(clip, (bool, np.bool_)):
        raise WoeError(f"clip must be True or False, not {clip!r}.")
    if bad is None:
        return Target(clip=bool(clip))
    values = [as_level(value) for value in as_list(bad)]
    if not values or None in values:
        raise WoeError(f"bad must be a value of the target, or a list of them, not {bad!r}.")
    return Target(bad=tuple(v for v in values if v is not None), clip=bool(clip), inferred=False)


def as_list(values: Any) -> list[Any]:
    """One value or several, as a list."""
    single = isinstance(values, (str, bytes)) or not isinstance(values, Iterable)
    return [values] if single or getattr(values, "ndim", 1) == 0 else list(values)


def several(values: Any, option: str) -> list[Any]:
    """The same, but not "998,999", which could be two numbers or one."""
    if isinstance(values, str) and re.search(r"\d, ?\d", values):
        raise WoeError(f"Give {option} as a list, such as [998, 999], not as the text {values!r}.")
    return as_list(values)


def aligned(**columns: Any) -> list[Any]:
    """The given columns as Series, once it is certain that their rows match."""
    given = {name: value for name, value in columns.items() if value is not None}
    series = {name: as_series(value, name) for name, value in given.items()}
    (first, lead), *rest = series.items()
    for name, column in rest:
        if len(column) != len(lead):
            raise WoeError(
                f"{first} has {plural(len(lead), 'row')} but {name} has {len(column):,}. "
                "Take both from the same rows."
            )
    indexed = [
        name for name, value in given.items() if isinstance(value, (pd.Series, pd.DataFrame))
    ]
    for name in indexed[1:]:
        if not series[name].index.equals(series[indexed[0]].index):
            raise WoeError(
                f"{indexed[0]} and {name} have different indexes, so it is unclear which rows "
                f"belong together. Align them with {name}.reindex({indexed[0]}.index), or pass "
                ".to_numpy() to pair them by position."
            )
    return [series.get(name) for name in columns]


def read_sample(y: pd.Series | None, weight: pd.Series | None, options: Target) -> Sample:
    if y is None:
        raise WoeError("There is no target. Pass y, with 1 for bad and 0 for good.")
    if not len(y):
        raise WoeError("The data is empty: there are no rows to bin. Check any filter on it.")
    target = replace(options, name=_name(y), weight=_name(weight), weighted=weight is not None)
    bad, target, notes = read_target(y, target)
    kept = None
    if bad.dtype != bool and (absent := np.isnan(bad)).any():
        kept, bad = ~absent, bad[~absent]
        notes.append(left_out(int(absent.sum())))
    if bad.dtype != bool and target.bad:
        bad = bad == 1
    weights = None if weight is None else _weights(weight, kept)
    sample = Sample(Outcome(bad, weights), kept, target, tuple(notes))
    counted = bad if weights is None else bad[weights > 0]
    require_both_classes(bool((counted < 1).any()), bool(counted.any()), target)
    return sample


def left_out(rows: int) -> str:
    return f"Left out {plural(rows, 'row')} with a missing target."


def require_both_classes(goods: bool, bads: bool, target: Target) -> None:
    if not (goods and bads):
        found = "only goods" if goods else "only bads" if bads else "no usable rows"
        weighed = " among the rows that have weight" if target.weighted else ""
        raise WoeError(
            f"{_mention(target)} has {found}{weighed} ({target.meaning}), and WOE needs both "
            "classes. Check any filter on the data, or name the bad value with bad=."
        )


def read_target(
    y: pd.Series, target: Target, rows: Floats | None = None
) -> tuple[Flags | Floats, Target, list[str]]:
    """How bad each row is (NaN where unknown), the target as it was read, and notes.

    Where `y` holds only the distinct values, `rows` says how many rows each stands for.
    """
    if target.inferred and isinstance(y.dtype, np.dtype) and y.dtype.kind in "biuf":
        values = y.to_numpy()
        if y.dtype.kind == "b":
            return values, replace(target, bad=(True,)), []
        if np.count_nonzero(values) == np.count_nonzero(bad := values == 1):
            return bad, replace(target, bad=(1,)), []
        return _shares(np.asarray(read_column(y, Variable(y.name))), target, rows)
    codes, levels, _ = read_levels(y, Variable(y.name, "level"))
    present = np.bincount(codes + 1, minlength=len(levels) + 1)[1:] > 0
    keys = [_key(level) if seen else None for level, seen in zip(levels, present, strict=True)]
    found = {key: level for key, level in zip(keys, levels, strict=True) if key is not None}
    if target.inferred:
        if not any(isinstance(key, str) for key in found):
            numbers = np.array([np.nan if key is None else key for key in [*keys, None]], float)
            return _shares(numbers[codes], target, rows)
        word = next((w for w, other in _WORDS.items() if set(found) <= {w, other}), None)
        if word is None:
            raise _which_is_bad(list(found.values()), target, "")
        bads: set[Any] = {word}
        target = replace(target, bad=(found.get(word, word),))
    else:
        bads = {_key(value) for value in target.bad}
        if found.keys() <= {0.0, 1.0}:
            bads = {{"true": 1.0, "false": 0.0}.get(key, key) for key in bads}
        if not bads & found.keys():
            raise WoeError(
                f"{_mention(target)} never has the value {listing(target.bad)}. Its values are "
                f"{listing(found.values())}: pass one of them as bad=."
            )
    goods = [level for key, level in found.items() if key not in bads]
    notes = [f"These all count as good: {listing(goods)}."] if len(goods) > 1 else []
    if len(bads) > 1 and (absent := [value for value in target.bad if _key(value) not in found]):
        notes.append(f"The target never has {listing(absent)}, named in bad=.")
    shares = np.array([np.nan if key is None else key in bads for key in [*keys, None]], float)
    return shares[codes], target, notes


def weight_error(name: object, negative: int, unusable: int) -> WoeError:
    what = "The weight" if name is None else f"The weight {name!r}"
    if unusable:
        return WoeError(
            f"{what} is missing or infinite in {plural(unusable, 'row')}. Fill those in, or drop "
            "the rows."
        )
    return WoeError(f"{what} is negative in {plural(negative, 'row')}. Weights must be 0 or more.")


def _key(level: Level) -> str | float | None:
    """A target value without its case, padding or type; None for a blank."""
    if not isinstance(level, str):
        return float(level)
    number = text_numbers.parse(level)
    if number is None or level.strip().lower() in ("none", "-"):
        return level.strip().lower()
    return None if np.isnan(number) else number / 100 if "%" in level else number


def _shares(
    values: Floats, target: Target, rows: Floats | None
) -> tuple[Floats, Target, list[str]]:
    notes = []
    if (outside := (values < 0) | (values > 1)).any():
        strays = plural(int(outside.sum() if rows is None else rows[outside].sum()), "row")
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
        notes.append(f"Clipped the target to 0 to 1 in {strays}.")
        values = values.clip(0, 1)
    fractional = ((values > 0) & (values < 1)).any()
    return values, replace(target, bad=() if fractional else (1,)), notes


def _which_is_bad(values: list[Any], target: Target, hint: str) -> WoeError:
    values = sorted(values, key=level_sort_key)
    return WoeError(
        f"{_mention(target)} has the values {listing(values)}. Say which means bad with bad=, "
        f"or with --bad on the command line.{hint}"
    )


def _weights(weight: pd.Series, kept: Flags | None) -> Floats:
    try:
        values = np.asarray(read_column(weight, Variable(weight.name)))
    except WoeError as error:
        raise WoeError(
            f"Weights must be numbers, but {_name(weight) or 'weight'} holds values such as "
            f"{listing(weight.dropna().head(3))}. Pass a numeric column."
        ) from error
    values = values if kept is None else values[kept]
    negative, unusable = int((values < 0).sum()), int((~np.isfinite(values)).sum())
    if negative or unusable:
        raise weight_error(weight.name, negative, unusable)
    return values


def _name(series: pd.Series | None) -> Level | None:
    return None if series is None else as_level(series.name)


def _mention(target: Target) -> str:
    return "The target" if target.name is None else f"The target {target.name!r}"
