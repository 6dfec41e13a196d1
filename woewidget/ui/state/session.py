"""The editing state of a whole table: which variables are kept, and which is open."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...core.bins import Bins
from ...core.errors import WoeError, unknown
from ...fitting.decisions import carry_over
from ...fitting.recipe import make_bins, recipe_of
from ...fitting.sources.base import profile_one
from ...inputs.frames import require_column
from ...screening.study import Study, reprofile
from ...screening.tidying import marked
from ...storage.document import Entry
from ...storage.files import PathLike
from .autosave import Autosave
from .editor import Editor
from .other_rows import OtherRows

#: The variables opened last keep their profiles, so that going back to one is instant.
_WARM = 3


@dataclass
class Page:
    """How the controls stand. None of it is saved."""

    tab: str = "table"
    menu: str = ""
    export_all: bool = True
    #: Why the last message could not be carried out.
    problem: str = ""
    #: Why the rule that was typed last was refused.
    refused_rule: str = ""


class Session:
    def __init__(self, study: Study, column: Hashable, state: PathLike | None) -> None:
        self.study = study
        self.autosave, self.other_rows, self.page = Autosave(study, state), OtherRows(study), Page()
        self._editors: dict[Hashable, Editor] = {}
        if column is not None:
            require_column(column, study.source.names)
            if column not in study.recipes:
                raise WoeError(f"{column!r} is not among the variables. Name it in columns=.")
        self._resumed = self.autosave.resume()
        if not study.entries:
            raise WoeError(f"No column can be binned. {next(iter(study.skipped.values())).text}")
        self.names: list[Hashable] = [*study.document().ranking, *study.skipped]
        self.open(self.names[0] if column is None else column)

    @property
    def editor(self) -> Editor:
        return self._editors[self.name]

    def open(self, name: Hashable) -> None:
        if name in self.study.skipped:
            raise WoeError(f"{name!r} could not be binned. {self.study.skipped[name].text}")
        editor = self._editors.pop(name, None)
        self._editors[name] = editor or Editor(
            self.study.entries[name].bins, partial(reprofile, self.study.source)
        )
        self.name = name
        self.editor.cancel()
        if not self.study.source.keeps_profiles:
            for cold in list(self._editors.values())[-_WARM - 1 : -_WARM]:
                cold.release()

    def is_edited(self, name: Hashable) -> bool:
        return name in self._editors and self._editors[name].edited

    @property
    def entry(self) -> Entry:
        """The open variable as it was last committed, with all that was found about it."""
        return self.study.entry(self.name)

    def record(self, before: Bins) -> None:
        """Take note of a committed change to the open variable."""
        bins, entry = self.editor.committed, self.study.entries[self.name]
        elsewhere = self.other_rows.measured(bins)
        self.study.put(replace(entry, bins=bins), elsewhere)
        self.autosave.mark_unsaved(self.name)

    def keep(self, name: Hashable, wanted: bool) -> None:
        if name in self.study.entries and self.study.entries[name].keep != wanted:
            self.study.entries[name] = marked(self.study.entries[name], wanted)
            self.autosave.mark_unsaved(name)

    def assign(self, bins: Bins) -> None:
        """Take another binning's decisions, counted on this table, for the variable it names."""
        name = self.name if bins.variable.name is None else bins.variable.name
        if name not in self.names:
            raise unknown("variable", name, self.names)
        self.open(name)
        before = self.editor.committed
        if bins.profile is not before.profile:
            recipe = replace(recipe_of(bins), label=bins.variable.label or before.variable.label)
            counted = carry_over(bins, *profile_one(self.study.source, name, recipe))
            same = counted.same_counts(bins)
            bins = replace(counted, notes=bins.notes, proven=bins.proven) if same else counted
        self.editor.commit(bins)
        if self.editor.committed is not before:
            self.record(before)

    def reread(self, categorical: bool, special: Sequence[Any], **changes: Any) -> None:
        """Read the open column another way. Its last edited bins of that type carry over."""
        bins = self.editor.committed
        same_type = categorical == bins.variable.categorical
        recipe = replace(recipe_of(bins), categorical=categorical, special=list(special), **changes)
        if not same_type:
            asked = self.study.recipes[self.name].valid_range
            recipe = replace(recipe, valid_range=None if categorical else asked, order=None)
        variable, profile = profile_one(self.study.source, self.name, recipe)
        earlier = self.editor.latest(categorical)
        if (
            earlier is not None
            and not changes
            and (self.editor.edited or self.name in self._resumed)
        ):
            self.editor.commit(carry_over(earlier, variable, profile))
        else:
            recipe = replace(recipe, stated=recipe.stated - {"cuts"})
            self.editor.commit(make_bins(variable, profile, recipe))

    def take_theirs(self, name: Hashable | None) -> None:
        """Settle a conflict by adopting the bins in the file; Undo still has this widget's."""
        if theirs := self.autosave.settle(name):
            self.assign(theirs.bins)
            self.keep(self.name, theirs.keep)
