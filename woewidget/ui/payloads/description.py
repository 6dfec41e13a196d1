"""The description of a variable, from which the page works out the figures of any cuts.

It has two parts. The *axis* holds the stops with their running sums, and seldom changes. The
*variable* holds the cuts, the special bins, the rules and the convention.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...core.bins import Bins
from ...core.decimals import Floats
from ...core.findings import UNUSABLE, Finding
from ...core.options import THIN_CLASS
from ...core.profile import AnyProfile, LevelProfile, NumericProfile
from ...core.stability import ProfilePair
from ...core.statistics import STRENGTHS, strength
from ...core.table import Table
from ...core.variable import MISSING, Apart
from ...screening.suspects import vouching
from ..state.axes import Axis, LevelAxis
from ..state.contribution import Sliced
from ..state.cut_search import size_rules
from ..state.geometry import WOE_BOTTOM, Geometry, heights_of
from ..state.session import Session
from ..state.standing import SlicedScores
from . import Payload, as_json
from .scorecard import part_in_model, part_in_standing_card

_IN_PLACE_OF_STRENGTH = {"leak": "misleading", "identifier": "misleading", "suspect": "in doubt"}


class _Sums(NamedTuple):
    """Some sums over one set of rows, such as its good and bad weight."""

    #: For each of some cuts, the sums of the ordinary values on its left.
    running: Callable[[Floats], Floats]
    #: The sums of all ordinary values, and those of each code. None is for unseen levels.
    total: Floats
    apart: dict[Apart | None, Floats]


def describe(session: Session) -> tuple[str, Payload]:
    """The axis, already as JSON, and the variable."""
    editor, own, scored = session.editor, session.contribution, session.sliced_scores
    bins, geometry = editor.committed, editor.geometry(session.measure)
    depends_on = geometry.axis, geometry.apart, own and own.sliced.others, scored

    def axis_part() -> tuple[dict[str, _Sums], ProfilePair | None, str]:
        samples = {"training": _sample(bins, geometry.axis, bins.profile)}
        if (pair := session.study.holdout_profiles(bins)) is not None:
            samples["holdout"] = _sample(bins, geometry.axis, pair.labelled)
            samples["population"] = _sample(bins, geometry.axis, pair.everyone)
        if own is not None:
            samples["model"] = _sliced_sample(own.sliced, own.sliced.others.sums.T)
        if scored is not None:
            samples["card"] = _sliced_sample(scored, scored.sums)
        return samples, pair, as_json(_axis(geometry, samples))

    samples, pair, axis = editor.memo.get("axis", depends_on, axis_part)
    # The model is summed between the stops and the cuts alone.
    best = None if own or scored else editor.best_between_stops()
    extra = sorted({*editor.cuts, *([] if best is None else [best])})
    variable = {
        "key": session.names.index(session.name),
        "revision": len(editor.revisions) - 1,
        "name": bins.variable.title,
        "label": bins.variable.label or "",
        "cuts": editor.cuts,
        "locked": bins.layout.locked,
        "extraStops": _stops(geometry, samples, np.array(extra)),
        "groupLabels": bins.own_labels if bins.variable.categorical else None,
        "codes": [_code(bins, key, samples) for key in geometry.apart],
        "manual": [*bins.table.manual.items()],
        "samples": _totals(bins, samples, pair),
        "convention": _convention(bins),
        "rules": _rules(bins, geometry.axis),
        "plot": _plot(geometry),
        "judged": _judged(session),
        "pinned": editor.pinned
        and {"iv": editor.pinned.table.iv, "outline": outline(editor.pinned, geometry)},
        "model": own and part_in_model(session, own),
        "standing": scored and part_in_standing_card(session, scored),
    }
    return axis, variable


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


def _sample(bins: Bins, axis: Axis, profile: AnyProfile) -> _Sums:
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

    return _Sums(running, np.array([part[-1] for part in sums]), apart)


def _sliced_sample(sliced: Sliced | SlicedScores, sums: Floats) -> _Sums:
    slices = sliced.slices
    running = np.vstack([np.zeros(sums.shape[1]), sums[: slices.ordinary].cumsum(axis=0)])
    return _Sums(
        lambda cuts: running[sliced.edges.searchsorted(sliced.axis.edges(cuts)) + 1],
        running[-1],
        {key: sums[row] for key, row in slices.route.items()},
    )


def _stops(geometry: Geometry, samples: dict[str, _Sums], values: Floats) -> Payload:
    axis = geometry.axis
    return {
        "values": values.tolist(),
        "texts": [axis.text(value) for value in values.tolist()],
        "xs": (axis.spots(values) * geometry.width).round(5).tolist(),
        "sums": {name: _short(sample.running(values)) for name, sample in samples.items()},
    }


def _short(sums: Floats) -> list[object]:
    """Whole numbers are written without their ".0", which is also much quicker."""
    is_whole = ((sums == sums.round()) & (abs(sums) < 2**53)).all()
    return (sums.astype(np.int64) if is_whole else sums).tolist()


def _axis(geometry: Geometry, samples: dict[str, _Sums]) -> Payload:
    axis = geometry.axis
    levels = [*map(axis.variable.text, axis.order)] if isinstance(axis, LevelAxis) else None
    return {
        "mode": axis.mode,
        "stops": _stops(geometry, samples, axis.stops),
        "round": np.flatnonzero(np.isin(axis.stops, axis.round_stops)).tolist(),
        "ticks": [(spot * geometry.width, text) for spot, text in axis.ticks()],
        "levels": levels,
    }


def _code(bins: Bins, key: Apart, samples: dict[str, _Sums]) -> Payload:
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


def _totals(bins: Bins, samples: dict[str, _Sums], pair: ProfilePair | None) -> Payload:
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


def _plot(geometry: Geometry) -> Payload:
    return {
        "measure": geometry.measure,
        "low": geometry.low,
        "high": geometry.high,
        "bottom": WOE_BOTTOM,
        "width": geometry.width,
        "slots": geometry.slots.tolist(),
    }


def _judged(session: Session) -> Payload:
    """What the kernel has found about the committed bins."""
    editor, entry = session.editor, session.entry
    bins, found, best = editor.committed, entry.found, editor.best()
    word = _IN_PLACE_OF_STRENGTH.get(found.verdict.kind) or found.strength(bins.table.iv)
    # The word follows a drag only where it is that of the IV itself.
    words = [*STRENGTHS, (None, strength(np.inf))] if word == strength(bins.table.iv) else []
    if found.verdict.kind in ("noise", "slight") or not words:
        words = [(None, word)]
    return {
        "cvIv": found.cv_iv,
        "ivChange": editor.iv_change,
        "strengths": words,
        "trusted": found.verdict.kind not in (*UNUSABLE, "suspect"),
        "findings": [_finding(bins, f) for f in (found.verdict, *found.remarks) if f.kind],
        "notes": [*_empty_bins(bins), *bins.own_notes, *bins.variable.target.notes],
        "best": {"iv": best.table.iv, "proven": bool(best.proven and not best.layout.merges)},
        "edited": editor.edited,
        "keep": entry.keep,
        "reviewed": entry.reviewed,
        "vouched": act.reason if (act := vouching(entry)) else "",
        "changes": len(entry.history),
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
