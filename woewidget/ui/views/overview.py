"""What the Overview asks of the kernel: changes to many variables, and the suggestions."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ClassVar

from ...core.errors import plural
from ...core.findings import Change
from ...report.markup import Markup, figure, h, join
from ...storage.document import Entry
from ..state import bulk
from ..state.session import Session
from .base import Action, Message, View
from .controls import button, send

#: Working out a variable's suggestions takes as long as binning it, so they come in batches.
_BATCH = 200

_CHANGES: dict[str, Callable[[Session, bulk.Names], None]] = {
    "keep": lambda session, names: bulk.keep(session, names, True),
    "drop": lambda session, names: bulk.keep(session, names, False),
    "review": bulk.review,
    "round": bulk.round_each,
    "rebin": bulk.rebin,
}


def _change(session: Session, message: Message) -> None:
    names = [session.names[key] for key in message["keys"]]
    if message["change"] == "codes":
        codes = filter(None, map(str.strip, re.split("[,;]", message["value"])))
        bulk.declare(session, names, list(codes))
    else:
        _CHANGES[message["change"]](session, names)


def _suggest(session: Session, message: Message) -> None:
    page = session.page
    page.suggesting = page.suggesting + _BATCH if message["more"] else 0


class Overview(View):
    actions: ClassVar[Mapping[str, Action]] = {
        "change_many": _change,
        "suggest": _suggest,
        "tidy": lambda s, m: bulk.tidy(s, s.names),
        "accept": lambda s, m: bulk.tidy(s, [s.names[m["key"]]], [m["suggestion"]]),
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: dict[Hashable, tuple[Entry, tuple[Change, ...]]] = {}

    def parts(self) -> dict[str, Any]:
        session, most = self.session, self.session.page.suggesting
        if not most:
            return {"suggestions": ""}
        if session.editor.dragging:
            return {}
        entries = session.study.entries
        kept = [
            pair
            for pair in enumerate(session.names)
            if pair[1] in entries and entries[pair[1]].keep
        ]
        rows = [_row(key, name, change) for key, name in kept[:most] for change in self._of(name)]
        heads = h(
            "tr",
            (h("th", head) for head in ("Variable", "Suggestion", "Why", "IV", "Change", "Accept")),
        )
        rest = len(kept) - most
        more = rest > 0 and button(
            f"Look at {plural(rest, 'more variable')}", send("suggest", more=True)
        )
        table = h("table", h("thead", heads), h("tbody", rows))
        return {"suggestions": join([table if rows else h("p", "Nothing to suggest."), more])}

    def _of(self, name: Hashable) -> tuple[Change, ...]:
        entry = self.session.study.entries[name]
        if name not in self._found or self._found[name][0] is not entry:
            self._found[name] = entry, bulk.suggested(self.session, name).history
        return self._found[name][1]


def _row(key: int, name: Hashable, change: Change) -> Markup:
    accept = send("accept", key=key, suggestion=change.action)
    return h(
        "tr",
        h("th", str(name), scope="row"),
        h("td", h("b", change.action.capitalize())),
        h("td", change.reason),
        h("td", figure(change.iv_before, 3)),
        h("td", figure(change.iv_after - change.iv_before, 3, signed=True)),
        h("td", button("Accept", accept, aria_label=f"Accept: {change.action} for {name}")),
    )
