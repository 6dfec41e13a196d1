"""The ranking of a set of variables, as the summary frame, the report and the workbook show it."""

from __future__ import annotations

from collections import Counter
from typing import Any

import pandas as pd

from ..core.bins import Bins
from ..core.checks import run_checks
from ..core.statistics import strength
from ..core.variable import MISSING
from ..storage.document import Document

_FIRST = ("type", "iv", "strength", "gini", "ks", "bins", "trend", "missing_share", "special_share")
_LAST = ("failed_checks", "notes", "keep", "label")


def summary(document: Document) -> pd.DataFrame:
    formulas = Counter(bins.convention.formula for bins in document.bins.values())
    odd = {
        formula: [f"Unlike other variables, {formula}."]
        for formula, _ in formulas.most_common()[1:]
    }
    rows = [
        _row(bins)
        | dict(document.figures.get(name, {}))
        | {
            "notes": " ".join(
                [
                    *odd.get(bins.convention.formula, ()),
                    *document.findings.get(name, ()),
                    *bins.all_notes,
                ]
            ),
            "keep": name not in document.dropped,
        }
        for name, bins in document.bins.items()
    ]
    blank = dict.fromkeys(("strength", "trend", "failed_checks", "label"), "")
    rows += [
        blank | {"type": "skipped", "bins": 0, "notes": reason, "keep": False}
        for reason in document.skipped.values()
    ]
    extra = dict.fromkeys(key for figures in document.figures.values() for key in figures)
    index = pd.Index([*document.bins, *document.skipped], name="variable", tupleize_cols=False)
    frame = pd.DataFrame(rows, index, columns=[*_FIRST, *extra, *_LAST])
    return frame.sort_values("iv", ascending=False, kind="stable")


def ranked(document: Document) -> list[Bins]:
    """The kept variables, by falling IV."""
    kept = [bins for name, bins in document.bins.items() if name not in document.dropped]
    return sorted(kept, key=lambda bins: -bins.table.iv)


def type_of(bins: Bins) -> str:
    if bins.variable.categorical:
        return "ordered" if bins.ordered else "categorical"
    return "date" if bins.variable.reading == "date" else "numeric"


def _row(bins: Bins) -> dict[str, Any]:
    table, profile = bins.table, bins.profile
    shares = dict(
        zip(
            profile.apart_keys, profile.apart.weight / (table.all_good + table.all_bad), strict=True
        )
    )
    missing = shares.pop(MISSING, 0.0)
    figures = (table.iv, strength(table.iv), *table.gini_and_ks, bins.ordinary, bins.trend.shape)
    return dict(
        zip(_FIRST, (type_of(bins), *figures, missing, float(sum(shares.values()))), strict=True)
    ) | {
        "failed_checks": ", ".join(check.name for check in run_checks(bins) if not check.passed),
        "label": bins.variable.label or "",
    }
