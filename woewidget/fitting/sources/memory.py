"""Profiles of a pandas, Polars or PyArrow table in memory."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ...core.bins import Bins, BinSpec
from ...core.counts import sum_by
from ...core.decimals import Floats, Ints
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ...core.plan import index_plan, make_plan
from ...core.profile import FullProfile
from ...core.profiling import Coded, build_profile, take
from ...core.scores import PLACES, ScoreCounts
from ...core.scoring import assign
from ...core.stability import ProfilePair, RecountedBins
from ...core.variable import Target, Variable
from ...inputs import frames
from ...inputs.columns import read_column
from ...inputs.frames import Roles
from ...inputs.periods import read_periods, read_segments
from ...inputs.samples import Sample, no_outcomes, read_sample
from ..recipe import Recipe, read_to_count
from .base import ALL_ROWS, Patterns, Profiled, Recounts, ScoreQuery, recounts_by_period

#: Correlations in memory are measured on at most this many evenly spaced rows.
CORRELATION_ROWS = 20_000


class MemorySource:
    """A pandas, Polars or PyArrow table, read a column at a time."""

    keeps_profiles = False

    def __init__(self, frame: Any, roles: Roles, target: Target, fitting: bool) -> None:
        self.names, self.roles = frames.column_names(frame), roles
        if not self.names:
            raise WoeError("The data is empty: it has no columns. Check how it was read.")
        roles.check(self.names, fitting)
        self._added: dict[Hashable, pd.Series] = {}
        # A shallow copy is not affected when columns are later added, dropped or replaced.
        self._frame = frame.copy(deep=False) if isinstance(frame, pd.DataFrame) else frame
        y, weight, time, frequency = (
            None if name is None else self._column(name) for name in roles
        )
        y = no_outcomes(len(frame)) if y is None else y
        self._sample = read_sample(y, weight, frequency, target, fitting)
        self._periods = None if time is None else read_periods(time)
        self.target, self.rows = self._sample.target, len(frame)
        self._assigned: WeakKeyDictionary[BinSpec, dict[Sample, Ints]] = WeakKeyDictionary()
        self._spaced: dict[Hashable, tuple[Bins, Floats]] = {}

    def aligned(self, column: pd.Series) -> pd.Series:
        """A new column in the order of these rows: by its index if both have one."""
        index = self._frame.index if isinstance(self._frame, pd.DataFrame) else None
        if len(column) != len(self._frame):
            raise WoeError(
                f"{column.name!r} has {len(column):,} rows, but its table has "
                f"{len(self._frame):,}. Derive it from the same rows."
            )
        if index is None or index.equals(column.index):
            return column.copy()
        if not (column.index.is_unique and index.is_unique and index.isin(column.index).all()):
            raise WoeError(
                f"{column.name!r} has another index than its table. Derive it from the same rows, "
                "or give it their index with set_axis."
            )
        return column.reindex(index)

    def add(self, name: Hashable, column: pd.Series) -> None:
        self.names, self._added[name] = [*dict.fromkeys([*self.names, name])], column

    def has(self, column: pd.Series) -> bool:
        """Whether these very values are here under the column's name."""
        both = self._column(column.name), self.aligned(column)
        return pd.Series.equals(*(own.reset_index(drop=True) for own in both))

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        for name, recipe in recipes.items():
            try:
                yield name, read_to_count(self._column(name), name, self._sample, recipe)
            except COLUMN_FAULTS as error:
                yield name, as_woe_error(error)

    def profile_pairs(self, variable: Variable, by_period: bool) -> dict[str, ProfilePair]:
        periods = self._periods if by_period else None
        return series_profile_pairs(self._column(variable.name), self._sample, periods, variable)

    def recount_bins(self, binned: Sequence[Bins], by_period: bool) -> Iterator[Recounts]:
        periods = self._periods if by_period else None
        for bins in binned:
            try:
                yield self._recount(bins, periods or _one_period(len(self._frame)))
            except COLUMN_FAULTS as error:
                yield as_woe_error(error)

    def correlations(self, binned: Sequence[Bins], others: Sequence[Bins]) -> Floats:
        own = np.array([self._standard_woe(bins) for bins in binned])
        rest = [own @ self._standard_woe(bins) for bins in others]
        return np.vstack([own @ own.T, *rest]).T.astype(float)

    def _standard_woe(self, bins: Bins) -> Floats:
        """On some evenly spaced rows. It is kept, so that an edit reads only its own column."""
        name = bins.variable.name
        if name not in self._spaced or not self._spaced[name][0].same_decisions(bins):
            column = read_column(self._column(name).iloc[self._spaced_rows], bins.variable)
            plan = make_plan(bins)
            woe = np.nan_to_num(plan.output.values).astype(np.float32).take(assign(plan, column))
            woe -= woe.mean()
            self._spaced[name] = bins, woe / (np.linalg.norm(woe) or 1.0)
        return self._spaced[name][1]

    def patterns(self, binned: Sequence[Bins]) -> Patterns:
        outcome = self._sample.outcome

        def squares() -> Floats:
            weight = np.ones(len(outcome.bad)) if outcome.weight is None else outcome.weight
            square = weight * weight / (1.0 if outcome.frequency is None else outcome.frequency)
            return np.array([square, square * outcome.bad, square * outcome.bad * outcome.bad])

        rows = [self._table_rows(bins.spec, self._sample) for bins in binned]
        classes = outcome.good_weight(), outcome.bad_weight()
        return Patterns.of(rows, classes, squares, outcome.row_weights)

    def count_scores(self, wanted: ScoreQuery) -> ScoreCounts:
        labelled, keys, labels = self._sample, dict[str, Any](), {}
        sample = labelled.everyone if wanted.everyone else labelled
        for name, (specs, values, base) in wanted.scores.items():
            total = np.full(len(sample.outcome.bad), base, np.result_type(base, *values))
            for spec, points in zip(specs, values, strict=True):
                total += points.take(self._table_rows(spec, sample))
            keys[name] = total.round(PLACES) if total.dtype.kind == "f" else total
        if wanted.column is not None:
            other = read_column(self._column(wanted.column), Variable(wanted.column))
            keys["other"] = sample.rows_of(other)
        groups = {"period": self._periods if wanted.by_period else None}
        if wanted.segment is not None:
            groups["segment"] = read_segments(self._column(wanted.segment))
        for name, coded in groups.items():
            if coded is not None:
                keys[name], labels[name] = sample.rows_of(coded.codes), [*map(str, coded.levels)]
        cells, firsts = _distinct(list(keys.values()))
        # Which of the rows that were read have an outcome.
        known = slice(None) if sample is labelled else sample.rows_of(labelled.kept)
        own = labelled.outcome.counts(cells[known], len(firsts))
        everyone = own if sample is labelled else sample.outcome.counts(cells, len(firsts))
        bins = []
        if wanted.scaling is not None:
            expected = wanted.scaling.chance(keys["score"][firsts]).take(cells[known])
            expected = expected * (
                1 if labelled.outcome.weight is None else labelled.outcome.weight
            )
            for spec in wanted.scores["score"].specs:
                size = len(spec.ids) + 1
                rows = self._table_rows(spec, sample).astype(np.intp)
                rows[rows < 0] = size - 1
                counts = labelled.outcome.counts(rows[known], size)
                weight = (
                    counts if sample is labelled else sample.outcome.counts(rows, size)
                ).weight
                bins.append(
                    np.array([weight, *counts.classes, sum_by(rows[known], expected, size)])
                )
        sums = np.array([everyone.rows, everyone.weight, *own.totals])
        keys = {name: key[firsts] for name, key in keys.items()}
        return ScoreCounts(keys, sums, labels, bins, labelled.outcome.row_weights)

    def _table_rows(self, spec: BinSpec, sample: Sample) -> Ints:
        """Kept for as long as the bins are, so that a refit reads only the columns that changed."""
        if sample not in (known := self._assigned.setdefault(spec, {})):
            series = sample.series_of(self._column(spec.variable.name))
            rows = assign(index_plan(spec), read_column(series, spec.variable))
            known[sample] = rows.astype(np.int8 if len(spec.ids) < 2**7 else np.int16)
        return known[sample]

    @cached_property
    def _spaced_rows(self) -> Ints | slice:
        """Evenly spaced among the rows that have a target, each repeated by its frequency."""
        outcome, kept = self._sample.outcome, self._sample.kept
        ends = None if outcome.frequency is None else outcome.frequency.cumsum()
        total = len(outcome.bad) if ends is None else int(ends[-1])
        step = math.ceil(total / CORRELATION_ROWS)
        if ends is None and kept is None:
            return slice(None, None, step)
        rows = np.arange(0, total, step)
        rows = rows if ends is None else ends.searchsorted(rows, "right")
        return rows if kept is None else np.flatnonzero(kept)[rows]

    def _recount(self, bins: Bins, periods: Coded) -> dict[str, RecountedBins]:
        column = read_column(self._column(bins.variable.name), bins.variable)
        width, samples = len(bins.ids) + 1, (self._sample, self._sample.everyone)
        cells = periods.codes * width + assign(make_plan(bins), column) % width
        size = len(periods.levels) * width
        counts = [sample.outcome.counts(sample.rows_of(cells), size) for sample in samples]
        weights = [sample.outcome.row_weights for sample in samples]
        return recounts_by_period(bins, periods.levels, counts, weights)

    def _column(self, name: Hashable) -> pd.Series:
        frames.require_column(name, self.names)
        return self._added[name] if name in self._added else frames.get_column(self._frame, name)


def series_profile_pairs(
    series: pd.Series, sample: Sample, periods: Coded | None, variable: Variable
) -> dict[str, ProfilePair]:
    column = read_column(series, variable)

    def profile(rows: Sample, period: int) -> FullProfile:
        values, outcome = rows.rows_of(column), rows.outcome
        if periods is not None:
            chosen = np.flatnonzero(rows.rows_of(periods).codes == period)
            values, outcome = take(values, chosen), outcome.take(chosen)
        return build_profile(values, outcome, variable, 0)

    found = {}
    for period, name in enumerate([ALL_ROWS] if periods is None else periods.levels):
        labelled = profile(sample, period)
        everyone = labelled if sample.population is None else profile(sample.population, period)
        if everyone.all_rows or periods is None:
            found[str(name)] = ProfilePair(labelled, everyone)
    return found


def _distinct(keys: Sequence[np.ndarray]) -> tuple[Ints, Ints]:
    """Each row's number among the distinct combinations of some keys, and a row that has each."""
    cells, size = np.zeros(len(keys[0]), np.intp), 1
    for key in keys:
        low = key.min() if len(key) and key.dtype.kind == "i" else None
        if low is not None and (span := int(key.max() - low) + 1) * size < 2**40:
            codes = key - low
        else:
            cells, size = pd.factorize(cells)[0], min(size, len(key))
            codes, values = pd.factorize(key, use_na_sentinel=False)
            span = len(values)
        cells, size = cells * span + codes, size * span
    cells, values = pd.factorize(cells)
    firsts = np.zeros(len(values), np.intp)
    firsts[cells] = np.arange(len(cells))
    return cells, firsts


def _one_period(rows: int) -> Coded:
    return Coded(np.zeros(rows, np.intp), [ALL_ROWS])
