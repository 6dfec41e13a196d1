"""`cv_iv`: the IV that bins earn on rows that they were not fitted on, from the profile alone.

Each cell's goods and bads are split at random into four folds. Bins and WOE are fitted on three
and score the fourth. The figure is the mean WOE of those goods less that of those bads, times the
slope of a logistic fit on that WOE, held to 0..1. On the fitted rows this would be IV itself.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..core.bins import Bins
from ..core.counts import Counts, sum_by
from ..core.decimals import Floats, Ints
from ..core.logit import fit_logit
from ..core.options import Rules
from ..core.profile import LevelProfile, NumericProfile
from ..core.statistics import woe_and_iv
from ..core.trend import direction
from ..methods.auto import level_problem
from ..methods.partition import best_partition
from ..methods.problem import spread_edges
from ..methods.splits import relax_size_rule
from .cache import cache_per_profile

FOLDS = 4
#: Within a fold, cuts are sought among about this many places.
_PLACES = 20
#: The rows are split twice, and the results pooled, if one cut gets more IV than this by chance.
_SMALL_SAMPLE = 0.001
_MOST_BINS = 20


def cv_iv(bins: Bins) -> float:
    """The lesser of two held-out IVs: that of these cuts, and that of cuts sought in each fold.

    The first alone would flatter bins whose cuts were chosen by looking at the target. The second
    alone would give a poor set of bins the credit of a good one.
    """
    table = bins.table
    if bins.rules.method == "optimal" and "cuts" not in bins.stated and not bins.layout.merges:
        return min(searched_iv(bins), table.iv)  # these bins are that search's own
    train, test = _split_into_folds(table.counts, bins)
    fixed = _held_out_iv(_woe(train[0], train[1], bins), test[0], test[1])
    return min(fixed, searched_iv(bins), table.iv)


def searched_iv(bins: Bins) -> float:
    """The held-out IV of the optimiser, under rules loosened as far as these bins break them."""
    rules, table, force = bins.rules, bins.table, bins.rules_in_force
    trend = rules.trend
    if bins.ordered and trend is not None:
        trend = None if bins.trend.breaks else trend
        if trend == "auto_shape":
            trend = bins.trend.wanted if bins.trend.wanted in ("peak", "valley") else "auto"
    shares = table.share[: bins.ordinary]
    least, share = shares[shares > 0].min(initial=1.0), rules.min_share
    if least < force.small * 0.999:
        share = 2.0 ** math.floor(math.log2(least / 1.5))
    most = min(max(rules.most if rules.method == "optimal" else 6, bins.ordinary), _MOST_BINS)
    freedom = Rules(
        trend=trend,
        max_bins=most,
        min_share=share,
        min_class_share=rules.min_class_share,
        min_class_rows=rules.min_class_rows,
        rare_share=rules.rare_share if bins.variable.categorical else None,
        seed=rules.seed,
    )
    lenient = share != rules.min_share or bool(table.single_class[: bins.ordinary].any())
    return _searched(replace(bins, rules=freedom), lenient)


@cache_per_profile
def _searched(bins: Bins, lenient: bool) -> float:
    profile = _as_levels(bins)
    size = len(profile.levels)
    train, test = _split_into_folds(profile.counts.then(profile.apart), bins)
    # So that a rule in rows asks the same of three folds as of all four.
    part, each = 1 - 1 / FOLDS, profile.weights
    weights = replace(
        each,
        least=each.least * part,
        good_mean=each.good_mean * part,
        bad_mean=each.bad_mean * part,
    )
    in_force, woe = replace(bins, rules=bins.rules_in_force), np.zeros(train.shape[1:])
    for fold, (good, bad) in enumerate(zip(*train, strict=True)):
        if not (good.any() and bad.any()):
            continue
        counts = Counts.of(good + bad, good, bad)
        own, apart = counts.take(slice(size)), counts.take(slice(size, None))
        fitted = replace(profile, counts=own, apart=apart, weights=weights)
        group = _grouped(replace(in_force, profile=fitted), fitted, lenient)
        if profile.apart_keys:
            group = np.append(group, group.max(initial=0) + 1 + np.arange(len(good) - size))
        goods, bads = sum_by(group, good), sum_by(group, bad)
        woe[fold] = woe_and_iv(goods, bads, goods.sum(), bads.sum(), each.half_rows)[0][group]
        if not profile.ordered:
            woe[fold, good + bad == 0] = 0.0  # a level that the other folds lack is unseen
    return _held_out_iv(woe, test[0], test[1])


def _as_levels(bins: Bins) -> LevelProfile:
    """A numeric column as a few ordered slices, which are chosen by rows and not by outcome."""
    profile = bins.profile
    if isinstance(profile, LevelProfile):
        return profile
    assert isinstance(profile, NumericProfile)
    edges = spread_edges(profile.rows, _PLACES, tails=True)
    counts = Counts.of(
        *(np.diff(sums[edges]) for sums in (profile.rows, profile.good, profile.bad))
    )
    slices = tuple(range(len(edges) - 1))
    return LevelProfile(profile.apart_keys, profile.apart, profile.weights, slices, counts, True)


def _grouped(bins: Bins, profile: LevelProfile, lenient: bool) -> Ints:
    """Each level's group. If `lenient`, the size rules may give way as the default ones do."""
    if not profile.counts.weight.any():
        return np.zeros(len(profile.levels), np.intp)
    problem, cell, _ = level_problem(bins, profile)
    places, coarse = np.arange(problem.size + 1), problem
    if bins.variable.categorical:
        coarse = problem.only_at(places := spread_edges(problem.weight, _PLACES, tails=True))
    edges, trend = [], coarse.rules.trend
    if trend == "auto":
        trend = direction(coarse.good[1:] - coarse.good[:-1], coarse.bad[1:] - coarse.bad[:-1])
    if found := best_partition(coarse, np.arange(coarse.size + 1), trend):
        edges = found.edges
    if lenient and (
        split := relax_size_rule(coarse, edges, Rules(trend=trend), profile.ordered)[0]
    ):
        edges = [split]
    return places[edges].searchsorted(cell, "right")


def _split_into_folds(counts: Counts, bins: Bins) -> tuple[Floats, Floats]:
    """The weight to fit on, and the weight held out, by class, by fold and by cell.

    A cell is split in effective rows, so that the folds differ as much as real ones would.
    """
    each, totals = bins.profile.weights, np.array(counts.classes)
    units = np.rint((totals / [[each.good], [each.bad]]).round(6)).clip(totals > 0)
    if bins.variable.target.bad:
        units = np.minimum(units, counts.rows)
    repeats = 2 if bins.table.chance_iv > _SMALL_SAMPLE else 1
    rng = np.random.default_rng(bins.rules.seed)
    held = rng.multinomial(units.astype(np.int64), [1 / FOLDS] * FOLDS, (repeats, *units.shape))
    held = held.transpose(1, 0, 3, 2).reshape(2, repeats * FOLDS, -1)
    weight = (totals / units.clip(1))[:, None]
    return (units[:, None] - held) * weight, held * weight


def _woe(good: Floats, bad: Floats, bins: Bins) -> Floats:
    """Of bins along the last axis; 0 throughout where a class is absent."""
    goods, bads = (np.where(part.any(-1), part.sum(-1), np.nan)[..., None] for part in (good, bad))
    return np.nan_to_num(woe_and_iv(good, bad, goods, bads, bins.profile.weights.half_rows)[0])


def _held_out_iv(woe: Floats, good: Floats, bad: Floats) -> float:
    woe, cells = np.unique(woe, return_inverse=True)
    good, bad = sum_by(cells.ravel(), good.ravel()), sum_by(cells.ravel(), bad.ravel())
    gap = float(woe @ (good / good.sum() - bad / bad.sum()))
    if gap <= 1e-12:
        return 0.0
    return gap * min(max(-fit_logit(woe, good, bad, -1.0)[1], 0.0), 1.0)
