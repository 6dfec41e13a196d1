"""Leaks: a step to (almost) a single class, which no smooth risk curve would give.

A strong and honest variable also has a stretch with no bads. But the risk beside that stretch
starts out low, where beside a leak it is as high as anywhere. And chance alone gives some variable
in a wide table a short run of one class, so a sliver of a variable does not condemn the whole.
"""

from __future__ import annotations

import math

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.errors import listing, plural
from ..core.findings import Finding
from ..core.profile import LevelProfile, NumericProfile
from ..core.statistics import bad_rate, surprise
from ..core.variable import MISSING
from ..methods.problem import spread_edges
from ..methods.splits import MISSED_ROWS
from .cache import cache_for_any_rules
from .suspects import names_a_later_event

#: A stretch is almost a single class when it has this part of its due of the other, or less.
_ALMOST_NONE = 0.03
#: A stretch is extended for as long as the other class is under this part of its usual rate.
_THIN = 0.1
#: The rows beside it are taken up to this many of the other class, or this part of its due.
_BESIDE_ROWS, _BESIDE_PART = 10, 0.02
#: The class is back in force at this part of its rate in all the other rows.
_IN_FORCE = 0.6
_SLICES = 1_000
#: A stretch of fewer rows than this is a handful.
_HANDFUL = 20
#: A larger one is a leak if it holds this part of its class, or of all that the variable tells.
_PART_OF_CLASS, _PART_OF_VARIABLE = 0.15, 0.5


def find_leak(bins: Bins) -> Finding | None:
    found = find_single_class(bins)
    return found if found and found.kind == "leak" else None


@cache_for_any_rules
def find_single_class(bins: Bins) -> Finding | None:
    """A leak, or a note on a stretch that is too slight to be called one."""
    profile, variable, each = bins.profile, bins.variable, bins.profile.weights
    if isinstance(profile, NumericProfile):
        edges = spread_edges(profile.rows, _SLICES, tails=True)
        cells = profile.slices(edges)
    else:
        assert isinstance(profile, LevelProfile)
        cells = profile.counts
    everything = cells.then(profile.apart)
    good, bad = everything.good / each.good, everything.bad / each.bad
    size, found = len(cells.rows), []
    sliced = isinstance(profile, NumericProfile) and size < len(profile.values)
    for rare, common in ((good, bad), (bad, good)):
        rate = rare.sum() / (rare + common).sum()
        order = np.arange(size)
        if not bins.ordered:
            # Small levels are single-class by chance, and sorting would line those up.
            order = np.flatnonzero((rare + common)[:size] * rate >= _BESIDE_ROWS)
            order = order[bad_rate(common[order], rare[order]).argsort(kind="stable")]
        candidates = [order[_step(rare[order], common[order], rate, sliced)]]
        if profile.apart_keys:
            candidates += [np.arange(size), *np.arange(size, len(rare))[:, None]]
        for chosen in candidates:
            if odds := _beyond_chance(rare, common, chosen):
                found.append((odds, chosen))
    if not found:
        return None
    told, chosen = max(found, key=lambda pair: round(pair[0], 6))
    if chosen[0] >= size:
        where = f"in {variable.apart_text(profile.apart_keys[chosen[0] - size])}"
    elif len(chosen) == size:
        where = "that are not missing" + ("" if profile.apart_keys == (MISSING,) else " or special")
    elif isinstance(profile, LevelProfile):
        where = f"with {listing([profile.levels[cell] for cell in chosen], 3)}"
    else:
        low = variable.text(profile.values[edges[chosen[0]]])
        high = variable.text(profile.highs[edges[chosen[-1] + 1] - 1])
        where = f"at {low}" if low == high else f"from {low} to {high}"
    rows, goods, bads = (part[chosen].sum() for part in everything.totals)
    share = max(goods, bads) / (goods + bads)
    how_many = "all" if share == 1 else f"{math.floor(1000 * share) / 10:g}% of the"
    fact = f"{how_many} {plural(int(rows), 'row')} {where} are {'good' if goods > bads else 'bad'}"
    of_class = goods / everything.good.sum() if goods > bads else bads / everything.bad.sum()
    # A safe stretch with the usual risk on both sides is no way for an outcome to show.
    inside = bins.ordered and chosen[0] > 0 and chosen[-1] < size - 1
    telling = not (inside and (goods > bads) == (good.sum() > bad.sum()))
    telling = telling and told >= _PART_OF_VARIABLE * _all_told(good, bad, size)
    large = telling or of_class >= _PART_OF_CLASS
    if (large and rows >= _HANDFUL) or of_class > 0.5 or names_a_later_event(variable.title):
        remedy = "Drop it, unless you are sure that it was known before the outcome."
        return Finding("leak", f"Likely leak: {fact}.", remedy)
    reason = f"{fact[0].upper()}{fact[1:]}. That is too little of the variable to be a leak."
    return Finding("note", reason, "Check those rows.")


def _all_told(good: Floats, bad: Floats, ordinary: int) -> float:
    """The log likelihood ratio of the whole variable, in a few slices, less what chance gives."""
    edges = spread_edges(np.append(0.0, (good + bad)[:ordinary].cumsum()), 20)[:-1]
    starts = np.append(edges, np.arange(ordinary, len(good)))
    good, bad = (np.add.reduceat(part, starts).clip(1e-300) for part in (good, bad))
    due = (good + bad) / (good + bad).sum()
    ratio = sum(part @ np.log(part / (due * part.sum())) for part in (good, bad))
    return float(ratio - (len(good) - 1) / 2)


def _step(rare: Floats, common: Floats, rate: float, sliced: bool) -> slice:
    """The stretch that most lacks the rare class, if that class is back in force beside it.

    Where the cells are slices of many values, the step may lie within the first one beside it.
    """
    rows = rare + common
    lack = np.append(0.0, (_THIN * rate * rows - rare).cumsum()).round(6)
    stop = int((lack - np.minimum.accumulate(lack)).argmax())
    start = int(lack[: stop + 1].argmin())
    if (due := rate * rows[start:stop].sum()) < MISSED_ROWS:
        return slice(0)
    if not rare[outside := np.r_[:start, stop : len(rare)]].any():
        return slice(0)
    enough = max(_BESIDE_ROWS, _BESIDE_PART * due)
    sides = np.arange(start)[::-1], np.arange(stop, len(rare))
    # Where a smooth curve has made the class scarce already, a long run without it is chance.
    near = np.concatenate([s[: rare[s].cumsum().searchsorted(3 * enough) + 1] for s in sides])
    if rare[near].sum() / rows[near].sum() * rows[start:stop].sum() < MISSED_ROWS:
        return slice(0)
    for side in sides:
        if sliced and len(side) > 1 and rare[side[0]] > _BESIDE_ROWS:
            side = side[1:]
        beside = side[: rare[side].cumsum().searchsorted(enough) + 1]
        others = np.setdiff1d(outside, beside)
        usual = rare[others].sum() / rows[others].sum() if rare[others].any() else 0.0
        if rare[beside].sum() >= max(_IN_FORCE * usual * rows[beside].sum(), 3):
            return slice(start, stop)
    return slice(0)


def _beyond_chance(rare: Floats, common: Floats, chosen: np.ndarray) -> float:
    """How surprising it is that some cells are almost a single class; 0 if they are not."""
    rares, commons = rare[chosen].sum(), common[chosen].sum()
    due = (rares + commons) * rare.sum() / (rare + common).sum()
    if due < MISSED_ROWS or rares > _ALMOST_NONE * due:
        return 0.0
    # Such a run could have begun after any row of the rare class.
    found = float(surprise(rares, commons, rare.sum(), common.sum()))
    return found if found > math.log(1e4 * rare.sum()) else 0.0
