"""Merge the most alike neighbours until all differ significantly.

Randy Kerber, "ChiMerge: Discretization of Numeric Attributes", 1992.
"""

from __future__ import annotations

import numpy as np

from ..core.statistics import Z95, chi_square
from .problem import CutProblem, Solution, first_best
from .quantile import rank_edges

#: A column with more distinct values starts from this many quantile bins.
START_BINS = 1_000


def solve(problem: CutProblem) -> Solution:
    rules, unit = problem.rules, problem.weights
    few = problem.size <= START_BINS
    edges = np.arange(1, problem.size) if few else rank_edges(problem, START_BINS)
    while len(edges):
        good, bad = problem.between(edges)
        goods, bads = good / unit.good, bad / unit.bad
        statistic = chi_square(goods[:-1], bads[:-1], goods[1:], bads[1:])
        alike = statistic.min() < Z95**2 and len(edges) >= rules.fewest
        if not alike and len(edges) < rules.most:
            small = ~problem.fits(good, bad)
            if not (problem.has_size_rule and small.any()):
                break
            statistic[~(small[:-1] | small[1:])] = np.inf
        edges = np.delete(edges, first_best(-statistic))
    return Solution(edges)
