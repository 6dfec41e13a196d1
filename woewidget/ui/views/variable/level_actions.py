"""What moving a level does. A message names levels by their text, so it can arrive late."""

from __future__ import annotations

from ....core.errors import unknown
from ....core.variable import Level
from ....fitting.decisions import match_levels
from ...state.axes import LevelAxis
from ...state.editor import Editor
from ...state.level_order import ordered_as_shown, placed, shifted
from ...state.session import Session
from ..base import Action, Message


def _level(editor: Editor, text: str) -> Level:
    axis = editor.axis
    assert isinstance(axis, LevelAxis)
    by_text = {axis.variable.text(level): level for level in axis.order}
    found = match_levels([by_text.get(text, text)], axis.order)
    if not found or found[0] not in axis.order:
        raise unknown("level", text, axis.order)
    return found[0]


def _move(session: Session, message: Message) -> None:
    editor = session.editor
    editor.move_level(_level(editor, message["level"]), int(message["group"]))


def _place(session: Session, message: Message) -> None:
    editor = session.editor
    level, beside = (_level(editor, message[key]) for key in ("level", "beside"))
    editor.commit(placed(editor.committed, level, beside, message["after"]))


def _shift(session: Session, message: Message) -> None:
    editor = session.editor
    editor.commit(shifted(editor.committed, _level(editor, message["level"]), message["later"]))


LEVEL_EDITS: dict[str, Action] = {
    "move_level": _move,
    "place_level": _place,
    "shift_level": _shift,
    "order_by_hand": lambda s, m: s.editor.commit(ordered_as_shown(s.editor.committed)),
}
