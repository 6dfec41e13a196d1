"""A table with its target, from which any column's profile can be had."""

from __future__ import annotations

from typing import Any

from ...core.variable import Target
from ...inputs import frames
from ...inputs.roles import Roles
from .base import Source
from .memory import MemorySource


def open_source(data: Any, roles: Roles, target: Target) -> Source:
    if frames.is_lazy(data):
        from .lazy import LazySource

        return LazySource(data, roles, target)
    return MemorySource(frames.as_frame(data), roles, target)
