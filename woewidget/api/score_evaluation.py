"""`ScoreEvaluation`, a scorecard tried on other rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..core.card import Card
from ..core.decimals import Floats
from ..core.options import finite, whole_number
from ..core.scores import BANDS, Scores
from ..core.statistics import psi_terms
from ..inputs.columns import as_list
from ..report.card_html import evaluation_html
from ..report.card_tables import round_gains
from ..report.card_wording import evaluation_lines
from ..storage import pickles
from ..storage.document import Document, Entry


class ScoreEvaluation:
    """A scorecard's whole scores on other rows. `Scorecard.evaluate` makes one.

    Shares and PSI count every row. The figures that need goods and bads are NaN without both.
    """

    def __init__(self, card: Card, scores: Scores, weights: list[Floats]) -> None:
        """`weights` has, for each variable, the rows' weight in each bin and last in none."""
        self._card, self._scores, self._weights = card, scores, weights
        self._reference = card.require_reference("scores to compare other rows with")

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
        return self._scores.psi(self._reference.scores)

    def gains(self, cutoffs: Iterable[float] | None = None) -> pd.DataFrame:
        """Show what follows from approving each cut-off's score and all higher ones.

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

    def calibration(self, bands: int = BANDS) -> pd.DataFrame:
        """Set the bad rate that the scores stand for beside the one found.

        Parameters
        ----------
        bands : int, default 10
            How many bands of about equal weight. Tied scores can make them fewer.

        Returns
        -------
        DataFrame
            A row per band, from its `low` to its `high` score: `rows`, `predicted` and `bad_rate`.
        """
        chances = self._card.scaling.chance(self._scores.values)
        return self._scores.calibration(chances, whole_number("bands", bands, 1, 1_000))

    def drift(self) -> pd.DataFrame:
        """Show which variables have moved the score since training.

        Returns
        -------
        DataFrame
            A row per variable, the largest move first: its `points_shift`, which sum to the change
            in the mean score, its `psi` and its `unseen_share`.
        """
        card, reference, rows = self._card, self._reference, []
        one_row = 1 / reference.scores.rows.sum(), 1 / self._scores.rows.sum()
        for points, shares, weight in zip(
            card.points, reference.shares, self._weights, strict=True
        ):
            then, now = np.array(shares), weight / weight.sum()
            rows.append((points @ (now - then), psi_terms(then, now, *one_row).sum(), now[-1]))
        index = pd.Index([term.name for term in card.terms], name="variable", tupleize_cols=False)
        frame = pd.DataFrame(rows, index, columns=["points_shift", "psi", "unseen_share"])
        # Shifts that differ only by rounding keep the card's order.
        return frame.sort_values("points_shift", key=lambda x: -x.abs().round(9), kind="stable")

    def __reduce__(self) -> tuple[Any, ...]:
        entries = {term.name: Entry(term.bins) for term in self._card.terms if term.bins}
        document = Document(entries, card=self._card)
        own = {"scores": vars(self._scores), "weights": self._weights}
        return pickles.reduced("ScoreEvaluation", pickles.pack_document(document) | own)

    def __repr__(self) -> str:
        lines = evaluation_lines(self._card, self._scores, self.drift())
        return "\n".join([*lines, round_gains(self._scores).round(4).to_string(index=False)])

    def _repr_html_(self) -> str:
        return str(evaluation_html(self._card, self._scores, self.drift()))


def _unpacked(packed: pickles.Packed) -> ScoreEvaluation:
    card = pickles.unpack_document(packed).card
    assert card is not None
    return ScoreEvaluation(card, Scores(**packed["scores"]), packed["weights"])


pickles.BUILDERS["ScoreEvaluation"] = _unpacked
