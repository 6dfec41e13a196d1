"""One plan as SQL: how its column is cleaned, and the CASE that then gives it a bin's value."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

from ..core.decimals import NARROW
from ..core.errors import WoeError
from ..core.plan import Plan
from ..core.text_numbers import SPACES
from .dialects.base import Dialect, case_of

#: Beyond this many levels, trimming every value costs little beside finding its level.
_MOST_LISTED_TWICE = 1_000


class Operand(NamedTuple):
    """A column as a plan's cases test it: its SQL, its test for missing, and its literals."""

    value: str
    is_missing: str
    literal: Callable[[Any], str]


def scoring_case(plan: Plan, operand: Operand, sql: Dialect) -> str:
    """The plan's cases as one CASE."""
    lines = []
    for test, values, row in plan.cases:
        literals = [operand.literal(value) for value in values]
        if test == "else":
            start = "ELSE"
        elif test == "missing":
            start = f"WHEN {operand.is_missing} THEN"
        elif test == "in":
            start = f"WHEN {sql.is_among(operand.value, literals)} THEN"
        else:
            start = f"WHEN {operand.value} {test} {literals[0]} THEN"
        remark = f" /* {plan.remark(row)} */" if plan.remark(row) else ""
        lines.append(f"{start} {sql.literal(plan.output.values[row])}{remark}")
    return sql.as_double(case_of(lines)) if plan.output.type is float else case_of(lines)


def typed_case(plan: Plan, column: str, sql: Dialect) -> str | None:
    """The CASE for a column that needs no cleaning. None if these bins need it all the same."""
    variable, levels = plan.variable, plan.matching.levels
    if plan.compares == "duration" or variable.words or variable.value_labels:
        return None
    if plan.compares == "text":
        if not all(isinstance(level, str) for level in levels) or _may_be_confused(levels):
            return None
        texts = Operand(column, f"{column} IS NULL", sql.string)
        return scoring_case(_for_text_as_fitted(plan), texts, sql)
    if plan.compares == "date":
        operand = Operand(sql.as_moment(column), f"{column} IS NULL", sql.timestamp)
    elif flags := [isinstance(level, bool) for level in levels if variable.categorical]:
        if any(flags) != all(flags):
            return None
        truths = Operand(column, f"{column} IS NULL", lambda flag: sql.literal(bool(flag)))
        operand = truths if all(flags) else _uncast_number(column, sql)
    else:
        operand = _uncast_number(column, sql)
    return scoring_case(plan.for_numbers(), operand, sql)


def as_text(plan: Plan, column: str, sql: Dialect) -> str:
    """The first step of cleaning: the column as plain text."""
    text = sql.exact_text(column)
    if plan.compares == "date":
        iso = sql.as_iso(sql.unpadded(sql.date_text(column)), plan.variable)
        return sql.skipped_if(sql.is_moment(column), iso)
    if plan.compares == "number":
        return sql.skipped_if(sql.is_number(column), sql.as_plain(text))
    if plan.matching.trims:
        return trimmed_on_a_miss(text, _for_text_as_fitted(plan), sql)
    ended = f"CASE WHEN {column} IS NOT NULL THEN {sql.joined(text, sql.string('|'))} END"
    return ended if sql.pads else text


def trimmed_on_a_miss(text: str, plan: Plan, sql: Dialect) -> str:
    """Trimming takes longer than scoring, so text that one of the cases lists is left as it is."""
    known = [sql.string(str(value)) for case in plan.cases for value in case.values]
    if not 0 < len(known) <= _MOST_LISTED_TWICE:
        return sql.unpadded(text)
    return case_of([f"WHEN {sql.is_among(text, known)} THEN {text}", f"ELSE {sql.unpadded(text)}"])


def cleaned_and_scored(plan: Plan, column: str, text: str, sql: Dialect) -> tuple[str, str]:
    """The second step, which gives the column its type, and the CASE that then scores it."""
    variable, numbers = plan.variable, plan.for_numbers()
    if plan.compares == "date":
        dates = Operand(column, f"{column} IS NULL", sql.timestamp)
        typed = sql.iso_as_timestamp(text, variable.categorical, column)
        return typed, scoring_case(numbers, dates, sql)
    if plan.compares == "text":
        return column, _levels_scored(plan, numbers, column, text, sql)
    scored = scoring_case(numbers, Operand(column, sql.is_missing(column), sql.exact_number), sql)
    if plan.compares == "number":
        raw = variable.reading in NARROW
        return sql.plain_as_number(text, variable.number_format, column, raw), scored
    if (seconds := sql.as_seconds(column)) is None:
        raise WoeError(
            f"{variable.mention} holds durations, which this export cannot read in {sql.title}. "
            "Convert it to a number of days and fit it again."
        )
    return f"{sql.as_double(seconds)} / 86400", scored


def _levels_scored(plan: Plan, numbers: Plan, column: str, text: str, sql: Dialect) -> str:
    # Where padding counts and the database ignores it, something must follow it.
    end = "|" if sql.pads and not plan.matching.trims else ""
    texts = Operand(text, f"{text} IS NULL", lambda level: sql.string(level + end))
    scored = scoring_case(_for_text_as_fitted(plan), texts, sql)
    if not plan.matching.numbers:
        return scored
    number = sql.as_number(column)
    typed = scoring_case(numbers, Operand(number, sql.is_missing(number), sql.exact_number), sql)
    return f"CASE WHEN {sql.is_number(column)} THEN {typed} ELSE {scored} END"


def _uncast_number(column: str, sql: Dialect) -> Operand:
    return Operand(column, sql.is_missing_number(column), sql.exact_number)


def _for_text_as_fitted(plan: Plan) -> Plan:
    """The plan for text, which also lists each level with the padding that it had in fitting."""
    if not plan.matching.trims:
        return plan.for_text()
    padded = {str(level).strip(SPACES): str(level) for level in plan.matching.levels}
    return plan.for_text().with_values(
        lambda case: tuple(
            dict.fromkeys(text for v in case.values for text in (padded.get(str(v), v), v))
        )
    )


def _may_be_confused(levels: tuple[Any, ...]) -> bool:
    """Whether a collation that ignores case, accents or padding would take two levels for one."""

    def bare(level: str) -> str:
        letters = unicodedata.normalize("NFKD", level.strip(SPACES).casefold())
        return "".join(char for char in letters if not unicodedata.combining(char))

    return len(set(map(bare, levels))) < len(levels)
