"""A variable's record: its history and comments, and the marks that they led to.

Changes are only ever added to a history, so two histories merge by union and never conflict.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..core.bins import Bins
from ..core.findings import Change
from .document import Entry

History = Sequence[Change]


def united(
    ours: History, theirs: History, known: History = (), automatic: History = ()
) -> tuple[Change, ...]:
    """Every change of both, in order of time.

    `known` is what the two last had in common, which tells a reworded comment from a new one.
    `automatic` is what `tidy` did on our side, and may have done on theirs at another time.
    """
    times = {_gist(change): change.when for change in reversed(theirs)}
    twins = {change.when: times.get(_gist(change), change.when) for change in automatic}
    repeated = {_gist(change) for change in automatic}
    ours = [
        change._replace(when=twins.get(change.when, change.when))
        if _gist(change) in repeated
        else change
        for change in ours
    ]
    merged, before = _by_identity(ours), _by_identity(known)
    for key, change in _by_identity(theirs).items():
        own, old = merged.get(key, change), before[key].comment if key in before else ""
        merged[key] = own._replace(comment=_comment(own.comment, change.comment, old))
    return tuple(sorted(merged.values(), key=lambda change: change.when))


def _gist(change: Change) -> tuple[str, str]:
    return change.action, change.reason


def _by_identity(history: History) -> dict[tuple[object, ...], Change]:
    """A coarse clock can give two like changes one time, so they are counted too."""
    seen: Counter[tuple[str, ...]] = Counter()
    found: dict[tuple[object, ...], Change] = {}
    for change in history:
        seen[key := (change.when, *_gist(change))] += 1
        found[(*key, seen[key])] = change
    return found


def _comment(ours: str, theirs: str, old: str) -> str:
    """If both sides wrote on one change, both comments stay."""
    if ours == old or (theirs != old and ours in theirs):
        return theirs
    return ours if theirs == old or theirs in ours else f"{theirs} / {ours}"


def decision_on(entry: Entry | None) -> bool | None:
    """Whether a person has kept the variable or dropped it; None if nobody has had a say."""
    return entry.keep if entry is not None and "keep" in entry.bins.stated else None


def with_decision(entry: Entry, decision: bool | None, otherwise: bool) -> Entry:
    stated = entry.bins.stated - {"keep"} | (set() if decision is None else {"keep"})
    bins = entry.bins if stated == entry.bins.stated else replace(entry.bins, stated=stated)
    return replace(entry, bins=bins, keep=otherwise if decision is None else decision)


def same_bins(one: Bins | None, other: Bins | None) -> bool:
    """Whether they put the same values together, whatever the rows. None is automatic bins."""
    if one is None or other is None:
        return one is other
    mine, theirs = (
        (own.categorical, {*own.special}, own.valid_range, own.order)
        for own in (one.variable, other.variable)
    )
    return mine == theirs and one.layout == other.layout
