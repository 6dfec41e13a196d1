"""Say which rules a method's bins do not meet, and which rule left only one bin."""

from __future__ import annotations

from dataclasses import replace

from ..core.bins import Bins
from ..core.checks import SHAPE_WORDS
from ..core.errors import plural
from .ladder import Ladder


def unmet_rules(bins: Bins, ladder: Ladder) -> list[str]:
    rules, count = bins.rules, bins.ordinary
    who = "The locked cuts" if ladder.locked else f"The {rules.method} method"
    good, bad = bins.own_counts.good, bins.own_counts.bad
    notes = []
    if count > rules.most:
        notes.append(f"{who} could not keep to max_bins={rules.most}: there are {count} bins.")
    if count < rules.fewest:
        notes.append(
            f"min_bins={rules.min_bins} is not met: {plural(count, 'bin')} is all that the "
            f"{rules.method} method finds in {plural(ladder.size, 'distinct value')} under "
            f"{_in_force(ladder)}."
        )
    if count == 1:
        return [*notes, _one_bin(ladder)]
    if (good + bad < ladder.least_weight).any():
        notes.append(f"{who} left a bin below min_share={rules.share:g}.")
    if ((good <= ladder.class_floor[0]) | (bad <= ladder.class_floor[1])).any():
        notes.append(
            f"{who} left a bin with too few goods or bads for "
            f"min_class_share={rules.min_class_share:g}."
        )
    trend = bins.trend_of(bins.own_counts)
    if rules.trend is not None and trend.breaks:
        notes.append(
            f"{who} could not keep trend={rules.trend!r}: the bad rate {SHAPE_WORDS[trend.shape]}."
            + ("" if ladder.locked else " The optimal method enforces every trend.")
        )
    elif rules.trend in ("peak", "valley") and bins.ordered and trend.shape != rules.trend:
        notes.append(
            f"The {rules.method} method found no turn for trend={rules.trend!r}: the bad rate "
            f"only {SHAPE_WORDS[trend.shape]}."
        )
    return notes


def _in_force(ladder: Ladder) -> str:
    rules = ladder.rules
    return (
        f"min_share={rules.share:g}, min_class_share={rules.min_class_share:g} and "
        f"trend={rules.trend!r}"
    )


def _one_bin(ladder: Ladder) -> str:
    rules = ladder.rules
    if ladder.size < 2:
        return "One bin: there is only one distinct value to bin."
    if rules.most == 1:
        return "One bin: max_bins=1."

    def can_split(problem: Ladder) -> bool:
        good, bad = problem.good[1:-1], problem.bad[1:-1]
        rest = problem.good[-1] - good, problem.bad[-1] - bad
        return bool((problem.fits(good, bad) & problem.fits(*rest)).any())

    if can_split(ladder):
        trend = "" if rules.trend is None else f" under trend={rules.trend!r}"
        return f"One bin: the {rules.method} method finds no split worth making{trend}."
    if can_split(replace(ladder, rules=replace(rules, min_share=0.0))):
        return (
            f"One bin: min_share={rules.share:g} blocks every split, as it is a share of all "
            "weight, missing and special included. Lower it."
        )
    return (
        f"One bin: min_class_share={rules.min_class_share:g} blocks every split, as each would "
        "leave a bin with too few goods or bads. Give the cuts or groups yourself, or use "
        "method='quantile'."
    )
