"""A scorecard, and the editor's choices for one, to and from JSON."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, fields

import numpy as np

from ..core.bins import Bins
from ..core.card import (
    Card,
    CardChange,
    Choices,
    Coefficient,
    FitRecord,
    Override,
    Reference,
    Scaling,
    SelectionStep,
    Term,
    checked_bad_rate,
    plain_points,
)
from ..core.options import finite, flag, whole_number
from ..core.plan import UNSEEN_LABEL
from ..core.scores import Scores
from .bins_schema import decode_spec, encode_spec
from .migrations import Json
from .values import (
    NameWriter,
    decode_name,
    decode_real,
    decode_target,
    decode_texts,
    encode_real,
    encode_target,
    must,
)

_FIGURES = SelectionStep._fields[3:]
_MOST_POINTS = 2**53


def encode_card(card: Card, write_name: NameWriter) -> Json:
    return {
        "scaling": asdict(card.scaling),
        "intercept": card.intercept,
        "cutoff": card.cutoff,
        "base": card.base,
        "notes": list(card.notes),
        "history": [_encode_change(change, write_name) for change in card.history],
        "terms": [_encode_term(term, write_name) for term in card.terms],
        "fit": card.fit and _encode_fit(card.fit, write_name),
        "reference": card.reference and _encode_reference(card.reference),
    }


def decode_card(data: Json, binned: Mapping[Hashable, Bins]) -> Card:
    """`binned` are the file's variables: the terms that have counts, in their order."""
    must(isinstance(data["notes"], list), "its notes are not a list")
    names = [decode_name(item["name"]) for item in data["terms"]]
    counted = [n for n, item in zip(names, data["terms"], strict=True) if not item["definition"]]
    must(counted == [*binned], "its terms differ from its variables")
    must(len(set(names)) == len(names) > 0, "it has no terms, or has one twice")
    terms = tuple(_decode_term(item, binned) for item in data["terms"])
    scaling = _scaling(data["scaling"])
    base = _points([data.get("base", 0)])[0]
    card = Card(
        terms,
        finite("the intercept", data["intercept"]),
        scaling,
        _cutoff(data["cutoff"]),
        None if data["fit"] is None else _decode_fit(data["fit"], terms, bool(data.get("history"))),
        None
        if data["reference"] is None
        else _decode_reference(data["reference"], terms, base, scaling),
        tuple(map(str, data["notes"])),
        base,
        tuple(map(_decode_change, data.get("history", ()))),
    )
    # Otherwise the score and the probability would tell different stories. A recalibration
    # rounds the base points too.
    slack = 0.5 + 1e-6 + 0.5 * sum(change.action == "recalibrate" for change in card.history)
    for term in terms:
        for points, log_odds in zip(term.points, term.log_odds, strict=True):
            exact = card.neutral_points - card.scaling.factor * log_odds
            must(abs(points - exact) < slack, "its points do not follow from its log odds")
    return card


def _encode_term(term: Term, write_name: NameWriter) -> Json:
    """A term that has counts is defined among the file's variables."""
    rows = zip((*term.spec.labels, UNSEEN_LABEL), term.log_odds, term.points, strict=True)
    return {
        "name": write_name(term.name),
        "definition": None if term.bins else encode_spec(term.spec),
        "bins": [dict(zip(("bin", "log_odds", "points"), row, strict=True)) for row in rows],
        "overrides": [override._asdict() for override in term.overrides],
        "wording": list(term.wording),
    }


def _decode_term(item: Json, binned: Mapping[Hashable, Bins]) -> Term:
    bins, rows = binned.get(decode_name(item["name"])), item["bins"]
    spec = bins.spec if bins else decode_spec(item["definition"] | {"name": item["name"]})
    must(
        [row["bin"] for row in rows] == [*spec.labels, UNSEEN_LABEL],
        f"the points of {spec.variable.title!r} are not for its bins",
    )
    overrides = tuple(
        Override(
            whole_number("a row", own["row"], 0, len(rows) - 1),
            _points([own["fitted"]])[0],
            str(own["reason"]),
        )
        for own in item.get("overrides", ())
    )
    wording = decode_texts(item.get("wording", ()))
    must(len(wording) in (0, len(rows)), "its reasons are not for its bins")
    log_odds = tuple(finite("log odds", row["log_odds"]) for row in rows)
    return Term(spec, log_odds, _points([row["points"] for row in rows]), bins, overrides, wording)


def _points(values: Sequence[object]) -> tuple[float, ...]:
    found = [finite("points", value) for value in values]
    must(all(abs(own) < _MOST_POINTS for own in found), "its points are too large")
    return plain_points(found)


def _encode_change(change: CardChange, write_name: NameWriter) -> Json:
    figures = {name: encode_real(getattr(change, name)) for name in CardChange._fields[5:]}
    return change._asdict() | figures | {"variable": write_name(change.variable)}


def _decode_change(item: Json) -> CardChange:
    when, action, reason, label = decode_texts(
        item[key] for key in ("when", "action", "reason", "bin")
    )
    figures = (decode_real(item[name]) for name in CardChange._fields[5:])
    return CardChange(when, action, reason, decode_name(item["variable"]), label, *figures)


def _encode_step(step: SelectionStep, write_name: NameWriter) -> Json:
    figures = {name: encode_real(getattr(step, name)) for name in _FIGURES}
    return step._asdict() | {"variable": write_name(step.variable)} | figures


def _decode_step(item: Json) -> SelectionStep:
    start = decode_name(item["variable"]), flag("entered", item["entered"]), str(item["reason"])
    return SelectionStep(*start, *(decode_real(item[name]) for name in _FIGURES))


def _encode_fit(fit: FitRecord, write_name: NameWriter) -> Json:
    return {
        "coefficients": [
            {name: encode_real(figure) for name, figure in coefficient._asdict().items()}
            for coefficient in fit.coefficients
        ],
        "intercept_error": encode_real(fit.intercept_error),
        "deviance": encode_real(fit.deviance),
        "steps": [_encode_step(step, write_name) for step in fit.steps],
        "shrunk": fit.shrunk,
    }


def _decode_fit(data: Json, terms: Sequence[Term], changed: bool) -> FitRecord:
    shrunk = flag("shrunk", data.get("shrunk", False))

    def coefficient(item: Json, term: Term) -> Coefficient:
        value = finite("a coefficient", item["value"])
        if term.bins and not (shrunk or changed):
            fitted = [value * woe for woe in term.bins.table.woe.tolist()]
            must(
                np.allclose(term.log_odds, [*fitted, 0.0], rtol=1e-8, atol=1e-11),
                "its points do not follow from its bins and coefficients",
            )
        return Coefficient(value, _error(item["std_error"]), decode_real(item["vif"]))

    must(isinstance(data["steps"], list), "its steps are not a list")
    must(len(data["coefficients"]) == len(terms), "its coefficients do not match its terms")
    return FitRecord(
        tuple(map(coefficient, data["coefficients"], terms)),
        _error(data["intercept_error"]),
        decode_real(data["deviance"]),
        tuple(map(_decode_step, data["steps"])),
        shrunk,
    )


def _encode_reference(reference: Reference) -> Json:
    return {
        "target": encode_target(reference.target),
        "population_bad_rate": reference.population_bad_rate,
        "shares": list(map(list, reference.shares)),
        "scores": {name: values.tolist() for name, values in reference.scores.columns.items()},
        "scored_by": list(map(list, reference.scored_by)),
    }


def _decode_reference(
    data: Json, terms: Sequence[Term], base: float, scaling: Scaling
) -> Reference:
    shares = tuple(tuple(finite("a share", share) for share in own) for own in data["shares"])
    sizes = [len(term.points) for term in terms]
    must(list(map(len, shares)) == sizes, "a variable's shares do not match its bins")
    whole = all(min(own) >= 0 and abs(sum(own) - 1) < 1e-6 for own in shares)
    must(whole, "a variable's shares do not add up to 1")
    scores, earlier = (
        _scores(data["scores"], scaling.sign),
        tuple(map(_points, data.get("scored_by", ()))),
    )
    must(
        not earlier or list(map(len, earlier)) == [*sizes, 1],
        "its earlier points do not match its bins",
    )
    points = earlier or (*(term.points for term in terms), (base,))
    least, most = (sum(map(end, points)) for end in (min, max))
    possible = least - 1e-6 <= scores.values[0] and scores.values[-1] <= most + 1e-6
    must(possible, "it has scores that its points cannot give")
    rate = checked_bad_rate(data["population_bad_rate"])
    return Reference(decode_target(data["target"]), scores, shares, rate, earlier)


def encode_choices(choices: Choices, write_name: NameWriter) -> Json:
    return {
        "on": choices.on,
        "shrink": choices.shrink,
        "variables": list(map(write_name, choices.variables)),
        **asdict(choices.scaling),
        "population_bad_rate": choices.population_bad_rate,
        "cutoff": choices.cutoff,
        "steps": [_encode_step(step, write_name) for step in choices.steps],
        "stands": choices.stands,
        "opened": choices.opened,
    }


def decode_choices(data: Json, card: Card | None) -> Choices:
    must(isinstance(data["variables"], list), "the model's variables are not a list")
    return Choices(
        tuple(dict.fromkeys(map(decode_name, data["variables"]))),
        _scaling(data),
        checked_bad_rate(data["population_bad_rate"]),
        _cutoff(data["cutoff"]),
        flag("on", data["on"]),
        flag("shrink", data.get("shrink", False)),
        tuple(map(_decode_step, data.get("steps", ()))),
        card,
        flag("stands", data.get("stands", False)) and card is not None,
        str(data.get("opened", "")),
    )


def _scaling(data: Json) -> Scaling:
    return Scaling(
        data["points"],
        data["odds"],
        data["pdo"],
        **{own.name: data[own.name] for own in fields(Scaling)[3:] if own.name in data},
    )


def _cutoff(value: object) -> float | None:
    return None if value is None else plain_points([finite("the cut-off", value)])[0]


def _error(value: object) -> float:
    must(not (error := decode_real(value)) <= 0, "a standard error is not above 0")
    return error


def _scores(data: Json, sign: int) -> Scores:
    names = ("values", "rows", "weight", "good", "bad")
    values, rows, weight, good, bad = np.array(
        [[finite("a score or count", n) for n in data[name]] for name in names]
    )
    must(bool((np.diff(values) > 0).all()), "its scores are out of order")
    must(bool((abs(values) < _MOST_POINTS).all()), "a score is too large")
    counts = np.array([rows, weight, good, bad])
    must(
        bool((counts >= 0).all() and rows.any() and weight.any()),
        "its counts of scores are empty or below 0",
    )
    return Scores(
        values if (values % 1).any() else values.astype(np.intp), rows, weight, good, bad, sign
    )
