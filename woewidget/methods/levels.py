"""Levels as the cells of a `CutProblem`, and the best of all groupings when they are few."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..core.counts import SLACK, RowWeights, sum_by
from ..core.decimals import Floats, Ints
from ..core.errors import plural
from ..core.options import Rules
from ..core.profile import LevelProfile
from ..core.statistics import bad_rate
from .problem import CutProblem, first_best

#: With no `rare_share`, levels of fewer rows than this are pooled when there are many levels.
RARE_ROWS = 10

#: Up to this many levels, every grouping is tried.
EXACT_LEVELS = 12
#: With `max_pvalue`, the groupings have to be listed one by one, so there can be fewer levels.
LISTED_LEVELS = 9


def order_levels(profile: LevelProfile, rules: Rules) -> tuple[Ints, list[str]]:
    """Each level's cell, and a note on any pooling."""
    apart = profile.apart.weight.sum()
    cell, pooled = line_up(*profile.counts.classes, apart, profile.ordered, rules, profile.weights)
    if rules.rare_share is not None:
        rule = f"Each has less than rare_share={rules.rare_share:g} of the data."
    else:
        rule = f"Each has fewer than {RARE_ROWS} rows; pass rare_share=0 to treat them separately."
    return cell, [f"Pooled {plural(pooled, 'rare level')} in one bin. {rule}"] if pooled > 1 else []


def line_up(
    good: Floats, bad: Floats, apart: float, ordered: bool, rules: Rules, each: RowWeights
) -> tuple[Ints, int]:
    """Each level's cell, and how many levels are rare. `apart` is the weight of all other rows.

    Ordered levels keep their order, and a rare one joins the level before it. Others go in
    order of bad rate, with the rare ones as one cell.
    """
    weight = good + bad
    if rules.rare_share is not None:
        least = rules.rare_share * (weight.sum() + apart)
    else:
        least = RARE_ROWS * each.least if len(weight) > EXACT_LEVELS and not ordered else 0.0
    rare = weight < least * (1 - SLACK)
    pooled = int(np.count_nonzero(rare))
    if ordered:
        return np.maximum((~rare & (weight > 0)).cumsum() - 1, 0), pooled
    unit = np.arange(len(weight))
    if pooled:
        unit[rare] = rare.argmax()
    unit[np.bincount(unit, weight)[unit] == 0] = unit[weight.argmax()]
    _, unit = np.unique(unit, return_inverse=True)
    rates = bad_rate(sum_by(unit, good), sum_by(unit, bad))
    return np.argsort(np.argsort(rates.round(11), kind="stable"))[unit], pooled


def best_grouping(problem: CutProblem) -> Ints | None:
    """Each cell's group; None if that cannot be proven, or if no grouping keeps `max_share`."""
    if problem.size > EXACT_LEVELS:
        return None
    # Each set of cells is written as a bit mask.
    members = (np.arange(1 << problem.size)[:, None] >> np.arange(problem.size)) & 1
    good, bad = members @ np.diff(problem.good), members @ np.diff(problem.bad)
    terms = problem.iv(good, bad)
    terms[(good + bad > problem.most_weight) & (members.sum(axis=1) > 1)] = -np.inf
    if problem.rules.max_pvalue:
        group = _by_listing(problem, terms, good, bad) if problem.size <= LISTED_LEVELS else None
    else:
        group = _by_subsets(problem, terms, members)
    if group is None and not (problem.rules.max_share or problem.rules.max_pvalue):
        return np.zeros(problem.size, np.intp)
    return group


def _by_listing(problem: CutProblem, terms: Floats, good: Floats, bad: Floats) -> Ints | None:
    """The best of all groupings whose groups, in order of bad rate, differ from the next."""
    groupings = _groupings(problem.size)
    counts = groupings.max(axis=1) + 1
    totals = np.full(len(groupings), -np.inf)
    for count in range(1, min(problem.rules.most, problem.size) + 1):
        rows = np.flatnonzero(counts == count)
        masks = (groupings[rows, None] == np.arange(count)[:, None]) @ (
            1 << np.arange(problem.size)
        )
        masks = np.take_along_axis(masks, bad_rate(good[masks], bad[masks]).argsort(axis=1), axis=1)
        lower, upper = masks[:, :-1], masks[:, 1:]
        apart = problem.differ(good[lower], bad[lower], good[upper], bad[upper]).all(axis=1)
        totals[rows] = np.where(apart, terms[masks].sum(axis=1), -np.inf)
    if not (possible := totals > -np.inf).any():
        return None
    enough = counts >= min(problem.rules.fewest, counts[possible].max())
    return groupings[first_best(np.where(enough, totals, -np.inf))]


@cache
def _groupings(size: int) -> Ints:
    """Every way to group the cells, with groups numbered in the order that they first appear."""
    found = [[0]]
    for _ in range(size - 1):
        found = [[*groups, new] for groups in found for new in range(max(groups) + 2)]
    return np.array(found)


def _by_subsets(problem: CutProblem, terms: Floats, members: Ints) -> Ints | None:
    """Dynamic programming over the sets of cells."""
    size = problem.size
    parts, rests, starts = _splits(size)
    part_terms = terms[parts]
    # best[k][s] is the most IV from exactly k + 1 groups that cover the set s.
    best = [terms]
    for _ in range(min(problem.rules.most, size) - 1):
        layer = np.maximum.reduceat(part_terms + best[-1][rests], starts[:-1])
        best.append(np.concatenate([[-np.inf], layer]))
    totals = np.array([layer[-1] for layer in best])
    group = np.zeros(size, np.intp)
    if not len(possible := np.flatnonzero(totals > -np.inf)):
        return None
    least = min(problem.rules.fewest - 1, int(possible[-1]))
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
