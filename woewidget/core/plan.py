"""The scoring plan: the one description of how a raw value reaches a bin, and what it then gets.

pandas, the lazy engines and every code export spell out a plan, and add no rules of their own.

1. The variable says what the column holds. Text in a column of numbers or dates is read by its
   `number_format` or `date_format`; text that is neither is an error, since any bin for it would
   be a guess. A value finds its level by the plan's `matching`, and is unseen if it finds none.
2. The cases are tried in order, and the first that holds gives a row of the table, or UNSEEN.
3. The output gives that row's value.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

from .bins import Bins, BinSpec
from .decimals import NARROW, narrow_threshold, widened_twins
from .matching import Matching
from .options import choose
from .text_numbers import STRAY
from .variable import MISSING, OUTSIDE, Apart, Level, Variable

#: The row of a value that has no bin. As an index it picks the last of an output's values.
UNSEEN = -1
UNSEEN_LABEL = "Unseen"
OutputName = Literal["woe", "label", "index"]
UnseenPolicy = Literal["neutral", "worst", "error"]
OUTPUTS, UNSEEN_POLICIES = get_args(OutputName), get_args(UnseenPolicy)
#: Other systems put these before text that they cannot read, in the error that they raise for it.
NOT_A_NUMBER, NOT_A_DATE = "not a number: ", "not a date: "


class Case(NamedTuple):
    """A test of a value, and the row that it gives. A comparison has one value."""

    test: Literal["missing", "in", "<", "<=", ">", "else"]
    values: tuple[Level, ...]
    row: int


class Output(NamedTuple):
    """What the rows of each bin get, and last what unseen values get."""

    name: str
    type: type[float] | type[int] | type[str]
    values: tuple[Any, ...]
    #: The rows whose value was set by hand.
    by_hand: frozenset[int] = frozenset()
    #: What a warning calls the value that unseen ones get.
    unseen_gets: str = "WOE 0"

    def with_unseen_as(self, row: int) -> Output:
        return self._replace(
            values=(*self.values[:-1], self.values[row]), unseen_gets="the riskiest bin's WOE"
        )


@dataclass(frozen=True)
class Plan:
    variable: Variable
    #: The cases for missing, for each code, and for values out of range.
    apart: tuple[Case, ...]
    #: The case for each group, or for each cut in ascending order. The last is "else".
    ordinary: tuple[Case, ...]
    output: Output
    unseen: str
    matching: Matching

    @classmethod
    def of(cls, spec: BinSpec, output: Output, unseen: str = "neutral") -> Plan:
        choose("unseen policy", unseen, UNSEEN_POLICIES)
        cases = _apart(spec), _ordinary(spec)
        return _at_any_width(cls(spec.scoring_variable, *cases, output, unseen, spec.matching))

    @property
    def compares(self) -> str:
        """What the column is read as: "number", "date", "duration" or "text"."""
        reading = self.variable.reading
        if self.variable.categorical:
            return self.matching.compares
        return reading if reading in ("date", "duration") else "number"

    @property
    def cases(self) -> tuple[Case, ...]:
        return self.apart + self.ordinary

    def remark(self, row: int) -> str | None:
        """What exported code says beside a row's value."""
        return "unseen" if row == UNSEEN else "set by hand" if row in self.output.by_hand else None

    def for_numbers(self) -> Plan:
        """For a column that is read as numbers or dates: each level is the number that finds it.

        Values that the file declared missing get their cases here. pandas needs none, since it
        reads them as missing.
        """
        plan = self._with_levels(self.matching.by_number) if self.variable.categorical else self
        return _at_any_width(_with_missing_ranges(plan)) if self.variable.missing_ranges else plan

    def for_text(self) -> Plan:
        """For a column of text, trimmed if the matching says so."""
        plan = self._with_levels(self.matching.by_text)
        missing, *codes = plan.apart
        gaps = [Case("in", self.matching.gaps, missing.row)] if self.matching.gaps else []
        return replace(plan, apart=(missing, *gaps, *codes))

    def _with_levels(self, levels: Mapping[Any, Level]) -> Plan:
        keys: dict[Level, list[Level]] = {}
        for key, level in levels.items():
            keys.setdefault(level, []).append(key)
        return self.with_values(
            lambda case: tuple(key for level in case.values for key in keys.get(level, ()))
        )

    def with_values(self, values: Callable[[Case], tuple[Level, ...]]) -> Plan:
        def changed(cases: tuple[Case, ...]) -> tuple[Case, ...]:
            new = (case._replace(values=values(case)) for case in cases)
            return tuple(case for case in new if case.values or case.test != "in")

        return replace(self, apart=changed(self.apart), ordinary=changed(self.ordinary))


def make_plan(bins: Bins, output: str = "woe", unseen: str = "neutral") -> Plan:
    """The plan that gives each value its bin's WOE, label or index."""
    choose("output", output, OUTPUTS)
    if output == "woe":
        values = Output(
            output, float, (*bins.table.woe.tolist(), 0.0), frozenset(bins.table.manual)
        )
    elif output == "label":
        values = Output(output, str, (*bins.spec.labels, UNSEEN_LABEL))
    else:
        values = Output(output, int, (*range(len(bins.ids)), UNSEEN))
    if unseen == "worst":
        values = values.with_unseen_as(bins.riskiest)
    return Plan.of(bins.spec, values, unseen)


def index_plan(spec: BinSpec) -> Plan:
    """The plan that gives each value its bin's row. It needs no counts."""
    return Plan.of(spec, Output("index", int, (*range(len(spec.ids)), UNSEEN)))


def _apart(spec: BinSpec) -> tuple[Case, ...]:
    variable, route = spec.scoring_variable, spec.route
    cases = [Case("missing", (), route.get(MISSING, UNSEEN))]
    for code in variable.special:
        cases.append(Case("in", (code,), route.get(Apart("special", code), UNSEEN)))
    low, high = variable.valid_range
    if low is not None:
        cases.append(Case("<", (low,), route.get(OUTSIDE, UNSEEN)))
    if high is not None:
        cases.append(Case(">", (high,), route.get(OUTSIDE, UNSEEN)))
    return tuple(cases)


def _ordinary(spec: BinSpec) -> tuple[Case, ...]:
    if spec.variable.categorical:
        groups = (Case("in", group, row) for row, group in enumerate(spec.groups))
        return (*groups, Case("else", (), UNSEEN))
    test: Literal["<", "<="] = "<=" if spec.closed == "right" else "<"
    cuts = (Case(test, (cut,), row) for row, cut in enumerate(spec.cuts))
    return (*cuts, Case("else", (), spec.ordinary - 1))


def _with_missing_ranges(plan: Plan) -> Plan:
    """A single missing value is a code. A range is a stretch among the limits, in rising order."""
    variable, (missing, *apart) = plan.variable, plan.apart
    codes = [case for case in apart if case.test == "in"]
    if not variable.categorical:
        codes = [case for case in codes if not variable.declares_missing(case.values[0])]
    groups = [case for case in plan.ordinary if case.test == "in"]
    if single := tuple(low for low, high in variable.missing_ranges if low == high):
        (groups if groups else codes).append(Case("in", single, missing.row))
    # Each stretch is (the limit below it, its own limit, its row), and the first that fits wins.
    bottom, top = (-math.inf, "<"), (math.inf, "<=")
    floor = STRAY / 10 if variable.categorical and plan.compares == "number" else -math.inf
    stretches: list[tuple[Any, Any, int]] = [
        ((max(low, floor), "<"), (high, "<="), missing.row)
        for low, high in variable.missing_ranges
        if low < high
    ]
    for test, values, row in (*apart, *plan.ordinary):
        if test == ">":
            stretches.append(((values[0], "<="), top, row))
        elif test != "in":
            stretches.append((bottom, top if test == "else" else (values[0], test), row))
    limits = sorted({limit for stretch in stretches for limit in stretch[:2]} - {bottom})
    rows = [next(row for start, end, row in stretches if start < at <= end) for at in limits]
    chain = [
        Case(test, (value,), row)
        for (value, test), row, following in zip(limits, rows, rows[1:], strict=False)
        if row != following
    ]
    return replace(
        plan, apart=(missing, *codes), ordinary=(*groups, *chain, Case("else", (), rows[-1]))
    )


def _at_any_width(plan: Plan) -> Plan:
    """A float32's 0.1 may come as 0.1, or widened to 0.10000000149. Both get the same bin."""
    if (dtype := NARROW.get(plan.variable.reading)) is None:
        return plan

    def widened(case: Case) -> tuple[Level, ...]:
        values = [float(value) for value in case.values]
        if case.test == "in" or not values:
            twins = (twin for value in values for twin in widened_twins(value, dtype))
            return tuple(dict.fromkeys((*values, *twins)))
        side, outermost = ("left", min) if case.test == "<" else ("right", max)
        last = dtype(narrow_threshold(values[0], side, dtype))
        return (outermost([values[0], *widened_twins(float(str(last)), dtype)]),)

    return plan.with_values(widened)
