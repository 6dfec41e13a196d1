"""The problem that every method solves: where to cut a run of ordered cells."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.counts import SLACK, RowWeights
from ..core.decimals import Flags, Floats, Ints
from ..core.options import Rules
from ..core.statistics import chi_square, critical_value, woe_and_iv
from ..core.trend import count_breaks, steps
from ..speedups import compiled


class Solution(NamedTuple):
    """The edges to cut at, and whether no better ones exist under the rules."""

    edges: Sequence[int] | Ints
    proven: bool | None = None


@dataclass(frozen=True, eq=False)
class CutProblem:
    """The rules, and the cumulative good, bad and total weight at each edge. No cell weighs 0.

    The totals include the special and missing rows, which are not among the cells.
    """

    good: Floats
    bad: Floats
    weight: Floats
    all_good: float
    all_bad: float
    values: Floats
    weights: RowWeights
    rules: Rules
    closed: str = "right"
    locked: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        """The number of cells, which is also the last edge."""
        return len(self.good) - 1

    @property
    def has_size_rule(self) -> bool:
        return bool(self.rules.share or self.rules.min_class_share or self.rules.min_class_rows)

    @property
    def trends(self) -> list[str | None]:
        """The trends to try in turn."""
        return ["increasing", "decreasing"] if self.rules.trend == "auto" else [self.rules.trend]

    @cached_property
    def least_weight(self) -> float:
        return self.rules.share * (self.all_good + self.all_bad) * (1 - SLACK)

    @cached_property
    def class_floor(self) -> tuple[float, float]:
        """The good and the bad weight that a bin must exceed."""
        share = self.rules.min_class_share * (1 + SLACK)
        rows, each = (self.rules.min_class_rows or 0) * (1 - SLACK), self.weights
        return (
            np.maximum(share * self.all_good, rows * each.good_mean),
            np.maximum(share * self.all_bad, rows * each.bad_mean),
        )

    @property
    def most_weight(self) -> float:
        return (self.rules.max_share or 1.0) * (self.all_good + self.all_bad) * (1 + SLACK)

    @property
    def chance_iv(self) -> float:
        """The IV that one cut earns on average from a column unrelated to the target."""
        return self.weights.good / self.all_good + self.weights.bad / self.all_bad

    @cached_property
    def one_bin_iv(self) -> float:
        """The IV term of all the cells together, which the rows kept apart give them."""
        if (self.good[-1], self.bad[-1]) == (self.all_good, self.all_bad):
            return 0.0
        return float(self.smoothed_iv(self.good[-1:], self.bad[-1:])[0])

    def under(self, **changes: Any) -> CutProblem:
        """The same cells under other rules."""
        return replace(self, rules=self.rules.changed(**changes))

    def only_at(self, points: Ints) -> CutProblem:
        """The same problem with cuts allowed only at these edges, which include both ends."""
        good, bad, weight = self.good[points], self.bad[points], self.weight[points]
        values = self.values[points[:-1]]
        return replace(self, good=good, bad=bad, weight=weight, values=values, locked=())

    def with_most_bins(self) -> CutProblem:
        """The same problem, asking for as many bins as the size rules leave room for."""
        rules = self.rules
        room = int(1 / max(rules.share, rules.min_class_share, 1e-6))
        return self.under(min_bins=min(rules.most, room))

    def fits(self, good: Any, bad: Any) -> Flags:
        """Whether bins of this good and bad weight meet the size rules."""
        good_floor, bad_floor = self.class_floor
        return (good > good_floor) & (bad > bad_floor) & (good + bad >= self.least_weight)

    def differ(self, good_a: Any, bad_a: Any, good_b: Any, bad_b: Any) -> Flags:
        """Whether pairs of bins differ as much as `max_pvalue` asks."""
        each = self.weights
        found = chi_square(
            good_a / each.good, bad_a / each.bad, good_b / each.good, bad_b / each.bad
        )
        return found >= critical_value(self.rules.max_pvalue or 1.0) * (1 - SLACK)

    def bounds(self, edges: Sequence[int] | Ints) -> Ints:
        return np.concatenate([[0], edges, [self.size]]).astype(np.intp)

    def between(self, edges: Sequence[int] | Ints) -> tuple[Floats, Floats]:
        """The good and bad weight of the bins that these edges make."""
        bounds = self.bounds(edges)
        good, bad = self.good[bounds], self.bad[bounds]
        return good[1:] - good[:-1], bad[1:] - bad[:-1]

    def iv(self, good: Floats, bad: Floats) -> Floats:
        """Each bin's IV term, or -inf where the bin breaks a size rule."""
        terms, bads = good / self.all_good, bad / self.all_bad
        with np.errstate(all="ignore"):
            woe = terms / bads
            terms -= bads
            terms *= np.log(woe, out=woe)
        terms[~self.fits(good, bad)] = -np.inf
        return terms

    def smoothed_iv(self, good: Floats, bad: Floats) -> Floats:
        """Each bin's IV term whatever its size, with a single-class bin smoothed."""
        return woe_and_iv(good, bad, self.all_good, self.all_bad, self.weights.half_rows)[1]

    def follows(self, good: Floats, bad: Floats) -> Flags:
        """Whether bins along the last axis follow the trend rule."""
        return count_breaks(steps(bad / (good + bad)), self.rules.trend) == 0

    def merge_small(self, edges: Sequence[int] | Ints) -> list[int]:
        """Join each bin that breaks a size rule, smallest first, to its more alike neighbour."""
        kept = [int(edge) for edge in edges]
        while kept:
            good, bad = self.between(kept)
            size = np.where(self.fits(good, bad), np.inf, good + bad)
            if np.isinf(size.min()):
                break
            small = first_best(-size / (self.all_good + self.all_bad))
            gaps = np.concatenate([[np.inf], np.abs(np.diff(bad / (good + bad))), [np.inf]])
            del kept[small - 1 + first_best(-gaps[small : small + 2])]
        return kept

    def merge_alike(self, edges: Sequence[int] | Ints) -> list[int]:
        """Join the most alike neighbours until all differ as much as `max_pvalue` asks."""
        kept = [int(edge) for edge in edges]
        while kept and self.rules.max_pvalue:
            good, bad = self.between(kept)
            if self.differ(good[:-1], bad[:-1], good[1:], bad[1:]).all():
                break
            good, bad = good / self.weights.good, bad / self.weights.bad
            del kept[first_best(-chi_square(good[:-1], bad[:-1], good[1:], bad[1:]))]
        return kept

    def merge_if_asked(self, edges: Sequence[int] | Ints) -> list[int]:
        """Leave a method's own bins alone unless the user set a size rule."""
        if self.has_size_rule:
            return self.merge_small(edges)
        return [int(edge) for edge in edges]


def cut_problem(
    bins: Bins, good: Floats, bad: Floats, weight: Floats, values: Floats
) -> CutProblem:
    """The problem of binning these running sums of a variable by its rules."""
    profile, rules = bins.profile, bins.rules_in_force
    totals = float(good[-1] + profile.apart.good.sum()), float(bad[-1] + profile.apart.bad.sum())
    return CutProblem(
        good, bad, weight, *totals, values, profile.weights, rules, bins.convention.closed
    )


def spread_edges(running: Floats, count: int, tails: bool = False) -> Ints:
    """About `count` edges at even steps of a running total, blind to the target, and both ends.

    A cell that takes in a whole step gets both its edges. `tails` adds edges ever nearer the
    ends, down to a few rows, where a rare value may stand.
    """
    size, total = len(running) - 1, running[-1]
    if size <= count:
        return np.arange(size + 1)
    shares = _shares(count, math.ceil(math.log2(size / count) + 1) - 1 if tails else 0)
    return _edges_at(running, shares * total * (1 - SLACK), total / count, tails)


@compiled
def _edges_at(running: Floats, totals: Floats, step: float, tails: bool) -> Ints:
    size = len(running) - 1
    above = np.minimum(np.maximum(running.searchsorted(totals), 1), size)
    heavy = above[running[above] - running[above - 1] > step]
    return distinct([0, 1, size - 1, size] if tails else [0, size], above, heavy - 1)


@lru_cache(256)
def _shares(count: int, halvings: int) -> Floats:
    small = 0.5 ** np.arange(1.0, halvings + 1) / count
    return np.concatenate([np.arange(1, count) / count, small, 1 - small])


@compiled
def distinct(*parts: Sequence[int] | Ints) -> Ints:
    """The edges of all the parts, sorted and once each. On so few, np.unique is far slower."""
    edges = np.concatenate(parts)
    edges.sort()
    new = np.empty(len(edges), bool)
    new[0] = True
    np.not_equal(edges[1:], edges[:-1], out=new[1:])
    return edges[new]


@compiled
def first_best(scores: Floats) -> int:
    """The first score within rounding of the highest, so that row order cannot pick another."""
    best = scores.item(scores.argmax())
    return int((scores >= best - 1e-11 * max(1.0, abs(best))).argmax())
