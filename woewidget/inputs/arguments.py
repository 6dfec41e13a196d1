"""Arguments as users give them: one value or several, and columns that must line up."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..core.errors import WoeError, plural
from .columns import as_series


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
