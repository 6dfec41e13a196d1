"""`BinningSet`, the bins of a whole table, and `load`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, overload

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.errors import WoeError, plural, unknown
from ..core.findings import Finding
from ..core.options import choose
from ..core.plan import OutputName, UnseenPolicy
from ..core.stability import ProfilePair
from ..fitting.transforming import transform_frame
from ..inputs.columns import as_list
from ..report.ranking import changes_frame, ranked_summary, summary
from ..report.static import summary_html
from ..screening.study import Reload, table_codes
from ..screening.tidying import tidied, with_keep, with_vouching
from ..storage import pickles
from ..storage.document import Document, Entry
from ..storage.pickles import BUILDERS, reduced
from .binning import Binning, bins_of, entry_of, renamed, with_full_profile
from .evaluation import evaluation_frame
from .exports import Exportable
from .options import SCORING_OPTIONS, with_options


class UnknownVariable(WoeError, KeyError):
    """A name that a BinningSet does not hold."""

    __str__ = WoeError.__str__


class BinningSet(Mapping[Any, Binning], Exportable):
    """A mapping of column name to Binning. `s[["a", "b"]]` is a subset, and `s | {...}` a change.

    Variables marked as dropped stay in the mapping, the summary and saved files,
    and are left out of `transform` and the exports. A screened set refers to its frame, so that
    `with_cuts` can count a column again.

    Parameters
    ----------
    binnings : mapping of Hashable to Binning
        Each binning takes the name that it has here.

    Examples
    --------
    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> s = ww.screen(df, "bad", columns=["ltv", "purpose"])
    >>> s = s | {"ltv": s["ltv"].with_cuts([80, 100])}
    >>> s.transform(df).nunique().to_dict()
    {'ltv': 3, 'purpose': 6}
    """

    def __init__(self, binnings: Mapping[Any, Binning]) -> None:
        if not isinstance(binnings, Mapping) or not all(
            isinstance(binning, Binning) for binning in binnings.values()
        ):
            raise WoeError("A BinningSet is made from a dict of column name to Binning.")
        self._binnings = {name: renamed(binning, name) for name, binning in binnings.items()}
        self._about = Document({name: Entry(bins_of(b)) for name, b in self._binnings.items()})

    @property
    def skipped(self) -> dict[Hashable, str]:
        """The columns that could not be binned, each with the reason."""
        return {name: why.text for name, why in self._about.skipped.items()}

    @property
    def kept(self) -> list[Hashable]:
        """The variables that `transform` and the exports use: all but those marked as dropped."""
        return [name for name, entry in self._about.entries.items() if entry.keep]

    @property
    def notes(self) -> tuple[str, ...]:
        """What concerns the whole table, such as the rows that were left out."""
        return self._about.notes

    def summary(self, by: str = "iv") -> pd.DataFrame:
        """Rank the variables.

        Parameters
        ----------
        by : str, default "iv"
            The column of numbers to rank by, highest first. "cv_iv" is the cross-validated IV,
            which overfitting does not inflate.

        Returns
        -------
        DataFrame
            A row per variable: `type`, `iv`, `cv_iv`, `verdict`, `strength`, `gini`, `ks`, `bins`,
            `trend`, `missing_share`, `special_share`, `failed_checks`, `notes` (which begin with
            the verdict's reason and remedy), `keep` and `label`. `validation=` adds
            `validation_iv`, `validation_gini` and `psi`. `time=` adds `worst_period_psi`, among
            periods of 100 rows or more.
        """
        frame = summary(self._document())
        choose("column to rank by", by, frame.select_dtypes("number").columns)
        return frame.sort_values(by, ascending=False, kind="stable")

    def suggestions(self) -> pd.DataFrame:
        """List the changes that `tidy=True` would still make.

        A loaded set has no rows, so for its numeric variables it can only suggest dropping them.

        Returns
        -------
        DataFrame
            A row per change, in the order that they would be made: `variable`, `action`, `reason`,
            `iv_before`, `iv_after` and `iv_change`.
        """
        document = self._document()
        codes, changes = table_codes(document.entries), {}
        for name in document.ranking:
            if (entry := document.entries[name]).keep:
                bins = replace(with_full_profile(self._binnings[name]), stated=entry.bins.stated)
                whole = replace(entry, bins=bins, history=())
                changes[name] = tidied(whole, codes).history
        columns = ["variable", "action", "reason", "iv_before", "iv_after", "iv_change"]
        return changes_frame(changes)[columns]

    def history(self) -> pd.DataFrame:
        """List every change that was made by `tidy=True` or in the editor.

        Returns
        -------
        DataFrame
            A row per change, oldest first: `variable`, `when` (in UTC), `action`, `reason`,
            `iv_before`, `iv_after`, `iv_change`, `holdout_gini_before`, `holdout_gini_after` and
            `comment`.
        """
        frame = changes_frame({name: entry.history for name, entry in self._about.entries.items()})
        return frame.sort_values("when", kind="stable", ignore_index=True)

    def with_kept(self, names: Iterable[Hashable]) -> BinningSet:
        """Keep exactly these variables, and mark the others as dropped.

        Parameters
        ----------
        names : iterable of Hashable
            The variables to keep.

        Returns
        -------
        BinningSet
            With all the same variables, and each change in its history.
        """
        wanted = {self[name].name for name in as_list(names)}
        entries = {
            name: with_keep(entry, name in wanted)
            for name, entry in self._document().entries.items()
        }
        return self._holding(self._binnings, entries, self._about.skipped)

    def with_vouching(self, name: Hashable, reason: str, by: str | None = None) -> BinningSet:
        """Declare that a suspect or a likely leak is known at the time of the decision.

        It is then kept, and selection may take it. A card that uses it gives no warning, but
        says who vouched for it and why.

        Parameters
        ----------
        name : Hashable
            The variable.
        reason : str
            How you know, such as "It is the bureau's score at application".
        by : str or None, default None
            Who says so. None is the name that you are logged in under.

        Returns
        -------
        BinningSet
            With the act in its history.
        """
        entries = dict(self._about.entries)
        if name not in entries:
            raise unknown("variable", name, entries)
        entries[name] = with_vouching(entries[name], reason, by)
        return self._holding(self._binnings, entries, self._about.skipped)

    def evaluate(
        self, data: Any, target: Hashable = None, *, time: Hashable = None
    ) -> pd.DataFrame:
        """Monitor the kept variables on other rows, which need no target.

        Parameters
        ----------
        data : DataFrame
            A frame of any kind that `screen` takes. If it has the columns that held the target,
            weight and frequency in fitting, they are used.
        target : Hashable, default None
            The target's column, if it has another name here.
        time : Hashable, default None
            A column of dates or periods, for stability by period.

        Returns
        -------
        DataFrame
            A row per variable, by falling `psi`, with the `shift` in words, the `unseen_share`,
            `iv` and `gini` (NaN with no outcomes), `worst_period_psi` if there is a `time`, and
            `notes` on any reversal or large shift.
        """
        return evaluation_frame(self._exported(), data, target, time)

    @with_options(SCORING_OPTIONS)
    def transform(
        self, data: Any, output: OutputName = "woe", unseen: UnseenPolicy = "neutral"
    ) -> Any:
        """Score the kept variables. Values unseen in fitting get one warning.

        Parameters
        ----------
        data : DataFrame
            A frame of any kind that `screen` takes.

        Returns
        -------
        DataFrame
            The same kind of frame, with each variable under its own name.
        """
        return transform_frame(self._plans(output, unseen), data)

    @overload
    def __getitem__(self, name: str | float | tuple[Any, ...]) -> Binning: ...
    @overload
    def __getitem__(self, name: list[Any] | pd.Index | pd.Series | np.ndarray) -> BinningSet: ...
    @overload
    def __getitem__(self, name: Hashable) -> Binning: ...
    def __getitem__(self, name: Any) -> Binning | BinningSet:
        if isinstance(name, (list, pd.Index, pd.Series, np.ndarray)):
            chosen = {key: self[key] for key in name}
            return self._holding(chosen, {key: self._about.entries[key] for key in chosen}, {})
        if name in self._about.skipped:
            raise UnknownVariable(f"{name!r} was not binned. {self._about.skipped[name].text}")
        if name not in self._binnings:
            raise UnknownVariable(*unknown("variable", name, self).args)
        return self._binnings[name]

    def __contains__(self, name: object) -> bool:
        return name in self._binnings

    def __iter__(self) -> Iterator[Any]:
        return iter(self._binnings)

    def __len__(self) -> int:
        return len(self._binnings)

    def __or__(self, changes: Mapping[Any, Binning]) -> BinningSet:
        theirs = changes if isinstance(changes, BinningSet) else BinningSet(changes)
        entries = dict(self._about.entries)
        for name, entry in theirs._about.entries.items():
            if name not in entries or theirs is changes:
                entries[name] = entry
            elif theirs[name] is not self[name]:
                entries[name] = replace(entries[name], bins=entry.bins, assessment=None, figures={})
        skipped = {**self._about.skipped, **theirs._about.skipped}
        skipped = {name: why for name, why in skipped.items() if name not in entries}
        return self._holding({**self, **theirs}, entries, skipped)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("BinningSet", pickles.pack_document(self._about))

    def __deepcopy__(self, memo: object) -> BinningSet:
        return self

    def __getstate__(self) -> pickles.Packed:
        """For skops, which does not follow `__reduce__`."""
        return pickles.pack_document(self._about)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of format 1 hold the document itself."""
        document = state["_about"] if "_about" in state else pickles.unpack_document(state)
        vars(self).update(vars(set_of(document)))

    def __repr__(self) -> str:
        document = self._document()
        table = ranked_summary(document)[["type", "iv", "cv_iv", "verdict", "bins", "trend"]]
        return "\n".join(
            [f"BinningSet of {plural(len(self), 'variable')}", *self.notes, repr(table.round(4))]
        )

    def _repr_html_(self) -> str:
        return str(summary_html(self._document()))  # marimo cannot send a subclass of str

    @staticmethod
    def _holding(
        binnings: Mapping[Any, Binning],
        entries: Mapping[Any, Entry],
        skipped: Mapping[Any, Finding],
    ) -> BinningSet:
        made = BinningSet(binnings)
        made._about = Document(entries, skipped=skipped)
        return made

    def _document(self) -> Document:
        entries = {
            name: replace(
                entry, assessment=entry.assessment or entry_of(self._binnings[name]).assessment
            )
            for name, entry in self._about.entries.items()
        }
        return replace(self._about, entries=entries)

    def _exported(self) -> list[Bins]:
        if not (kept := self.kept):
            raise WoeError("No variable is kept, so there is nothing to score or export. Keep one.")
        return [self._about.entries[name].bins for name in kept]

    def _counted(self, name: Hashable) -> tuple[Entry, ProfilePair | None]:
        (own, holdout), known = self._binnings[name]._counted(name), self._about.entries[name]
        return replace(known, bins=own.bins, assessment=known.assessment or own.assessment), holdout


def set_of(document: Document, reload: Reload | None = None) -> BinningSet:
    """The set that shows a document. `reload` counts a column again when new cuts need it."""
    binnings = {
        name: Binning(entry.bins, reload, entry.assessment)
        for name, entry in document.entries.items()
    }
    return BinningSet._holding(binnings, document.entries, document.skipped)


def packed_totals(binnings: Mapping[Any, Binning]) -> pickles.Packed:
    """A set or a dict of binnings as plain values, without the counts of single numbers."""
    if isinstance(binnings, BinningSet):
        about = binnings._about
        entries = {name: replace(e, bins=e.bins.compact()) for name, e in about.entries.items()}
        return {"set": pickles.pack_document(replace(about, entries=entries))}
    bins = ((name, bins_of(binning).compact()) for name, binning in binnings.items())
    return {"dict": [(name, pickles.pack_entry(Entry(totals))) for name, totals in bins]}


def unpacked_totals(packed: pickles.Packed) -> Mapping[Any, Binning]:
    if "set" in packed:
        return set_of(pickles.unpack_document(packed["set"]))
    return {name: Binning(pickles.unpack_entry(entry).bins) for name, entry in packed["dict"]}


BUILDERS["BinningSet"] = lambda packed: set_of(pickles.unpack_document(packed))
