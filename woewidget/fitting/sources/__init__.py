"""A table with its target, from which any column's profile can be had."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ...core.variable import Target
from ...inputs import frames
from ...inputs.frames import Roles
from .base import Source
from .memory import MemorySource


def open_source(data: Any, roles: Roles, target: Target, fitting: bool = True) -> Source:
    """Rows that are not for `fitting` need no target, and may lack a class."""
    if frames.is_lazy(data):
        from .lazy import LazySource

        return LazySource(data, roles, target, fitting)
    return MemorySource(frames.as_frame(data), roles, target, fitting)


def open_other_rows(data: Any, fitted: Target, target: Hashable, time: Hashable = None) -> Source:
    """Rows to try a fit on."""
    return open_source(
        data, fitted_roles(Roles(target, time=time), fitted, data), fitted, fitting=False
    )


def fitted_roles(roles: Roles, fitted: Target, data: Any) -> Roles:
    """A fit's target, weight and frequency, where no other is named and the data has them."""
    present, usual = names_in(data), Roles(fitted.name, fitted.weight, None, fitted.frequency)
    pairs = zip(roles, usual, strict=True)
    return Roles(*(name if own is None and name in present else own for own, name in pairs))


def names_in(data: Any) -> list[Hashable]:
    if frames.is_lazy(data):
        from ...inputs.engines import open_engine

        return list(open_engine(data).kinds)
    return frames.column_names(frames.as_frame(data))
