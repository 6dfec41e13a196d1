"""Keep what no edit can change, so that judging a variable again after a drag is quick."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ..core.bins import Bins
from ..core.options import Rules
from ..core.profile import Profile

Result = TypeVar("Result")

USUAL_RULES = Rules()
_KNOWN: WeakKeyDictionary[Profile, dict[Hashable, Any]] = WeakKeyDictionary()


def cache_per_profile(work: Callable[..., Result]) -> Callable[..., Result]:
    """For a result that the cuts, groups and merges do not affect. It lives as the profile does."""

    @wraps(work)
    def remembered(bins: Bins, *more: Hashable) -> Result:
        known, key = _KNOWN.setdefault(bins.profile, {}), (work, bins.variable, bins.rules, more)
        if key not in known:
            known[key] = work(bins, *more)
        return known[key]

    return remembered


def cache_for_any_rules(work: Callable[[Bins], Result]) -> Callable[[Bins], Result]:
    """The same for one that the rules do not affect either."""
    remembered = cache_per_profile(work)
    return wraps(work)(lambda bins: remembered(bins.annotated(rules=USUAL_RULES)))
