"""Restates an edit for the present bins, which may differ from those that its page showed.

A message gives `seen`, the last revision that its page had from the kernel, and `cuts`, the cuts
on screen, which include the page's own moves that the kernel had not answered yet.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from ...chart.axes import axis_order
from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.options import MERGE_RULES
from ..state.editor import Editor

Message = dict[str, Any]

#: These act on the bins as a whole, so they may follow only their own page's edits.
_ON_THE_WHOLE = (
    *("undo", "redo", "reset", "adopt", "round", "pin", "use_pinned"),
    *("add_codes", "remove_code", "type", "order", "order_by_hand", "shift_level"),
)
_ON_NO_BINS = ("axis", "rule", "unpin")


def restated(editor: Editor, message: Message) -> Message:
    """The message with its rows, groups and codes numbered as they are now, or a refusal."""
    seen, *since = editor.revisions[message.get("seen", -1) :]
    action, then, now = message["action"], seen.bins, editor.committed
    cuts = tuple(message["cuts"] if "cuts" in message else _cuts(then))
    if action in _ON_NO_BINS or (not since and cuts == editor.cuts):
        return message
    own = all(step.page == message["view"] for step in since)
    changes = (
        ({} if own else None) if action in _ON_THE_WHOLE else _changes(then, cuts, now, message)
    )
    if own and changes == {} and action in ("move", "preview"):
        return message | {"cut": _heir(message["cut"], cuts, editor.cuts), "overtaken": True}
    if changes is None or None in changes.values():
        raise WoeError(
            f"The bins of {now.variable.title} changed before your edit arrived, so it was not "
            "made. Look at them, and try again."
        )
    return message | changes


def _heir(cut: float, then: Sequence[float], now: Sequence[float]) -> float | None:
    """What the page's own edits, such as an undo, have made of the cut that it took hold of."""
    if cut in now:
        return float(cut)
    return now[then.index(cut)] if len(now) == len(then) and cut in then else None


def _changes(then: Bins, cuts: Sequence[float], now: Bins, message: Message) -> Message | None:
    """The details to put right. None, for one or for all, is something that no longer exists."""
    action = message["action"]
    if then.variable.categorical != now.variable.categorical:
        return None
    old, new = _contents(then, cuts), _contents(now, _cuts(now))

    def same_row(row: int) -> int | None:
        return new.index(old[row]) if row < len(old) and old[row] in new else None

    if action == "repair":
        return {} if then.same_decisions(now) else None
    if action == "merge_bins":
        rows = [same_row(row) for row in range(message["first"], message["last"] + 1)]
        if not rows or rows[0] is None or rows != [*range(rows[0], rows[0] + len(rows))]:
            return None
        return {"first": rows[0], "last": rows[-1]}
    if action in ("set_woe", "split_bin"):
        return {"bin": same_row(message["bin"])}
    if action == "move_level":
        group = int(message["group"])
        return {"group": now.ordinary if group > len(cuts) else _same_group(old[group], now)}
    if action == "merge":
        key, into = then.mergeable[message["code"]], message["value"]
        if into and into not in MERGE_RULES:
            into = None if (row := same_row(int(into))) is None else str(row)
        return {"code": now.mergeable.index(key) if key in now.mergeable else None, "value": into}
    if now.variable.categorical:
        # A boundary is the number of levels to its left, which must still be the same levels.
        before, after = axis_order(then), axis_order(now)
        places = [int(message[key]) for key in ("cut", "to") if key in message]
        return {} if all(set(before[:n]) == set(after[:n]) for n in places) else None
    return {}  # a cut goes by its value


def _cuts(bins: Bins) -> Sequence[float]:
    if not bins.variable.categorical:
        return bins.layout.cuts
    return [*accumulate(map(len, bins.layout.groups))][:-1]


def _contents(bins: Bins, cuts: Sequence[float]) -> list[Any]:
    """What each row of the table holds: its two ends, its levels, or its code."""
    apart = bins.ids[bins.ordinary :]
    if not bins.variable.categorical:
        return [*pairwise([None, *cuts, None]), *apart]
    order, ends = axis_order(bins), [0, *map(int, cuts), None] if bins.ordinary else []
    return [*(frozenset(order[start:stop]) for start, stop in pairwise(ends)), *apart]


def _same_group(levels: frozenset[Any], now: Bins) -> int | None:
    """The group that has most of these levels, so that several can be sent there in a row."""
    home = {level: n for n, members in enumerate(now.layout.groups) for level in members}
    [(heir, count)] = Counter(map(home.get, levels)).most_common(1)
    return heir if 2 * count > len(levels) else None
