"""`Binning`, the public face of one variable's bins."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..codegen.call import fit_call
from ..core import edits
from ..core.bins import Bins
from ..core.checks import run_checks
from ..core.errors import WoeError
from ..core.plan import OutputName, UnseenPolicy, make_plan
from ..core.profile import FullProfile
from ..core.profiling import build_profile
from ..core.trend import MONOTONIC
from ..core.variable import Level, moment
from ..fitting import decisions, recipe
from ..fitting.optbinning import optbinning_arguments
from ..fitting.sources.memory import period_profiles
from ..fitting.transforming import transform_column
from ..inputs.periods import read_periods
from ..inputs.targets import aligned, read_sample
from ..report.static import binning_html
from ..storage import pickles
from .evaluation import Evaluation
from .exportable import Exportable
from .options import SCORING_OPTIONS, TARGET_OPTIONS
from .signatures import with_options
from .unpickling import BUILDERS, reduced


class Binning(Exportable):
    """One variable's bins and their statistics. Immutable: edits return a new Binning.

    `ww.fit`, `ww.screen`, `ww.load` and the editor make these. Two are equal when their bins and
    counts are.

    Examples
    --------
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
        """The binning table.

        Returns
        -------
        DataFrame
            A row per bin: intervals or groups, then special codes, then missing. Its columns are
            `bin`, `kind`, `rows`, `count` (weighted), `share`, `good`, `bad`, `good_share`,
            `bad_share`, `bad_rate`, `woe`, `iv`, `min`, `max`, `mean`, and `adjusted` (for a
            single-class bin, or a WOE set by hand).
        """
        return self._bins.table.frame()

    def checks(self) -> pd.DataFrame:
        """Run the checks that a reviewer would ask for.

        Returns
        -------
        DataFrame
            A row per check, indexed by its name, with `passed` and a plain `reason`.
        """
        found = run_checks(self._bins)
        return pd.DataFrame(found, columns=["check", "passed", "reason"]).set_index("check")

    @with_options(SCORING_OPTIONS)
    def transform(
        self, x: Any, output: OutputName = "woe", unseen: UnseenPolicy = "neutral"
    ) -> Any:
        """Score a column. Values unseen in fitting get one warning.

        Parameters
        ----------
        x : Series, array or list
            The values, or a Polars, PyArrow, DuckDB or Spark frame that has this column.

        Returns
        -------
        Series
            With the index of `x`. Input from another library gets its own kind back.
        """
        return transform_column(make_plan(self._bins, output, unseen), x)

    def with_cuts(self, cuts: Iterable[Any]) -> Binning:
        """Put the same rows between other cuts.

        Parameters
        ----------
        cuts : iterable of numbers or dates
            In any order.

        Returns
        -------
        Binning
            Merges and manual WOE stay with their bins.
        """
        return Binning(decisions.set_cuts(self._full(), cuts))

    def with_groups(self, groups: Iterable[Iterable[Any]]) -> Binning:
        """Put the same rows in other groups.

        Parameters
        ----------
        groups : iterable of lists of levels
            Levels left out form one more group.

        Returns
        -------
        Binning
            Merges and manual WOE stay with their bins.
        """
        return Binning(decisions.set_groups(self._bins, groups), self._reload)

    def with_merged(self, code: Any, into: int | str | None) -> Binning:
        """Merge missing values or a special code into a bin.

        Parameters
        ----------
        code : Any
            `"missing"`, or the code.
        into : int, str or None
            The bin's table row or label. None gives the code its own bin again.

        Returns
        -------
        Binning
            That bin's WOE is that of all its rows together.
        """
        bins = self._bins
        host = None if into is None else edits.find_bin(bins, into)
        return Binning(edits.with_merge(bins, decisions.find_apart(bins, code), host), self._reload)

    def with_woe(self, bin: int | str, woe: float | None) -> Binning:
        """Set a bin's WOE by hand.

        Parameters
        ----------
        bin : int or str
            The bin's table row or label.
        woe : float or None
            None goes back to the counted WOE.

        Returns
        -------
        Binning
            The bin is marked wherever it is shown. IV stays that of the counts.
        """
        place = edits.find_bin(self._bins, bin)
        return Binning(edits.with_manual_woe(self._bins, place, woe), self._reload)

    @with_options(TARGET_OPTIONS)
    def evaluate(self, x: Any, y: Any, *, weight: Any = None, time: Any = None) -> Evaluation:
        """Count other rows in these bins.

        Parameters
        ----------
        x : Series, array or list
            The column.
        y : Series, array or list
            The target, read as it was in fitting.
        time : Series, array or list, default None
            Each row's date or period, for `by_period`.

        Returns
        -------
        Evaluation
            IV, Gini, PSI and the table on these rows.
        """
        x, y, weight, time = aligned(x=x, y=y, weight=weight, time=time)
        variable = self._bins.scoring_variable
        sample = read_sample(y, weight, variable.target)
        column = recipe.recount_column(x, sample, variable)
        periods = None
        if time is not None:
            periods = period_profiles(column, sample, read_periods(time), variable)
        return Evaluation(self._bins, build_profile(column, sample.outcome, variable, 0), periods)

    @with_options(TARGET_OPTIONS)
    def refit(self, x: Any, y: Any, *, weight: Any = None) -> Binning:
        """Count WOE afresh on other rows.

        Parameters
        ----------
        x : Series, array or list
            The column.
        y : Series, array or list
            The target, read as it was in fitting.

        Returns
        -------
        Binning
            With the same cuts or groups, merges and manual WOE.
        """
        x, y, weight = aligned(x=x, y=y, weight=weight)
        sample = read_sample(y, weight, self._bins.variable.target)
        return Binning(recipe.recounted(self._bins, x, sample))

    def to_code(self, frame: str = "df") -> str:
        """Write the `ww.fit` call that gives these bins.

        Parameters
        ----------
        frame : str, default "df"
            The name of the frame in that call.

        Returns
        -------
        str
            Python source.
        """
        return fit_call(self._bins, frame)

    def to_optbinning(self) -> dict[str, Any]:
        """Pass these bins to optbinning, with a warning for what it cannot hold.

        Returns
        -------
        dict
            Keyword arguments for `optbinning.OptimalBinning`.
        """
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
        return reduced("Binning", pickles.pack_bins(self._bins))

    def __deepcopy__(self, memo: object) -> Binning:
        return self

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
        return binning_html(self._bins)


def bins_of(binning: Binning) -> Bins:
    """The value behind a Binning, for the rest of the package."""
    return binning._bins


def renamed(binning: Binning, name: Hashable) -> Binning:
    bins = binning._bins
    if bins.variable.name == name:
        return binning
    return Binning(replace(bins, variable=replace(bins.variable, name=name)), binning._reload)


BUILDERS["Binning"] = lambda packed: Binning(pickles.unpack_bins(packed))
