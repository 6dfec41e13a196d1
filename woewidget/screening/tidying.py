"""The changes that an experienced modeller would make first: `suggestions()` and `tidy=True`."""

from __future__ import annotations

import getpass
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime, timezone
from typing import Any, NamedTuple

from ..core.bins import Bins
from ..core.edits import with_merge_rule
from ..core.errors import WoeError, plural
from ..core.findings import UNUSABLE, Change
from ..core.profile import IntervalProfile
from ..methods.auto import auto_bin
from ..methods.rounding import with_round_cuts
from ..storage.document import Entry
from .remedies import find_codes, find_order, find_turn, stray_bins, with_codes, with_natural_order
from .suspects import VOUCH
from .verdict import find_defect, find_unusable

TIDY_RULES: dict[str, Any] = {"min_share": "auto", "max_bins": 10, "robust": True}
ACTIONS = (
    *("declare codes", "order levels", "resize bins", "allow a turn", "round cuts"),
    *("merge stray rows", "drop"),
)


class Suggestion(NamedTuple):
    """With no action, it changes only the rules and is not worth a mention."""

    action: str
    reason: str
    bins: Bins
    keep: bool = True


def tidied(
    entry: Entry, table_codes: Collection[float] = (), only: Collection[str] = ACTIONS
) -> Entry:
    """The entry after each suggestion, recorded in its history. It must be assessed anew."""
    for step in _suggestions(entry, table_codes, only):
        history = entry.history
        if step.action:
            after = step.bins.table.iv if step.keep else 0.0
            history += (Change(now(), step.action, step.reason, entry.bins.table.iv, after),)
        entry = replace(entry, bins=step.bins, keep=step.keep, history=history)
    return entry


def with_keep(entry: Entry, keep: bool) -> Entry:
    """An entry that the user has kept or dropped, which no suggestion will then question."""
    if entry.keep == keep and not is_dropped_as_noise(entry):
        return entry
    ivs = (0.0, entry.bins.table.iv) if keep else (entry.bins.table.iv, 0.0)
    change = Change(now(), "keep" if keep else "drop", "", *ivs)
    bins = replace(entry.bins, stated=entry.bins.stated | {"keep"})
    return replace(entry, bins=bins, keep=keep, history=(*entry.history, change))


def with_vouching(entry: Entry, reason: str, who: str | None = None) -> Entry:
    """An entry that someone has declared to be known at the decision. It is kept."""
    if not isinstance(reason, str) or not reason.strip():
        raise WoeError("Give a reason, such as 'It comes from the bureau at application'.")
    who, iv = who or _user(), entry.bins.table.iv
    change = Change(now(), VOUCH, f"{who} vouches for it: {reason.strip()}", iv, iv)
    entry = with_keep(entry, True)
    bins = replace(entry.bins, stated=entry.bins.stated | {"keep"})
    return replace(entry, bins=bins, history=(*entry.history, change))


def is_dropped_as_noise(entry: Entry) -> bool:
    """Whether `tidy` dropped it for that, and no person has had a say."""
    by_tidy = not entry.keep and "keep" not in entry.bins.stated
    return by_tidy and entry.found.verdict.kind == "noise"


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # as in a container whose user has no name
        return "The user"


def now() -> str:
    return datetime.now(timezone.utc).isoformat(timespec="microseconds")


def _suggestions(
    entry: Entry, table_codes: Collection[float], only: Collection[str]
) -> Iterator[Suggestion]:
    bins, stated = entry.bins, entry.bins.stated
    if not entry.keep:
        return
    if isinstance(bins.profile, IntervalProfile):
        # With no rows, all that can be done is to go by the verdict that was saved.
        if (verdict := entry.found.verdict).kind in UNUSABLE and "keep" not in stated:
            yield Suggestion("drop", verdict.reason, bins, keep=False)
        return
    free = not (bins.by_hand or "manual_woe" in stated or bins.layout.manual)
    may_drop = "keep" not in stated and "drop" in only
    for step in _codes_and_order(bins, table_codes, only) if free else ():
        bins = step.bins
        yield step
    steps = [*_better_bins(bins, only)] if free and not (may_drop and find_defect(bins)) else []
    # Noise gets better bins too, for a card that shrinks may use it, but they need no mention.
    bins = steps[-1].bins if steps else bins
    if may_drop and (unusable := find_unusable(bins)):
        steps = [Suggestion("drop", unusable.reason, bins, keep=False)]
    yield from steps


def _codes_and_order(
    bins: Bins, table_codes: Collection[float], only: Collection[str]
) -> Iterator[Suggestion]:
    if find_defect(bins):
        return
    # Setting one code aside can show the next.
    free = "declare codes" in only and "special" not in bins.stated
    while free and (found := find_codes(bins, table_codes)):
        listed = ", ".join(map(bins.variable.text, found.detail))
        bins = with_codes(bins, found.detail)
        yield Suggestion("declare codes", f"These look like special codes: {listed}.", bins)
    if "order levels" in only and "order" not in bins.stated and (found := find_order(bins)):
        yield Suggestion("order levels", found.reason, with_natural_order(bins, found.detail))


def _better_bins(bins: Bins, only: Collection[str]) -> Iterator[Suggestion]:
    stated, optimal = bins.stated, bins.rules.method == "optimal"
    wanted: dict[str, Any] = TIDY_RULES | {
        "max_bins": max(TIDY_RULES["max_bins"], bins.rules.fewest)
    }
    rules = replace(bins.rules, **{key: v for key, v in wanted.items() if key not in stated})
    if "resize bins" in only and optimal and rules != bins.rules:
        before, bins = bins, auto_bin(bins, rules)
        reason = (
            f"For a sample of this size, allow up to {rules.most} bins, each with at least "
            f"{100 * bins.rules_in_force.share:g}% of the data"
            + (", and none that only chance supports." if rules.robust else ".")
        )
        yield Suggestion("resize bins" if bins.layout != before.layout else "", reason, bins)
    if "allow a turn" in only and optimal and "trend" not in stated and (found := find_turn(bins)):
        bins = auto_bin(bins, replace(bins.rules, trend="auto_shape"))
        yield Suggestion("allow a turn", found.reason, bins)
    unrounded = "round_cuts" not in stated and not bins.rules.round_cuts and bins.layout.cuts
    if "round cuts" in only and unrounded:
        before, bins = (
            bins,
            with_round_cuts(bins.annotated(rules=bins.rules.changed(round_cuts=True)), optimal),
        )
        cuts = ", ".join(map(bins.variable.text, bins.layout.cuts))
        reason = f"Rounder cuts are easier to explain: {cuts}."
        yield Suggestion("round cuts" if bins.layout != before.layout else "", reason, bins)
    for key in () if "merge" in stated or "merge stray rows" not in only else stray_bins(bins):
        table, row = bins.table, bins.route[key]
        reason = (
            f"{table.labels[row]} has only {plural(int(table.counts.rows[row]), 'row')}, too few "
            "to trust its extreme WOE, so it is merged into the bin with the nearest bad rate."
        )
        bins = with_merge_rule(bins, key, "nearest")
        yield Suggestion("merge stray rows", reason, bins)
