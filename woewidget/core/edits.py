"""Changes to bins. Each returns new bins and leaves the old ones as they were."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np

from .bins import BinId, Bins, Groups
from .decimals import Floats, Ints
from .errors import WoeError, listing, plural, unknown
from .limits import MAX_CUTS
from .options import finite
from .profile import AnyProfile, LevelProfile, NumericProfile
from .statistics import bad_rate
from .variable import Apart, Level


def with_cuts(bins: Bins, cuts: Iterable[float]) -> Bins:
    """New cuts. Merges and manual WOE stay with their bin, also when its cuts move."""
    if bins.variable.categorical:
        raise WoeError(
            f"{bins.variable.mention} is categorical, so it has groups and no cuts. "
            "Give groups, or fit it with categorical=False."
        )
    old, new = bins.layout.cuts, ordered_cuts(bins.profile, cuts)
    locked = tuple(cut for cut in bins.layout.locked if cut in new)
    before = list(pairwise([-np.inf, *old, np.inf]))
    after = {span: index for index, span in enumerate(pairwise([-np.inf, *new, np.inf]))}
    if len(new) == len(old) and all(after.get(span, n) == n for n, span in enumerate(before)):
        return _rebinned(bins, cuts=new, locked=locked)
    if not (bins.layout.merges or bins.layout.manual):
        return _rebinned(bins, cuts=new, locked=locked)
    centres = np.nan_to_num(bins.own_counts.mean, nan=np.inf).clip(*np.array(before).T)
    homes = np.searchsorted(new, centres, "left" if bins.convention.closed == "right" else "right")
    heirs = [after.get(span, home) for span, home in zip(before, homes.tolist(), strict=True)]
    same = [span in after for span in before]
    return _rebinned(bins, cuts=new, locked=locked, **_inherit(bins, heirs, same))


def ordered_cuts(profile: AnyProfile, cuts: Iterable[float]) -> tuple[float, ...]:
    """Cuts sorted, once each, and on the grid if there is one."""
    ordered = sorted({cut + 0.0 for cut in cuts})
    if len(ordered) > MAX_CUTS:
        raise WoeError(
            f"{len(ordered):,} cuts are more than the limit of {MAX_CUTS:,}. Give fewer."
        )
    return tuple(
        ordered if isinstance(profile, LevelProfile) else sorted(set(profile.snap(ordered)))
    )


def with_groups(bins: Bins, groups: Sequence[Sequence[Level]]) -> Bins:
    """New groups. Levels that none of them names form one more group."""
    profile, variable = bins.profile, bins.variable
    if not isinstance(profile, LevelProfile):
        raise WoeError(
            f"{variable.mention} is numeric, so it has cuts and no groups. "
            "Give cuts, or fit it with categorical=True."
        )
    new: Groups = tuple(tuple(dict.fromkeys(group)) for group in groups if len(group))
    if len(new) > MAX_CUTS + 1:
        raise WoeError(f"{len(new):,} groups are more than the limit of {MAX_CUTS + 1:,}.")
    named = Counter(level for group in new for level in group)
    if twice := [level for level, times in named.items() if times > 1]:
        raise WoeError(f"{variable.mention}: {listing(twice)} cannot be in two groups. Keep one.")
    if codes := [code for code in variable.special if code in named]:
        raise WoeError(
            f"{variable.mention}: {listing(codes)} cannot be both in a group and a special code. "
            "Take it out of the group, then merge its bin into that group."
        )
    notes = []
    if rest := tuple(level for level in profile.levels if level not in named):
        new = (*new, rest)
        notes.append(
            f"One more group was added for the {plural(len(rest), 'level')} that no group named: "
            f"{listing(rest)}."
        )
    if absent := [level for level in named if level not in profile.position]:
        notes.append(
            "These levels are not in the data, but keep their group for scoring: "
            f"{listing(absent)}."
        )
    home = {level: index for index, group in enumerate(new) for level in group}
    old = bins.layout.groups
    if not new:
        if merged := [key for key, host in bins.layout.merges.items() if isinstance(host, int)]:
            raise WoeError(
                f"{variable.mention}: every level would be a special code, which leaves no group "
                f"for {', '.join(map(variable.apart_text, merged))} to be merged into. Undo that "
                "merge first, or leave one level out of the codes."
            )
        manual = {k: woe for k, woe in bins.layout.manual.items() if isinstance(k, Apart)}
        return _rebinned(bins, groups=(), manual=manual)
    heirs = [Counter(home.get(level, 0) for level in group).most_common(1)[0][0] for group in old]
    same = [set(group) == set(new[heir]) for group, heir in zip(old, heirs, strict=True)]
    if len(new) == len(old) and len(set(heirs)) == len(heirs):
        same = [True] * len(old)
    return replace(_rebinned(bins, groups=new, **_inherit(bins, heirs, same)), notes=tuple(notes))


def with_boundary(bins: Bins, index: int, left: Sequence[Level], right: Sequence[Level]) -> Bins:
    """Part two neighbouring groups elsewhere. Like intervals, they keep merges and manual WOE."""
    groups = list(bins.layout.groups)
    groups[index : index + 2] = tuple(left), tuple(right)
    return _rebinned(bins, groups=tuple(groups))


def with_locked(bins: Bins, locked: Iterable[float]) -> Bins:
    """Lock exactly these cuts, adding any that are not cuts yet."""
    ordered = ordered_cuts(bins.profile, locked)
    if not set(ordered) <= set(bins.layout.cuts):
        bins = with_cuts(bins, [*bins.layout.cuts, *ordered])
    return replace(bins, layout=replace(bins.layout, locked=ordered))


def with_merge(bins: Bins, key: Apart, host: BinId | None) -> Bins:
    """Merge a code or missing into a bin; with no host, give it its own bin again."""
    merges = dict(bins.layout.merges)
    merges.pop(key, None)
    if host is not None and host != key:
        merges = {guest: host if place == key else place for guest, place in merges.items()}
        merges[key] = host
    manual = {place: woe for place, woe in bins.layout.manual.items() if place not in merges}
    rules = tuple(pair for pair in bins.layout.merge_rules if pair[0] != key)
    return _edited(bins, merges=merges, manual=manual, merge_rules=rules)


def with_merge_rule(bins: Bins, key: Apart, rule: str) -> Bins:
    """Merge a code or missing into the bin that a rule picks, now and after each later edit."""
    bins = with_merge(bins, key, 0 if bins.ordinary else None)
    return _following_rules(_edited(bins, merge_rules=(*bins.layout.merge_rules, (key, rule))))


def ruled_host(bins: Bins, key: Apart, rule: str, rates: Floats) -> Ints | None:
    """The bin that a rule picks, given the bins' own bad rates along the last axis."""
    keys, apart = bins.profile.apart_keys, bins.profile.apart
    own = bad_rate(apart.good, apart.bad)[keys.index(key)] if key in keys else np.nan
    if not rates.shape[-1] or (rule == "nearest" and np.isnan(own)):
        return None
    merit = rates if rule == "worst" else -np.abs(rates - own)
    return np.nan_to_num(merit, nan=-np.inf).round(11).argmax(axis=-1)


def merge_anchors(bins: Bins) -> dict[Apart, int]:
    """For each code merged into a chosen bin: the cell that it stays with when a method runs.

    That is the interval's first value at or above its mean, or the group's heaviest level.
    """
    profile, layout, ruled = bins.profile, bins.layout, dict(bins.layout.merge_rules)
    hosts = {k: n for k, n in layout.merges.items() if isinstance(n, int) and k not in ruled}
    if not hosts or not bins.own_counts.weight.any():
        return {}
    if isinstance(profile, LevelProfile):
        rows = np.array([bins.level_rows[level] for level in profile.levels])
        weight = profile.counts.weight
        return {key: int(np.where(rows == n, weight, -1).argmax()) for key, n in hosts.items()}
    assert isinstance(profile, NumericProfile)
    ends = np.append(profile.edges(layout.cuts, bins.convention.closed), len(profile.values))
    middles = np.minimum(profile.values.searchsorted(bins.own_counts.mean), ends - 1).clip(0)
    return {key: int(middles[n]) for key, n in hosts.items()}


def with_manual_woe(bins: Bins, place: BinId, woe: float | None) -> Bins:
    """Set a bin's WOE by hand; with no value, go back to the counted one."""
    manual = {other: value for other, value in bins.layout.manual.items() if other != place}
    if woe is not None:
        manual[place] = finite("A manual WOE", woe)
    return replace(bins, layout=replace(bins.layout, manual=manual))


def find_bin(bins: Bins, name: object) -> BinId:
    """The bin that a table row number or a label stands for."""
    if isinstance(name, Integral) and not isinstance(name, bool):
        if -len(bins.ids) <= int(name) < len(bins.ids):
            return bins.ids[int(name)]
        raise WoeError(
            f"{bins.variable.mention} has no bin {name}: its table has rows 0 to "
            f"{len(bins.ids) - 1}. Give one of those, or a bin's label."
        )
    known: dict[object, BinId] = {}
    for key, row in bins.route.items():
        text = bins.variable.apart_text(key)
        known[text] = known[text.lower()] = bins.ids[row]
    known.update({label: index for index, label in enumerate(bins.own_labels)})
    known.update(dict(zip(bins.table.labels, bins.ids, strict=True)))
    if not isinstance(name, str) or name not in known:
        raise unknown("bin", name, bins.table.labels)
    return known[name]


def _edited(bins: Bins, **changes: Any) -> Bins:
    return replace(bins, layout=replace(bins.layout, **changes), notes=(), proven=None)


def _rebinned(bins: Bins, **changes: Any) -> Bins:
    return _following_rules(replace(_edited(bins, **changes), stated=bins.stated | {"cuts"}))


def _following_rules(bins: Bins) -> Bins:
    if not bins.layout.merge_rules:
        return bins
    merges, rates = dict(bins.layout.merges), bad_rate(*bins.own_counts.classes)
    for key, rule in bins.layout.merge_rules:
        if (host := ruled_host(bins, key, rule, rates)) is None:
            merges.pop(key, None)
        else:
            merges[key] = int(host)
    return replace(bins, layout=replace(bins.layout, merges=merges))


def _inherit(bins: Bins, heirs: list[int], same: list[bool]) -> dict[str, Any]:
    """Merges follow the bulk of their bin; a manual WOE ends when its bin is split or joined."""

    def moved(place: BinId) -> BinId:
        return place if isinstance(place, Apart) else heirs[place]

    return {
        "merges": {key: moved(host) for key, host in bins.layout.merges.items()},
        "manual": {
            moved(place): woe
            for place, woe in bins.layout.manual.items()
            if isinstance(place, Apart) or same[place]
        },
    }
