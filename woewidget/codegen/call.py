"""The `ww.fit` call that reproduces a binning."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

from ..core.bins import BinId, Bins
from ..core.options import Convention, Rules
from ..core.variable import Apart, Variable


def literal(value: Any) -> str:
    """Python source for a name, a level, or a list or dict of them."""
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, str):
        text = repr(str(value))
        return f'"{text[1:-1]}"' if "'" not in value and '"' not in value else text
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        if not math.isfinite(value):
            return f'float("{value}")'
        return repr(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    return repr(value)


def fit_call(bins: Bins, frame: str) -> str:
    arguments = fit_arguments(bins, frame).values()
    return "ww.fit(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"


def merge_key(variable: Variable, key: Apart) -> Any:
    """How `merge=` names a code: by its label, unless a level that is a code has that very name."""
    if (label := variable.apart_text(key)) not in variable.special:
        return label
    return key.code if key.kind == "special" else None


def fit_arguments(bins: Bins, frame: str) -> dict[str, str]:
    """The source of each argument, by its name."""
    variable, layout, target = bins.variable, bins.layout, bins.variable.target

    def column(name: Any, otherwise: str) -> str:
        return otherwise if name is None else f"{frame}[{literal(name)}]"

    def value(number: Any) -> Any:
        return number if number is None else variable.as_written(number)

    def place(where: BinId) -> int | str:
        return variable.apart_text(where) if isinstance(where, Apart) else where

    # A group that is labelled "worst" or "nearest" would be taken for the rule of that name.
    rules = {key: rule for key, rule in layout.merge_rules if rule not in bins.own_labels}
    options: dict[str, Any] = {}
    if not target.inferred:
        options["bad"] = target.bad[0] if len(target.bad) == 1 else list(target.bad)
    if target.good:
        options["good"] = target.good[0] if len(target.good) == 1 else list(target.good)
    if variable.categorical:
        options["groups"] = [list(group) for group in layout.groups]
    else:
        options["cuts"] = [value(cut) for cut in layout.cuts]
    ranged = variable.valid_range != (None, None)
    merged = [
        key.code
        for key in bins.route
        if key.kind == "special" and key not in bins.profile.apart_keys
    ]
    names = dict(variable.code_names)
    special = {value(code): names.get(code) for code in [*variable.special, *merged]}
    optional = {
        "clip": target.clip,
        "locked": [value(cut) for cut in layout.locked],
        "special": special if variable.code_names else list(special),
        "valid_range": tuple(map(value, variable.valid_range)) if ranged else None,
        "order": list(variable.order) if isinstance(variable.order, tuple) else variable.order,
        "merge": {merge_key(variable, key): place(host) for key, host in layout.merges.items()}
        | {merge_key(variable, key): rule for key, rule in rules.items()},
        "manual_woe": {
            place(where): woe for where, woe in layout.manual.items() if where in bins.ids
        },
    }
    options |= {name: given for name, given in optional.items() if given}
    # With the bins given, only the rules that the checks read still matter.
    judged = ("trend", "min_share", "max_share", "min_class_share", "min_class_rows", "max_pvalue")
    usual = asdict(Convention()) | {name: getattr(Rules(), name) for name in judged}
    actual = asdict(bins.convention) | asdict(bins.rules)
    options |= {name: actual[name] for name, default in usual.items() if actual[name] != default}
    arguments = {"x": column(variable.name, "x"), "y": column(target.name, "y")}
    if target.weighted:
        arguments["weight"] = f"weight={column(target.weight, 'weight')}"
    if target.counted:
        arguments["frequency"] = f"frequency={column(target.frequency, 'frequency')}"
    return arguments | {name: f"{name}={literal(given)}" for name, given in options.items()}
