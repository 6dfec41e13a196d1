"""The chart as HTML that needs no kernel and no network: a file, or part of a notebook."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..core.errors import listing, plural, warn
from ..core.options import flag, whole_number
from ..core.stability import ProfilePair
from ..report.markup import Markup, h
from ..storage.document import Entry
from .payload import Payload, as_json
from .snapshot import snapshot_of
from .tasks import checked_tasks, solved, task_payload

#: Gives a variable's entry, with its full profile if that can be had, and its hold-out.
Count = Callable[[Hashable], tuple[Entry, ProfilePair | None]]

_NOTHING_OUTSIDE = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_STYLE = Markup(
    ":root{color-scheme:light dark}body{margin:0 auto;max-width:1500px;padding:min(2vw,16px)}"
    "h1{position:absolute;clip-path:inset(50%);white-space:nowrap;width:1px;overflow:hidden}"
)
_NO_SCRIPTS = "This chart needs JavaScript. Save the file, and open it in a browser."


def page_file(
    names: Sequence[Hashable], count: Count, min_rows: Any, chance: Any, tasks: Any
) -> str:
    least, chance = whole_number("min_rows", min_rows, 1, 10**9), flag("chance", chance)
    tasks = checked_tasks(tasks, names, bool(tasks) and count(names[0])[1] is not None)
    variables, small = [], []
    for entry, holdout in map(count, names):
        solutions = [solved(task, entry.bins) for task in tasks]
        variables.append(snapshot_of(entry, holdout, least, chance, solutions))
        if ((rows := entry.bins.own_counts.rows) > 0)[rows < least].any():
            small.append(entry.bins.variable.name)
    _warn_of_limits([own["row"]["name"] for own in variables if own["totalsOnly"]], small, least)
    content = {
        "variables": variables,
        "tasks": [task_payload(task, names, lambda name: count(name)[0].bins) for task in tasks],
        "minRows": least,
        "opened": names.index(tasks[0].column) if tasks and tasks[0].column in names else 0,
        "leftOut": 0,
    }
    about = variables[0]["row"]["name"] if len(names) == 1 else plural(len(names), "variable")
    head = [
        h("meta", charset="utf-8"),
        h("meta", name="viewport", content="width=device-width, initial-scale=1"),
        h("meta", http_equiv="Content-Security-Policy", content=_NOTHING_OUTSIDE),
        h("title", title := f"WOE bins of {about}"),
        h("style", _STYLE),
    ]
    body = h("main", h("h1", title), h("noscript", _NO_SCRIPTS), live_chart(content))
    return f"<!doctype html>\n{h('html', h('head', head), h('body', body), lang='en')}\n"


def live_chart(content: Payload, **attributes: Any) -> Markup:
    """An element with the data, and the script that draws the chart in it."""
    script, build = _script()
    # A "<" in a user's text could otherwise end the element.
    data = Markup(as_json(content).replace("<", "\\u003c"))
    holder = h("div", h("script", data, type="application/json"), data_ww_build=build, **attributes)
    return Markup(holder + h("script", script))


@cache
def _script() -> tuple[Markup, str]:
    """With a name for its build, since one notebook may hold the outputs of several releases."""
    text = (Path(__file__).with_name("static") / "standalone.js").read_text(encoding="utf-8")
    build = sha256(text.encode()).hexdigest()[:12]
    return Markup(text.replace("THIS_BUILD", build)), build


def _warn_of_limits(totals_only: list[str], small: list[Hashable], least: int) -> None:
    if totals_only:
        warn(
            f"Only the totals of the bins of {listing(totals_only)} are kept, so in the page "
            "their cuts can be removed but not moved. To move them, first call b.refit(x, y), or "
            "assign the set to an editor's w.binnings."
        )
    if small:
        warn(
            f"Some bins of {listing(small)} hold fewer than {least} rows. The page shows their "
            "counts, and says so. To avoid that, merge them or leave those variables out."
        )
