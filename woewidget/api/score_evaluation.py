"""`ScoreEvaluation`, a scorecard tried on other rows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..core.counts import RowWeights
from ..core.errors import WoeError
from ..core.options import finite, whole_number
from ..core.scores import BANDS, ScoreCounts
from ..inputs.columns import as_list
from ..report.card_html import validation_html
from ..report.card_tables import round_gains
from ..report.page import validation_page
from ..report.validation_tables import Validation
from ..report.validation_wording import validation_findings, validation_headline
from ..storage import files, pickles
from ..storage.document import Document, Entry
from ..storage.files import PathLike
from .exports import also_written


class ScoreEvaluation:
    """A scorecard tried on other rows. `Scorecard.evaluate` makes one.

    Shares and PSI count every row. The figures that need goods and bads are NaN without both.
    """

    def __init__(self, found: Validation) -> None:
        self._found, self._scores = found, found.scores

    @property
    def findings(self) -> tuple[str, ...]:
        """What it comes to, in a few sentences, with the alarms first."""
        return tuple(finding.text for finding in validation_findings(self._found))

    @property
    def alarms(self) -> tuple[str, ...]:
        """The findings that call for action: a fallen Gini, understated risk or a large shift."""
        return tuple(text for text, alarm in validation_findings(self._found) if alarm)

    @property
    def gini_interval(self) -> tuple[float, float]:
        """The low and high ends of the Gini's 95% interval, by DeLong's method."""
        return self._found.gini_interval(self._scores)

    @property
    def gini(self) -> float:
        """Twice the AUC, less 1, of ranking the rows by score."""
        return self._scores.gini_and_ks[0]

    @property
    def ks(self) -> float:
        """The widest gap between the goods' and the bads' distributions of score."""
        return self._scores.gini_and_ks[1]

    @property
    def psi(self) -> float:
        """The population stability index of the score, over the tenths of the training rows."""
        return self._found.psi()

    def gains(self, cutoffs: Iterable[float] | None = None) -> pd.DataFrame:
        """Show what follows from approving each cut-off's score and all safer ones.

        Parameters
        ----------
        cutoffs : iterable of float, default None
            None is every score that occurs.

        Returns
        -------
        DataFrame
            A row per `cutoff`: the rows `approved`, the `approval_rate`, the `bad_rate` among the
            approved, the `rejected_bad_rate`, and the shares of `goods_rejected` and
            `bads_rejected`.
        """
        if cutoffs is None:
            return self._scores.gains(self._scores.values)
        return self._scores.gains(np.array([finite("A cut-off", c) for c in as_list(cutoffs)]))

    def roc(self) -> pd.DataFrame:
        """The ROC curve, from approving everyone to approving nobody.

        Returns
        -------
        DataFrame
            A row per `cutoff`, with the shares of `goods_rejected` and `bads_rejected`. These are
            the false and the true positive rates.
        """
        return self._found.roc()

    def calibration(self, bands: int | Iterable[float] = BANDS) -> pd.DataFrame:
        """Set the bad rate that the scores stand for beside the one found.

        Parameters
        ----------
        bands : int or iterable of float, default 10
            How many bands of about equal weight in these rows, or the scores at which bands start.
            For bands that are fixed in training, use `grades`.

        Returns
        -------
        DataFrame
            A row per band, from its `low` to its `high` score: `rows`, `predicted` and `bad_rate`.
        """
        chances = self._found.card.scaling.chance(self._scores.values)
        return self._scores.calibration(chances, _starts(bands, self._scores.band_starts))

    def grades(self, bands: int | Iterable[float] = BANDS) -> pd.DataFrame:
        """Back-test rating grades, and show the score's PSI band by band.

        Parameters
        ----------
        bands : int or iterable of float, default 10
            How many grades of about equal weight in training, or the scores at which grades
            start. A card with no record of its training scores takes them from these rows.

        Returns
        -------
        DataFrame
            A row per `grade`, the safest first: its `low` and `high` score, `rows`, `share`,
            `bads`, `bad_rate`, `predicted`, Jeffreys' `p_value`, which is small if the prediction
            is too low, and the `training_share` with its part of the `psi`.
        """
        return self._found.grades(_starts(bands, self._found.training_starts))

    def by_period(self) -> pd.DataFrame:
        """The figures in each period. It needs `time=` in `evaluate`.

        Returns
        -------
        DataFrame
            A row per `period`: `rows`, `share`, `bads`, `bad_rate`, `predicted`, Jeffreys'
            `p_value`, `gini` with `gini_low` and `gini_high`, `ks`, `mean_score` and `psi`.
            `against=` adds `other_gini`.
        """
        return self._found.by_group("period")

    def by_segment(self) -> pd.DataFrame:
        """The figures in each segment. It needs `by=` in `evaluate`.

        Returns
        -------
        DataFrame
            As `by_period`, with a row per `segment`.
        """
        return self._found.by_group("segment")

    def by_bin(self) -> pd.DataFrame:
        """Set each bin's actual bads beside those that its rows' scores stand for.

        Returns
        -------
        DataFrame
            A row per `variable` and `bin`: `points`, `share`, `training_share`, `bads`,
            `expected_bads`, `bad_rate`, `predicted` and Jeffreys' `p_value`.
        """
        return self._found.by_bin()

    def comparison(self) -> pd.Series:
        """DeLong's paired test of this card's Gini and the other's. It needs `against=`.

        Returns
        -------
        Series
            The `rows` that have both scores and an outcome, `gini`, `other_gini`, their
            `difference`, the `low` and `high` ends of its 95% interval, and its `p_value`.
        """
        return pd.Series(self._found.comparison)

    def swap_set(self, approval_rate: float | None = None) -> pd.DataFrame:
        """Show whom each score approves, when both approve as many. It needs `against=`.

        Parameters
        ----------
        approval_rate : float or None, default None
            None is that of the card's cut-off, or else 0.8. Rows that tie at a cut-off are
            shared, so counts need not be whole.

        Returns
        -------
        DataFrame
            A row each for "both", "this card only", "the other only" and "neither": `rows`,
            `share`, `bads` and `bad_rate`.
        """
        rate = self._found.approval_rate if approval_rate is None else approval_rate
        if not 0 <= finite("approval_rate", rate) <= 1:
            raise WoeError(f"approval_rate is a share from 0 to 1 (0.8 for 80%), not {rate!r}.")
        return self._found.swap_set(rate)

    def drift(self) -> pd.DataFrame:
        """Show which variables have moved the score since training.

        Returns
        -------
        DataFrame
            A row per variable, the largest move first: its `points_shift`, which sum to the change
            in the mean score, its `psi` and its `unseen_share`.
        """
        return self._found.drift()

    def to_html(self, path: PathLike | None = None) -> str:
        """Make a report for a validator: the findings, pictures and tables, and then the card.

        Parameters
        ----------
        path : str, path or None, default None
            A file to write it to as well.

        Returns
        -------
        str
            One page, with no script and no outside files.
        """
        return also_written(validation_page(self._found), path)

    def to_excel(self, path: PathLike) -> None:
        """Write the same as a workbook, with a sheet for each table.

        Parameters
        ----------
        path : str or path
            The .xlsx file.
        """
        from ..report.excel import validation_workbook

        files.write_atomically(path, validation_workbook(self._found))

    def __reduce__(self) -> tuple[Any, ...]:
        card, counts = self._found.card, self._found.counts
        entries = {term.name: Entry(term.bins) for term in card.terms if term.bins}
        own = {"counts": asdict(counts), "against": [self._found.against, self._found.other_sign]}
        return pickles.reduced(
            "ScoreEvaluation", pickles.pack_document(Document(entries, card=card)) | own
        )

    def __repr__(self) -> str:
        gains = round_gains(self._scores, self._found.card.cutoff).round(4).to_string(index=False)
        return "\n".join([validation_headline(self._found), *self.findings, gains])

    def _repr_html_(self) -> str:
        return str(validation_html(self._found))


def _starts(bands: Any, of_equal_weight: Any) -> Any:
    if isinstance(bands, str) or not isinstance(bands, Iterable):
        return of_equal_weight(whole_number("bands", bands, 1, 1_000))
    return np.unique([finite("A band's start", start) for start in bands])


def _unpacked(packed: pickles.Packed) -> ScoreEvaluation:
    card = pickles.unpack_document(packed).card
    assert card is not None
    if "counts" in packed:
        counts = packed["counts"] | {"weights": RowWeights(**packed["counts"]["weights"])}
        return ScoreEvaluation(Validation(card, ScoreCounts(**counts), *packed["against"]))
    # Format 2 had only the scores, and each bin's weight.
    old = packed["scores"]
    sums = np.array([old["rows"], old["weight"], old["rows"], old["good"], old["bad"]])
    bins = [np.vstack([weight, np.zeros((3, len(weight)))]) for weight in packed["weights"]]
    each = old["weight"].sum() / old["rows"].sum()
    weights = RowWeights(good=each, bad=each)
    return ScoreEvaluation(
        Validation(card, ScoreCounts({"score": old["values"]}, sums, {}, bins, weights))
    )


pickles.BUILDERS["ScoreEvaluation"] = _unpacked
