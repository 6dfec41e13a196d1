"""A plan's column as PMML fields: its declared type, and the derived fields that read its text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from copy import copy
from typing import Any, Literal, NamedTuple
from xml.etree.ElementTree import Element

from ..core.decimals import number_text
from ..core.plan import Plan
from ..core.text_dates import FIRST_OF_1900S, MONTH_NAMES, STRAY_DATE, Piece, shapes_of
from ..core.text_numbers import PLAIN, SPACES, STRAY
from ..core.variable import Level, Variable, moment
from .names import may_be_text, unused_name

#: What text is read as if it is neither a number, a date nor a blank. No attribute takes it.
UNREADABLE = "1.234e300"
#: PMML's dates have no zone, so only UTC can be read.
_UTC = "(z|[-+]00:00)"
_LEAP_YEAR = r"(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DAY_OF_YEAR = r"(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31"
_TIME = rf"[ t]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d([.]\d+)?)?{_UTC}?"
_ISO = rf"^(\d{{4}}-({_DAY_OF_YEAR})|{_LEAP_YEAR}-02-29)({_TIME})?$"
#: Years of two digits below FIRST_OF_1900S. PMML cannot compare texts by their order.
_TENS, _UNITS = map(int, FIRST_OF_1900S)
_IN_2000S = rf"([0-{_TENS - 1}]\d|{_TENS}[0-{_UNITS - 1}])"

Expression = Element | str | int


class Fields(NamedTuple):
    """A column's declaration, and the derived fields that lead to the one that its cases test."""

    declared: Element
    derived: list[Element]
    #: The field that is tested, and its type. "digits" is a date as the double 20240131235959.
    value: str
    holds: Literal["string", "double", "dateTime", "digits"]
    #: Whether it is read from text, and so may be UNREADABLE.
    is_read: bool

    def written(self, value: Level) -> str:
        if self.holds in ("string", "double"):
            return str(value) if self.holds == "string" else _number(float(value))
        iso = moment(float(value)).isoformat()
        return iso if self.holds == "dateTime" else re.sub("[-T:]", "", iso)


def node(tag: str, *children: Element, text: str | None = None, **attributes: Any) -> Element:
    element = Element(tag, {key: str(value) for key, value in attributes.items()})
    element.extend(children)
    element.text = text
    return element


def typed_field(tag: str, name: str, kind: str, *children: Element, **attributes: Any) -> Element:
    optype = "categorical" if kind == "string" else "continuous"
    return node(tag, *children, name=name, optype=optype, dataType=kind, **attributes)


def _number(value: float) -> str:
    """Not every engine reads INF, but each takes a number too large for a double to be infinite."""
    return f"{'-' * (value < 0)}1e999" if math.isinf(value) else number_text(value)


def fields_of(plan: Plan, name: str, typed: bool, taken: list[str]) -> Fields:
    """`typed` is for a table that holds numbers and dates as such. `taken` gains the new names."""
    variable, derived = plan.variable, []
    kind, column = _declared_type(plan, typed), node("FieldRef", field=name)

    def derive(what: str, kind: str, expression: Element) -> Element:
        taken.append(unused_name(f"{name}_{what}", taken))
        # The functions of text raise on a missing value.
        expression = _apply("if", _apply("isNotMissing", column), expression)
        derived.append(typed_field("DerivedField", taken[-1], kind, expression))
        return node("FieldRef", field=taken[-1])

    value, holds, is_read = column, kind, kind == "string" and plan.compares != "text"
    if plan.compares == "text" and plan.matching.trims:
        value = derive("text", "string", _trimmed(column))
    elif is_read and plan.compares == "number":
        text = derive("text", "string", _plain(column))
        value, holds = derive("number", "double", _as_number(text, variable)), "double"
    elif is_read:
        iso = text = derive("text", "string", _apply("lowercase", _trimmed(column)))
        if shapes_of(variable.date_format):
            iso = derive("iso", "string", _as_iso(text, variable))
        value, holds = derive("date", "double", _as_digits(text, iso, plan)), "digits"
    # To PMML, NaN is not missing but invalid.
    missing = [node("Value", value="NaN", property="missing")] * (kind == "double")
    declared = typed_field("DataField", name, kind, *missing)
    return Fields(declared, derived, value.attrib["field"], holds, is_read)


def _declared_type(plan: Plan, typed: bool) -> Any:
    if plan.compares == "date":
        return "dateTime" if typed else "string"
    flags = any(isinstance(level, bool) for level in plan.matching.levels)
    if plan.compares == "text" or plan.variable.words or flags:
        return "string"
    return "string" if may_be_text(plan) and not typed else "double"


def _apply(function: str, *arguments: Expression) -> Element:
    def expression(value: Expression) -> Element:
        if isinstance(value, Element):
            return copy(value)  # each place has its own indent
        kind = "string" if isinstance(value, str) else "integer"
        return node("Constant", text=str(value), dataType=kind)

    return node("Apply", *map(expression, arguments), function=function)


def _first(branches: Iterable[tuple[Element, Expression]], *otherwise: Expression) -> Element:
    """What the first true test gives."""
    for test, result in reversed(list(branches)):
        otherwise = (_apply("if", test, result, *otherwise),)
    assert isinstance(otherwise[0], Element)
    return otherwise[0]


def _any_of(characters: Iterable[str]) -> str:
    escapes = {"\t": r"\t", "\r": r"\r", "\n": r"\n"}
    return f"[{''.join(escapes.get(char, char) for char in characters)}]"


def _replaced(text: Element, pattern: str, new: str) -> Element:
    """PyPMML takes an empty constant for missing, so an empty group stands in for one."""
    if not new:
        pattern, new = f"()(?:{pattern})", "$1"
    return _apply("replace", text, pattern, new)


def _unless_blank(text: Element, variable: Variable, value: Element) -> Element:
    words = filter(None, variable.number_format.blanks)
    filled = _apply("and", _apply("matches", text, "."), _apply("isNotIn", text, *words))
    return _apply("if", filled, value)


def _trimmed(text: Element, spaces: str = SPACES) -> Element:
    """trimBlanks would leave no-break spaces."""
    return _replaced(text, f"^{_any_of(spaces)}+|{_any_of(spaces)}+$", "")


def _swapped(text: Element, swaps: dict[str, str]) -> Element:
    for new in dict.fromkeys(swaps.values()):
        olds = _any_of(old for old in swaps if swaps[old] == new)
        text = _replaced(text, olds, new.replace("$", r"\$"))
    return text


def _plain(column: Element) -> Element:
    """Step 1 of NumberFormat."""
    return _apply("lowercase", _trimmed(_swapped(column, PLAIN), " "))


def _as_number(plain: Element, variable: Variable) -> Element:
    """Steps 2 to 4, as text that the field's type then casts."""
    form = variable.number_format
    branches: list[tuple[Element, Expression]]
    branches = [(_apply("isIn", plain, *words), _number(n)) for n, words in form.words_by_value[1:]]
    branches.append((_apply("matches", plain, form.pattern), _swapped(plain, form.swaps)))
    stray = _number(STRAY) if form.lenient else UNREADABLE
    return _unless_blank(plain, variable, _first(branches, stray))


def _as_iso(text: Element, variable: Variable) -> Element:
    """The steps of DateShape. They use no substring, which PyPMML takes even of a short text."""
    shapes, branches = shapes_of(variable.date_format), []
    for like, pieces in shapes:
        marks = [{"_": ".", ".": "[.]"}.get(char, char) for char in like]
        cut = sorted({(p.start, p.length) for p in pieces if isinstance(p, Piece)})
        for start, length in cut:
            marks[start] = f"({marks[start]}"
            marks[start + length - 1] += ")"
        # A # stands for the century, which is filled in below.
        parts = [
            part
            if isinstance(part, str)
            else "#"
            if part.kind == "century"
            else f"${cut.index(part[1:]) + 1}"
            for part in pieces
        ]
        pattern = f"^{''.join(marks)}$"
        branches.append(
            (_apply("matches", text, pattern), _replaced(text, pattern, "".join(parts)))
        )
    iso = _first(branches, text)
    kinds = {part.kind for part in shapes[0].pieces if isinstance(part, Piece)}
    if "century" in kinds:
        iso = _replaced(_replaced(iso, f"^#{_IN_2000S}", "20$1"), "^#", "19")
    if "month" in kinds:
        for number, month in enumerate(MONTH_NAMES, 1):
            iso = _replaced(iso, f"-{month}-", f"-{number:02}-")
    return iso


def _as_digits(text: Element, iso: Element, plan: Plan) -> Element:
    """A date as a number, since not every engine can make a dateTime of text."""
    swaps = [
        (f"{_UTC}$", ""),
        ("[- t:]", ""),
        ("^(.{8})$", "$1:000000"),
        ("^(.{12})$", "$1:00"),
        (":", ""),
    ]
    moments = (moment(float(v)) for case in plan.for_numbers().cases for v in case.values)
    if not any(when.microsecond for when in moments):
        # The double would round away a small fraction of a second, and so land on a cut.
        swaps.append((r"[.]0*[1-9]\d*", ".5"))
    digits = iso
    for old, new in swaps:
        digits = _replaced(digits, old, new)
    branches: list[tuple[Element, Expression]] = [(_apply("matches", iso, _ISO), digits)]
    if plan.variable.categorical:
        # A date with another zone may be a level, so it must not pass for unseen.
        stray = _apply("not", _apply("matches", iso, r"^\d{4}-.*:.*[-+]"))
        branches.append((stray, f"{STRAY_DATE.replace('-', '')}000000"))
    return _unless_blank(text, plan.variable, _first(branches, UNREADABLE))
