"""What went wrong with the last message or the last save, and the ways out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, ClassVar

from ...core.errors import WoeError
from ...report.markup import Markup, h, join
from ...storage.state import Conflict
from ..state.session import Session
from .base import Action, Message, View
from .controls import button, send


def _named(session: Session, message: Message) -> Hashable | None:
    return session.names[message["key"]] if "key" in message else None


def _save(session: Session, message: Message) -> None:
    """Every message ends in a save. This one may first choose this widget's side of a conflict."""
    if message.get("overwrite"):
        session.autosave.settle(_named(session, message))


class Alerts(View):
    actions: ClassVar[Mapping[str, Action]] = {
        "save": _save,
        "take_theirs": lambda session, message: session.take_theirs(_named(session, message)),
    }

    def parts(self) -> dict[str, Any]:
        problem, error = self.session.page.problem, self.session.autosave.error
        alerts = [problem and _refusal(problem), error and _failed_save(self.session, error)]
        return {"message": join(alerts)}


def _refusal(problem: str) -> Markup:
    dismiss = button("Dismiss", send("cancel"))
    return h("div.ww-alert", h("span", problem), dismiss, data_testid="error")


def _failed_save(session: Session, error: WoeError) -> Markup:
    choices = [button("Try again", send("save"))]
    if isinstance(error, Conflict):
        key = session.names.index(error.name)
        choices = [
            button("Keep mine", send("save", overwrite=True, key=key)),
            button("Take theirs", send("take_theirs", key=key)),
        ]
    return h("div.ww-alert", h("span", f"Not saved. {error}"), choices, data_testid="save-error")
