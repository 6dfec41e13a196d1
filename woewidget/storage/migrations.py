"""Bring the JSON of an earlier format up to the present one, a version at a time."""

from __future__ import annotations

from typing import Any

from ..core.text_numbers import SPECIAL_MISSING

VERSION = 3
#: The note by which format 2 tells that a column's levels are value labels.
_LABELLED = "The file's value labels stand for its codes, so score the labels."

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


def _from_2(data: Json) -> Json:
    """A card was a coefficient for each variable. Its bins' log odds follow from their WOE."""
    # Special missing values among labels were read as NaN, and are now read as text.
    variables = [
        entry | {"gaps": [*entry["gaps"], *SPECIAL_MISSING]}
        if _LABELLED in entry["data_notes"]
        else entry
        for entry in data["variables"]
    ]
    data = data | {"variables": variables}
    if data["kind"] != "scorecard":
        return data
    old = data["scorecard"]

    def taken(source: Json, *keys: str) -> Json:
        return {key: source[key] for key in keys}

    def term(item: Json, entry: Json) -> Json:
        table = [*entry["table"], {"bin": "Unseen", "woe": 0.0}]
        bins = [
            {"bin": row["bin"], "log_odds": item["coefficient"] * row["woe"] + 0.0, "points": own}
            for row, own in zip(table, item["points"], strict=True)
        ]
        return {"name": item["name"], "definition": None, "bins": bins}

    coefficients = [
        {"value": t["coefficient"]} | taken(t, "std_error", "vif") for t in old["terms"]
    ]
    card = {
        "scaling": taken(old, "points", "odds", "pdo"),
        **taken(old, "intercept", "notes"),
        "cutoff": None,
        "terms": [term(*pair) for pair in zip(old["terms"], data["variables"], strict=True)],
        "fit": {"coefficients": coefficients} | taken(old, "intercept_error", "deviance", "steps"),
        "reference": {"shares": [item["shares"] for item in old["terms"]]}
        | taken(old, "target", "population_bad_rate", "scores"),
    }
    return data | {"scorecard": card}


_STEPS = {1: _from_1, 2: _from_2}
