"""The scoring plan: the one description of how a raw value reaches a bin, and what it then gets.

pandas, the lazy engines and every code export spell out a plan, and add no rules of their own.

1. The variable says what the column holds. Text in a column of numbers is read by its
   `number_format`; text that is no number is an error, since any bin for it would be a guess.
2. The cases are tried in order, and the first that holds gives a row of the table, or UNSEEN.
3. The output gives that row's value.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from .bins import Bins
from .decimals import float32_threshold
from .options import choose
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


@dataclass(frozen=True)
class Plan:
    variable: Variable
    #: The cases for missing, for each code, and for values out of range.
    apart: tuple[Case, ...]
    #: The case for each group, or for each cut in ascending order. The last is "else".
    ordinary: tuple[Case, ...]
    output: Output
    unseen: str

    @property
    def cases(self) -> tuple[Case, ...]:
        return self.apart + self.ordinary

    @property
    def levels(self) -> list[Level]:
        """Every code and level that the plan names."""
        return [level for case in self.cases if case.test == "in" for level in case.values]

    def remark(self, row: int) -> str | None:
        """What exported code says beside a row's value."""
        return "unseen" if row == UNSEEN else "set by hand" if row in self.output.by_hand else None

    def for_raw_floats(self) -> Plan:
        """For a system that widens a float32 bit for bit, so that its 0.1 is 0.10000000149."""
        return self._with_values(_widened) if self.variable.reading == "float32" else self

    def for_text(self, text: bool) -> Plan:
        """For a column known to hold only text, or only numbers: the other levels cannot occur."""

        def possible(case: Case) -> tuple[Level, ...]:
            return tuple(v if text else float(v) for v in case.values if isinstance(v, str) == text)

        return self._with_values(possible)

    def _with_values(self, values: Callable[[Case], tuple[Level, ...]]) -> Plan:
        def changed(cases: tuple[Case, ...]) -> tuple[Case, ...]:
            new = (case._replace(values=values(case)) for case in cases)
            return tuple(case for case in new if case.values or case.test != "in")

        return replace(self, apart=changed(self.apart), ordinary=changed(self.ordinary))


def make_plan(bins: Bins, output: str = "woe", unseen: str = "neutral") -> Plan:
    choose("output", output, OUTPUTS)
    choose("unseen policy", unseen, UNSEEN_POLICIES)
    return Plan(
        bins.scoring_variable, _apart(bins), _ordinary(bins), _output(bins, output, unseen), unseen
    )


def _apart(bins: Bins) -> tuple[Case, ...]:
    variable, route = bins.scoring_variable, bins.route
    cases = [Case("missing", (), route.get(MISSING, UNSEEN))]
    for code in variable.special:
        cases.append(Case("in", (code,), route.get(Apart("special", code), UNSEEN)))
    low, high = variable.valid_range
    if low is not None:
        cases.append(Case("<", (low,), route.get(OUTSIDE, UNSEEN)))
    if high is not None:
        cases.append(Case(">", (high,), route.get(OUTSIDE, UNSEEN)))
    return tuple(cases)


def _ordinary(bins: Bins) -> tuple[Case, ...]:
    if bins.variable.categorical:
        groups = (Case("in", group, row) for row, group in enumerate(bins.layout.groups))
        return (*groups, Case("else", (), UNSEEN))
    test: Literal["<", "<="] = "<=" if bins.convention.closed == "right" else "<"
    cuts = (Case(test, (cut,), row) for row, cut in enumerate(bins.layout.cuts))
    return (*cuts, Case("else", (), bins.ordinary - 1))


def _output(bins: Bins, name: str, unseen: str) -> Output:
    table = bins.table
    output = {
        "woe": Output(name, float, (*table.woe.tolist(), 0.0), frozenset(table.manual)),
        "label": Output(name, str, (*table.labels, UNSEEN_LABEL)),
        "index": Output(name, int, (*range(len(table.labels)), UNSEEN)),
    }[name]
    if unseen != "worst":
        return output
    riskiest = int(np.where(np.isnan(table.woe), np.inf, table.safety).argmin())
    return output._replace(values=(*output.values[:-1], output.values[riskiest]))


def _widened(case: Case) -> tuple[Level, ...]:
    """A code with its float32 twin; a limit that has both the cut and its twin on one side."""
    if not case.values:
        return ()
    value = float(case.values[0])
    if case.test == "in":
        return tuple(dict.fromkeys((value, float(np.float32(value)))))
    if case.test == "<":
        return (min(value, float32_threshold(value, "left")),)
    return (max(value, float32_threshold(value, "right")),)
