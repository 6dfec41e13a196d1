"""Bring the JSON of an earlier format up to the present one, a version at a time."""

from __future__ import annotations

from typing import Any

VERSION = 2

Json = dict[str, Any]


def upgraded(data: Json) -> Json:
    for version in range(data["version"], VERSION):
        data = _STEPS[version](data) | {"version": version + 1}
    return data


def _from_1(data: Json) -> Json:
    """New rules, and new facts about the target and the weights, take their defaults."""

    def variable(entry: Json) -> Json:
        entry = dict(entry)
        notes = entry.pop("findings", None)
        findings = [
            {"kind": "note", "reason": text, "remedy": "", "detail": []} for text in notes or ()
        ]
        return entry | {
            "order": None,
            "words": [],
            "date_format": None,
            "gaps": [],
            "comma_levels": False,
            "merge_rules": [],
            "stated": [] if entry.get("automatic") else ["cuts"],
            # With weights, a single-class bin was smoothed otherwise, and it keeps that WOE.
            "pooled_smoothing": entry["target"]["weighted"],
            "assessment": None if notes is None else {"cv_iv": None, "findings": findings},
            "figures": entry.get("figures", {}),
            "history": [],
            "reviewed": False,
            "before_editing": None,
        }

    skipped = [item | {"kind": "note"} for item in data["skipped"]]
    return data | {"variables": list(map(variable, data["variables"])), "skipped": skipped}


_STEPS = {1: _from_1}
