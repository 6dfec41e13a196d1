"""Line levels up as the cells of a ladder, pooling the rare ones."""

from __future__ import annotations

import numpy as np

from ..core.counts import SLACK, sum_by
from ..core.decimals import Ints
from ..core.errors import plural
from ..core.options import Rules
from ..core.profile import LevelProfile
from ..core.statistics import bad_rate
from .grouping import EXACT_LEVELS

#: With no `rare_share`, levels of fewer rows than this are pooled when there are many levels.
RARE_ROWS = 10


def line_up(profile: LevelProfile, rules: Rules) -> tuple[Ints, list[str]]:
    """Each level's cell, and a note on any pooling.

    Ordered levels keep their order, and a rare one joins the level before it. Others go in
    order of bad rate, with the rare ones as one cell.
    """
    weight = profile.counts.weight
    if rules.rare_share is not None:
        least = rules.rare_share * (weight.sum() + profile.apart.weight.sum())
        rule = f"below rare_share={rules.rare_share:g}"
    else:
        many = len(weight) > EXACT_LEVELS and not profile.ordered
        least = RARE_ROWS * profile.weights.least if many else 0.0
        rule = f"of fewer than {RARE_ROWS} rows (rare_share=0 turns this off)"
    rare = weight < least * (1 - SLACK)
    pooled = int(rare.sum())
    notes = [f"Pooled {plural(pooled, 'rare level')} {rule}."] if pooled > 1 else []
    if profile.ordered:
        return (np.cumsum(~rare & (weight > 0)) - 1).clip(0), notes
    unit = np.arange(len(weight))
    if rare.any():
        unit[rare] = rare.argmax()
    unit[np.bincount(unit, weight)[unit] == 0] = unit[weight.argmax()]
    _, unit = np.unique(unit, return_inverse=True)
    rates = bad_rate(sum_by(unit, profile.counts.good), sum_by(unit, profile.counts.bad))
    return np.argsort(np.argsort(rates.round(11), kind="stable"))[unit], notes
