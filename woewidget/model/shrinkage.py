"""A logistic fit in which each variable pays for the freedom that its bins used.

It is Breiman's non-negative garrote ("Better Subset Regression Using the Nonnegative Garrote") on
the WOE. With b a variable's weight, where 1 means "as its WOE says", the fit maximises the log
likelihood less b times the variable's degrees of freedom. Alone, it gets b = 1 - df / chi-square.

Each bin may also depart a little from b times its WOE, and a missing or special bin may depart
further. That lets a gap which several variables share count once. The intervals or groups always
keep the order of their WOE, and b is the slope of their log odds on it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ..core.counts import sum_by
from ..core.decimals import Flags, Floats
from ..core.logit import EXACT
from ..core.profile import LevelProfile
from ..methods.levels import RARE_ROWS, order_levels
from ..storage.document import Entry
from .design_matrix import DesignMatrix
from .logistic import Fit

#: The normal priors: on b, on an interval's or group's departure, and on a code's.
USUAL_WEIGHT, WEIGHT_SD = 0.6, 1.0
_BIN_SD, CODE_SD = 0.2, 0.5
#: Groups that were sorted by bad rate keep this part of what chance gave their levels.
_KEPT_BY_GROUPS = 0.9
_MOST_STEPS = 100
#: The curvature is worked out again once any row's logit has moved this far.
_STALE = 0.05


@dataclass(frozen=True, eq=False)
class ShrunkFit(Fit):
    """`beta` is for the WOE. A bin's log odds are that times its WOE, plus its adjustment."""

    #: For each variable, one for each bin and a last one, 0, for unseen values.
    adjustments: list[Floats]
    logit: Floats
    #: The posterior standard deviations of `beta`.
    errors: Floats

    @cached_property
    def chance(self) -> Floats:
        return 0.5 + 0.5 * np.tanh(self.logit / 2)

    @property
    def std_errors(self) -> Floats:
        return self.errors


def freedom_used(entry: Entry) -> float:
    """About the chi-square that bins like these would reach on an unrelated column."""
    bins = entry.bins
    cuts, codes = max(bins.ordinary - 1, 0), len(bins.ids) - max(bins.ordinary, 1)
    if not bins.ordered and cuts:
        assert isinstance(bins.profile, LevelProfile)
        levels = int(order_levels(bins.profile, bins.rules)[0].max()) + 1
        return max(_KEPT_BY_GROUPS * (levels - 1), cuts) + codes
    if cuts and entry.found.verdict.kind == "noise":
        # Chance placed the cuts, so each counts as much again as its WOE. It chose the trend too.
        return 2 * cuts + 0.5 + codes
    return cuts + codes


def free_codes(matrix: DesignMatrix, variable: int) -> list[int]:
    """The missing and special bins that get points of their own.

    With no intervals or groups to tell apart, those bins are all that the WOE is about. A
    handful of rows could move a bin by several points, so it must have more.
    """
    ordinary, filled = matrix.binned[variable].ordinary, matrix.filled[variable]
    if len(np.unique(matrix.woe[variable][:ordinary][filled[:ordinary]].round(9))) < 2:
        return []
    rows = matrix.binned[variable].table.counts.rows
    return [row for row in range(ordinary, len(rows)) if filled[row] and rows[row] >= RARE_ROWS]


class _Parameters(NamedTuple):
    """One variable's parameters. They are the steps between its bins, and then its codes."""

    #: What each adds to the log odds of each bin, and to b.
    effects: Floats
    weights: Floats
    #: The penalty is x'(precision)x / 2 - (pull)'x.
    precision: Floats
    pull: Floats
    #: Whether each must be at least 0.
    bounded: Flags


def _parameters(matrix: DesignMatrix, variable: int, freedom: float) -> _Parameters:
    risk, rows = -matrix.woe[variable], matrix.by_bin(variable, matrix.weight)
    rows[matrix.binned[variable].ordinary :] = 0
    levels = np.unique(risk[rows > 0].round(9))
    if len(levels) < 2:
        weights, departures = np.ones(1), np.zeros((1, len(risk)))
    else:
        share = rows / rows.sum()
        steps = np.diff(levels)[:, None] * (risk.round(9) >= levels[1:, None])
        steps, centred = steps - (steps @ share)[:, None], risk - risk @ share
        weights = steps @ (share * centred) / (share @ centred**2)
        departures = (steps - np.outer(weights, centred)) * (rows > 0)
    codes = np.eye(len(risk))[free_codes(matrix, variable)]
    effects = np.vstack([np.outer(weights, risk) + departures, codes])
    bounded = np.arange(len(effects)) < len(weights)
    weights = np.append(weights, np.zeros(len(codes)))
    scaled = np.vstack([departures / _BIN_SD, codes / CODE_SD])
    precision = scaled @ scaled.T + np.outer(weights, weights) / WEIGHT_SD**2
    pull = weights * (USUAL_WEIGHT / WEIGHT_SD**2 - freedom)
    return _Parameters(effects, weights, precision, pull, bounded)


def fit_shrunk(
    matrix: DesignMatrix,
    variables: Sequence[int],
    freedoms: Sequence[float],
    start: Floats | None = None,
    tolerance: float = EXACT,
) -> ShrunkFit:
    """`start` is a guess at the intercept and then at each variable's b."""
    matrix.check(variables)
    own = [_parameters(matrix, n, df) for n, df in zip(variables, freedoms, strict=True)]
    likelihood = _Likelihood(matrix, variables, [part.effects for part in own])
    places, size = likelihood.places, likelihood.size
    precision, pull, bounded = np.zeros((size, size)), np.zeros(size), np.zeros(size, bool)
    weights = np.zeros((1 + len(own), size))
    weights[0, 0] = 1
    for row, (part, at) in enumerate(zip(own, places, strict=True), 1):
        precision[at, at], pull[at], bounded[at], weights[row, at] = (
            *(part.precision, part.pull, part.bounded, part.weights),
        )

    def cost(x: Floats) -> tuple[float, Floats, Floats]:
        logit = likelihood.logit(x)
        loss = deviance_of(matrix, logit) / matrix.dispersion
        return loss + float(x @ precision @ x - 2 * pull @ x), x, logit

    guesses = [np.zeros(size)]
    guesses[0][0] = math.log(matrix.sample.bad.sum() / matrix.sample.good.sum())
    if start is not None:
        steps = (weights != 0) & (bounded | (np.arange(size) == 0))
        guesses.append(np.append(start[0], start[1:].clip(0)) @ steps)
    (least, x, logit), drift = min(map(cost, guesses), key=lambda point: point[0]), math.inf
    for _ in range(_MOST_STEPS):
        chance = 0.5 + 0.5 * np.tanh(logit / 2)
        spread = matrix.weight * chance * (1 - chance)
        if drift > _STALE:
            curvature, drift = likelihood.curvature(spread) / matrix.dispersion + precision, 0.0
        slope = likelihood.slope(chance) / matrix.dispersion + pull - precision @ x
        step = _least_within_bounds(curvature, curvature @ x + slope, bounded, x > 0) - x
        while (found := cost(x + step))[0] > least + 1e-12 * abs(least) and abs(step).max() > 1e-12:
            step = step / 2
        moved = float(abs(found[2] - logit).max())
        (least, x, logit), drift = found, drift + moved
        if moved < tolerance:
            break

    beta = weights @ x * np.append(1.0, -np.ones(len(own))) + 0.0
    adjustments = [
        x[at] @ part.effects - slope * matrix.woe[n]
        for n, part, at, slope in zip(variables, own, places, beta[1:], strict=True)
    ]
    errors = np.sqrt((weights * np.linalg.solve(curvature, weights.T).T).sum(axis=1))
    plain = matrix.sample, beta, spread, curvature
    return ShrunkFit(*plain, deviance_of(matrix, logit), adjustments, logit, errors)


def deviance_of(matrix: DesignMatrix, logit: Floats) -> float:
    softplus = np.log1p(np.exp(-abs(logit))) + logit.clip(0)
    return 2 * float(matrix.weight @ softplus - matrix.sample.bad @ logit)


class _Likelihood:
    """Of an intercept and the variables' parameters. Its sums go by bin, and need no design."""

    def __init__(
        self, matrix: DesignMatrix, variables: Sequence[int], effects: list[Floats]
    ) -> None:
        self._matrix = matrix
        self._cells = [matrix.cells(n) for n in variables]
        ends = np.cumsum([1, *map(len, effects)]).tolist()
        self.places, self.size = [slice(*pair) for pair in pairwise(ends)], ends[-1]
        self._parts = list(zip(self._cells, effects, self.places, strict=True))

    def logit(self, x: Floats) -> Floats:
        logit = np.full(len(self._matrix.weight), x[0])
        for cells, effects, at in self._parts:
            logit += (x[at] @ effects).take(cells)
        return logit

    def slope(self, chance: Floats) -> Floats:
        left = self._matrix.sample.bad - self._matrix.weight * chance
        each = [
            effects @ sum_by(cells, left, effects.shape[1]) for cells, effects, _ in self._parts
        ]
        return np.concatenate([[left.sum()], *each])

    def curvature(self, spread: Floats) -> Floats:
        found = np.zeros((self.size, self.size))
        found[0, 0] = spread.sum()
        for cells, effects, at in self._parts:
            sums = sum_by(cells, spread, effects.shape[1])
            found[0, at] = found[at, 0] = effects @ sums
            found[at, at] = effects * sums @ effects.T
        for (rows, left, at), (columns, right, to) in combinations(self._parts, 2):
            shape = left.shape[1], right.shape[1]
            pairs = np.multiply(rows, shape[1], dtype=np.intp)
            pairs += columns
            sums = sum_by(pairs, spread, math.prod(shape)).reshape(shape)
            found[at, to] = left @ sums @ right.T
            found[to, at] = found[at, to].T
        return found


def _least_within_bounds(curvature: Floats, pull: Floats, bounded: Flags, free: Flags) -> Floats:
    """The x, at least 0 where it is bounded, with the least x'(curvature)x / 2 - (pull)'x.

    This is block pivoting, from a guess at which are `free`. Should that circle, it goes on by
    Murty's rule of one pivot at a time, which cannot.
    """
    free, slack = free | ~bounded, 1e-10 * abs(pull).max()
    for turn in range(50 * len(pull)):
        x = np.zeros(len(pull))
        x[free] = np.linalg.solve(curvature[np.ix_(free, free)], pull[free])
        wrong = np.flatnonzero(np.where(free, bounded & (x < 0), pull - curvature @ x > slack))
        if not len(wrong):
            break
        free[wrong if turn < 10 else wrong[-1]] ^= True
    return np.where(bounded, x.clip(0), x)
