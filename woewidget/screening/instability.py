"""The verdict `unstable`: a variable's bins, counted on a hold-out and in each period."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..core.errors import WoeError
from ..core.findings import Finding
from ..core.stability import ENOUGH_ROWS, ByPeriod, RecountedBins
from ..core.statistics import PSI_LIMITS, bad_rate, chi_square, critical_value, psi_beyond_chance
from ..fitting.sources.base import ALL_ROWS, Recounts

_REBIN = "Use fewer bins, or drop it."


def check_other_rows(
    holdout: Recounts | None, periods: Recounts | None
) -> tuple[dict[str, float], list[Finding]]:
    """The figures that a hold-out and periods add to the summary, by column, and any findings."""
    figures, findings = {}, []
    if isinstance(holdout, WoeError):
        findings.append(
            Finding("note", f"Not validated, as it could not be counted on the hold-out. {holdout}")
        )
    elif holdout is not None:
        recounted = holdout[ALL_ROWS]
        figures = {
            "validation_iv": recounted.iv,
            "validation_gini": recounted.gini_and_ks[0],
            "psi": recounted.psi,
        }
        findings += find_instability(recounted, "the hold-out")
    if isinstance(periods, WoeError):
        findings.append(Finding("note", f"It could not be counted by period. {periods}"))
    elif periods is not None:
        past = ByPeriod.of(periods)
        figures["worst_period_psi"] = float(past.psi[past.worst])
        findings += find_unstable_periods(periods)
    return figures, findings


def find_instability(recounted: RecountedBins, where: str) -> list[Finding]:
    """Whether a hold-out, or other new rows, reverse the bins or shift between them."""
    found = []
    if reversal := _reversal(recounted, 0.05):
        found.append(Finding("unstable", f"{reversal} in {where}.", _REBIN))
    if _has_shifted(recounted, 0.001):
        found.append(_shift(recounted, where))
    return found


def find_unstable_periods(periods: Mapping[str, RecountedBins]) -> list[Finding]:
    found, chance = [], 0.02 / len(periods)
    reversals = {
        name: text for name, recounted in periods.items() if (text := _reversal(recounted, chance))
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


def _reversal(recounted: RecountedBins, chance: float) -> str | None:
    """Which bins have their order of risk reversed, by more than chance would do."""
    if not recounted.has_both_classes:
        return None
    each, size = recounted.weights, len(recounted.bins.ids)
    good, bad = recounted.labelled.good[:size] / each.good, recounted.labelled.bad[:size] / each.bad
    safety = np.nan_to_num(recounted.bins.table.safety, posinf=10, neginf=-10)
    if not (good.any() and bad.any()):
        return None
    rows = good + bad
    variance = np.average((safety - np.average(safety, weights=rows)) ** 2, weights=rows)
    gap = safety @ (good / good.sum() - bad / bad.sum())
    if (
        gap
        < -math.sqrt(critical_value(chance) * variance * (1 / good.sum() + 1 / bad.sum())) - 1e-9
    ):
        return "The bins that were safer in fitting are, on the whole, the riskier ones"
    # Entry [i, j] is for bin i having been the safer in fitting, and being the riskier here.
    rates = bad_rate(good, bad)
    swapped = (safety[:, None] > safety) & (rates[:, None] > rates)
    # Chi-square cannot be trusted where a class would have only a few rows.
    scarce = np.minimum(good[:, None] + good, bad[:, None] + bad) * np.minimum(rows[:, None], rows)
    enough = scarce >= 5 * (rows[:, None] + rows)
    evidence = swapped * enough * chi_square(good[:, None], bad[:, None], good, bad)
    if evidence.max() <= critical_value(chance / 5 / max(size - 1, 1)):
        return None
    safer, riskier = (
        recounted.bins.table.labels[row] for row in divmod(int(evidence.argmax()), size)
    )
    return f"Bin {safer} was safer than bin {riskier} in fitting, but is the riskier one"


def _has_shifted(recounted: RecountedBins, chance: float) -> bool:
    psi, bins = recounted.psi, len(recounted.bins.ids)
    return psi >= PSI_LIMITS[1] and psi_beyond_chance(psi, recounted.rows, bins, chance)


def _shift(recounted: RecountedBins, where: str) -> Finding:
    reason = (
        f"The share of rows in each bin has shifted in {where}, with a PSI of {recounted.psi:.2f}."
    )
    if recounted.psi_terms[-1] > recounted.psi / 2:
        reason += (
            f" That is mostly because {recounted.share[-1]:.0%} of the rows have values that were "
            "not seen in fitting."
        )
        return Finding(
            "unstable", reason, "Such values get WOE 0, so refit on rows that include them."
        )
    return Finding("unstable", reason, "Find out what changed before you rely on it.")
