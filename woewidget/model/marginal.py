"""What a variable adds to the others in a model: its marginal IV, and its gain at any cuts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.statistics import woe_and_iv
from ..fitting.sources.base import Source
from .design_matrix import COLLINEAR, DesignMatrix
from .logistic import LogisticFit

#: Newton's steps move no bin's logit by more than this, and end when they move none by the other.
_LONGEST_STEP, _SHORTEST_STEP, _MOST_STEPS = 1.5, 1e-3, 12


def marginal_iv(good: Floats, bad: Floats, expected_bad: Floats, woe: Floats) -> Any:
    """Scallan's: the sum of (good share - bad share) x (WOE - the WOE that a model expects).

    The bins lie along the last axis, and `woe` is ln(good share / bad share).
    """
    goods, bads = (part.sum(axis=-1, keepdims=True) for part in (good, bad))
    foreseen = (good + bad - expected_bad).clip(1e-300) / goods, expected_bad.clip(1e-300) / bads
    expected_woe = np.log(foreseen[0]) - np.log(foreseen[1])
    gaps = good / goods - bad / bads
    return (gaps[..., None, :] @ (woe - expected_woe)[..., None])[..., 0, 0]


def marginal_test(matrix: DesignMatrix, variable: int, fit: LogisticFit) -> tuple[float, float]:
    """A variable's marginal IV against a model, and the chi-square of its bins against it."""
    filled, sample = matrix.filled[variable], matrix.sample
    good, bad, expected = (
        matrix.by_bin(variable, part)[filled] for part in (sample.good, sample.bad, fit.expected)
    )
    weights = matrix.binned[variable].table.weights
    padding = (0.5, 0.5) if sample.squares is None else weights.half_rows
    woe = woe_and_iv(good, bad, good.sum(), bad.sum(), padding)[0]
    seen, foreseen = np.array([good, bad]), np.array([good + bad - expected, expected]).clip(1e-300)
    chi_square = 2 * float((seen * np.log(np.where(seen > 0, seen / foreseen, 1))).sum())
    return float(marginal_iv(good, bad, expected, woe)), max(chi_square, 0.0) / fit.dispersion


class ReducedModel:
    """A model without one variable, summed over narrow slices of that variable.

    With p the model's chance of bad, u = p(1 - p) and X its design, the rows of `sums` are the
    weight, p, y - p, u, and then uX whitened by X'uX. WOE is the same throughout a bin, so the
    sums of its slices are all that a score test needs.
    """

    def __init__(
        self, source: Source, others: Sequence[Bins], slices: Bins, start: Floats | None
    ) -> None:
        binned, last = [*others, slices], len(others)
        matrix = DesignMatrix(binned, source.patterns(binned))
        fit = matrix.solve(range(last), matrix.design(range(last)), start)
        self.deviance, self.dispersion = fit.deviance, fit.dispersion
        self.sampled = matrix.sample.sampled
        spread = fit.expected * (1 - fit.chance)
        plain = matrix.weight, fit.expected, matrix.sample.bad - fit.expected, spread
        cells = matrix.cells(last)
        own, crossed = (
            np.array([np.bincount(cells, part, len(slices.ids) + 1)[:-1] for part in parts])
            for parts in (plain, (spread * row for row in fit.design))
        )
        self.sums = np.vstack([own, np.linalg.solve(np.linalg.cholesky(fit.curvature), crossed)])

    def estimate(self, sums: Floats, woe: Floats) -> tuple[Floats, Floats]:
        """The gain and the coefficient, for each layer of a stack of bins.

        The score test gives U²/V and U/V. It takes the likelihood for a parabola, and so misjudges
        bins of extreme risk. Each is corrected by the factor by which it errs on the bins alone.
        """
        slope, own = (sums[2] * woe).sum(axis=1), (sums[3] * woe * woe).sum(axis=1)
        free = own - np.square((sums[4:] * woe).sum(axis=2)).sum(axis=0)
        coefficient = slope / np.where(free <= COLLINEAR * own, np.inf, free)
        more_gain, steeper = _curvature(sums, woe)
        return slope * coefficient * more_gain / self.dispersion, coefficient * steeper

    def expected_rate(self, sums: Floats) -> Floats:
        """The bad rate that the model gives each bin; 0 for an empty one."""
        return sums[1] / np.where(sums[0] > 0, sums[0], np.inf)


Others = ReducedModel  # FORWARD


def _curvature(sums: Floats, woe: Floats) -> tuple[Floats, Floats]:
    """The gain and the coefficient of a full fit of a + b WOE to the bins, over the score test's.

    Rows of unlike chances answer less to a shift than rows that all have their mean chance. So a
    bin is taken for one binomial whose logit moves by a part of the shift, which keeps its spread.
    """
    weight, expected, residual, spread = sums[:4]
    with np.errstate(all="ignore"):
        filled = spread > 0
        chance = np.where(filled, expected / weight, 0.5).clip(1e-12, 1 - 1e-12)
        part = np.where(filled, spread / (weight * chance * (1 - chance)), 1.0)
        bad, shift = expected + residual, np.zeros(woe.shape)
        coefficient, first = np.zeros(len(woe)), None
        for _ in range(_MOST_STEPS):
            moved = chance / (chance + (1 - chance) * np.exp(-part * shift))
            left, bend = bad - weight * moved, weight * part * moved * (1 - moved)
            centred = woe - ((bend * woe).sum(axis=1) / bend.sum(axis=1))[:, None]
            slope = (left * centred).sum(axis=1)
            step = slope / (bend * centred * centred).sum(axis=1)
            first = first or (slope * step, step)
            change = (left.sum(axis=1) / bend.sum(axis=1))[:, None] + step[:, None] * centred
            longest = np.abs(change).max(axis=1)
            damping = np.minimum(_LONGEST_STEP / longest, 1.0)
            shift, coefficient = shift + change * damping[:, None], coefficient + step * damping
            if not (longest > _SHORTEST_STEP).any():
                break
        cumulant = weight / part * np.log1p(chance * np.expm1(part * shift))
        assert first is not None
        ratios = 2 * (bad * shift - cumulant).sum(axis=1) / first[0], coefficient / first[1]
        sound = (first[0] > 1e-9 * spread.sum(axis=1)) & np.isfinite(ratios).all(axis=0)
    return np.where(sound, ratios[0], 1.0), np.where(sound, ratios[1], 1.0)
