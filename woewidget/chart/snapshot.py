"""A variable's description for a page that has no kernel to ask, and that others will read.

It adds what the page needs to commit edits and to write them as Python, and leaves out whatever
describes only a few rows. `Snapshot` in js/src/payloads.js documents it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ..codegen.call import fit_arguments, literal, merge_key
from ..core.bins import BinId, Bins
from ..core.findings import SOUND
from ..core.profile import IntervalProfile, LevelProfile, NumericProfile
from ..core.stability import ProfilePair
from ..core.variable import Apart, Level
from ..methods.auto import auto_bin, rules_for_best
from ..screening.chance import WAYS, searched
from ..storage.document import Entry
from . import description
from .axes import Axis, LevelAxis, make_axis
from .description import Samples
from .draws import draw_of
from .geometry import MEASURES, Geometry, fit_geometry
from .payload import Payload
from .spacing import is_enough, pooled_levels, spaced_axis

Lots = list[list[Level]]

#: The rows that lie between two stops at least, unless the user says otherwise.
MIN_ROWS = 10
#: The draws of each kind that a page is given.
DRAWS = 100
_LEAK = "Likely leak: for some of its values, almost every row has the same outcome."
#: The page writes these arguments of `ww.fit` itself. It locks no cut.
_DECISIONS = ("cuts", "groups", "locked", "merge", "manual_woe")


def snapshot_of(
    entry: Entry,
    holdout: ProfilePair | None,
    least: int = MIN_ROWS,
    chance: bool = False,
    solutions: Sequence[Bins | None] = (),
) -> Payload:
    """`solutions` has the bins of each task that is about this variable, and None for the rest."""
    bins, totals_only = entry.bins, isinstance(entry.bins.profile, IntervalProfile)
    # A note can count a handful of rows, and a leak's reason quotes single values.
    findings = tuple(
        finding._replace(reason=_LEAK) if finding.kind == "leak" else finding
        for finding in entry.found.findings
        if finding.kind != "note"
    )
    entry = replace(entry, assessment=replace(entry.found, findings=findings))
    if totals_only:
        bins = replace(bins, profile=_bins_as_values(bins))
    axis = make_axis(bins, "percentile" if totals_only else None)
    samples = description.samples_of(bins, axis, holdout)
    if totals_only:
        axis = axis.only_at(*[np.array(bins.layout.cuts)] * 2)
    elif not isinstance(axis, LevelAxis):
        wanted = [cut for solved in solutions if solved for cut in solved.layout.cuts]
        axis = spaced_axis(bins, axis, samples, least, wanted)
    plots = {name: fit_geometry(bins, axis, name, None) for name in MEASURES}
    geometry, rules = plots["woe"], rules_for_best(bins)
    best = bins if totals_only or rules is None else auto_bin(bins, rules)
    judged = description.judged_part(entry, bins, best)
    judged["notes"] = [note for note in judged["notes"] if note not in bins.variable.notes]
    lots, levels = _levels(bins, axis, samples, least)
    arguments = fit_arguments(bins, "df")
    return {
        "variable": description.variable_part(bins, geometry, samples, holdout)
        | {"judged": judged | ({"best": None} if totals_only else {})},
        "row": description.list_row(entry),
        "axis": None if isinstance(axis, LevelAxis) else description.axis_part(geometry, samples),
        "levels": levels,
        "plots": {name: description.plot_of(own) for name, own in plots.items()},
        "layout": _layout(bins, geometry, lots),
        "solutions": [solved and _layout(solved, geometry, lots) for solved in solutions],
        "call": [text for name, text in arguments.items() if name not in _DECISIONS],
        "literals": {
            "name": literal(bins.variable.name),
            "dates": bins.variable.reading == "date",
            "codes": [literal(merge_key(bins.variable, key)) for key in geometry.apart],
        },
        "small": _small_bins(bins, holdout, least),
        "ivWords": description.IV_WORDS if entry.found.verdict.kind in SOUND else None,
        "totalsOnly": totals_only,
        "chance": _chance(bins, geometry) if chance and not totals_only else None,
    }


def _bins_as_values(bins: Bins) -> NumericProfile:
    """Saved bins as a column that has one value in each."""
    profile, own = bins.profile, bins.own_counts
    own = own.take(np.flatnonzero(own.rows > 0))
    rows, good, bad = (np.append(0.0, part.cumsum()) for part in own.totals)
    apart = profile.apart_keys, profile.apart
    return NumericProfile(*apart, profile.weights, own.low, rows, good, bad)


def _levels(bins: Bins, axis: Axis, samples: Samples, least: int) -> tuple[Lots, Payload | None]:
    if not (isinstance(axis, LevelAxis) and isinstance(bins.profile, LevelProfile)):
        return [], None
    edges = np.arange(axis.size + 1.0)
    own = {name: np.diff(sums.running(edges), axis=0) for name, sums in samples.items()}
    places = pooled_levels(bins, axis, np.array([sums[:, 0] for sums in own.values()]).T, least)
    # The page lists a group's levels in this order, which is theirs if they have one.
    listed = bins.profile.levels if bins.ordered else chain(*bins.layout.groups)
    rank = {level: n for n, level in enumerate(listed)}
    places.sort(key=lambda lot: min(rank.get(axis.order[place], axis.size) for place in lot))
    lots = [[axis.order[place] for place in lot] for lot in places]
    return lots, {
        "lots": [[*map(bins.variable.text, lot)] for lot in lots],
        "literals": [
            (n, m, literal(level))
            for n, lot in enumerate(lots)
            for m, level in enumerate(lot)
            if level != bins.variable.text(level)
        ],
        "sums": {
            name: description.compact(np.array([sums[lot].sum(axis=0) for lot in places]))
            for name, sums in own.items()
        },
    }


def _layout(bins: Bins, geometry: Geometry, lots: Lots) -> Payload:
    layout, number = bins.layout, {lot[-1]: n for n, lot in enumerate(lots)}

    def place(where: BinId) -> int:
        return -1 - geometry.apart.index(where) if isinstance(where, Apart) else where

    rules = dict(layout.merge_rules)
    return {
        "cuts": layout.cuts,
        "groups": [
            [number[level] for level in group if level in number] for group in layout.groups
        ],
        "merges": [
            {"code": geometry.apart.index(key), "host": place(host), "rule": rules.get(key)}
            for key, host in layout.merges.items()
        ],
        "manual": [
            (place(where), woe) for where, woe in layout.manual.items() if where in bins.ids
        ],
    }


def _small_bins(bins: Bins, holdout: ProfilePair | None, least: int) -> list[str]:
    """The bins and codes that are too small as they stand, and are shown all the same."""
    unmerged = replace(bins, layout=replace(bins.layout, merges={}, merge_rules=()))
    counts = [unmerged.table.counts, *map(unmerged.count, holdout or ())]
    return [
        label
        for label, *rows in zip(unmerged.table.labels, *(own.rows for own in counts), strict=False)
        if not is_enough([rows[0] or least, *rows[1:]], least)
    ]


def _chance(bins: Bins, geometry: Geometry) -> Payload:
    real = searched(bins).table.iv
    return {
        way: {"real": real, "draws": [draw_of(bins, geometry, way, n) for n in range(DRAWS)]}
        for way in WAYS
    }
