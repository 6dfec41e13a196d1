"""A card applied to a table: each row's score, probability and reasons, and the rows' totals."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..core.bins import Bins
from ..core.card import Card
from ..core.decimals import Floats
from ..core.errors import WoeError
from ..core.plan import Plan
from ..core.scores import Scores, reweighted
from ..core.stability import RecountedBins
from ..fitting.sources import open_other_rows
from ..fitting.sources.base import ALL_ROWS, Source
from ..fitting.transforming import frame_like, scored_columns, series_like, transform_frame
from ..inputs import frames

#: Shortfalls are compared in multiples of this, so that the rounding of a mean breaks no tie.
_GRAIN = 2.0**-24


def score(card: Card, data: Any, unseen: str) -> Any:
    return _total(card.plans(unseen), data, "score")


def probability(card: Card, data: Any, unseen: str) -> Any:
    """From the log odds, and so free of the rounding of points."""
    return _total(card.logit_plans(unseen), data, "probability")


def reasons(card: Card, data: Any, most: int, unseen: str) -> Any:
    """The variables whose points fall furthest short of their mean; the earlier wins a tie."""
    plans, most = card.plans(unseen), min(most, len(card.terms))
    names, means = [str(term.name) for term in card.terms], np.array(card.mean_points)
    rounded = np.round(means / _GRAIN) * _GRAIN
    if frames.is_lazy(data):
        points = transform_frame(plans, data)
        return _lazy_reasons(points, names, means.tolist(), rounded.tolist(), most)
    frame = frames.as_frame(data)
    points = np.array(scored_columns(plans, frame))
    order = np.argsort(points - rounded[:, None], axis=0, kind="stable")[:most]
    points = np.take_along_axis(points, order, 0)
    falls_short = points < rounded[order]
    found = np.array([*names, None], object)[np.where(falls_short, order, -1)]
    short = np.where(falls_short, means[order] - points, np.nan)
    columns = {f"reason_{n}": row for n, row in enumerate(found, 1)}
    return frame_like(frame, columns | {f"shortfall_{n}": row for n, row in enumerate(short, 1)})


def count_rows(
    card: Card, data: Any, target: Hashable, bad_rate: float | None
) -> tuple[Scores, list[Floats]]:
    """The rows by score, and for each variable their weight in each bin and last in none."""
    fitted = card.require_reference("scores to compare other rows with").target
    binned = card.require_bins("bins to compare other rows with")
    source = open_other_rows(data, fitted, target)
    recounts, scores = (
        recount_all(source, binned),
        source.scores(binned, card.points, everyone=True),
    )
    if not scores.weight.any():
        raise WoeError("The data has no rows with any weight. Check any filter on it.")
    if not bad_rate:
        return scores, [recount.everyone.weight for recount in recounts]
    if not scores.has_both_classes:
        raise WoeError(
            "population_bad_rate weights the goods and the bads, and these rows do not have both. "
            "Leave it out."
        )
    weights = [np.add(*reweighted(*recount.labelled.classes, bad_rate)) for recount in recounts]
    return scores.at_bad_rate(bad_rate), weights


def recount_all(source: Source, binned: Sequence[Bins]) -> list[RecountedBins]:
    """A variable that cannot be counted is an error here, since a score needs them all."""
    recounts = []
    for found in source.recount_bins(binned, by_period=False):
        if isinstance(found, WoeError):
            raise found
        recounts.append(found[ALL_ROWS])
    return recounts


def _total(plans: Sequence[Plan], data: Any, name: str) -> Any:
    if frames.is_lazy(data):
        import narwhals as nw

        total = nw.sum_horizontal(*(nw.col(str(plan.variable.name)) for plan in plans))
        total = total.cast(nw.Int64) if name == "score" else 1 / (1 + (total * -1).exp())
        return nw.from_native(transform_frame(plans, data)).select(total.alias(name)).to_native()
    frame = frames.as_frame(data)
    values = np.sum(scored_columns(plans, frame), axis=0)
    values = values if name == "score" else np.exp(-np.logaddexp(0, -values))
    return series_like(frame, values, name)


def _lazy_reasons(
    points: Any, names: list[str], means: list[float], rounded: list[float], most: int
) -> Any:
    import narwhals as nw

    frame = nw.from_native(points).select(
        **{f"p{n}": nw.col(name).cast(nw.Float64) * -1 for n, name in enumerate(names)}
    )
    exact, short = (
        [nw.col(f"p{n}") + mean for n, mean in enumerate(own)] for own in (means, rounded)
    )
    # A variable's rank is 1 for itself, and 1 for each that comes before it.
    ranks = {
        f"r{n}": nw.sum_horizontal(
            *((s >= own if m <= n else s > own).cast(nw.Int32) for m, s in enumerate(short))
        )
        for n, own in enumerate(short)
    }
    columns = {}
    for title, values in (("reason", [nw.lit(name) for name in names]), ("shortfall", exact)):
        for rank in range(1, most + 1):
            cases = (
                nw.when((nw.col(f"r{n}") == rank) & (short[n] > 0)).then(value)
                for n, value in enumerate(values)
            )
            columns[f"{title}_{rank}"] = nw.coalesce(*cases)
    return frame.with_columns(**ranks).select(**columns).to_native()
