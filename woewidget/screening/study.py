"""One table under one set of options: what `screen` returns and the explorer edits."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from time import monotonic
from typing import Any, cast

import pandas as pd

from ..core.bins import Bins
from ..core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ..core.findings import UNUSABLE, Finding
from ..core.options import flag, whole_number
from ..core.profile import FullProfile, IntervalProfile
from ..core.stability import ByPeriod, ProfilePair, RecountedBins
from ..core.variable import Variable
from ..fitting.recipe import recipe_of
from ..fitting.resuming import resumed_recipe
from ..fitting.sources import names_in, open_source
from ..fitting.sources.base import ALL_ROWS, Recounts, Source, profile_one
from ..fitting.sources.memory import MemorySource
from ..inputs.frames import Roles, without_weightless
from ..inputs.periods import NO_DATE
from ..inputs.targets import target_options
from ..report.ranking import own_figures
from ..storage.document import Document, Entry
from .column import ColumnJob, Screened, judged
from .correlations import Correlations, Likeness
from .instability import check_other_rows
from .suspects import with_tie
from .table_options import chosen_columns, table_recipes
from .tidying import now, tidied
from .workers import available_cores, share, spare_cores

#: How many columns of other rows are kept. The open variable needs three, and a pinned one more.
_KEPT_PROFILES = 6
#: The time before a line of progress first shows, and between its updates.
PROGRESS_SECONDS = 1.0
#: A column's search and verdict take about as long as counting this many of its rows.
_ROWS_A_SEARCH = 300_000
#: A table with the work of this many rows outlasts the start of a worker.
_LARGE_TABLE = 20_000_000
#: With this many columns to each core, what the workers hold at a time is small beside the table.
_COLUMNS_A_CORE = 8
#: Stands for a column that has no options of its own.
_ANY = object()


class Study:
    def __init__(
        self,
        data: Any,
        target: Hashable,
        *,
        weight: Hashable = None,
        frequency: Hashable = None,
        time: Hashable = None,
        bad: Any = None,
        good: Any = None,
        clip: bool = False,
        columns: Any = None,
        exclude: Any = None,
        metadata: Any = None,
        special: Any = None,
        categorical: Any = None,
        overrides: Any = None,
        validation: Any = None,
        tidy: bool = False,
        progress: bool = True,
        n_jobs: int | None = None,
        **options: Any,
    ) -> None:
        self._tidy, self._progress = flag("tidy", tidy), progress
        self._n_jobs = None if n_jobs is None else whole_number("n_jobs", n_jobs, -1, 1_024)
        if self._n_jobs == 0:
            raise WoeError("n_jobs cannot be 0. Give 1 for one core, or -1 for all of them.")
        roles = Roles(target, weight, time, frequency)
        if tidy and weight is not None:  # `tidy` goes by numbers of rows, and these must not count
            data = without_weightless(data, weight)
        self.source = open_source(data, roles, target_options(bad, good, clip))
        names = chosen_columns(self.source, columns, exclude)
        self.recipes = table_recipes(
            self.source.names, [*names, _ANY], options, metadata, special, categorical, overrides
        )
        self._usual = self.recipes.pop(_ANY)
        self._validation = validation
        self.holdout = None if validation is None else self._open_holdout(validation)
        #: Each variable as assessed alone. `entry` adds what other columns and rows show.
        self.entries: dict[Hashable, Entry] = {}
        self.skipped: dict[Hashable, Finding] = {}
        #: The special codes found anywhere in the table.
        self.codes: set[float] = set()
        self._correlations = Correlations(self.source, names)
        self._likeness: Likeness | None = None
        #: The figures and the findings that the hold-out and the periods give each variable.
        self._on_other_rows: dict[Hashable, tuple[dict[str, float], list[Finding]]] = {}
        self._timed = None if time is None else self.source
        self._other_profiles = lru_cache(_KEPT_PROFILES)(_profile_pairs)

    def add(self, column: pd.Series, held_out: pd.Series | None) -> None:
        """Take in one more column, for `run` to bin. Options for all variables apply to it."""
        if held_out is not None and self.holdout is None:
            raise WoeError("This editor has no hold-out. Leave validation= out.")
        sources = [(self.source, column), *[(self.holdout, held_out)] * (held_out is not None)]
        if not all(isinstance(source, MemorySource) for source, _ in sources):
            raise WoeError(
                "A column can be added only to a table in memory. Add it in the query, and open "
                "the editor again with state= to keep the edits."
            )
        pairs = cast("list[tuple[MemorySource, pd.Series]]", sources)
        for source, values in [(source, source.aligned(values)) for source, values in pairs]:
            source.add(column.name, values)
        self.recipes[column.name] = self._usual
        self._correlations.add(column.name)

    def run(
        self,
        saved: Mapping[Hashable, Entry] | None = None,
        only: Collection[Hashable] | None = None,
    ) -> None:
        """Bin every column, or `only` some. One that has a `saved` entry keeps its decisions."""
        saved = saved or {}
        recipes = {
            name: resumed_recipe(saved[name].bins, recipe) if name in saved else recipe
            for name, recipe in self.recipes.items()
            if only is None or name in only
        }
        names: list[Hashable] = []
        cores = self._cores_for(recipes)

        def jobs() -> Iterator[ColumnJob]:
            for name, column in self.source.profiles(recipes):
                names.append(name)
                how = self._tidy, self.codes, self.source.keeps_profiles
                yield ColumnJob(column, self.recipes[name], saved.get(name), *how)

        def done(result: Screened | Finding) -> None:
            if cores > 1 and isinstance(result, Screened):
                # What the summary will need is worked out now, and not once other cores are idle.
                self._correlations.prepare(result.entry)
                own_figures(result.entry.bins)
            advance()

        with _progress_line(len(recipes), self._progress) as advance:
            results = share(jobs(), cores, done)
        ends: dict[Hashable, list[float]] = {}
        for name, result in zip(names, results, strict=True):
            if isinstance(result, Finding):
                self.skipped[name] = result
                continue
            entry, ends[name] = result
            if name not in saved:
                # So that the history is in the order of the columns, whichever was done first.
                history = tuple(change._replace(when=now()) for change in entry.history)
                entry = replace(entry, history=history)
            self.record(entry)
        self._share_codes(ends, saved)
        self._check_other_rows([self.entries[n].bins for n in recipes if n in self.entries])

    def _cores_for(self, names: Collection[Hashable]) -> int:
        """An engine has its own cores, and a name of another type may not equal its own copy."""
        source = self.source
        if not isinstance(source, MemorySource) or not all(isinstance(n, str | int) for n in names):
            return 1
        if self._n_jobs is not None:
            return min(available_cores() if self._n_jobs == -1 else self._n_jobs, len(names))
        large = len(names) * (source.rows + _ROWS_A_SEARCH) >= _LARGE_TABLE
        return min(spare_cores(), len(names) // _COLUMNS_A_CORE) if large else 1

    def _judge(self, entry: Entry) -> None:
        self.record(judged(entry, self.codes, self.source.keeps_profiles))

    def record(self, entry: Entry) -> None:
        """Put an entry that is assessed already in the place of its variable's."""
        self.entries[entry.bins.variable.name], self._likeness = entry, None

    def _share_codes(
        self, ends: Mapping[Hashable, list[float]], saved: Mapping[Hashable, Entry]
    ) -> None:
        """Look again at each column that ends in a value which is a code in another."""
        while (codes := table_codes(self.entries)) - self.codes:
            self.codes |= codes
            for name, values in ends.items():
                if self.codes & set(values) - table_codes({name: self.entries[name]}):
                    entry, tidy = self.full_entry(name), self._tidy and name not in saved
                    if tidy and not entry.keep:
                        entry = replace(entry, keep=True, history=entry.history[:-1])
                    self._judge(tidied(entry, self.codes) if tidy else entry)

    def _check_other_rows(self, binned: list[Bins]) -> None:
        nothing = [None] * len(binned)
        holdouts = self.holdout.recount_bins(binned, by_period=False) if self.holdout else nothing
        periods = self.source.recount_bins(binned, by_period=True) if self._timed else nothing
        for bins, holdout, by_period in zip(binned, holdouts, periods, strict=True):
            self._on_other_rows[bins.variable.name] = check_other_rows(holdout, by_period)

    @property
    def likeness(self) -> Likeness:
        """Of the variables as they now are."""
        self._likeness = self._likeness or self._correlations.likeness(self.entries)
        return self._likeness

    def entry(self, name: Hashable) -> Entry:
        """A variable's own findings, with those from other columns and rows: its full verdict."""
        entry, (correlated, nearest_leak) = self.entries[name], self.likeness
        own, (figures, others) = entry.found.findings, self._on_other_rows.get(name, ({}, []))
        if name in nearest_leak:
            own = tuple(with_tie(finding, *nearest_leak[name]) for finding in own)
        if entry.found.verdict.kind in UNUSABLE:
            others = [finding for finding in others if finding.kind == "note"]
        elif like := correlated.get(name):
            if like.kind != "suspect":
                others = [*others, like]
            elif own == entry.found.findings:  # or one of its own has told of that tie already
                others = [like, *others]
        found = replace(entry.found, findings=(*own, *others))
        return replace(entry, assessment=found, figures=figures)

    def figures(self, name: Hashable) -> dict[str, float]:
        """What the hold-out and the periods add to a variable's row in the summary."""
        return self._on_other_rows.get(name, ({}, []))[0]

    def document(self) -> Document:
        entries = {name: self.entry(name) for name in self.recipes if name in self.entries}
        return Document(entries, skipped=dict(self.skipped))

    @property
    def reload(self) -> Reload:
        return Reload(self.source, self.holdout)

    # The editor changes one variable at a time, through the methods from here on.

    def full_entry(self, name: Hashable) -> Entry:
        """A variable's entry with its full profile."""
        entry = self.entries[name]
        if not isinstance(entry.bins.profile, IntervalProfile):
            return entry
        return replace(entry, bins=replace(entry.bins, profile=reprofile(self.source, entry.bins)))

    def put(self, entry: Entry) -> None:
        """Record an edited variable, judged again on its own rows, the hold-out and the periods."""
        self._judge(entry)
        holdout = self._recount(entry.bins, self.holdout, by_period=False)
        periods = self._recount(entry.bins, self._timed, by_period=True)
        self._on_other_rows[entry.bins.variable.name] = check_other_rows(holdout, periods)

    def on_holdout(self, bins: Bins) -> RecountedBins | None:
        """Any bins of a variable, counted on the hold-out.

        Rows are read once for each way of reading the column, so other cuts or groups touch none.
        None if there is no hold-out, or if it cannot be read, which the entry's notes then explain.
        """
        pair = self.holdout_profiles(bins)
        return None if pair is None else RecountedBins.of(bins, pair)

    def holdout_profiles(self, bins: Bins) -> ProfilePair | None:
        """The profiles that `on_holdout` counts from."""
        found = self.holdout and self._other_profiles(self.holdout, bins.scoring_variable, False)
        return found[ALL_ROWS] if isinstance(found, dict) else None

    def by_period(self, bins: Bins) -> ByPeriod | None:
        """As `on_holdout`, for each period of `time`, and then for a later hold-out's periods."""
        found = self._recount(bins, self._timed, by_period=True)
        if not isinstance(found, dict):
            return None
        later = self._recount(bins, self._timed_holdout, by_period=True)
        # A hold-out that was drawn at random has only the periods of training, and adds nothing.
        if isinstance(later, dict) and later.keys() - found.keys() - {NO_DATE}:
            found |= {f"{period}, held out": own for period, own in later.items()}
        return ByPeriod.of(found)

    @cached_property
    def _timed_holdout(self) -> Source | None:
        time = self.source.roles.time
        if self.holdout is None or time not in self.holdout.names:
            return None
        try:
            roles = self.holdout.roles._replace(time=time)
            return open_source(self._validation, roles, self.source.target, fitting=False)
        except COLUMN_FAULTS:
            return None

    def _recount(self, bins: Bins, source: Source | None, by_period: bool) -> Recounts | None:
        if source is None:
            return None
        found = self._other_profiles(source, bins.scoring_variable, by_period)
        if isinstance(found, WoeError):
            return found
        return {period: RecountedBins.of(bins, pair) for period, pair in found.items()}

    def _open_holdout(self, data: Any) -> Source:
        """A frame that has every variable may lack the target, and then gives PSI alone."""
        try:
            roles, present = self.source.roles._replace(time=None), names_in(data)
            if roles.target not in present and self.recipes.keys() <= set(present):
                roles = Roles(*(role if role in present else None for role in roles))
            return open_source(data, roles, self.source.target, fitting=False)
        except WoeError as error:
            raise WoeError(f"In the validation data: {error}") from error


@dataclass(frozen=True, eq=False)
class Reload:
    """Counts a column again, for bins that dropped their profile to save memory."""

    source: Source
    holdout: Source | None
    #: The column's name in the table, if the bins have been given another.
    column: Hashable = None

    def profile(self, bins: Bins) -> FullProfile:
        return reprofile(self.source, self._as_in_table(bins))

    def holdout_profiles(self, bins: Bins) -> ProfilePair | None:
        variable = self._as_in_table(bins).scoring_variable
        found = self.holdout and _profile_pairs(self.holdout, variable, False)
        return found[ALL_ROWS] if isinstance(found, dict) else None

    def _as_in_table(self, bins: Bins) -> Bins:
        if self.column is None:
            return bins
        return replace(bins, variable=replace(bins.variable, name=self.column))


def _profile_pairs(
    source: Source, variable: Variable, by_period: bool
) -> dict[str, ProfilePair] | WoeError:
    try:
        return source.profile_pairs(variable, by_period)
    except COLUMN_FAULTS as error:
        return as_woe_error(error)


def table_codes(entries: Mapping[Hashable, Entry]) -> set[float]:
    """The codes, declared or suspected, of a table's numeric variables."""
    found: set[Any] = set()
    for entry in entries.values():
        if not entry.bins.variable.categorical:
            found.update(entry.bins.variable.special)
            found.update(*(f.detail for f in entry.found.findings if f.kind == "codes"))
    return found


def reprofile(source: Source, bins: Bins) -> FullProfile:
    return profile_one(source, bins.variable.name, recipe_of(bins))[1]


@contextmanager
def _progress_line(total: int, wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives the function to call after each column. Nothing shows until a run has proved slow."""
    first = shown = monotonic()
    done, width, output, ipython = 0, 0, None, sys.modules.get("IPython")

    def advance() -> None:
        nonlocal done, first, shown, width, output
        done, now = done + 1, monotonic()
        if done == 1:  # an engine counts all the columns before it gives the first
            first = now
        if not wanted or now - max(shown, first) < PROGRESS_SECONDS or done in (1, total):
            return
        shown, left = now, (now - first) / (done - 1) * (total - done)
        line = f"Screened {done:,} of {total:,} columns; about {left:.0f} s to go"
        if output is not None:
            output.update({"text/plain": line}, raw=True)
        elif ipython and hasattr(ipython.get_ipython(), "kernel"):
            from IPython.display import display

            output = display({"text/plain": line}, raw=True, display_id=True)
        else:
            width, end = max(width, len(line)), "\r" if sys.stderr.isatty() else "\n"
            print(line.ljust(width), end=end, file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if output is not None:
            output.update({"text/plain": ""}, raw=True)
        elif width and sys.stderr.isatty():
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)
