"""A document to and from strict JSON. docs/exports.md describes the format."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass, replace
from typing import Any, get_args

import numpy as np

from ..core import edits
from ..core.bins import BinId, Bins, Layout
from ..core.counts import Counts, RowWeights
from ..core.errors import WoeError
from ..core.options import Convention, Rules, choose, finite
from ..core.profile import AnyProfile, IntervalProfile, LevelProfile
from ..core.variable import Apart, Level, Reading, Target, Variable
from .document import Document

FORMAT = "woewidget"
VERSION = 1

Json = dict[str, Any]
NameWriter = Callable[[Hashable], Any]
_TOTALS, _VALUES = ("rows", "good", "bad"), ("min", "max", "mean")


def envelope(variables: list[Any], single: bool = False, skipped: Any = ()) -> Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "kind": "binning" if single else "set",
        "variables": variables,
        "skipped": list(skipped),
    }


def encode(document: Document, write_name: NameWriter | None = None) -> Json:
    write_name = write_name or encode_name
    variables = [
        encode_bins(bins, name not in document.dropped, write_name)
        | {
            "findings": list(document.findings.get(name, ())),
            "figures": {key: _real(v) for key, v in document.figures.get(name, {}).items()},
        }
        for name, bins in document.bins.items()
    ]
    skipped = [{"name": write_name(name), "reason": why} for name, why in document.skipped.items()]
    return envelope(variables, document.single, skipped)


def decode(data: Json) -> Document:
    """Raises WoeError, KeyError, TypeError or the like on anything malformed."""
    choose("kind", data["kind"], ("binning", "set"))
    entries = {decode_name(entry["name"]): entry for entry in data["variables"]}
    single = data["kind"] == "binning"
    _require(len(entries) == len(data["variables"]), "a variable appears twice")
    _require(not single or len(entries) == 1, "a single binning must have one variable")
    return Document(
        {name: decode_bins(entry) for name, entry in entries.items()},
        single,
        frozenset(name for name, entry in entries.items() if not entry["keep"]),
        {decode_name(item["name"]): str(item["reason"]) for item in data["skipped"]},
        {name: _texts(entry.get("findings", [])) for name, entry in entries.items()},
        {
            name: {key: _unreal(value) for key, value in entry.get("figures", {}).items()}
            for name, entry in entries.items()
        },
    )


def encode_bins(bins: Bins, keep: bool, write_name: NameWriter | None = None) -> Json:
    variable, layout, profile, table = bins.variable, bins.layout, bins.profile, bins.table
    entry: Json = {
        "name": (write_name or encode_name)(variable.name),
        "label": variable.label,
        "keep": keep,
        "reading": variable.reading,
        "grid": variable.grid and variable.grid[0],
        "target": asdict(variable.target) | {"bad": [_level(v) for v in variable.target.bad]},
        "convention": asdict(bins.convention),
        "rules": asdict(bins.rules),
        "special": [_level(code) for code in variable.special],
        "valid_range": list(variable.valid_range),
    }
    if isinstance(profile, LevelProfile):
        entry["ordered"] = profile.ordered
        entry["groups"] = [[_level(level) for level in group] for group in layout.groups]
        heads = [{"level": _level(level)} for level in profile.levels]
        counts = _cells(heads, profile.counts)
    else:
        entry["cuts"], entry["locked"] = list(layout.cuts), list(layout.locked)
        counts = _cells([{"bin": label} for label in bins.own_labels], bins.own_counts)
    return entry | {
        "merges": [
            {"from": _place(key), "into": _place(host)} for key, host in layout.merges.items()
        ],
        "manual_woe": [{"bin": _place(place), "woe": woe} for place, woe in layout.manual.items()],
        "table": [
            {"bin": label, "woe": _real(woe)}
            for label, woe in zip(table.labels, table.woe, strict=True)
        ],
        "counts": counts,
        "apart": _cells([_place(key) for key in profile.apart_keys], profile.apart),
        "row_weights": asdict(profile.weights),
        "proven_best": bins.proven,
        "data_notes": list(variable.notes),
        "method_notes": list(bins.notes),
    }


def decode_bins(entry: Json) -> Bins:
    choose("reading", entry["reading"], get_args(Reading))
    low, high = (
        None if end is None else finite("valid_range", end) for end in entry["valid_range"]
    )
    target = Target(**entry["target"] | {"bad": tuple(map(_unlevel, entry["target"]["bad"]))})
    special = tuple(map(_unlevel, entry["special"]))
    variable = Variable(
        decode_name(entry["name"]),
        entry["reading"],
        special if entry["reading"] == "level" else tuple(finite("special", c) for c in special),
        (low, high),
        None if entry["label"] is None else str(entry["label"]),
        target,
        _texts(entry["data_notes"]),
        None if entry["grid"] is None else (int(entry["grid"]), entry["convention"]["closed"]),
    )
    profile, layout = _profile_and_layout(entry, variable)
    bins = Bins(
        variable, Convention(**entry["convention"]), Rules(**entry["rules"]), profile, layout
    )
    if variable.categorical:
        checked = edits.with_groups(replace(bins, layout=Layout()), layout.groups)
        _require(checked.layout.groups == layout.groups, "its groups do not cover its levels")
    _require(bins.table.all_good > 0 and bins.table.all_bad > 0, "it counts no goods or no bads")
    # The table is there to be read. An edit to it, or to the cuts alone, must not pass unseen.
    stated = np.array([_unreal(row["woe"]) for row in entry["table"]])
    _require(
        [row["bin"] for row in entry["table"]] == list(bins.table.labels)
        and np.allclose(stated, bins.table.woe, rtol=1e-9, atol=1e-12, equal_nan=True),
        f"the table of {variable.title!r} does not follow from its cuts and counts",
    )
    return replace(bins, notes=_texts(entry["method_notes"]), proven=entry["proven_best"])


def _profile_and_layout(entry: Json, variable: Variable) -> tuple[AnyProfile, Layout]:
    keys = tuple(_apart(cell) for cell in entry["apart"])
    weights = RowWeights(**{k: finite(k, value) for k, value in entry["row_weights"].items()})
    shared, counts = (keys, _counts(entry["apart"]), weights), _counts(entry["counts"])
    layout = Layout(
        merges={_apart(item["from"]): _unplace(item["into"]) for item in entry["merges"]},
        manual={_unplace(item["bin"]): finite("woe", item["woe"]) for item in entry["manual_woe"]},
    )
    if variable.categorical:
        levels = tuple(_unlevel(cell["level"]) for cell in entry["counts"])
        groups = tuple(tuple(map(_unlevel, group)) for group in entry["groups"])
        profile = LevelProfile(*shared, levels, counts, bool(entry["ordered"]))
        return profile, replace(layout, groups=groups)
    cuts, locked = (tuple(finite("a cut", cut) for cut in entry[key]) for key in ("cuts", "locked"))
    intervals = IntervalProfile(*shared, cuts, counts)
    _require(cuts == edits.ordered_cuts(intervals, cuts), "its cuts are out of order")
    _require(len(counts.rows) == len(cuts) + 1, "its cuts and counts differ in number")
    return intervals, replace(layout, cuts=cuts, locked=locked)


def encode_name(name: Hashable) -> Any:
    if isinstance(name, tuple):
        return [encode_name(part) for part in name]
    name = name.item() if isinstance(name, np.generic) else name
    if (
        name is None
        or isinstance(name, (str, int))
        or (isinstance(name, float) and math.isfinite(name))
    ):
        return name
    raise WoeError(f"The column name {name!r} cannot be saved. Rename it to text or a number.")


def decode_name(name: Any) -> Hashable:
    return tuple(map(decode_name, name)) if isinstance(name, list) else name


@dataclass(frozen=True)
class Written:
    """A variable that is already JSON text."""

    text: str


def written(entry: Json) -> Written:
    return Written(dumps(entry, "    "))


def dumps(value: Any, indent: str = "") -> str:
    """JSON with a line for each bin: anything that holds no list or object stays on one line."""
    if isinstance(value, Written):
        return value.text
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(item, (dict, list, Written)) for item in items):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {dumps(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return "[\n" + ",\n".join(inner + dumps(item, inner) for item in value) + f"\n{indent}]"


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise WoeError(otherwise)


def _texts(values: Any) -> tuple[str, ...]:
    return tuple(str(value) for value in values)


def _real(value: float) -> float | str | None:
    """JSON has no NaN or infinity, so they are written as null, "inf" and "-inf"."""
    if math.isnan(value):
        return None
    return str(float(value)) if math.isinf(value) else float(value)


def _unreal(value: Any) -> float:
    if value is None:
        return math.nan
    return float(value) if value in ("inf", "-inf") else finite("a figure", value)


def _level(level: Level) -> Any:
    return {"number": str(level)} if isinstance(level, float) and math.isinf(level) else level


def _unlevel(value: Any) -> Level:
    if isinstance(value, dict):
        return _unreal(value["number"])
    _require(isinstance(value, (str, int, float)), f"{value!r} is not a level")
    return value


def _place(place: BinId) -> Any:
    if not isinstance(place, Apart):
        return place
    return {"kind": place.kind} | ({"code": _level(place.code)} if place.kind == "special" else {})


def _unplace(value: Any) -> BinId:
    return value if isinstance(value, int) else _apart(value)


def _apart(value: Json) -> Apart:
    choose("kind of bin", value["kind"], ("special", "outside", "missing"))
    return Apart(value["kind"], _unlevel(value["code"]) if value["kind"] == "special" else "")


def _cells(heads: list[Json], counts: Counts) -> list[Json]:
    def cell(head: Json, figures: tuple[float, ...]) -> Json:
        known = {
            key: _real(v)
            for key, v in zip(_TOTALS + _VALUES, figures, strict=True)
            if not math.isnan(v)
        }
        return head | known | {"rows": int(figures[0])}

    return [cell(*pair) for pair in zip(heads, zip(*counts, strict=True), strict=True)]


def _counts(cells: list[Json]) -> Counts:
    totals = [np.array([finite(key, cell[key]) for cell in cells]) for key in _TOTALS]
    _require(all((column >= 0).all() for column in totals), "a count is negative")
    spans = [np.array([_unreal(cell.get(key)) for cell in cells]) for key in _VALUES]
    return Counts(*totals, *spans)
