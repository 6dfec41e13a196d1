"""The explorer's state file, which several widgets and kernels may share.

Each variable in it has the key `automatic`, which is true until someone edits the variable, and
which tells a state file from any other saved file. `model` holds the choices for the editor's
model, once there is one; the last widget to change those has the last word.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Hashable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..core.card import Choices
from ..core.errors import WoeError, listing, warn
from . import files, schema
from .document import Document, Entry
from .values import decode_name

Entries = Mapping[Hashable, Entry]
Encoded = dict[Hashable, schema.Json]

_DECISIONS = (
    *("cuts", "groups", "locked", "merges", "merge_rules", "manual_woe"),
    *("special", "valid_range", "order", "keep"),
)


class Conflict(WoeError):
    """Someone else has saved other bins for some variables since this widget read them."""

    def __init__(self, file: Path, theirs: Encoded) -> None:
        self.name, *rest = theirs
        self.theirs = theirs
        super().__init__(
            f"Another widget has saved different bins for {self.name!r} in {file.name}."
            + (f" Once that is settled, you are asked about {listing(rest)}." if rest else "")
        )


class Work(NamedTuple):
    """The variables whose bins someone has edited, and those only kept or dropped."""

    edited: Entries
    marked: Entries


class StateFile:
    """Saves one variable at a time into the file as it then stands."""

    def __init__(self, path: files.PathLike) -> None:
        self.path = files.as_path(path).resolve()
        #: Each variable as this widget last read or wrote it.
        self._seen: Encoded = {}
        # The file as last read or written, and its text, so that a save redoes only what changed.
        self._content = b""
        self._entries: Encoded = {}
        self._skipped: list[schema.Json] = []
        self._model: schema.Json = {}
        self._texts: dict[Hashable, files.JsonText] = {}

    def read(self) -> Work:
        """The saved work, which becomes what later saves are compared with."""
        self._refresh()
        self._seen = dict(self._entries)
        work = _decoded([entry for entry in self._entries.values() if not entry.get("automatic")])
        marked = {n: e for n, e in work.items() if self._entries[n].get("automatic_bins")}
        return Work({name: entry for name, entry in work.items() if name not in marked}, marked)

    @property
    def choices(self) -> Choices | None:
        """As last read or written."""
        return schema.decode_model(self._model["model"]) if self._model else None

    def write(
        self,
        work: Work,
        untouched: Entries,
        restored: Collection[Hashable] = (),
        choices: Choices | None = None,
    ) -> None:
        """Save work, and untouched variables wherever nobody has edited them.

        `restored` names those of them that are untouched again, whose saved edits are withdrawn.
        """
        with files.exclusively(self.path) as draft:
            self._refresh()
            conflicts, saved = {}, {}
            for name, ours in untouched.items():
                if self._is_automatic(name) or (name in restored and self._is_as_left(name)):
                    saved[name] = schema.encode_entry(ours) | {"automatic": True}
            for name, ours in (*work.edited.items(), *work.marked.items()):
                entry = schema.encode_entry(ours) | {"automatic": False}
                if self._is_automatic(name) or self._is_as_left(name):
                    saved[name] = entry | ({"automatic_bins": True} if name in work.marked else {})
                elif _alike(entry, self._entries[name]):
                    saved[name] = entry
                else:
                    conflicts[name] = self._entries[name]
            model = {"model": schema.encode_model(choices)} if choices else self._model
            if saved or model != self._model:
                self._save(saved, model, draft)
        if conflicts:
            raise Conflict(self.path, conflicts)

    def settle(self, conflict: Conflict) -> Entry:
        """Their side of a conflict's first variable. The next save may replace just that."""
        self._seen[conflict.name] = theirs = conflict.theirs[conflict.name]
        return _decoded([theirs])[conflict.name]

    def _is_automatic(self, name: Hashable) -> bool:
        return name not in self._entries or bool(self._entries[name].get("automatic"))

    def _is_as_left(self, name: Hashable) -> bool:
        seen = self._seen.get(name, {"automatic": True})
        return not seen.get("automatic") and _alike(seen, self._entries[name])

    def _save(self, saved: Encoded, model: schema.Json, draft: Path) -> None:
        entries = self._entries | saved
        texts = {
            name: (name not in saved and self._texts.get(name)) or files.JsonText.of(entry)
            for name, entry in entries.items()
        }
        data = schema.envelope(list(texts.values()), False, self._skipped) | model
        self._content = files.write_json(self.path, data, draft)
        self._entries, self._texts, self._model = entries, texts, model
        self._seen |= saved

    def _refresh(self) -> None:
        """Take up what others have written. A file that is gone is written again in full."""
        # Its size and time cannot tell: two saves may agree in both.
        content = files.read_content(self.path) if os.path.exists(self.path) else self._content
        if content and content != self._content:
            data = _checked(self.path, content)
            if data["kind"] == "scorecard":
                raise WoeError(
                    f"{self.path.name} is a saved scorecard, which edits would overwrite. Give "
                    "state= another path, and assign w.scorecard = ww.load(...) to edit the card."
                )
            self._model = {key: data[key] for key in data.keys() & {"model"}}
            self._entries, self._skipped = _by_name(data), data["skipped"]
            self._texts, self._content = {}, content


def save_document(document: Document, path: files.PathLike) -> None:
    """Replace an earlier saved file, but neither an unreadable one nor an editor's work."""
    file, data = files.as_path(path).resolve(), schema.encode(document)
    if not any("automatic" in entry for entry in _saved_in(file)["variables"]):
        files.write_json(file, data)
        return
    if document.card is not None:
        raise WoeError(f"{file.name} is an editor's state file. Save the card to another path.")
    with files.exclusively(file) as draft:
        saved = _saved_in(file)
        theirs, ours = _by_name(saved), _by_name(data)
        data |= {key: saved[key] for key in saved.keys() & {"model"}}
        same = {name for name in ours if name in theirs and _alike(ours[name], theirs[name])}
        replaced = [
            n for n, entry in theirs.items() if not entry.get("automatic") and n not in same
        ]
        if lost := [name for name in replaced if name not in ours or not _by_hand(ours[name])]:
            raise WoeError(
                f"{file.name} is an editor's state file, and saving over it would lose the edits "
                f"to {listing(lost)}. The editor saves there by itself: use another path."
            )
        for name, entry in ours.items():
            entry["automatic"] = name in same and bool(theirs[name].get("automatic"))
        files.write_json(file, data, draft)
    if replaced:
        warn(f"This replaced the editor's bins for {listing(replaced)} in {file.name}.")


def _saved_in(file: Path) -> schema.Json:
    content = files.read_content(file) if os.path.isfile(file) else b""
    return _checked(file, content) if content else schema.envelope([])


def _checked(file: Path, content: bytes) -> schema.Json:
    data = files.parse_saved(file, content)
    with files.understood(file):
        schema.decode(data)
    return data


def _by_name(data: schema.Json) -> Encoded:
    return {decode_name(entry["name"]): entry for entry in data["variables"]}


def _decoded(variables: list[schema.Json]) -> Entries:
    return schema.decode(schema.envelope(variables)).entries


def _alike(one: schema.Json, other: schema.Json) -> bool:
    return all(one.get(key) == other.get(key) for key in _DECISIONS)


def _by_hand(entry: schema.Json) -> bool:
    stated = {"cuts", "groups", "keep"} & set(entry["stated"])
    return bool(stated or entry["merges"] or entry["manual_woe"])
