"""Count many columns in one pass: stack them, and group by column and value."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.batches import batched
from ...core.counts import Counts
from ...core.errors import WoeError
from ...core.limits import MAX_LEVELS
from ...core.plan import Plan
from ...core.profile import FINEST_PLACE
from .base import Engine, Typed
from .outcome import LazyOutcome

#: Columns with up to this many distinct values are always counted exactly.
EXACT_VALUES = 50_000
#: The engines' estimates of distinct counts can be a third off.
TOO_MANY = 1.5 * max(EXACT_VALUES, MAX_LEVELS)
GRID_DIGITS = 4
#: Columns stacked in one query; more would slow the engines' planners.
BATCH = 200
#: A grid can have 50,000 cells and more, each held by the engine and then by Python.
GRID_BATCH = 8
#: A Unicode noncharacter, which is reserved for a program's own use.
_NULL = "\ufdd0"


class Item(NamedTuple):
    """Something to count by: a column, or the `part` of it that a function leaves non-null."""

    column: Typed | Plan
    part: Callable[[nw.Expr], nw.Expr] | None = None
    #: Count on a grid of this many significant digits, with cells closed on this side.
    grid: tuple[int, str] | None = None

    @property
    def is_text(self) -> bool:
        return isinstance(self.column, Typed) and self.column.form == "text"


class Cells(NamedTuple):
    """An item's distinct values or grid cells, null included, and the period of each."""

    keys: np.ndarray
    counts: Counts
    periods: np.ndarray

    def take(self, chosen: np.ndarray) -> Cells:
        rows = np.flatnonzero(chosen)
        return Cells(self.keys[rows], self.counts.take(rows), self.periods[rows])


class Survey(NamedTuple):
    distinct: int
    filled: int
    low: Any
    high: Any


#: A time column, and the function from its values to period numbers.
Timing = tuple[Typed, Callable[[nw.Expr], nw.Expr]]


class Aggregator:
    def __init__(self, engine: Engine, outcome: LazyOutcome) -> None:
        self._engine, self.outcome = engine, outcome

    def survey(self, items: Sequence[Item]) -> list[Survey]:
        """About how many distinct values each item has, how many rows, and its finite ends."""
        found = []
        for batch in batched(items, BATCH):
            frame, names = self._frame(batch, {})
            figures: dict[str, nw.Expr] = {}
            for name, item in zip(names, batch, strict=True):
                value = nw.col(name)
                finite = (
                    value
                    if item.is_text
                    else nw.when(value.abs() <= np.finfo(float).max).then(value)
                )
                figures |= {
                    f"n{name}": value.count(),
                    f"l{name}": finite.min(),
                    f"h{name}": finite.max(),
                }
            ends = self._engine.fetch(frame.select(**figures).to_native())
            distinct = self._engine.distinct_counts(frame.to_native(), names)
            found += [
                Survey(count, int(ends[f"n{name}"][0]), ends[f"l{name}"][0], ends[f"h{name}"][0])
                for name, count in zip(names, distinct, strict=True)
            ]
        return found

    def count(self, items: Sequence[Item], timing: Timing | None = None) -> list[Cells]:
        """The text, the exact numbers and each kind of grid have their own passes."""
        passes: dict[Any, list[int]] = {}
        for index, item in enumerate(items):
            passes.setdefault((item.is_text, item.grid), []).append(index)
        found: dict[int, Cells] = {}
        for (_, grid), indexes in passes.items():
            for batch in batched(indexes, GRID_BATCH if grid else BATCH):
                found.update(zip(batch, self._pass([items[i] for i in batch], timing), strict=True))
        return [found[index] for index in range(len(items))]

    def _frame(self, items: Sequence[Item], more: Mapping[str, Typed]) -> tuple[Any, list[str]]:
        names = [f"c{n}" for n in range(len(items))]
        frame = self.outcome.beside(
            {n: i.column for n, i in zip(names, items, strict=True)} | dict(more)
        )
        parts = {n: i.part(nw.col(n)) for n, i in zip(names, items, strict=True) if i.part}
        return frame.with_columns(**parts) if parts else frame, names

    def _pass(self, items: Sequence[Item], timing: Timing | None) -> Iterator[Cells]:
        frame, names = self._frame(items, {"time": timing[0]} if timing else {})
        by = ["period"] if timing else []
        if timing:
            frame = frame.with_columns(period=timing[1](nw.col("time")))
        # An engine may drop nulls when it stacks columns, so they travel in disguise.
        # Some versions also take a literal NaN for null, so that one is computed.
        disguise = nw.lit(_NULL) if items[0].is_text else nw.lit(np.inf) - nw.lit(np.inf)
        frame = frame.with_columns(nw.col(name).fill_null(disguise) for name in names)
        frame = self._engine.stacked(frame, names, ["times", "good", "bad", *by])
        value, grid = nw.col("value"), items[0].grid
        sums = {
            "rows": nw.col("times").sum(),
            "goods": nw.col("good").sum(),
            "bads": nw.col("bad").sum(),
        }
        if grid is None:
            frame = frame.rename({"value": "cell"})
        else:
            frame = _on_grid(frame, *grid).with_columns(
                part=value * (nw.col("good") + nw.col("bad"))
            )
            sums |= {"low": value.min(), "high": value.max(), "total": nw.col("part").sum()}
        got = self._engine.fetch(frame.group_by("item", "cell", *by).agg(**sums).to_native())
        if items[0].is_text:
            got["cell"] = np.array([None if key == _NULL else key for key in got["cell"]], object)
        if got["rows"].sum() != self.outcome.rows * len(items):
            raise WoeError(
                "Two passes over the data counted different numbers of rows. If the frame samples "
                "at random, or its source is changing, cache or save it first."
            )
        counts = Counts.of(got["rows"], got["goods"], got["bads"])
        if grid is not None:
            with np.errstate(invalid="ignore", divide="ignore"):
                mean = got["total"] / counts.weight
            counts = counts._replace(low=got["low"], high=got["high"], mean=mean)
        cells = Cells(got["cell"], counts, got.get("period", np.zeros(len(counts.rows))))
        number = pd.Index(names).get_indexer(got["item"])
        return (cells.take(number == index) for index in range(len(items)))


def _on_grid(frame: Any, digits: int, closed: str) -> Any:
    """Add `cell`: the grid value at the closed end of each value's cell.

    A whole number times or over an exact power of ten is the float nearest to that decimal, so
    comparing with it puts a value on the same side as comparing with the printed cut does.
    """
    value, place, unit, near = (nw.col(name) for name in ("value", "place", "unit", "near"))

    def unscaled(steps: nw.Expr) -> nw.Expr:
        return nw.when(place < 0).then(steps / unit).otherwise(steps * unit)

    size = value.abs().clip(10.0 ** (digits - FINEST_PLACE - 1), 1e300)
    frame = frame.with_columns(place=size.log(10).floor() - float(digits - 1))
    frame = frame.with_columns(unit=10.0 ** place.abs())
    frame = frame.with_columns(
        near=nw.when(place < 0).then(value * unit).otherwise(value / unit).round()
    )
    beyond, step = (
        (value > unscaled(near), 1.0) if closed == "right" else (value < unscaled(near), -1.0)
    )
    return frame.with_columns(cell=unscaled(nw.when(beyond).then(near + step).otherwise(near)))
