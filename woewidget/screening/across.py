"""Findings that need more than one variable, or more than the rows that it was fitted on."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from ..core.decimals import Floats
from ..core.findings import Finding
from ..core.stability import ENOUGH_ROWS, ByPeriod, Tally
from ..core.statistics import bad_rate, chi_square, critical_value
from ..storage.document import Entry

STRONG_CORRELATION = 0.7
LARGE_SHIFT = 0.25
_REBIN = "Use fewer bins, or drop it."


def correlated(ranked: Sequence[Entry], matrix: Floats) -> dict[Hashable, Finding]:
    """For each variable whose WOE is very like that of one that ranks higher: which one."""
    found = {}
    verdicts = [entry.found.verdict.kind for entry in ranked]
    # One that is redundant itself may well be dropped, so it makes no other redundant.
    stands = np.ones(len(matrix))
    for row in range(1, len(matrix)):
        better = int((np.abs(matrix[row, :row]) * stands[:row]).round(5).argmax())
        if verdicts[row] == "leak" or abs(matrix[row, better]) < STRONG_CORRELATION:
            continue
        other, r = (
            ranked[better].bins.variable.title,
            f"r = {matrix[row, better]:.2f} between their WOE",
        )
        if verdicts[better] == "leak":
            reason = f"Strongly correlated with {other}, which gives the target away ({r})."
            finding = Finding("suspect", reason, "Make sure that it was known before the outcome.")
        else:
            reason = f"Strongly correlated with {other}, which ranks higher ({r})."
            finding = Finding("redundant", reason, "Keep one of the two.")
            stands[row] = 0
        found[ranked[row].bins.variable.name] = finding._replace(
            detail=(other, round(float(matrix[row, better]), 2))
        )
    return found


def on_other_rows(tally: Tally, where: str) -> list[Finding]:
    """Whether a hold-out, or other new rows, reverse the bins or shift between them."""
    found = []
    if reversal := _reversal(tally, 0.05):
        found.append(Finding("unstable", f"{reversal} in {where}.", _REBIN))
    if _has_shifted(tally, 0.001):
        found.append(_shift(tally, where))
    return found


def in_periods(periods: Mapping[str, Tally]) -> list[Finding]:
    found, chance = [], 0.02 / len(periods)
    reversals = {
        name: text for name, tally in periods.items() if (text := _reversal(tally, chance))
    }
    if reversals:
        first, *others = reversals
        more = f", and in {', '.join(others)}" if others else ""
        found.append(Finding("unstable", f"{reversals[first]} in {first}{more}.", _REBIN))
    past = ByPeriod.of(periods)
    worst = periods[past.periods[past.worst]]
    if worst.rows >= ENOUGH_ROWS and _has_shifted(worst, 0.001 / len(periods)):
        found.append(_shift(worst, past.periods[past.worst]))
    return found


def _reversal(tally: Tally, chance: float) -> str | None:
    """Which bins have their order of risk reversed, by more than chance would do."""
    if not tally.has_both_classes:
        return None
    each, size = tally.weights, len(tally.bins.ids)
    good, bad = tally.labelled.good[:size] / each.good, tally.labelled.bad[:size] / each.bad
    safety = np.nan_to_num(tally.bins.table.safety, posinf=10, neginf=-10)
    if not (good.any() and bad.any()):
        return None
    rows = good + bad
    variance = np.average((safety - np.average(safety, weights=rows)) ** 2, weights=rows)
    gap = safety @ (good / good.sum() - bad / bad.sum())
    if (
        gap
        < -math.sqrt(critical_value(chance) * variance * (1 / good.sum() + 1 / bad.sum())) - 1e-9
    ):
        return "The order of the bins' risk reverses"
    # Entry [i, j] is for bin i having been the safer in fitting, and being the riskier here.
    rates = bad_rate(good, bad)
    swapped = (safety[:, None] > safety) & (rates[:, None] > rates)
    # Chi-square cannot be trusted where a class would have only a few rows.
    scarce = np.minimum(good[:, None] + good, bad[:, None] + bad) * np.minimum(rows[:, None], rows)
    enough = scarce >= 5 * (rows[:, None] + rows)
    evidence = swapped * enough * chi_square(good[:, None], bad[:, None], good, bad)
    if evidence.max() <= critical_value(chance / 5 / max(size - 1, 1)):
        return None
    safer, riskier = (tally.bins.table.labels[row] for row in divmod(int(evidence.argmax()), size))
    return f"The order of risk of {safer} and {riskier} reverses"


def _has_shifted(tally: Tally, chance: float) -> bool:
    """With no shift, PSI times the number of rows is about chi-square."""
    freedom = len(tally.bins.ids)
    limit = freedom + math.sqrt(2 * freedom * critical_value(chance)) + critical_value(chance)
    return tally.psi >= LARGE_SHIFT and tally.psi * tally.rows > limit


def _shift(tally: Tally, where: str) -> Finding:
    reason = f"Its shares shift in {where}: PSI {tally.psi:.2f}"
    if tally.psi_terms[-1] > tally.psi / 2:
        reason += f", mostly as {tally.share[-1]:.0%} of rows have values unseen in fitting."
        return Finding("unstable", reason, "Those get WOE 0. Refit on rows that have them.")
    return Finding("unstable", f"{reason}.", "Find out what changed before you rely on it.")
