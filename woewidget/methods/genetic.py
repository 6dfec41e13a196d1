"""A seeded genetic search: the most linear WOE for ordered values, the most IV for levels.

Xia Ke Shan, Peter Eberhardt and Matthew Kastin, "Get Better WOE of Scorecard by Genetic Algorithm".
As they advise, it makes as many bins as the rules allow.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..core.counts import sum_by
from ..core.decimals import Floats, Ints
from ..core.statistics import linearity
from . import optimal
from .problem import CutProblem, Solution
from .quantile import rank_edges

#: Fits whose R squared is within this of the best are near-equal, and the one with more IV wins.
NEAR_EQUAL = 0.005

_POPULATION = 600
_GENERATIONS = 60
_MOST_GENES = 60

Fitness = Callable[[Ints], Floats]
Mutation = Callable[[Ints], Ints]


def solve(problem: CutProblem) -> Solution:
    rng = np.random.default_rng(problem.rules.seed)
    known = np.array(optimal.solve(problem.with_most_bins()).edges, np.intp)
    if not len(known):
        return Solution([])

    def score(edges: Ints) -> tuple[Floats, Floats]:
        ends = np.zeros((len(edges), 1), np.intp)
        bounds = np.hstack([ends, edges, ends + problem.size])
        good, bad = np.diff(problem.good[bounds]), np.diff(problem.bad[bounds])
        iv = problem.iv(good, bad).sum(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            allowed = (iv > -np.inf) & problem.follows(good, bad)
            fit = np.nan_to_num(linearity(np.log(good / bad)))
        return np.where(allowed, fit, -np.inf), iv

    def mutate(edges: Ints) -> Ints:
        # Steps of every size, from one value to the whole range.
        reach = problem.size ** rng.random(edges.shape) * rng.choice([-1, 1], edges.shape)
        moved = edges + np.rint(reach).astype(np.intp) * (rng.random(edges.shape) < 0.35)
        return np.sort(moved.clip(1, problem.size - 1), axis=1)

    def newcomers(elders: Ints) -> Ints:
        drawn = np.sort(rng.integers(1, problem.size, (10 * _POPULATION, len(known))), axis=1)
        return np.vstack([elders, drawn])

    straightest = _evolve(newcomers(known[None]), lambda edges: score(edges)[0], mutate, rng)
    enough = score(straightest[None])[0][0] - NEAR_EQUAL

    def iv_if_straight(edges: Ints) -> Floats:
        fit, iv = score(edges)
        return np.where(fit >= enough, iv, fit - 2)

    start = newcomers(np.stack([known, straightest]))
    return Solution(_evolve(start, iv_if_straight, mutate, rng))


def group_levels(problem: CutProblem) -> Ints:
    """Each cell's group. The cells are levels in bad-rate order."""
    rng = np.random.default_rng(problem.rules.seed)
    # Many levels move as runs of neighbours.
    few = problem.size <= _MOST_GENES
    runs = np.arange(1, problem.size) if few else rank_edges(problem, _MOST_GENES)
    good, bad = problem.between(runs)
    genes, groups = len(good), min(problem.rules.most, len(good))

    def fitness(members: Ints) -> Floats:
        cells = (members + np.arange(len(members))[:, None] * groups).ravel()
        totals = [
            sum_by(cells, np.tile(part, len(members)), len(members) * groups)
            for part in (good, bad)
        ]
        goods, bads = (total.reshape(-1, groups) for total in totals)
        terms = problem.iv(goods, bads)
        sound, used = terms > -np.inf, goods + bads > 0
        faults = (used & ~sound).sum(axis=1) + (problem.rules.fewest - sound.sum(axis=1)).clip(0)
        return np.where(sound, terms, 0.0).sum(axis=1) - 100.0 * faults

    def mutate(members: Ints) -> Ints:
        moved = rng.random(members.shape) < 1.5 / genes
        members = np.where(moved, rng.integers(0, groups, members.shape), members)
        # Numbering groups by their first level makes equal groupings equal genomes.
        held = members[:, :, None] == np.arange(groups)
        firsts = np.where(held.any(axis=1), held.argmax(axis=1), genes)
        return np.take_along_axis(firsts.argsort(axis=1).argsort(axis=1), members, axis=1)

    start = np.sort(rng.integers(0, groups, (4 * _POPULATION, genes)), axis=1)
    start[0], start[1] = (
        0,
        np.searchsorted(optimal.solve(problem).edges, np.append(0, runs), "right"),
    )
    best = _evolve(start, fitness, mutate, rng)
    return np.repeat(best, np.diff(problem.bounds(runs)))


def _evolve(start: Ints, fitness: Fitness, mutate: Mutation, rng: np.random.Generator) -> Ints:
    """Uniform crossover and mutation; the fittest distinct genomes survive."""
    mixer = rng.integers(1, 2**40, start.shape[1])
    population, scores = start, fitness(start)
    for _ in range(_GENERATIONS):
        _, distinct = np.unique(population @ mixer, return_index=True)
        fittest = distinct[np.argsort(-scores[distinct].round(10), kind="stable")[:_POPULATION]]
        population, scores = population[fittest], scores[fittest]
        mothers, fathers = population[rng.integers(0, len(population), (2, _POPULATION))]
        children = mutate(np.where(rng.random(mothers.shape) < 0.7, mothers, fathers))
        population = np.vstack([population, children])
        scores = np.concatenate([scores, fitness(children)])
    return population[int(scores.round(10).argmax())]
