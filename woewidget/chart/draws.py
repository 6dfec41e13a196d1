"""The draws of the Chance tab: the IV that the search finds in each, and its bins."""

from __future__ import annotations

import numpy as np

from ..core.bins import Bins
from ..screening.chance import searched_by_chance
from .geometry import MEASURES, Geometry, heights_of
from .payload import Payload


def draw_of(bins: Bins, geometry: Geometry, way: str, number: int) -> Payload:
    """Groups of levels have no outline, since they are seldom neighbours on the axis."""
    found = searched_by_chance(bins, way, number)
    draw: Payload = {"iv": round(found.table.iv, 6)}
    if bins.variable.categorical:
        return draw
    xs = geometry.axis.spots(found.layout.cuts).clip(0, 1) * geometry.width
    heights = {name: heights_of(found.table, name)[: found.ordinary] for name in MEASURES}
    return draw | {name: np.round(own, 3).tolist() for name, own in {"xs": xs, **heights}.items()}
