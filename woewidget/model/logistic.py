"""A logistic model on bin patterns, with its tests and standard errors."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.decimals import Floats
from ..core.logit import EXACT, Design, newton
from ..fitting.sources.base import Patterns

#: Where a class is set apart, each step moves its logits about 1 further, without end.
_SEPARATED = 15.0


class NoMaximum(Exception):
    """The likelihood has no maximum, or none was reached. `column` was moving most."""

    def __init__(self, column: int, separated: bool) -> None:
        self.column, self.separated = column, separated


@dataclass(frozen=True, eq=False)
class Fit:
    """What a plain fit and a shrunk one have in common."""

    sample: Patterns
    beta: Floats
    #: Each pattern's weight times p(1 - p), and X'UX with that as U, before the last step.
    spread: Floats
    curvature: Floats
    deviance: float

    @cached_property
    def chance(self) -> Floats:
        raise NotImplementedError

    @property
    def std_errors(self) -> Floats:
        raise NotImplementedError

    @cached_property
    def expected(self) -> Floats:
        """The bad weight that the model expects in each pattern."""
        return (self.sample.good + self.sample.bad) * self.chance

    @cached_property
    def dispersion(self) -> float:
        """What a fall in deviance is divided by to be a chi-square (Rao and Scott's first order).

        It is 1 for plain goods and bads, and makes all tests blind to the scale of any weights.
        """
        if self.sample.squares is None:
            return 1.0
        return max(float(self._squared_residuals.sum() / self.spread.sum()), 1e-300)

    @cached_property
    def _squared_residuals(self) -> Floats:
        assert self.sample.squares is not None
        ones, bads, squares = self.sample.squares
        return (squares - self.chance * (2 * bads - self.chance * ones)).clip(0)


@dataclass(frozen=True, eq=False)
class LogisticFit(Fit):
    design: Design

    @cached_property
    def chance(self) -> Floats:
        return 0.5 + 0.5 * np.tanh(self.design.logit(self.beta) / 2)

    @property
    def std_errors(self) -> Floats:
        """With weights or a fractional target, White's robust ones (HC0)."""
        inverse = np.linalg.inv(self.curvature)
        if self.sample.squares is not None:
            inverse = inverse @ self.design.products(self._squared_residuals) @ inverse
        return np.sqrt(inverse.diagonal())


def fit_logistic(
    sample: Patterns, design: Design, start: Floats | None = None, tolerance: float = EXACT
) -> LogisticFit:
    """The columns of the design must be independent."""
    good, bad = sample.good, sample.bad
    if start is None:
        start = np.append(math.log(bad.sum() / good.sum()), np.zeros(len(design.reach) - 1))
    beta, spread, curvature, deviance, converged = newton(design, good, bad, start, tolerance)
    if converged:
        return LogisticFit(sample, beta, spread, curvature, deviance, design)
    moved = np.abs(beta) * design.reach
    culprit = 1 + int(moved[1:].argmax()) if len(beta) > 1 else 0
    raise NoMaximum(culprit, bool(np.abs(design.logit(beta))[good + bad > 0].max() > _SEPARATED))
