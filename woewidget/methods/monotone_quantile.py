"""The finest quantile bins whose bad rate is strictly monotonic.

WenSui Liu, "Monotonic Binning with Smbinning Package" and "Monotonic WoE Binning for LGD Models".
"""

from __future__ import annotations

from ..core.trend import steps
from .ladder import Ladder, Solution
from .quantile import rank_edges


def solve(ladder: Ladder) -> Solution:
    for groups in range(ladder.rules.most, 1, -1):
        edges = rank_edges(ladder, groups)
        good, bad = ladder.between(edges)
        strict = ladder.rules.trend is None or steps(bad / (good + bad)).all()
        if len(edges) and strict and ladder.fits(good, bad).all() and ladder.follows(good, bad):
            return Solution(edges)
    return Solution([])
