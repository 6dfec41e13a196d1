"""Bins as the plain values that a pickle holds: the saved format, with each full profile added.

Nothing in them names a class, so classes are free to move and to change.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from ..core.counts import Counts, RowWeights
from ..core.errors import WoeError
from ..core.profile import Grid, NumericProfile
from ..core.stability import RecountedBins
from ..core.variable import Apart
from . import schema
from .document import Document, Entry

Packed = dict[str, Any]
Periods = Mapping[str, RecountedBins] | None

#: How each kind of object is made from its plain values. Each class adds its own.
BUILDERS: dict[str, Callable[[Packed], Any]] = {}


def _unpickle(kind: str, packed: Packed) -> Any:
    """The one name that pickles refer to. It must stay `woewidget._unpickle` in every release."""
    return BUILDERS[kind](packed)


_unpickle.__module__ = "woewidget"
unpickle = _unpickle


def reduced(kind: str, packed: Packed) -> tuple[Any, ...]:
    """What `__reduce__` returns."""
    return _unpickle, (kind, packed)


def pack_document(document: Document) -> Packed:
    # Names stay as they are, since a pickle can hold any, where JSON cannot.
    profiles = {
        name: _pack_profile(entry.bins.profile)
        for name, entry in document.entries.items()
        if isinstance(entry.bins.profile, NumericProfile)
    }
    return schema.encode(document, lambda name: name) | {"profiles": profiles}


def unpack_document(packed: Packed) -> Document:
    check_version(packed["version"])
    document = schema.decode(packed)
    entries = dict(document.entries)
    for name, profile in packed["profiles"].items():
        whole = replace(entries[name].bins, profile=_unpack_profile(profile))
        entries[name] = replace(entries[name], bins=whole)
    return replace(document, entries=entries)


def pack_entry(entry: Entry) -> Packed:
    return pack_document(Document({entry.bins.variable.name: entry}, single=True))


def unpack_entry(packed: Packed) -> Entry:
    [entry] = unpack_document(packed).entries.values()
    return entry


def pack_tallies(total: RecountedBins, periods: Periods) -> Packed:
    def pack(recount: RecountedBins) -> Packed:
        counts = {"labelled": recount.labelled._asdict(), "everyone": recount.everyone._asdict()}
        return counts | {"weights": asdict(recount.weights), "row_weight": recount.row_weight}

    by_period = (
        None if periods is None else {name: pack(recount) for name, recount in periods.items()}
    )
    return pack_entry(Entry(total.bins.compact())) | {"total": pack(total), "periods": by_period}


def unpack_tallies(packed: Packed) -> tuple[RecountedBins, Periods]:
    bins, periods = unpack_entry(packed).bins, packed["periods"]

    def unpack(recount: Packed) -> RecountedBins:
        labelled, everyone = Counts(**recount["labelled"]), Counts(**recount["everyone"])
        return RecountedBins(
            bins, labelled, everyone, RowWeights(**recount["weights"]), recount["row_weight"]
        )

    by_period = (
        None if periods is None else {name: unpack(recount) for name, recount in periods.items()}
    )
    return unpack(packed["total"]), by_period


def check_version(version: int) -> None:
    if version > schema.VERSION:
        raise WoeError(
            f"This pickle has format version {version}, from a newer woewidget; this one reads up "
            f"to version {schema.VERSION}. Upgrade woewidget."
        )


def _pack_profile(profile: NumericProfile) -> Packed:
    return {
        "apart_keys": [tuple(key) for key in profile.apart_keys],
        "apart": profile.apart._asdict(),
        "weights": asdict(profile.weights),
        "sums": [profile.values, profile.rows, profile.good, profile.bad],
        "grid": profile.grid and asdict(profile.grid),
    }


def _unpack_profile(packed: Packed) -> NumericProfile:
    keys, weights = (
        tuple(Apart(*key) for key in packed["apart_keys"]),
        RowWeights(**packed["weights"]),
    )
    values, rows, good, bad = packed["sums"]
    grid = packed["grid"] and Grid(**packed["grid"])
    return NumericProfile(keys, Counts(**packed["apart"]), weights, values, rows, good, bad, grid)
