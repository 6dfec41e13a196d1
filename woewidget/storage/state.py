"""The explorer's state file, which several widgets and kernels may share."""

from __future__ import annotations

import os
import time
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.errors import WoeError
from . import files, json_text, schema
from .document import Document, Entry

Entries = Mapping[Hashable, Entry]

_WAIT_SECONDS = 3
#: A lock this old was left by a process that died while writing.
_STALE_SECONDS = 10


class Conflict(WoeError):
    """Someone else has saved other bins for a variable since this widget read it."""

    def __init__(self, file: Path, name: Hashable) -> None:
        super().__init__(f"Another widget has saved different bins for {name!r} in {file.name}.")
        self.name = name


class StateFile:
    """Saves one variable at a time into the file as it then stands."""

    def __init__(self, path: files.PathLike) -> None:
        self.path = files.as_path(path).resolve()
        #: Each variable as this widget last read or wrote it.
        self._seen: dict[Hashable, schema.Json] = {}
        # The file as last read or written, and its text, so that a save redoes only what changed.
        self._known: tuple[int, int, int] | None = None
        self._entries: dict[Hashable, schema.Json] = {}
        self._skipped: list[schema.Json] = []
        self._texts: dict[Hashable, json_text.Written] = {}

    def read(self, only: Hashable | None = None) -> tuple[Document, set[Hashable]]:
        """The saved work, and which of its variables nobody has edited.

        It becomes what later saves are compared with: all of it, or one variable.
        """
        self._refresh()
        self._seen |= {n: e for n, e in self._entries.items() if only is None or n == only}
        automatic = {name for name, entry in self._entries.items() if entry.get("automatic")}
        return schema.decode(schema.envelope(list(self._entries.values()))), automatic

    def write(self, edited: Entries, untouched: Entries, overwrite: bool = False) -> None:
        """Save edited variables, and untouched ones wherever nobody else has edited them."""
        with self._lock():
            self._refresh()
            conflicts, saved = [], {}
            for name, ours in untouched.items():
                if self._entries.get(name, {"automatic": True}).get("automatic"):
                    saved[name] = schema.encode_entry(ours) | {"automatic": True}
            for name, ours in edited.items():
                entry, theirs = schema.encode_entry(ours), self._entries.get(name)
                expected = [_decisions(entry), _decisions(self._seen.get(name, {}))]
                free = overwrite or not theirs or theirs.get("automatic")
                if free or _decisions(theirs or {}) in expected:
                    saved[name] = entry
                else:
                    conflicts.append(name)
            if saved:
                self._save(saved)
        if conflicts:
            raise Conflict(self.path, conflicts[0])

    def _save(self, saved: dict[Hashable, schema.Json]) -> None:
        entries = self._entries | saved
        texts = {
            name: (name not in saved and self._texts.get(name)) or json_text.written(entry)
            for name, entry in entries.items()
        }
        files.write_json(self.path, schema.envelope(list(texts.values()), False, self._skipped))
        self._entries, self._texts, self._known = entries, texts, self._stamp()
        self._seen |= saved

    def _refresh(self) -> None:
        """Take up what others have written. A file that is gone is written again in full."""
        if not self.path.exists() or (stamp := self._stamp()) == self._known:
            return
        data = files.read_json(self.path)
        with files.understood(self.path):
            schema.decode(data)
        self._entries = {schema.decode_name(entry["name"]): entry for entry in data["variables"]}
        self._skipped, self._texts, self._known = data["skipped"], {}, stamp

    def _stamp(self) -> tuple[int, int, int]:
        status = self.path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino

    @contextmanager
    def _lock(self) -> Iterator[None]:
        lock = self.path.with_name(f".{self.path.name}.lock")
        deadline = time.monotonic() + _WAIT_SECONDS
        while True:
            try:
                os.close(os.open(lock, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666))
                break
            except FileExistsError:
                with suppress(OSError):
                    if time.time() - lock.stat().st_mtime > _STALE_SECONDS:
                        lock.unlink()
                if time.monotonic() > deadline:
                    raise WoeError(f"Another program is writing {self.path}. Try again.") from None
                time.sleep(0.01)
            except OSError as error:
                raise WoeError(
                    f"Cannot write {self.path}: {error.strerror}. Check that its folder exists and "
                    "can be written to."
                ) from error
        try:
            yield
        finally:
            lock.unlink(missing_ok=True)


def _decisions(entry: schema.Json) -> list[object]:
    keys = (
        "cuts",
        "groups",
        "locked",
        "merges",
        "manual_woe",
        "special",
        "valid_range",
        "keep",
        "merge_rules",
        "order",
    )
    return [entry.get(key) for key in keys]
