"""Entropy splits, kept while they pay for their own description.

Fayyad and Irani, "Multi-Interval Discretization of Continuous-Valued Attributes for
Classification Learning", 1993.
"""

from __future__ import annotations

import heapq
import math
from typing import Any

import numpy as np

from .problem import CutProblem, Solution, first_best


def solve(problem: CutProblem) -> Solution:
    edges: list[int] = []
    offers: list[tuple[float, int, int, int]] = []

    def offer(start: int, stop: int) -> None:
        if split := _split(problem, start, stop):
            heapq.heappush(offers, (-split[0], split[1], start, stop))

    offer(0, problem.size)
    while offers and len(edges) + 1 < problem.rules.most:
        _, edge, start, stop = heapq.heappop(offers)
        edges.append(edge)
        offer(start, edge)
        offer(edge, stop)
    return Solution(sorted(edges))


def _split(problem: CutProblem, start: int, stop: int) -> tuple[float, int] | None:
    """The bits saved by the best cut of a bin, and its edge; None if the criterion rejects it."""
    if stop - start < 2:
        return None
    good = problem.good[start + 1 : stop + 1] - problem.good[start]
    bad = problem.bad[start + 1 : stop + 1] - problem.bad[start]
    parts = [(good[:-1], bad[:-1]), (good[-1] - good[:-1], bad[-1] - bad[:-1])]
    allowed = (
        problem.fits(*parts[0]) & problem.fits(*parts[1]) if problem.has_size_rule else np.True_
    )
    unit = problem.weights
    left, right = ((goods / unit.good, bads / unit.bad) for goods, bads in parts)
    whole = good[-1] / unit.good, bad[-1] / unit.bad
    saved = np.where(allowed, _bits(*whole) - _bits(*left) - _bits(*right), -np.inf)
    best, rows = first_best(saved), sum(whole)
    if rows <= 1 or saved[best] <= 1e-9:
        return None
    halves = [(side[0][best], side[1][best]) for side in (left, right)]
    cost = math.log2(3 ** _classes(*whole) - 2) - _spread(*whole) + sum(_spread(*h) for h in halves)
    if saved[best] <= math.log2(rows - 1) + cost:
        return None
    return round(float(saved[best]), 8), start + 1 + best


def _bits(good: Any, bad: Any) -> Any:
    """Class entropy times the number of rows."""

    def term(count: Any) -> Any:
        return count * np.log2(np.where(count > 0, count, 1.0))

    return term(good + bad) - term(good) - term(bad)


def _classes(good: float, bad: float) -> int:
    return int(good > 0) + int(bad > 0)


def _spread(good: float, bad: float) -> float:
    """The number of classes times the class entropy."""
    return float(_classes(good, bad) * _bits(good, bad) / (good + bad))
