"""Count a lazy frame's rows for variables that are fitted already, in all or by period."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.plan import make_plan
from ...core.profile import FullProfile
from ...core.regrouping import profile_of
from ...core.stability import ProfilePair
from ...core.variable import Variable
from ...inputs.columns import read_column
from ...inputs.engines.aggregation import GRID_DIGITS, TOO_MANY, Aggregator, Cells, Item, Timing
from ...inputs.engines.base import Engine
from ...inputs.engines.outcome import LazyOutcome
from ...inputs.engines.profiles import joined_profile, parts_of, typed_keys
from ...inputs.frames import require_column
from ...inputs.periods import read_periods
from .base import ALL_ROWS, Recounts, recounts_by_period


class LazyRecounter:
    def __init__(self, engine: Engine, outcome: LazyOutcome, time: Hashable) -> None:
        self._engine, self._outcome = engine, outcome
        if time is not None:
            self._timing, self._periods = self._read_periods(str(time))

    def profile_pairs(self, variable: Variable, by_period: bool) -> dict[str, ProfilePair]:
        require_column(variable.name, self._engine.kinds)
        typed = self._engine.typed(variable)
        if variable.categorical:
            items = [Item(typed)]
        else:
            ordinary, *apart = parts_of(typed, variable)
            outside = [item._replace(grid=(GRID_DIGITS, "right")) for item in apart[1:]]
            items = [ordinary._replace(grid=variable.grid), *apart[:1], *outside]
        counted = self._count(items, by_period)
        found = {}
        for period, name in enumerate(self._periods if by_period else [ALL_ROWS]):
            profiles = [
                self._profile([part.take(part.periods == period) for part in cells], variable, rows)
                for rows, cells in counted.items()
            ]
            found[name] = ProfilePair(profiles[0], profiles[-1])
        return found

    def recount_bins(self, binned: Sequence[Bins], by_period: bool) -> Iterator[Recounts]:
        faults = [self._fault(bins.variable) for bins in binned]
        sound = [bins for bins, fault in zip(binned, faults, strict=True) if fault is None]
        counted = self._count([Item(make_plan(bins, "index")) for bins in sound], by_period)
        both = (self._outcome, self._outcome.everyone)
        results = zip(*(counted[rows] for rows in both), strict=True)
        periods = self._periods if by_period else [ALL_ROWS]
        for bins, fault in zip(binned, faults, strict=True):
            if fault is not None:
                yield fault
                continue
            width = len(bins.ids) + 1
            counts = [
                cells.counts.pooled(
                    (cells.periods * width + cells.keys % width).astype(np.intp),
                    len(periods) * width,
                )
                for cells in next(results)
            ]
            yield recounts_by_period(bins, periods, counts, [rows.weights for rows in both])

    def _count(self, items: Sequence[Item], by_period: bool) -> dict[LazyOutcome, list[Cells]]:
        """The rows that have a target, and then all the rows if those are more."""
        timing = self._timing if by_period else None
        outcomes = dict.fromkeys((self._outcome, self._outcome.everyone))
        return {rows: Aggregator(self._engine, rows).count(items, timing) for rows in outcomes}

    def _fault(self, variable: Variable) -> WoeError | None:
        try:
            require_column(variable.name, self._engine.kinds)
            self._engine.typed(variable)
        except WoeError as error:
            return error
        return None

    def _profile(self, cells: list[Cells], variable: Variable, rows: LazyOutcome) -> FullProfile:
        if not variable.categorical:
            return joined_profile(cells, variable, rows.weights, 0)
        column = read_column(typed_keys(cells[0].keys, self._engine, variable.name), variable)
        return profile_of(column, cells[0].counts, variable, rows.weights)

    def _read_periods(self, name: str) -> tuple[Timing, list[str]]:
        typed, dated = self._engine.raw(name), self._engine.kinds[name] == "date"
        aggregator = Aggregator(self._engine, self._outcome.everyone)

        def coarse(value: nw.Expr) -> nw.Expr:
            return value.floor() if dated else value

        [survey] = aggregator.survey([Item(typed, coarse)])
        if survey.distinct > TOO_MANY:
            raise WoeError(f"Column {name!r} has too many values to be periods. Cast it to a date.")
        [cells] = aggregator.count([Item(typed, coarse)])
        periods = read_periods(typed_keys(cells.keys, self._engine, name))
        known, last = pd.notna(cells.keys), len(periods.levels) - 1

        def number(value: nw.Expr) -> nw.Expr:
            # A sum of flags is flat, where nested conditions would be as deep as the periods.
            # It counts down from the last period, which so takes the rows that have no date.
            members = [cells.keys[known & (periods.codes == n)].tolist() for n in range(last + 1)]
            flags = [
                coarse(value).is_in(keys).fill_null(False).cast(nw.Int32) * (n - last)
                for n, keys in enumerate(members)
                if keys
            ]
            return nw.sum_horizontal(*flags) + last if flags else nw.lit(0)

        return (typed, number), [str(level) for level in periods.levels]
