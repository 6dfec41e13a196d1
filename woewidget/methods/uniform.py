"""Bins of equal width between the least and the greatest finite value."""

from __future__ import annotations

import numpy as np

from .problem import CutProblem, Solution


def solve(problem: CutProblem) -> Solution:
    values = problem.values
    finite = values[int(np.isinf(values[0])) : len(values) - int(np.isinf(values[-1]))]
    if not len(finite):
        return Solution([])
    # In halves, so that a range as wide as all floats does not overflow.
    low, width = finite[0] / 2, finite[-1] / 2 - finite[0] / 2
    marks = 2 * (low + width * (np.arange(1, problem.rules.most) / problem.rules.most))
    # A mark that should fall on a value can miss it by a rounding error.
    nudge = width * (1e-12 if problem.closed == "right" else -1e-12)
    edges = np.unique(np.searchsorted(values, marks + nudge, "right" if nudge > 0 else "left"))
    return Solution(problem.merge_if_asked(edges[(edges > 0) & (edges < problem.size)]))
