"""The whole table as data: the state of the work, a row for each variable, and suggestions."""

from __future__ import annotations

from collections.abc import Hashable

from ...chart.description import list_row
from ...chart.payload import Payload, as_json
from ...core.errors import plural
from ...core.findings import VERDICTS, Change
from ...storage.document import Entry
from ..state import bulk, merging
from ..state.autosave import MODEL
from ..state.session import Session

#: Past this many changed rows, all are sent afresh, so that later edits stay small.
_MOST_CHANGED = 50


def work_status(session: Session) -> Payload:
    journal, autosave, study = session.journal, session.autosave, session.study
    asked, conflict = merging.question(session), None
    if asked and not autosave.error:
        conflict = -1 if asked[0] is MODEL else session.names.index(asked[0])
    fault = f"Not saved. {autosave.error}" if autosave.error else asked and asked[1]
    return {
        "undo": journal.done[-1].what if journal.done else "",
        "redo": journal.undone[-1].what if journal.undone else "",
        "problem": session.problem,
        "news": session.news,
        "file": "" if autosave.file is None else str(autosave.file.path),
        "unsaved": autosave.file is None and bool(autosave.draft.names),
        "restorable": _restorable(session),
        "saveError": fault or "",
        "conflict": conflict,
        "modelOn": session.model.choices.on,
        "chance": session.chance,
        "hasHoldout": study.holdout is not None,
        "hasPeriods": study.source.roles.time is not None,
    }


def _restorable(session: Session) -> str:
    drafts = session.autosave.earlier
    names = {name for draft in drafts for name in draft.work if name in session.study.entries}
    parts = [
        f"the work that is saved in {draft.moved_to.name}" for draft in drafts if draft.moved_to
    ]
    parts = parts[: session.autosave.file is None]
    parts += [f"the unsaved work on {plural(len(names), 'variable')}"] * bool(names)
    parts += ["the unsaved model"] * any(draft.choices for draft in drafts)
    return " and ".join(parts)


class TablePayloads:
    """Remembers what it has worked out, since a table may have thousands of variables."""

    def __init__(self, session: Session) -> None:
        self._session, self._sent = session, dict(session.study.entries)
        self._first = [_row(session, name) for name in session.names]
        self._likeness = session.study.likeness
        self._first_json = as_json(self._first)
        self._changed: dict[int, Payload] = {}
        self._suggested: dict[Hashable, tuple[Entry, list[Change]]] = {}

    def rows(self) -> tuple[str, str]:
        """As JSON: the rows as they were first sent, and by number those that differ from them."""
        session, entries = self._session, self._session.study.entries
        if added := session.names[len(self._first) :]:
            self._first += [_row(session, name) for name in added]
            self._first_json = as_json(self._first)
        (then, _), self._likeness = self._likeness, session.study.likeness
        for key, name in enumerate(session.names):
            as_like = then.get(name) == self._likeness.correlated.get(name)
            if entries.get(name) is not self._sent.get(name) or not as_like:
                self._changed[key] = _row(session, name)
        self._sent = dict(entries)
        if len(self._changed) > _MOST_CHANGED:
            self._first = [self._changed.get(key, row) for key, row in enumerate(self._first)]
            self._first_json, self._changed = as_json(self._first), {}
        return self._first_json, as_json(self._changed)

    def suggestions(self, most: int) -> Payload:
        """For the best kept variables. Working each one's out takes a few searches."""
        session, entries = self._session, self._session.study.entries
        kept = [(k, n) for k, n in enumerate(session.names) if n in entries and entries[n].keep]
        rows = []
        for key, name in kept[:most]:
            if name not in self._suggested or self._suggested[name][0] is not entries[name]:
                self._suggested[name] = entries[name], bulk.suggested_alone(session, name)
            rows += [change._asdict() | {"key": key} for change in self._suggested[name][1]]
        return {"rows": rows, "more": max(len(kept) - most, 0)}


def _row(session: Session, name: Hashable) -> Payload:
    study = session.study
    row: Payload = {
        "name": str(name),
        **dict.fromkeys(("label", "verdict", "like"), ""),
        **dict.fromkeys(("iv", "cvIv", "psi", "r")),
        **dict.fromkeys(("keep", "edited", "reviewed", "unstable"), False),
        **{key: [] for key in ("codes", "woe", "apart")},
    }
    if (why := study.skipped.get(name)) is not None:
        verdict = why.kind if why.kind in VERDICTS else ""
        return row | {"verdict": verdict, "trend": "skipped", "note": why.text}
    if like := study.likeness.correlated.get(name):
        row["like"], row["r"] = like.detail
    return row | list_row(study.entry(name)) | {"name": str(name)}
