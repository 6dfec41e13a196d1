"""Count a lazy frame by score, inside its engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ...core.limits import MAX_PERIODS
from ...core.plan import Output, Plan, index_plan
from ...core.scores import PLACES, ScoreCounts
from ...core.variable import Variable
from ...inputs.engines.aggregation import Timing
from ...inputs.engines.base import Engine
from ...inputs.engines.outcome import LazyOutcome
from ...inputs.engines.profiles import typed_keys
from ...inputs.frames import require_column
from ...inputs.periods import read_segments, too_many_segments
from .base import ScoreQuery


def count_scores(
    engine: Engine,
    both: Sequence[LazyOutcome],
    wanted: ScoreQuery,
    timing: tuple[Timing, list[str]] | None,
) -> ScoreCounts:
    """`both` are the rows that have a target, and then all that are to count."""
    columns, keys = _columns_and_keys(engine, wanted)
    labels = {}
    if timing:
        (columns["period"], number), labels["period"] = timing
        keys["period"] = number(nw.col("period"))
    tables, by_bin = [], []
    for rows in dict.fromkeys(both):
        frame = rows.beside(columns).with_columns(**keys)
        if "segment" in keys:
            [count] = engine.distinct_counts(frame.to_native(), ["segment"])
            if count > 2 * MAX_PERIODS:
                raise too_many_segments(wanted.segment, count)
        summed = frame.group_by(*keys).agg(nw.col("times", "good", "bad").sum())
        tables.append(pd.DataFrame(engine.fetch(summed.to_native())))
        by_bin.append(_bin_sums(engine, frame, wanted))
    # Where both sets of rows were counted, a cell stands twice, with one part of its sums in each.
    own, everyone = (
        table[["times", "good", "bad"]].to_numpy(float).T for table in (tables[0], tables[-1])
    )
    sums = np.vstack(
        [everyone[0], everyone[1] + everyone[2], own if len(tables) == 1 else 0 * everyone]
    )
    if len(tables) > 1:
        sums = np.hstack([np.vstack([np.zeros((2, own.shape[1])), own]), sums])
    cells = pd.concat(tables, ignore_index=True)
    found: dict[str, Any] = {name: cells[name].to_numpy() for name in keys}
    for name, (_, values, base) in wanted.scores.items():
        found[name] = found[name].astype(np.result_type(base, *values))
    if "segment" in keys:
        coded = read_segments(typed_keys(found["segment"], engine, wanted.segment))
        found["segment"], labels["segment"] = coded.codes, [*map(str, coded.levels)]
    if timing:
        found["period"] = found["period"].astype(np.intp)
    bins = [
        np.vstack([whole[0] + whole[1], known])
        for known, whole in zip(by_bin[0], by_bin[-1], strict=True)
    ]
    return ScoreCounts(found, sums, labels, bins, both[0].weights)


def _columns_and_keys(engine: Engine, wanted: ScoreQuery) -> tuple[dict[str, Any], dict[str, Any]]:
    """What is read from each row, and what the rows are then grouped by."""
    columns, keys = dict[str, Any](), {}
    for name, (specs, values, base) in wanted.scores.items():
        kind: Any = int if np.result_type(base, *values).kind == "i" else float
        for n, (spec, own) in enumerate(zip(specs, values, strict=True)):
            require_column(spec.variable.name, engine.kinds)
            output = Output("points", kind, tuple(map(kind, own.tolist())))
            columns[f"{name}{n}"] = Plan.of(spec, output)
            if wanted.scaling is not None and name == "score":
                columns[f"bin{n}"] = index_plan(spec)
        total = nw.sum_horizontal(*(f"{name}{n}" for n in range(len(specs)))) + base
        keys[name] = total if kind is int else total.round(PLACES)
    for key, column in (("other", wanted.column), ("segment", wanted.segment)):
        if column is not None:
            require_column(column, engine.kinds)
            as_number = key == "other"
            columns[key] = (
                engine.typed(Variable(column)) if as_number else engine.raw(column, exact=True)
            )
            keys[key] = nw.col(key)
    return columns, keys


def _bin_sums(engine: Engine, frame: Any, wanted: ScoreQuery) -> list[np.ndarray]:
    """For each variable, the good, bad and expected bad weight of each bin, in one scan."""
    if (scaling := wanted.scaling) is None:
        return []
    logit = ((nw.col("score") - scaling.offset) / scaling.factor).clip(-700, 700)
    frame = frame.with_columns(expected=(nw.col("good") + nw.col("bad")) / (1 + logit.exp()))
    parts = ["good", "bad", "expected"]
    sums = {
        f"bin{n}": np.zeros((3, len(spec.ids) + 1))
        for n, spec in enumerate(wanted.scores["score"].specs)
    }
    stacked = engine.stacked(frame, list(sums), parts).group_by("item", "value")
    got = engine.fetch(stacked.agg(nw.col(*parts).sum()).to_native())
    for name, row, *found in zip(*(got[key] for key in ("item", "value", *parts)), strict=True):
        sums[name][:, int(row)] = np.nan_to_num(found)
    return [own * [[1], [1], [1 if scaling.known else np.nan]] for own in sums.values()]
