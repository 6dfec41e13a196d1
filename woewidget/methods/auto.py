"""Bin a profile by the method that the rules name."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module

import numpy as np

from ..core import edits
from ..core.bins import Bins
from ..core.decimals import Ints
from ..core.errors import WoeError
from ..core.options import METHODS, Rules
from ..core.profile import LevelProfile, NumericProfile
from . import genetic
from .grouping import best_grouping
from .ladder import Ladder, Solution, ladder_of
from .levels import line_up
from .rounding import with_round_cuts
from .shapes import clear_turn
from .splits import give_way, held_by_class_rule
from .unmet import unmet_rules

SOLVERS = METHODS  # FORWARD


def auto_bin(bins: Bins, rules: Rules) -> Bins:
    """Bin the same profile by a method. Locked cuts and merges stay; manual WOE goes."""
    bins = replace(bins, rules=rules, layout=replace(bins.layout, manual={}))
    profile = bins.profile
    if isinstance(profile, NumericProfile):
        result = _cut(bins, profile)
    else:
        assert isinstance(profile, LevelProfile)
        result = _group(bins, profile)
    return replace(result, stated=bins.stated - {"cuts", "groups"})


def with_shape_settled(ladder: Ladder) -> Ladder:
    if ladder.rules.trend != "auto_shape":
        return ladder
    turn = clear_turn(ladder)
    return ladder.under(trend=turn.trend if turn else "auto")


def search(ladder: Ladder, stated: Rules, ordered: bool) -> tuple[Solution, str]:
    """The method's edges, unless a size rule has to give way; and a note on such a rule."""
    found = import_module(f".{ladder.rules.method}", __package__).solve(ladder)
    if ladder.rules.method != "optimal":
        found = Solution(ladder.merge_alike(found.edges))
    split, note = give_way(ladder, found.edges, stated, ordered)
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
    ladder = with_shape_settled(replace(ladder_of(bins, good, bad, weight, lows), locked=inside))
    # A locked cut that splits no rows still takes up a bin.
    if idle := len(locked) - len(inside):
        most = max(1, bins.rules.most - idle)
        ladder = ladder.under(max_bins=most, min_bins=min(bins.rules.fewest, most))
    (edges, proven), size_note = search(ladder, bins.rules, ordered=True)
    free = [edge for edge in edges if edge not in inside]
    between = bins.variable.cut_between
    cuts = [between(float(highs[edge - 1]), float(lows[edge]), closed) for edge in free]
    result = edits.with_cuts(bins, [*cuts, *locked])
    if bins.rules.round_cuts:
        exact, result = result, with_round_cuts(result, bins.rules.method == "optimal")
        proven = proven and result.table.iv >= exact.table.iv
    notes = unmet_rules(result, ladder, size_note)
    if bins.rules.method == "optimal" and held_by_class_rule(ladder, edges):
        notes.append(
            "The rule against single-class bins decided a cut: its bin holds one class but for "
            "the value at its edge. Give the cuts yourself to part the classes."
        )
    return replace(result, notes=tuple(notes), proven=proven)


def level_ladder(bins: Bins, profile: LevelProfile) -> tuple[Ladder, Ints, list[str]]:
    """The problem of grouping levels, each level's cell in it, and notes on lining them up."""
    cell, notes = line_up(profile, bins.rules)
    good, bad = (
        np.append(0.0, np.cumsum(np.bincount(cell, part))) for part in profile.counts.classes
    )
    ladder = ladder_of(bins, good, bad, good + bad, np.arange(len(good) - 1.0))
    if profile.ordered:
        return with_shape_settled(ladder), cell, notes
    if bins.rules.trend not in ("auto", "auto_shape", None):
        notes.append(f"trend={bins.rules.trend!r} does not apply, as the levels have no order.")
    return ladder.under(trend=None), cell, notes


def _group(bins: Bins, profile: LevelProfile) -> Bins:
    if not profile.counts.weight.sum():
        if not profile.apart_keys:
            raise WoeError(f"{bins.variable.mention} has no rows to bin.")
        note = "There are no ordinary levels to group: all are missing or special."
        return replace(edits.with_groups(bins, []), notes=(note,))
    ladder, cell, notes = level_ladder(bins, profile)
    (edges, proven), size_note = search(ladder, bins.rules, profile.ordered)
    group = np.searchsorted(edges, np.arange(ladder.size), "right")
    if not profile.ordered:
        proven = _unproven(proven)
        # Under a size rule, the best groups need not be neighbours by bad rate.
        if ladder.fits(*ladder.between(edges)).all() or not len(edges):
            if bins.rules.method == "genetic" and not bins.rules.max_pvalue:
                group = genetic.group_levels(ladder)
            elif bins.rules.method == "optimal" and (best := best_grouping(ladder)) is not None:
                group, proven = best, True
        group = np.unique(group, return_inverse=True)[1]
        goods, bads = (
            np.bincount(group, np.diff(running)) for running in (ladder.good, ladder.bad)
        )
        group = np.argsort(np.argsort((bads / (goods + bads)).round(11), kind="stable"))[group]
    members = [np.flatnonzero(group[cell] == number) for number in range(group.max() + 1)]
    result = edits.with_groups(bins, [[profile.levels[i] for i in rows] for rows in members])
    return replace(result, notes=(*notes, *unmet_rules(result, ladder, size_note)), proven=proven)
