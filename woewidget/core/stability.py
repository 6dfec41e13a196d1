"""The same bins on other rows: a hold-out, new applications, or each period in turn.

Shares and PSI count every row. Only figures that need goods and bads leave out the rows whose
outcome is not known.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from .bins import Bins
from .counts import Counts, RowWeights
from .decimals import Floats
from .plan import UNSEEN_LABEL
from .profile import AnyProfile
from .statistics import bad_rate, gini_and_ks, psi_terms
from .table import Table

#: In a period of fewer rows, PSI is mostly chance.
ENOUGH_ROWS = 100


class ProfilePair(NamedTuple):
    """A column of other rows: the profile of those that have a target, and that of them all."""

    labelled: AnyProfile
    everyone: AnyProfile


@dataclass(frozen=True, eq=False)
class RecountedBins:
    """Bins counted on other rows than they were fitted on. `Evaluation` is its public face.

    The counts have a cell for each row of the bins' table, and a last one for values with no bin.
    """

    bins: Bins
    #: The rows that have a target.
    labelled: Counts
    #: All the rows, with a target or without.
    everyone: Counts
    weights: RowWeights
    #: The mean weight among all the rows.
    row_weight: float

    @classmethod
    def of(cls, bins: Bins, rows: ProfilePair) -> RecountedBins:
        labelled = bins.count(rows.labelled)
        everyone = labelled if rows.everyone is rows.labelled else bins.count(rows.everyone)
        return cls(bins, labelled, everyone, rows.labelled.weights, rows.everyone.weights.mean)

    @property
    def fitted(self) -> Table:
        return self.bins.table

    @property
    def rows(self) -> float:
        return float(self.everyone.rows.sum())

    @cached_property
    def table(self) -> Table:
        """Of the rows that have a target. It has a row for unseen values if there are any."""
        fitted = self.fitted
        size = len(fitted.labels) + bool(self.everyone.rows[-1])
        labels, kinds = (*fitted.labels, UNSEEN_LABEL)[:size], (*fitted.kinds, "unseen")[:size]
        counts = self.labelled.take(np.arange(size))
        return replace(
            fitted, labels=labels, kinds=kinds, counts=counts, weights=self.weights, manual={}
        )

    @property
    def has_both_classes(self) -> bool:
        return bool(self.labelled.good.any() and self.labelled.bad.any())

    @cached_property
    def share(self) -> Floats:
        weight = self.everyone.weight
        return weight / (weight.sum() or math.nan)

    @cached_property
    def psi_terms(self) -> Floats:
        fitted, weight = self.fitted, self.everyone.weight
        if not weight.any():
            return weight * math.nan
        expected = _and_unseen(fitted.counts.weight)
        return psi_terms(expected, weight, fitted.weights.mean, self.row_weight)

    @property
    def psi(self) -> float:
        return float(self.psi_terms.sum())

    @property
    def woe(self) -> Floats:
        """NaN for a bin with no outcomes."""
        table = self.table
        return np.where(self.has_both_classes & (table.counts.weight > 0), table.woe, np.nan)

    @property
    def iv(self) -> float:
        return self.table.iv if self.has_both_classes else math.nan

    @property
    def gini_and_ks(self) -> tuple[float, float]:
        """Of ranking these rows by the fitted WOE."""
        if not self.has_both_classes:
            return math.nan, math.nan
        gini, ks = gini_and_ks(*self.labelled.classes, self.safety)
        return float(gini), float(ks)

    @property
    def safety(self) -> Floats:
        return _and_unseen(self.fitted.safety)

    def frame(self) -> pd.DataFrame:
        shown = np.arange(len(self.table.labels))
        everyone, frame = self.everyone.take(shown), self.table.frame()
        return frame.assign(
            rows=everyone.rows.astype(np.int64),
            count=everyone.weight,
            share=self.share[shown],
            woe=frame["woe"] if self.has_both_classes else math.nan,
            iv=frame["iv"] if self.has_both_classes else math.nan,
            min=everyone.low,
            max=everyone.high,
            mean=everyone.mean,
            fitted_woe=_and_unseen(self.fitted.woe)[shown],
            psi=self.psi_terms[shown],
        )


def _and_unseen(values: Floats) -> Floats:
    return np.append(values, 0.0)


class ByPeriod(NamedTuple):
    """A row per period and a column per bin. PSI is against the rows the bins were fitted on."""

    periods: list[str]
    labels: tuple[str, ...]
    rows: Floats
    weight: Floats
    share: Floats
    labelled_rows: Floats
    bad_rate: Floats
    psi: Floats

    @classmethod
    def of(cls, periods: Mapping[str, RecountedBins]) -> ByPeriod:
        recounts = [replace(t, row_weight=t.bins.table.weights.mean) for t in periods.values()]
        labels = max((each.table.labels for each in recounts), key=len)
        columns = (
            (
                t.everyone.rows,
                t.everyone.weight,
                t.share,
                t.labelled.rows,
                bad_rate(*t.labelled.classes),
            )
            for t in recounts
        )
        rows, weight, share, labelled, rates = np.stack(list(columns), axis=1)[:, :, : len(labels)]
        psi = np.array([each.psi for each in recounts])
        return cls(list(periods), labels, rows, weight, share, labelled, rates, psi)

    @property
    def worst(self) -> int:
        """The period with the highest PSI, among those with enough rows if there are any."""
        rows = self.rows.sum(axis=1)
        enough = rows >= min(ENOUGH_ROWS, rows.max())
        return int(np.where(enough, np.nan_to_num(self.psi), -1).argmax())
