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
from ..core.profile import LevelProfile, NumericProfile
from ..core.statistics import woe_and_iv
from ..methods.levels import line_up
from ..methods.partition import best_cuts_of_each
from ..methods.problem import CutProblem, spread_edges
from ..methods.splits import relax_size_rule
from .cache import USUAL_RULES, cache_per_profile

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
    freedom = USUAL_RULES.changed(
        trend=trend,
        max_bins=most,
        min_share=share,
        min_class_share=rules.min_class_share,
        min_class_rows=rules.min_class_rows,
        rare_share=rules.rare_share if bins.variable.categorical else None,
        seed=rules.seed,
    )
    lenient = share != rules.min_share or bool(table.single_class[: bins.ordinary].any())
    return _searched(bins.annotated(rules=freedom), lenient)


@cache_per_profile
def _searched(bins: Bins, lenient: bool) -> float:
    profile = _as_levels(bins)
    train, test = _split_into_folds(profile.counts.then(profile.apart), bins)
    size, woe = len(profile.levels), np.zeros(train.shape[1:])
    folds = np.flatnonzero(train.any(axis=2).all(axis=0))
    groups = np.zeros(woe.shape, np.intp)
    if len(cut := folds[train[:, folds, :size].any(axis=(0, 2))]):
        groups[cut, :size] = _grouped(bins, profile, train[:, cut], lenient)
    if profile.apart_keys:
        groups[:, size:] = groups.max(axis=1)[:, None] + 1 + np.arange(len(profile.apart_keys))
    for fold in folds.tolist():
        good, bad = sum_by(groups[fold], train[0, fold]), sum_by(groups[fold], train[1, fold])
        found = woe_and_iv(good, bad, good.sum(), bad.sum(), profile.weights.half_rows)[0]
        woe[fold] = found[groups[fold]]
    if not profile.ordered:
        woe[train[0] + train[1] == 0] = 0.0  # a level that the other folds lack is unseen
    return _held_out_iv(woe, test[0], test[1])


def _as_levels(bins: Bins) -> LevelProfile:
    """A numeric column as a few ordered slices, which are chosen by rows and not by outcome."""
    profile = bins.profile
    if isinstance(profile, LevelProfile):
        return profile
    assert isinstance(profile, NumericProfile)
    counts = profile.slices(spread_edges(profile.rows, _PLACES, tails=True))
    slices = tuple(range(len(counts.rows)))
    return LevelProfile(profile.apart_keys, profile.apart, profile.weights, slices, counts, True)


def _grouped(bins: Bins, profile: LevelProfile, train: Floats, lenient: bool) -> list[Ints]:
    """Each level's group in each fold. If `lenient`, size rules may give way as default ones do."""
    size, rules = len(profile.levels), bins.rules_in_force
    # So that a rule in rows asks the same of three folds as of all four.
    part, each = 1 - 1 / FOLDS, profile.weights
    each = replace(
        each,
        least=each.least * part,
        good_mean=each.good_mean * part,
        bad_mean=each.bad_mean * part,
    )
    rules = rules if profile.ordered else rules.changed(trend=None)
    problems, cells = [], []
    for good, bad, *apart in zip(*train[..., :size], *train[..., size:].sum(axis=2), strict=True):
        cell, _ = line_up(good, bad, sum(apart), profile.ordered, rules, each)
        good, bad = (np.bincount(cell + 1, part).cumsum() for part in (good, bad))
        totals = float(good[-1] + apart[0]), float(bad[-1] + apart[1])
        values = np.arange(len(good) - 1.0)
        problem = CutProblem(good, bad, good + bad, *totals, values, each, rules)
        if bins.variable.categorical:
            problem = problem.only_at(places := spread_edges(problem.weight, _PLACES, tails=True))
            cell = places.searchsorted(cell, "right") - 1
        problems.append(problem)
        cells.append(cell)
    groups = []
    found = best_cuts_of_each(problems)
    for problem, (trend, edges), cell in zip(problems, found, cells, strict=True):
        if lenient:
            held, stated = problem.under(trend=trend), USUAL_RULES.changed(trend=trend)
            split, _ = relax_size_rule(held, edges, stated, profile.ordered)
            edges = [split] if split else edges
        groups.append(np.searchsorted(edges, cell, "right"))
    return groups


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
