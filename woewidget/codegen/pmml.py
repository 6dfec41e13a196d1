"""A card as a PMML 4.4 Scorecard.

The first true attribute of a characteristic gives its points, as the first case of a plan does.
If none is true the row has no score, which is how unreadable text and `unseen="error"` are refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, indent, tostring
from xml.sax.saxutils import unescape

from ..core.card import Card, Term
from ..core.errors import WoeError
from ..core.plan import UNSEEN, UNSEEN_LABEL, Plan
from ..core.variable import Level
from .names import scored_names, unused_name
from .pmml_fields import UNREADABLE, Fields, fields_of, node, typed_field

_OPERATORS = {"<": "lessThan", "<=": "lessOrEqual", ">": "greaterThan"}
_OPPOSITES = {"<": "greaterOrEqual", "<=": "greaterThan", ">": "lessOrEqual"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONSTANT = re.compile(r'(?<=<Constant dataType="string">)[^<]*[]&][^<]*')
#: What an Array has no sure way to hold.
_NOT_IN_ARRAY = re.compile('["\\\\\t\r\n]|^ | $|^$')


def scorecard_pmml(card: Card, unseen: str, typed: bool, reasons: int, result: str) -> str:
    """`result` names the output field that holds the score."""
    plans = card.plans(unseen)
    names = scored_names(plans)
    if not isinstance(result, str) or not result or "" in names:
        raise WoeError("A PMML field needs a name of at least one character. Give it one.")
    if result in names:
        raise WoeError(
            f"A variable is called {result!r}, and in PMML the result cannot have the same name. "
            "Give the result another, as in name='total_score'."
        )
    taken = [*names, result]

    def new_name(name: str) -> str:
        taken.append(unused_name(name, taken))
        return taken[-1]

    target = new_name("total_points")
    outputs = [
        typed_field(
            "OutputField",
            result,
            "integer" if card.is_whole else "double",
            feature="predictedValue",
        )
    ]
    outputs += [
        typed_field("OutputField", new_name(f"reason_{n}"), "string", feature="reasonCode", rank=n)
        for n in range(1, min(reasons, len(plans)) + 1)
    ]
    fields = [fields_of(plan, name, typed, taken) for plan, name in zip(plans, names, strict=True)]
    derived = [field for own in fields for field in own.derived]
    # A card with no training rows has no mean points to give reasons against.
    means = card.mean_points if card.reference else [0] * len(plans)
    characteristics = (
        node(
            "Characteristic",
            *_attributes(term, plan, own),
            name=name,
            reasonCode=name,
            baselineScore=mean,
        )
        for name, mean, term, plan, own in zip(names, means, card.terms, plans, fields, strict=True)
    )
    model = node(
        "Scorecard",
        node(
            "MiningSchema",
            *(node("MiningField", name=name) for name in names),
            node("MiningField", name=target, usageType="target"),
        ),
        node("Output", *outputs),
        *[node("LocalTransformations", *derived)] * bool(derived),
        node("Characteristics", *characteristics),
        functionName="regression",
        initialScore=card.base,
        useReasonCodes="true",
        reasonCodeAlgorithm="pointsBelow" if card.scaling.sign > 0 else "pointsAbove",
        baselineMethod="mean",
    )
    declared = [*(own.declared for own in fields), typed_field("DataField", target, "double")]
    root = node(
        "PMML",
        node("Header", node("Application", name="woewidget"), description=card.scaling.description),
        node("DataDictionary", *declared, numberOfFields=len(declared)),
        model,
        xmlns="http://www.dmg.org/PMML-4_4",
        version="4.4",
    )
    indent(root)
    xml = _CONSTANT.sub(_in_one_piece, tostring(root, "unicode"))
    return _checked(f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}\n')


def _in_one_piece(constant: re.Match[str]) -> str:
    """A parser may break text at a ] or an entity, and PyPMML keeps only a constant's last part."""
    text = unescape(constant[0])
    return constant[0] if "]]>" in text else f"<![CDATA[{text}]]>"


def _checked(xml: str) -> str:
    if found := _NOT_XML.search(xml):
        line = xml[xml.rfind("\n", 0, found.start()) : xml.find("\n", found.end())].strip()
        raise WoeError(
            f"A name or level holds the character {found[0]!r}, which XML cannot: {line[:200]!r}. "
            "Take it out of the data, and fit again."
        )
    return xml


def _attributes(term: Term, plan: Plan, fields: Fields) -> list[Element]:
    """PMML asks that all of a characteristic's predicates name one field."""
    cases = (plan.for_text() if plan.compares == "text" else plan.for_numbers()).cases
    labels, attributes = (*term.spec.labels, UNSEEN_LABEL), []
    # What keeps a value that is refused from passing a later test.
    guards: list[Element] = []
    for test, values, row in cases:
        if row == UNSEEN and plan.unseen == "error":
            if test == "in":
                guards.append(_is_in(fields, values, False))
            elif test in _OPPOSITES:
                guards.append(_compared(fields, _OPPOSITES[test], values[0]))
            continue
        if test in ("missing", "else"):
            predicate = _simple(fields, "isMissing" if test == "missing" else "isNotMissing")
        elif test == "in":
            predicate = _is_in(fields, values)
        else:
            predicate = _compared(fields, _OPERATORS[test], values[0])
        tests = [predicate, *guards * (test != "missing")]
        if fields.is_read and test in (">", "else"):
            tests.append(_simple(fields, "notEqual", value=UNREADABLE))
        label = node("Extension", extender="woewidget", name="bin", value=labels[row])
        worded = {"reasonCode": term.reasons[row]} if term.wording and term.wording[row] else {}
        points = plan.output.values[row]
        attributes.append(
            node("Attribute", label, _joined("and", tests), partialScore=points, **worded)
        )
    return attributes


def _simple(fields: Fields, operator: str, **value: str) -> Element:
    return node("SimplePredicate", field=fields.value, operator=operator, **value)


def _compared(fields: Fields, operator: str, value: Level) -> Element:
    return _simple(fields, operator, value=fields.written(value))


def _is_in(fields: Fields, values: Sequence[Level], among: bool = True) -> Element:
    texts = list(map(fields.written, values))
    if len(texts) == 1 or fields.holds == "dateTime" or any(map(_NOT_IN_ARRAY.search, texts)):
        each = [_simple(fields, "equal" if among else "notEqual", value=text) for text in texts]
        return _joined("or" if among else "and", each)
    kind, mark = ("string", '"') if fields.holds == "string" else ("real", "")
    array = node("Array", text=" ".join(mark + t + mark for t in texts), n=len(texts), type=kind)
    operator = "isIn" if among else "isNotIn"
    return node("SimpleSetPredicate", array, field=fields.value, booleanOperator=operator)


def _joined(operator: str, predicates: list[Element]) -> Element:
    if len(predicates) == 1:
        return predicates[0]
    return node("CompoundPredicate", *predicates, booleanOperator=operator)
