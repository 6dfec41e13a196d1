"""`BinningSet`, the bins of a whole table, and `load`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, overload

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.errors import WoeError, unknown
from ..core.plan import OutputName, UnseenPolicy
from ..core.profile import FullProfile, IntervalProfile
from ..fitting.transforming import transform_frame
from ..report.ranking import summary
from ..report.static import summary_html
from ..storage import pickles
from ..storage.document import Document
from .binning import Binning, bins_of, renamed
from .exportable import Exportable
from .options import SCORING_OPTIONS
from .signatures import with_options
from .unpickling import BUILDERS, reduced

Reload = Callable[[Bins], FullProfile]


class UnknownVariable(WoeError, KeyError):
    """A name that a BinningSet does not hold."""

    __str__ = WoeError.__str__


class BinningSet(Mapping[Any, Binning], Exportable):
    """A mapping of column name to Binning. `s[["a", "b"]]` is a subset, and `s | {...}` a change.

    Variables marked as dropped in the editor stay in the mapping, the summary and saved files,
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
        self._about = Document({name: bins_of(binning) for name, binning in self._binnings.items()})

    @property
    def skipped(self) -> dict[Hashable, str]:
        """The columns that could not be binned, each with the reason."""
        return dict(self._about.skipped)

    @property
    def kept(self) -> list[Hashable]:
        """The variables that `transform` and the exports use: all but those marked as dropped."""
        return [name for name in self if name not in self._about.dropped]

    def summary(self) -> pd.DataFrame:
        """Rank the variables.

        Returns
        -------
        DataFrame
            A row per variable, by falling IV: `type`, `iv`, `strength`, `gini`, `ks`, `bins`,
            `trend`, `missing_share`, `special_share`, `failed_checks`, `notes`, `keep` and `label`.
            `validation=` adds `validation_iv`, `validation_gini` and `psi`. `time=` adds
            `worst_period_psi`, among periods of 100 rows or more.
        """
        return summary(self._about)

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
            return self._with({key: self[key] for key in name}, {})
        if name in self._about.skipped:
            raise UnknownVariable(f"{name!r} was not binned. {self._about.skipped[name]}")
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
        skipped = {name: why for name, why in self._about.skipped.items() if name not in changes}
        return self._with({**self, **changes}, skipped)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("BinningSet", pickles.pack_document(self._about))

    def __deepcopy__(self, memo: object) -> BinningSet:
        return self

    def __repr__(self) -> str:
        table = self.summary()[["type", "iv", "strength", "bins", "trend"]]
        return f"BinningSet of {len(self):,} variables\n{table.round(4)!r}"

    def _repr_html_(self) -> str:
        return summary_html(self.summary())

    def _with(self, binnings: Mapping[Any, Binning], skipped: Mapping[Any, str]) -> BinningSet:
        """Other binnings; what screening found stays with those that are unchanged."""
        made, about = BinningSet(binnings), self._about
        same = [name for name in made if made[name] is self._binnings.get(name)]
        made._about = replace(
            made._about,
            dropped=about.dropped & frozenset(made),
            skipped=skipped,
            findings={name: about.findings.get(name, ()) for name in same},
            figures={name: about.figures.get(name, {}) for name in same},
        )
        return made

    def _document(self) -> Document:
        return self._about

    def _exported(self) -> list[Bins]:
        if not (kept := self.kept):
            raise WoeError("No variable is kept, so there is nothing to score or export. Keep one.")
        return [self._about.bins[name] for name in kept]


def set_of(document: Document, reload: Reload | None = None) -> BinningSet:
    """The set that shows a document. `reload` counts a column again when new cuts need it."""

    def binning(bins: Bins) -> Binning:
        compact = reload is not None and isinstance(bins.profile, IntervalProfile)
        return Binning(bins, partial(reload, bins) if reload and compact else None)

    made = BinningSet({name: binning(bins) for name, bins in document.bins.items()})
    made._about = document
    return made


BUILDERS["BinningSet"] = lambda packed: set_of(pickles.unpack_document(packed))
