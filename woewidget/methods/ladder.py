"""The problem that every method solves: where to cut a run of ordered cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.counts import SLACK, RowWeights
from ..core.decimals import Flags, Floats, Ints
from ..core.options import Rules
from ..core.trend import count_breaks, steps


class Solution(NamedTuple):
    """The edges to cut at, and whether no better ones exist under the rules."""

    edges: Sequence[int] | Ints
    proven: bool | None = None


@dataclass(frozen=True, eq=False)
class Ladder:
    """Cumulative good, bad and total weight at each edge; every cell has some weight.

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
        return bool(self.rules.share or self.rules.min_class_share)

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
        return share * self.all_good, share * self.all_bad

    def with_most_bins(self) -> Ladder:
        """The same problem, asking for as many bins as the size rules leave room for."""
        rules = self.rules
        room = int(1 / max(rules.share, rules.min_class_share, 1e-6))
        return replace(self, rules=replace(rules, min_bins=min(rules.most, room)))

    def fits(self, good: Any, bad: Any) -> Flags:
        """Whether bins of this good and bad weight meet the size rules."""
        good_floor, bad_floor = self.class_floor
        return (good > good_floor) & (bad > bad_floor) & (good + bad >= self.least_weight)

    def bounds(self, edges: Sequence[int] | Ints) -> Ints:
        return np.concatenate([[0], edges, [self.size]]).astype(np.intp)

    def between(self, edges: Sequence[int] | Ints) -> tuple[Floats, Floats]:
        """The good and bad weight of the bins that these edges make."""
        bounds = self.bounds(edges)
        return np.diff(self.good[bounds]), np.diff(self.bad[bounds])

    def iv(self, good: Floats, bad: Floats) -> Floats:
        """Each bin's IV term, or -inf where the bin breaks a size rule."""
        goods, bads = good / self.all_good, bad / self.all_bad
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.fits(good, bad), (goods - bads) * np.log(goods / bads), -np.inf)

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

    def merge_if_asked(self, edges: Sequence[int] | Ints) -> list[int]:
        """Leave a method's own bins alone unless the user set a size rule."""
        if self.has_size_rule:
            return self.merge_small(edges)
        return [int(edge) for edge in edges]


def first_best(scores: Floats) -> int:
    """The first score within rounding of the highest, so that row order cannot pick another."""
    best = scores.max()
    return int((scores >= best - 1e-11 * max(1.0, abs(best))).argmax())
