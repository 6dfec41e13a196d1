"""One variable's bins to and from JSON: with their counts, or their definition alone."""

from __future__ import annotations

import math
from dataclasses import asdict, replace
from typing import Any, get_args

import numpy as np

from ..core import edits
from ..core.bins import BinId, Bins, BinSpec, Groups, Layout
from ..core.counts import Counts, RowWeights
from ..core.options import MERGE_RULES, Convention, Rules, choose, finite
from ..core.profile import AnyProfile, IntervalProfile, LevelProfile
from ..core.text_dates import KNOWN_FORMS
from ..core.variable import Apart, Level, Reading, Variable
from .migrations import Json
from .values import (
    decode_level,
    decode_name,
    decode_real,
    decode_target,
    decode_texts,
    encode_level,
    encode_real,
    encode_target,
    must,
)

_TOTALS, _VALUES = ("rows", "good", "bad"), ("min", "max", "mean")


def encode_spec(spec: BinSpec) -> Json:
    return _definition(spec) | {"closed": spec.closed, "apart": list(map(_place, spec.apart))}


def decode_spec(entry: Json) -> BinSpec:
    closed = Convention(entry["closed"]).closed
    variable, apart = _variable(entry, closed), tuple(map(_apart, entry["apart"]))
    spec = BinSpec(variable, closed, *_cuts_and_groups(entry, variable), apart, _merges(entry))
    levels = [level for group in spec.groups for level in group]
    places = [*(variable.special if variable.categorical else ()), *levels, *apart, *spec.merges]
    must(len(set(places)) == len(places), f"{variable.title!r} has a value in two bins")
    must(all(spec.groups) and spec.ordinary > 0, f"{variable.title!r} has an empty group")
    must(set(spec.merges.values()) <= set(spec.ids), "a code is merged into a bin that it lacks")
    must(spec.cuts == tuple(sorted(set(spec.cuts))), "its cuts are out of order")
    return spec


def _definition(spec: BinSpec) -> Json:
    variable = spec.variable
    order = variable.order
    entry: Json = {
        "label": variable.label,
        "reading": variable.reading,
        "grid": variable.grid and variable.grid[0],
        "target": encode_target(variable.target),
        "special": [encode_level(code) for code in variable.special],
        "code_names": [[encode_level(code), name] for code, name in variable.code_names],
        "words": list(variable.words),
        "date_format": variable.date_format,
        "gaps": list(variable.gaps),
        "comma_levels": variable.comma_levels,
        "valid_range": list(variable.valid_range),
        "order": list(map(encode_level, order)) if isinstance(order, tuple) else order,
        "data_notes": list(variable.notes),
    }
    if variable.value_labels:
        entry["value_labels"] = [[encode_level(code), name] for code, name in variable.value_labels]
    if variable.missing_ranges:
        entry["missing_ranges"] = [list(map(encode_real, ends)) for ends in variable.missing_ranges]
    if variable.categorical:
        entry["groups"] = [[encode_level(level) for level in group] for group in spec.groups]
    else:
        entry["cuts"] = list(spec.cuts)
    merges = [{"from": _place(key), "into": _place(host)} for key, host in spec.merges.items()]
    return entry | {"merges": merges}


def encode_bins(bins: Bins) -> Json:
    layout, profile, table = bins.layout, bins.profile, bins.table
    entry = _definition(bins.spec)
    if isinstance(profile, LevelProfile):
        entry["ordered"] = profile.ordered
        heads = [{"level": encode_level(level)} for level in profile.levels]
        counts = _cells(heads, profile.counts)
    else:
        entry["locked"] = list(layout.locked)
        counts = _cells([{"bin": label} for label in bins.own_labels], bins.own_counts)
    return entry | {
        "convention": asdict(bins.convention),
        "rules": asdict(bins.rules),
        "stated": sorted(bins.stated),
        "pooled_smoothing": bins.pooled_smoothing,
        "merge_rules": [{"from": _place(key), "rule": rule} for key, rule in layout.merge_rules],
        "manual_woe": [{"bin": _place(place), "woe": woe} for place, woe in layout.manual.items()],
        "table": [
            {"bin": label, "woe": encode_real(woe)}
            for label, woe in zip(table.labels, table.woe, strict=True)
        ],
        "counts": counts,
        "apart": _cells([_place(key) for key in profile.apart_keys], profile.apart),
        "row_weights": asdict(profile.weights),
        "proven_best": bins.proven,
        "method_notes": list(bins.notes),
    }


def decode_bins(entry: Json) -> Bins:
    variable = _variable(entry, entry["convention"]["closed"])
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
        must(checked.layout.groups == layout.groups, "its groups do not cover its levels")
    must(bins.table.all_good > 0 and bins.table.all_bad > 0, "it counts no goods or no bads")
    # The table is there to be read. An edit to it, or to the cuts alone, must not pass unseen.
    stated = np.array([decode_real(row["woe"]) for row in entry["table"]])
    must(
        [row["bin"] for row in entry["table"]] == list(bins.table.labels)
        and np.allclose(stated, bins.table.woe, rtol=1e-9, atol=1e-12, equal_nan=True),
        f"the table of {variable.title!r} does not follow from its cuts and counts",
    )
    return replace(
        bins,
        notes=decode_texts(entry["method_notes"]),
        proven=entry["proven_best"],
        stated=frozenset(decode_texts(entry["stated"])),
    )


def _variable(entry: Json, closed: str) -> Variable:
    choose("reading", entry["reading"], get_args(Reading))
    low, high = (
        None if end is None else finite("valid_range", end) for end in entry["valid_range"]
    )
    order = entry["order"]
    choose("form of date", entry["date_format"], (None, *KNOWN_FORMS))
    special = tuple(map(decode_level, entry["special"]))
    ranges = tuple((decode_real(a), decode_real(b)) for a, b in entry.get("missing_ranges", ()))
    must(all(a <= b for a, b in ranges), "a range of missing values runs backwards")
    return Variable(
        decode_name(entry["name"]),
        entry["reading"],
        special if entry["reading"] == "level" else tuple(finite("special", c) for c in special),
        (low, high),
        None if entry["label"] is None else str(entry["label"]),
        decode_target(entry["target"]),
        decode_texts(entry["data_notes"]),
        None if entry["grid"] is None else (int(entry["grid"]), closed),
        order if order in (None, "natural") else tuple(map(decode_level, order)),
        decode_texts(entry["words"]),
        entry["date_format"],
        decode_texts(entry["gaps"]),
        bool(entry["comma_levels"]),
        _named_codes(entry.get("code_names", ())),
        _named_codes(entry.get("value_labels", ())),
        ranges,
    )


def _named_codes(pairs: Any) -> tuple[tuple[Level, str], ...]:
    return tuple((decode_level(code), str(name)) for code, name in pairs)


def _cuts_and_groups(entry: Json, variable: Variable) -> tuple[tuple[float, ...], Groups]:
    if variable.categorical:
        return (), tuple(tuple(map(decode_level, group)) for group in entry["groups"])
    return tuple(finite("a cut", cut) for cut in entry["cuts"]), ()


def _merges(entry: Json) -> dict[Apart, BinId]:
    return {_apart(item["from"]): _unplace(item["into"]) for item in entry["merges"]}


def _profile_and_layout(entry: Json, variable: Variable) -> tuple[AnyProfile, Layout]:
    keys = tuple(_apart(cell) for cell in entry["apart"])
    weights = RowWeights(**{k: finite(k, value) for k, value in entry["row_weights"].items()})
    shared, counts = (keys, _counts(entry["apart"]), weights), _counts(entry["counts"])
    cuts, groups = _cuts_and_groups(entry, variable)
    layout = Layout(
        cuts,
        groups,
        merges=_merges(entry),
        manual={_unplace(item["bin"]): finite("woe", item["woe"]) for item in entry["manual_woe"]},
        merge_rules=tuple((_apart(item["from"]), item["rule"]) for item in entry["merge_rules"]),
    )
    for _, rule in layout.merge_rules:
        choose("merge rule", rule, MERGE_RULES)
    if variable.categorical:
        levels = tuple(decode_level(cell["level"]) for cell in entry["counts"])
        return LevelProfile(*shared, levels, counts, bool(entry["ordered"])), layout
    locked = tuple(finite("a cut", cut) for cut in entry["locked"])
    intervals = IntervalProfile(*shared, cuts, counts)
    must(cuts == edits.ordered_cuts(intervals, cuts), "its cuts are out of order")
    must(len(counts.rows) == len(cuts) + 1, "its cuts and counts differ in number")
    return intervals, replace(layout, locked=locked)


def _place(place: BinId) -> Any:
    if not isinstance(place, Apart):
        return place
    return {"kind": place.kind} | (
        {"code": encode_level(place.code)} if place.kind == "special" else {}
    )


def _unplace(value: Any) -> BinId:
    return value if isinstance(value, int) else _apart(value)


def _apart(value: Json) -> Apart:
    choose("kind of bin", value["kind"], ("special", "outside", "missing"))
    return Apart(value["kind"], decode_level(value["code"]) if value["kind"] == "special" else "")


def _cells(heads: list[Json], counts: Counts) -> list[Json]:
    def cell(head: Json, figures: tuple[float, ...]) -> Json:
        known = {
            key: encode_real(v)
            for key, v in zip(_TOTALS + _VALUES, figures, strict=True)
            if not math.isnan(v)
        }
        return head | known | {"rows": int(figures[0])}

    return [cell(*pair) for pair in zip(heads, zip(*counts, strict=True), strict=True)]


def _counts(cells: list[Json]) -> Counts:
    totals = [np.array([finite(key, cell[key]) for cell in cells]) for key in _TOTALS]
    must(all((column >= 0).all() for column in totals), "a count is negative")
    spans = [np.array([decode_real(cell.get(key)) for cell in cells]) for key in _VALUES]
    return Counts(*totals, *spans)
