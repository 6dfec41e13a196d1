"""Bins of equal weight, by the rank rule of SAS's PROC RANK.

Chaoxian Cai, "A Macro for Systematic Treatment of Special Values in Weight of Evidence Variable
Transformation". His rank depends on row order among ties; this one does not.
"""

from __future__ import annotations

import numpy as np

from ..core.counts import SLACK
from ..core.decimals import Ints
from .problem import CutProblem, Solution


def solve(problem: CutProblem) -> Solution:
    edges = rank_edges(problem, problem.rules.most)
    if not len(edges) and problem.size > 1 and problem.rules.most > 1:
        # The rule puts everything in one bin when the highest value holds nearly all the weight.
        edges = np.array([problem.size - 1])
    return Solution(problem.merge_if_asked(edges))


def rank_edges(problem: CutProblem, groups: int) -> Ints:
    """Where floor((weight below a value + u) x groups / (total + u)) changes; u is one row."""
    unit, total = problem.weights.least, problem.weight[-1]
    needed = np.arange(1, groups) * (total + unit) / groups - unit
    edges = np.unique(np.searchsorted(problem.weight, needed - total * SLACK * 1e-3))
    return edges[(edges > 0) & (edges < problem.size)]
