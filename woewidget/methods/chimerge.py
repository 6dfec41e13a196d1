"""Merge the most alike neighbours until all differ significantly.

Randy Kerber, "ChiMerge: Discretization of Numeric Attributes", 1992.
"""

from __future__ import annotations

import numpy as np

from ..core.statistics import Z95, chi_square
from .ladder import Ladder, Solution, first_best
from .quantile import rank_edges

#: A column with more distinct values starts from this many quantile bins.
START_BINS = 1_000


def solve(ladder: Ladder) -> Solution:
    rules, unit = ladder.rules, ladder.weights
    few = ladder.size <= START_BINS
    edges = np.arange(1, ladder.size) if few else rank_edges(ladder, START_BINS)
    while len(edges):
        good, bad = ladder.between(edges)
        goods, bads = good / unit.good, bad / unit.bad
        statistic = chi_square(goods[:-1], bads[:-1], goods[1:], bads[1:])
        alike = statistic.min() < Z95**2 and len(edges) >= rules.fewest
        if not alike and len(edges) < rules.most:
            small = ~ladder.fits(good, bad)
            if not (ladder.has_size_rule and small.any()):
                break
            statistic[~(small[:-1] | small[1:])] = np.inf
        edges = np.delete(edges, first_best(-statistic))
    return Solution(edges)
