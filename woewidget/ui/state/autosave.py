"""Keeps a study's edits in its state file."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

from ...core.bins import Bins
from ...core.errors import WoeError
from ...screening.study import Study
from ...storage.document import Entry
from ...storage.files import PathLike
from ...storage.state import Conflict, StateFile, Work


class Autosave:
    """With no path there is no file, and nothing is saved."""

    def __init__(self, study: Study, path: PathLike | None) -> None:
        self.file = None if path is None else StateFile(path)
        #: Why the last save failed.
        self.error: WoeError | None = None
        self._study = study
        #: In the order of editing.
        self._unsaved: dict[Hashable, None] = {}
        self._file_is_whole = False
        #: The variables that were binned afresh, as they were before any edit.
        self._afresh: dict[Hashable, Entry] = {}
        self._resumed: set[Hashable] = set()

    def resume(self) -> set[Hashable]:
        """Run the study, and name the variables whose saved bins it took. The rest are new."""
        study = self._study
        edited, marked = Work({}, {}) if self.file is None else self.file.read()
        study.run(edited)
        self._afresh = {name: entry for name, entry in study.entries.items() if name not in edited}
        self._resumed = {*edited, *marked}
        for name in marked.keys() & study.entries.keys():
            entry, saved = study.entries[name], marked[name]
            bins = replace(entry.bins, stated=entry.bins.stated | {"keep"})
            study.entries[name] = replace(entry, bins=bins, keep=saved.keep, history=saved.history)
        return set(edited)

    def mark_unsaved(self, name: Hashable) -> None:
        self._unsaved[name] = None

    def save(self) -> None:
        """Write what is unsaved. After a failure it stays unsaved, for the next try."""
        if self.file is None or not self._unsaved:
            return
        study = self._study
        others = [] if self._file_is_whole else [n for n in study.entries if n not in self._resumed]
        untouched = {name: study.entry(name) for name in others if name not in self._unsaved}
        edited, marked = {}, {}
        for name in self._unsaved:
            entry, first = study.entry(name), self._afresh.get(name)
            if first is None or not _as_it_was(entry.bins, first.bins):
                edited[name] = entry
            elif entry.keep != first.keep:
                marked[name] = entry
            else:
                untouched[name] = entry
        try:
            self.file.write(Work(edited, marked), untouched, restored=self._unsaved)
        except Conflict as conflict:
            self.error, self._file_is_whole = conflict, True
            self._unsaved = {name: None for name in self._unsaved if name in conflict.theirs}
        except WoeError as error:
            self.error = error
        else:
            self.error, self._file_is_whole, self._unsaved = None, True, {}

    def settle(self, name: Hashable | None) -> Entry | None:
        """Their side of the conflict on show, which the next save may replace.

        An answer that names another variable is to a question that is no longer being asked.
        """
        if self.file and isinstance(self.error, Conflict) and name in (None, self.error.name):
            return self.file.settle(self.error)
        return None


def _as_it_was(bins: Bins, first: Bins) -> bool:
    same_order = bins.variable.order == first.variable.order
    return bins.same_decisions(first) and bins.rules == first.rules and same_order
