"""Two sheets that score one applicant with live formulas.

"Lookup" spells out the scoring plan: a row for each case, with a formula that says whether it
holds. "Calculator" takes the points of each variable's first case that does.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..core.card import Card
from ..core.plan import UNSEEN_LABEL, Plan
from .cells import CellWriter

#: A spreadsheet's number for 1 January 1970.
_EPOCH = 25_569
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt}
_HEAD = {"bold": True, "bg_color": "#E8EEF5", "bottom": 1}
_TOP = 3


class _Rule(NamedTuple):
    """`test` is one of a plan's, or "text", "any" or "any number"."""

    test: str
    value: Any
    row: int

    def formula(self, typed: str, value: str, trims: bool) -> str:
        if self.test == "missing":
            return f'TRIM({typed})=""'
        if self.test == "text":
            return f"EXACT(TRIM({typed}),TRIM({value}))" if trims else f"EXACT({typed},{value})"
        if self.test in ("any", "any number"):
            return "TRUE" if self.test == "any" else f"ISNUMBER({typed})"
        return f"IF(ISNUMBER({typed}),{typed}{self.test.replace('in', '=')}{value},FALSE)"

    def holds(self, typed: Any) -> bool:
        if self.test in _COMPARISONS:
            return isinstance(typed, float) and _COMPARISONS[self.test](typed, self.value)
        always = {"missing": typed is None, "any": True, "any number": isinstance(typed, float)}
        return always.get(self.test, typed == self.value)


def _rules(plan: Plan) -> Iterator[_Rule]:
    as_text, words = plan.compares == "text", plan.variable.stand_ins
    for test, values, row in (plan.for_text() if as_text else plan.for_numbers()).cases:
        if not values:
            yield _Rule(
                test if test == "missing" else "any" if as_text else "any number", None, row
            )
        for value in values:
            if as_text or value in words:
                yield _Rule("text", words.get(value, value), row)
            elif abs(number := float(value)) < 1e308:
                yield _Rule(test, number + _EPOCH * (plan.compares == "date"), row)


def add_calculator(writer: CellWriter, card: Card) -> None:
    front, lookup = (writer.book.add_worksheet(name) for name in ("Calculator", "Lookup"))
    writer.cell(front, 0, 0, "Calculator", bold=True, font_size=14)
    hint = "Type an applicant's values in the yellow cells. An empty cell is a missing value."
    writer.cell(front, 1, 0, hint, font_color="#555555")
    for column, name in enumerate(("variable", "value", "bin", "its points")):
        writer.cell(front, _TOP, column, name, **_HEAD)
    for column, name in enumerate(("variable", "test", "value", "bin", "its points", "holds")):
        writer.cell(lookup, 0, column, name, **_HEAD)
    front.set_column(0, 2, 30)
    lookup.set_column(0, 3, 24)
    at, total = 1, card.base
    for place, (term, plan) in enumerate(zip(card.terms, card.plans(), strict=True), _TOP + 1):
        rules, first, labels = list(_rules(plan)), at + 1, (*term.spec.labels, UNSEEN_LABEL)
        form = {"date": "yyyy-mm-dd", "text": "@"}.get(plan.compares, "General")
        example = next((r.value for r in rules if r.value is not None and r.row == 0), None)
        for rule in rules:
            cells = (
                term.spec.variable.title,
                rule.test,
                rule.value,
                labels[rule.row],
                term.points[rule.row],
            )
            for column, value in enumerate(cells):
                writer.cell(
                    lookup, at, column, value, num_format=form if column == 2 else "General"
                )
            test = rule.formula(f"Calculator!$B${place + 1}", f"C{at + 1}", plan.matching.trims)
            lookup.write_formula(at, 5, f"=IF({test},1,0)", None, int(rule.holds(example)))
            at += 1
        writer.cell(front, place, 0, term.spec.variable.title)
        look = {"bg_color": "#FFF6CC", "border": 1, "num_format": form, "align": "left"}
        front.write_blank(place, 1, None, writer.book.add_format(look))
        writer.cell(front, place, 1, example, **look)
        row = next(rule.row for rule in rules if rule.holds(example))
        for column, source, value in ((2, "D", labels[row]), (3, "E", term.points[row])):
            found = f"MATCH(1,Lookup!$F${first}:$F${at},0)"
            formula = f"=INDEX(Lookup!${source}${first}:${source}${at},{found})"
            front.write_formula(place, column, formula, None, value)
        total += term.points[row]
    _add_totals(writer, front, card, total)


def _add_totals(writer: CellWriter, front: Any, card: Card, total: float) -> None:
    row, scaling = _TOP + 1 + len(card.terms), card.scaling
    writer.cell(front, row, 0, "Base points")
    writer.cell(front, row, 3, card.base)
    score = f"D{row + 2}"
    results: list[tuple[str, str, Any, str]] = [
        ("Score", f"=SUM(D{_TOP + 2}:D{row + 1})", total, "General")
    ]
    if scaling.known:
        chance = f"=1/(1+EXP(({score}-({scaling.offset!r}))/({scaling.factor!r})))"
        results.append(("Chance of bad", chance, float(scaling.chance(total)), "0.00%"))
    if card.cutoff is not None:
        test = f"{score}{'>=' if scaling.sign > 0 else '<='}{card.cutoff!r}"
        decision = "Approve" if scaling.sign * (total - card.cutoff) >= 0 else "Refuse"
        results.append(
            (
                f"At a cut-off of {card.cutoff}",
                f'=IF({test},"Approve","Refuse")',
                decision,
                "General",
            )
        )
    for at, (name, formula, value, form) in enumerate(results, row + 1):
        writer.cell(front, at, 0, name, bold=True)
        style = writer.book.add_format({"bold": True, "num_format": form, "align": "right"})
        front.write_formula(at, 3, formula, style, value)
