"""The ranking of a set of variables, as the summary frame, the report and the workbook show it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from ..core.bins import Bins
from ..core.checks import run_checks
from ..core.findings import VERDICTS, Change
from ..core.variable import MISSING
from ..storage.document import Document, Entry

_FIRST = (
    *("type", "iv", "cv_iv", "verdict", "strength", "gini", "ks", "bins", "trend"),
    *("missing_share", "special_share"),
)
_LAST = ("failed_checks", "notes", "keep", "label", "reviewed")
_FIGURES: WeakKeyDictionary[Bins, dict[str, Any]] = WeakKeyDictionary()


def summary(document: Document) -> pd.DataFrame:
    """In the order of the table's columns."""
    formulas = Counter(entry.bins.convention.formula for entry in document.entries.values())
    unusual = [formula for formula, _ in formulas.most_common()[1:]]
    rows = [
        _row(entry, entry.bins.convention.formula in unusual) for entry in document.entries.values()
    ]
    blank = dict.fromkeys(("strength", "trend", "failed_checks", "label"), "")
    rows += [
        blank
        | {"type": "skipped", "bins": 0, "notes": why.text, "keep": False, "reviewed": False}
        | {"verdict": why.kind if why.kind in VERDICTS else ""}
        for why in document.skipped.values()
    ]
    extra = dict.fromkeys(key for entry in document.entries.values() for key in entry.figures)
    index = pd.Index([*document.entries, *document.skipped], name="variable", tupleize_cols=False)
    return pd.DataFrame(rows, index, columns=[*_FIRST, *extra, *_LAST])


def ranked_summary(document: Document) -> pd.DataFrame:
    """As every display has it: leaks first, then by `cv_iv`, then the columns that were skipped."""
    place = {name: row for row, name in enumerate([*document.entries, *document.skipped])}
    return summary(document).iloc[[place[name] for name in (*document.ranking, *document.skipped)]]


def ranked(document: Document) -> list[Entry]:
    """The kept variables, in the same order."""
    return [entry for name in document.ranking if (entry := document.entries[name]).keep]


def changes_frame(changes: Mapping[Hashable, Sequence[Change]]) -> pd.DataFrame:
    rows = [(name, *change) for name, history in changes.items() for change in history]
    frame = pd.DataFrame(rows, columns=["variable", *Change._fields])
    frame["when"] = pd.to_datetime(frame["when"], utc=True, format="ISO8601")
    frame.insert(6, "iv_change", frame["iv_after"] - frame["iv_before"])
    return frame


def type_of(bins: Bins) -> str:
    if bins.variable.categorical:
        return "ordered" if bins.ordered else "categorical"
    return "date" if bins.variable.reading == "date" else "numeric"


def own_figures(bins: Bins) -> dict[str, Any]:
    """The part of a variable's row that its bins alone decide. It is kept as long as they are."""
    if bins not in _FIGURES:
        table, profile = bins.table, bins.profile
        weights = profile.apart.weight / (table.all_good + table.all_bad)
        shares = dict(zip(profile.apart_keys, weights, strict=True))
        _FIGURES[bins] = {
            "type": type_of(bins),
            "iv": table.iv,
            "gini": table.gini_and_ks[0],
            "ks": table.gini_and_ks[1],
            "bins": bins.ordinary,
            "trend": bins.trend.shape,
            "missing_share": shares.pop(MISSING, 0.0),
            "special_share": float(sum(shares.values())),
            "failed_checks": ", ".join(one.name for one in run_checks(bins) if not one.passed),
            "label": bins.variable.label or "",
        }
    return _FIGURES[bins]


def _row(entry: Entry, unusual_formula: bool) -> dict[str, Any]:
    bins, found = entry.bins, entry.found
    notes = [finding.text for finding in found.warnings]
    if unusual_formula:
        after_verdict = int(bool(found.verdict.remedy))
        notes.insert(after_verdict, f"Unlike other variables, {bins.convention.formula}.")
    return {
        **own_figures(bins),
        "cv_iv": found.cv_iv,
        "verdict": found.verdict.kind,
        "strength": found.strength(bins.table.iv),
        **entry.figures,
        "notes": " ".join([*notes, *bins.own_notes]),
        "keep": entry.keep,
        "reviewed": entry.reviewed,
    }
