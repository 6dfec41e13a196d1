"""A change to a variable's bins in words, for its history."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.bins import Bins
from ...core.variable import Level, Variable

_MOST_LISTED = 8


def change_in_words(before: Bins, after: Bins) -> tuple[str, str]:
    """What was done, and the details."""
    old, new, variable = before.layout, after.layout, after.variable

    def listed(values: Iterable[Level]) -> str:
        texts = [variable.text(value) for value in values]
        return ", ".join(texts[:_MOST_LISTED] + ["…"] * (len(texts) > _MOST_LISTED)) or "none"

    if variable.categorical != before.variable.categorical:
        return "change type", f"Now {'categorical' if variable.categorical else 'numeric'}."
    if variable.order != before.variable.order:
        if moved := _one_moved(before.variable, variable):
            return "order levels", moved
        order = variable.order or "by bad rate"
        return "order levels", f"Order: {order if isinstance(order, str) else listed(order)}."
    if variable.special != before.variable.special:
        return "declare codes", f"Special codes: {listed(variable.special)}."
    bins = f"{after.ordinary} bins" if variable.categorical else f"cuts {listed(new.cuts)}"
    if (old.cuts, old.groups) != (new.cuts, new.groups) and not after.by_hand:
        return "re-bin", f"By the {after.rules.method} method: {bins}."
    if old.cuts != new.cuts:
        gone, come = sorted({*old.cuts} - {*new.cuts}), sorted({*new.cuts} - {*old.cuts})
        if gone and come:
            return "move a cut" if len(gone + come) == 2 else "move cuts", (
                f"From {listed(gone)} to {listed(come)}."
            )
        which = "a cut" if len(gone + come) == 1 else "cuts"
        return f"{'remove' if gone else 'add'} {which}", f"At {listed(gone or come)}."
    if old.groups != new.groups:
        fresh = (listed(group) for group in new.groups if group not in old.groups)
        return "regroup levels", f"{'; '.join(f'[{group}]' for group in fresh) or bins}."
    if (old.merges, old.merge_rules) != (new.merges, new.merge_rules):
        merged = (after.table.labels[after.route[key]] for key in new.merges)
        return "merge codes", f"{'; '.join(dict.fromkeys(merged)) or 'None is merged'}."
    if old.manual != new.manual:
        table = after.table
        given = (f"{table.labels[row]} is {woe:g}" for row, woe in table.manual.items())
        return "set a WOE", f"{'; '.join(given) or 'None is set by hand'}."
    if old.locked != new.locked:
        return "lock cuts", f"Locked: {listed(new.locked)}."
    return "change options", "The bins are the same."


def _one_moved(before: Variable, after: Variable) -> str | None:
    """Where a level went, if that is all that has changed in an order."""
    old, new = before.order, after.order
    if not isinstance(old, tuple) or not isinstance(new, tuple) or {*old} != {*new}:
        return None
    first, *_, last = (n for n, level in enumerate(old) if level != new[n])
    was, now = old[first : last + 1], new[first : last + 1]
    if now == (*was[1:], was[0]):
        return f"{after.text(now[-1])} now comes after {after.text(now[-2])}."
    if now == (was[-1], *was[:-1]):
        return f"{after.text(now[0])} now comes before {after.text(now[1])}."
    return None
