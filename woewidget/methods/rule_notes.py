"""Say which rules a method's bins do not meet, and which rule left only one bin."""

from __future__ import annotations

from ..core.bins import Bins
from ..core.checks import SHAPE_WORDS
from ..core.errors import plural
from .problem import CutProblem


def notes_on_rules(bins: Bins, problem: CutProblem, size_note: str) -> list[str]:
    """`size_note` is on a size rule that gave way, or that cost most of the IV."""
    rules, count = bins.rules_in_force, bins.ordinary
    who = "The locked cuts" if problem.locked else f"The {rules.method} method"
    good, bad = bins.own_counts.good, bins.own_counts.bad
    notes = []
    if count > rules.most:
        notes.append(f"{who} could not keep to max_bins={rules.most}: there are {count} bins.")
    if count < rules.fewest:
        notes.append(
            f"min_bins={rules.min_bins} is not met: the {rules.method} method can make only "
            f"{plural(count, 'bin')} from {plural(problem.size, 'distinct value')} under "
            f"{_in_force(problem)}."
        )
    if (good + bad > problem.most_weight).any():
        largest = (good + bad).max() / (problem.all_good + problem.all_bad)
        notes.append(
            f"{who} could not keep max_share={rules.max_share:g}: one bin holds {largest:.0%} of "
            "the data."
        )
    if count == 1:
        return [*notes, f"One bin: {size_note}" if size_note else _one_bin(problem)]
    if size_note:
        return [*notes, size_note]
    if (good + bad < problem.least_weight).any():
        notes.append(f"{who} left a bin below min_share={rules.share:g}.")
    if ((good <= problem.class_floor[0]) | (bad <= problem.class_floor[1])).any():
        notes.append(f"{who} left a bin with too few goods or bads for {rules.class_rule}.")
    if rules.max_pvalue and not problem.differ(good[:-1], bad[:-1], good[1:], bad[1:]).all():
        notes.append(
            f"{who} left neighbouring bins whose bad rates are too alike for "
            f"max_pvalue={rules.max_pvalue:g}."
        )
    trend = bins.trend_of(bins.own_counts)
    if rules.trend is not None and trend.breaks:
        notes.append(
            f"{who} could not keep trend={rules.trend!r}: the bad rate {SHAPE_WORDS[trend.shape]}."
            + ("" if problem.locked else " The optimal method enforces every trend.")
        )
    elif rules.trend in ("peak", "valley") and bins.ordered and trend.shape != rules.trend:
        notes.append(
            f"The {rules.method} method found no turn for trend={rules.trend!r}: the bad rate "
            f"only {SHAPE_WORDS[trend.shape]}."
        )
    return notes


def _in_force(problem: CutProblem) -> str:
    rules = problem.rules
    tested = f", max_pvalue={rules.max_pvalue:g}" if rules.max_pvalue else ""
    return f"min_share={rules.share:g}, {rules.class_rule}{tested} and trend={rules.trend!r}"


def _one_bin(problem: CutProblem) -> str:
    rules = problem.rules
    if problem.size < 2:
        return "One bin: there is only one distinct value to bin."
    if rules.most == 1:
        return "One bin: max_bins=1 allows no more."

    def can_split(problem: CutProblem) -> bool:
        good, bad = problem.good[1:-1], problem.bad[1:-1]
        rest = problem.good[-1] - good, problem.bad[-1] - bad
        return bool((problem.fits(good, bad) & problem.fits(*rest)).any())

    if can_split(problem):
        trend = "" if rules.trend is None else f" under trend={rules.trend!r}"
        tested = f" with max_pvalue={rules.max_pvalue:g}" if rules.max_pvalue else ""
        return f"One bin: the {rules.method} method finds no split worth making{trend}{tested}."
    if can_split(problem.under(min_share=0.0)):
        return (
            f"One bin: min_share={rules.share:g} blocks every split. It is a share of all the "
            "data, including missing values and special codes. Lower it."
        )
    return (
        f"One bin: {rules.class_rule} blocks every split, as each would "
        "leave a bin with too few goods or bads. Give the cuts or groups yourself, or use "
        "method='quantile'."
    )
