"""`Scorecard`, a table of points."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ..codegen.pmml import scorecard_pmml
from ..codegen.python import score_module
from ..codegen.sas import data_step
from ..codegen.sql import Query, select_score
from ..core.card import Card, checked_bad_rate, plain_points
from ..core.errors import COLUMN_FAULTS, WoeError, plural
from ..core.options import finite, flag, whole_number
from ..core.plan import UnseenPolicy
from ..fitting.sources.base import Source
from ..inputs.frames import Roles, require_column
from ..model import card_editing as editing
from ..model import scoring
from ..model.card_fitting import reference_of
from ..report.card_html import scorecard_html
from ..report.card_tables import coefficients_frame, history_frame, points_frame, steps_frame
from ..report.card_wording import card_scale
from ..storage import pickles
from ..storage.card_schema import encode_card
from ..storage.document import Document, Entry
from ..storage.files import PathLike
from .binning_set import BinningSet, set_of
from .exports import Reportable, also_written
from .options import OTHER_ROWS_OPTIONS, SCORING_OPTIONS, SQL_OPTIONS, with_options
from .score_evaluation import ScoreEvaluation


class Scale(NamedTuple):
    points: float
    odds: float
    pdo: float
    higher: str


class Scorecard(Reportable):
    """Points for each bin of some variables, which sum to a score.

    `ww.fit_scorecard` and `ww.read_scorecard` make one. It does not change: each `with_` method
    gives a new card. A fitted card refers to its frame, so that it can measure what a change
    costs, but no saved file or pickle holds any rows.
    """

    def __init__(self, document: Document, rows: Source | None = None) -> None:
        assert document.card is not None
        self._about, self._card, self._rows = document, document.card, rows

    def _document(self) -> Document:
        return self._about

    @property
    def variables(self) -> list[Hashable]:
        """The variables in the model, in their order of entry."""
        return [term.name for term in self._card.terms]

    @property
    def binnings(self) -> BinningSet:
        """The bins of those variables."""
        self._card.require_bins("binnings")
        return set_of(replace(self._about, card=None))

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reviewer should know: rows left out, wrong signs, corrections and samples."""
        return (*self._card.notes, self._card.fit.caveat) if self._card.fit else self._card.notes

    @property
    def scaling(self) -> Scale | None:
        """Its `points`, `odds`, `pdo` and `higher`, as in `fit_scorecard`; None with no scale."""
        own = self._card.scaling
        return Scale(own.points, own.odds, own.pdo, own.higher) if own.known else None

    @property
    def base_points(self) -> float:
        """What every score starts from, before the points of its bins. It is often 0."""
        return self._card.base

    @property
    def cutoff(self) -> float | None:
        """The riskiest score that is approved, if one was chosen."""
        return self._card.cutoff

    def history(self) -> pd.DataFrame:
        """List the changes made to the card since it was fitted or read.

        Returns
        -------
        DataFrame
            A row per change, oldest first: `when` (in UTC), `action`, `variable`, `bin`,
            `points_before`, `points_after`, `gini_before`, `gini_after` and `reason`.
        """
        return history_frame(self._card)

    def with_points(
        self, variable: Hashable, bin: int | str, points: float | None, reason: str = ""
    ) -> Scorecard:
        """Set one bin's points by hand. The probability follows them.

        The history gives the Gini before and after. A card that was loaded or read has no rows to
        measure that on, unless you first show it some with `with_reference`.

        Parameters
        ----------
        variable : Hashable
            A variable of the card.
        bin : int or str
            The bin's position among that variable's, from 0, or its label; or "Unseen".
        points : float or None
            None gives the bin its fitted points again.
        reason : str, default ""
            Why, for the history and the reports.

        Returns
        -------
        Scorecard
            With the change in its `history()`.
        """
        card, reason = self._card, str(reason).strip()
        place = editing.find_term(card, variable)
        row = editing.find_row(card.terms[place], bin)
        after = editing.with_points(card, place, row, points, reason)
        change = editing.change_of_points(card, after, place, row, reason)
        try:
            return self._holding(editing.recorded(card, after, self._rows, change))
        except COLUMN_FAULTS:  # such as a database that has since been closed
            return Scorecard(replace(self._about, card=editing.recorded(card, after, None, change)))

    @with_options(OTHER_ROWS_OPTIONS)
    def recalibrated(
        self,
        data: Any,
        target: Hashable = None,
        *,
        slope: bool = False,
        population_bad_rate: float | None = None,
        weight: Hashable = None,
        bad: Any = None,
        good: Any = None,
    ) -> Scorecard:
        """Move the card to other rows' level of risk, so that it predicts their number of bads.

        The base points take the shift, and the bins keep their points. A card with no scale keeps
        all its points, and gets the scale that these rows give it.

        Parameters
        ----------
        data : DataFrame
            As for `score`, with goods and bads.
        slope : bool, default False
            Also widen or narrow every variable's points by one factor, but for those set by hand.

        Returns
        -------
        Scorecard
            With the change in its `history()`. If it had no training rows, these become them.
        """
        card, rate = self._card, checked_bad_rate(population_bad_rate)
        source = scoring.open_rows(card, data, Roles(target, weight), bad, good)
        after = editing.recalibrated(card, source, flag("slope", slope), rate)
        if card.reference is None:
            return self._holding(
                replace(after, reference=reference_of(after, source, rate)[0]), source
            )
        after = editing.with_moved_reference(card, after)
        if after.reference and after.reference.scored_by and self._rows is not None:
            with suppress(*COLUMN_FAULTS):
                after = editing.recorded(card, after, self._rows)
        return self._holding(after)

    @with_options(OTHER_ROWS_OPTIONS)
    def with_reference(
        self,
        data: Any,
        target: Hashable = None,
        *,
        population_bad_rate: float | None = None,
        weight: Hashable = None,
        bad: Any = None,
        good: Any = None,
    ) -> Scorecard:
        """Take some rows as the card's training rows. Its points do not change.

        Reasons, PSI and drift are measured against them, and so is the cost of a change.

        Parameters
        ----------
        data : DataFrame
            As for `score`. It needs no target.

        Returns
        -------
        Scorecard
            It keeps their counts by score and by bin.
        """
        card, rate = self._card, checked_bad_rate(population_bad_rate)
        source = scoring.open_rows(card, data, Roles(target, weight), bad, good)
        scoring.count_rows(card, source, None, None, rate)  # which refuses rows that cannot serve
        return self._holding(replace(card, reference=reference_of(card, source, rate)[0]), source)

    def with_cutoff(self, cutoff: float | None) -> Scorecard:
        """Choose a cut-off, which is saved with the card and shown in its reports.

        Parameters
        ----------
        cutoff : float or None
            The riskiest score that is approved.

        Returns
        -------
        Scorecard
            With the same points.
        """
        chosen = None if cutoff is None else plain_points([finite("cutoff", cutoff)])[0]
        return self._holding(replace(self._card, cutoff=chosen))

    def with_reasons(self, wording: Mapping[Hashable, Any]) -> Scorecard:
        """Word the reasons that `reasons` and the PMML give, in place of the variables' names.

        Parameters
        ----------
        wording : mapping
            For a variable, one text for all its bins, or a dict of texts by bin, as in
            `{"ltv": "Loan too large", "bureau_score": {"Missing": "No credit file"}}`.

        Returns
        -------
        Scorecard
            With the same points, and any earlier wording of other bins.
        """
        if not isinstance(wording, Mapping):
            raise WoeError("with_reasons takes a dict, such as {'ltv': 'The loan is too large'}.")
        return self._holding(editing.with_wording(self._card, wording))

    def _holding(self, card: Card, rows: Source | None = None) -> Scorecard:
        return Scorecard(replace(self._about, card=card), rows or self._rows)

    def coefficients(self) -> pd.DataFrame:
        """The model for the log odds of bad, with a coefficient for each variable's WOE.

        A plain card's p-values are too small, since the WOE saw the target. A shrunk card has
        none. Its errors say how far each coefficient could move with these bins held fixed, and
        are no test of a variable. Its column `error_is` says so.

        Returns
        -------
        DataFrame
            A row for "intercept" and then each variable: `coefficient`, `std_error`, `p_value`
            and `vif`. With weights or a fractional target, plain errors are robust ones (HC0).
        """
        return coefficients_frame(self._card)

    def steps(self) -> pd.DataFrame:
        """Say why each variable entered the model, or did not.

        Returns
        -------
        DataFrame
            Those that `entered`, in order, and then the rest: `variable`, the `gain` in deviance
            with its `p_value`, the `marginal_iv` with its `chi_square`, and the `reason`. Figures
            are against the model at that step; for the rest, against the last one.
        """
        return steps_frame(self._card)

    def points(self) -> pd.DataFrame:
        """The card itself. A row's score is the sum of its bins' points, and of any base points.

        Returns
        -------
        DataFrame
            A row per bin: `variable`, `bin`, `woe` and `points`, with a `note` if any was set
            by hand. Base points are a first row.
        """
        return points_frame(self._card, "woe")

    @with_options(SCORING_OPTIONS)
    def score(self, data: Any, unseen: UnseenPolicy = "neutral") -> Any:
        """Add up each row's points.

        Parameters
        ----------
        data : DataFrame
            A frame of any kind that `screen` takes, or one applicant as a dict or a Series.

        Returns
        -------
        Series
            Named "score". A lazy frame gives a lazy frame of that one column.
        """
        return scoring.score(self._card, data, unseen)

    @with_options(SCORING_OPTIONS)
    def probability(self, data: Any, unseen: UnseenPolicy = "neutral") -> Any:
        """Give each row's probability of bad, from the model before its points were rounded.

        Parameters
        ----------
        data : DataFrame
            As for `score`.

        Returns
        -------
        Series
            Named "probability". A lazy frame gives a lazy frame.
        """
        return scoring.probability(self._card, data, unseen)

    @with_options(SCORING_OPTIONS)
    def reasons(self, data: Any, most: int = 4, unseen: UnseenPolicy = "neutral") -> Any:
        """Name the variables in which each row falls furthest below the mean points.

        Parameters
        ----------
        data : DataFrame
            As for `score`.
        most : int, default 4
            How many to give.

        Returns
        -------
        DataFrame
            The same kind of frame: `reason_1`, `reason_2` and so on, and then `shortfall_1` and so
            on, in points. They are missing where fewer variables fall short.
        """
        return scoring.reasons(self._card, data, whole_number("most", most, 1, 1_000), unseen)

    @with_options(OTHER_ROWS_OPTIONS)
    def evaluate(
        self,
        data: Any,
        target: Hashable = None,
        *,
        time: Hashable = None,
        by: Hashable = None,
        against: Scorecard | Hashable = None,
        population_bad_rate: float | None = None,
        weight: Hashable = None,
        bad: Any = None,
        good: Any = None,
    ) -> ScoreEvaluation:
        """Validate the card on other rows. PSI, drift and approval rates need no target.

        Parameters
        ----------
        data : DataFrame
            As for `score`. If it has the columns that held the target, weight and frequency in
            fitting, they are used.
        time : Hashable, default None
            A column of dates or periods, for `by_period`.
        by : Hashable, default None
            A column of segments, such as the channel, for `by_segment`.
        against : Scorecard or Hashable, default None
            Another card, or the name of a column of scores that are safer when higher.

        Returns
        -------
        ScoreEvaluation
            Its findings, figures, tables and reports.
        """
        rate = checked_bad_rate(population_bad_rate)
        source = scoring.open_rows(self._card, data, Roles(target, weight, time), bad, good)
        other = against._card if isinstance(against, Scorecard) else against
        for name in (by, None if isinstance(other, Card) else other):
            if name is not None:
                require_column(name, source.names)
        return ScoreEvaluation(scoring.count_rows(self._card, source, by, other, rate))

    @with_options(SQL_OPTIONS)
    def to_sql(
        self,
        dialect: str = "duckdb",
        table: str | tuple[str, ...] = "data",
        *,
        keep: tuple[str, ...] | list[str] = (),
        unseen: UnseenPolicy = "neutral",
        check: bool = False,
        typed: bool = False,
        fold_case: bool = False,
    ) -> str:
        """Write one SELECT that gives `score`, and `name_points` for each variable.

        Parameters
        ----------
        dialect : str, default "duckdb"
            Or sqlite, postgresql, mysql, spark, sqlserver, oracle, snowflake or bigquery.
        table : str or tuple of str, default "data"
            Such as "schema.table". Give a tuple if one of the names holds a dot.
        keep : list of str, default ()
            Columns to pass through, such as a key.
        check : bool, default False
            Instead, write the check of the card's `binnings`, which counts rows by bin.

        Returns
        -------
        str
            The statement, with no semicolon.
        """
        if check:
            return self.binnings.to_sql(
                dialect, table, check=True, typed=typed, fold_case=fold_case
            )
        query = Query.of(dialect, table, keep, typed, fold_case)
        return select_score(self._card.plans(unseen), self._card.base, query)

    @with_options(SCORING_OPTIONS)
    def to_sas(
        self,
        table: str = "have",
        out: str = "want",
        *,
        unseen: UnseenPolicy = "neutral",
        check: bool = False,
    ) -> str:
        """Write a SAS DATA step that adds `score`, and `name_points` for each variable.

        Parameters
        ----------
        table : str, default "have"
            The data set to read.
        out : str, default "want"
            The data set to write. A variable that is called `score` becomes `score_input` there.
        check : bool, default False
            Instead, write the check of the card's `binnings`, which counts rows by bin.

        Returns
        -------
        str
            The program.
        """
        if check:
            return self.binnings.to_sas(table, out, check=True)
        return data_step(self._card.plans(unseen), table, out, self._card.base)

    @with_options(SCORING_OPTIONS)
    def to_python(self, *, unseen: UnseenPolicy = "neutral") -> str:
        """Write a module that scores a frame with pandas alone.

        Returns
        -------
        str
            Its source. `transform(df)` gives `score`, and `name_points` for each variable.
        """
        return score_module(self._card.plans(unseen), self._card.base)

    @with_options(SCORING_OPTIONS)
    def to_pmml(
        self,
        path: PathLike | None = None,
        *,
        unseen: UnseenPolicy = "neutral",
        typed: bool = False,
        reasons: int = 4,
        name: str = "score",
    ) -> str:
        """Write a PMML 4.4 Scorecard, with reason codes against the mean points.

        Parameters
        ----------
        path : str, path or None, default None
            A file to write it to as well.
        typed : bool, default False
            Declare dates as dateTime, and numbers that were fitted from text as double. Otherwise
            both are strings, which the model reads.
        reasons : int, default 4
            How many of the outputs `reason_1`, `reason_2` and so on to give.
        name : str, default "score"
            The output that holds the score. No variable may have the same name.

        Returns
        -------
        str
            The XML.
        """
        reasons = whole_number("reasons", reasons, 0, 1_000)
        options = flag("typed", typed), reasons if self._card.reference else 0, name
        return also_written(scorecard_pmml(self._card, unseen, *options), path)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scorecard):
            return NotImplemented
        mine, theirs = (
            (encode_card(each._card, repr), dict(set_of(replace(each._about, card=None))))
            for each in (self, other)
        )
        return mine == theirs

    def __hash__(self) -> int:
        return hash((tuple(self.variables), self._card.intercept))

    def __reduce__(self) -> tuple[Any, ...]:
        return pickles.reduced("Scorecard", self.__getstate__())

    def __deepcopy__(self, memo: object) -> Scorecard:
        return self

    def __getstate__(self) -> pickles.Packed:
        """For skops, which does not follow `__reduce__`."""
        return pickles.pack_document(self._about)

    def __setstate__(self, state: pickles.Packed) -> None:
        vars(self).update(vars(Scorecard(pickles.unpack_document(state))))

    def __repr__(self) -> str:
        card = self._card
        head = f"Scorecard of {plural(len(card.terms), 'variable')}"
        if (
            card.reference
            and card.reference.scores.has_both_classes
            and not card.reference.scored_by
        ):
            head += f", Gini {card.reference.scores.gini_and_ks[0]:.3f} in training"
        points = self.points().round({"woe": 4}).dropna(axis=1, how="all")
        table = points.to_string(index=False, max_rows=60)
        return "\n".join([head, card_scale(card), *card.notes, table])

    def _repr_html_(self) -> str:
        return str(scorecard_html(self._card))  # marimo cannot send a subclass of str


def scorecard_of(
    card: Card, entries: Mapping[Hashable, Entry], rows: Source | None = None
) -> Scorecard:
    """With what the entries record of each variable, such as its verdict and history."""
    own = {t.name: replace(entries[t.name], bins=t.bins, keep=True) for t in card.terms if t.bins}
    titles = {term.spec.variable.title for term in card.terms}
    return Scorecard(
        Document({n: _among(entry, titles) for n, entry in own.items()}, card=card), rows
    )


def _among(entry: Entry, titles: set[str]) -> Entry:
    """A variable is redundant in a card only beside another that is in it too."""
    findings = entry.found.findings
    apt = tuple(f for f in findings if f.kind != "redundant" or titles.issuperset(f.detail[:1]))
    return (
        entry if apt == findings else replace(entry, assessment=replace(entry.found, findings=apt))
    )


def card_of(scorecard: Scorecard) -> Card:
    return scorecard._card


pickles.BUILDERS["Scorecard"] = lambda packed: Scorecard(pickles.unpack_document(packed))
