"""The description of a variable, from which the page works out the figures of any cuts.

It has two parts. The *axis* holds the stops with their running sums, and seldom changes. The
*variable* holds the cuts, the special bins, the rules and the convention.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.decimals import Floats
from ..core.findings import UNUSABLE, Finding
from ..core.options import THIN_CLASS
from ..core.profile import AnyProfile, LevelProfile, NumericProfile
from ..core.stability import ProfilePair
from ..core.statistics import STRENGTHS, strength
from ..core.table import Table
from ..core.variable import MISSING, Apart
from ..methods.problem import CutProblem, cut_problem
from ..screening.suspects import vouching
from ..storage.document import Entry
from .axes import Axis, LevelAxis
from .geometry import WOE_BOTTOM, Geometry, heights_of
from .payload import Payload

_MOST_BARS = 14
#: The word for an IV below each limit.
IV_WORDS = [*STRENGTHS, (None, strength(np.inf))]
_IN_PLACE_OF_STRENGTH = {"leak": "misleading", "identifier": "misleading", "suspect": "in doubt"}


class Sums(NamedTuple):
    """Some sums over one set of rows, such as its good and bad weight."""

    #: For each of some cuts, the sums of the ordinary values on its left.
    running: Callable[[Floats], Floats]
    #: The sums of all ordinary values, and those of each code. None is for unseen levels.
    total: Floats
    apart: dict[Apart | None, Floats]


Samples = dict[str, Sums]


def samples_of(bins: Bins, axis: Axis, holdout: ProfilePair | None) -> Samples:
    samples = {"training": _sample(bins, axis, bins.profile)}
    if holdout is not None:
        samples["holdout"] = _sample(bins, axis, holdout.labelled)
        samples["population"] = _sample(bins, axis, holdout.everyone)
    return samples


def variable_part(
    bins: Bins, geometry: Geometry, samples: Samples, holdout: ProfilePair | None
) -> Payload:
    """All that follows from the bins themselves."""
    return {
        "name": bins.variable.title,
        "label": bins.variable.label or "",
        "cuts": geometry.axis.cuts_of(bins),
        "groupLabels": bins.own_labels if bins.variable.categorical else None,
        "codes": [_code(bins, key, samples) for key in geometry.apart],
        "manual": [*bins.table.manual.items()],
        "samples": _totals(bins, samples, holdout),
        "convention": _convention(bins),
        "rules": _rules(bins, geometry.axis),
        "plot": plot_of(geometry),
    }


def outline(bins: Bins, geometry: Geometry) -> list[tuple[float, float, float]]:
    """Other bins as steps of left, right and height. Bins of another type have none here."""
    axis = geometry.axis
    if bins.variable.categorical != isinstance(axis, LevelAxis):
        return []
    if isinstance(axis, LevelAxis):
        # These groups need not be neighbours in the present order, so one can take several steps.
        runs = [(row, len([*run])) for row, run in groupby(map(bins.level_rows.get, axis.order))]
        rows, cuts = [row for row, _ in runs], np.cumsum([size for _, size in runs])[:-1].tolist()
    else:
        rows, cuts = [*range(bins.ordinary)], list(bins.layout.cuts)
    ends = (np.array([0, *axis.spots(cuts), 1]).clip(0, 1) * geometry.width).tolist()
    heights = heights_of(bins.table, geometry.measure)
    return [
        (left, right, np.nan if row is None else heights[row])
        for row, left, right in zip(rows, ends, ends[1:], strict=False)
    ]


def _sample(bins: Bins, axis: Axis, profile: AnyProfile) -> Sums:
    """The rows, the good weight and the bad weight."""
    apart: dict[Apart | None, Floats] = dict(
        zip(profile.apart_keys, np.array(profile.apart.totals).T, strict=True)
    )
    sums: Sequence[Floats]
    if isinstance(profile, NumericProfile):
        sums, closed = (profile.rows, profile.good, profile.bad), bins.convention.closed

        def edges(cuts: Floats) -> np.ndarray:
            return profile.edges(cuts, closed)

    elif profile is bins.profile:
        sums, edges = (axis.rows, axis.good, axis.bad), axis.edges
    else:
        assert isinstance(profile, LevelProfile) and isinstance(axis, LevelAxis)
        # After the levels on the axis come a cell for each code, and one for all other levels.
        codes = bins.variable.special
        others = [*(Apart("special", code) for code in codes), MISSING, None]
        cell = {level: n for n, level in enumerate([*axis.order, *codes, MISSING])}
        into = [cell.get(bins.matching.find(level), len(cell)) for level in profile.levels]
        cells = np.array(profile.counts.pooled(np.array(into, np.intp), len(cell) + 1).totals)
        for key, own in zip(others, cells[:, axis.size :].T, strict=True):
            apart[key] = apart.get(key, 0.0) + own
        sums = [np.append(0.0, part[: axis.size].cumsum()) for part in cells]
        edges = axis.edges

    def running(cuts: Floats) -> Floats:
        at = edges(cuts)
        return np.array([part[at] for part in sums]).T

    return Sums(running, np.array([part[-1] for part in sums]), apart)


def stop_list(geometry: Geometry, samples: Samples, values: Floats) -> Payload:
    axis = geometry.axis
    return {
        "values": values.tolist(),
        "texts": [axis.text(value) for value in values.tolist()],
        "xs": (axis.spots(values) * geometry.width).round(5).tolist(),
        "sums": {name: compact(sample.running(values)) for name, sample in samples.items()},
    }


def compact(sums: Floats) -> list[object]:
    """Whole numbers are written without their ".0", which is also much quicker."""
    is_whole = ((sums == sums.round()) & (abs(sums) < 2**53)).all()
    return (sums.astype(np.int64) if is_whole else sums).tolist()


def axis_part(geometry: Geometry, samples: Samples) -> Payload:
    axis = geometry.axis
    levels = [*map(axis.variable.text, axis.order)] if isinstance(axis, LevelAxis) else None
    return {
        "mode": axis.mode,
        "stops": stop_list(geometry, samples, axis.stops),
        "round": np.flatnonzero(np.isin(axis.stops, axis.round_stops)).tolist(),
        "ticks": [(spot * geometry.width, text) for spot, text in axis.ticks()],
        "levels": levels,
    }


def _code(bins: Bins, key: Apart, samples: Samples) -> Payload:
    row, label = bins.route[key], bins.variable.apart_text(key)
    merges = list(bins.layout.merges)
    return {
        "label": label,
        "short": bins.variable.text(key.code) if key.kind == "special" else label,
        "bin": row if row < bins.ordinary else None,
        "specialBin": None if row < bins.ordinary else row - bins.ordinary,
        "merged": merges.index(key) + 1 if key in merges else 0,
        "rule": dict(bins.layout.merge_rules).get(key),
        "sums": {
            name: sample.apart.get(key, np.zeros(len(sample.total))).tolist()
            for name, sample in samples.items()
        },
    }


def _totals(bins: Bins, samples: Samples, pair: ProfilePair | None) -> Payload:
    found: Payload = {}
    for name, sample in samples.items():
        unseen = [sums for key, sums in sample.apart.items() if key not in bins.route]
        found[name] = {
            "total": sample.total.tolist(),
            "unseen": sum(unseen, np.zeros(len(sample.total))).tolist(),
        }
    found["training"] |= _row_weights(bins.table)
    if pair is not None:
        found["holdout"] |= _row_weights(replace(bins.table, weights=pair.labelled.weights))
        found["population"]["meanRow"] = pair.everyone.weights.mean
    return found


def _row_weights(table: Table) -> Payload:
    each = table.weights
    return {
        "padding": table.padding,
        "meanRow": each.mean,
        "meanRows": (each.good_mean, each.bad_mean),
        "effectiveRows": (each.good, each.bad),
    }


def _convention(bins: Bins) -> Payload:
    convention, target = bins.convention, bins.variable.target
    return {
        "closed": convention.closed,
        "factor": convention.factor,
        "formula": convention.formula,
        "target": target.description,
        "weighted": target.weighted,
        "fractional": not target.bad,
    }


def size_rules(bins: Bins, axis: Axis) -> CutProblem:
    """The rules that both bins beside a cut must meet for its place to be allowed."""
    problem = cut_problem(bins, axis.good, axis.bad, axis.good, axis.good)
    return problem.under(min_share=bins.rules_in_force.small)


def _rules(bins: Bins, axis: Axis) -> Payload:
    limits = size_rules(bins, axis)
    return {
        "ordered": bins.ordered,
        "trend": bins.rules.trend,
        "smallShare": bins.rules_in_force.small,
        "thinRows": bins.rules.min_class_rows or THIN_CLASS,
        "leastWeight": limits.least_weight,
        "classFloor": limits.class_floor,
    }


def plot_of(geometry: Geometry) -> Payload:
    return {
        "measure": geometry.measure,
        "low": geometry.low,
        "high": geometry.high,
        "bottom": WOE_BOTTOM,
        "width": geometry.width,
        "slots": geometry.slots.tolist(),
    }


def judged_part(entry: Entry, bins: Bins, best: Bins) -> Payload:
    """What only Python can find about these bins. `best` has the most IV under their rules."""
    found = entry.found
    word = _IN_PLACE_OF_STRENGTH.get(found.verdict.kind) or found.strength(bins.table.iv)
    # The word follows a drag only where it is that of the IV itself.
    words = IV_WORDS if word == strength(bins.table.iv) else []
    if found.verdict.kind in ("noise", "slight") or not words:
        words = [(None, word)]
    return {
        "cvIv": found.cv_iv,
        "strengths": words,
        "trusted": found.verdict.kind not in (*UNUSABLE, "suspect"),
        "findings": [_finding(bins, f) for f in (found.verdict, *found.remarks) if f.kind],
        "notes": [*_empty_bins(bins), *bins.own_notes, *bins.variable.target.notes],
        "best": {"iv": best.table.iv, "proven": bool(best.proven and not best.layout.merges)},
        "keep": entry.keep,
        "reviewed": entry.reviewed,
        "vouched": act.reason if (act := vouching(entry)) else "",
        "changes": len(entry.history),
    }


def list_row(entry: Entry) -> Payload:
    """A variable in the list of all."""
    bins, kinds = entry.bins, {finding.kind: finding for finding in entry.found.findings}
    shifts = [entry.figures.get(key, math.nan) for key in ("psi", "worst_period_psi")]
    # Up is safer, whatever the variable's sign and scale.
    woe = np.nan_to_num(bins.table.safety).clip(-9, 9).round(2).tolist()
    return {
        "name": bins.variable.title,
        "label": bins.variable.label or "",
        "iv": bins.table.iv,
        "cvIv": entry.found.cv_iv,
        "psi": max((psi for psi in shifts if not math.isnan(psi)), default=None),
        "unstable": "unstable" in kinds,
        "verdict": entry.found.verdict.kind,
        "trend": bins.trend.shape,
        "codes": [*map(bins.variable.text, kinds["codes"].detail)] if "codes" in kinds else [],
        "keep": entry.keep,
        "edited": entry.automatic is not None or bins.by_hand,
        "reviewed": entry.reviewed,
        "note": " ".join(finding.text for finding in entry.found.warnings),
        "woe": woe[: bins.ordinary : math.ceil(bins.ordinary / _MOST_BARS) or 1],
        "apart": woe[bins.ordinary :][:3],
    }


def _empty_bins(bins: Bins) -> list[str]:
    """An empty interval may have no width on the chart, and so no room for its flag."""
    rows = np.flatnonzero(bins.table.counts.rows[: bins.ordinary] == 0)[:3].tolist()
    return [f"Bin {row + 1} holds no rows. Merge it with a neighbour." for row in rows]


def _finding(bins: Bins, finding: Finding) -> Payload:
    """Where one click is the remedy, a button takes the place of the words."""
    kind, remedy = finding.kind, None
    if kind == "codes":
        codes = [
            code if isinstance(code, str) else bins.variable.text(code) for code in finding.detail
        ]
        remedy = "Declare", {"action": "add_codes", "values": codes, "numbers": True}
    elif kind == "turn":
        trend = finding.detail[0]
        remedy = f"Use {trend}", {"action": "adopt", "method": "optimal", "trend": trend}
    elif kind == "order":
        remedy = "Use this order", {"action": "order", "value": "natural"}
    text = finding.reason if remedy else finding.text
    name, colon, rest = text.partition(": ")
    if not (colon and name.lower() in (kind, f"likely {kind}")):
        name, rest = kind.capitalize(), text
    return {"kind": kind, "name": name, "text": rest, "remedy": remedy}
