"""The steps of the isotonic regression of the target on the column.

WenSui Liu, "Finer Monotonic Binning Based on Isotonic Regression" and "Monotonic WoE Binning for
LGD Models".
"""

from __future__ import annotations

import numpy as np

from ..core.decimals import Floats, Ints
from ..core.statistics import woe_and_iv
from ..core.trend import TIE, direction
from ..speedups import compiled
from .problem import CutProblem, Solution, first_best

_END = np.ones(1, bool)


def solve(problem: CutProblem) -> Solution:
    trend = problem.rules.trend
    if trend in ("increasing", "decreasing"):
        directions = [trend]
    else:
        likelier = direction(np.diff(problem.good), np.diff(problem.bad))
        directions = sorted(("increasing", "decreasing"), key=lambda name: name != likelier)
    found = [_steps(problem, name == "increasing") for name in directions]
    ivs = np.array([_iv(problem, *problem.between(edges)).sum() for edges in found])
    return Solution(found[first_best(ivs)])


@compiled
def hull(good: Floats, bad: Floats, rising: bool) -> Ints:
    """The edges, both ends included, at which the isotonic fit of the bad rate steps.

    They are the vertices of the convex hull of the cumulative counts. Each pass pools every
    pair of neighbours that is out of order; a stack finishes when passes gain little.
    """
    keep = np.arange(len(good))
    sign = 1.0 if rising else -1.0
    while len(keep) > 2:
        bads = bad[1:] - bad[:-1]
        rates = bads / (good[1:] - good[:-1] + bads)
        rises = rates[1:] - rates[:-1]
        [left] = np.concatenate([_END, rises > TIE if rising else rises < -TIE, _END]).nonzero()
        if len(left) == len(keep):
            return keep
        stalled = len(left) > 0.9 * len(keep)
        keep, good, bad = keep[left], good[left], bad[left]
        if stalled:
            return keep[_stack((good + bad).tolist(), (sign * bad).tolist())]
    return keep


def _stack(weight: list[float], height: list[float]) -> list[int]:
    kept: list[int] = [0]
    slopes: list[float] = []
    for edge in range(1, len(weight)):
        while True:
            slope = (height[edge] - height[kept[-1]]) / (weight[edge] - weight[kept[-1]])
            if not slopes or slope - slopes[-1] > TIE:
                break
            kept.pop()
            slopes.pop()
        kept.append(edge)
        slopes.append(slope)
    return kept


def _steps(problem: CutProblem, rising: bool) -> list[int]:
    """Single-class end bins are merged inwards; past `max_bins`, the cheapest cuts go."""
    edges = problem.merge_small(hull(problem.good, problem.bad, rising)[1:-1])
    while len(edges) >= problem.rules.most:
        good, bad = problem.between(edges)
        terms = _iv(problem, good, bad)
        joined = _iv(problem, good[:-1] + good[1:], bad[:-1] + bad[1:])
        del edges[first_best(joined - terms[:-1] - terms[1:])]
    return edges


def _iv(problem: CutProblem, good: Floats, bad: Floats) -> Floats:
    return woe_and_iv(good, bad, problem.all_good, problem.all_bad, (0.0, 0.0))[1]
