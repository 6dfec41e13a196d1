"""Bin a profile by the method that the rules name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..core import edits
from ..core.bins import Bins
from ..core.decimals import Floats, Ints
from ..core.errors import WoeError
from ..core.options import Rules
from ..core.profile import LevelProfile, NumericProfile
from . import chimerge, genetic, isotonic, mdlp, monotone_quantile, optimal, quantile, tree, uniform
from .grouping import EXACT_LEVELS, best_grouping
from .ladder import Ladder, Solution
from .levels import line_up
from .unmet import unmet_rules

SOLVERS: dict[str, Callable[[Ladder], Solution]] = {
    "optimal": optimal.solve,
    "quantile": quantile.solve,
    "uniform": uniform.solve,
    "monotone_quantile": monotone_quantile.solve,
    "isotonic": isotonic.solve,
    "tree": tree.solve,
    "mdlp": mdlp.solve,
    "chimerge": chimerge.solve,
    "genetic": genetic.solve,
}


def auto_bin(bins: Bins, rules: Rules) -> Bins:
    """Bin the same profile by a method. Locked cuts and merges stay; manual WOE goes."""
    bins = replace(bins, rules=rules, layout=replace(bins.layout, manual={}))
    profile = bins.profile
    if isinstance(profile, NumericProfile):
        return _cut(bins, profile)
    assert isinstance(profile, LevelProfile)
    return _group(bins, profile)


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
    ladder = replace(_ladder(bins, good, bad, weight, lows), locked=inside)
    # A locked cut that splits no rows still takes up a bin.
    if idle := len(locked) - len(inside):
        most = max(1, bins.rules.most - idle)
        rules = replace(bins.rules, max_bins=most, min_bins=min(bins.rules.fewest, most))
        ladder = replace(ladder, rules=rules)
    edges, proven = SOLVERS[bins.rules.method](ladder)
    free = [edge for edge in edges if edge not in inside]
    between = bins.variable.cut_between
    cuts = [between(float(highs[edge - 1]), float(lows[edge]), closed) for edge in free]
    result = edits.with_cuts(bins, [*cuts, *locked])
    return replace(result, notes=tuple(unmet_rules(result, ladder)), proven=proven)


def _group(bins: Bins, profile: LevelProfile) -> Bins:
    rules = bins.rules
    if not profile.counts.weight.sum():
        if not profile.apart_keys:
            raise WoeError(f"{bins.variable.mention} has no rows to bin.")
        note = "There are no ordinary levels to group: all are missing or special."
        return replace(edits.with_groups(bins, []), notes=(note,))
    cell, notes = line_up(profile, rules)
    good, bad = (
        np.append(0.0, np.cumsum(np.bincount(cell, part))) for part in profile.counts.classes
    )
    ladder = _ladder(bins, good, bad, good + bad, np.arange(len(good) - 1.0))
    group: Ints
    proven: bool | None = None
    if not profile.ordered:
        ladder = replace(ladder, rules=replace(rules, trend=None))
        if rules.trend not in ("auto", None):
            notes.append(f"trend={rules.trend!r} does not apply, as the levels have no order.")
    if not profile.ordered and rules.method == "genetic":
        group = genetic.group_levels(ladder)
    elif not profile.ordered and rules.method == "optimal" and ladder.size <= EXACT_LEVELS:
        group, proven = best_grouping(ladder), True
    else:
        edges, proven = SOLVERS[rules.method](ladder)
        group = np.searchsorted(edges, np.arange(ladder.size), "right")
        proven = proven and profile.ordered
    group = np.unique(group, return_inverse=True)[1]
    if not profile.ordered:
        goods, bads = (np.bincount(group, np.diff(running)) for running in (good, bad))
        group = np.argsort(np.argsort((bads / (goods + bads)).round(11), kind="stable"))[group]
    members = [np.flatnonzero(group[cell] == number) for number in range(group.max() + 1)]
    result = edits.with_groups(bins, [[profile.levels[i] for i in rows] for rows in members])
    return replace(result, notes=(*notes, *unmet_rules(result, ladder)), proven=proven)


def _ladder(bins: Bins, good: Floats, bad: Floats, weight: Floats, values: Floats) -> Ladder:
    profile = bins.profile
    totals = float(good[-1] + profile.apart.good.sum()), float(bad[-1] + profile.apart.bad.sum())
    closed = bins.convention.closed
    return Ladder(good, bad, weight, *totals, values, profile.weights, bins.rules, closed)
