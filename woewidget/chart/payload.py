"""Plain data for a browser. js/src/payloads.js gives the meaning of every field."""

from __future__ import annotations

import json
import math
from typing import Any

Payload = dict[str, Any]


def as_json(value: Any) -> str:
    """Each payload travels as one text, since ipywidgets would search lists item by item."""
    try:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))
    except ValueError:
        return as_json(_without_nan(value))


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
