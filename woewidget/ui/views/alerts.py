"""What went wrong with the last message or the last save, and the ways out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

from ...core.errors import WoeError
from ...report.markup import Markup, h, join
from ...storage.state import Conflict
from .base import Action, View
from .controls import button, send


class Alerts(View):
    actions: ClassVar[Mapping[str, Action]] = {
        "save": lambda session, message: session.autosave.save(bool(message.get("overwrite"))),
        "take_theirs": lambda session, message: session.take_theirs(),
    }

    def parts(self) -> dict[str, Any]:
        problem, error = self.session.page.problem, self.session.autosave.error
        return {"message": join([problem and _refusal(problem), error and _failed_save(error)])}


def _refusal(problem: str) -> Markup:
    dismiss = button("Dismiss", send("cancel"))
    return h("div.ww-alert", h("span", problem), dismiss, data_testid="error")


def _failed_save(error: WoeError) -> Markup:
    choices = [button("Try again", send("save"))]
    if isinstance(error, Conflict):
        choices = [
            button("Keep mine", send("save", overwrite=True)),
            button("Take theirs", send("take_theirs")),
        ]
    return h("div.ww-alert", h("span", f"Not saved. {error}"), choices, data_testid="save-error")
