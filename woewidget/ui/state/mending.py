"""Which cuts to remove to mend a broken trend."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.bins import Bins
from ...core.statistics import woe_and_iv
from ...core.trend import find_trend


class Mend(NamedTuple):
    """The cuts to remove, by number; the IV after that; and whether the trend then holds."""

    cuts: list[int]
    iv: float
    works: bool


def mend(bins: Bins) -> Mend:
    """Merge beside a reversal, each time leaving the fewest reversals and then the most IV."""
    table, count = bins.table, bins.ordinary
    good, bad = table.counts.good[:count], table.counts.bad[:count]
    locked = {n for n, cut in enumerate(bins.layout.cuts) if cut in bins.layout.locked}

    def outcome(kept: list[int]) -> tuple[tuple[tuple[int, int], ...], float]:
        goods, bads = (np.add.reduceat(part, [0, *(n + 1 for n in kept)]) for part in (good, bad))
        terms = woe_and_iv(goods, bads, table.all_good, table.all_bad, table.padding)[1]
        return find_trend(goods, bads, bins.trend.wanted).breaks, float(terms.sum())

    kept = list(range(count - 1))
    breaks, iv = outcome(kept)
    while breaks:
        first, second = breaks[0]
        choices = [cut for cut in kept[max(first - 1, 0) : second + 1] if cut not in locked]
        if not choices:
            break
        options = [
            (rest, *outcome(rest)) for rest in ([n for n in kept if n != cut] for cut in choices)
        ]
        kept, breaks, iv = min(options, key=lambda option: (len(option[1]), -option[2]))
    removed = sorted(set(range(count - 1)) - set(kept))
    return Mend(removed, iv + float(table.iv_terms[count:].sum()), not breaks)
