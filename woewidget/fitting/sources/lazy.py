"""Profiles of a lazy frame, equal to those from pandas unless a column needs a grid."""

from __future__ import annotations

import math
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
from ...core.limits import MAX_LEVELS, MAX_OUTSIDE_CODES
from ...core.plan import make_plan
from ...core.profile import FullProfile
from ...core.profiling import Coded, check_level_count
from ...core.variable import Target, Variable
from ...inputs.columns import read_column
from ...inputs.engines import open_engine
from ...inputs.engines.aggregation import Aggregator, Cells, Item, Survey, Timing
from ...inputs.engines.base import Typed
from ...inputs.engines.outcome import LazyOutcome
from ...inputs.engines.profiles import joined_profile, parts_of, profile_of, typed_keys
from ...inputs.inference import infer_column
from ...inputs.periods import read_periods
from ...inputs.roles import Roles
from ..recipe import Recipe, declare
from .base import Profiled

#: Columns with up to this many distinct values are always counted exactly.
EXACT_VALUES = 50_000
GRID_DIGITS = 4
#: Correlations are measured among this many of the best variables.
CORRELATED_VARIABLES = 25

# The engines' estimates of distinct counts can be a third off.
_TOO_MANY = 1.5 * max(EXACT_VALUES, MAX_LEVELS)


class LazySource:
    keeps_profiles = True

    def __init__(self, frame: Any, roles: Roles, target: Target) -> None:
        self._engine = open_engine(frame)
        self.names, self.roles = list(self._engine.kinds), roles
        roles.check(self.names)
        self._outcome = LazyOutcome(self._engine, roles, target)
        self._aggregator = Aggregator(self._engine, self._outcome)
        if roles.time is not None:
            self._timing, self._periods = self._read_periods(str(roles.time))

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        raw = {name: self._raw(name) for name in recipes if self._engine.kinds[name] != "other"}
        surveys = dict(
            zip(raw, self._aggregator.survey([Item(v) for v in raw.values()]), strict=True)
        )
        exact = [name for name in raw if surveys[name].distinct <= _TOO_MANY]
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
                series = typed_keys(cells.keys, self._engine, name)
                column, variable = infer_column(
                    series, self._start(name), recipes[name].as_levels, recipes[name].comma
                )
                variable = declare(
                    variable, recipes[name], column.levels if isinstance(column, Coded) else []
                )
                yield (
                    name,
                    (variable, profile_of(column, cells.counts, variable, self._outcome.weights)),
                )
            except WoeError as error:
                yield name, error
        yield from self._large_profiles(large, recipes)

    def recount(self, variables: Sequence[Variable]) -> Iterator[FullProfile | WoeError]:
        for found in self._recount(variables, None):
            yield found if isinstance(found, WoeError) else found[0]

    def by_period(self, variable: Variable) -> dict[str, FullProfile]:
        [found] = self._recount([variable], self._timing)
        if isinstance(found, WoeError):
            raise found
        return {self._periods[number]: profile for number, profile in found.items()}

    def period_weights(self, binned: Sequence[Bins]) -> Iterator[Floats]:
        counted = self._aggregator.count(
            [Item(make_plan(bins, "index")) for bins in binned], self._timing
        )
        for bins, cells in zip(binned, counted, strict=True):
            weights = np.zeros((len(self._periods), len(bins.ids) + 1))
            weights[cells.periods.astype(int), cells.keys.astype(int)] = cells.counts.weight
            yield weights

    def correlations(self, binned: Sequence[Bins]) -> Floats:
        scores = {f"c{n}": make_plan(bins) for n, bins in enumerate(binned[:CORRELATED_VARIABLES])}
        frame = nw.from_native(self._engine.project(scores))
        frame = frame.select(nw.col(name).fill_nan(None).fill_null(0.0) for name in scores)
        pairs = list(combinations_with_replacement(scores, 2))
        means = [nw.col(name).mean() for name in scores]
        means += [(nw.col(a) * nw.col(b)).mean().alias(a + b) for a, b in pairs]
        got = np.concatenate(list(self._engine.fetch(frame.select(means).to_native()).values()))
        size = len(scores)
        products = np.zeros((size, size))
        products[np.triu_indices(size)] = got[size:]
        covariance = products + np.triu(products, 1).T - np.outer(got[:size], got[:size])
        spread = np.sqrt(covariance.diagonal().clip(1e-300))
        return covariance / np.outer(spread, spread)

    def _start(self, name: Hashable) -> Variable:
        return Variable(name, target=self._outcome.target, notes=self._outcome.notes)

    def _raw(self, name: Hashable) -> Typed:
        return Typed(str(name), "text" if self._engine.kinds[name] == "text" else "number")

    def _large_variable(self, name: Hashable, survey: Survey | None, recipe: Recipe) -> Variable:
        """How a column of very many values is read, judged by its least and greatest."""
        if survey is None:
            self._engine.typed(self._start(name))
        assert survey is not None
        ends = typed_keys(np.array([survey.low, survey.high]), self._engine, name)
        variable = infer_column(ends, self._start(name), recipe.as_levels, recipe.comma)[1]
        if variable.categorical:
            check_level_count(survey.distinct, variable)
        return declare(variable, recipe, [])

    def _large_profiles(
        self, large: dict[Hashable, Variable], recipes: Mapping[Hashable, Recipe]
    ) -> Iterator[tuple[Hashable, Profiled]]:
        texts = [name for name in large if self._engine.kinds[name] == "text"]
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
            if ordinary.distinct > _TOO_MANY:
                large[name] = _gridded(large[name], ordinary, closed)
                items[0] = items[0]._replace(grid=large[name].grid)
            if len(apart) > 1 and apart[1].distinct > 100 * MAX_OUTSIDE_CODES:
                items[2] = items[2]._replace(grid=(GRID_DIGITS, closed))
        cells = iter(self._aggregator.count([item for items in parts.values() for item in items]))
        for name, items in parts.items():
            found = list(islice(cells, len(items)))
            yield name, (large[name], joined_profile(found, large[name], self._outcome.weights))

    def _recount(
        self, variables: Sequence[Variable], timing: Timing | None
    ) -> Iterator[dict[int, FullProfile] | WoeError]:
        plans = [self._recount_items(variable) for variable in variables]
        items = [item for plan in plans if not isinstance(plan, WoeError) for item in plan]
        cells = iter(self._aggregator.count(items, timing))
        for variable, plan in zip(variables, plans, strict=True):
            if isinstance(plan, WoeError):
                yield plan
                continue
            found = list(islice(cells, len(plan)))
            try:
                yield {
                    int(period): self._refitted(
                        [part.take(part.periods == period) for part in found], variable
                    )
                    for period in np.unique(found[0].periods)
                }
            except WoeError as error:
                yield error

    def _recount_items(self, variable: Variable) -> list[Item] | WoeError:
        if variable.name not in self._engine.kinds:
            return WoeError(f"{variable.mention} is not in the data. Add it.")
        try:
            typed = self._engine.typed(variable)
        except WoeError as error:
            return error
        if variable.categorical:
            return [Item(self._raw(variable.name))]
        ordinary, *apart = parts_of(typed, variable)
        outside = [item._replace(grid=(GRID_DIGITS, "right")) for item in apart[1:]]
        return [ordinary._replace(grid=variable.grid), *apart[:1], *outside]

    def _refitted(self, cells: list[Cells], variable: Variable) -> FullProfile:
        if not variable.categorical:
            return joined_profile(cells, variable, self._outcome.weights, 0)
        column = read_column(typed_keys(cells[0].keys, self._engine, variable.name), variable)
        return profile_of(column, cells[0].counts, variable, self._outcome.weights)

    def _read_periods(self, name: str) -> tuple[Timing, list[str]]:
        typed, dated = self._raw(name), self._engine.kinds[name] == "date"

        def coarse(value: nw.Expr) -> nw.Expr:
            return value.floor() if dated else value

        [survey] = self._aggregator.survey([Item(typed, coarse)])
        if survey.distinct > _TOO_MANY:
            raise WoeError(f"Column {name!r} has too many values to be periods. Cast it to a date.")
        [cells] = self._aggregator.count([Item(typed, coarse)])
        periods = read_periods(typed_keys(cells.keys, self._engine, name))
        known = pd.notna(cells.keys)

        def number(value: nw.Expr) -> nw.Expr:
            # A sum of flags is flat, where nested conditions would be as deep as the periods.
            members = [
                cells.keys[known & (periods.codes == n)].tolist()
                for n in range(len(periods.levels))
            ]
            flags = [
                coarse(value).is_in(keys).fill_null(False).cast(nw.Int32) * (n - len(members) + 1)
                for n, keys in enumerate(members)
                if keys
            ]
            return nw.sum_horizontal(*flags) + (len(members) - 1) if flags else nw.lit(0)

        return (typed, number), [str(level) for level in periods.levels]


def _gridded(variable: Variable, survey: Survey, closed: str) -> Variable:
    """Digits that all the values share, as in 1,000,000 to 1,000,900, are not counted."""
    shared = math.log10(max(abs(survey.low), abs(survey.high)) / (survey.high - survey.low))
    digits = min(GRID_DIGITS + max(0, math.floor(shared)), 15)
    if variable.reading == "date":
        digits = min(max(digits, 5), 10)
    unit = " of days since 1970" if variable.reading == "date" else ""
    note = (
        f"Over {EXACT_VALUES:,} distinct values: counted exactly on a grid of {digits} significant "
        f"digits{unit}, to which cuts snap."
    )
    return replace(variable, grid=(digits, closed), notes=(*variable.notes, note))
