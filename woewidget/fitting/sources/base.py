"""What every source of profiles does."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import NamedTuple, Protocol

import numpy as np

from ...core.bins import Bins
from ...core.card import Scaling
from ...core.counts import Counts, RowWeights
from ...core.decimals import Floats, Ints
from ...core.errors import WoeError
from ...core.profile import FullProfile
from ...core.scores import ScoreCounts, Summands
from ...core.stability import ProfilePair, RecountedBins
from ...core.variable import Level, Target, Variable
from ...inputs.frames import Roles
from ..recipe import Recipe, Uncounted

Profiled = tuple[Variable, FullProfile] | Uncounted | WoeError
#: One variable's bins in each period, or under ALL_ROWS; or why they could not be counted.
Recounts = dict[str, RecountedBins] | WoeError

ALL_ROWS = ""


class Patterns(NamedTuple):
    """The rows that have a target, by the bins that they fall in. A pattern may be a single row."""

    #: For each variable, each pattern's row in its table, or UNSEEN.
    rows: list[Ints]
    good: Floats
    bad: Floats
    #: The sums of weight squared times 1, y and y squared; None for plain goods and bads.
    squares: Floats | None
    #: The chance that a pattern had of being taken, where there were too many.
    sampled: float = 1.0

    @classmethod
    def of(
        cls,
        rows: list[Ints],
        classes: tuple[Floats, Floats],
        squares: Callable[[], Floats],
        weights: RowWeights,
        sampled: float = 1.0,
    ) -> Patterns:
        """Equal weights on goods and bads are no weights."""
        if all(math.isclose(each, weights.least) for each in astuple(weights)):
            return cls(rows, classes[0] / weights.least, classes[1] / weights.least, None, sampled)
        return cls(rows, *classes, squares(), sampled)


class ScoreQuery(NamedTuple):
    """What to count rows by."""

    #: Each score by its name. The first is called "score".
    scores: Mapping[str, Summands]
    #: A column that holds another score, which is then called "other".
    column: Hashable = None
    segment: Hashable = None
    #: If given, the first score's bins are counted too, and it says what bads they expect.
    scaling: Scaling | None = None
    #: Whether the rows that have no outcome are read.
    everyone: bool = True
    by_period: bool = False


class Source(Hashable, Protocol):
    names: list[Hashable]
    roles: Roles
    target: Target
    #: Whether profiles are small enough, or dear enough, to keep them all.
    keeps_profiles: bool

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        """Read columns for the first time, for `counted`; a failure is that column's result."""

    def profile_pairs(self, variable: Variable, by_period: bool) -> dict[str, ProfilePair]:
        """Count a column as a fitted variable reads it, so that any bins can be tried on it.

        The result is by period, or else all under ALL_ROWS.
        """

    def recount_bins(self, binned: Sequence[Bins], by_period: bool) -> Iterator[Recounts]:
        """Count the rows in each variable's bins, in the same way."""

    def correlations(self, binned: Sequence[Bins], others: Sequence[Bins]) -> Floats:
        """Pearson's correlation of each variable's WOE with that of each, and then of the others.

        It is unweighted, and an engine gives it for only the first variables.
        """

    def patterns(self, binned: Sequence[Bins]) -> Patterns:
        """What a model on these variables is fitted to."""

    def count_scores(self, wanted: ScoreQuery) -> ScoreCounts:
        """Count the rows by their sums of points."""


def profile_one(source: Source, name: Hashable, recipe: Recipe) -> tuple[Variable, FullProfile]:
    [(_, result)] = source.profiles({name: recipe})
    return counted(result)


def counted(result: Profiled) -> tuple[Variable, FullProfile]:
    """A column's variable and profile. Raises the error that reading it gave."""
    if isinstance(result, WoeError):
        raise result
    return result.counted() if isinstance(result, Uncounted) else result


def recounts_by_period(
    bins: Bins, periods: Sequence[Level], counts: Sequence[Counts], weights: Sequence[RowWeights]
) -> dict[str, RecountedBins]:
    """From the counts, period after period, of the rows with a target and then of all rows."""
    cells = np.arange(len(counts[0].rows)).reshape(len(periods), -1)
    found = {
        str(name): RecountedBins(
            bins, counts[0].take(own), counts[1].take(own), weights[0], weights[1].mean
        )
        for name, own in zip(periods, cells, strict=True)
    }
    return {name: each for name, each in found.items() if each.rows or name == ALL_ROWS}
