"""The list of variables. The browser filters, sorts and draws its rows."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, ClassVar

from ..state.session import Session
from .base import Action, Message, View

Row = dict[str, Any]


def _open(session: Session, message: Message) -> None:
    session.open(session.names[message["key"]])
    session.page.menu = ""


def _keep(session: Session, message: Message) -> None:
    session.keep(session.names[message["key"]], bool(message["value"]))


class VariableList(View):
    """The rows are sent once, and after that only those that differ from them."""

    actions: ClassVar[Mapping[str, Action]] = {"open": _open, "keep": _keep}

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._first = [_row(session, name) for name in session.names]
        self._changed: dict[str, Row] = {}

    def parts(self) -> dict[str, Any]:
        if self.session.editor.dragging:
            return {}
        rows = {key: _row(self.session, name) for key, name in self._may_have_changed()}
        self._changed = {str(key): row for key, row in rows.items() if row != self._first[key]}
        return {"variables": self._first, "changes": self._changed}

    def _may_have_changed(self) -> Iterator[tuple[int, Hashable]]:
        session, study = self.session, self.session.study
        for key, name in enumerate(session.names):
            kept = name in study.entries and study.entries[name].keep
            if (
                kept != self._first[key]["keep"]
                or name == session.name
                or str(key) in self._changed
            ):
                yield key, name


def _row(session: Session, name: Hashable) -> Row:
    study = session.study
    if (why := study.skipped.get(name)) is not None:
        blank = {"label": "", "iv": None, "trend": "skipped", "keep": False, "edited": False}
        return {"name": str(name), "verdict": "", "note": why.text, **blank}
    entry = study.entry(name)
    return {
        "name": str(name),
        "label": entry.bins.variable.label or "",
        "iv": entry.found.cv_iv,
        "verdict": entry.found.verdict.kind,
        "trend": entry.bins.trend.shape,
        "keep": entry.keep,
        "edited": session.is_edited(name),
        "note": " ".join(finding.text for finding in entry.found.warnings),
    }
