"""Bins as the plain values that a pickle holds: the saved format, with each full profile added.

Nothing in them names a class, so classes are free to move and to change.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from ..core.bins import Bins
from ..core.counts import Counts, RowWeights
from ..core.errors import WoeError
from ..core.profile import AnyProfile, Grid, IntervalProfile, LevelProfile, NumericProfile
from ..core.variable import Apart
from . import schema
from .document import Document

Packed = dict[str, Any]
Periods = Mapping[str, AnyProfile] | None

_PROFILES: dict[str, Any] = {
    "numeric": NumericProfile,
    "intervals": IntervalProfile,
    "levels": LevelProfile,
}


def pack_document(document: Document) -> Packed:
    # Names stay as they are, since a pickle can hold any, where JSON cannot.
    profiles = {
        name: _pack_profile(bins.profile)
        for name, bins in document.bins.items()
        if isinstance(bins.profile, NumericProfile)
    }
    return schema.encode(document, lambda name: name) | {"profiles": profiles}


def unpack_document(packed: Packed) -> Document:
    check_version(packed["version"])
    document = schema.decode(packed)
    whole = {
        name: replace(document.bins[name], profile=_unpack_profile(profile))
        for name, profile in packed["profiles"].items()
    }
    return replace(document, bins={**document.bins, **whole})


def pack_bins(bins: Bins) -> Packed:
    return pack_document(Document({bins.variable.name: bins}, single=True))


def unpack_bins(packed: Packed) -> Bins:
    [bins] = unpack_document(packed).bins.values()
    return bins


def pack_evaluation(bins: Bins, profile: AnyProfile, periods: Periods) -> Packed:
    by_period = (
        None if periods is None else {name: _pack_profile(rows) for name, rows in periods.items()}
    )
    return pack_bins(bins) | {"counted": _pack_profile(profile), "periods": by_period}


def unpack_evaluation(packed: Packed) -> tuple[Bins, AnyProfile, Periods]:
    bins, periods = unpack_bins(packed), packed["periods"]
    by_period = (
        None if periods is None else {name: _unpack_profile(rows) for name, rows in periods.items()}
    )
    return bins, _unpack_profile(packed["counted"]), by_period


def check_version(version: int) -> None:
    if version > schema.VERSION:
        raise WoeError(
            f"This pickle has format version {version}, from a newer woewidget; this one reads up "
            f"to version {schema.VERSION}. Upgrade woewidget."
        )


def _pack_profile(profile: AnyProfile) -> Packed:
    packed = {
        "kind": next(kind for kind, cls in _PROFILES.items() if isinstance(profile, cls)),
        "apart_keys": [tuple(key) for key in profile.apart_keys],
        "apart": profile.apart._asdict(),
        "weights": asdict(profile.weights),
    }
    if isinstance(profile, IntervalProfile):
        return packed | {"cuts": profile.cuts, "counts": profile.counts._asdict()}
    if isinstance(profile, LevelProfile):
        levels = {"levels": profile.levels, "ordered": profile.ordered}
        return packed | levels | {"counts": profile.counts._asdict()}
    sums = {"rows": profile.rows, "good": profile.good, "bad": profile.bad}
    return packed | sums | {"values": profile.values, "grid": profile.grid and asdict(profile.grid)}


def _unpack_profile(packed: Packed) -> AnyProfile:
    readers: dict[str, Any] = {
        "apart_keys": lambda keys: tuple(Apart(*key) for key in keys),
        "apart": lambda counts: Counts(**counts),
        "counts": lambda counts: Counts(**counts),
        "weights": lambda weights: RowWeights(**weights),
        "grid": lambda grid: grid and Grid(**grid),
    }
    fields = {
        key: readers[key](value) if key in readers else value for key, value in packed.items()
    }
    return _PROFILES[fields.pop("kind")](**fields)
