"""The WOE of the variables that a model may use, on the rows that it is fitted to."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache, cached_property

import numpy as np

from ..core.bins import Bins
from ..core.counts import sum_by
from ..core.decimals import Floats, Ints
from ..core.errors import WoeError, listing
from ..core.logit import EXACT, Design
from ..fitting.sources.base import Patterns
from ..storage.document import Entry
from .logistic import LogisticFit, NoMaximum, fit_logistic

#: A variable of whose variance the others leave less than this share says nothing of its own.
COLLINEAR = 1e-4
#: Gains within this share of each other are tied. Single precision errs by about a millionth, and
#: by a different amount on each processor.
_TIED = 1e-4
#: This many rows of a design stay in the processor's cache. A design this small is kept whole.
_PIECE, _KEPT_BYTES = 4_096, 48_000_000


def best_first(values: Mapping[int, float], entries: Sequence[Entry]) -> list[int]:
    """Variables by falling value. Near ties go by screening's ranking, on every machine."""
    levels, top = {}, math.inf
    for n in sorted(values, key=lambda n: -values[n]):
        levels[n] = top = top if math.isclose(values[n], top, rel_tol=_TIED) else values[n]
    return sorted(levels, key=lambda n: (-levels[n], entries[n].rank, n))


class UnusableVariable(WoeError):
    """A variable that cannot be in a model. `why` is a sentence without its name."""

    def __init__(self, name: Hashable, why: str) -> None:
        self.name, self.why = name, why
        super().__init__(f"{name!r} cannot be in the model. {why}")

    def __reduce__(self) -> tuple[object, ...]:
        return WoeError, self.args


def _counted(bins: Bins) -> Floats:
    """A model is fitted to the counted WOE. A fit to one that was set by hand would undo it."""
    table = bins.table
    return np.where(np.isnan(table.counted_woe), table.woe, table.counted_woe)


class DesignMatrix:
    """Variables go by their number here. WOE is ln(good share / bad share), whatever their own."""

    def __init__(self, binned: Sequence[Bins], sample: Patterns) -> None:
        self.binned, self.sample = list(binned), sample
        self.names = [bins.variable.name for bins in binned]
        self.woe = [np.append(_counted(bins) / bins.convention.factor, 0.0) for bins in binned]
        self.weight = sample.good + sample.bad

    def by_bin(self, variable: int, values: Floats) -> Floats:
        """A sum for each bin, and last for the rows that have none."""
        return sum_by(self.cells(variable), values, len(self.woe[variable]))

    def cells(self, variable: int) -> Ints:
        """Each pattern's bin, counted as in `by_bin`, in the narrow type that the sample has."""
        rows = self.sample.rows[variable]
        if rows.min(initial=0) >= 0:
            return rows
        return np.where(rows < 0, len(self.woe[variable]) - 1, rows).astype(rows.dtype)

    def freedom(self, variable: int) -> int:
        """One less than the bins that have rows: the number of WOE values that were fitted."""
        return max(int(np.count_nonzero(self.filled[variable])) - 1, 1)

    def why_unusable(self, variable: int) -> str | None:
        """Why a variable can be in no model at all."""
        if np.isnan(self.woe[variable]).any():
            return "A bin with one class has no WOE. Merge that bin, or bin it with smoothing."
        if np.ptp(self.woe[variable][self.filled[variable]]) < 1e-9:
            return "All rows have the same WOE, so it cannot tell goods from bads."
        return None

    def values(
        self, variables: Sequence[int], dtype: type = np.float64, rows: slice = slice(None)
    ) -> Floats:
        """A row of ones, and then each variable's WOE."""
        values: Floats = np.empty((1 + len(variables), len(self.weight[rows])), dtype)
        values[0] = 1
        for row, n in zip(values[1:], variables, strict=True):
            woe: Floats = self.woe[n].astype(dtype, copy=False)
            woe.take(self.sample.rows[n][rows], out=row, mode="wrap")
        return values

    def design(self, variables: Sequence[int], dtype: type = np.float64) -> Design:
        """A large one is made anew from the bins at each use, as it would outweigh the table."""

        def pieces() -> Iterator[tuple[slice, Floats]]:
            for start in range(0, len(self.weight), _PIECE):
                yield (rows := slice(start, start + _PIECE)), self.values(variables, dtype, rows)

        variables = list(variables)
        reach = np.array([1.0, *(abs(self.woe[n]).max() for n in variables)])
        small = len(variables) * len(self.weight) * np.dtype(dtype).itemsize <= _KEPT_BYTES
        return Design(cache(lambda: list(pieces())) if small else pieces, reach)

    def fit(self, variables: Sequence[int], start: Floats | None = None) -> LogisticFit:
        """The model on exactly these variables. Raises UnusableVariable if one cannot be in it."""
        self.check(variables)
        return self.solve(variables, start)

    def check(self, variables: Sequence[int]) -> None:
        for n in variables:
            if why := self.why_unusable(n):
                raise UnusableVariable(self.names[n], why)
        self._refuse_collinear(variables, self.correlations(variables))

    def solve(
        self, variables: Sequence[int], start: Floats | None, tolerance: float = EXACT
    ) -> LogisticFit:
        try:
            return fit_logistic(self.sample, self.design(variables), start, tolerance)
        except NoMaximum as failure:
            why = (
                "It separates some goods from all bads, or some bads from all goods, so its "
                "coefficient would be infinite. That is usual for a leak, or for a bin with one "
                "class: merge that bin, or leave the variable out."
                if failure.separated
                else "The fit does not converge with it. Merge its smallest bins, or leave it out."
            )
            raise UnusableVariable(self.names[variables[failure.column - 1]], why) from None

    def correlations(self, variables: Sequence[int]) -> Floats:
        moments = self.design(variables).products(self.weight / self.weight.sum())
        covariance = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:])
        spread = np.sqrt(covariance.diagonal().clip(1e-300))
        return covariance / np.outer(spread, spread)

    def why_collinear(self, others: Sequence[int], parts: Floats) -> str:
        """`parts` are its regression coefficients on the others, in standard deviations."""
        main = [self.names[n] for n, part in zip(others, parts, strict=True) if abs(part) > 0.02]
        if len(main) == 1:
            return f"It duplicates {main[0]!r}, and so adds nothing. Use one of the two."
        return f"It is collinear with {listing(main)}, and so adds nothing. Leave one of them out."

    @cached_property
    def dispersion(self) -> float:
        """That of a model with no variables."""
        return 1.0 if self.sample.squares is None else self.fit([]).dispersion

    @cached_property
    def filled(self) -> list[np.ndarray]:
        """For each variable, which of its bins have any weight."""
        return [self.by_bin(n, self.weight) > 0 for n in range(len(self.woe))]

    def _refuse_collinear(self, variables: Sequence[int], correlations: Floats) -> None:
        for place, n in enumerate(variables):
            beside = correlations[:place, place]
            parts = np.linalg.solve(correlations[:place, :place], beside) if place else beside
            if not math.isfinite(left := 1 - float(beside @ parts)) or left < COLLINEAR:
                raise UnusableVariable(
                    self.names[n], self.why_collinear(variables[:place], parts.astype(float))
                )
