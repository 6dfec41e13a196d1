"""What every source of profiles does."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Protocol

from ...core.bins import Bins
from ...core.decimals import Floats
from ...core.errors import WoeError
from ...core.profile import FullProfile
from ...core.variable import Variable
from ...inputs.roles import Roles
from ..recipe import Recipe

Profiled = tuple[Variable, FullProfile] | WoeError


class Source(Protocol):
    names: list[Hashable]
    roles: Roles
    #: Whether profiles are small enough, or dear enough, to keep them all.
    keeps_profiles: bool

    def profiles(self, recipes: Mapping[Hashable, Recipe]) -> Iterator[tuple[Hashable, Profiled]]:
        """Read and count columns for the first time; a failure is that column's result."""

    def recount(self, variables: Sequence[Variable]) -> Iterator[FullProfile | WoeError]:
        """Count columns as fitted variables read them, to be cut by existing bins."""

    def by_period(self, variable: Variable) -> dict[str, FullProfile]:
        """The same for one column in each period."""

    def period_weights(self, binned: Sequence[Bins]) -> Iterator[Floats]:
        """For each variable, the weight in each period (rows) and bin (columns, unseen last)."""

    def correlations(self, binned: Sequence[Bins]) -> Floats:
        """Pearson's correlation between the WOE of the first variables, or all, unweighted."""


def profile_one(source: Source, name: Hashable, recipe: Recipe) -> tuple[Variable, FullProfile]:
    [(_, result)] = source.profiles({name: recipe})
    if isinstance(result, WoeError):
        raise result
    return result
