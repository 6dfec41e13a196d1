"""The one split that the data speaks for most, and what happens when a size rule forbids it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.decimals import Flags, Floats, Ints
from ..core.options import THIN_CLASS, Rules
from ..core.statistics import surprise
from .problem import CutProblem, first_best, spread_edges

#: A pattern is clear when chance would give it less often than this. The chances worked out here
#: are upper bounds, about five times too high.
CLEAR_CHANCE = 0.025
#: Bins erase a variable when they keep less than this part of the IV of one split.
_ERASED = 0.25
#: And when they lose more IV than this.
_LEAST_LOSS = 0.02
#: Neighbouring cuts are much alike, so any number of them counts as at most this many tries.
_MOST_TRIES = 20
_CANDIDATES = 256
#: A single-class stretch is beyond chance when it should hold this many of the other class.
MISSED_ROWS = 12


class Split(NamedTuple):
    edge: int
    #: At most how often the best split of an unrelated column would be as good.
    chance: float
    #: The IV that it adds to a single bin.
    gain: float


def strongest_split(
    problem: CutProblem, ordered: bool, allowed: CutProblem | None = None
) -> Split | None:
    """The likeliest split of all, or of those that the rules of `allowed` let through."""
    if problem.size < 2:
        return None
    edges = spread_edges(problem.weight, _CANDIDATES, tails=True)
    scores = _scores(problem, edges[1:-1], ordered, allowed)
    if scores.max() == -np.inf:
        return None
    best = first_best(scores)
    near = np.arange(edges[best] + 1, edges[best + 2])
    if len(near) > 1 and scores[best] > 0:
        scores, edges = _scores(problem, near, ordered, allowed), np.append(0, near)
        best = first_best(scores)
    edge = int(edges[best + 1])
    return Split(edge, math.exp(-max(scores[best], 0.0)), gain_of(problem, [edge]))


def gain_of(problem: CutProblem, edges: Sequence[int] | Ints) -> float:
    """The IV that some cuts add to a single bin."""
    return float(problem.smoothed_iv(*problem.between(edges)).sum()) - problem.one_bin_iv


def relax_size_rule(
    problem: CutProblem, edges: Sequence[int] | Ints, stated: Rules, ordered: bool
) -> tuple[int | None, str]:
    """If a size rule erases the variable: the split that replaces these edges, and a note.

    Only a rule that the user did not state gives way. For a stated one there is just the note.
    """
    if problem.locked or stated.most < 2 or (len(edges) and stated.method != "optimal"):
        return None, ""
    kept = gain_of(problem, edges) if len(edges) else 0.0

    def erased(split: Split | None) -> bool:
        if (
            split is None
            or split.chance > CLEAR_CHANCE
            or problem.fits(*problem.between([split.edge])).all()
        ):
            return False
        return not len(edges) or (kept < _ERASED * split.gain and split.gain - kept > _LEAST_LOSS)

    if kept > 0 and not _could_be_erased(problem, kept):
        return None, ""
    unsized = problem.under(min_share=0.0, min_class_share=0.0, min_class_rows=None)
    if not erased(wanted := strongest_split(problem, ordered, unsized)):
        return None, ""
    assert wanted is not None
    soft_share = not isinstance(stated.min_share, float)
    asked = problem.under(
        min_share=0.0 if soft_share else stated.min_share, min_class_rows=stated.min_class_rows
    )
    split = strongest_split(problem, ordered, asked)
    if split and erased(split) and not (stated.max_share and len(edges)):
        by_default = soft_share and stated.method == "optimal"
        if by_default or _is_stark(problem, split.edge):
            rule = _blocking(problem, split.edge)
            return split.edge, (
                f"{rule} would forbid the only split that predicts much. You did not set that "
                "rule, so it was relaxed to allow the split."
            )
    rule = _blocking(
        asked if not asked.fits(*problem.between([wanted.edge])).all() else problem, wanted.edge
    )
    return None, f"{rule} blocks a split that would add {wanted.gain - kept:.3f} to the IV."


def held_by_class_rule(problem: CutProblem, edges: Sequence[int] | Ints) -> bool:
    """Whether a bin takes in one more cell only so as not to be a long run of a single class."""
    if any(problem.class_floor) or not len(edges):
        return False
    bounds = problem.bounds(edges)
    starts, stops = (
        np.append(bounds[:-2], bounds[1:-1] + 1),
        np.append(bounds[1:-1] - 1, bounds[2:]),
    )
    good, bad = problem.good[stops] - problem.good[starts], problem.bad[stops] - problem.bad[starts]
    if (good * bad).all():
        return False
    mixed = (np.diff(problem.good[bounds]) > 0) & (np.diff(problem.bad[bounds]) > 0)
    held = _beyond_chance(problem, good, bad) & np.append(mixed[:-1], mixed[1:])
    return bool((held & (good + bad >= problem.least_weight)).any())


def _could_be_erased(problem: CutProblem, kept: float) -> bool:
    """A quick look that spares most columns the search for the best split."""
    edges = spread_edges(problem.weight, 32, tails=True)[1:-1]
    good, bad = (
        np.array([run[edges], run[-1] - run[edges]]) for run in (problem.good, problem.bad)
    )
    gain = problem.smoothed_iv(good, bad).sum(axis=0).max() - problem.one_bin_iv
    return bool(2 * _ERASED * gain > kept and 2 * gain > _LEAST_LOSS)


def _scores(problem: CutProblem, edges: Ints, ordered: bool, allowed: CutProblem | None) -> Floats:
    """The surprise of each split, less the log of the number of tries that it took to find it."""
    each, size = problem.weights, problem.size
    good, bad = problem.good[edges], problem.bad[edges]
    totals = problem.good[-1] / each.good, problem.bad[-1] / each.bad
    scores = surprise(good / each.good, bad / each.bad, *totals)
    if ordered:
        scores -= math.log(min(size - 1, _MOST_TRIES))
    elif size > 2:
        # The levels were lined up by their bad rate, so any set of as many could have come first.
        ways = np.append(0.0, np.log(np.arange(size, 0, -1) / np.arange(1, size + 1)).cumsum())
        scores -= ways[edges]
    if allowed is None:
        return scores
    goods, bads = (
        np.stack([part, run[-1] - part], axis=1)
        for part, run in ((good, problem.good), (bad, problem.bad))
    )
    least_good, least_bad = allowed.class_floor
    fine = (goods + bads >= allowed.least_weight) & (goods >= least_good) & (bads >= least_bad)
    fine &= goods / each.good + bads / each.bad >= THIN_CLASS
    fine = fine.all(axis=1) & allowed.follows(goods, bads)
    if allowed.rules.max_pvalue:
        fine &= allowed.differ(good, bad, goods[:, 1], bads[:, 1])
    return np.where(fine, scores, -np.inf)


def _beyond_chance(problem: CutProblem, good: Floats, bad: Floats) -> Flags:
    goods, bads = problem.all_good / problem.weights.good, problem.all_bad / problem.weights.bad
    rows = good / problem.weights.good + bad / problem.weights.bad
    missed = rows * np.where(good > 0, bads, goods) / (goods + bads)
    return ((good > 0) != (bad > 0)) & (missed >= MISSED_ROWS)


def _is_stark(problem: CutProblem, edge: int) -> bool:
    return bool(_beyond_chance(problem, *problem.between([edge])).any())


def _blocking(problem: CutProblem, edge: int) -> str:
    """The rule that a split breaks, as a message names it."""
    (good, bad), rules = problem.between([edge]), problem.rules
    if (good + bad < problem.least_weight).any():
        return f"min_share={rules.share:g}"
    return (
        rules.class_rule if any(problem.class_floor) else "The need for goods and bads in each bin"
    )
