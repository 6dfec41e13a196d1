"""The quick searches never change what the full search would find."""

from dataclasses import replace

import numpy as np
import pytest

from woewidget.core.counts import RowWeights
from woewidget.core.options import Rules
from woewidget.core.trend import direction
from woewidget.methods import partition
from woewidget.methods.problem import CutProblem, first_best


def small_problem(seed):
    """Few rows in a cell, and often a mirror image, so that ties are common."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 10))
    cells = rng.integers([[1], [0]], 5, (2, size)) + np.outer([0, seed % 3], np.arange(size))
    cells = np.hstack([cells, cells[:, ::-1]]) if seed % 4 == 0 else cells
    good, bad = np.pad(cells * rng.choice([1.0, 0.1]), ((0, 0), (1, 0))).cumsum(axis=1)
    rules = Rules(min_bins=int(rng.integers(1, 3)), max_bins=int(rng.integers(2, 6)))
    values = np.arange(len(good) - 1.0)
    return CutProblem(good, bad, good + bad, good[-1], bad[-1] + 1, values, RowWeights(), rules)


@pytest.mark.parametrize(
    "trends", [["increasing"], ["decreasing"], [None], ["increasing", "decreasing"]]
)
def test_the_quick_search_agrees_with_the_full_one(trends, monkeypatch):
    def best(problem):
        found = partition.best_partitions(problem, np.arange(problem.size + 1), trends)
        found = [one for one in found if len(one.edges) + 1 >= problem.rules.fewest] or found
        return found and found[first_best(np.array([one.iv for one in found]))]

    problems = [small_problem(seed) for seed in range(400)]
    quick = [best(problem) for problem in problems]
    monkeypatch.setattr(partition, "best_of_any_trend", lambda *given: None)
    assert [best(problem) for problem in problems] == quick


@pytest.mark.parametrize("trend", ["auto", "decreasing", "valley", None])
def test_problems_side_by_side_get_the_cuts_that_each_gets_alone(trend):
    rules = Rules(trend=trend, max_bins=4, min_share=0.1, min_class_rows=2)
    made = 0
    for start in range(0, 200, 4):
        problems = [replace(small_problem(seed), rules=rules) for seed in range(start, start + 4)]
        for given, found in zip(problems, partition.best_cuts_of_each(problems), strict=True):
            own = direction(np.diff(given.good), np.diff(given.bad)) if trend == "auto" else trend
            alone = partition.best_partition(given, np.arange(given.size + 1), own)
            assert found == (own, alone.edges if alone else [])
            made += len(found[1])
    assert made > 50
