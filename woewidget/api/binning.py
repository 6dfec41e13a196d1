"""`Binning`, the public face of one variable's bins."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..codegen.call import fit_call
from ..core import edits
from ..core.bins import Bins
from ..core.checks import run_checks
from ..core.errors import WoeError
from ..core.findings import SOUND, Assessment, Finding
from ..core.plan import OutputName, UnseenPolicy, make_plan
from ..core.profile import IntervalProfile
from ..core.profiling import Coded
from ..core.stability import ProfilePair, RecountedBins
from ..core.trend import MONOTONIC
from ..core.variable import Level, moment
from ..fitting import decisions, recipe
from ..fitting.optbinning import optbinning_arguments
from ..fitting.sources.base import ALL_ROWS
from ..fitting.sources.memory import series_profile_pairs
from ..fitting.transforming import transform_column
from ..inputs.columns import aligned
from ..inputs.periods import read_periods
from ..inputs.samples import no_outcomes, read_sample
from ..report.plotting import woe_figure
from ..report.static import binning_html
from ..report.svg import slide_svg
from ..screening.leaks import find_leak
from ..screening.study import Reload
from ..screening.verdict import assess
from ..storage import pickles
from ..storage.document import Document, Entry
from ..storage.files import PathLike, write_atomically
from ..storage.pickles import BUILDERS, reduced
from .evaluation import Evaluation
from .exports import Exportable
from .options import SCORING_OPTIONS, TARGET_OPTIONS, with_options

_NO_ROWS = Finding(
    "note",
    "These bins cannot be validated, because only their totals were kept, and not their rows.",
    "To count them on the data again, call b.refit(x, y).",
)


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

    __slots__ = ("_assessment", "_bins", "_reload")
    _bins: Bins
    _reload: Reload | None
    _assessment: Assessment | None

    def __init__(
        self, bins: Bins, reload: Reload | None = None, assessment: Assessment | None = None
    ) -> None:
        object.__setattr__(self, "_bins", bins)
        object.__setattr__(self, "_reload", reload)
        object.__setattr__(self, "_assessment", assessment)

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
    def cv_iv(self) -> float:
        """The cross-validated IV, on rows left out of the fit; NaN if only totals were kept."""
        return entry_of(self).found.cv_iv

    @property
    def verdict(self) -> str:
        """Leak, suspect, identifier, constant, noise, unstable, redundant, slight or useful."""
        return entry_of(self).found.verdict.kind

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
        """The risk's shape: increasing, decreasing, peak, valley, flat, irregular, unordered."""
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
        """How the column was read, which rules were not met, and any sign of a leak."""
        leak = self._leak()
        return self._bins.all_notes + ((leak.text,) if leak else ())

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
        return self._with(decisions.set_cuts(with_full_profile(self), cuts))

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
        return self._with(decisions.set_groups(self._bins, groups))

    def with_merged(self, code: Any, into: int | str | None) -> Binning:
        """Merge missing values or a special code into a bin.

        Parameters
        ----------
        code : Any
            `"missing"`, or the code.
        into : int, str or None
            The bin's table row or label, or the rule "nearest" or "worst". None gives the code its
            own bin again.

        Returns
        -------
        Binning
            That bin's WOE is that of all its rows together.
        """
        return self._with(decisions.set_merge(self._bins, code, into))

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
        return self._with(edits.with_manual_woe(self._bins, place, woe))

    @with_options(TARGET_OPTIONS)
    def evaluate(
        self, x: Any, y: Any = None, *, weight: Any = None, frequency: Any = None, time: Any = None
    ) -> Evaluation:
        """Count other rows in these bins.

        Parameters
        ----------
        x : Series, array or list
            The column.
        y : Series, array or list, default None
            The target, read as it was in fitting. Shares and PSI need none, and count every row.
        time : Series, array or list, default None
            Each row's date or period, for `by_period`.

        Returns
        -------
        Evaluation
            IV, Gini, PSI and the table on these rows.
        """
        x, y, weight, frequency, time = aligned(
            x=x, y=y, weight=weight, frequency=frequency, time=time
        )
        bins, variable = self._bins, self._bins.scoring_variable
        y = no_outcomes(len(x)) if y is None else y
        sample = read_sample(y, weight, frequency, variable.target, fitting=False)

        def recounted(periods: Coded | None) -> dict[str, RecountedBins]:
            counted = series_profile_pairs(x, sample, periods, variable)
            return {name: RecountedBins.of(bins, rows) for name, rows in counted.items()}

        return Evaluation(
            recounted(None)[ALL_ROWS], None if time is None else recounted(read_periods(time))
        )

    @with_options(TARGET_OPTIONS)
    def refit(self, x: Any, y: Any, *, weight: Any = None, frequency: Any = None) -> Binning:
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
        x, y, weight, frequency = aligned(x=x, y=y, weight=weight, frequency=frequency)
        sample = read_sample(y, weight, frequency, self._bins.variable.target)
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

    def plot(self, ax: Any = None) -> Any:
        """Draw each bin's WOE, bad rate and share with matplotlib, which is the `plot` extra.

        Parameters
        ----------
        ax : matplotlib Axes, default None
            Where to draw. Without it, a new 16:9 figure is made.

        Returns
        -------
        matplotlib Figure
            The one that was drawn on. Bar n stands at x = n, as in row n of `table`.
        """
        return woe_figure(self._bins, ax)

    def to_svg(self, path: PathLike | None = None) -> str:
        """Draw each bin's WOE, bad rate and share as a picture for a slide.

        Parameters
        ----------
        path : str, path or None, default None
            A file to write it to as well.

        Returns
        -------
        str
            A 16:9 SVG on white, which needs no other file.
        """
        svg = slide_svg(self._bins)
        if path is not None:
            write_atomically(path, svg.encode())
        return svg

    def _with(self, bins: Bins) -> Binning:
        if self._reload is not None or not isinstance(bins.profile, IntervalProfile):
            return Binning(bins, self._reload)
        # With no rows, what was found in the values still holds, but the IV cannot be validated.
        found = [f for f in entry_of(self).found.findings if f.kind not in SOUND and f != _NO_ROWS]
        return Binning(bins, None, Assessment(findings=(*found, _NO_ROWS)))

    def _leak(self) -> Finding | None:
        if self._assessment is None and not isinstance(self._bins.profile, IntervalProfile):
            return find_leak(self._bins)
        verdict = (self._assessment or Assessment()).verdict
        return verdict if verdict.kind == "leak" else None

    def _document(self) -> Document:
        return Document({self.name: entry_of(self)}, single=True)

    def _exported(self) -> list[Bins]:
        return [self._bins]

    def _counted(self, name: Hashable) -> tuple[Entry, ProfilePair | None]:
        bins = with_full_profile(self)
        holdout = self._reload.holdout_profiles(bins) if self._reload else None
        return replace(entry_of(self), bins=bins), holdout

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Binning is immutable. Use with_cuts or with_groups for a new one.")

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("Binning", self.__getstate__())

    def __getstate__(self) -> pickles.Packed:
        return pickles.pack_entry(Entry(self._bins, True, self._assessment))

    def __setstate__(self, state: pickles.Packed) -> None:
        """For skops, which does not follow `__reduce__`."""
        entry = pickles.unpack_entry(state)
        Binning.__init__(self, entry.bins, None, entry.assessment)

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
        return str(binning_html(entry_of(self)))  # marimo cannot send a subclass of str


def bins_of(binning: Binning) -> Bins:
    """The value behind a Binning, for the rest of the package."""
    return binning._bins


def with_full_profile(binning: Binning) -> Bins:
    """The same with its full profile, if that can be had."""
    bins = binning._bins
    if binning._reload is None or not isinstance(bins.profile, IntervalProfile):
        return bins
    whole = replace(bins, profile=binning._reload.profile(bins))
    if not whole.same_counts(bins):
        raise WoeError(
            f"{bins.variable.mention} has changed since it was screened. Screen it again, or use "
            "b.refit(x, y)."
        )
    return whole


def entry_of(binning: Binning) -> Entry:
    """The bins with their assessment, which is made when it is first needed."""
    if binning._assessment is None:
        bins = with_full_profile(binning)
        no_rows = isinstance(bins.profile, IntervalProfile)
        found = Assessment(findings=(_NO_ROWS,)) if no_rows else assess(bins)
        object.__setattr__(binning, "_assessment", found)
    return Entry(binning._bins, True, binning._assessment)


def renamed(binning: Binning, name: Hashable) -> Binning:
    bins, reload = binning._bins, binning._reload
    if bins.variable.name == name:
        return binning
    if reload is not None and reload.column is None:
        reload = replace(reload, column=bins.variable.name)
    moved = replace(bins, variable=replace(bins.variable, name=name))
    return Binning(moved, reload, binning._assessment)


def _unpickled(packed: pickles.Packed) -> Binning:
    entry = pickles.unpack_entry(packed)
    return Binning(entry.bins, None, entry.assessment)


BUILDERS["Binning"] = _unpickled
