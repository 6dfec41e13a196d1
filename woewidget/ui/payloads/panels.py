"""The data of each tab and menu. One is worked out only while a page has it open."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ...api.exports import Scope, exports_for
from ...chart.description import outline
from ...chart.draws import draw_of
from ...chart.payload import Payload
from ...codegen.call import fit_call
from ...codegen.dialects import DIALECTS
from ...core.bins import Bins
from ...core.checks import checks_in_words
from ...core.errors import WoeError
from ...core.options import METHODS
from ...core.profile import LevelProfile, NumericProfile
from ...core.stability import ENOUGH_ROWS
from ...core.statistics import bad_rate
from ...report.cells import clipboard_rows
from ...screening.chance import searched
from ..state.cut_search import repair_trend
from ..state.level_order import is_in_hand_order
from ..state.session import Session
from .scorecard import model_screen

#: A group shows this many of its largest levels. Any level can be moved by name.
_MOST_CHIPS = 40
#: The History tab shows this many of the latest changes. `history()` has them all.
_LATEST_CHANGES = 50
_MOST_TO_REPAIR = 40
_MOST_OFFERED = 12
_MOST_KEYS = 200


def _levels(session: Session) -> Payload | None:
    bins = session.editor.bins
    if not isinstance(profile := bins.profile, LevelProfile):
        return None
    # The last cell stands for levels that the data lacks.
    rates = [*bad_rate(*profile.counts.classes).tolist(), math.nan]
    rows = [*profile.counts.rows.tolist(), 0.0]
    groups = []
    for group, rate in zip(bins.layout.groups, bins.table.bad_rate.tolist(), strict=False):
        cells = {level: profile.position.get(level, -1) for level in group}
        largest = sorted(cells.items(), key=lambda pair: -rows[pair[1]])[:_MOST_CHIPS]
        largest.sort(key=lambda pair: pair[1] if profile.ordered else rates[pair[1]])
        chips = [(bins.variable.text(level), rates[cell], rows[cell]) for level, cell in largest]
        groups.append({"rate": rate, "levels": chips, "more": len(group) - len(chips)})
    order = "hand" if is_in_hand_order(bins) else bins.variable.order or ""
    return {"groups": groups, "order": order, "method": bins.rules.method}


def _stability(session: Session) -> Payload | None:
    if (past := session.study.by_period(session.editor.bins)) is None:
        return None
    return {
        "periods": past.periods,
        "labels": past.labels,
        "rates": past.bad_rate.T.tolist(),
        "outcomes": past.labelled_rows.T.tolist(),
        "shares": past.share.T.tolist(),
        "psi": np.nan_to_num(past.psi).tolist(),
        "rows": past.rows.sum(axis=1).tolist(),
        "enoughRows": ENOUGH_ROWS,
        "worst": past.worst,
    }


def _repair(session: Session) -> Payload | None:
    """The merge that would mend a broken trend."""
    editor = session.editor
    bins = editor.committed
    if not bins.trend.breaks or bins.rules.trend is None:
        return None
    if bins.ordinary > _MOST_TO_REPAIR:
        return {"obstacle": "With this many bins, Auto-bin is the quickest way to mend it."}
    if (found := editor.memo.get("repair", bins, lambda: repair_trend(bins, editor.axis))) is None:
        return {"obstacle": "A locked cut stands in the way of the merge that would mend it."}
    kept = editor.axis.cuts_of(found)
    return {
        "cuts": [n for n, cut in enumerate(editor.cuts) if cut not in kept],
        "iv": found.table.iv,
    }


def _summary(bins: Bins) -> Payload:
    failed = {name: why for name, word, why in checks_in_words(bins) if word == "Failed"}
    return {
        "bins": bins.ordinary,
        "iv": bins.table.iv,
        "trend": bins.trend.shape,
        "failed": list(failed),
        "why": [*bins.notes, *failed.values()],
    }


def _compare(session: Session) -> list[Payload] | None:
    if (pinned := session.editor.pinned) is None:
        return None
    versions = pinned, session.editor.bins
    held = [session.study.on_holdout(bins) for bins in versions]
    found = []
    for bins, other in zip(versions, held, strict=True):
        figures = {"IV": bins.table.iv, "Gini": bins.table.gini_and_ks[0]}
        if other is not None and None not in held:
            figures |= {"Hold-out IV": other.iv, "Hold-out Gini": other.gini_and_ks[0]}
        own = {"figures": figures, "labels": bins.table.labels, "same": bins.same_decisions(pinned)}
        found.append(_summary(bins) | own)
    return found


def _history(session: Session) -> list[Payload]:
    changes = list(enumerate(session.entry.history))[: -_LATEST_CHANGES - 1 : -1]
    return [change._asdict() | {"number": number} for number, change in changes]


def _methods(session: Session) -> Payload:
    editor, geometry = session.editor, session.editor.geometry(session.measure)
    methods = [
        {"name": name, "about": METHODS[name].description}
        | (
            {"error": str(bins)}
            if isinstance(bins, WoeError)
            else _summary(bins) | {"outline": outline(bins, geometry)}
        )
        for name, bins in editor.candidates().items()
    ]
    return {
        "rules": asdict(editor.draft),
        "present": _summary(editor.committed),
        "methods": methods,
    }


def _column(session: Session) -> Payload:
    """The declared codes, and the commonest values to pick more from."""
    bins, common = session.editor.committed, []
    if isinstance(profile := bins.profile, NumericProfile) and profile.grid is None:
        rows = np.diff(profile.rows)
        repeated = np.flatnonzero(rows > 1)
        common = profile.values[repeated[np.argsort(-rows[repeated])[:_MOST_OFFERED]]].tolist()
    return {
        "codes": [*map(bins.variable.text, bins.variable.special)],
        "common": [bins.variable.text(value) for value in common if math.isfinite(value)],
    }


def _exports(session: Session) -> Payload:
    scopes: list[Scope] = (
        ["set", "variable", "card"] if session.model.has_card else ["set", "variable"]
    )
    formats = {
        scope: {key: own.label for key, own in exports_for(scope).items() if key not in DIALECTS}
        for scope in scopes
    }
    dialects = [(key, dialect.title) for key, dialect in DIALECTS.items()]
    # The cells come with the menu, since a browser copies only in the moment of a click.
    cells = clipboard_rows(session.editor.committed)
    return {"formats": formats, "dialects": dialects, "cells": cells, "keys": _keys(session)}


def _keys(session: Session) -> list[tuple[int, str, bool]]:
    """The columns that SQL could pass through, and whether each looks like an identifier."""
    study = session.study
    found = {name: entry.found.verdict for name, entry in study.entries.items()} | study.skipped
    scored = {name for name, entry in study.entries.items() if entry.keep}
    keys = [
        (number, str(name), name in found and found[name].kind == "identifier")
        for number, name in enumerate(study.source.names)
    ]
    names = study.source.names
    return [key for key in keys if key[2] or names[key[0]] not in scored][:_MOST_KEYS]


def chance_draws(session: Session, way: str, count: int) -> Payload:
    editor, geometry = session.editor, session.editor.geometry(session.measure)
    bins = editor.committed
    key = bins.profile, bins.rules, bins.convention, geometry.axis, geometry.width
    real = editor.memo.get("searched", key, lambda: searched(bins).table.iv)
    draws: list[Payload] = editor.memo.get(way, key, list)
    draws += [draw_of(bins, geometry, way, number) for number in range(len(draws), count)]
    return {"real": real, "draws": draws}


def _free_file_name(session: Session) -> str:
    names = (f"bins{f'_{n}' * (n > 1)}.json" for n in count(1))
    return next(name for name in names if not Path(name).exists())


PANELS: dict[str, Callable[[Session], Any]] = {
    "levels": _levels,
    "checks": lambda session: checks_in_words(session.editor.bins),
    "stability": _stability,
    "repair": _repair,
    "code": lambda session: fit_call(session.editor.bins, "df"),
    "compare": _compare,
    "history": _history,
    "methods": _methods,
    "column": _column,
    "exports": _exports,
    "save": _free_file_name,
    "model": model_screen,
}
#: These are worked out again during a drag too.
FOLLOW_A_DRAG = ("levels", "checks", "stability", "code", "compare")
