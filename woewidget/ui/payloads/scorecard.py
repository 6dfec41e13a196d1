"""The editor's model as data: the Model screen, and the open variable's part in the model."""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from ...core.card import Card
from ...core.decimals import multiples
from ...core.errors import WoeError
from ...core.scores import Scores
from ...model.selection import held_back
from ...report.card_tables import band_edges, band_shares, points_rows, whole_step
from ...report.card_wording import points_rule
from ..state.contribution import Contribution
from ..state.modelling import Fitted
from ..state.session import Session
from . import Payload

_MOST_CANDIDATES = 10
_TICKS, _STOPS = 7, 1_000
#: Until the user moves it, the cut-off approves about this share.
_APPROVED = 0.8
_RATES = ["approval_rate", "bad_rate", "bads_rejected", "goods_rejected"]


def part_in_model(session: Session, own: Contribution) -> Payload:
    fitted, name = own.fitted, own.bins.variable.name
    card = None if own.place is None else fitted.card
    return {
        "id": repr(name),
        "chosen": name in session.model.choices.variables,
        "fault": fitted.left_out.get(name) or own.fault,
        "gain": own.gain,
        "coefficient": own.coefficient,
        "dispersion": own.sliced.others.dispersion,
        "card": card and _in_card(card, own.place or 0),
        "ginis": _ginis(session, fitted),
    }


def _in_card(card: Card, place: int) -> Payload:
    term, fit = card.terms[place], card.require_fit("coefficients")
    assert term.bins is not None
    coefficient = fit.coefficients[place].value
    adjustments = card.scaling.factor * (coefficient * term.bins.table.woe - term.log_odds[:-1])
    return {
        "points": term.points[:-1],
        "base": card.neutral_points,
        "pdo": card.scaling.pdo,
        "shrunk": {"coefficient": coefficient, "adjustments": adjustments.tolist()}
        if fit.shrunk
        else None,
    }


def model_screen(session: Session) -> Payload | None:
    model, entries = session.model, session.study.entries
    if (fitted := model.fitted) is None:
        return None
    card, choices = fitted.card, model.choices

    def named(name: Hashable) -> Payload:
        key = session.names.index(name) if name in entries else None
        return {"name": str(name), "id": repr(name), "key": key}

    notes = [*card.notes[len(fitted.doubts) :]] if card else []
    if passed := held_back(session.study.document().entries, fitted.names):
        notes.insert(0, f"{passed} If one is known at the decision, open it and vouch for it.")
    if isinstance(fitted.holdout, WoeError):
        notes.insert(0, f"No hold-out: {fitted.holdout}")
    return {
        "ginis": _ginis(session, fitted),
        "scaling": vars(choices.scaling) | {"rate": choices.population_bad_rate},
        "shrink": choices.shrink,
        "caveat": card.fit.caveat if card and card.fit else "",
        "terms": _terms(card, named) if card else [],
        "leftOut": [named(name) | {"why": why} for name, why in fitted.left_out.items()],
        "candidates": [
            named(found.name)
            | {
                "gain": float(found.gain),
                "p": float(found.p_value),
                "wrongSign": bool(found.wrong_sign),
                "verdict": session.study.entry(found.name).found.verdict.kind,
            }
            for found in model.candidates(fitted)[:_MOST_CANDIDATES]
        ],
        "doubts": fitted.doubts,
        "notes": notes,
        "rule": " ".join(points_rule(card)) if card else "",
        "cutoff": card
        and card.reference
        and _cutoff(card.reference.scores, fitted.holdout, choices.cutoff),
    }


def _ginis(session: Session, fitted: Fitted) -> list[tuple[float, float]]:
    """In training and on any hold-out: the Gini, and how the last edit changed it."""
    both = zip(fitted.ginis, session.model.change, strict=True)
    return [*both][: 1 if fitted.holdout is None else 2]


def _terms(card: Card, named: Callable[[Hashable], Payload]) -> list[Payload]:
    fitted = card.require_fit("coefficients").coefficients
    return [
        named(term.name)
        | {
            "coefficient": coefficient.value,
            "p": None if card.fit and card.fit.shrunk else coefficient.p_value,
            "wrongSign": term.has_wrong_sign,
            "bins": [(row.bin, row.points, row.bar, row.lacks) for row in rows],
        }
        for term, coefficient, rows in zip(card.terms, fitted, points_rows(card), strict=True)
    ]


def _cutoff(scores: Scores, holdout: object, chosen: float | None) -> Payload:
    """The rates at every stop of the cut-off, so that dragging it needs no kernel."""
    edges = band_edges(scores)
    low, high = edges[[0, -1]].tolist()
    step = whole_step((high - low) / _STOPS)
    stops = np.arange(low, high + 1, step)
    if chosen is None:
        below = (1 - _APPROVED) * scores.weight.sum()
        chosen = scores.values[scores.weight.cumsum().searchsorted(below)]
    samples = {"Training": scores} | ({"Hold-out": holdout} if isinstance(holdout, Scores) else {})
    return {
        "low": low,
        "high": high,
        "step": step,
        "value": int(stops[abs(stops - chosen).argmin()]),
        "ticks": multiples(low, high, whole_step((high - low) / _TICKS)).tolist(),
        "shares": [band_shares(scores, edges, part).tolist() for part in (scores.good, scores.bad)],
        "rates": {
            name: rows.gains(stops)[_RATES].to_numpy().tolist() for name, rows in samples.items()
        },
    }
