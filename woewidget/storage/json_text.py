"""JSON laid out for people to read, and for a diff to show one bin a line."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from .migrations import Json


@dataclass(frozen=True)
class Written:
    """A variable that is already JSON text."""

    text: str


def written(entry: Json) -> Written:
    return Written(dumps(entry, "    "))


def dumps(value: Any, indent: str = "") -> str:
    """JSON with a line for each bin: anything that holds no list or object stays on one line."""
    if isinstance(value, Written):
        return value.text
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(item, (dict, list, Written)) for item in items):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {dumps(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return "[\n" + ",\n".join(inner + dumps(item, inner) for item in value) + f"\n{indent}]"
