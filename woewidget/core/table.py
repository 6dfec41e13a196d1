"""The binning table: one computation for the frame, the chart, the transform and the exports."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .counts import SLACK, Counts, RowWeights
from .decimals import Flags, Floats
from .options import Convention
from .statistics import bad_rate, gini_and_ks, linearity, woe_and_iv, woe_margin


@dataclass(frozen=True, eq=False)
class Table:
    """A row per bin; the first `ordinary` rows are the intervals or groups."""

    labels: tuple[str, ...]
    kinds: tuple[str, ...]
    ordinary: int
    counts: Counts
    convention: Convention
    weights: RowWeights
    manual: Mapping[int, float]
    #: Whether both classes are smoothed by the mean weight of all rows, as in format 1.
    pooled_smoothing: bool = False

    @cached_property
    def all_good(self) -> float:
        """NaN if there is none, as in a hold-out whose outcomes are not known yet."""
        return math.fsum(self.counts.good) or math.nan

    @cached_property
    def all_bad(self) -> float:
        return math.fsum(self.counts.bad) or math.nan

    @property
    def padding(self) -> tuple[float, float]:
        """The weight added to the good and the bad of a single-class bin."""
        rows, each = self.convention.smoothing, self.weights
        if self.pooled_smoothing:
            return rows * each.mean, rows * each.mean
        return rows * each.good_mean, rows * each.bad_mean

    @property
    def chance_iv(self) -> float:
        """The IV that one cut earns on average from a column unrelated to the target."""
        return self.weights.good / self.all_good + self.weights.bad / self.all_bad

    @cached_property
    def _woe_and_iv(self) -> tuple[Floats, Floats]:
        good, bad = self.counts.good, self.counts.bad
        return woe_and_iv(good, bad, self.all_good, self.all_bad, self.padding)

    @cached_property
    def counted_woe(self) -> Floats:
        """WOE as the counts give it, in the sign and scale in force."""
        return self._woe_and_iv[0] * self.convention.factor + 0.0

    @cached_property
    def woe(self) -> Floats:
        """The WOE that rows are scored with: the counted one, unless it was set by hand."""
        woe = self.counted_woe.copy()
        woe[list(self.manual)] = list(self.manual.values())
        return woe

    @property
    def iv_terms(self) -> Floats:
        return self._woe_and_iv[1]

    @cached_property
    def iv(self) -> float:
        return math.fsum(self.iv_terms)

    @cached_property
    def share(self) -> Floats:
        return self.counts.weight / (self.all_good + self.all_bad)

    @cached_property
    def bad_rate(self) -> Floats:
        return bad_rate(self.counts.good, self.counts.bad)

    @cached_property
    def single_class(self) -> Flags:
        return (self.counts.good > 0) != (self.counts.bad > 0)

    @cached_property
    def margin(self) -> Floats:
        """Half the 95% band on each WOE."""
        margin = woe_margin(self.counts.good, self.counts.bad, self.weights)
        return np.where(self.counts.weight > 0, margin * self.convention.woe_scale, 0.0)

    @cached_property
    def safety(self) -> Floats:
        """A score that is higher for safer bins, whatever the sign of WOE."""
        undefined = np.where(self.counts.bad > 0, -np.inf, np.inf)
        return np.where(np.isnan(self.woe), undefined, self.woe / self.convention.factor)

    @cached_property
    def gini_and_ks(self) -> tuple[float, float]:
        gini, ks = gini_and_ks(*self.counts.classes, self.safety)
        return float(gini), float(ks)

    @property
    def linearity(self) -> float:
        woe = self.woe[: self.ordinary]
        woe = woe[~np.isnan(woe)]
        return float(linearity(woe)) if len(woe) > 1 else math.nan

    def small(self, least: float) -> Flags:
        """Which intervals or groups hold less than a share of all weight."""
        return (self.share < least * (1 - SLACK)) & (np.arange(len(self.labels)) < self.ordinary)

    def thin(self, least: int) -> Flags:
        """Which intervals or groups hold both classes, but too few of one to trust their WOE."""
        good, bad = self.counts.classes
        scarcer = np.minimum(good / self.weights.good_mean, bad / self.weights.bad_mean)
        ordinary = np.arange(len(self.labels)) < self.ordinary
        return (scarcer > 0) & (scarcer < least * (1 - SLACK)) & ordinary

    def frame(self) -> pd.DataFrame:
        counts = self.counts
        adjusted = self.single_class.copy()
        adjusted[list(self.manual)] = True
        return pd.DataFrame(
            {
                "bin": self.labels,
                "kind": self.kinds,
                "rows": counts.rows.astype(np.int64),
                "count": counts.weight,
                "share": self.share,
                "good": counts.good,
                "bad": counts.bad,
                "good_share": counts.good / self.all_good,
                "bad_share": counts.bad / self.all_bad,
                "bad_rate": self.bad_rate,
                "woe": self.woe,
                "iv": self.iv_terms,
                "min": counts.low,
                "max": counts.high,
                "mean": counts.mean,
                "adjusted": adjusted,
            }
        )
