"""The editing state of one variable: its past bins, and the drag in progress."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ...chart.axes import Axis, LevelAxis, axis_order, make_axis
from ...chart.geometry import Geometry, fit_geometry
from ...core import edits
from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.options import METHODS
from ...core.profile import FullProfile, IntervalProfile
from ...core.variable import Apart
from ...methods.auto import auto_bin, rules_for_best
from ...methods.rounding import with_round_cuts
from .cut_search import best_between_stops, best_split
from .memo import Memo


@dataclass
class Revision:
    bins: Bins
    #: The page whose message led to it; None for Python.
    page: str | None = None


class Editor:
    """History holds bins without their profile, so a variable not on screen takes little memory."""

    def __init__(self, bins: Bins, load: Callable[[Bins], FullProfile]) -> None:
        self._load = load
        self._profiles: dict[Any, FullProfile] = {}
        self._past, self._at = [self._stored(bins)], 0
        #: Every state that the bins have been in, undone ones too. A message names one by number.
        self.revisions = [Revision(self._past[0])]
        self._committed: Bins | None = None
        self._preview: Bins | None = None
        self.memo = Memo()
        self._geometry: Geometry | None = None
        self._axis: Axis | None = None
        self._axis_mode: str | None = None
        #: The rules in the Auto-bin menu, which take effect when a method is adopted.
        self.draft = bins.rules
        #: The number of the cut that was last selected or moved.
        self.selected_cut: int | None = None
        #: A version to compare with.
        self.pinned: Bins | None = None

    @property
    def committed(self) -> Bins:
        if self._committed is None:
            self._committed = self._restored(self._past[self._at])
        return self._committed

    @property
    def bins(self) -> Bins:
        """What is on screen, as far as the kernel has heard."""
        return self._preview or self.committed

    @property
    def dragging(self) -> bool:
        return self._preview is not None

    @property
    def held_cut(self) -> tuple[int, float] | None:
        """The number of the cut that is being dragged, and where it is."""
        if self._preview is None or (index := self.selected_cut) is None:
            return None
        return index, self.axis.cuts_of(self._preview)[index]

    @property
    def edited(self) -> bool:
        return self._at > 0

    @property
    def iv_change(self) -> float:
        """The change in IV that the last edit made."""
        return self.committed.table.iv - self._past[max(self._at - 1, 0)].table.iv

    @property
    def axis(self) -> Axis:
        if self._axis is None:
            self._axis = make_axis(self.committed, self._axis_mode)
        return self._axis

    @property
    def cuts(self) -> tuple[float, ...]:
        return self.axis.cuts_of(self.committed)

    def geometry(self, measure: str) -> Geometry:
        self._geometry = fit_geometry(self.committed, self.axis, measure, self._geometry)
        return self._geometry

    def set_axis(self, mode: str) -> None:
        self._axis_mode, self._axis = mode, None

    def release(self) -> None:
        """Let go of the profiles; they are counted again when next needed."""
        self._profiles, self.memo = {}, Memo()
        self._committed = self._preview = self._axis = self._geometry = None

    # History

    def commit(self, bins: Bins) -> None:
        """One undo step, unless nothing changes."""
        if is_same(bins, self.committed):
            self._preview = None
            return
        self._past[self._at + 1 :] = [self._stored(bins)]
        self._go(self._at + 1, bins)

    def take(self, bins: Bins) -> None:
        """Commit bins that may lack their profile."""
        self.commit(self._restored(bins))

    def latest(self, categorical: bool) -> Bins | None:
        """The last bins, up to the present step, that treated the column as this type."""
        steps = reversed(self._past[: self._at + 1])
        return next((bins for bins in steps if bins.variable.categorical == categorical), None)

    def use_pinned(self) -> None:
        if (pinned := self.pinned) is None:
            raise WoeError("No version is pinned. Pin one under Options first.")
        self.take(pinned)

    def cancel(self) -> None:
        self._preview = None

    def undo(self) -> None:
        self._go(max(self._at - 1, 0))

    def redo(self) -> None:
        self._go(min(self._at + 1, len(self._past) - 1))

    def reset(self) -> None:
        """Back to the opening bins, as a step that can itself be undone."""
        if not is_same(first := self._past[0], self.committed):
            self._past[self._at + 1 :] = [first]
            self._go(self._at + 1)

    # Cuts

    def select(self, cut: float) -> int:
        """Gestures name a cut by its value, since its number may have changed on the way here."""
        cuts = self.cuts
        if cut not in cuts:
            raise WoeError("That cut was changed elsewhere before the edit arrived. Try again.")
        self.selected_cut = cuts.index(cut)
        return self.selected_cut

    def move(self, cut: float, to: float, final: bool = True) -> None:
        index, bins = self.select(cut), self.committed
        if to != cut:
            self.refuse_locked(cut)
            if not self.has_room(cut, to):
                raise WoeError("A cut cannot pass its neighbour. Move or remove that one first.")
            bins = self.axis.moved(bins, index, to)
        if final:
            self.commit(bins)
        else:
            self._preview = bins

    def has_room(self, cut: float | None, to: float) -> bool:
        """Whether this is a cut, with no other between it and that place."""
        if cut is None or cut not in self.cuts:
            return False
        return not any(min(cut, to) <= other <= max(cut, to) for other in {*self.cuts} - {cut})

    def place(self, cut: float | None, at: float) -> None:
        """Add a cut, or put an existing one at a typed value, even beyond its neighbours."""
        cuts = self.cuts
        if at == cut:
            return
        if at in cuts:
            raise WoeError(
                f"There is already a cut there ({self.axis.text(at)}). Choose another place."
            )
        if cut is not None:
            self.select(cut)
            self.refuse_locked(cut)
        self.commit(self.axis.apply(self.committed, [*(c for c in cuts if c != cut), at]))

    def remove(self, *unwanted: float) -> None:
        for cut in unwanted:
            self.select(cut)
            self.refuse_locked(cut)
        cuts = self.cuts
        self.commit(self.axis.apply(self.committed, [cut for cut in cuts if cut not in unwanted]))

    def toggle_lock(self, cut: float) -> None:
        self.select(cut)
        if self.committed.variable.categorical:
            raise WoeError("Only the cuts of a numeric variable can be locked.")
        self.commit(edits.with_locked(self.committed, set(self.committed.layout.locked) ^ {cut}))

    def best_between_stops(self) -> float | None:
        """A better place for the selected cut than any stop, if there is one."""
        if (index := self.selected_cut) is None:
            return None
        bins, cuts = self.committed, self.cuts
        others = cuts[:index], cuts[index + 1 :]
        key = self.axis, others, bins.rules, *_kept_by_methods(bins)
        return self.memo.get("best cut", key, lambda: best_between_stops(bins, self.axis, index))

    def round_cuts(self) -> None:
        bins = self.committed
        if (cuts := with_round_cuts(bins).layout.cuts) == bins.layout.cuts:
            raise WoeError(
                "No rounder cuts keep the rules and nearly all the IV. To move one all the same, "
                "select it and type a value."
            )
        self.commit(edits.with_cuts(bins, cuts))

    # Bins

    def merge_bins(self, first: int, last: int) -> None:
        """Make one bin of these rows of the table. Codes and missing among them join the first."""
        bins, cuts = self.committed, self.cuts
        if not 0 <= first < last < len(bins.ids):
            raise WoeError("Select two or more bins to merge: click one, then Shift+click another.")
        for cut in cuts[first:last]:
            self.refuse_locked(cut)
        merged = self.axis.apply(bins, cuts[:first] + cuts[last:]) if cuts[first:last] else bins
        for key in bins.ids[first + 1 : last + 1]:
            if isinstance(key, Apart):
                merged = edits.with_merge(merged, key, bins.ids[first])
        self.commit(merged)

    def split_bin(self, row: int) -> None:
        """Cut a bin in two at its best place."""
        if not 0 <= row < self.committed.ordinary:
            raise WoeError(
                "The bin of a code or of missing values cannot be split. Select another."
            )
        if (cut := best_split(self.committed, self.axis, row)) is None:
            raise WoeError(
                f"Bin {row + 1} has no place to split that leaves both halves large enough. To cut "
                "it all the same, double-click where you want the cut."
            )
        self.place(None, cut)

    # Methods

    def candidates(self) -> dict[str, Bins | WoeError]:
        """What each method would give under the draft rules."""
        bins = self.committed
        key = (bins.profile, bins.convention, self.draft, *_kept_by_methods(bins))
        return self.memo.get(
            "candidates", key, lambda: {name: self._attempt(name) for name in METHODS}
        )

    def adopt(self, method: str) -> None:
        self.commit(auto_bin(self.committed, replace(self.draft, method=method)))

    def best(self) -> Bins:
        """The optimiser's bins under the rules in force, around the locked cuts."""
        bins = self.committed
        if (rules := rules_for_best(bins)) is None:
            return bins
        key = (bins.profile, bins.convention, rules, *_kept_by_methods(bins))
        return self.memo.get("best", key, lambda: auto_bin(bins, rules))

    def _attempt(self, method: str) -> Bins | WoeError:
        try:
            return auto_bin(self.committed, replace(self.draft, method=method))
        except WoeError as error:
            return error

    def refuse_locked(self, cut: float) -> None:
        if cut in self.committed.layout.locked:
            raise WoeError(f"The cut at {self.axis.text(cut)} is locked. Unlock it first (L).")

    def _stored(self, bins: Bins) -> Bins:
        if not isinstance(bins.profile, IntervalProfile):
            self._profiles[_reading(bins)] = bins.profile
        return bins.compact()

    def _restored(self, stored: Bins) -> Bins:
        if not isinstance(stored.profile, IntervalProfile):
            return stored
        if (key := _reading(stored)) not in self._profiles:
            self._profiles[key] = self._load(stored)
        return replace(stored, profile=self._profiles[key])

    def _go(self, step: int, bins: Bins | None = None) -> None:
        before, axis = self.committed, self._axis
        self._at, self._committed, self._preview = step, bins, None
        now = self.committed
        self.revisions.append(Revision(self._past[step]))
        reordered = (
            isinstance(axis, LevelAxis)
            and now.variable.categorical
            and axis.order != axis_order(now)
        )
        if reordered or now.profile is not before.profile or now.convention != before.convention:
            self._axis = None
        if now.rules != before.rules:
            self.draft = now.rules
        if now.ordinary != before.ordinary:
            self.selected_cut = None


def is_same(one: Bins, other: Bins) -> bool:
    return one.same_decisions(other) and (one.rules, one.variable) == (other.rules, other.variable)


def _kept_by_methods(bins: Bins) -> tuple[Any, ...]:
    layout, ruled = bins.layout, dict(bins.layout.merge_rules)
    return layout.locked, ruled, {k: host for k, host in layout.merges.items() if k not in ruled}


def _reading(bins: Bins) -> Any:
    """What a profile depends on."""
    variable = bins.variable
    return variable.reading, variable.special, variable.valid_range, variable.order
