"""`select="shrink"`: the variables that earn more than the freedom which their bins used."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.card import SelectionStep
from ..core.decimals import Floats
from ..core.errors import plural
from ..core.statistics import p_value
from ..storage.document import Entry
from .design_matrix import DesignMatrix, best_first
from .marginal import marginal_figures
from .shrinkage import (
    CODE_SD,
    USUAL_WEIGHT,
    WEIGHT_SD,
    ShrunkFit,
    deviance_of,
    fit_shrunk,
    free_codes,
    freedom_used,
)

#: What is a variable's own must move the log odds by this standard deviation, and must lower the
#: penalised deviance by this much.
_LEAST_EFFECT, _LEAST_GAIN = 0.04, 0.25
#: Its log odds must span this much, which is 5 points where 20 double the odds.
LEAST_SPAN = 0.175
#: The others must leave it this part of its variance.
_LEAST_OWN = 0.1
_MOST_ROUNDS = 4
_ROUGH = 0.05

_NARROW = "Once it is shrunk, its points would span too little to matter."
_OVERTAKEN = "Variables that entered later say most of what it does."


class ShrunkSelection:
    """The first `forced` variables are in. The rest enter and leave stepwise.

    The steps are taken on a parabola that touches the likelihood at the last fit. Selection and
    fit then take turns until the same variables come twice.
    """

    def __init__(
        self, matrix: DesignMatrix, entries: Sequence[Entry], forced: int, most: float
    ) -> None:
        self.matrix, self.entries, self.forced, self.most = matrix, entries, forced, most
        self.freedom = [freedom_used(entry) for entry in entries]
        self.refused = {n: why for n in range(len(entries)) if (why := matrix.why_unusable(n))}
        # Single precision is enough to choose by, at half the memory and time.
        self.risk = matrix.values(range(len(entries)), np.float32)[1:]
        for row in self.risk:
            row[:] = -np.nan_to_num(row)
        self.fit, self.entered = self._fit(range(forced)), list(range(forced))
        for turn in range(_MOST_ROUNDS):
            path = _Stepwise(self, self.fit.logit)
            settled = turn > 0 and {*path.entered} == {*self.entered}
            self.entered, last = path.entered, settled or turn == _MOST_ROUNDS - 1
            self.fit = self._fit(self.entered, path.start, rough=not last)
            if last:
                break
        while narrow := self._too_narrow():
            self.entered.remove(narrow[-1])
            path.reasons[narrow[-1]] = _NARROW
            self.fit = self._fit(self.entered)
        self.steps = self._steps(path)

    def _fit(
        self, variables: Sequence[int], start: Floats | None = None, rough: bool = False
    ) -> ShrunkFit:
        freedoms = [self.freedom[n] for n in variables]
        return fit_shrunk(self.matrix, variables, freedoms, start, *[_ROUGH] * rough)

    def _log_odds(self) -> list[Floats]:
        parts = zip(self.entered, self.fit.beta[1:], self.fit.adjustments, strict=True)
        return [slope * self.matrix.woe[n] + adjustments for n, slope, adjustments in parts]

    def _too_narrow(self) -> list[int]:
        parts = zip(self.entered, self._log_odds(), self.fit.beta[1:], strict=True)
        return [
            n
            for n, own, slope in parts
            if n >= self.forced and (slope >= 0 or np.ptp(own[self.matrix.filled[n]]) < LEAST_SPAN)
        ]

    def _steps(self, path: _Stepwise) -> list[SelectionStep]:
        """One that entered is set against those before it, and the rest against the card."""
        matrix, steps = self.matrix, []

        def step(n: int, why: str, gain: float, chance: Floats) -> SelectionStep:
            marginal = marginal_figures(matrix, n, chance * matrix.weight, matrix.dispersion)
            figures = gain, p_value(gain, max(round(self.freedom[n]), 1)), *marginal
            return SelectionStep(matrix.names[n], n in self.entered, why, *figures)

        logit = np.full(len(matrix.weight), self.fit.beta[0])
        before = _part_of_a_model(matrix, logit)
        for n, own, slope in zip(self.entered, self._log_odds(), self.fit.beta[1:], strict=True):
            after = _part_of_a_model(matrix, logit := logit + own.take(matrix.cells(n)))
            paid = plural(max(round(self.freedom[n]), 1), "degree")
            why = f"Its WOE counts at {-slope:.0%}, after paying for {paid} of freedom."
            if n >= self.forced:
                steps.append(step(n, why, max(before[1] - after[1], 0.0), before[0]))
            before = after
        left = {n: path.gains[n] - self.freedom[n] for n in path.reasons}
        steps += [
            step(n, path.reasons[n], path.gains[n], self.fit.chance)
            for n in best_first(left, self.entries)
        ]
        return steps + [
            SelectionStep(matrix.names[n], False, why) for n, why in self.refused.items()
        ]


def _part_of_a_model(matrix: DesignMatrix, logit: Floats) -> tuple[Floats, float]:
    """The chances and the scaled deviance, with the intercept that such a part would need."""
    for _ in range(20):
        chance = 0.5 + 0.5 * np.tanh(logit / 2)
        expected = matrix.weight * chance
        shift = (matrix.sample.bad.sum() - expected.sum()) / (expected @ (1 - chance))
        if abs(shift) < 1e-4:
            break
        logit = logit + np.clip(shift, -2, 2)
    return chance, deviance_of(matrix, logit) / matrix.dispersion


class _Stepwise:
    """Penalised least squares on the working response, with columns for the WOE and the codes."""

    def __init__(self, model: ShrunkSelection, logit: Floats) -> None:
        self._model, matrix = model, model.matrix
        chance = 0.5 + 0.5 * np.tanh(logit / 2)
        self._spread = matrix.weight * chance * (1 - chance) / matrix.dispersion
        residual = (matrix.sample.bad - matrix.weight * chance) / matrix.dispersion
        self._response = self._spread * logit + residual
        self._charge = np.array(model.freedom) - USUAL_WEIGHT / WEIGHT_SD**2
        self._raw = model.risk @ self._response.astype(np.float32)
        self._own = np.einsum("ij,ij,j->i", model.risk, model.risk, self._spread.astype(np.float32))
        self._need = max(_LEAST_GAIN, _LEAST_EFFECT**2 * self._spread.sum())
        # For each column in the model: whose it is, its values, and its products with the others
        # and with each candidate. The intercept is nobody's.
        self._owners, self._columns = list[int](), list[Floats]()
        self._square, self._pull = np.zeros((0, 0)), np.zeros(0)
        self._crossed = np.zeros((0, len(model.risk)))
        self._add_column(-1, np.ones(len(logit), np.float32), 0.0, 0.0)
        self.entered: list[int] = []
        #: The fall in deviance that each would have brought, when it was last looked at.
        self.gains: dict[int, float] = {}
        #: Why each of the others is not in.
        self.reasons: dict[int, str] = {}
        for n in range(model.forced):
            self._enter(n)
        while self._drop_weakest() or self._enter_best():
            pass
        values = np.linalg.solve(self._square, self._pull).astype(float)
        #: The intercept and each variable's weight.
        self.start = values[[0, *map(self._owners.index, self.entered)]]

    def _add_column(self, owner: int, column: Floats, precision: float, charge: float) -> None:
        weighted = column * self._spread
        self._owners.append(owner)
        self._columns.append(column)
        single = weighted.astype(np.float32)
        self._square = np.pad(self._square, (0, 1))
        self._square[-1] = self._square[:, -1] = [other @ single for other in self._columns]
        self._square[-1, -1] += precision
        self._pull = np.append(self._pull, column @ self._response - charge)
        self._crossed = np.vstack([self._crossed, self._model.risk @ single])

    def _enter(self, n: int) -> None:
        matrix = self._model.matrix
        self.entered.append(n)
        self._add_column(n, self._model.risk[n], WEIGHT_SD**-2, self._charge[n])
        for row in free_codes(matrix, n):
            self._add_column(n, (matrix.sample.rows[n] == row).astype(np.float32), CODE_SD**-2, 0.0)

    def _drop_weakest(self) -> bool:
        model, inverse = self._model, np.linalg.inv(self._square)
        values, owners, worths = inverse @ self._pull, np.array(self._owners), {}
        for n in self.entered[model.forced :]:
            own = values[at := np.flatnonzero(owners == n)]
            worth = float(own @ np.linalg.solve(inverse[np.ix_(at, at)], own))
            worths[n] = worth if own[0] > 0 else -worth
        if not worths or worths[n := best_first(worths, model.entries)[-1]] > 0.99 * self._need:
            return False
        self.entered.remove(n)
        self.reasons[n], kept = _OVERTAKEN, np.flatnonzero(owners != n)
        self._owners, self._columns = owners[kept].tolist(), [self._columns[at] for at in kept]
        self._square = self._square[np.ix_(kept, kept)]
        self._pull, self._crossed = self._pull[kept], self._crossed[kept]
        return True

    def _enter_best(self) -> bool:
        """If none can enter, this says why of each."""
        model, parts = self._model, np.linalg.solve(self._square, self._crossed)
        slopes = self._raw - self._pull @ parts
        free = (self._own - (parts * self._crossed).sum(axis=0)).clip(1e-9)
        at = [0, *map(self._owners.index, self.entered)]
        plain = self._square[np.ix_(at, at)] - np.diag(np.sign(at) * (1 - 1e-5) / WEIGHT_SD**2)
        shared = (np.linalg.solve(plain, self._crossed[at]) * self._crossed[at]).sum(axis=0)
        whole = self._own - self._crossed[0] ** 2 / self._square[0, 0]
        weights = (slopes - self._charge) / (free + WEIGHT_SD**-2)
        worths, reasons = {}, {}
        for n in range(model.forced, len(free)):
            if n in self.entered or n in self.reasons or n in model.refused:
                continue
            gain, freedom = float(slopes[n] ** 2 / (free[n] + WEIGHT_SD**-2)), model.freedom[n]
            self.gains[n], worth = gain, weights[n] * (slopes[n] - self._charge[n])
            if self._own[n] - shared[n] < _LEAST_OWN * whole[n]:
                reasons[n] = f"It says much the same as {self._likest(n)!r}, and so adds little."
            elif slopes[n] < 0:
                reasons[n] = "Beside the others, its safer bins would lose points."
            elif slopes[n] <= freedom:
                reasons[n] = "It adds no more than chance would give such bins."
            elif worth <= self._need:
                reasons[n] = "It adds too little beyond what chance would give such bins."
            elif weights[n] * np.ptp(model.matrix.woe[n]) < LEAST_SPAN:
                reasons[n] = _NARROW
            elif len(self.entered) >= model.most:
                reasons[n] = f"The model has its max_variables={model.most} already."
            else:
                worths[n] = worth
        if worths:
            self._enter(best_first(worths, model.entries)[0])
        else:
            self.reasons |= reasons
        return bool(worths)

    def _likest(self, n: int) -> object:
        square, crossed = self._square, self._crossed[:, n]
        covariances = crossed - square[0] * crossed[0] / square[0, 0]
        spreads = np.sqrt((square.diagonal() - square[0] ** 2 / square[0, 0]).clip(1e-9))
        return self._model.matrix.names[self._owners[1 + abs(covariances / spreads)[1:].argmax()]]
