"""Bin a profile by the method that the rules name."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module

import numpy as np

from ..core import edits
from ..core.bins import Bins
from ..core.decimals import Ints
from ..core.errors import WoeError
from ..core.options import Rules
from ..core.profile import IntervalProfile, LevelProfile, NumericProfile
from ..core.profiling import with_apart_joined
from ..core.statistics import chi_square
from ..core.variable import Apart
from ..speedups import compiled
from . import genetic
from .levels import best_grouping, order_levels
from .partition import best_partition
from .problem import CutProblem, Solution, cut_problem, spread_edges
from .rounding import with_round_cuts
from .rule_notes import notes_on_rules
from .splits import held_by_class_rule, relax_size_rule

#: A peak or valley is sought among about this many cuts.
_TURN_CUTS = 30
#: The most bins that the best are sought among, for methods that set no limit.
_MOST_FOR_BEST = 20


def auto_bin(bins: Bins, rules: Rules) -> Bins:
    """Bin the same profile by a method. Locked cuts and merges stay; manual WOE goes."""
    bins = replace(bins, rules=rules, layout=replace(bins.layout, manual={}))
    anchors = edits.merge_anchors(bins)
    result = _bin_with_merges(bins, anchors) if anchors else _bin(bins)
    # A new bin has a new middle. Search from there too, so that a second run finds nothing better.
    while rules.method == "optimal" and (moved := edits.merge_anchors(result)) != anchors:
        again, anchors = _bin_with_merges(result, moved), moved
        if again.table.iv <= result.table.iv + 1e-12 or (result.proven and not again.proven):
            break
        result = again
    # A merge by rule picks its bin only after the search, which so proves nothing about the result.
    ruled = any(key in bins.profile.apart_keys for key, _ in bins.layout.merge_rules)
    stated = bins.stated - {"cuts", "groups"}
    return result.annotated(stated=stated, proven=None if ruled else result.proven)


def rules_for_best(bins: Bins) -> Rules | None:
    """The optimiser's rules for finding the best bins of this kind; None if these are the best."""
    rules = bins.rules
    if bins.proven and not bins.by_hand and not bins.layout.merges:
        return None
    if rules.method == "optimal":
        return rules
    most = min(rules.most, max(_MOST_FOR_BEST, min(bins.ordinary, 100)))
    fewest = min(rules.fewest, most)
    return replace(rules, method="optimal", min_bins=fewest, max_bins=most, min_share=rules.share)


def _bin(bins: Bins) -> Bins:
    if isinstance(bins.profile, NumericProfile):
        return _cut(bins, bins.profile)
    assert isinstance(bins.profile, LevelProfile)
    return _group(bins, bins.profile)


def _bin_with_merges(bins: Bins, anchors: Mapping[Apart, int]) -> Bins:
    """Search with the merged rows counted in their anchor cells, then merge them where those go."""
    profile, layout = bins.profile, bins.layout
    assert not isinstance(profile, IntervalProfile)
    others = {key: host for key, host in layout.merges.items() if key not in anchors}
    joined = with_apart_joined(profile, anchors)
    found = _bin(replace(bins, profile=joined, layout=replace(layout, merges=others)))
    if isinstance(profile, NumericProfile):
        result = edits.with_cuts(bins, found.layout.cuts)
        edges = profile.edges(found.layout.cuts, bins.convention.closed)
        hosts = {key: int(edges.searchsorted(cell, "right")) for key, cell in anchors.items()}
    else:
        result = edits.with_groups(bins, found.layout.groups)
        hosts = {key: found.level_rows[profile.levels[cell]] for key, cell in anchors.items()}
    layout = replace(result.layout, merges={**result.layout.merges, **hosts})
    return replace(result, layout=layout, notes=found.notes, proven=found.proven)


def _with_shape_chosen(problem: CutProblem) -> CutProblem:
    if problem.rules.trend != "auto_shape":
        return problem
    turn = clear_turn(problem)
    return problem.under(trend=turn[0] if turn else "auto")


def search(problem: CutProblem, stated: Rules, ordered: bool) -> tuple[Solution, str]:
    """The method's edges, unless a size rule has to give way; and a note on such a rule."""
    found = import_module(f".{problem.rules.method}", __package__).solve(problem)
    if problem.rules.method != "optimal":
        found = Solution(problem.merge_alike(found.edges))
    split, note = relax_size_rule(problem, found.edges, stated, ordered)
    if split is not None:
        found = Solution([split], _unproven(found.proven))
    return found, note


def _unproven(proven: bool | None) -> bool | None:
    """None stands for a method that proves nothing, and stays None."""
    return None if proven is None else False


def _cut(bins: Bins, profile: NumericProfile) -> Bins:
    closed, locked = bins.convention.closed, bins.layout.locked
    good, bad, lows, highs = profile.good, profile.bad, profile.values, profile.highs
    weight = profile.rows if profile.unweighted else good + bad
    if not profile.unweighted and not (heavy := weight[1:] > weight[:-1]).all():
        # Values that weigh nothing have no say in where a cut goes.
        cells = np.flatnonzero(heavy)
        good, bad, weight = (np.append(0.0, sums[cells + 1]) for sums in (good, bad, weight))
        lows, highs = lows[cells], highs[cells]
    if not len(lows):
        note = "There are no ordinary values to bin: all are missing or special."
        return replace(edits.with_cuts(bins, locked), notes=(note,))
    held = np.searchsorted(lows, locked, "right" if closed == "right" else "left").tolist()
    inside = tuple(sorted({edge for edge in held if 0 < edge < len(lows)}))
    problem = _with_shape_chosen(replace(cut_problem(bins, good, bad, weight, lows), locked=inside))
    # A locked cut that splits no rows still takes up a bin.
    if idle := len(locked) - len(inside):
        most = max(1, bins.rules.most - idle)
        problem = problem.under(max_bins=most, min_bins=min(bins.rules.fewest, most))
    (edges, proven), size_note = search(problem, bins.rules, ordered=True)
    free = [edge for edge in edges if edge not in inside]
    between = bins.variable.cut_between
    cuts = [between(float(highs[edge - 1]), float(lows[edge]), closed) for edge in free]
    result = edits.with_cuts(bins, [*cuts, *locked])
    if bins.rules.round_cuts:
        exact, result = result, with_round_cuts(result, bins.rules.method == "optimal")
        proven = proven and result.table.iv >= exact.table.iv
    notes = notes_on_rules(result, problem, size_note)
    if bins.rules.method == "optimal" and held_by_class_rule(problem, edges):
        notes.append(
            "One cut was placed only to avoid a bin of all goods or all bads: apart from the "
            "value at its edge, that bin holds one class. To separate the classes fully, give "
            "the cuts yourself."
        )
    return result.annotated(notes=tuple(notes), proven=proven)


def level_problem(bins: Bins, profile: LevelProfile) -> tuple[CutProblem, Ints, list[str]]:
    """The problem of grouping levels, each level's cell in it, and notes on lining them up."""
    cell, notes = order_levels(profile, bins.rules)
    good, bad = (np.bincount(cell + 1, part).cumsum() for part in profile.counts.classes)
    problem = cut_problem(bins, good, bad, good + bad, np.arange(len(good) - 1.0))
    if profile.ordered:
        return _with_shape_chosen(problem), cell, notes
    if bins.rules.trend not in ("auto", "auto_shape", None):
        notes.append(f"trend={bins.rules.trend!r} does not apply, as the levels have no order.")
    return problem.under(trend=None, robust=False), cell, notes


def _group(bins: Bins, profile: LevelProfile) -> Bins:
    if not profile.counts.weight.sum():
        if not profile.apart_keys:
            raise WoeError(f"{bins.variable.mention} has no rows to bin.")
        note = "There are no ordinary levels to group: all are missing or special."
        return replace(edits.with_groups(bins, []), notes=(note,))
    problem, cell, notes = level_problem(bins, profile)
    (edges, proven), size_note = search(problem, bins.rules, profile.ordered)
    group = np.searchsorted(edges, np.arange(problem.size), "right")
    if not profile.ordered:
        proven = _unproven(proven)
        # Under a size rule, the best groups need not be neighbours by bad rate.
        if problem.fits(*problem.between(edges)).all() or not len(edges):
            if bins.rules.method == "genetic" and not bins.rules.max_pvalue:
                group = genetic.group_levels(problem)
            elif bins.rules.method == "optimal" and (best := best_grouping(problem)) is not None:
                group, proven = best, True
        group = np.unique(group, return_inverse=True)[1]
        goods, bads = (
            np.bincount(group, np.diff(running)) for running in (problem.good, problem.bad)
        )
        group = np.argsort(np.argsort((bads / (goods + bads)).round(11), kind="stable"))[group]
    members = [np.flatnonzero(group[cell] == number) for number in range(group.max() + 1)]
    result = edits.with_groups(bins, [[profile.levels[i] for i in rows] for rows in members])
    notes += notes_on_rules(result, problem, size_note)
    return result.annotated(notes=tuple(notes), proven=proven)


def clear_turn(problem: CutProblem) -> tuple[str, float] | None:
    """A peak or a valley, if it beats monotonic bins by more than chance, and the IV it adds."""
    if problem.size < 3:
        return None
    coarse = problem.only_at(spread_edges(problem.weight, _TURN_CUTS))
    # Chi-square at 1%, with Bonferroni's allowance for the places where it could turn.
    needed = 6.6 + 2 * math.log(max(coarse.size - 2, 1))
    shapes = [trend for trend, arm in _weaker_arms(coarse).items() if arm > 0.6 * needed]
    if not shapes:
        return None

    def iv(trend: str) -> float:
        found = best_partition(coarse, np.arange(coarse.size + 1), trend)
        return found.iv if found else 0.0

    best, trend = max((iv(trend), trend) for trend in shapes)
    gain = best - max(iv("increasing"), iv("decreasing"))
    return (trend, gain) if gain > needed * problem.chance_iv else None


@compiled
def _weaker_arms(problem: CutProblem) -> dict[str, float]:
    """For each shape, the chi-square of its less certain arm. It rules most columns out cheaply."""
    good, bad = problem.good / problem.weights.good, problem.bad / problem.weights.bad
    arms = []
    for goods, bads in ((good, bad), (good[-1] - good[::-1], bad[-1] - bad[::-1])):
        # Entry [i, j] compares the first i cells from this end with the cells from i to j.
        outer = goods[:, None], bads[:, None]
        inner = np.maximum(goods - outer[0], 0), np.maximum(bads - outer[1], 0)
        riskier = np.sign(outer[1] * inner[0] - inner[1] * outer[0])
        arms.append(riskier * chi_square(*outer, *inner))
    return {"valley": min(arm.max() for arm in arms), "peak": min(-arm.min() for arm in arms)}
