"""The grouping of a few unordered levels that has the most IV, among all groupings."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..core.decimals import Floats, Ints
from ..core.statistics import bad_rate
from .ladder import Ladder, first_best

#: Up to this many levels, every grouping is tried.
EXACT_LEVELS = 12
#: With `max_pvalue`, the groupings have to be listed one by one, so there can be fewer levels.
LISTED_LEVELS = 9


def best_grouping(ladder: Ladder) -> Ints | None:
    """Each cell's group; None if that cannot be proven, or if no grouping keeps `max_share`."""
    if ladder.size > EXACT_LEVELS:
        return None
    # Each set of cells is written as a bit mask.
    members = (np.arange(1 << ladder.size)[:, None] >> np.arange(ladder.size)) & 1
    good, bad = members @ np.diff(ladder.good), members @ np.diff(ladder.bad)
    terms = ladder.iv(good, bad)
    terms[(good + bad > ladder.most_weight) & (members.sum(axis=1) > 1)] = -np.inf
    if ladder.rules.max_pvalue:
        group = _by_listing(ladder, terms, good, bad) if ladder.size <= LISTED_LEVELS else None
    else:
        group = _by_subsets(ladder, terms, members)
    if group is None and not (ladder.rules.max_share or ladder.rules.max_pvalue):
        return np.zeros(ladder.size, np.intp)
    return group


def _by_listing(ladder: Ladder, terms: Floats, good: Floats, bad: Floats) -> Ints | None:
    """The best of all groupings whose groups, in order of bad rate, differ from the next."""
    groupings = _groupings(ladder.size)
    counts = groupings.max(axis=1) + 1
    totals = np.full(len(groupings), -np.inf)
    for count in range(1, min(ladder.rules.most, ladder.size) + 1):
        rows = np.flatnonzero(counts == count)
        masks = (groupings[rows, None] == np.arange(count)[:, None]) @ (1 << np.arange(ladder.size))
        masks = np.take_along_axis(masks, bad_rate(good[masks], bad[masks]).argsort(axis=1), axis=1)
        lower, upper = masks[:, :-1], masks[:, 1:]
        apart = ladder.differ(good[lower], bad[lower], good[upper], bad[upper]).all(axis=1)
        totals[rows] = np.where(apart, terms[masks].sum(axis=1), -np.inf)
    if not (possible := totals > -np.inf).any():
        return None
    enough = counts >= min(ladder.rules.fewest, counts[possible].max())
    return groupings[first_best(np.where(enough, totals, -np.inf))]


@cache
def _groupings(size: int) -> Ints:
    """Every way to group the cells, with groups numbered in the order that they first appear."""
    found = [[0]]
    for _ in range(size - 1):
        found = [[*groups, new] for groups in found for new in range(max(groups) + 2)]
    return np.array(found)


def _by_subsets(ladder: Ladder, terms: Floats, members: Ints) -> Ints | None:
    """Dynamic programming over the sets of cells."""
    size = ladder.size
    parts, rests, starts = _splits(size)
    part_terms = terms[parts]
    # best[k][s] is the most IV from exactly k + 1 groups that cover the set s.
    best = [terms]
    for _ in range(min(ladder.rules.most, size) - 1):
        layer = np.maximum.reduceat(part_terms + best[-1][rests], starts[:-1])
        best.append(np.concatenate([[-np.inf], layer]))
    totals = np.array([layer[-1] for layer in best])
    group = np.zeros(size, np.intp)
    if not len(possible := np.flatnonzero(totals > -np.inf)):
        return None
    least = min(ladder.rules.fewest - 1, int(possible[-1]))
    left = (1 << size) - 1
    for number in range(least + first_best(totals[least:]), 0, -1):
        span = slice(starts[left - 1], starts[left])
        part = parts[span][first_best(part_terms[span] + best[number - 1][rests[span]])]
        group[members[part] == 1] = number
        left ^= int(part)
    return group


@cache
def _splits(size: int) -> tuple[Ints, Ints, Ints]:
    """Every way to split each set into a part that holds its highest member and a rest."""
    parts, rests = np.zeros(1, np.intp), np.zeros(1, np.intp)
    all_parts, all_rests = [], []
    for bit in (1 << cell for cell in range(size)):
        all_parts.append(parts | bit)
        all_rests.append(rests)
        parts = np.concatenate([parts, parts | bit, parts])
        rests = np.concatenate([rests, rests, rests | bit])
    parts, rests = np.concatenate(all_parts), np.concatenate(all_rests)
    order = np.argsort(parts | rests, kind="stable")
    starts = np.searchsorted((parts | rests)[order], np.arange(1, (1 << size) + 1))
    return parts[order], rests[order], starts
