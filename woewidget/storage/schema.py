"""A document to and from strict JSON. docs/exports.md describes the format."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from typing import Any, get_args

import numpy as np

from ..core import edits
from ..core.bins import BinId, Bins, Layout
from ..core.counts import Counts, RowWeights
from ..core.errors import WoeError
from ..core.findings import Assessment, Change, Finding
from ..core.options import MERGE_RULES, Convention, Rules, choose, finite
from ..core.profile import AnyProfile, IntervalProfile, LevelProfile
from ..core.text_dates import KNOWN_FORMS
from ..core.variable import Apart, Level, Reading, Target, Variable
from .document import Document, Entry
from .migrations import VERSION, Json, upgraded

FORMAT = "woewidget"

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
    variables = [encode_entry(entry, write_name) for entry in document.entries.values()]
    skipped = [
        {"name": write_name(name), "kind": why.kind, "reason": why.text}
        for name, why in document.skipped.items()
    ]
    return envelope(variables, document.single, skipped)


def decode(data: Json) -> Document:
    """Raises WoeError, KeyError, TypeError or the like on anything malformed."""
    data = upgraded(data)
    choose("kind", data["kind"], ("binning", "set"))
    entries = {decode_name(entry["name"]): _decode_entry(entry) for entry in data["variables"]}
    single = data["kind"] == "binning"
    _require(len(entries) == len(data["variables"]), "a variable appears twice")
    _require(not single or len(entries) == 1, "a single binning must have one variable")
    skipped = {
        decode_name(item["name"]): Finding(str(item["kind"]), str(item["reason"]))
        for item in data["skipped"]
    }
    return Document(entries, single, skipped)


def encode_entry(entry: Entry, write_name: NameWriter | None = None) -> Json:
    name, found = entry.bins.variable.name, entry.assessment
    return {
        "name": (write_name or encode_name)(name),
        "keep": entry.keep,
        **encode_bins(entry.bins),
        "assessment": found
        and {
            "cv_iv": _real(found.cv_iv),
            "findings": [
                f._asdict() | {"detail": list(map(_level, f.detail))} for f in found.findings
            ],
        },
        "figures": {key: _real(value) for key, value in entry.figures.items()},
        "reviewed": entry.reviewed,
        "before_editing": entry.automatic and encode_bins(entry.automatic),
        "history": [
            {key: v if isinstance(v, str) else _real(v) for key, v in change._asdict().items()}
            for change in entry.history
        ],
    }


def _decode_entry(entry: Json) -> Entry:
    def finding(item: Json) -> Finding:
        kind, reason, remedy = _texts(item[key] for key in ("kind", "reason", "remedy"))
        return Finding(kind, reason, remedy, tuple(map(_unlevel, item["detail"])))

    def change(item: Json) -> Change:
        words = ("when", "action", "reason", "comment")
        fields: Json = {key: str(v) if key in words else _unreal(v) for key, v in item.items()}
        return Change(**fields)

    found = entry["assessment"]
    return Entry(
        decode_bins(entry),
        bool(entry["keep"]),
        found and Assessment(_unreal(found["cv_iv"]), tuple(map(finding, found["findings"]))),
        {key: _unreal(value) for key, value in entry["figures"].items()},
        tuple(map(change, entry["history"])),
        bool(entry["reviewed"]),
        entry["before_editing"] and decode_bins(entry["before_editing"] | {"name": entry["name"]}),
    )


def encode_bins(bins: Bins) -> Json:
    variable, layout, profile, table = bins.variable, bins.layout, bins.profile, bins.table
    entry: Json = {
        "label": variable.label,
        "reading": variable.reading,
        "grid": variable.grid and variable.grid[0],
        "target": asdict(variable.target)
        | {side: list(map(_level, getattr(variable.target, side))) for side in ("bad", "good")},
        "convention": asdict(bins.convention),
        "rules": asdict(bins.rules),
        "special": [_level(code) for code in variable.special],
        "words": list(variable.words),
        "date_format": variable.date_format,
        "gaps": list(variable.gaps),
        "comma_levels": variable.comma_levels,
        "valid_range": list(variable.valid_range),
        "order": list(map(_level, order)) if isinstance(order := variable.order, tuple) else order,
        "stated": sorted(bins.stated),
        "pooled_smoothing": bins.pooled_smoothing,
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
        "merge_rules": [{"from": _place(key), "rule": rule} for key, rule in layout.merge_rules],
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
    sides = {side: tuple(map(_unlevel, entry["target"].get(side, ()))) for side in ("bad", "good")}
    target = Target(**entry["target"] | sides | {"notes": _texts(entry["target"].get("notes", ()))})
    order = entry["order"]
    choose("form of date", entry["date_format"], (None, *KNOWN_FORMS))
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
        order if order in (None, "natural") else tuple(map(_unlevel, order)),
        _texts(entry["words"]),
        entry["date_format"],
        _texts(entry["gaps"]),
        bool(entry["comma_levels"]),
    )
    profile, layout = _profile_and_layout(entry, variable)
    convention, rules = Convention(**entry["convention"]), Rules(**entry["rules"])
    bins = Bins(
        variable,
        convention,
        rules,
        profile,
        layout,
        pooled_smoothing=bool(entry["pooled_smoothing"]),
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
    return replace(
        bins,
        notes=_texts(entry["method_notes"]),
        proven=entry["proven_best"],
        stated=frozenset(_texts(entry["stated"])),
    )


def _profile_and_layout(entry: Json, variable: Variable) -> tuple[AnyProfile, Layout]:
    keys = tuple(_apart(cell) for cell in entry["apart"])
    weights = RowWeights(**{k: finite(k, value) for k, value in entry["row_weights"].items()})
    shared, counts = (keys, _counts(entry["apart"]), weights), _counts(entry["counts"])
    layout = Layout(
        merges={_apart(item["from"]): _unplace(item["into"]) for item in entry["merges"]},
        manual={_unplace(item["bin"]): finite("woe", item["woe"]) for item in entry["manual_woe"]},
        merge_rules=tuple((_apart(item["from"]), item["rule"]) for item in entry["merge_rules"]),
    )
    for _, rule in layout.merge_rules:
        choose("merge rule", rule, MERGE_RULES)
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
