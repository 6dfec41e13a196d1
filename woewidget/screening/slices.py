"""A variable's ordinary values as the ladder that each test of them works on."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ..core.bins import Bins
from ..core.options import Rules
from ..core.profile import LevelProfile, NumericProfile, Profile
from ..methods.auto import level_ladder
from ..methods.ladder import Ladder, ladder_of

Result = TypeVar("Result")

_USUAL = Rules()
_KNOWN: WeakKeyDictionary[Profile, dict[Hashable, Any]] = WeakKeyDictionary()


def whole_ladder(bins: Bins) -> Ladder:
    """Values in their order, or levels by bad rate. Its `weight` may count rows instead."""
    profile = bins.profile
    if isinstance(profile, NumericProfile):
        return ladder_of(bins, profile.good, profile.bad, profile.rows, profile.values)
    assert isinstance(profile, LevelProfile)
    return level_ladder(replace(bins, rules=replace(bins.rules, trend=None)), profile)[0]


def whatever_the_cuts(work: Callable[..., Result]) -> Callable[..., Result]:
    """Remember a result that no edit can change, for as long as the profile lives."""

    @wraps(work)
    def remembered(bins: Bins, *more: Hashable) -> Result:
        known, key = _KNOWN.setdefault(bins.profile, {}), (work, bins.variable, bins.rules, more)
        if key not in known:
            known[key] = work(bins, *more)
        return known[key]

    return remembered


def whatever_the_rules(work: Callable[[Bins], Result]) -> Callable[[Bins], Result]:
    remembered = whatever_the_cuts(work)
    return wraps(work)(lambda bins: remembered(replace(bins, rules=_USUAL)))
