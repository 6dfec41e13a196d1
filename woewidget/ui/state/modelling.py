"""The editor's model: the user's choices, and the card that they give on the present bins."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...api.scorecard import Scorecard, scorecard_of
from ...core.bins import Bins
from ...core.card import Card, Choices
from ...core.decimals import Floats
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ...core.scores import Scores
from ...fitting.sources.base import ScoreQuery
from ...model.card_fitting import fit_card
from ...model.design_matrix import DesignMatrix, UnusableVariable, best_first
from ...model.forward_selection import ForwardSelection
from ...model.selection import (
    NothingEntered,
    SelectionOptions,
    design_of,
    select,
    why_ineligible,
)
from ...screening.study import Study
from ...screening.suspects import vouching
from .memo import Memo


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

    @property
    def names(self) -> list[Hashable]:
        return [bins.variable.name for bins in self.binned]

    @property
    def ginis(self) -> tuple[float, float]:
        """In training and on the hold-out."""
        reference = self.card and self.card.reference
        own = reference.scores.gini_and_ks[0] if reference else math.nan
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

    @property
    def fitted(self) -> Fitted | None:
        if not (choices := self.choices).on:
            self._memo, self._ginis = Memo(), (math.nan, math.nan)
            return None
        entries = (self.study.entries.get(name) for name in choices.variables)
        state = [entry and (entry.bins, entry.keep, vouching(entry)) for entry in entries]
        return self._memo.get("fitted", (replace(choices, cutoff=None), state), self._refit)

    @property
    def has_card(self) -> bool:
        return (fitted := self.fitted) is not None and fitted.card is not None

    @property
    def scorecard(self) -> Scorecard | None:
        if (fitted := self.fitted) is None or fitted.card is None:
            return None
        card = replace(fitted.card, cutoff=self.choices.cutoff)
        return scorecard_of(
            card, {name: self.study.entry(name) for name in fitted.names}, self.study.source
        )

    def selection(self) -> tuple[Hashable, ...]:
        """The variables that `fit_scorecard` would select."""
        try:
            model = select(self.study.source, self.study.document().entries, (), self._options)
        except NothingEntered:
            return ()
        return tuple(model.matrix.names[n] for n in model.entered)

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
        fitted = self._fit()
        self.change, self._ginis = tuple(np.subtract(fitted.ginis, self._ginis)), fitted.ginis
        return fitted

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
            held, doubts = self._held_out(made.card), tuple(made.doubts)
            plain = matrix, fit.beta, fit.deviance
            return Fitted(tuple(matrix.binned), left_out, made.card, *plain, doubts, held)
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
