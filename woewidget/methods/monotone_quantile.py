"""The finest quantile bins whose bad rate is strictly monotonic.

WenSui Liu, "Monotonic Binning with Smbinning Package" and "Monotonic WoE Binning for LGD Models".
"""

from __future__ import annotations

from ..core.trend import steps
from .problem import CutProblem, Solution
from .quantile import rank_edges


def solve(problem: CutProblem) -> Solution:
    for groups in range(problem.rules.most, 1, -1):
        edges = rank_edges(problem, groups)
        good, bad = problem.between(edges)
        strict = problem.rules.trend is None or steps(bad / (good + bad)).all()
        if len(edges) and strict and problem.fits(good, bad).all() and problem.follows(good, bad):
            return Solution(edges)
    return Solution([])
