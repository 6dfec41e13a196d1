"""Work out each variable's options from those given for the whole table."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import WoeError
from ..fitting.recipe import Recipe, make_recipe
from ..fitting.sources.base import Source
from ..inputs.columns import as_list, several
from ..inputs.frames import require_column

_NOT_FOR_A_VARIABLE = (
    *("weight", "bad", "good", "clip", "frequency", "tidy", "columns", "exclude"),
    *("metadata", "overrides", "validation", "time", "progress"),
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
    variables, the metadata sheet, `special` and `categorical` by name, and `overrides`.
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

    if isinstance(common.get("order"), Mapping):
        for name, order in common.pop("order").items():
            of(name)["order"] = order
    elif not isinstance(common.get("order"), (str, type(None))):
        raise WoeError('For a table, order must be "natural" or {name: its levels in order}.')
    shared: tuple[Any, ...] = ()
    if isinstance(special, pd.Series) and not isinstance(special.index, pd.RangeIndex):
        special = special.to_dict()
    if isinstance(special, Mapping):
        for name, codes in special.items():
            of(name)["special"] = [*of(name).get("special", []), *several(codes, "special")]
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
