"""Forward selection, by likelihood or by marginal IV, that never lets a sign go wrong."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.card import SelectionStep
from ..core.decimals import Floats
from ..core.errors import WoeError, listing
from ..core.logit import EXACT
from ..core.options import choose, finite, whole_number
from ..core.statistics import STRENGTHS, p_value
from ..fitting.sources.base import Source
from ..storage.document import Entry
from .design_matrix import COLLINEAR, DesignMatrix, UnusableVariable
from .logistic import LogisticFit
from .marginal import marginal_test

Entries = Mapping[Hashable, Entry]

SELECTIONS = ("likelihood", "marginal_iv")
LEAST_MARGINAL_IV = STRENGTHS[0][0]
#: A candidate whose estimated gain is this share of the best one's is fitted as well.
_CLOSE = 0.8
#: Each step fits at most this many rows in all for such rivals, so it is quick on large tables.
_RIVAL_ROWS = 60_000
#: A trial fit ends at a step of less than this in any row's logit.
_ROUGH = 0.02
#: Gains within this share of each other are tied. Single precision errs by about a millionth, and
#: by a different amount on each processor.
_TIED = 1e-4


class NothingEntered(WoeError):
    """Selection found no variable for the model."""


@dataclass(frozen=True)
class SelectionOptions:
    select: str = "likelihood"
    max_pvalue: float = 0.05
    max_variables: int | None = None
    force: Iterable[Hashable] = ()
    #: Exactly these and the forced ones, with no selection.
    variables: Iterable[Hashable] | None = None

    def __post_init__(self) -> None:
        choose("way to select", self.select, SELECTIONS)
        if not 0 < finite("max_pvalue", self.max_pvalue) <= 1:
            raise WoeError(f"max_pvalue must be above 0 and at most 1, not {self.max_pvalue!r}.")
        if self.max_variables is not None:
            whole_number("max_variables", self.max_variables, 1, 100_000)


class Selection(NamedTuple):
    """The variables that entered, by their number in the matrix, and their model."""

    matrix: DesignMatrix
    entered: list[int]
    fit: LogisticFit
    steps: list[SelectionStep]
    #: A sentence on the leaks and suspects that were left out, if there are any.
    held_back: str = ""


def select(
    source: Source, entries: Entries, forced: Sequence[Hashable], options: SelectionOptions
) -> Selection:
    others = {name: why_ineligible(entry) for name, entry in entries.items() if name not in forced}
    names = [*forced, *(name for name, why in others.items() if not why)]
    if not names:
        raise NothingEntered(
            "There is no variable to select from: each is dropped, a leak, suspect or an "
            "identifier. Keep one, or name it in force=."
        )
    model = ForwardSelection(source, [entries[name] for name in names], len(forced))
    model.run(options)
    if not model.entered:
        raise NothingEntered(
            f"No variable entered the model. The nearest was {model.steps[0].variable!r}: "
            f"{model.steps[0].reason} Raise max_pvalue, or name the variables with variables=."
        )
    steps = [*(SelectionStep(name, True, "It was forced in.") for name in forced), *model.steps]
    steps += [SelectionStep(name, False, why) for name, why in others.items() if why]
    return Selection(model.matrix, model.entered, model.fit, steps, held_back(entries, forced))


def take_as_given(source: Source, entries: Entries, given: Sequence[Hashable]) -> Selection:
    """The model on exactly these variables."""
    binned = [entries[name].bins for name in given]
    matrix, entered = DesignMatrix(binned, source.patterns(binned)), list(range(len(given)))
    steps = [SelectionStep(name, True, "It is one of the chosen variables.") for name in given]
    steps += [
        SelectionStep(name, False, "It is not one of the chosen variables.")
        for name in entries
        if name not in given
    ]
    return Selection(matrix, entered, matrix.fit(entered), steps)


def why_ineligible(entry: Entry) -> str | None:
    """Why selection does not look at a variable."""
    kind = entry.found.verdict.kind
    if not entry.keep:
        verdict = "" if kind in ("", "useful") else f" Its verdict is {kind}."
        return f"It is dropped from the set.{verdict}"
    if kind == "leak":
        return (
            "It looks like a leak, which would make any model look better than it is. If it "
            "is known at the decision, force it in."
        )
    if may_leak(entry):
        return (
            "It is suspect. If it is known at the decision, force it in, or mark it reviewed in "
            "the editor."
        )
    return "It looks like an identifier." if kind == "identifier" else None


def may_leak(entry: Entry) -> bool:
    """Whether it may hold what is known only after the decision, with nobody vouching for it."""
    kinds = {finding.kind for finding in entry.found.findings}  # a loan's date may be noise too
    return "leak" in kinds or ("suspect" in kinds and not entry.reviewed)


def held_back(entries: Entries, inside: Sequence[Hashable]) -> str:
    """A sentence on the kept variables that selection leaves out as possible leaks, if any."""
    names = listing(n for n, e in entries.items() if e.keep and may_leak(e) and n not in inside)
    return names and f"Left out as likely leaks or suspect: {names}."


class ScoreTest(NamedTuple):
    """Rao's score test of adding a variable: its gain, and where the coefficients would go."""

    gain: float
    start: Floats
    #: The reason, if it says nothing that the model's variables do not.
    collinear: str | None


class ForwardSelection:
    """A model that starts with the first `forced` variables, and grows by one at a time."""

    def __init__(self, source: Source, entries: Sequence[Entry], forced: int) -> None:
        binned, candidates = [entry.bins for entry in entries], range(forced, len(entries))
        self._entries, self.entered = entries, list(range(forced))
        self.matrix = matrix = DesignMatrix(binned, source.patterns(binned))
        self.fit = matrix.fit(self.entered)
        self.refused = {n: why for n in candidates if (why := matrix.why_unusable(n))}
        self.waiting = [n for n in candidates if n not in self.refused]
        self.steps: list[SelectionStep] = []
        self._place = {n: place for place, n in enumerate(self.waiting)}
        # Single precision is enough to rank by, at half the memory and time.
        self._woe = matrix.design(self.waiting, np.float32)[1:]

    def estimates(self) -> dict[int, ScoreTest]:
        """For each waiting variable z: U = z'(y - p), V = z'Uz - c'(X'UX)^-1 c with c = X'Uz."""
        fit, woe, scale = self.fit, self._woe, self.matrix.weight.mean()
        spread = (fit.spread / scale).astype(np.float32)
        residual = ((fit.sample.bad - fit.expected) / scale).astype(np.float32)
        crossed, own = np.zeros((len(fit.beta) + 1, len(woe))), np.zeros(len(woe))
        for start in range(0, len(spread), 2_048):
            rows = slice(start, start + 2_048)
            left = np.vstack(
                [fit.design[:, rows].astype(np.float32) * spread[rows], residual[rows]]
            )
            crossed += left @ woe[:, rows].T
            own += np.square(woe[:, rows]) @ spread[rows]
        slopes, crossed, own = crossed[-1] * scale, crossed[:-1] * scale, own * scale
        parts = np.linalg.solve(fit.curvature, crossed)
        free = own - (parts * crossed).sum(axis=0)
        found = {}
        for n in self.waiting:
            at = self._place[n]
            if free[at] <= COLLINEAR * own[at]:
                sizes = np.sqrt(fit.curvature.diagonal() / own[at])
                why = self.matrix.why_collinear(self.entered, (parts[:, at] * sizes)[1:])
                found[n] = ScoreTest(0.0, np.append(fit.beta, 0.0), why)
            else:
                beta = slopes[at] / free[at]
                start_at = np.append(fit.beta - beta * parts[:, at], beta)
                found[n] = ScoreTest(slopes[at] * beta / fit.dispersion, start_at, None)
        return found

    def best_first(self, values: Mapping[int, float]) -> list[int]:
        """Variables by falling value. Near ties go by screening's ranking, on every machine."""
        levels, top = {}, math.inf
        for n in sorted(values, key=lambda n: -values[n]):
            levels[n] = top = top if math.isclose(values[n], top, rel_tol=_TIED) else values[n]
        return sorted(levels, key=lambda n: (-levels[n], self._entries[n].rank, n))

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

    def run(self, options: SelectionOptions) -> None:
        """Add variables while any is worth it, and then say of each other why it is not."""
        while True:
            full = len(self.entered) >= (options.max_variables or math.inf)
            estimates, passed = self.estimates(), dict[int, SelectionStep]()
            step = self._by_likelihood if options.select == "likelihood" else self._by_marginal_iv
            if full or not step(options, estimates, passed):
                break
        for n in self.best_first({n: test.gain for n, test in estimates.items()}):
            why = f"The model has its max_variables={options.max_variables} already."
            last = passed.get(n) or self._step(n, False, why, estimates[n].gain)
            self.steps.append(self._with_marginal(n, last))
        self.steps += [
            SelectionStep(self.matrix.names[n], False, why) for n, why in self.refused.items()
        ]
        self.fit = self.matrix.solve(self.entered, self.fit.design, self.fit.beta)

    def _by_likelihood(
        self,
        options: SelectionOptions,
        estimates: dict[int, ScoreTest],
        passed: dict[int, SelectionStep],
    ) -> bool:
        gains, trials = dict[int, float](), dict[int, LogisticFit]()
        rivals = _RIVAL_ROWS // len(self.matrix.weight)
        for n in self.best_first({n: test.gain for n, test in estimates.items()}):
            gain, trial = estimates[n].gain, None
            if gains and (gain < _CLOSE * max(gains.values()) or (rivals := rivals - 1) < 0):
                break
            why = estimates[n].collinear
            if not why and self.p_value(n, gain / _CLOSE) <= options.max_pvalue:
                trial, why = self._try(n, estimates[n], _ROUGH)
                gain = gain if trial is None else self._gain(trial)
            if not why and (trial is None or self.p_value(n, gain) > options.max_pvalue):
                why = f"It adds no more than chance could (p = {self.p_value(n, gain):.2g})."
            if why:
                passed[n] = self._step(n, False, why, gain)
            elif trial is not None:
                gains[n], trials[n] = gain, trial
        if gains:
            best = self.best_first(gains)[0]
            self._enter(best, trials[best], "It added most to the likelihood.")
        return bool(gains)

    def _by_marginal_iv(
        self,
        options: SelectionOptions,
        estimates: dict[int, ScoreTest],
        passed: dict[int, SelectionStep],
    ) -> bool:
        found = {n: marginal_test(self.matrix, n, self.fit) for n in estimates}
        for n in self.best_first({n: iv for n, (iv, _) in found.items()}):
            (iv, chi_square), why = found[n], estimates[n].collinear
            chance = p_value(chi_square, max(self.matrix.freedom(n), self._level_freedom(n)))
            if not why and iv <= LEAST_MARGINAL_IV:
                why = f"Its marginal IV, {iv:.4f}, is not above {LEAST_MARGINAL_IV}."
            elif not why and chance > options.max_pvalue:
                why = f"Its marginal IV, {iv:.4f}, could be chance (p = {chance:.2g})."
            elif not why:
                trial, why = self._try(n, estimates[n], EXACT)
                if trial is not None and not why:
                    self._enter(n, trial, "It had the highest marginal IV.")
                    return True
            passed[n] = self._step(n, False, why, estimates[n].gain)
        return False

    def _try(self, n: int, estimate: ScoreTest, tolerance: float) -> tuple[LogisticFit | None, str]:
        """The model with one more variable, and any reason not to take it."""
        matrix, variables = self.matrix, [*self.entered, n]
        design = np.concatenate([self.fit.design, matrix.design([n])[1:]])
        # The score test overshoots for a strong variable, whose coefficient is seldom below -1.
        old = np.append(self.fit.beta, 0.0)
        start = old + (estimate.start - old) / max(abs(estimate.start[-1]), 1.0)
        try:
            trial = matrix.solve(variables, design, start, tolerance)
            if abs(trial.beta[1:]).min() < tolerance:  # a sign is in doubt
                trial = matrix.solve(variables, design, trial.beta)
        except UnusableVariable as fault:
            return None, fault.why
        if trial.beta[-1] >= 0:
            return (
                trial,
                "Its sign would be wrong: beside the others, safer bins would lose points.",
            )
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

    def _with_marginal(self, n: int, step: SelectionStep) -> SelectionStep:
        iv, chi_square = marginal_test(self.matrix, n, self.fit)
        return step._replace(marginal_iv=iv, chi_square=chi_square)
