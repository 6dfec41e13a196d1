"""Count a lazy frame by bin pattern, inside its engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import narwhals as nw
import numpy as np

from ...core.bins import Bins
from ...core.decimals import Floats
from ...core.plan import Plan, make_plan
from ...inputs.engines.base import Engine
from ...inputs.engines.outcome import LazyOutcome
from ...inputs.frames import require_column
from .base import Patterns

#: With more patterns than this, about this many are drawn.
MOST_PATTERNS = 200_000
SEED = 0
_PRIME = 2**31 - 1
#: A float holds every whole number up to this.
_EXACT = 2**53


def count_patterns(engine: Engine, outcome: LazyOutcome, binned: Sequence[Bins]) -> Patterns:
    """A pattern is drawn by its bins alone, never by its outcomes, so a fit stays unbiased.

    Its lot is a sum of a seeded random number for each of its bins. So it is the same in every
    engine and for any order of the rows.
    """
    plans = {f"c{n}": _plan(engine, bins) for n, bins in enumerate(binned)}
    frame, rng, sampled = outcome.beside(plans), np.random.default_rng(SEED), 1.0
    if outcome.rows > MOST_PATTERNS:
        factors = rng.integers(1, _PRIME, (len(plans), 2)).tolist()
        terms = []
        for name, (first, second) in zip(plans, factors, strict=True):
            row = nw.col(name).cast(nw.Int64) + 2
            terms.append((row * first + row * row * second) % _PRIME)
        frame = frame.with_columns(lot=nw.sum_horizontal(*terms) % _PRIME)
        [distinct] = engine.distinct_counts(frame.to_native(), ["lot"])
        if distinct > MOST_PATTERNS / 2:  # that count is rough, and differs between engines
            exact = frame.group_by("lot").agg(nw.len()).select(size=nw.len())
            sampled = min(MOST_PATTERNS / float(engine.fetch(exact.to_native())["size"][0]), 1.0)
            frame = frame.filter(nw.col("lot") < int(sampled * _PRIME))
    share, square = nw.col("share"), (nw.col("good") + nw.col("bad")) ** 2 / nw.col("times")
    frame = frame.with_columns(s0=square, s1=square * share, s2=square * share * share)
    sizes = {name: len(bins.ids) + 1 for name, bins in zip(plans, binned, strict=True)}
    rows, got = _summed(engine, frame, sizes, ["good", "bad", "s0", "s1", "s2"])
    squares = np.array([got[name] for name in ("s0", "s1", "s2")])
    return Patterns.of(rows, (got["good"], got["bad"]), lambda: squares, outcome.weights, sampled)


def _plan(engine: Engine, bins: Bins) -> Plan:
    require_column(bins.variable.name, engine.kinds)
    return make_plan(bins, "index")


def _summed(
    engine: Engine, frame: Any, sizes: dict[str, int], sums: list[str]
) -> tuple[list[Any], dict[str, Floats]]:
    """Each pattern's rows and sums, sorted, since an engine returns its groups in any order.

    The rows run from -1, and travel as the digits of a few long numbers. A column for each would
    take several times the memory, in the engine and here.
    """
    words: dict[str, dict[str, int]] = {}
    place = _EXACT
    for name, size in sizes.items():
        if place * size > _EXACT:
            words[word := f"word{len(words)}"], place = {}, 1
        words[word][name], place = place, place * size
    keys = {
        word: nw.sum_horizontal((nw.col(n).cast(nw.Int64) + 1) * at for n, at in places.items())
        for word, places in words.items()
    }
    summed = frame.with_columns(**keys).group_by(*keys).agg(nw.col(*sums).sum())
    got = engine.fetch(summed.to_native())
    order = np.lexsort([got[word] for word in words])
    numbers = {word: got[word][order].astype(np.int64) for word in words}
    rows = [
        (numbers[word] // place % sizes[name] - 1).astype(np.int16)
        for word, places in words.items()
        for name, place in places.items()
    ]
    return rows, {name: got[name][order].astype(float) for name in sums}
