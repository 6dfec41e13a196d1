"""What selecting bins, and the tools for whole bins, do to the open variable."""

from __future__ import annotations

from ...state.reshaping import merge_bins, round_cuts, split_bin
from ...state.session import Session
from ..base import Action, Message


def _select(session: Session, message: Message) -> None:
    """One row, or all the rows from an `anchor` to it."""
    editor = session.editor
    row = int(message["bin"] if "bin" in message else message["value"])
    last = len(editor.committed.ids) - 1
    editor.selection = min(message.get("anchor", row), last), min(row, last)


def _pin(session: Session, message: Message) -> None:
    session.editor.pinned = session.editor.committed.compact()


BIN_EDITS: dict[str, Action] = {
    "bin": _select,
    "merge_bins": lambda s, m: merge_bins(s.editor, m["first"], m["last"]),
    "split_bin": lambda s, m: split_bin(s.editor, m["bin"]),
    "round": lambda s, m: round_cuts(s.editor),
    "pin": _pin,
    "unpin": lambda s, m: setattr(s.editor, "pinned", None),
    "use_pinned": lambda s, m: s.editor.use_pinned(),
}
