"""Keeps a study's edits in its state file, or else in memory."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

from ...core.bins import Bins
from ...core.card import Choices
from ...core.errors import WoeError
from ...screening.study import Study
from ...storage.document import Entry
from ...storage.files import PathLike, as_path
from ...storage.state import Conflict, StateFile, Work


@dataclass(eq=False)
class Unsaved:
    """Edits that outlive their widget, so that running its cell again does not lose them."""

    target: Hashable
    #: With totals for each bin or level, and no rows.
    entries: dict[Hashable, Entry] = field(default_factory=dict)
    choices: Choices | None = None

    @property
    def names(self) -> set[Hashable]:
        """The variables that are edited, or chosen for a model that is on."""
        return {*self.entries, *(self.choices.variables if self.choices else ())}


#: The latest comes first.
_KEPT: deque[Unsaved] = deque(maxlen=8)


def _remember(unsaved: Unsaved) -> None:
    forget(unsaved)
    if unsaved.names:
        _KEPT.appendleft(unsaved)


def forget(unsaved: Unsaved) -> None:
    if unsaved in _KEPT:
        _KEPT.remove(unsaved)


def _earlier_edits(study: Study) -> Unsaved | None:
    """The latest that were made for this target, to variables that this table has."""
    for unsaved in _KEPT:
        if unsaved.target == study.source.roles.target and unsaved.names & study.entries.keys():
            return unsaved
    return None


class Autosave:
    """With no file, edits are kept in memory for the next widget on this table to offer."""

    def __init__(self, study: Study, path: PathLike | None) -> None:
        self.file = None if path is None else StateFile(path)
        #: Why the last save failed.
        self.error: WoeError | None = None
        self._study = study
        #: In the order of editing.
        self._unsaved: dict[Hashable, None] = {}
        self._choices: Choices | None = None
        self._file_is_whole = False
        #: The variables that were binned afresh, as they were before any edit.
        self._afresh: dict[Hashable, Entry] = {}
        self._resumed: set[Hashable] = set()
        #: This widget's edits while it has no file, and an earlier widget's.
        self.in_memory = Unsaved(study.source.roles.target)
        self.earlier: Unsaved | None = None
        self._work = Work({}, {})
        #: The card that the editor opened with, which is saved once there is any work on it.
        self.opening: Choices | None = None

    def resume(self) -> None:
        """Run the study, with the saved bins of the variables that someone has edited."""
        self._work = edited, marked = Work({}, {}) if self.file is None else self.file.read()
        self._resumed = {*edited, *marked}
        self.run(list(self._study.recipes))
        self.earlier = _earlier_edits(self._study)

    @property
    def has_resumed(self) -> bool:
        return bool(self._resumed)

    def run(self, names: list[Hashable]) -> None:
        """Bin some columns, each with any work that the file had on it."""
        study, (edited, marked) = self._study, self._work
        study.run(edited, set(names))
        binned = [name for name in names if name in study.entries]
        self._afresh |= {name: study.entries[name] for name in binned if name not in edited}
        for name in marked.keys() & binned:
            entry, saved = study.entries[name], marked[name]
            bins = replace(entry.bins, stated=entry.bins.stated | saved.bins.stated & {"keep"})
            keep = saved.keep if "keep" in bins.stated else entry.keep
            study.record(
                replace(entry, bins=bins, keep=keep, reviewed=saved.reviewed, history=saved.history)
            )

    def start(self, path: PathLike) -> None:
        """Save to a new file, from now on."""
        if isinstance(path, str) and not path.strip():
            raise WoeError("Type a name for the file, such as bins.json.")
        if as_path(path).exists():
            raise WoeError(
                f"{path} exists already. Choose another name, or resume from it with state=."
            )
        self.file = StateFile(path)
        self._unsaved |= dict.fromkeys(self.in_memory.entries or list(self._study.entries)[:1])
        self._choices = self.in_memory.choices
        self.save()
        if (error := self.error) is not None:
            self.file = self.error = None
            raise error
        forget(self.in_memory)

    def mark_unsaved(self, name: Hashable) -> None:
        self._unsaved[name] = None

    def mark_choices(self, choices: Choices) -> None:
        self._choices = choices

    def save(self) -> None:
        """Write what is unsaved. After a failure it stays unsaved, for the next try."""
        if not (self._unsaved or self._choices):
            return
        if (opening := self.opening) is not None:
            self._unsaved |= dict.fromkeys(opening.variables)
            self._choices, self.opening = self._choices or opening, None
        edited, marked, untouched = self._sorted(self._unsaved)
        if self.file is None:
            for name in untouched:
                self.in_memory.entries.pop(name, None)
            for name, entry in (edited | marked).items():
                self.in_memory.entries[name] = replace(entry, bins=entry.bins.compact())
            if self._choices:
                self.in_memory.choices = self._choices if self._choices.on else None
            _remember(self.in_memory)
            self._unsaved, self._choices = {}, None
            return
        study = self._study
        others = [] if self._file_is_whole else [n for n in study.entries if n not in self._resumed]
        untouched |= {name: study.entry(name) for name in others if name not in self._unsaved}
        try:
            self.file.write(Work(edited, marked), untouched, self._unsaved, self._choices)
        except Conflict as conflict:
            self.error, self._file_is_whole, self._choices = conflict, True, None
            self._unsaved = {name: None for name in self._unsaved if name in conflict.theirs}
        except WoeError as error:
            self.error = error
        else:
            self.error, self._file_is_whole, self._unsaved, self._choices = None, True, {}, None

    def _sorted(self, names: Iterable[Hashable]) -> list[dict[Hashable, Entry]]:
        """Those whose bins are edited, those only marked or commented on, and the rest."""
        edited, marked, untouched = {}, {}, {}
        for name in names:
            entry, first = self._study.entry(name), self._afresh.get(name)
            noted = entry.reviewed or any(change.comment for change in entry.history)
            if first is None or not _as_it_was(entry.bins, first.bins):
                edited[name] = entry
            elif entry.keep != first.keep or noted:
                marked[name] = entry
            else:
                untouched[name] = entry
        return [edited, marked, untouched]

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
