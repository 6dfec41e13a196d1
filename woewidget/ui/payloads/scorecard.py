"""The editor's model as data: the Model screen, and the open variable's part in the model."""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from ...chart.payload import Payload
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
from ..state.standing import SlicedScores, points_in

_MOST_CANDIDATES = 10
_TICKS, _STOPS = 7, 1_000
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


def part_in_standing_card(session: Session, sliced: SlicedScores) -> Payload:
    model, fitted = session.model, session.model.fitted
    assert fitted is not None and fitted.card is not None
    card, last = fitted.card, model.crossed
    # The last change's figures hold until it is undone, or the cut-off moves.
    is_current = last and card.history and (card.history[-1], model.cutoff) == last[:2]
    return {
        "scores": sliced.scores.tolist(),
        "pooled": sliced.pooled,
        "points": points_in(card, session.editor.committed),
        "cutoff": model.cutoff,
        "factor": card.scaling.factor,
        "offset": card.scaling.offset if card.scaling.known else None,
        "ginis": _ginis(session, fitted),
        "crossed": last[2] if last and is_current else None,
    }


def _in_card(card: Card, place: int) -> Payload:
    term, fit = card.terms[place], card.require_fit("coefficients")
    assert term.bins is not None
    coefficient = fit.coefficients[place].value
    adjustments = card.scaling.factor * (coefficient * term.bins.table.woe - term.log_odds[:-1])
    return {
        "points": term.points[:-1],
        "base": card.neutral_points,
        "pdo": card.scaling.sign * card.scaling.pdo,
        "decimals": card.scaling.decimals,
        "byHand": [override.row for override in term.overrides],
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

    notes = list(fitted.notes)
    passed = held_back(session.study.document().entries, fitted.names)
    if passed and not choices.stands:
        notes.insert(0, f"{passed} If one is known at the decision, open it and vouch for it.")
    if isinstance(fitted.holdout, WoeError):
        notes.insert(0, f"No hold-out: {fitted.holdout}")
    return {
        "ginis": _ginis(session, fitted),
        "scaling": vars(choices.scaling) | {"rate": choices.population_bad_rate},
        "shrink": choices.shrink,
        "stands": choices.stands,
        "scale": choices.scaling.description,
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
            for found in ([] if choices.stands else model.candidates(fitted)[:_MOST_CANDIDATES])
        ],
        "doubts": fitted.doubts,
        "notes": notes,
        "rule": " ".join(points_rule(card)) if card else "",
        "cutoff": card and _cutoff(session, fitted, card),
    }


def _ginis(session: Session, fitted: Fitted) -> list[tuple[float, float]]:
    """In training and on any hold-out: the Gini, and how the last edit changed it."""
    both = zip(fitted.ginis, session.model.change, strict=True)
    return [*both][: 1 if fitted.holdout is None else 2]


def _terms(card: Card, named: Callable[[Hashable], Payload]) -> list[Payload]:
    fit, found = card.fit, []
    for place, (term, rows) in enumerate(zip(card.terms, points_rows(card), strict=True)):
        overrides = {own.row: (own.fitted, own.reason) for own in term.overrides}
        bins = [(r.bin, r.points, r.bar, r.lacks, overrides.get(n)) for n, r in enumerate(rows)]
        figures = {
            "coefficient": fit and fit.coefficients[place].value,
            "p": fit.coefficients[place].p_value if fit and not fit.shrunk else None,
        }
        found.append(named(term.name) | figures | {"wrongSign": term.has_wrong_sign, "bins": bins})
    return found


def _cutoff(session: Session, fitted: Fitted, card: Card) -> Payload:
    """The rates at every stop of the cut-off, so that dragging it needs no kernel."""
    scores, choices, value = fitted.scores, session.model.choices, session.model.cutoff
    assert scores is not None
    edges = band_edges(scores)
    low, high = edges[[0, -1]].tolist()
    step = whole_step((high - low) / _STOPS)
    cutoffs = np.append(np.arange(low, high + 1, step), value)
    samples = {"These rows" if choices.stands else "Training": scores}
    if isinstance(fitted.holdout, Scores):
        samples["Hold-out"] = fitted.holdout

    def calibration(rows: Scores) -> list[list[float]]:
        bands = rows.calibration(card.scaling.chance(rows.values), rows.band_starts())
        return bands[["predicted", "bad_rate"]].dropna().to_numpy().tolist()

    return {
        "low": low,
        "high": high,
        "step": step,
        "value": value,
        "chosen": choices.cutoff is not None,
        "ticks": multiples(low, high, whole_step((high - low) / _TICKS)).tolist(),
        "shares": [band_shares(scores, edges, part).tolist() for part in (scores.good, scores.bad)],
        "rates": {
            name: rows.gains(cutoffs)[_RATES].to_numpy().tolist() for name, rows in samples.items()
        },
        "calibration": [calibration(rows) for rows in samples.values()],
    }
