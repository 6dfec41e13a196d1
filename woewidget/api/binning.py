"""`Binning`, the public face of one variable's bins."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..core import edits
from ..core.bins import Bins
from ..core.checks import run_checks
from ..core.errors import WoeError
from ..core.plan import make_plan
from ..core.profile import FullProfile
from ..core.profiling import build_profile
from ..core.trend import MONOTONIC
from ..core.variable import Level, moment
from ..fitting import decisions, recipe
from ..fitting.sources.memory import period_profiles
from ..fitting.transforming import transform_column
from ..inputs.periods import read_periods
from ..inputs.targets import aligned, read_sample
from .evaluation import Evaluation
from .exportable import Exportable


class Binning(Exportable):
    """One variable's bins and their statistics. Immutable: edits return a new Binning.

    `ww.fit`, `ww.screen`, `ww.load` and the editor make these.

    >>> import woewidget as ww
    >>> b = ww.fit([1] * 10 + [2] * 10, [0] * 8 + [1] * 10 + [0] * 2, cuts=[1.5])
    >>> round(b.iv, 4), b.trend
    (1.6636, 'increasing')
    >>> b.transform([1, 2]).round(4).tolist()
    [1.3863, -1.3863]
    """

    __slots__ = ("_bins", "_reload")
    _bins: Bins
    _reload: Callable[[], FullProfile] | None

    def __init__(self, bins: Bins, reload: Callable[[], FullProfile] | None = None) -> None:
        # `reload` counts the column again for a binning that dropped its profile to save memory.
        object.__setattr__(self, "_bins", bins)
        object.__setattr__(self, "_reload", reload)

    @property
    def name(self) -> Hashable:
        """The column's name, or None."""
        return self._bins.variable.name

    @property
    def cuts(self) -> tuple[Any, ...]:
        """The cuts in ascending order: floats, or Timestamps for dates. Empty if categorical."""
        cuts = self._bins.layout.cuts
        if self._bins.variable.reading == "date":
            return tuple(pd.Timestamp(moment(cut)) for cut in cuts)
        return cuts

    @property
    def groups(self) -> tuple[tuple[Level, ...], ...]:
        """The levels of each group. Empty if numeric."""
        return self._bins.layout.groups

    @property
    def iv(self) -> float:
        """The information value, special and missing bins included."""
        return self._bins.table.iv

    @property
    def gini(self) -> float:
        """2 x AUC - 1 of ranking rows by their WOE."""
        return self._bins.table.gini_and_ks[0]

    @property
    def ks(self) -> float:
        """The widest gap between the goods' and the bads' distributions of WOE."""
        return self._bins.table.gini_and_ks[1]

    @property
    def trend(self) -> str:
        """Of the bad rate: increasing, decreasing, peak, valley, flat, irregular, unordered."""
        return self._bins.trend.shape

    @property
    def is_monotonic(self) -> bool:
        """Whether the bad rate never changes direction. True for levels that have no order."""
        return self.trend in MONOTONIC

    @property
    def linearity(self) -> float:
        """R squared of bin number regressed on WOE, over the intervals or groups."""
        return self._bins.table.linearity

    @property
    def proven_best(self) -> bool | None:
        """Whether `optimal` proved that no bins do better under its rules; None otherwise."""
        return self._bins.proven

    @property
    def notes(self) -> tuple[str, ...]:
        """How the column was read, which rules were not met, and what was set by hand."""
        return self._bins.all_notes

    def table(self) -> pd.DataFrame:
        """A row per bin: intervals or groups, then special codes, then missing."""
        return self._bins.table.frame()

    def checks(self) -> pd.DataFrame:
        """A row per check, indexed by its name, with `passed` and a plain `reason`."""
        found = run_checks(self._bins)
        return pd.DataFrame(found, columns=["check", "passed", "reason"]).set_index("check")

    def transform(self, x: Any, output: str = "woe", unseen: str = "neutral") -> Any:
        """Each value's WOE, or its bin's `"label"` or `"index"` in the table.

        Values unseen in fitting get WOE 0 (label "Unseen", index -1) and a warning;
        `unseen="worst"` scores them as the riskiest bin, and `"error"` raises.
        """
        return transform_column(make_plan(self._bins, output, unseen), x)

    def with_cuts(self, cuts: Iterable[Any]) -> Binning:
        """The same rows between other cuts."""
        return Binning(decisions.set_cuts(self._full(), cuts))

    def with_groups(self, groups: Iterable[Iterable[Any]]) -> Binning:
        """The same rows in other groups. Levels left out form one more group."""
        return Binning(decisions.set_groups(self._bins, groups), self._reload)

    def with_merged(self, code: Any, into: int | str | None) -> Binning:
        """Merge `"missing"` or a special code into a bin, given by table row or label.

        `into=None` gives it its own bin again.
        """
        bins = self._bins
        host = None if into is None else edits.find_bin(bins, into)
        return Binning(edits.with_merge(bins, decisions.find_apart(bins, code), host), self._reload)

    def with_woe(self, bin: int | str, woe: float | None) -> Binning:
        """Set the WOE of a bin, given by table row or label, by hand. `None` undoes it.

        The bin is marked wherever it is shown. IV stays that of the counts.
        """
        place = edits.find_bin(self._bins, bin)
        return Binning(edits.with_manual_woe(self._bins, place, woe), self._reload)

    def evaluate(self, x: Any, y: Any, *, weight: Any = None, time: Any = None) -> Evaluation:
        """Count other rows in these bins. With `time`, also count them by period."""
        x, y, weight, time = aligned(x=x, y=y, weight=weight, time=time)
        variable = self._bins.scoring_variable
        sample = read_sample(y, weight, variable.target)
        column = recipe.recount_column(x, sample, variable)
        periods = None
        if time is not None:
            periods = period_profiles(column, sample, read_periods(time), variable)
        return Evaluation(self._bins, build_profile(column, sample.outcome, variable, 0), periods)

    def refit(self, x: Any, y: Any, *, weight: Any = None) -> Binning:
        """Keep the cuts or groups, merges and manual WOE, and count WOE afresh on other rows."""
        x, y, weight = aligned(x=x, y=y, weight=weight)
        sample = read_sample(y, weight, self._bins.variable.target)
        return Binning(recipe.recounted(self._bins, x, sample))

    def to_code(self, frame: str = "df") -> str:
        """The `ww.fit(...)` call that gives these bins from the frame of that name."""
        from ..codegen.call import fit_call

        return fit_call(self._bins, frame)

    def to_optbinning(self) -> dict[str, Any]:
        """Keyword arguments for `optbinning.OptimalBinning` that put the same rows in each bin."""
        from ..fitting.optbinning import optbinning_arguments

        return optbinning_arguments(self._bins)

    def _full(self) -> Bins:
        if self._reload is None:
            return self._bins
        bins = replace(self._bins, profile=self._reload())
        if not bins.same_counts(self._bins):
            raise WoeError(
                f"{bins.variable.mention} has changed since it was screened. Screen it again, or "
                "use b.refit(x, y)."
            )
        return bins

    def _exported(self) -> list[Bins]:
        return [self._bins]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Binning is immutable. Use with_cuts or with_groups for a new one.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Binning, (self._bins,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Binning):
            return NotImplemented
        return self._bins.same_decisions(other._bins) and self._bins.same_counts(other._bins)

    def __hash__(self) -> int:
        return hash((self.name, self._bins.layout.cuts, self.groups))

    def __repr__(self) -> str:
        table = self.table()[["bin", "rows", "share", "bad_rate", "woe", "iv"]]
        if manual := self._bins.table.manual:
            table[""] = ["set by hand" if row in manual else "" for row in table.index]
        head = f"Binning of {self._bins.variable.title}: IV {self.iv:.4f}, {self.trend}"
        return "\n".join([head, table.round(4).to_string(), *self.notes])

    def _repr_html_(self) -> str:
        from ..report.static import binning_html

        return binning_html(self._bins)


def bins_of(binning: Binning) -> Bins:
    """The value behind a Binning, for the rest of the package."""
    return binning._bins


def renamed(binning: Binning, name: Hashable) -> Binning:
    bins = binning._bins
    if bins.variable.name == name:
        return binning
    return Binning(replace(bins, variable=replace(bins.variable, name=name)), binning._reload)
