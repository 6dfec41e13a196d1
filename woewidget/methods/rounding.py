"""Move cuts to round numbers, or dates to the start of a month or year, for next to no IV."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..core import edits
from ..core.bins import Bins
from ..core.decimals import Floats, Ints
from ..core.profile import NumericProfile
from ..core.statistics import bad_rate, woe_and_iv
from ..core.trend import TIE
from ..core.variable import moment
from ..speedups import compiled
from .problem import CutProblem, cut_problem, first_best
from .robust import NARROW

#: What one point of ugliness is worth: this part of the IV, or of what chance earns with one cut.
_WORTH, _WORTH_IN_CHANCE = 0.0009, 0.15
#: The most IV that rounding may cost, in the same two measures.
_MOST_LOSS, _MOST_LOSS_IN_CHANCE = 0.025, 3.0
#: The ugliness of one, two and three significant digits. A last digit of 5 is one point less.
_UGLINESS = {0: 0, 1: 0, 2: 2, 3: 12}
#: Neighbours whose WOE is closer than this are one bin in all but name.
_SAME_WOE = 0.02


def with_round_cuts(bins: Bins, may_merge: bool = False) -> Bins:
    """Each cut stays near its place, and breaks no rule that it keeps now. Locked cuts stay.

    With `may_merge`, a cut that the size of its bins pins to an ugly number can go altogether,
    if it is worth as little. So can one between bins of the same WOE.
    """
    start, bins = bins, _rounded(bins)
    rules, table = start.rules, start.table
    if not may_merge or rules.max_pvalue or rules.max_share or not start.layout.cuts:
        return bins
    worth = max(_WORTH * table.iv, _WORTH_IN_CHANCE * table.chance_iv)
    least = table.iv - max(_MOST_LOSS * table.iv, _MOST_LOSS_IN_CHANCE * table.chance_iv)
    for _ in start.layout.cuts:
        if bins.ordinary <= max(rules.fewest, 2):
            break
        counts, cuts = bins.own_counts, list(bins.layout.cuts)
        good, bad = (part[:-1] + part[1:] for part in counts.classes)
        totals = table.all_good, table.all_bad, table.padding
        woe, terms = woe_and_iv(counts.good, counts.bad, *totals)
        losses = terms[:-1] + terms[1:] - woe_and_iv(good, bad, *totals)[1]
        spare = np.array([_is_ugly(cut, bins) for cut in cuts]) | (abs(np.diff(woe)) < _SAME_WOE)
        losses[~spare | np.isin(cuts, bins.layout.locked)] = np.inf
        if losses.min() > worth * _UGLINESS[3] or bins.table.iv - losses.min() < least:
            break
        del cuts[first_best(-losses)]
        merged = _moved(bins, cuts)
        bins = again if (again := _rounded(merged)).table.iv >= least else merged
    return bins


def _is_ugly(cut: float, bins: Bins) -> bool:
    if bins.variable.reading == "date":
        return _dates_near(cut)[cut] > _UGLINESS[2]
    # Where the whole range shares its first digits, as years do, more digits are no fault.
    spread = bins.layout.cuts[-1] - bins.layout.cuts[0]
    return _ugliness(cut) > _UGLINESS[2] and spread > abs(cut) / 20


def _rounded(bins: Bins) -> Bins:
    profile, cuts = bins.profile, bins.layout.cuts
    if not isinstance(profile, NumericProfile) or not cuts:
        return bins
    dated = bins.variable.reading == "date"
    offers = [
        {cut: 0} if cut in bins.layout.locked else _dates_near(cut) if dated else _numbers_near(cut)
        for cut in cuts
    ]
    width = max(map(len, offers))
    # A row for each cut, which itself comes first and fills any gaps.
    padded = [[*found.items(), *[next(iter(found.items()))] * width][:width] for found in offers]
    values, ugliness = np.moveaxis(np.array(padded, float), 2, 0)
    problem = cut_problem(bins, profile.good, profile.bad, profile.rows, profile.values)
    problem = problem.under(min_share=problem.rules.small)
    edges = profile.edges(values, bins.convention.closed)
    terms, links = _outcomes(problem, edges, held=bins.rules.trend is not None)
    iv, chance = terms[:, 0, 0].sum(), problem.chance_iv
    worth = max(_WORTH * iv, _WORTH_IN_CHANCE * chance)
    # Of equally good numbers, the nearest wins.
    ugliness += 0.01 * np.abs(values - values[:, :1]).argsort(axis=1, kind="stable").argsort(axis=1)
    for _ in range(8):
        picks = _best_path(terms, links, worth * ugliness)
        path = [0, *picks, 0]
        loss = iv - terms[np.arange(len(terms)), path[:-1], path[1:]].sum()
        if loss <= max(_MOST_LOSS * iv, _MOST_LOSS_IN_CHANCE * chance):
            rounded = values[np.arange(len(cuts)), picks].tolist()
            return bins if tuple(rounded) == cuts else _moved(bins, rounded)
        worth /= 2
    return bins


def _moved(bins: Bins, cuts: list[float]) -> Bins:
    return replace(edits.with_cuts(bins, cuts), stated=bins.stated, notes=bins.notes)


def _numbers_near(cut: float) -> dict[float, float]:
    """The cut and rounder numbers near it, each with its ugliness."""
    found = {cut: _ugliness(cut), 0.0: 0.0}
    if cut and 1e-300 < abs(cut) < 1e300:
        power = math.floor(math.log10(abs(cut)))
        for step, places, reach in ((1, 0, 1), (5, 1, 1), (1, 1, 2), (1, 2, 1), (1, 3, 1)):
            below = math.floor(cut / (step * 10.0 ** (power - places)))
            for count in range(below + 1 - reach, below + 1 + reach):
                found.setdefault(*_decimal(count * step, power - places))
    return {
        value: ugly
        for value, ugly in found.items()
        if value == cut or ugly < found[cut] or ugly <= 2
    }


@lru_cache(1_024)
def _decimal(digits: int, power: int) -> tuple[float, float]:
    return (value := float(f"{digits}e{power}")), _ugliness(value)


def _ugliness(value: float) -> float:
    digits = f"{abs(value):.14e}".partition("e")[0].replace(".", "").rstrip("0")
    return _UGLINESS.get(len(digits), 10 + len(digits)) - (len(digits) > 1 and digits[-1] == "5")


def _dates_near(cut: float) -> dict[float, float]:
    month = int(np.datetime64(moment(cut), "M").astype(int))
    months = {month + step for step in (-1, 0, 1, 2)}
    months |= {(month // span + step) * span for span in (6, 12) for step in (0, 1)}
    starts = {
        float(np.datetime64(n, "M").astype("M8[D]").astype(int)): 2 - (n % 6 == 0) - (n % 12 == 0)
        for n in sorted(months)
    }
    return {cut: 100, **starts}


def _outcomes(problem: CutProblem, edges: Ints, held: bool) -> tuple[Floats, Floats]:
    """Each bin's IV for each choice of its two ends, and 0 for each choice of three cuts in a row.

    A choice that breaks a rule which the present cuts keep has -inf instead.
    """
    ends = np.vstack([edges[:1] * 0, edges, edges[:1] * 0 + problem.size])
    good, bad = (
        run[ends][1:, None, :] - run[ends][:-1, :, None] for run in (problem.good, problem.bad)
    )
    rows = problem.weight[ends]
    room = np.diff(rows[:, :1], axis=0) / 2
    near = np.ones(ends.shape, bool)
    near[1:-1] = (rows[1:-1] > rows[1:-1, :1] - room[:-1]) & (
        rows[1:-1] < rows[1:-1, :1] + room[1:]
    )
    near |= ends == ends[:, :1]
    sound = near[:-1, :, None] & near[1:, None, :]
    # The cuts beside an empty bin have no rows to keep them apart, so they stay as they are.
    sound[room[:, 0] == 0] = False
    sound[:, 0, 0] = True
    good, bad = good.clip(0), bad.clip(0)
    wide = good + bad >= NARROW * problem.rules.robust * (problem.all_good + problem.all_bad)
    for keeps in (problem.fits(good, bad), good + bad <= problem.most_weight, wide):
        sound &= keeps | ~keeps[:, :1, :1]
    first, second = np.s_[:-1, :, :, None], np.s_[1:, None, :, :]
    rates = bad_rate(good, bad)
    linked = np.ones((len(edges), *[edges.shape[1]] * 3), bool)
    if held:
        rise = rates[second] - rates[first]
        moves = (rise > TIE).view(np.int8) - (rise < -TIE).view(np.int8)
        linked &= moves == moves[:, :1, :1, :1]
    if problem.rules.max_pvalue:
        differ = problem.differ(good[first], bad[first], good[second], bad[second])
        linked &= differ | ~differ[:, :1, :1, :1]
    return np.where(sound, problem.smoothed_iv(good, bad), -np.inf), np.where(linked, 0.0, -np.inf)


@compiled
def _best_path(terms: Floats, links: Floats, costs: Floats) -> list[int]:
    """The choice for each cut that gives the most IV less the costs, by dynamic programming."""
    best, trail = terms[0], []
    for cut, cost in enumerate(costs):
        reached = (best - cost).round(12)[:, :, None] + links[cut]
        trail.append(reached.argmax(axis=0))
        best = reached.max(axis=0) + terms[cut + 1]
    picks = [0, int(best[:, 0].argmax())]
    for came_from in trail[:0:-1]:
        picks.append(int(came_from[picks[-1], picks[-2]]))
    return picks[:0:-1]
