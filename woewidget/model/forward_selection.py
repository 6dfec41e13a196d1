"""Forward selection, by likelihood or by marginal IV, that never lets a sign go wrong."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from ..core.card import SelectionStep
from ..core.decimals import Floats
from ..core.errors import listing
from ..core.logit import EXACT
from ..core.statistics import STRENGTHS, p_value
from ..methods.levels import EXACT_LEVELS
from ..storage.document import Entry
from .design_matrix import COLLINEAR, DesignMatrix, UnusableVariable, best_first
from .logistic import LogisticFit
from .marginal import marginal_figures
from .shrinkage import freedom_used

LEAST_MARGINAL_IV = STRENGTHS[0][0]
#: A candidate whose estimated gain is this share of the best one's is fitted as well.
_CLOSE = 0.8
#: Each step fits at most this many rows in all for such rivals, so it is quick on large tables.
_RIVAL_ROWS = 60_000
#: A trial fit ends at a step of less than this in any row's logit.
_ROUGH = 0.02
#: A fit at each step costs the cube of a model's size. So under a looser p-value than the usual
#: one, a model of this size goes on with several steps to a fit.
_LARGE, _USUAL_PVALUE = 30, 0.05

_ADDED_MOST = "It added most to the likelihood."
_WRONG_SIGN = "Its sign would be wrong: beside the others, safer bins would lose points."


class ScoreTest(NamedTuple):
    """Rao's score test of adding a variable: its gain, and where the coefficients would go."""

    gain: float
    start: Floats
    #: The reason, if it says nothing that the model's variables do not.
    collinear: str | None


class ForwardSelection:
    """A model that starts with the first `forced` variables, and grows by one at a time."""

    def __init__(self, matrix: DesignMatrix, entries: Sequence[Entry], forced: int) -> None:
        self.matrix, self._entries, self.entered = matrix, entries, list(range(forced))
        candidates = range(forced, len(entries))
        self.fit = matrix.fit(self.entered)
        self.refused = {n: why for n in candidates if (why := matrix.why_unusable(n))}
        self.waiting = [n for n in candidates if n not in self.refused]
        self.steps: list[SelectionStep] = []
        self._tried: set[int] = set()
        # Single precision is enough to rank by.
        self._candidates = matrix.design(range(len(entries)), np.float32)

    def estimates(self) -> dict[int, ScoreTest]:
        """For each waiting variable z: U = z'(y - p), V = z'Uz - c'(X'UX)^-1 c with c = X'Uz."""
        fit, size, scale = self.fit, 1 + len(self._entries), self.matrix.weight.mean()
        spread = (fit.spread / scale).astype(np.float32)
        residual = ((fit.sample.bad - fit.expected) / scale).astype(np.float32)
        crossed, own = np.zeros((len(fit.beta) + 1, size)), np.zeros(size)
        entered = [0, *(1 + n for n in self.entered)]
        for rows, woe in self._candidates.pieces():
            crossed += np.vstack([woe[entered] * spread[rows], residual[rows]]) @ woe.T
            own += np.square(woe) @ spread[rows]
        slopes, crossed, own = crossed[-1] * scale, crossed[:-1] * scale, own * scale
        parts = np.linalg.solve(fit.curvature, crossed)
        free = own - (parts * crossed).sum(axis=0)
        found = {}
        for n in self.waiting:
            at = 1 + n
            if free[at] <= COLLINEAR * own[at]:
                sizes = np.sqrt(fit.curvature.diagonal() / own[at])
                why = self.matrix.why_collinear(self.entered, (parts[:, at] * sizes)[1:])
                found[n] = ScoreTest(0.0, np.append(fit.beta, 0.0), why)
            else:
                beta = slopes[at] / free[at]
                start_at = np.append(fit.beta - beta * parts[:, at], beta)
                found[n] = ScoreTest(slopes[at] * beta / fit.dispersion, start_at, None)
        return found

    def p_value(self, n: int, gain: float) -> float:
        """The p-value of one more coefficient.

        A variable that screening calls noise is charged for the cut and the WOE that were fitted
        for each further bin, or it would enter about as often as not.
        """
        if not self._is_noise(n):
            return p_value(gain, 1)
        return p_value(gain, max(2 * self.matrix.freedom(n), self._level_freedom(n)))

    def _is_noise(self, n: int) -> bool:
        return self._entries[n].found.verdict.kind == "noise"

    def _level_freedom(self, n: int) -> int:
        """Unordered levels of noise count one by one, in however few groups.

        They were sorted by bad rate, so the groups keep nearly all that chance gave each level.
        """
        bins = self.matrix.binned[n]
        if bins.ordered or not self._is_noise(n):
            return 0
        return sum(map(len, bins.layout.groups)) - 1

    def _overfitted(self, n: int, gain: float) -> str:
        """Why a variable of many levels would do harm on new rows, if it would.

        A plain fit takes its WOE at face value. That costs on new rows what chance gave it on
        these, so it must gain twice that, as by Akaike's criterion.
        """
        bins = self.matrix.binned[n]
        if bins.ordered or (levels := sum(map(len, bins.layout.groups))) <= EXACT_LEVELS:
            return ""
        if gain > 2 * freedom_used(self._entries[n]):
            return ""
        return (
            f"Over half of its gain is what chance would give {levels:,} levels, so on new rows "
            'it would do harm. select="shrink" can use the rest.'
        )

    def run(self, by_marginal_iv: bool, max_pvalue: float, most: float) -> None:
        """Add variables while any is worth it, and then say of each other why it is not."""
        while True:
            full = len(self.entered) >= most
            estimates, passed = self.estimates(), dict[int, SelectionStep]()
            step = self._by_marginal_iv if by_marginal_iv else self._by_likelihood
            if not by_marginal_iv and len(self.entered) >= _LARGE and max_pvalue > _USUAL_PVALUE:
                step = partial(self._many_at_once, most)
            if full or not step(max_pvalue, estimates, passed):
                break
        for n in best_first({n: test.gain for n, test in estimates.items()}, self._entries):
            why = f"The model has its max_variables={most} already."
            last = passed.get(n) or self._step(n, False, why, estimates[n].gain)
            self.steps.append(self._with_marginal(n, last))
        self.steps += [
            SelectionStep(self.matrix.names[n], False, why) for n, why in self.refused.items()
        ]
        self.fit = self.matrix.solve(self.entered, self.fit.beta)

    def _by_likelihood(
        self,
        max_pvalue: float,
        estimates: dict[int, ScoreTest],
        passed: dict[int, SelectionStep],
    ) -> bool:
        gains, trials = dict[int, float](), dict[int, LogisticFit]()
        rivals = _RIVAL_ROWS // len(self.matrix.weight)
        for n in best_first({n: test.gain for n, test in estimates.items()}, self._entries):
            gain, trial = estimates[n].gain, None
            if gains and (gain < _CLOSE * max(gains.values()) or (rivals := rivals - 1) < 0):
                break
            why = estimates[n].collinear
            if not why and self.p_value(n, gain / _CLOSE) <= max_pvalue:
                trial, why = self._try(n, estimates[n], _ROUGH)
                gain = gain if trial is None else self._gain(trial)
            if why := why or self._too_slight(n, gain, max_pvalue):
                passed[n] = self._step(n, False, why, gain)
            elif trial is not None:
                gains[n], trials[n] = gain, trial
        if gains:
            best = best_first(gains, self._entries)[0]
            self._enter(best, trials[best], _ADDED_MOST)
        return bool(gains)

    def _many_at_once(
        self,
        most: float,
        max_pvalue: float,
        estimates: dict[int, ScoreTest],
        passed: dict[int, SelectionStep],
    ) -> bool:
        """Take every step that the score test allows, and only then fit again."""
        matrix, fit, size = self.matrix, self.fit, len(self.fit.beta)
        waiting = [n for n in self.waiting if n not in self._tried and not estimates[n].collinear]
        design, residual = matrix.design([*self.entered, *waiting]), fit.sample.bad - fit.expected
        square = design.products(fit.spread)
        slopes = np.sum([piece[size:] @ residual[rows] for rows, piece in design.pieces()], axis=0)
        parts = np.linalg.solve(square[:size, :size], square[:size, size:])
        free, own = square[size:, size:] - square[size:, :size] @ parts, square.diagonal()[size:]
        beta, new = fit.beta, dict[int, float]()
        while len(self.entered) + len(new) < most:
            alone = free.diagonal() > COLLINEAR * own
            betas = slopes / np.where(alone, free.diagonal(), np.inf)
            turns = ((beta[:, None] - parts * betas)[1:] >= 0) & (beta[1:, None] < 0)
            gains = {
                at: float(betas[at] * slopes[at] / fit.dispersion)
                for at in np.flatnonzero((betas < 0) & ~turns.any(axis=0)).tolist()
            }
            order = best_first({waiting[at]: gain for at, gain in gains.items()}, self._entries)
            places = (waiting.index(n) for n in order)
            at = next(
                (at for at in places if not self._too_slight(waiting[at], gains[at], max_pvalue)),
                None,
            )
            if at is None:
                break
            new[waiting[at]], row = gains[at], free[at] / free[at, at]
            beta = np.append(beta - parts[:, at] * betas[at], betas[at])
            parts = np.vstack([parts - np.outer(parts[:, at], row), row])
            slopes, free = slopes - slopes[at] * row, free - np.outer(free[at], row)
        if not new:
            for n, (gain, start, why) in estimates.items():
                why = why or self._too_slight(n, gain, max_pvalue)
                turning = "It would give another variable the wrong sign."
                passed[n] = self._step(
                    n, False, why or (_WRONG_SIGN if start[-1] >= 0 else turning), gain
                )
            return False
        self._tried.update(new)
        while new:
            variables = [*self.entered, *new]
            with suppress(UnusableVariable):
                trial = matrix.solve(variables, beta[: len(variables) + 1])
                wrong = (trial.beta >= 0) & np.append(fit.beta < 0, [True] * len(new))
                if not wrong[1:].any():
                    steps = (self._step(n, True, _ADDED_MOST, gain) for n, gain in new.items())
                    self.steps += map(self._with_marginal, new, steps)
                    self.fit, self.entered = trial, variables
                    self.waiting = [n for n in self.waiting if n not in new]
                    break
            # The parabola misled. The later half may enter in another round, but not the last one.
            later = list(new)[len(new) // 2 :]
            self._tried -= {*later[:-1]}
            new = {n: gain for n, gain in new.items() if n not in later}
        return True

    def _too_slight(self, n: int, gain: float, max_pvalue: float) -> str:
        """Why a gain is not enough, if it is not."""
        if (chance := self.p_value(n, gain)) > max_pvalue:
            return f"It adds no more than chance could (p = {chance:.2g})."
        return self._overfitted(n, gain) if max_pvalue < 1 else ""

    def _by_marginal_iv(
        self,
        max_pvalue: float,
        estimates: dict[int, ScoreTest],
        passed: dict[int, SelectionStep],
    ) -> bool:
        found = {n: self._marginal(n) for n in estimates}
        for n in best_first({n: iv for n, (iv, _) in found.items()}, self._entries):
            (iv, chi_square), why = found[n], estimates[n].collinear
            chance = p_value(chi_square, max(self.matrix.freedom(n), self._level_freedom(n)))
            if not why and iv <= LEAST_MARGINAL_IV:
                why = f"Its marginal IV, {iv:.4f}, is not above {LEAST_MARGINAL_IV}."
            elif not why and chance > max_pvalue:
                why = f"Its marginal IV, {iv:.4f}, could be chance (p = {chance:.2g})."
            elif not (why := why or (self._overfitted(n, chi_square) if max_pvalue < 1 else "")):
                trial, why = self._try(n, estimates[n], EXACT)
                if trial is not None and not why:
                    self._enter(n, trial, "It had the highest marginal IV.")
                    return True
            passed[n] = self._step(n, False, why, estimates[n].gain)
        return False

    def _try(self, n: int, estimate: ScoreTest, tolerance: float) -> tuple[LogisticFit | None, str]:
        """The model with one more variable, and any reason not to take it."""
        matrix, variables = self.matrix, [*self.entered, n]
        # The score test overshoots for a strong variable, whose coefficient is seldom below -1.
        old = np.append(self.fit.beta, 0.0)
        start = old + (estimate.start - old) / max(abs(estimate.start[-1]), 1.0)
        try:
            trial = matrix.solve(variables, start, tolerance)
            if abs(trial.beta[1:]).min() < tolerance:  # a sign is in doubt
                trial = matrix.solve(variables, trial.beta)
        except UnusableVariable as fault:
            return None, fault.why
        if trial.beta[-1] >= 0:
            return trial, _WRONG_SIGN
        turned = np.flatnonzero((trial.beta[1:-1] >= 0) & (self.fit.beta[1:] < 0))
        names = listing(matrix.names[self.entered[place]] for place in turned)
        return trial, f"It would give {names} the wrong sign." if names else ""

    def _enter(self, n: int, trial: LogisticFit, why: str) -> None:
        self.steps.append(self._with_marginal(n, self._step(n, True, why, self._gain(trial))))
        self.fit = trial
        self.entered.append(n)
        self.waiting.remove(n)

    def _gain(self, trial: LogisticFit) -> float:
        return max(self.fit.deviance - trial.deviance, 0.0) / self.fit.dispersion

    def _step(self, n: int, entered: bool, why: str, gain: float) -> SelectionStep:
        return SelectionStep(self.matrix.names[n], entered, why, float(gain), self.p_value(n, gain))

    def _marginal(self, n: int) -> tuple[float, float]:
        return marginal_figures(self.matrix, n, self.fit.expected, self.fit.dispersion)

    def _with_marginal(self, n: int, step: SelectionStep) -> SelectionStep:
        iv, chi_square = self._marginal(n)
        return step._replace(marginal_iv=iv, chi_square=chi_square)
