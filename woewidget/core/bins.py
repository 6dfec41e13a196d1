"""Bins: their definition alone (`BinSpec`), and with their counts (`Bins`, behind a Binning)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from .counts import Counts
from .limits import MAX_OUTSIDE_CODES
from .matching import Matching
from .options import Convention, Rules
from .profile import AnyProfile, IntervalProfile, LevelProfile
from .table import Table
from .trend import UNORDERED, Trend, find_trend
from .variable import MISSING, OUTSIDE, Apart, Level, Variable

#: An interval or group by its position, or a bin of rows kept apart.
BinId = int | Apart
Groups = tuple[tuple[Level, ...], ...]

LEVELS_IN_LABEL = 12
_COUNTED = ("spec", "own_counts", "table")


@dataclass(frozen=True)
class Layout:
    """The user's or a method's decisions, with no counts in them."""

    cuts: tuple[float, ...] = ()
    groups: Groups = ()
    locked: tuple[float, ...] = ()
    merges: Mapping[Apart, BinId] = field(default_factory=dict)
    manual: Mapping[BinId, float] = field(default_factory=dict)
    #: The codes whose merge follows a rule, and so is made again after each edit.
    merge_rules: tuple[tuple[Apart, str], ...] = ()


@dataclass(frozen=True)
class BinSpec:
    """Which values go to which bin. It holds no counts, and is all that scoring needs.

    The bins are numbered as rows: the intervals or groups, and then those of `apart`.
    """

    variable: Variable
    closed: str = "right"
    cuts: tuple[float, ...] = ()
    groups: Groups = ()
    #: The special codes, out of range and missing, as far as each has a bin of its own.
    apart: tuple[Apart, ...] = ()
    #: Those that share another's bin.
    merges: Mapping[Apart, BinId] = field(default_factory=dict, hash=False)

    @property
    def ordinary(self) -> int:
        """The number of intervals or groups."""
        return len(self.groups) if self.variable.categorical else len(self.cuts) + 1

    @cached_property
    def ids(self) -> tuple[BinId, ...]:
        """What each row is."""
        return (*range(self.ordinary), *self.apart)

    @cached_property
    def route(self) -> dict[Apart, int]:
        """The row of every code, missing included, that has one."""
        row = {key: index for index, key in enumerate(self.ids)}
        own = {key: row[key] for key in self.apart}
        return own | {key: row[host] for key, host in self.merges.items()}

    @cached_property
    def own_labels(self) -> list[str]:
        """Of the intervals or groups, without what is merged into them."""
        return self._own_labels(LEVELS_IN_LABEL)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self._with_apart(self.own_labels)

    @cached_property
    def full_labels(self) -> tuple[str, ...]:
        """With every level of a group, however many."""
        return self._with_apart(self._own_labels(max(map(len, self.groups), default=0)))

    @cached_property
    def bounded_labels(self) -> tuple[str, ...]:
        """The same, with the limits of any valid range in the outer intervals."""
        labels = self._own_labels(max(map(len, self.groups), default=0))
        low, high = self.variable.valid_range
        if low is not None:
            labels[0] = labels[0].replace("(-inf", f"[{self.variable.text(low)}")
        if high is not None:
            labels[-1] = labels[-1].replace("inf)", f"{self.variable.text(high)}]")
        return self._with_apart(labels)

    def _own_labels(self, most: int) -> list[str]:
        text = self.variable.text
        if self.variable.categorical:
            labels = [group_label(group, text, most) for group in self.groups]
            # The number 1 and the text "1" are different levels that print alike.
            clash = len(set(labels)) < len(labels)
            return [f"{n}: {label}" for n, label in enumerate(labels, 1)] if clash else labels
        return interval_labels([text(cut) for cut in self.cuts], self.closed)

    def _with_apart(self, own: list[str]) -> tuple[str, ...]:
        labels = [*own, *map(self.variable.apart_text, self.apart)]
        for key in self.merges:
            labels[self.route[key]] += f" + {self.variable.apart_text(key)}"
        return tuple(labels)

    @cached_property
    def level_rows(self) -> dict[Level | Apart, int]:
        """The row of every level, every code and MISSING that has one."""
        rows: dict[Level | Apart, int] = {
            level: row for row, group in enumerate(self.groups) for level in group
        }
        return rows | {key if key == MISSING else key.code: row for key, row in self.route.items()}

    @cached_property
    def matching(self) -> Matching:
        levels = [level for group in self.groups for level in group]
        return Matching(self.variable, tuple(dict.fromkeys([*self.variable.special, *levels])))

    @cached_property
    def scoring_variable(self) -> Variable:
        """The variable with the out-of-range values that have a bin declared as codes."""
        found = [key.code for key in self.route if key.kind == "special"]
        return replace(
            self.variable, special=tuple(dict.fromkeys([*self.variable.special, *found]))
        )


@dataclass(frozen=True, eq=False)
class Bins:
    """`notes` and `proven` come from the method that chose the layout; an edit clears them."""

    variable: Variable
    convention: Convention
    rules: Rules
    profile: AnyProfile
    layout: Layout
    notes: tuple[str, ...] = ()
    proven: bool | None = None
    #: The options that the user chose, which suggestions leave alone. "cuts" is bins made by hand.
    stated: frozenset[str] = frozenset()
    #: Bins from format 1 keep its smoothing, and so the WOE that they were saved with.
    pooled_smoothing: bool = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only pickles of format 1 hold this class. What they had cached is worked out again."""
        known = {item.name for item in fields(self)}
        old = {"stated": frozenset({"cuts"}), "pooled_smoothing": state["variable"].target.weighted}
        vars(self).update(old | {name: value for name, value in state.items() if name in known})

    def annotated(self, **changes: Any) -> Bins:
        """With other `rules`, `notes`, `proven` or `stated`, none of which changes the table."""
        copy = replace(self, **changes)
        vars(copy).update({name: vars(self)[name] for name in _COUNTED if name in vars(self)})
        return copy

    @cached_property
    def rules_in_force(self) -> Rules:
        return self.rules.for_rows(self.profile.all_rows)

    @cached_property
    def spec(self) -> BinSpec:
        """A code has a bin if it has rows, or if another is merged into it."""
        layout = self.layout
        hosts = [host for host in layout.merges.values() if isinstance(host, Apart)]
        own = [key for key in (*self.profile.apart_keys, *hosts) if key not in layout.merges]
        last = {OUTSIDE: 1, MISSING: 2}
        apart = tuple(sorted(dict.fromkeys(own), key=lambda key: last.get(key, 0)))
        closed = self.convention.closed
        return BinSpec(self.variable, closed, layout.cuts, layout.groups, apart, layout.merges)

    @property
    def ordinary(self) -> int:
        return self.spec.ordinary

    @property
    def ids(self) -> tuple[BinId, ...]:
        return self.spec.ids

    @property
    def route(self) -> dict[Apart, int]:
        return self.spec.route

    @property
    def own_labels(self) -> list[str]:
        return self.spec.own_labels

    @property
    def level_rows(self) -> dict[Level | Apart, int]:
        return self.spec.level_rows

    @property
    def matching(self) -> Matching:
        return self.spec.matching

    @property
    def scoring_variable(self) -> Variable:
        return self.spec.scoring_variable

    @property
    def by_hand(self) -> bool:
        """Whether someone placed the cuts or made the groups, rather than a method."""
        return bool(self.stated & {"cuts", "groups"})

    @property
    def ordered(self) -> bool:
        return not isinstance(self.profile, LevelProfile) or self.profile.ordered

    @property
    def mergeable(self) -> tuple[Apart, ...]:
        """The codes, missing included, that have rows or are merged somewhere."""
        return tuple(dict.fromkeys([*self.profile.apart_keys, *self.route]))

    @cached_property
    def own_counts(self) -> Counts:
        """The intervals or groups before anything is merged into them."""
        size = self.ordinary
        return Counts(*(column[:size] for column in self._tally(self.profile)))

    @cached_property
    def table(self) -> Table:
        spec, ids = self.spec, self.ids
        kinds = ["group" if self.variable.categorical else "interval"] * self.ordinary
        kinds += ["missing" if key == MISSING else "special" for key in spec.apart]
        counts = self.own_counts.then(self.profile.apart)
        if spec.apart != self.profile.apart_keys:
            into = [*range(self.ordinary), *(self.route[key] for key in self.profile.apart_keys)]
            counts = counts.pooled(np.array(into, np.intp), len(ids))
        manual = {ids.index(key): woe for key, woe in self.layout.manual.items() if key in ids}
        how = self.convention, self.profile.weights, manual, self.pooled_smoothing
        return Table(spec.labels, tuple(kinds), self.ordinary, counts, *how)

    @property
    def riskiest(self) -> int:
        """The row with the worst WOE, among those that have one."""
        return int(np.where(np.isnan(self.table.woe), np.inf, self.table.safety).argmin())

    @cached_property
    def trend(self) -> Trend:
        return self.trend_of(self.table.counts)

    def trend_of(self, counts: Counts) -> Trend:
        if not self.ordered:
            return UNORDERED
        return find_trend(
            counts.good[: self.ordinary], counts.bad[: self.ordinary], self.rules.trend
        )

    def count(self, other: AnyProfile) -> Counts:
        """Other rows in these bins, with a last cell for the values that have no bin."""
        unseen = len(self.ids)
        if isinstance(other, LevelProfile):
            cells = other.counts
            into = [self.level_rows.get(self.matching.find(v), unseen) for v in other.levels]
        else:
            cells, into = self._tally(other), [*range(self.ordinary)]
        into += [self.route.get(key, unseen) for key in other.apart_keys]
        return cells.then(other.apart).pooled(np.array(into, np.intp), unseen + 1)

    @property
    def all_notes(self) -> tuple[str, ...]:
        return self.variable.target.notes + self.own_notes

    @property
    def own_notes(self) -> tuple[str, ...]:
        """The notes that concern this variable alone."""
        notes = [*self.variable.notes, *self.notes]
        if OUTSIDE in self.profile.apart_keys:
            notes.append(
                "Values outside the valid range share one bin, as there are more than "
                f"{MAX_OUTSIDE_CODES} distinct ones or some are infinite."
            )
        if self._merge_breaks_trend:
            merged = [key for key, host in self.layout.merges.items() if isinstance(host, int)]
            notes.append(
                f"Merging {', '.join(map(self.variable.apart_text, merged))} breaks "
                f"trend={self.rules.trend!r}. Merge into another bin, or by the rule 'nearest'."
            )
        if manual := [self.table.labels[row] for row in self.table.manual]:
            notes.append(f"WOE is set by hand in {'; '.join(manual)}.")
        return tuple(notes)

    @property
    def _merge_breaks_trend(self) -> bool:
        if not self.layout.merges or self.rules.trend is None:
            return False
        return len(self.trend.breaks) > len(self.trend_of(self.own_counts).breaks)

    def same_decisions(self, other: Bins) -> bool:
        mine, theirs = (
            (b.variable.name, b.variable.special, b.variable.valid_range, b.convention, b.layout)
            for b in (self, other)
        )
        return mine == theirs

    def same_counts(self, other: Bins) -> bool:
        """Whether two tables count the same, but for rounding in the order of summing."""
        return self.table.labels == other.table.labels and all(
            np.allclose(mine, theirs, rtol=1e-9, atol=0)
            for mine, theirs in zip(
                self.table.counts.totals, other.table.counts.totals, strict=True
            )
        )

    def compact(self) -> Bins:
        """The same bins without the counts of single values."""
        if isinstance(self.profile, LevelProfile):
            return self
        keys, apart, weights = self.profile.apart_keys, self.profile.apart, self.profile.weights
        profile = IntervalProfile(keys, apart, weights, self.layout.cuts, self.own_counts)
        return replace(self, profile=profile)

    def _tally(self, profile: AnyProfile) -> Counts:
        if isinstance(profile, LevelProfile):
            return profile.tally(self.layout.groups)
        return profile.tally(self.layout.cuts, self.convention.closed)


def group_label(
    group: Sequence[Level], text: Callable[[Level], str], most: int = LEVELS_IN_LABEL
) -> str:
    rest = len(group) - most
    return ", ".join(map(text, group[:most])) + f" and {rest:,} more" * (rest > 0)


def interval_labels(cuts: Sequence[str], closed: str) -> list[str]:
    opens, closes = "(]" if closed == "right" else "[)"
    lows = ["(-inf", *(opens + cut for cut in cuts)]
    highs = [*(cut + closes for cut in cuts), "inf)"]
    return [f"{low}, {high}" for low, high in zip(lows, highs, strict=True)]
