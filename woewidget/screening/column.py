"""All that is done to one column alone, as a job that another process can take."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..core.errors import COLUMN_FAULTS, LikelyIdentifier, as_woe_error
from ..core.findings import Finding
from ..core.profile import NumericProfile
from ..fitting.recipe import Recipe, make_bins
from ..fitting.resuming import resumed_bins
from ..fitting.sources.base import Profiled, counted
from ..storage.document import Entry
from .remedies import possible_codes
from .tidying import tidied
from .verdict import assess, refuse_text_identifier


class Screened(NamedTuple):
    entry: Entry
    #: The values at its ends that stand apart, and so may be codes if another column has them.
    ends: list[float]


@dataclass(frozen=True, eq=False)
class ColumnJob:
    column: Profiled
    recipe: Recipe
    #: An entry whose decisions are kept.
    saved: Entry | None
    tidy: bool
    table_codes: Collection[float]
    keep_profile: bool

    def __call__(self) -> Screened | Finding:
        """The column binned and judged, or why it is skipped."""
        try:
            variable, profile = counted(self.column)
            if self.saved is not None:
                bins = resumed_bins(self.saved.bins, variable, profile, self.recipe)
                entry = replace(self.saved, bins=bins)
            else:
                if not self.recipe.as_levels:
                    refuse_text_identifier(variable, profile)
                entry = Entry(make_bins(variable, profile, self.recipe))
                entry = tidied(entry) if self.tidy else entry
            ends = possible_codes(profile) if isinstance(profile, NumericProfile) else []
            return Screened(judged(entry, self.table_codes, self.keep_profile), ends)
        except COLUMN_FAULTS as error:
            kind = "identifier" if isinstance(error, LikelyIdentifier) else "note"
            return Finding(kind, str(as_woe_error(error)))


def judged(entry: Entry, table_codes: Collection[float], keep_profile: bool) -> Entry:
    """An entry with its assessment. Its full profile need not be kept if it can be had again."""
    bins = entry.bins if keep_profile else entry.bins.compact()
    return replace(entry, bins=bins, assessment=assess(entry.bins, table_codes))
