"""Move levels between groups, and put them in order by hand.

An order made by hand is always the one on screen, read group by group.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from ...chart.axes import axis_order
from ...core import edits
from ...core.bins import Bins
from ...core.errors import WoeError
from ...core.ordering import unplaced_note
from ...core.profile import LevelProfile
from ...core.statistics import bad_rate
from ...core.variable import Level


def is_in_hand_order(bins: Bins) -> bool:
    return isinstance(bins.variable.order, tuple)


def regrouped(bins: Bins, level: Level, group: int, sort: bool) -> Bins:
    """A level in another group, or in a new one if `group` is past the last.

    With `sort`, groups that have no order then line up by bad rate.
    """
    old, home = _shown_groups(bins), bins.level_rows[level]
    if group == home or (group >= len(old) and len(old[home]) == 1):
        return bins
    groups = [[other for other in members if other != level] for members in bins.layout.groups]
    if group < len(old):
        groups[group].append(level)
    elif bins.ordered:  # it keeps its place, and so parts its group in two
        at = old[home].index(level)
        groups[home : home + 1] = old[home][:at], [level], old[home][at + 1 :]
    else:
        groups.append([level])
    moved = edits.with_groups(bins, groups)
    if is_in_hand_order(bins):
        return ordered_as_shown(moved)
    if bins.ordered and _gaps(moved) > _gaps(bins):
        raise WoeError(
            f"The levels of {bins.variable.title} have an order, so a group can hold only "
            f"neighbours, and {bins.variable.text(level)} is not beside that group. To move it all "
            "the same, first choose By hand under Levels."
        )
    if bins.ordered or not sort:
        return moved
    rates = bad_rate(*moved.own_counts.classes)
    return edits.with_groups(moved, [moved.layout.groups[n] for n in rates.argsort(kind="stable")])


def _gaps(bins: Bins) -> int:
    """How often the levels, read in their own order, come back to a group that they had left."""
    assert isinstance(bins.profile, LevelProfile)
    runs = [row for row, _ in groupby(map(bins.level_rows.get, bins.profile.levels))]
    return len(runs) - len(set(runs))


def ordered_as_shown(bins: Bins) -> Bins:
    """The same groups, with the order that they stand in now as the levels' own."""
    if not bins.variable.categorical:
        raise WoeError(f"{bins.variable.mention} is numeric, so it has no levels to put in order.")
    return _ordered(bins, _shown_groups(bins))


def placed(bins: Bins, level: Level, beside: Level, after: bool) -> Bins:
    """A level just before or after another, and so in that one's group."""
    _require_hand_order(bins)
    if level == beside:
        return bins
    groups = [[other for other in group if other != level] for group in _shown_groups(bins)]
    home = next(group for group in groups if beside in group)
    home.insert(home.index(beside) + after, level)
    return _ordered(bins, groups)


def shifted(bins: Bins, level: Level, later: bool) -> Bins:
    """A level one place along: past its neighbour, or at a group's end into the next group."""
    _require_hand_order(bins)
    order = axis_order(bins)
    if not 0 <= (place := order.index(level) + (1 if later else -1)) < len(order):
        return bins
    same_group = bins.level_rows[level] == bins.level_rows[order[place]]
    return placed(bins, level, order[place], after=later == same_group)


def _require_hand_order(bins: Bins) -> None:
    if not is_in_hand_order(bins):
        raise WoeError(
            f"The levels of {bins.variable.title} are not ordered by hand now, so that level was "
            "not moved. Choose By hand under Levels first."
        )


def _shown_groups(bins: Bins) -> list[list[Level]]:
    order = iter(axis_order(bins))
    return [list(islice(order, len(group))) for group in bins.layout.groups]


def _ordered(bins: Bins, groups: Sequence[Sequence[Level]]) -> Bins:
    """A profile has every level's counts, so no row is read again."""
    profile, variable = bins.profile, bins.variable
    assert isinstance(profile, LevelProfile)
    order = tuple(level for group in groups for level in group)
    if order == variable.order and [*map(set, groups)] == [*map(set, bins.layout.groups)]:
        return bins
    levels = tuple(level for level in order if level in profile.position)
    cells = np.array([profile.position[level] for level in levels], np.intp)
    past = unplaced_note(profile.levels, variable)
    reordered = replace(
        bins,
        variable=replace(
            variable, order=order, notes=tuple(n for n in variable.notes if n != past)
        ),
        profile=replace(profile, levels=levels, counts=profile.counts.take(cells), ordered=True),
        stated=bins.stated | {"order"},
    )
    return edits.with_groups(reordered, groups)
