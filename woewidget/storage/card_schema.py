"""A scorecard, and the editor's choices for one, to and from JSON."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, fields

import numpy as np

from ..core.bins import Bins
from ..core.card import (
    Card,
    Choices,
    Coefficient,
    FitRecord,
    Reference,
    Scaling,
    SelectionStep,
    Term,
    checked_bad_rate,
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
        "notes": list(card.notes),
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
    card = Card(
        terms,
        finite("the intercept", data["intercept"]),
        _scaling(data["scaling"]),
        _cutoff(data["cutoff"]),
        None if data["fit"] is None else _decode_fit(data["fit"], terms),
        None if data["reference"] is None else _decode_reference(data["reference"], terms),
        tuple(map(str, data["notes"])),
    )
    # Otherwise the score and the probability would tell different stories.
    for term in terms:
        for points, log_odds in zip(term.points, term.log_odds, strict=True):
            exact = card.base_points - card.scaling.factor * log_odds
            must(abs(points - exact) < 0.5 + 1e-6, "its points do not follow from its log odds")
    return card


def _encode_term(term: Term, write_name: NameWriter) -> Json:
    """A term that has counts is defined among the file's variables."""
    rows = zip((*term.spec.labels, UNSEEN_LABEL), term.log_odds, term.points, strict=True)
    return {
        "name": write_name(term.name),
        "definition": None if term.bins else encode_spec(term.spec),
        "bins": [dict(zip(("bin", "log_odds", "points"), row, strict=True)) for row in rows],
    }


def _decode_term(item: Json, binned: Mapping[Hashable, Bins]) -> Term:
    bins, rows = binned.get(decode_name(item["name"])), item["bins"]
    spec = bins.spec if bins else decode_spec(item["definition"] | {"name": item["name"]})
    must(
        [row["bin"] for row in rows] == [*spec.labels, UNSEEN_LABEL],
        f"the points of {spec.variable.title!r} are not for its bins",
    )
    return Term(
        spec,
        tuple(finite("log odds", row["log_odds"]) for row in rows),
        tuple(whole_number("points", row["points"], -_MOST_POINTS, _MOST_POINTS) for row in rows),
        bins,
    )


def _encode_fit(fit: FitRecord, write_name: NameWriter) -> Json:
    steps = [
        step._asdict()
        | {"variable": write_name(step.variable)}
        | {name: encode_real(getattr(step, name)) for name in _FIGURES}
        for step in fit.steps
    ]
    return {
        "coefficients": [
            {name: encode_real(figure) for name, figure in coefficient._asdict().items()}
            for coefficient in fit.coefficients
        ],
        "intercept_error": encode_real(fit.intercept_error),
        "deviance": encode_real(fit.deviance),
        "steps": steps,
        "shrunk": fit.shrunk,
    }


def _decode_fit(data: Json, terms: Sequence[Term]) -> FitRecord:
    shrunk = flag("shrunk", data.get("shrunk", False))

    def coefficient(item: Json, term: Term) -> Coefficient:
        value = finite("a coefficient", item["value"])
        if term.bins and not shrunk:
            fitted = [value * woe for woe in term.bins.table.woe.tolist()]
            must(
                np.allclose(term.log_odds, [*fitted, 0.0], rtol=1e-8, atol=1e-11),
                "its points do not follow from its bins and coefficients",
            )
        return Coefficient(value, _error(item["std_error"]), decode_real(item["vif"]))

    def step(item: Json) -> SelectionStep:
        start = decode_name(item["variable"]), flag("entered", item["entered"]), str(item["reason"])
        return SelectionStep(*start, *(decode_real(item[name]) for name in _FIGURES))

    must(isinstance(data["steps"], list), "its steps are not a list")
    must(len(data["coefficients"]) == len(terms), "its coefficients do not match its terms")
    return FitRecord(
        tuple(map(coefficient, data["coefficients"], terms)),
        _error(data["intercept_error"]),
        decode_real(data["deviance"]),
        tuple(map(step, data["steps"])),
        shrunk,
    )


def _encode_reference(reference: Reference) -> Json:
    return {
        "target": encode_target(reference.target),
        "population_bad_rate": reference.population_bad_rate,
        "shares": list(map(list, reference.shares)),
        "scores": {name: values.tolist() for name, values in vars(reference.scores).items()},
    }


def _decode_reference(data: Json, terms: Sequence[Term]) -> Reference:
    shares = tuple(tuple(finite("a share", share) for share in own) for own in data["shares"])
    sizes = [len(term.points) for term in terms]
    must(list(map(len, shares)) == sizes, "a variable's shares do not match its bins")
    whole = all(min(own) >= 0 and abs(sum(own) - 1) < 1e-6 for own in shares)
    must(whole, "a variable's shares do not add up to 1")
    scores = _scores(data["scores"])
    least, most = (sum(end(term.points) for term in terms) for end in (min, max))
    possible = least <= scores.values[0] and scores.values[-1] <= most
    must(possible, "it has scores that its points cannot give")
    rate = checked_bad_rate(data["population_bad_rate"])
    return Reference(decode_target(data["target"]), scores, shares, rate)


def encode_choices(choices: Choices, write_name: NameWriter) -> Json:
    return {
        "on": choices.on,
        "shrink": choices.shrink,
        "variables": list(map(write_name, choices.variables)),
        **asdict(choices.scaling),
        "population_bad_rate": choices.population_bad_rate,
        "cutoff": choices.cutoff,
    }


def decode_choices(data: Json) -> Choices:
    must(isinstance(data["variables"], list), "the model's variables are not a list")
    return Choices(
        tuple(dict.fromkeys(map(decode_name, data["variables"]))),
        _scaling(data),
        checked_bad_rate(data["population_bad_rate"]),
        _cutoff(data["cutoff"]),
        flag("on", data["on"]),
        flag("shrink", data.get("shrink", False)),
    )


def _scaling(data: Json) -> Scaling:
    return Scaling(data["points"], data["odds"], data["pdo"])


def _cutoff(value: object) -> int | None:
    return None if value is None else round(finite("the cut-off", value))


def _error(value: object) -> float:
    must(not (error := decode_real(value)) <= 0, "a standard error is not above 0")
    return error


def _scores(data: Json) -> Scores:
    columns = ([finite("a score or count", n) for n in data[item.name]] for item in fields(Scores))
    values, *counts = np.array(list(columns))
    must(bool((np.diff(values) > 0).all()), "its scores are out of order")
    must(all(n.is_integer() and abs(n) < 2**53 for n in values), "a score is not a whole number")
    must(
        all((own >= 0).all() and own.any() for own in counts),
        "its counts of scores are empty or below 0",
    )
    return Scores(values.astype(np.intp), *counts)
