"""What the open variable adds to the model, and the sums from which the page estimates that."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...chart.axes import Axis
from ...core.bins import Bins
from ...core.decimals import Ints
from ...fitting.sources.base import Source
from ...model.design_matrix import DesignMatrix, UnusableVariable
from ...model.marginal import ReducedModel
from .modelling import Fitted


class Sliced(NamedTuple):
    """The other variables' model, along an axis that is cut at every stop."""

    beside: tuple[Bins, ...]
    axis: Axis
    slices: Bins
    edges: Ints
    others: ReducedModel


class Contribution:
    """The slices of `last` are used again if they serve, so a release counts no rows for them."""

    def __init__(
        self, source: Source, fitted: Fitted, bins: Bins, axis: Axis, last: Contribution | None
    ) -> None:
        self.fitted, self.bins, self.axis = fitted, bins, axis
        names, name = fitted.names, bins.variable.name
        #: The variable's number in the model, if it is in it.
        self.place = names.index(name) if name in names else None
        beside = tuple(other for other in fitted.binned if other.variable.name != name)
        edges = axis.edges(axis.cuts_of(bins))
        self.sliced: Sliced
        if last and last.sliced[:2] == (beside, axis) and np.isin(edges, last.sliced.edges).all():
            self.sliced = last.sliced
        else:
            self.sliced = self._slice(source, beside)
        #: Why the variable cannot be in the model.
        self.fault = ""
        try:
            gain, coefficient = self._exact(source)
        except UnusableVariable as fault:
            self.fault, gain, coefficient = fault.why, math.nan, math.nan
        self.gain, self.coefficient = gain, coefficient / bins.convention.factor

    def _slice(self, source: Source, beside: tuple[Bins, ...]) -> Sliced:
        axis, start = self.axis, self.fitted.beta
        cuts = np.union1d(axis.stops, axis.cuts_of(self.bins))
        if start is not None and self.place is not None:
            start = np.delete(start, self.place + 1)
        slices = axis.sliced(self.bins, cuts.tolist())
        return Sliced(
            beside, axis, slices, axis.edges(cuts), ReducedModel(source, beside, slices, start)
        )

    def _exact(self, source: Source) -> tuple[float, float]:
        """The gain and the coefficient, from plain fits with and without the variable."""
        fitted, others = self.fitted, self.sliced.others
        if self.place is not None and fitted.matrix and fitted.beta is not None:
            matrix, place, beta, deviance = fitted.matrix, self.place, fitted.beta, fitted.deviance
        else:
            binned, place = [*fitted.binned, self.bins], len(fitted.binned)
            matrix = DesignMatrix(binned, source.patterns(binned))
            start = None if fitted.beta is None else np.append(fitted.beta, 0.0)
            fit = matrix.fit(range(len(binned)), start)
            beta, deviance = fit.beta, fit.deviance
        without = others.deviance
        if others.sampled < 1 or matrix.sample.sampled < 1:  # then the two have other rows
            without = matrix.fit([n for n in range(len(matrix.names)) if n != place]).deviance
        return max(without - deviance, 0.0) / others.dispersion, float(beta[place + 1])
