"""The actions that edit one variable's bins."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...chart.axes import axis_order
from ...core import edits, text_numbers
from ...core.errors import WoeError, unknown
from ...core.options import MERGE_RULES, Rules
from ...core.variable import Apart, Level, Variable
from ...fitting.decisions import match_levels
from ...fitting.recipe import recipe_of
from ...inputs.columns import as_number
from ..state.cut_search import repair_trend
from ..state.level_order import ordered_as_shown, placed, regrouped, shifted
from ..state.session import Session
from .stale_edits import Message, restated

Action = Callable[[Session, Message], tuple[str, bytes] | None]

#: What the history calls these. Any other edit is named by what it changed.
_CALLED = {
    "merge_bins": "merge bins",
    "split_bin": "split a bin",
    "repair": "merge bins",
    "round": "round cuts",
    "reset": "reset the bins",
}


def typed_number(text: str) -> float | None:
    """What a field holds. A comma parts thousands where it can, and else is the decimal mark."""
    number = text_numbers.parse(text)
    number = text_numbers.parse(text, comma=True) if number is None else number
    return None if number is None or math.isnan(number) else number


def _on_its_variable(edit: Action) -> Action:
    """An edit is made to the variable that its sender saw, even if another is open by now."""

    def action(session: Session, message: Message) -> None:
        name, called = session.names[message["variable"]], _CALLED.get(message["action"], "")
        with session.editing(name, called=called) as before:
            edit(session, restated(session.editor, message))
            if session.editor.committed is not before:
                session.editor.revisions[-1].page = message["view"]

    return action


def _typed(text: str, variable: Variable, what: str) -> float:
    if re.fullmatch(r"\s*-?\d+,\d{1,2}\s*", text):
        text = text.replace(",", ".")
    return as_number(text, variable, what)


# Cuts


def _select(session: Session, message: Message) -> None:
    """The page keeps its own selection. Told of it, the kernel looks between the stops too."""
    if session.names[message["variable"]] == session.name and message["cut"] in session.editor.cuts:
        session.editor.select(message["cut"])


def _move(session: Session, message: Message) -> None:
    """A handle lands where it was let go, even if its page's own edits have changed the rest."""
    editor, cut, to = session.editor, message["cut"], float(message["to"])
    final = message["action"] == "move"
    if not message.get("overtaken") or editor.has_room(cut, to):
        editor.move(cut, to, final)
    elif final:
        editor.place(cut, to)


def _type_cut(session: Session, message: Message) -> None:
    editor = session.editor
    editor.place(message.get("cut"), _typed(message["value"], editor.committed.variable, "a cut"))


# Bins


def _merge(session: Session, message: Message) -> None:
    bins = session.editor.committed
    key, into = bins.mergeable[message["code"]], message["value"]
    if into in MERGE_RULES:
        session.editor.commit(edits.with_merge_rule(bins, key, into))
    else:
        session.editor.commit(edits.with_merge(bins, key, bins.ids[int(into)] if into else None))


def _set_woe(session: Session, message: Message) -> None:
    bins, text = session.editor.committed, message["value"].strip()
    woe = _typed(text.replace("−", "-"), Variable(bins.variable.name), "a WOE") if text else None
    session.editor.commit(edits.with_manual_woe(bins, bins.ids[message["bin"]], woe))


def _repair(session: Session, message: Message) -> None:
    editor = session.editor
    editor.commit(repair_trend(editor.committed, editor.axis) or editor.committed)


# Levels. A message names them by their text, so it can arrive late.


def _level(session: Session, text: str) -> Level:
    bins = session.editor.committed
    order = axis_order(bins) if bins.variable.categorical else ()
    found = match_levels(
        [{bins.variable.text(level): level for level in order}.get(text, text)], order
    )
    if not found or found[0] not in order:
        raise unknown("level", text, order)
    return found[0]


def _move_level(session: Session, message: Message) -> None:
    """Keys step through the groups, which therefore must not change places meanwhile."""
    editor, level = session.editor, _level(session, message["level"])
    sort = not message.get("stepping")
    editor.commit(regrouped(editor.committed, level, int(message["group"]), sort))


def _place_level(session: Session, message: Message) -> None:
    level, beside = (_level(session, message[key]) for key in ("level", "beside"))
    session.editor.commit(placed(session.editor.committed, level, beside, message["after"]))


def _shift_level(session: Session, message: Message) -> None:
    level = _level(session, message["level"])
    session.editor.commit(shifted(session.editor.committed, level, message["later"]))


def _set_order(session: Session, message: Message) -> None:
    """To "natural", or to none."""
    order = message["value"] or None
    apart = next((f.detail for f in session.entry.found.findings if f.kind == "order"), ())
    special = [*recipe_of(session.editor.committed).special, *(apart if order else ())]
    session.reread(True, special, order=order)


# The column


def _add_codes(session: Session, message: Message) -> None:
    """Each value is one code, whatever commas or spaces it holds."""
    bins, codes = session.editor.committed, message["values"]
    # Suspected codes among levels are the few words that keep a column from being numbers.
    if categorical := bins.variable.categorical and not message.get("numbers"):
        codes = [_level(session, code) for code in codes]
    session.reread(categorical, [*recipe_of(bins).special, *codes])
    now = session.editor.committed
    added = [code for code in now.variable.special if code not in bins.variable.special]
    if absent := [code for code in added if Apart("special", code) not in now.profile.apart_keys]:
        texts = " or ".join(map(now.variable.text, absent))
        session.news = f"No row holds {texts}. It is kept as a code for new rows."


def _remove_code(session: Session, message: Message) -> None:
    variable = session.editor.committed.variable
    rest = [code for code in variable.special if variable.text(code) != message["value"]]
    session.reread(variable.categorical, [variable.as_written(code) for code in rest])


def _set_type(session: Session, message: Message) -> None:
    bins = session.editor.committed
    if (categorical := message["value"] == "categorical") != bins.variable.categorical:
        session.reread(categorical, recipe_of(bins).special)


# Methods


def _set_rule(session: Session, message: Message) -> None:
    try:
        session.editor.draft = _with_rule(session.editor.draft, message)
    except WoeError as error:
        session.refused_rule = str(error)
        raise


def _with_rule(rules: Rules, message: Message) -> Rules:
    name, text = message["rule"], str(message["value"]).strip()
    if name in ("round_cuts", "robust"):
        return replace(rules, **{name: bool(message["value"])})  # type: ignore[arg-type]
    value: Any = None if text in ("", "none") else text
    if name != "trend" and value is not None and (name, text) != ("min_share", "auto"):
        if (number := typed_number(text)) is None:
            raise WoeError(
                f"{name} must be a number, not {text!r}. Leave it empty for the default."
            )
        share = name.endswith("share")
        value = round(number / 100, 12) if share else int(number) if number.is_integer() else number
    if name == "min_class_share":
        value = value or 0.0
    return replace(rules, **{name: value})


def _adopt(session: Session, message: Message) -> None:
    # Clicking Use sends a rule that was being typed, and must not then go ahead without it.
    refused, session.refused_rule = session.refused_rule, ""
    if refused:
        raise WoeError(refused)
    editor = session.editor
    if "trend" in message:
        editor.draft = replace(editor.draft, trend=message["trend"])
    editor.adopt(message["method"])


_EDITS: dict[str, Action] = {
    "preview": _move,
    "move": _move,
    "add": lambda s, m: s.editor.place(None, float(m["to"])),
    "type_cut": _type_cut,
    "remove": lambda s, m: s.editor.remove(m["cut"]),
    "lock": lambda s, m: s.editor.toggle_lock(float(m["cut"])),
    "round": lambda s, m: s.editor.round_cuts(),
    "merge_bins": lambda s, m: s.editor.merge_bins(m["first"], m["last"]),
    "split_bin": lambda s, m: s.editor.split_bin(m["bin"]),
    "merge": _merge,
    "set_woe": _set_woe,
    "repair": _repair,
    "move_level": _move_level,
    "place_level": _place_level,
    "shift_level": _shift_level,
    "order": _set_order,
    "order_by_hand": lambda s, m: s.editor.commit(ordered_as_shown(s.editor.committed)),
    "add_codes": _add_codes,
    "remove_code": _remove_code,
    "type": _set_type,
    "rule": _set_rule,
    "adopt": _adopt,
    "reset": lambda s, m: s.editor.reset(),
    "pin": lambda s, m: setattr(s.editor, "pinned", s.editor.committed.compact()),
    "unpin": lambda s, m: setattr(s.editor, "pinned", None),
    "use_pinned": lambda s, m: s.editor.use_pinned(),
    "axis": lambda s, m: s.editor.set_axis(m["value"]),
}
ACTIONS: dict[str, Action] = {
    **{name: _on_its_variable(edit) for name, edit in _EDITS.items()},
    "select": _select,
    "measure": lambda s, m: setattr(s, "measure", "rate" if m["value"] == "rate" else "woe"),
}
