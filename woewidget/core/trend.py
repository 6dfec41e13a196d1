"""The shape of the bad rate across bins, and where it breaks a rule."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

import numpy as np

from .decimals import Flags, Floats, Ints
from .statistics import bad_rate

#: Bad rates closer than this are equal, so that rounding in weights cannot break a trend.
TIE = 1e-11

MONOTONIC = ("increasing", "decreasing", "flat", "unordered")
#: Neighbouring bins, by their rows.
Pairs = tuple[tuple[int, int], ...]


class Trend(NamedTuple):
    """The shape found, the shape it is held to, and the neighbours that go against that."""

    shape: str
    wanted: str
    breaks: Pairs = ()


UNORDERED = Trend("unordered", "unordered")


def steps(rates: Floats) -> Ints:
    """+1, 0 or -1 for each move of the bad rate along the last axis."""
    change = rates[..., 1:] - rates[..., :-1]
    return (change > TIE).astype(np.intp) - (change < -TIE)


def count_breaks(moves: Ints, rule: str | None) -> Ints:
    """The fewest steps along the last axis that go against a trend rule."""
    if rule is None:
        return np.zeros(moves.shape[:-1], np.intp)
    if rule == "auto_shape":
        return np.minimum(count_breaks(moves, "peak"), count_breaks(moves, "valley"))
    if rule in ("peak", "valley"):
        return _breaks_by_turn(moves if rule == "peak" else -moves).min(axis=-1)
    falls, rises = (moves < 0).sum(axis=-1), (moves > 0).sum(axis=-1)
    return {"increasing": falls, "decreasing": rises}.get(rule, np.minimum(falls, rises))


def is_rising(good: Floats, bad: Floats) -> Flags:
    """The sign of Spearman's correlation between the cells' order and the target."""
    weight = good + bad
    rank = weight.cumsum(axis=-1) - weight / 2
    bads, goods = (np.einsum("...i,...i", part, rank) for part in (bad, good))
    return bads * good.sum(axis=-1) >= goods * bad.sum(axis=-1) * (1 - TIE)


def direction(good: Floats, bad: Floats) -> str:
    return "increasing" if is_rising(good, bad) else "decreasing"


def find_trend(good: Floats, bad: Floats, rule: str | None) -> Trend:
    """Judge bins in order. Empty bins are passed over, and ties break nothing."""
    filled = np.flatnonzero(good + bad > 0)
    moves = steps(bad_rate(good[filled], bad[filled]))
    runs = tuple(move for move, _ in groupby(filter(None, moves.tolist())))
    shapes = {(): "flat", (1,): "increasing", (-1,): "decreasing", (1, -1): "peak"}
    shape = (shapes | {(-1, 1): "valley"}).get(runs, "irregular")
    if rule == "auto_shape":
        # The simplest shape that is broken least.
        simplest = (direction(good, bad), "increasing", "decreasing", "valley", "peak")
        rule = min(simplest, key=lambda name: int(count_breaks(moves, name)))
    if rule is None or rule == "auto":
        rule = shape if shape in ("increasing", "decreasing") else direction(good, bad)
    return Trend(shape, rule, () if shape == rule else _pairs_against(filled, moves, rule))


def reversals(risk: Floats, filled: Ints, shape: str) -> Pairs:
    """The neighbours among the `filled` bins whose risk, by any measure, goes against a shape."""
    return _pairs_against(filled, steps(risk[filled]), shape)


def _pairs_against(filled: Ints, moves: Ints, shape: str) -> Pairs:
    along = moves if shape in ("increasing", "peak") else -moves
    turn = int(_breaks_by_turn(along).argmin()) if shape in ("peak", "valley") else len(along)
    against = np.flatnonzero(np.where(np.arange(len(along)) < turn, along < 0, along > 0))
    return tuple((int(filled[i]), int(filled[i + 1])) for i in against)


def _breaks_by_turn(moves: Ints) -> Ints:
    """For a peak after each number of steps: the falls before it plus the rises after it."""
    start = np.zeros((*moves.shape[:-1], 1), np.intp)
    falls = np.concatenate([start, np.cumsum(moves < 0, axis=-1)], axis=-1)
    rises = np.concatenate([start, np.cumsum(moves > 0, axis=-1)], axis=-1)
    return falls + rises[..., -1:] - rises
