"""A card's points on other bins, when someone moves a cut or the model is fitted again."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core.bins import Bins, BinSpec
from ..core.card import Card, Term
from ..core.profile import LevelProfile
from ..core.variable import OUTSIDE, Apart
from .card_editing import find_term, with_points, with_term


def continued_rows(old: BinSpec, bins: Bins) -> list[int]:
    """For each of the bins, and last for unseen values, the old row whose place it takes.

    A bin stays itself when its cuts move. Any other takes the place of the one that holds its
    mean, or most of its rows.
    """
    unseen = len(old.ids)
    if old.variable.categorical != bins.variable.categorical:
        apart = [old.route.get(key, unseen) for key in bins.spec.apart]
        return [*[unseen] * bins.ordinary, *apart, unseen]
    ordinary = (_continued_groups if old.variable.categorical else _continued_intervals)(old, bins)
    return [*ordinary, *(_holder(old, key) for key in bins.spec.apart), unseen]


def _continued_intervals(old: BinSpec, bins: Bins) -> list[int]:
    before, after = ([*pairwise([-math.inf, *own.cuts, math.inf])] for own in (old, bins.spec))
    place = {span: row for row, span in enumerate(before)}
    if len(before) == len(after) and all(place.get(s, n) == n for n, s in enumerate(after)):
        return list(range(len(after)))
    lows, highs = np.array(after).T
    centres = np.nan_to_num(bins.own_counts.mean, nan=np.inf)
    centres = centres.clip(np.nextafter(lows, highs), np.nextafter(highs, lows))
    return np.searchsorted(old.cuts, centres).tolist()


def _continued_groups(old: BinSpec, bins: Bins) -> list[int]:
    profile, shares = bins.profile, []
    assert isinstance(profile, LevelProfile)
    for group in bins.layout.groups:
        shares.append(held := Counter[int]())
        for level in group:
            rows = profile.counts.rows[profile.position[level]] if level in profile.position else 0
            held[old.level_rows.get(old.matching.find(level), len(old.ids))] += rows
    if len(shares) == old.ordinary and all(row in held for row, held in enumerate(shares)):
        return list(range(len(shares)))
    return [held.most_common(1)[0][0] for held in shares]


def _holder(old: BinSpec, key: Apart) -> int:
    """The row that held a code, which need not have been declared then."""
    variable, unseen = old.variable, len(old.ids)
    if key in old.route or key.kind != "special" or key.code in variable.special:
        return old.route.get(key, unseen)
    if variable.categorical:
        return old.level_rows.get(old.matching.find(key.code), unseen)
    (low, high), code = variable.valid_range, float(key.code)
    if (low is not None and code < low) or (high is not None and code > high):
        return old.route.get(OUTSIDE, unseen)
    return int(np.searchsorted(old.cuts, code, "left" if old.closed == "right" else "right"))


def with_bins(card: Card, before: Bins, after: Bins) -> Card:
    """The same points, after an edit of one variable's bins. The card's reference is dropped."""
    term = card.terms[place := find_term(card, after.variable.name)]
    earlier = continued_rows(term.spec, before)
    *rows, unseen = (earlier[row] for row in continued_rows(before.spec, after))
    # A code that these rows lack keeps its bin, for other rows that have it.
    absent = [
        key
        for key in term.spec.apart
        if key not in {**before.route, **after.route}
        and (key.kind != "special" or key.code in after.variable.special)
    ]
    rows += [*(term.spec.route[key] for key in absent), unseen]
    overrides = {override.row: override for override in term.overrides}
    moved = Term(
        replace(after.spec, apart=(*after.spec.apart, *absent)),
        tuple(term.log_odds[row] for row in rows),
        tuple(term.points[row] for row in rows),
        after.compact() if term.bins and not absent else None,
        tuple(overrides[old]._replace(row=n) for n, old in enumerate(rows) if old in overrides),
        tuple(term.wording[row] for row in rows) if term.wording else (),
    )
    return replace(with_term(card, place, moved), reference=None)


def with_changes_of(earlier: Card, card: Card) -> Card:
    """A new fit with an earlier card's history, reasons and hand-set points."""
    known = {term.name: term for term in earlier.terms}
    for place, term in enumerate(card.terms):
        if (old := known.get(term.name)) is None or term.bins is None:
            continue
        rows = continued_rows(old.spec, term.bins)
        wording = tuple(old.wording[row] for row in rows) if old.wording else ()
        card = with_term(card, place, replace(term, wording=wording))
        for override in old.overrides:
            # Values that were unseen and now have a bin get fitted points.
            is_unseen = override.row == len(old.spec.ids)
            heirs = [n for n, row in enumerate(rows) if row == override.row]
            for row in heirs[-1:] if is_unseen else heirs:
                card = with_points(card, place, row, old.points[override.row], override.reason)
    return replace(card, history=earlier.history)
