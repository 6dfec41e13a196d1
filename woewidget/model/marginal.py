"""What a variable adds to the others in a model: its marginal IV, and its gain at any cuts."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.statistics import woe_and_iv
from ..fitting.sources.base import Source
from .design_matrix import DesignMatrix


def marginal_iv(good: Floats, bad: Floats, expected_bad: Floats, woe: Floats) -> float:
    """Scallan's: the sum of (good share - bad share) x (WOE - the WOE that a model expects).

    `woe` is ln(good share / bad share).
    """
    goods, bads = good.sum(), bad.sum()
    foreseen = (good + bad - expected_bad).clip(1e-300) / goods, expected_bad.clip(1e-300) / bads
    expected_woe = np.log(foreseen[0]) - np.log(foreseen[1])
    return float((good / goods - bad / bads) @ (woe - expected_woe))


def marginal_figures(
    matrix: DesignMatrix, variable: int, predicted: Floats, dispersion: float
) -> tuple[float, float]:
    """A variable's marginal IV, and its bins' chi-square, against a model's predicted bads."""
    filled, sample = matrix.filled[variable], matrix.sample
    good, bad, expected = (
        matrix.by_bin(variable, part)[filled] for part in (sample.good, sample.bad, predicted)
    )
    weights = matrix.binned[variable].table.weights
    padding = (0.5, 0.5) if sample.squares is None else weights.half_rows
    woe = woe_and_iv(good, bad, good.sum(), bad.sum(), padding)[0]
    seen, foreseen = np.array([good, bad]), np.array([good + bad - expected, expected]).clip(1e-300)
    chi_square = 2 * float((seen * np.log(np.where(seen > 0, seen / foreseen, 1))).sum())
    return marginal_iv(good, bad, expected, woe), max(chi_square, 0.0) / dispersion


class ReducedModel:
    """A model without one variable, summed over narrow slices of that variable.

    With p the model's chance of bad, u = p(1 - p) and X its design, the rows of `sums` are the
    weight, p, y - p, u, and then uX whitened by X'uX. WOE is the same throughout a bin, so the
    sums of its slices are all that a score test needs. js/src/statistics/model.js makes the test.
    """

    def __init__(
        self, source: Source, others: Sequence[Bins], slices: Bins, start: Floats | None
    ) -> None:
        binned, last = [*others, slices], len(others)
        matrix = DesignMatrix(binned, source.patterns(binned))
        fit = matrix.solve(range(last), start)
        self.deviance, self.dispersion = fit.deviance, fit.dispersion
        self.sampled = matrix.sample.sampled
        spread = fit.expected * (1 - fit.chance)
        plain = matrix.weight, fit.expected, matrix.sample.bad - fit.expected, spread
        cells = matrix.cells(last)
        rows = chain([1.0], (matrix.values([n])[1] for n in range(last)))
        own, crossed = (
            np.array([np.bincount(cells, part, len(slices.ids) + 1)[:-1] for part in parts])
            for parts in (plain, (spread * row for row in rows))
        )
        self.sums = np.vstack([own, np.linalg.solve(np.linalg.cholesky(fit.curvature), crossed)])
