"""Rows counted by their score, and the figures that follow from that."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .bins import BinSpec
from .counts import RowWeights, sum_by
from .decimals import Floats, Ints
from .statistics import bad_rate, gini_and_ks, psi_terms

#: PSI and calibration go by this many bands of about equal weight.
BANDS = 10


#: Sums of decimal points are rounded to this many places, so that their order breaks no tie.
PLACES = 9


class Summands(NamedTuple):
    """What is added up for each row: a constant, and a value for its bin of each variable."""

    specs: Sequence[BinSpec]
    #: For each variable, one for each bin and a last one for unseen values.
    values: Sequence[Floats]
    base: float = 0


@dataclass(frozen=True, eq=False)
class Scores:
    """Each score that occurs, rising. `rows` and `weight` include rows with no outcome."""

    values: Any
    rows: Floats
    weight: Floats
    good: Floats
    bad: Floats
    #: 1 if a higher score is safer, and -1 if it is riskier.
    sign: int = 1

    @property
    def columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("values", "rows", "weight", "good", "bad")}

    @property
    def safest_last(self) -> Scores:
        """The same on a scale where higher is safer, which is the negative if it is not."""
        if self.sign > 0:
            return self
        values, *counts = (column[::-1] for column in self.columns.values())
        return Scores(-values, *counts)  # type: ignore[call-arg]

    @property
    def has_both_classes(self) -> bool:
        return bool(self.good.any() and self.bad.any())

    @property
    def bad_rate(self) -> float:
        return float(bad_rate(self.good.sum(), self.bad.sum()))

    @property
    def mean(self) -> float:
        return float(self.values @ self.weight / self.weight.sum())

    @property
    def gini_and_ks(self) -> tuple[float, float]:
        if not self.has_both_classes:
            return math.nan, math.nan
        gini, ks = gini_and_ks(self.good, self.bad, self.sign * self.values.astype(float))
        return float(gini), float(ks)

    def at_bad_rate(self, rate: float | None) -> Scores:
        """The rows that have an outcome, with each class weighted so as to give this bad rate."""
        if rate is None:
            return self
        good, bad = reweighted(self.good, self.bad, rate)
        return replace(self, weight=good + bad, good=good, bad=bad)

    def band_starts(self, bands: int = BANDS) -> Ints:
        """The lowest score of each band but the first."""
        below = self.weight.cumsum() - self.weight / 2
        marks = self.weight.sum() * np.arange(1, bands) / bands
        places = np.unique(below.searchsorted(marks))
        return self.values[places[(places > 0) & (places < len(self.values))]]

    def psi(self, fitted: Scores) -> float:
        """Against the bands of the training scores."""
        starts = fitted.band_starts()
        expected, actual = (part.by_band(starts, part.weight) for part in (fitted, self))
        each = (float(part.weight.sum() / part.rows.sum()) for part in (fitted, self))
        return float(psi_terms(expected, actual, *each).sum())

    def gains(self, cutoffs: Ints | Floats) -> pd.DataFrame:
        """What follows from approving each cut-off's score and all safer ones."""
        if self.sign < 0:
            return self.safest_last.gains(-cutoffs).assign(cutoff=cutoffs)
        at = self.values.searchsorted(cutoffs)
        # Summed from the top, so that no approved row is lost in rounding.
        rows, weight, good, bad = (
            np.append(part[::-1].cumsum()[::-1], 0.0)
            for part in (self.rows, self.weight, self.good, self.bad)
        )
        refused = [np.append(0.0, part.cumsum())[at] for part in (self.good, self.bad)]
        return pd.DataFrame(
            {
                "cutoff": cutoffs,
                "approved": rows[at].astype(np.int64),
                "approval_rate": weight[at] / weight[0],
                "bad_rate": bad_rate(good[at], bad[at]),
                "rejected_bad_rate": bad_rate(*refused),
                "goods_rejected": refused[0] / (good[0] or math.nan),
                "bads_rejected": refused[1] / (bad[0] or math.nan),
            }
        )

    def calibration(self, chances: Floats, starts: Any) -> pd.DataFrame:
        """The bad rate that the scores promise beside the one found, in each band that has rows."""
        band, known = starts.searchsorted(self.values, "right"), self.good + self.bad
        used, firsts = np.unique(band, return_index=True)
        rows, good, bad, expected = (
            self.by_band(starts, part)[used]
            for part in (self.rows, self.good, self.bad, known * chances)
        )
        return pd.DataFrame(
            {
                "low": self.values[firsts],
                "high": self.values[np.append(firsts[1:], 0) - 1],
                "rows": rows.astype(np.int64),
                "predicted": bad_rate(good + bad - expected, expected),
                "bad_rate": bad_rate(good, bad),
            }
        )

    def by_band(self, starts: Ints, weights: Floats) -> Floats:
        return sum_by(starts.searchsorted(self.values, "right"), weights, len(starts) + 1)


@dataclass(frozen=True, eq=False)
class ScoreCounts:
    """Rows counted by one or more scores, and perhaps by period and segment."""

    #: Each cell's value of each score, and its number among the "period" and "segment" `labels`.
    keys: Mapping[str, Any]
    #: By cell: the rows and the weight of everyone, and then the rows with an outcome, their good
    #: weight and their bad weight.
    sums: Floats
    labels: Mapping[str, list[str]]
    #: For each variable of the first score, by bin and last for unseen values: the weight of
    #: everyone, and then the good, the bad and the expected bad weight.
    bins: Sequence[Floats]
    weights: RowWeights

    def scores(self, sign: int, key: str = "score", cells: Any = slice(None)) -> Scores:
        values, places = np.unique(self.keys[key][cells], return_inverse=True)
        rows, weight, _, good, bad = (sum_by(places, p, len(values)) for p in self.sums[:, cells])
        return Scores(values, rows, weight, good, bad, sign)

    def at_bad_rate(self, rate: float | None) -> ScoreCounts:
        """The rows that have an outcome, with each class weighted so as to give this bad rate."""
        if rate is None:
            return self
        rows, _, labelled, good, bad = self.sums
        goods, bads = (
            new.sum() / old.sum()
            for new, old in zip(reweighted(good, bad, rate), (good, bad), strict=True)
        )

        def of_bins(sums: Floats) -> Floats:
            known, new = sums[1] + sums[2], sums[1] * goods + sums[2] * bads
            # The expected rate stays that of the bin's rows, whose classes are not told apart.
            expected = sums[3] * np.divide(new, known, out=np.zeros(len(new)), where=known > 0)
            return np.array([new, sums[1] * goods, sums[2] * bads, expected])

        sums = np.array([rows, good * goods + bad * bads, labelled, good * goods, bad * bads])
        each = replace(self.weights, good=self.weights.good * goods, bad=self.weights.bad * bads)
        return replace(self, sums=sums, bins=[*map(of_bins, self.bins)], weights=each)


def reweighted(good: Floats, bad: Floats, rate: float) -> tuple[Floats, Floats]:
    """The same total weight, shared between the classes so as to give this bad rate."""
    total = good.sum() + bad.sum()
    return good * (total * (1 - rate) / good.sum()), bad * (total * rate / bad.sum())
