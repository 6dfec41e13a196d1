"""Keeps a study's edits in its state file."""

from __future__ import annotations

from collections.abc import Hashable

from ...core.errors import WoeError
from ...screening.study import Study
from ...storage.document import Entry
from ...storage.files import PathLike
from ...storage.state import Conflict, StateFile


class Autosave:
    """With no path there is no file, and nothing is saved."""

    def __init__(self, study: Study, path: PathLike | None) -> None:
        self.file = None if path is None else StateFile(path)
        #: Why the last save failed.
        self.error: WoeError | None = None
        self._study = study
        self._unsaved: set[Hashable] = set()
        self._file_is_whole = False

    def resume(self) -> dict[Hashable, Entry]:
        """The variables that someone has edited. The others are made afresh from today's data."""
        if self.file is None:
            return {}
        document, automatic = self.file.read()
        return {name: entry for name, entry in document.entries.items() if name not in automatic}

    def mark_unsaved(self, name: Hashable) -> None:
        self._unsaved.add(name)

    def save(self, overwrite: bool = False) -> None:
        """Write what is unsaved. After a failure it stays unsaved, for the next try."""
        if self.file is None or not self._unsaved:
            return
        study = self._study
        others = [] if self._file_is_whole else [n for n in study.entries if n not in self._unsaved]
        edited, untouched = (
            {name: study.entry(name) for name in names} for names in (self._unsaved, others)
        )
        try:
            self.file.write(edited, untouched, overwrite)
        except WoeError as error:
            self.error = error
        else:
            self.error, self._file_is_whole = None, True
            self._unsaved.clear()

    def theirs(self) -> Entry | None:
        """After a conflict, the variable as the file has it."""
        if self.file is None or not isinstance(self.error, Conflict):
            return None
        return self.file.read(self.error.name)[0].entries[self.error.name]
