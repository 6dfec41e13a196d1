"""A scorecard's tables: its points as plain rows, and the rest as frames."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core.card import Card, CardChange, Coefficient, SelectionStep, Term
from ..core.decimals import Floats, Ints, multiples, round_step
from ..core.plan import UNSEEN_LABEL
from ..core.scores import Scores

BASE_POINTS = "Base points"


class PointsRow(NamedTuple):
    """One bin of a card. A figure is NaN where the card lacks the record that it comes from."""

    variable: Hashable
    bin: str
    points: float
    #: How much safer than an unseen value it is, as a share of the card's largest gap: -1 to 1.
    bar: float
    woe: float = math.nan
    #: Among the rows that the bins were counted on.
    share: float = math.nan
    bad_rate: float = math.nan
    #: Among the card's training rows, weighted to any population bad rate.
    training_share: float = math.nan
    #: What was set by hand, if anything.
    note: str = ""
    #: "goods" or "bads", if the bin has none. Its points then rest on smoothing.
    lacks: str = ""


def points_rows(card: Card) -> list[list[PointsRow]]:
    """The table of points, as every display has it: for each term, a row for each bin."""
    reach = max(abs(own - term.points[-1]) for term in card.terms for own in term.points) or 1

    def row(place: int, n: int) -> PointsRow:
        term = card.terms[place]
        bar = card.scaling.sign * (term.points[n] - term.points[-1]) / reach
        found = PointsRow(
            term.name, term.spec.labels[n], term.points[n], bar, note=_by_hand(term, n)
        )
        if card.reference:
            found = found._replace(training_share=card.reference.shares[place][n])
        if term.bins is None:
            return found
        table = term.bins.table
        return found._replace(
            woe=float(table.woe[n]),
            share=float(table.share[n]),
            bad_rate=float(table.bad_rate[n]),
            lacks=("goods" if table.counts.bad[n] else "bads") if table.single_class[n] else "",
        )

    return [[row(place, n) for n in range(len(t.spec.ids))] for place, t in enumerate(card.terms)]


def _by_hand(term: Term, row: int) -> str:
    for override in term.overrides:
        if override.row == row:
            return f"Set by hand, from {override.fitted:g}: {override.reason}".removesuffix(": ")
    return "WOE set by hand" if row in term.by_hand else ""


def points_frame(card: Card, *figures: str, unseen: bool = False) -> pd.DataFrame:
    """Those rows with every level in full, and these of their figures before the points.

    With `unseen`, each variable ends with the points of a value that has no bin, and its outer
    intervals end at any valid range.
    """
    rows = [PointsRow(BASE_POINTS, "", card.base, 0.0)] * bool(card.base)
    for term, own in zip(card.terms, points_rows(card), strict=True):
        labels = term.spec.full_labels if term.bins and not unseen else term.spec.bounded_labels
        rows += [row._replace(bin=label) for row, label in zip(own, labels, strict=True)]
        note = _by_hand(term, len(own))
        rows += [PointsRow(term.name, UNSEEN_LABEL, term.points[-1], 0.0, note=note)] * unseen
    frame = pd.DataFrame(rows)
    return frame[["variable", "bin", *figures, "points", *["note"] * bool(frame["note"].any())]]


def history_frame(card: Card) -> pd.DataFrame:
    frame = pd.DataFrame(card.history, columns=list(CardChange._fields))
    frame = frame.astype(dict.fromkeys(CardChange._fields[5:], float))
    frame["when"] = pd.to_datetime(frame["when"], utc=True, format="ISO8601")
    return frame[[*(name for name in frame if name != "reason"), "reason"]]


def coefficients_frame(card: Card) -> pd.DataFrame:
    fit = card.require_fit("coefficients")
    coefficients = [Coefficient(card.intercept, fit.intercept_error), *fit.coefficients]
    names = ["intercept", *(term.name for term in card.terms)]
    frame = pd.DataFrame(
        [(c.value, c.std_error, c.p_value, c.vif) for c in coefficients],
        pd.Index(names, name="variable", tupleize_cols=False),
        columns=["coefficient", "std_error", "p_value", "vif"],
    )
    return (
        frame.assign(p_value=math.nan, error_is="spread after shrinking") if fit.shrunk else frame
    )


def steps_frame(card: Card) -> pd.DataFrame:
    steps = card.require_fit("steps of selection").steps
    frame = pd.DataFrame(steps, columns=list(SelectionStep._fields))
    return frame[[*(name for name in frame if name != "reason"), "reason"]]


def round_gains(scores: Scores, chosen: float | None = None) -> pd.DataFrame:
    """The gains at about ten round cut-offs, and at any chosen one."""
    low, high = scores.values[[0, -1]].tolist()
    cutoffs = multiples(low, high, whole_step((high - low) / 16)).astype(int)
    return scores.gains(cutoffs if chosen is None else np.union1d(cutoffs, [chosen]))


def band_edges(*scores: Scores) -> Ints:
    """Round ends for up to about 40 bands of one width, which hold all these scores."""
    low, high = min(s.values[0] for s in scores), max(s.values[-1] for s in scores)
    step = whole_step((high - low) / 40)
    return np.arange(int(low // step), int(high // step) + 2) * step


def band_shares(scores: Scores, edges: Ints, weights: Floats) -> Floats:
    return scores.by_band(edges[1:-1], weights) / weights.sum()


def whole_step(width: float) -> int:
    return int(round_step(max(width, 1)))
