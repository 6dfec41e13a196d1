"""The editor's state file, which several widgets and kernels may share.

Each variable in it has the key `automatic`, which is true until someone works on the variable, and
which tells a state file from any other saved file. `automatic_bins` is true if that work left its
bins alone. `model` holds the choices for the editor's model, once there is one.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..core.bins import Bins
from ..core.card import Choices
from ..core.errors import WoeError, listing, warn
from . import files, schema
from .document import Document, Entry
from .record import decision_on, same_bins, united, with_decision
from .values import decode_name

Encoded = dict[Hashable, schema.Json]


class Work(NamedTuple):
    """A variable that someone has worked on."""

    entry: Entry
    #: Whether its bins are theirs too, and not just its record.
    edited: bool

    @property
    def chosen(self) -> Bins | None:
        return self.entry.bins if self.edited else None


class StateFile:
    """Reads and writes single variables. What has not changed stays the very same object."""

    def __init__(self, path: files.PathLike) -> None:
        self.path = Path(os.path.realpath(files.as_path(path)))
        self.work: dict[Hashable, Work] = {}
        self.choices: Choices | None = None
        # The file as last read or written, and its text, so that a save redoes only what changed.
        self._content = b""
        self._entries: Encoded = {}
        self._skipped: list[schema.Json] = []
        self._model: schema.Json = {}
        self._texts: dict[Hashable, files.JsonText] = {}

    def refresh(self) -> None:
        """Take up what others have written. A file that is gone is written again in full."""
        # Its size and time cannot tell: two saves may agree in both.
        content = files.read_content(self.path) if os.path.exists(self.path) else self._content
        if not content or content == self._content:
            return
        data, document = _checked(self.path, content)
        if data["kind"] == "scorecard":
            raise WoeError(
                f"{self.path.name} is a saved scorecard, which edits would overwrite. Give "
                "state= another path, and assign w.scorecard = ww.load(...) to edit the card."
            )
        entries, model = _by_name(data), {key: data[key] for key in data.keys() & {"model"}}
        self.work = {
            name: self.work[name] if entries[name] == self._entries.get(name) else work
            for name, work in _work_in(entries, document).items()
        }
        if model != self._model:
            self.choices = schema.decode_model(model["model"]) if model else None
        self._entries, self._skipped, self._model = entries, data["skipped"], model
        self._texts, self._content = {}, content

    def write(
        self,
        work: Mapping[Hashable, Work],
        untouched: Mapping[Hashable, Entry],
        choices: Choices | None,
        draft: Path,
    ) -> None:
        """Under the file's lock, and just after `refresh`. Untouched variables replace no work."""
        saved = {
            name: schema.encode_entry(entry) | {"automatic": True}
            for name, entry in untouched.items()
            if name not in self.work
        }
        saved |= {name: schema.encode_entry(own.entry) | _flags(own) for name, own in work.items()}
        model = {"model": schema.encode_model(choices)} if choices else self._model
        entries = self._entries | saved
        texts = {
            name: (name not in saved and self._texts.get(name)) or files.JsonText.of(entry)
            for name, entry in entries.items()
        }
        data = schema.envelope(list(texts.values()), False, self._skipped) | model
        self._content = files.write_json(self.path, data, draft)
        self._entries, self._texts, self._model = entries, texts, model
        self.work, self.choices = self.work | dict(work), choices or self.choices


def save_document(document: Document, path: files.PathLike) -> None:
    """Replace an earlier saved file, but neither an unreadable one nor an editor's work."""
    file = Path(os.path.realpath(files.as_path(path)))
    if not any("automatic" in entry for entry in _saved_in(file)[0]["variables"]):
        files.write_json(file, schema.encode(document))
        return
    if document.card is not None:
        raise WoeError(f"{file.name} is an editor's state file. Save the card to another path.")
    with files.exclusively(file) as draft:
        (saved, theirs), ours = _saved_in(file), document.entries
        work = _work_in(_by_name(saved), theirs)
        same = {
            name
            for name in ours.keys() & theirs.entries.keys()
            if same_bins(ours[name].bins, theirs.entries[name].bins)
        }
        replaced = [name for name, own in work.items() if own.edited and name not in same]
        lost = [n for n in work if n not in ours or (n in replaced and not _by_hand(ours[n].bins))]
        if lost:
            raise WoeError(
                f"{file.name} is an editor's state file, and saving over it would lose the edits "
                f"to {listing(lost)}. The editor saves there by itself: use another path."
            )
        entries = {
            n: _with_record(own, work[n].entry) if n in work else own for n, own in ours.items()
        }
        data = schema.encode(replace(document, entries=entries))
        for name, entry in _by_name(data).items():
            if name not in same:
                entry |= _flags(Work(entries[name], True))
            elif name in work or decision_on(ours[name]) is not None:
                entry |= _flags(Work(entries[name], name in work and work[name].edited))
            else:
                entry["automatic"] = True
        files.write_json(file, data | {key: saved[key] for key in saved.keys() & {"model"}}, draft)
    if replaced:
        warn(f"This replaced the editor's bins for {listing(replaced)} in {file.name}.")


def _with_record(ours: Entry, theirs: Entry) -> Entry:
    history = united(ours.history, theirs.history, automatic=ours.history)
    if decision_on(ours) is None:
        ours = with_decision(ours, decision_on(theirs), ours.keep)
    reviewed = ours.reviewed or (theirs.reviewed and same_bins(ours.bins, theirs.bins))
    return replace(ours, history=history, reviewed=reviewed)


def _flags(work: Work) -> schema.Json:
    return {"automatic": False} | ({} if work.edited else {"automatic_bins": True})


def _work_in(entries: Encoded, document: Document) -> dict[Hashable, Work]:
    return {
        name: Work(document.entries[name], not entry.get("automatic_bins"))
        for name, entry in entries.items()
        if not entry.get("automatic")
    }


def _saved_in(file: Path) -> tuple[schema.Json, Document]:
    content = files.read_content(file) if os.path.isfile(file) else b""
    return _checked(file, content) if content else (schema.envelope([]), Document({}))


def _checked(file: Path, content: bytes) -> tuple[schema.Json, Document]:
    data = files.parse_saved(file, content)
    with files.understood(file):
        return data, schema.decode(data)


def _by_name(data: schema.Json) -> Encoded:
    return {decode_name(entry["name"]): entry for entry in data["variables"]}


def _by_hand(bins: Bins) -> bool:
    return bool(
        {"cuts", "groups", "keep"} & bins.stated or bins.layout.merges or bins.layout.manual
    )
