"""Profiles of a lazy frame, equal to those from pandas unless a column needs a grid."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, islice
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.bins import Bins
from ...core.decimals import Floats
from ...core.errors import WoeError
from ...core.limits import MAX_OUTSIDE_CODES
from ...core.plan import make_plan
from ...core.profile import FullProfile
from ...core.profiling import check_level_count, profile_of
from ...core.scores import ScoreCounts
from ...core.stability import ProfilePair
from ...core.variable import Target, Variable
from ...inputs.columns import read_column
from ...inputs.engines import open_engine
from ...inputs.engines.aggregation import (
    EXACT_VALUES,
    GRID_DIGITS,
    TOO_MANY,
    Aggregator,
    Cells,
    Item,
    Survey,
    Timing,
)
from ...inputs.engines.outcome import LazyOutcome
from ...inputs.engines.profiles import joined_profile, parts_of, typed_keys
from ...inputs.frames import Roles, require_column
from ...inputs.periods import read_periods
from ..recipe import Recipe, profile_cells, read_first
from .base import ALL_ROWS, Patterns, Profiled, Recounts, ScoreQuery, recounts_by_period
from .lazy_patterns import count_patterns
from .lazy_scores import count_scores

#: Correlations are measured among this many of the best variables.
CORRELATED_VARIABLES = 25


class LazySource:
    keeps_profiles = True

    def __init__(self, frame: Any, roles: Roles, target: Target, fitting: bool) -> None:
        self._engine = open_engine(frame)
        self.names, self.roles = list(self._engine.kinds), roles
        roles.check(self.names, fitting)
        self._outcome = LazyOutcome(self._engine, roles, target, fitting)
        self._aggregator = Aggregator(self._engine, self._outcome)
        self.target = self._outcome.target
        if roles.time is not None:
            self._timing, self._periods = self._read_periods(str(roles.time))

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        raw = {
            name: self._engine.raw(name, exact=bool(recipe.as_levels))
            for name, recipe in recipes.items()
            if self._engine.kinds[name] != "other"
        }
        surveys = dict(
            zip(raw, self._aggregator.survey([Item(v) for v in raw.values()]), strict=True)
        )
        exact = [name for name in raw if surveys[name].distinct <= TOO_MANY]
        large: dict[Hashable, Variable] = {}
        for name in (name for name in recipes if name not in exact):
            try:
                large[name] = self._large_variable(name, surveys.get(name), recipes[name])
            except WoeError as error:
                yield name, error
        for name, cells in zip(
            exact, self._aggregator.count([Item(raw[n]) for n in exact]), strict=True
        ):
            try:
                keys, weights = typed_keys(cells.keys, self._engine, name), self._outcome.weights
                start = self._start(name)
                yield name, profile_cells(keys, cells.counts, weights, start, recipes[name])
            except WoeError as error:
                yield name, error
        yield from self._large_profiles(large, recipes)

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

    def correlations(self, binned: Sequence[Bins], others: Sequence[Bins]) -> Floats:
        first = [*binned, *others][:CORRELATED_VARIABLES]
        scores = {f"c{n}": make_plan(bins) for n, bins in enumerate(first)}
        frame, times = self._outcome.beside(scores), nw.col("times")
        frame = frame.with_columns(nw.col(name).fill_nan(None).fill_null(0.0) for name in scores)
        pairs = list(combinations_with_replacement(scores, 2))
        sums = [(nw.col(name) * times).sum() for name in scores]
        sums += [(nw.col(a) * nw.col(b) * times).sum().alias(a + b) for a, b in pairs]
        got = np.concatenate(list(self._engine.fetch(frame.select(sums).to_native()).values()))
        got /= self._outcome.rows
        size = len(scores)
        products = np.zeros((size, size))
        products[np.triu_indices(size)] = got[size:]
        covariance = products + np.triu(products, 1).T - np.outer(got[:size], got[:size])
        spread = np.sqrt(covariance.diagonal().clip(1e-300))
        return (covariance / np.outer(spread, spread))[: len(binned)]

    def patterns(self, binned: Sequence[Bins]) -> Patterns:
        return count_patterns(self._engine, self._outcome, binned)

    def count_scores(self, wanted: ScoreQuery) -> ScoreCounts:
        both = self._outcome, self._outcome.everyone if wanted.everyone else self._outcome
        timing = (self._timing, self._periods) if wanted.by_period else None
        return count_scores(self._engine, both, wanted, timing)

    def _start(self, name: Hashable) -> Variable:
        return Variable(name, target=self.target)

    def _large_variable(self, name: Hashable, survey: Survey | None, recipe: Recipe) -> Variable:
        """How a column of very many values is read, judged by its least and greatest."""
        if survey is None:
            self._engine.typed(self._start(name))
        assert survey is not None
        ends = typed_keys(np.array([survey.low, survey.high]), self._engine, name)
        variable = read_first(ends, self._start(name), recipe)[1]
        if variable.categorical:
            check_level_count(survey.distinct, variable)
        return variable

    def _large_profiles(
        self, large: dict[Hashable, Variable], recipes: Mapping[Hashable, Recipe]
    ) -> Iterator[tuple[Hashable, Profiled]]:
        texts = [
            name
            for name in large
            if self._engine.kinds[name] == "text" and large[name].reading != "date"
        ]
        probes = [Item(self._engine.typed(large[name])._replace(form="strays")) for name in texts]
        for name, strays in zip(texts, self._aggregator.survey(probes), strict=True):
            if strays.filled:
                error = WoeError(
                    f"{large.pop(name).mention} has too many values to be levels, and "
                    f"{strays.filled:,} that are not numbers. Clean it, or leave it out."
                )
                yield name, error
        parts = {
            name: parts_of(self._engine.typed(variable), variable)
            for name, variable in large.items()
        }
        surveys = iter(
            self._aggregator.survey([item for items in parts.values() for item in items])
        )
        for name, items in parts.items():
            ordinary, *apart = islice(surveys, len(items))
            closed = recipes[name].convention.closed
            if ordinary.distinct > TOO_MANY:
                large[name] = _gridded(large[name], ordinary, closed)
                items[0] = items[0]._replace(grid=large[name].grid)
            if len(apart) > 1 and apart[1].distinct > 100 * MAX_OUTSIDE_CODES:
                items[2] = items[2]._replace(grid=(GRID_DIGITS, closed))
        cells = deque(self._aggregator.count([item for items in parts.values() for item in items]))
        for name, items in parts.items():
            found = [cells.popleft() for _ in items]  # so that a profile can take their memory
            yield name, (large[name], joined_profile(found, large[name], self._outcome.weights))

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


def _gridded(variable: Variable, survey: Survey, closed: str) -> Variable:
    """Digits that all the values share, as in 1,000,000 to 1,000,900, are not counted."""
    shared = math.log10(max(abs(survey.low), abs(survey.high)) / (survey.high - survey.low))
    digits = min(GRID_DIGITS + max(0, math.floor(shared)), 15)
    if variable.reading == "date":
        digits = min(max(digits, 5), 10)
    unit = " of days since 1970" if variable.reading == "date" else ""
    note = (
        f"It has over {EXACT_VALUES:,} distinct values, so they were counted on a grid of "
        f"{digits} significant digits{unit}. Cuts can lie only on that grid, and the count in "
        "each bin is exact."
    )
    return replace(variable, grid=(digits, closed), notes=(*variable.notes, note))
