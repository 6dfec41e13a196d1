"""The editor's model: the user's choices, and the card that they give on the present bins."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...api.scorecard import Scorecard, scorecard_of
from ...core.bins import Bins
from ...core.card import Card, CardChange, Choices, SelectionStep
from ...core.decimals import Floats
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ...core.scores import Scores
from ...fitting.sources.base import ScoreQuery
from ...model.card_fitting import fit_card, reference_of
from ...model.card_rebinning import with_changes_of
from ...model.design_matrix import DesignMatrix, UnusableVariable, best_first
from ...model.forward_selection import ForwardSelection
from ...model.scoring import count_rows
from ...model.selection import (
    NothingEntered,
    SelectionOptions,
    design_of,
    select,
    why_ineligible,
)
from ...report.card_wording import holdout_note
from ...report.validation_wording import validation_findings
from ...screening.study import Study
from ...screening.suspects import vouching
from .memo import Memo

#: Until the user sets one, the cut-off approves about this share.
_APPROVED = 0.8


class Fitted(NamedTuple):
    """The chosen variables that can be in a model, fitted. With none, there is no card."""

    binned: tuple[Bins, ...]
    #: Why each of the rest is not in it.
    left_out: dict[Hashable, str]
    card: Card | None = None
    matrix: DesignMatrix | None = None
    #: Of a plain fit, which gains are measured by. For WOE as ln(good share / bad share), the
    #: intercept first.
    beta: Floats | None = None
    deviance: float = math.nan
    doubts: tuple[str, ...] = ()
    holdout: Scores | WoeError | None = None
    #: Of the editor's rows.
    scores: Scores | None = None
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> list[Hashable]:
        return [bins.variable.name for bins in self.binned]

    @property
    def ginis(self) -> tuple[float, float]:
        """On the editor's rows and on the hold-out."""
        own = self.scores.gini_and_ks[0] if self.scores else math.nan
        return own, self.holdout.gini_and_ks[0] if isinstance(self.holdout, Scores) else math.nan


class Candidate(NamedTuple):
    """A variable outside the model, with the score test's estimate of what it would add."""

    name: Hashable
    gain: float
    p_value: float
    wrong_sign: bool


class Modeller:
    """Nothing is fitted while the model is off, and only what has changed while it is on."""

    def __init__(self, study: Study, choices: Choices) -> None:
        self.study, self.choices, self._memo = study, choices, Memo()
        #: How the last refit moved the Gini, in training and on the hold-out.
        self.change = math.nan, math.nan
        self._ginis = math.nan, math.nan
        #: The last change to a card, its cut-off, and the rows that it took in and turned away.
        self.crossed: tuple[CardChange, float, tuple[float, float]] | None = None

    @property
    def fitted(self) -> Fitted | None:
        if not (choices := self.choices).on:
            self._memo, self._ginis = Memo(), (math.nan, math.nan)
            return None
        entries = (self.study.entries.get(name) for name in choices.variables)
        state = [entry and (entry.bins, entry.keep, vouching(entry)) for entry in entries]
        depends_on = replace(choices, cutoff=None), None if choices.stands else state
        return self._memo.get("fitted", depends_on, self._refit)

    @property
    def cutoff(self) -> float:
        """The chosen one, or else one that is usual."""
        if self.choices.cutoff is not None:
            return self.choices.cutoff
        return self.approving(_APPROVED) if self.has_card else math.nan

    def approving(self, share: float) -> float:
        """The safest cut-off that approves at least this share of the rows."""
        if (fitted := self.fitted) is None or fitted.scores is None:
            raise WoeError("The model has no card to set a cut-off on. Add a variable first.")
        scores = fitted.scores.safest_last
        refused = (1 - share) * scores.weight.sum() * (1 + 1e-12)
        place = min(scores.weight.cumsum().searchsorted(refused, "right"), len(scores.values) - 1)
        return (scores.values[place] * fitted.scores.sign).item()

    @property
    def has_card(self) -> bool:
        return (fitted := self.fitted) is not None and fitted.card is not None

    @property
    def scorecard(self) -> Scorecard | None:
        if (fitted := self.fitted) is None or fitted.card is None:
            return None
        card = replace(fitted.card, cutoff=self.choices.cutoff)
        if card.fit and not self.choices.stands:
            card = replace(card, fit=replace(card.fit, steps=self._steps(fitted, card.fit.steps)))
        if isinstance(fitted.holdout, Scores) and not self.choices.stands:
            card = replace(card, notes=(*card.notes, holdout_note(fitted.holdout, card.cutoff)))
        return scorecard_of(
            card, {name: self.study.entry(name) for name in fitted.names}, self.study.source
        )

    def _steps(self, fitted: Fitted, given: tuple[SelectionStep, ...]) -> tuple[SelectionStep, ...]:
        """Selection's reasons, but for what a person has decided since."""
        selected = {step.variable: step for step in self.choices.steps}
        entries, inside, steps = self.study.document().entries, fitted.names, []
        for name in dict.fromkeys([*inside, *selected, *entries]):
            step, entry = selected.get(name), entries.get(name)
            if name in inside and not selected:
                step = given[inside.index(name)]
            elif name in inside and not (step and step.entered):
                why = f" Selection had left it out. {step.reason}" if step else ""
                step = SelectionStep(name, True, f"It was added by hand.{why}")
            elif name not in inside:
                barred = fitted.left_out.get(name) or (
                    entry and why_ineligible(entry, self.choices.shrink)
                )
                if barred or step is None or step.entered:
                    other = "It was removed by hand." if step else "It was not chosen."
                    step = SelectionStep(name, False, barred or other)
                said = [change.comment for change in entry.history] if entry else []
                comments = "".join(f" Comment: {text}" for text in said if text)
                step = step._replace(reason=step.reason + comments)
            assert step is not None
            steps.append(step)
        return tuple(steps)

    def selection(self) -> tuple[SelectionStep, ...]:
        """The steps that `fit_scorecard` would take."""
        try:
            model = select(self.study.source, self.study.document().entries, (), self._options)
        except NothingEntered:
            return ()
        return tuple(model.steps)

    @property
    def _options(self) -> SelectionOptions:
        return SelectionOptions("shrink" if self.choices.shrink else "likelihood")

    def candidates(self, fitted: Fitted) -> list[Candidate]:
        """Those that selection would look at, the gain that is least likely to be chance first."""
        entries, chosen = self.study.document().entries, set(self.choices.variables)
        shrink = self.choices.shrink
        waiting = [e for n, e in entries.items() if not (n in chosen or why_ineligible(e, shrink))]
        both, size = [*(entries[name] for name in fitted.names), *waiting], len(fitted.binned)

        def estimate() -> list[Candidate]:
            model = ForwardSelection(design_of(self.study.source, both), both, size)
            tests = {n: test for n, test in model.estimates().items() if not test.collinear}
            found = {
                n: Candidate(model.matrix.names[n], gain, model.p_value(n, gain), start[-1] > 0)
                for n, (gain, start, _) in tests.items()
            }
            # A p-value can be too small for a float, and the gain then decides.
            surprise = {
                n: -math.log(c.p_value) if c.p_value else 1e3 + c.gain for n, c in found.items()
            }
            return sorted(
                (found[n] for n in best_first(surprise, both)), key=lambda c: c.wrong_sign
            )

        depends_on = [entry.bins for entry in both], size
        return self._memo.get("candidates", depends_on, estimate) if waiting else []

    def _refit(self) -> Fitted:
        card = self.choices.card
        fitted = self._try(card) if card and self.choices.stands else self._fit()
        self.change, self._ginis = tuple(np.subtract(fitted.ginis, self._ginis)), fitted.ginis
        return fitted

    def _try(self, card: Card) -> Fitted:
        """A card as it stands, with what its validation finds on these rows."""
        entries, names = self.study.entries, self.choices.variables
        if lacking := [name for name in names if name not in entries]:
            return Fitted((), dict.fromkeys(lacking, "It is not among this table's variables."))
        try:
            found = count_rows(card, self.study.source, None, None, None)
        except COLUMN_FAULTS as error:
            return Fitted((), dict.fromkeys(names, str(as_woe_error(error))))
        findings = validation_findings(found)
        return Fitted(
            tuple(entries[name].bins for name in names),
            {},
            card,
            doubts=tuple(text for text, alarm in findings if alarm),
            holdout=self._held_out(card),
            scores=found.scores,
            notes=tuple(text for text, alarm in findings if not alarm),
        )

    def _fit(self) -> Fitted:
        study, choices, left_out = self.study, self.choices, dict[Hashable, str]()
        for name in choices.variables:
            if name not in study.entries:
                left_out[name] = "It is not among this table's variables."
            elif not study.entries[name].keep:
                left_out[name] = "It is dropped."
        while given := [name for name in choices.variables if name not in left_out]:
            options = replace(self._options, variables=given)
            entries, rate = {name: study.entry(name) for name in given}, choices.population_bad_rate
            try:
                made = fit_card(study.source, entries, given, options, choices.scaling, rate)
                matrix, fit = made.model.matrix, made.model.fit
                fit = matrix.fit(range(len(given)), fit.beta) if choices.shrink else fit
            except UnusableVariable as fault:
                left_out[fault.name] = fault.why
                continue
            except COLUMN_FAULTS as error:  # such as an engine that has gone
                return Fitted((), left_out | dict.fromkeys(given, str(as_woe_error(error))))
            card = with_changes_of(choices.card, made.card) if choices.card else made.card
            if any(term.overrides for term in card.terms):
                card = replace(card, reference=reference_of(card, study.source, rate)[0])
            plain, doubts = (matrix, fit.beta, fit.deviance), tuple(made.doubts)
            shown = self._held_out(card), card.require_reference("scores").scores
            notes = card.notes[len(doubts) :]
            return Fitted(tuple(matrix.binned), left_out, card, *plain, doubts, *shown, notes)
        return Fitted((), left_out)

    def _held_out(self, card: Card) -> Scores | WoeError | None:
        if (source := self.study.holdout) is None:
            return None
        try:
            scores = source.count_scores(ScoreQuery({"score": card.summands})).scores(
                card.scaling.sign
            )
        except COLUMN_FAULTS as error:
            return as_woe_error(error)
        if not scores.weight.any():
            return WoeError("It has no rows with any weight.")
        return scores.at_bad_rate(
            self.choices.population_bad_rate if scores.has_both_classes else None
        )
