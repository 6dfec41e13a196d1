"""The same bins on other rows: a hold-out, or each period in turn."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .bins import Bins
from .decimals import Floats
from .plan import UNSEEN_LABEL
from .profile import AnyProfile
from .statistics import bad_rate, gini_and_ks, psi_terms
from .table import Table

#: In a period of fewer rows, PSI is mostly chance.
ENOUGH_ROWS = 100


class ByPeriod(NamedTuple):
    """A row per period and a column per bin. PSI is against the rows the bins were fitted on."""

    periods: list[str]
    labels: tuple[str, ...]
    rows: Floats
    weight: Floats
    share: Floats
    bad_rate: Floats
    psi: Floats


def count_by_period(bins: Bins, periods: Mapping[str, AnyProfile]) -> ByPeriod:
    counts = [bins.count(profile) for profile in periods.values()]
    rows, good, bad = np.stack([period.totals for period in counts], axis=1)
    labels = (*bins.table.labels, UNSEEN_LABEL)[: len(bins.ids) + bool(rows[:, -1].any())]
    weight = good + bad
    with np.errstate(invalid="ignore"):
        share = weight / weight.sum(axis=1, keepdims=True)
    shown = np.s_[:, : len(labels)]
    rates, psi = bad_rate(good, bad), period_psi(bins, weight)
    return ByPeriod(
        list(periods), labels, rows[shown], weight[shown], share[shown], rates[shown], psi
    )


def worst_period(psi: Floats, rows: Floats) -> int:
    """The period with the highest PSI, among those with enough rows if there are any."""
    enough = rows >= min(ENOUGH_ROWS, rows.max())
    return int(np.where(enough, np.nan_to_num(psi), -1).argmax())


def period_psi(bins: Bins, weight: Floats) -> Floats:
    """The PSI of each row of weights by bin, whose last column is for unseen values."""
    expected, row = np.append(bins.table.counts.weight, 0.0), bins.profile.weights.mean
    return np.array(
        [psi_terms(expected, now, row, row).sum() if now.any() else np.nan for now in weight]
    )


def recount(bins: Bins, profile: AnyProfile) -> Table:
    """The table of these bins on another profile."""
    counts, fitted = bins.count(profile), bins.table
    size = len(fitted.labels) + bool(counts.rows[-1])
    labels, kinds = (*fitted.labels, UNSEEN_LABEL)[:size], (*fitted.kinds, "unseen")[:size]
    counts = counts.take(np.arange(size))
    return Table(labels, kinds, bins.ordinary, counts, bins.convention, profile.weights, {})


def shift(bins: Bins, other: Table) -> Floats:
    """Each bin's part of the PSI."""
    expected = np.append(bins.table.counts.weight, 0.0)[: len(other.labels)]
    return psi_terms(expected, other.counts.weight, bins.profile.weights.mean, other.weights.mean)


def scored_gini_and_ks(bins: Bins, other: Table) -> tuple[float, float]:
    safety = np.append(bins.table.safety, 0.0)[: len(other.labels)]
    return gini_and_ks(other.counts.good, other.counts.bad, safety)
