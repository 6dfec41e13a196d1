"""What the same search finds by chance: on a shuffled target, or on a sample that is drawn again.

Both deal the goods and the bads out to the profile's cells anew, so no row is read. Each class
keeps its total.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..core.bins import Bins, Layout
from ..core.counts import Counts
from ..core.decimals import Floats
from ..core.profile import FullProfile, LevelProfile, NumericProfile
from ..methods.auto import auto_bin

#: The target is shuffled among the rows, or the rows are drawn with replacement.
WAYS = ("shuffled", "redrawn")
#: numpy deals no more than this without replacement.
_MOST_TO_DEAL = 1e9


def searched(bins: Bins) -> Bins:
    """What the search finds with no cut locked and nothing merged."""
    return auto_bin(replace(bins, layout=Layout()), bins.rules)


def searched_by_chance(bins: Bins, way: str, number: int) -> Bins:
    """The same on one numbered draw, which is always the same draw."""
    profile = bins.profile
    assert isinstance(profile, (NumericProfile, LevelProfile))
    rng = np.random.default_rng([bins.rules.seed, WAYS.index(way), number])
    cells, each = _cells(profile), profile.weights
    classes, units = np.array(cells.classes), (each.good, each.bad)
    means = np.array([[each.good_mean], [each.bad_mean]])
    rows = np.rint((classes / means).sum(axis=0)).astype(np.int64)
    rows_are_alike = bins.variable.target.bad and np.allclose(units, means[:, 0])
    if way == "shuffled" and rows_are_alike and rows.sum() < _MOST_TO_DEAL:
        bads = rng.multivariate_hypergeometric(rows, round(cells.bad.sum() / each.bad_mean))
        dealt = np.array([rows - bads, bads]) * means
    else:
        # Unequal rows are dealt as effective rows, whose sums vary as much as theirs would.
        odds = [cells.weight] * 2 if way == "shuffled" else classes
        dealt = np.array([*map(_dealt, [rng] * 2, classes.sum(axis=1), units, odds)])
    counts = cells._replace(rows=(dealt / means).sum(axis=0).round(6), good=dealt[0], bad=dealt[1])
    return searched(replace(bins, profile=_with_cells(profile, counts)))


def _dealt(rng: np.random.Generator, total: float, unit: float, odds: Floats) -> Floats:
    count = max(math.floor(total / unit + 0.5), 1)
    return rng.multinomial(count, odds / odds.sum()).astype(float) * (total / count)


def _cells(profile: FullProfile) -> Counts:
    """Each value or level, and then each code."""
    if isinstance(profile, LevelProfile):
        return profile.counts.then(profile.apart)
    return Counts.of(*np.diff([profile.rows, profile.good, profile.bad])).then(profile.apart)


def _with_cells(profile: FullProfile, cells: Counts) -> FullProfile:
    """Values and levels that got no rows are left out, as they would be from a real sample."""
    size = len(cells.rows) - len(profile.apart_keys)
    held = np.flatnonzero(cells.weight[:size] > 0)
    own, apart = cells.take(held), cells.take(np.arange(size, len(cells.rows)))
    if isinstance(profile, LevelProfile):
        levels = tuple(profile.levels[cell] for cell in held)
        return replace(profile, levels=levels, counts=own, apart=apart)
    rows, good, bad = (np.append(0.0, part.cumsum()) for part in own.totals)
    values, grid = profile.values[held], profile.grid
    grid = grid and replace(grid, highs=grid.highs[held], sums=values * own.weight)
    return replace(profile, values=values, rows=rows, good=good, bad=bad, grid=grid, apart=apart)
