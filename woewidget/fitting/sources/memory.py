"""Profiles of a pandas, Polars or PyArrow table in memory."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.bins import Bins
from ...core.decimals import Floats
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ...core.plan import make_plan
from ...core.profile import FullProfile
from ...core.profiling import Clean, Coded, build_profile, take
from ...core.scoring import assign
from ...core.variable import Target, Variable
from ...inputs import frames
from ...inputs.columns import read_column
from ...inputs.periods import read_periods
from ...inputs.roles import Roles
from ...inputs.targets import Sample, read_sample
from ..recipe import Recipe, profile_column, recount_column
from .base import Profiled

#: Correlations in memory are measured on at most this many evenly spaced rows.
CORRELATION_ROWS = 20_000


class MemorySource:
    """A pandas, Polars or PyArrow table, read a column at a time."""

    keeps_profiles = False

    def __init__(self, frame: Any, roles: Roles, target: Target) -> None:
        self.names, self.roles = frames.column_names(frame), roles
        if not self.names:
            raise WoeError("The data is empty: it has no columns. Check how it was read.")
        roles.check(self.names)
        # A shallow copy is not affected when columns are later added, dropped or replaced.
        self._frame = frame.copy(deep=False) if isinstance(frame, pd.DataFrame) else frame
        weight = None if roles.weight is None else self._column(roles.weight)
        self._sample = read_sample(self._column(roles.target), weight, target)
        if roles.time is not None:
            self._periods = read_periods(self._column(roles.time))

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        for name, recipe in recipes.items():
            try:
                yield name, profile_column(self._column(name), name, self._sample, recipe)
            except COLUMN_FAULTS as error:
                yield name, as_woe_error(error)

    def recount(self, variables: Sequence[Variable]) -> Iterator[FullProfile | WoeError]:
        for variable in variables:
            try:
                yield build_profile(self._clean(variable), self._sample.outcome, variable, 0)
            except COLUMN_FAULTS as error:
                yield as_woe_error(error)

    def by_period(self, variable: Variable) -> dict[str, FullProfile]:
        return period_profiles(self._clean(variable), self._sample, self._periods, variable)

    def period_weights(self, binned: Sequence[Bins]) -> Iterator[Floats]:
        periods = self._sample.rows_of(self._periods)
        assert isinstance(periods, Coded)
        for bins in binned:
            width = len(bins.ids) + 1
            cells = (
                periods.codes * width + assign(make_plan(bins), self._clean(bins.variable)) % width
            )
            weights = np.bincount(cells, self._sample.outcome.weight, len(periods.levels) * width)
            yield weights.reshape(-1, width).astype(float)

    def correlations(self, binned: Sequence[Bins]) -> Floats:
        step = -(-len(self._frame) // CORRELATION_ROWS)
        scores = np.empty((len(binned), len(range(0, len(self._frame), step))), np.float32)
        for row, bins in zip(scores, binned, strict=True):
            column = read_column(self._column(bins.variable.name).iloc[::step], bins.variable)
            row[:] = np.nan_to_num(np.append(bins.table.woe, 0.0))[assign(make_plan(bins), column)]
            row -= row.mean()
            row /= np.linalg.norm(row) or 1.0
        return (scores @ scores.T).astype(float)

    def _column(self, name: Hashable) -> pd.Series:
        frames.require_column(name, self.names)
        return frames.get_column(self._frame, name)

    def _clean(self, variable: Variable) -> Clean:
        return recount_column(self._column(variable.name), self._sample, variable)


def period_profiles(
    column: Clean, sample: Sample, periods: Coded, variable: Variable
) -> dict[str, FullProfile]:
    codes = periods.codes if sample.kept is None else periods.codes[sample.kept]
    found = {}
    for index, name in enumerate(periods.levels):
        if len(rows := np.flatnonzero(codes == index)):
            outcome = sample.outcome.take(rows)
            found[str(name)] = build_profile(take(column, rows), outcome, variable, 0)
    return found
