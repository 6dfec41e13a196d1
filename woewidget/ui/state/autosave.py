"""What an editor has not saved, and what it last had in common with its state file."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from ...core.bins import Bins
from ...core.card import Choices
from ...core.errors import WoeError
from ...core.findings import Change
from ...screening.study import Study
from ...screening.tidying import now
from ...storage.document import Entry
from ...storage.files import PathLike
from ...storage.record import decision_on, same_bins, united, with_decision
from ...storage.state import StateFile, Work
from .drafts import Draft, TableSample, drafts_for, remember

#: Stands for the model among the names of variables.
MODEL = object()
LAPSED = "review lapsed"


class Base(NamedTuple):
    """A variable on each side when the two were last merged. None is one with no work on it."""

    ours: Work | None = None
    theirs: Work | None = None


class Autosave:
    def __init__(self, study: Study, path: PathLike | None, table: TableSample) -> None:
        self._study = study
        self.file = None if path is None else StateFile(path)
        #: Why the last save failed.
        self.error: WoeError | None = None
        #: In the order of editing. It may hold MODEL.
        self.unsaved: dict[Hashable, None] = {}
        #: The same for all that was ever worked on here. Others' changes to these are followed.
        self.touched: dict[Hashable, None] = {}
        #: What both sides have changed, each with the file or the draft that has the other version.
        self.conflicts: dict[Hashable, StateFile | Draft] = {}
        self.bases: dict[Hashable, Base] = {}
        self.base_choices: Choices | None = None
        #: The variables that were binned afresh, as they were before any work.
        self.afresh: dict[Hashable, Entry] = {}
        self.file_is_whole = False
        self.draft = Draft(table)
        self._earlier = drafts_for(table)
        #: The card that the editor opened with, which is saved once there is any work on it.
        self.opening: Choices | None = None

    def resume(self) -> None:
        """Run the study, with whatever work the file has."""
        if self.file:
            self.file.refresh()
            self.base_choices = self.file.choices
        self.run(list(self._study.recipes))

    def run(self, names: list[Hashable]) -> None:
        study, saved = self._study, self.file.work if self.file else {}
        study.run({name: work.entry for name, work in saved.items() if work.edited}, set(names))
        for name in (name for name in names if name in study.entries):
            entry, theirs = study.entries[name], saved.get(name)
            if theirs is None or not theirs.edited:
                self.afresh[name] = entry
            if theirs is not None:
                entry = self.with_record(entry, theirs.entry, Base())
                study.record(reviewed_only_if_same(entry, theirs.entry.bins))
                self.bases[name] = Base(self.work(name), theirs)

    def with_record(self, ours: Entry, theirs: Entry, base: Base) -> Entry:
        """Both histories. A mark that only they have changed is taken, and otherwise ours stays."""
        was_ours, was_theirs = (work and work.entry for work in base)
        first = self.afresh.get(ours.bins.variable.name)
        decision = decision_on(theirs)
        if decision != decision_on(was_theirs) and decision_on(ours) == decision_on(was_ours):
            ours = with_decision(ours, decision, (first or theirs).keep)
        if theirs.reviewed != bool(was_theirs and was_theirs.reviewed) and (
            ours.reviewed == bool(was_ours and was_ours.reviewed)
        ):
            ours = replace(ours, reviewed=theirs.reviewed)
        known, automatic = (entry.history if entry else () for entry in (was_theirs, first))
        return replace(ours, history=united(ours.history, theirs.history, known, automatic))

    def work(self, name: Hashable) -> Work:
        """A variable as it would be saved now."""
        entry, first = self._study.entry(name), self.afresh.get(name)
        edited = first is None or not (
            same_bins(entry.bins, first.bins)
            and (entry.bins.rules, entry.bins.convention)
            == (first.bins.rules, first.bins.convention)
        )
        return Work(replace(entry, bins=entry.bins.compact()), edited)

    def mark_unsaved(self, name: Hashable) -> None:
        names = [name, *([*self.opening.variables, MODEL] if self.opening else [])]
        self.unsaved |= dict.fromkeys(names)
        self.touched |= dict.fromkeys(names)
        self.opening = None

    def keep_in_memory(self, choices: Choices) -> None:
        """Bring the draft up to date with what no file holds."""
        draft, pending = self.draft, self.unsaved
        names = [name for name in pending if name is not MODEL]
        if self.file is None:  # the draft stands in for the file
            self.unsaved = {}
        else:
            draft.work, draft.choices = {}, None
        draft.work |= {name: self.work(name) for name in names}
        draft.began |= {name: self.bases.get(name, Base()).ours for name in names}
        if MODEL in pending:
            draft.choices = choices if choices.on else None
        if pending or self.file:
            remember(draft)

    @property
    def earlier(self) -> list[Draft]:
        """Earlier editors' drafts for this table that have something to offer, latest first."""
        asked, entries = self.conflicts.values(), self._study.entries
        return [
            draft
            for draft in self._earlier
            if any(draft is not self.conflicts.get(name) for name in draft.work.keys() & entries)
            or (draft.choices and draft not in asked and entries.keys() & draft.choices.variables)
            or (draft.moved_to and self.file is None and draft.moved_to.is_file())
        ]


def reviewed_only_if_same(entry: Entry, seen: Bins) -> Entry:
    """The mark lapses if the bins are not those that the reviewer saw."""
    if not entry.reviewed or same_bins(entry.bins, seen):
        return entry
    iv = entry.bins.table.iv * entry.keep
    reason = "It was marked reviewed with other bins, and the data or the options have changed."
    lapse = Change(now(), LAPSED, reason, iv, iv)
    return replace(entry, reviewed=False, history=(*entry.history, lapse))
