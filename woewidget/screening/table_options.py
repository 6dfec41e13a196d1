"""Work out each variable's options from those given for the whole table."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import WoeError
from ..fitting.recipe import OPTIONS, Recipe, make_recipe
from ..fitting.sources.base import Source
from ..inputs.columns import as_list, several
from ..inputs.frames import require_column

_NOT_FOR_A_VARIABLE = (
    *("weight", "bad", "good", "clip", "frequency", "tidy", "columns", "exclude"),
    *("metadata", "overrides", "validation", "time", "progress", "n_jobs"),
)


def chosen_columns(source: Source, columns: Any, exclude: Any) -> list[Hashable]:
    known = dict.fromkeys(source.names)
    wanted, unwanted = ([] if names is None else as_list(names) for names in (columns, exclude))
    for name in (*wanted, *unwanted):
        require_column(name, known)
    if source.roles.target in wanted and len(wanted) == 1:
        raise WoeError(f"{source.roles.target!r} is the target, so it cannot be a variable too.")
    roles = source.roles if columns is None else [source.roles.target]
    left_out = {*unwanted, *(name for name in roles if name is not None)}
    names = [
        name for name in dict.fromkeys(known if columns is None else wanted) if name not in left_out
    ]
    if not names:
        raise WoeError("No column is left to bin. Check the data, columns= and exclude=.")
    return names


def table_recipes(
    columns: list[Hashable],
    names: list[Hashable],
    options: Mapping[str, Any],
    metadata: Any,
    special: Any,
    categorical: Any,
    overrides: Mapping[Any, Mapping[str, Any]] | None,
) -> dict[Hashable, Recipe]:
    """A recipe for each of `names`, which are among the table's `columns`.

    When two sources set one option, the later in this list applies: the options for all
    variables, the metadata sheet, options given by column, and `overrides`.
    """
    common = dict(options)
    own: dict[Hashable, dict[str, Any]] = {}
    if metadata is not None:
        from ..inputs.metadata import read_metadata

        own = read_metadata(metadata, columns)
        for found in own.values():
            if found["valid_range"] == [None, None]:
                del found["valid_range"]
            if not found["special"]:
                del found["special"]
    known = dict.fromkeys(columns)

    def of(name: Hashable) -> dict[str, Any]:
        require_column(name, known)
        return own.setdefault(name, {})

    by_column = [key for key, value in common.items() if isinstance(value, Mapping)]
    for key in (key for key in by_column if key in OPTIONS and key not in ("merge", "manual_woe")):
        for name, value in common.pop(key).items():
            of(name)[key] = value
    if not isinstance(common.get("order"), (str, type(None))):
        raise WoeError('For a table, order must be "natural" or {name: its levels in order}.')
    shared: tuple[Any, ...] = ()
    if isinstance(special, pd.Series) and not isinstance(special.index, pd.RangeIndex):
        special = special.to_dict()
    if isinstance(special, Mapping):
        for name, codes in special.items():
            of(name)["special"] = _joined(of(name).get("special", []), codes)
    elif special is not None:
        shared = tuple(several(special, "special"))
    if isinstance(categorical, (bool, np.bool_)):
        common["categorical"] = categorical
    elif categorical is not None:
        flags = (
            categorical
            if isinstance(categorical, Mapping)
            else dict.fromkeys(as_list(categorical), True)
        )
        for name, flag in flags.items():
            of(name)["categorical"] = flag
    if not isinstance(overrides or {}, Mapping) or not all(
        isinstance(changes, Mapping) for changes in (overrides or {}).values()
    ):
        raise WoeError(
            "overrides must be {name: {option: value}}, as in {'age': {'trend': 'valley'}}."
        )
    for name, changes in (overrides or {}).items():
        of(name).update(changes)
    usual = replace(
        make_recipe(common, _NOT_FOR_A_VARIABLE), shared_special=shared, only_if_ordered=True
    )
    recipes = dict.fromkeys(names, usual)
    for name in own.keys() & recipes.keys():
        overruled = "special" in (overrides or {}).get(name, {})
        recipes[name] = replace(
            make_recipe(common | own[name]),
            shared_special=() if overruled else shared,
            only_if_ordered="order" not in own[name],
        )
    return recipes


def _joined(*parts: Any) -> Any:
    """Lists of codes, or dicts of their names, as one."""
    names = {c: name for part in parts if isinstance(part, Mapping) for c, name in part.items()}
    lists = (part if isinstance(part, Mapping) else several(part, "special") for part in parts)
    codes = [code for own in lists for code in own]
    return dict.fromkeys(codes) | names if names else codes
