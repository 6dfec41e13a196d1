"""A card applied to a table: each row's score, probability and reasons, and the rows' counts."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core.bins import Bins
from ..core.card import Card
from ..core.decimals import Floats
from ..core.errors import WoeError, listing, warn
from ..core.plan import Output, Plan, index_plan
from ..core.scores import Summands
from ..core.stability import RecountedBins
from ..core.variable import Target
from ..fitting.sources import fitted_roles, open_source
from ..fitting.sources.base import ALL_ROWS, ScoreQuery, Source
from ..fitting.transforming import engine_for, frame_like, scored_columns, series_like
from ..inputs import frames
from ..inputs.frames import Roles
from ..inputs.targets import target_options
from ..report.validation_tables import Validation

#: Shortfalls are compared in multiples of this, so that the rounding of a mean breaks no tie.
_GRAIN = 2.0**-24


def score(card: Card, data: Any, unseen: str) -> Any:
    return _total(card.plans(unseen), _as_table(card, data), "score", card.base)


def probability(card: Card, data: Any, unseen: str) -> Any:
    """From the log odds, and so free of the rounding of points."""
    return _total(card.logit_plans(unseen), _as_table(card, data), "probability", 0)


def reasons(card: Card, data: Any, most: int, unseen: str) -> Any:
    """The variables whose points fall furthest short of their mean; the earlier wins a tie."""
    data, sign, most = _as_table(card, data), card.scaling.sign, min(most, len(card.terms))
    means = sign * np.array(card.mean_points)
    rounded = np.round(means / _GRAIN) * _GRAIN
    if frames.is_lazy(data):
        return _lazy_reasons(card, data, means, rounded, most, unseen)
    plans = [term.plan(index_plan(term.spec).output, unseen) for term in card.terms]
    frame = frames.as_frame(data)
    rows = scored_columns(plans, frame)
    points = sign * np.array([own[row] for own, row in zip(card.points, rows, strict=True)])
    order = np.argsort(points - rounded[:, None], axis=0, kind="stable")[:most]
    points = np.take_along_axis(points, order, 0)
    falls_short = points < rounded[order]
    # Every bin's reason in one list, and last none.
    texts = np.array([*(text for term in card.terms for text in term.reasons), None], object)
    sizes = np.array([len(term.points) for term in card.terms])
    places = (
        np.take_along_axis(np.array(rows), order, 0) % sizes[order]
        + (sizes.cumsum() - sizes)[order]
    )
    short = np.where(falls_short, means[order] - points, np.nan)
    columns = {
        f"reason_{n}": row for n, row in enumerate(texts[np.where(falls_short, places, -1)], 1)
    }
    return frame_like(frame, columns | {f"shortfall_{n}": row for n, row in enumerate(short, 1)})


def _as_table(card: Card, data: Any) -> Any:
    """One applicant, as a dict or a Series, becomes a table. WOE values get a warning."""
    if isinstance(data, pd.Series):
        data = pd.DataFrame([data.to_dict()], index=[0 if data.name is None else data.name])
    elif isinstance(data, Mapping) and not any(map(pd.api.types.is_list_like, data.values())):
        data = pd.DataFrame([dict(data)])
    if isinstance(data, pd.DataFrame) and len(data) and data.columns.is_unique:
        woe = [t.name for t in card.terms if t.bins and _holds_woe(data.get(t.name), t.bins)]
        if woe:
            warn(
                f"The values of {listing(woe)} are their bins' WOE, so the scores will be wrong. A "
                "card takes the raw columns, and not the result of transform."
            )
    return data


def _holds_woe(column: Any, bins: Bins) -> bool:
    if column is None or column.dtype != np.float64:
        return False
    first = column.to_numpy()[:50]
    return bool(np.isin(first, np.append(bins.table.woe, 0.0)).all() and (first % 1).any())


def open_rows(card: Card, data: Any, roles: Roles, bad: Any = None, good: Any = None) -> Source:
    """Other rows, read as those of training were unless the call says otherwise."""
    fitted = card.reference.target if card.reference else Target()
    roles = fitted_roles(roles, fitted, data)
    if roles.target is not None and fitted.weighted and roles.weight is None:
        warn(
            f"The card was fitted with the weight {fitted.weight!r}, which these rows lack, so "
            "each counts as 1. If they are a sample too, name their weights with weight=."
        )
    options = fitted if bad is None and good is None else target_options(bad, good, fitted.clip)
    return open_source(data, roles, options, fitting=False)


def count_rows(
    card: Card, source: Source, segment: Hashable, against: Card | Hashable, bad_rate: float | None
) -> Validation:
    specs, wanted = card.summands.specs, {"score": card.summands}
    if any(term.overrides for term in card.terms):
        wanted["fitted"] = Summands(
            specs, [np.array(t.fitted_points) for t in card.terms], card.base
        )
    if card.reference and (earlier := card.reference.scored_by):
        wanted["trained"] = Summands(specs, [*map(np.array, earlier[:-1])], earlier[-1][0])
    rival, column = ("", 1), None
    if isinstance(against, Card):
        wanted["other"], rival = against.summands, ("the other card", against.scaling.sign)
    elif against is not None:
        column, rival = against, (str(against), 1)
    by_period = source.roles.time is not None
    counts = source.count_scores(
        ScoreQuery(wanted, column, segment, card.scaling, by_period=by_period)
    )
    if not counts.sums[1].any():
        raise WoeError("The data has no rows with any weight. Check any filter on it.")
    if bad_rate and not counts.sums[3:].any(axis=1).all():
        raise WoeError(
            "population_bad_rate weights the goods and the bads, and these rows do not have both. "
            "Leave it out."
        )
    return Validation(card, counts.at_bad_rate(bad_rate), *rival)


def recount_all(source: Source, binned: Sequence[Bins]) -> list[RecountedBins]:
    """A variable that cannot be counted is an error here, since a score needs them all."""
    recounts = []
    for found in source.recount_bins(binned, by_period=False):
        if isinstance(found, WoeError):
            raise found
        recounts.append(found[ALL_ROWS])
    return recounts


def _total(plans: Sequence[Plan], data: Any, name: str, base: float) -> Any:
    if frames.is_lazy(data):
        import narwhals as nw

        parts = nw.from_native(engine_for(plans, data).transform(_by_place(plans)))
        total = nw.sum_horizontal(nw.all())
        if name != "score":
            total = 1 / (1 + (total * -1).exp())
        else:
            total = (total + base).cast(nw.Int64 if plans[0].output.type is int else nw.Float64)
        return parts.select(total.alias(name)).to_native()
    frame = frames.as_frame(data)
    values = np.sum(scored_columns(plans, frame), axis=0)
    values = values + base if name == "score" else np.exp(-np.logaddexp(0, -values))
    return series_like(frame, values, name)


def _lazy_reasons(
    card: Card, data: Any, means: Floats, rounded: Floats, most: int, unseen: str
) -> Any:
    """A bin's shortfall is known beforehand, so a row need only sort its bins' places in a list."""
    sign, terms = card.scaling.sign, card.terms
    ranked = sorted(
        (sign * points - rounded[n], n, row)
        for n, term in enumerate(terms)
        for row, points in enumerate(term.points)
    )
    places = {(n, row): place for place, (_, n, row) in enumerate(ranked)}
    plans = [
        term.plan(
            Output("place", int, tuple(places[n, row] for row in range(len(term.points)))), unseen
        )
        for n, term in enumerate(terms)
    ]
    # The bins that fall short come first.
    short = [(terms[n], means[n], row) for gap, n, row in ranked if gap < 0]
    texts = [term.reasons[row] for term, _, row in short]
    amounts = [float(mean - sign * term.points[row]) for term, mean, row in short]
    rest = [None] * (len(ranked) - len(short))
    outputs = Output("reason", str, (*texts, *rest)), Output("shortfall", float, (*amounts, *rest))
    engine = engine_for(plans, data)
    return engine.least(engine.transform(_by_place(plans)), most, outputs)


def _by_place(plans: Sequence[Plan]) -> dict[str, Plan]:
    """A user's name, such as "*", could be taken for a pattern."""
    return {f"c{n}": plan for n, plan in enumerate(plans)}
