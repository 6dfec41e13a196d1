"""The actions on the work as a whole: opening, reviewing, undoing, saving and exporting."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Hashable
from dataclasses import replace

from ...api.binning_set import BinningSet, set_of
from ...api.exports import EXPORTS, Reportable, document_of
from ...chart.tasks import named_by, solved
from ...core.errors import WoeError, WoeWarning
from ...storage.document import Document
from ..state import bulk, merging
from ..state.autosave import MODEL
from ..state.session import Session
from .stale_edits import Message, restated
from .variable import Action

_CHANGES: dict[str, Callable[[Session, bulk.Names], None]] = {
    "keep": lambda session, names: bulk.keep(session, names, True),
    "drop": lambda session, names: bulk.keep(session, names, False),
    "review": bulk.review,
    "round": bulk.round_each,
    "rebin": bulk.rebin,
}


def _named(session: Session, message: Message) -> Hashable:
    return session.names[message["key"]] if "key" in message else None


def _undo(session: Session, message: Message) -> None:
    editor, known = session.editor, len(session.editor.revisions)
    if session.names[message["variable"]] == session.name:
        restated(editor, message)  # refuses it after an edit that its page has not seen
    session.undo(redo=message["action"] == "redo")
    for revision in editor.revisions[known:]:
        revision.page = message["view"]


def _next(session: Session, message: Message) -> None:
    """Open the next kept variable that is not reviewed, perhaps marking the open one first."""
    if message.get("reviewed"):
        session.review(session.name, True)
    at, entries = session.names.index(session.name), session.study.entries
    for name in session.names[at + 1 :] + session.names[: at + 1]:
        if name in entries and entries[name].keep and not entries[name].reviewed:
            session.open(name)
            return
    session.news = "Every kept variable is reviewed."


def _change_many(session: Session, message: Message) -> None:
    names = [session.names[key] for key in message["keys"]]
    if message["change"] == "codes":
        bulk.declare(session, names, message["values"])
    else:
        _CHANGES[message["change"]](session, names)


def _settle(session: Session, message: Message) -> None:
    """An answer that names another variable is to a question that is no longer being asked."""
    if (asked := merging.question(session)) is not None:
        key = message.get("key")
        if key is None or asked[0] == (MODEL if key < 0 else session.names[key]):
            merging.settle(session, asked[0], mine=message["action"] == "keep_mine")


def _save_to(session: Session, message: Message) -> None:
    merging.start(session, path := message["path"].strip())
    session.news = f"Saved. To resume, pass state={path!r}."


def _export(session: Session, message: Message) -> tuple[str, bytes]:
    """The file for the kept variables, the open one or the scorecard."""
    form, scope, reload = message["format"], message["scope"], session.study.reload
    result: Reportable | None
    if scope == "card":
        result, stem = session.model.scorecard, "scorecard"
    elif scope == "variable":
        result = set_of(Document({session.name: replace(session.entry, keep=True)}), reload)
        stem = re.sub(r"[^\w-]+", "_", str(session.name))[:80] + "_bins"
    else:
        result, stem = set_of(session.study.document(), reload), "woe_bins"
    if result is None:
        raise WoeError("The model has no card to export. Add a variable to it first.")
    if form == "png":  # the browser draws it from the SVG
        return f"{stem}.png", EXPORTS["svg"].content(result)
    export = EXPORTS[form]
    named = f"{stem}{f'_{form}' * (export.suffix != f'.{form}')}{export.suffix}"
    if export.suffix == ".sql" and message.get("keep") is not None:
        key = session.study.source.names[message["keep"]]
        if isinstance(result, BinningSet) and key in result.kept:  # it cannot be scored as well
            result = result[[name for name in result if name != key]]
        return named, export.content(result, keep=[str(key)])
    if form != "page":
        return named, export.content(result)
    held = [name for name, entry in document_of(result).entries.items() if entry.keep]
    tasks = [task for task in session.tasks if {*named_by(task, session.names)} <= {*held}]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", WoeWarning)
        content = export.content(result, chance=session.chance, tasks=tasks)
    session.news = " ".join(str(one.message) for one in caught if one.category is WoeWarning)
    return named, content


def _solve(session: Session, message: Message) -> None:
    task = session.tasks[message["task"]]
    with session.editing(task.column, called="show a solution") as before:
        session.editor.commit(solved(task, before) or before)


ACTIONS: dict[str, Action] = {
    "open": lambda s, m: s.open(_named(s, m)),
    "next": _next,
    "keep": lambda s, m: s.keep(_named(s, m), bool(m["value"])),
    "review": lambda s, m: s.review(_named(s, m), bool(m["value"])),
    "comment": lambda s, m: s.comment(_named(s, m), m["value"], m.get("change"), m.get("when", "")),
    "vouch": lambda s, m: s.vouch(_named(s, m), m.get("reason")),
    "change_many": _change_many,
    "tidy": lambda s, m: bulk.tidy(s, s.names),
    "accept": lambda s, m: bulk.tidy(s, [_named(s, m)], [m["suggestion"]]),
    "undo": _undo,
    "redo": _undo,
    "save": lambda s, m: None,  # every message ends in a save
    "keep_mine": _settle,
    "save_to": _save_to,
    "take_theirs": _settle,
    "restore": lambda s, m: merging.restore(s),
    "export": _export,
    "solve": _solve,
}
