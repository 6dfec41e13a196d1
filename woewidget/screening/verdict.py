"""One variable's verdict and other findings, from its own profile."""

from __future__ import annotations

import math
import re
from collections.abc import Collection

import numpy as np

from ..core import text_numbers
from ..core.bins import Bins
from ..core.errors import LikelyIdentifier, WoeError, listing
from ..core.findings import Assessment, Finding
from ..core.profile import FullProfile, LevelProfile, NumericProfile
from ..core.statistics import STRENGTHS
from ..core.variable import MISSING, Variable
from .cross_validation import cv_iv
from .leaks import find_leak, find_single_class
from .noise import find_noise
from .remedies import find_codes, find_order, find_turn
from .suspects import find_suspect, is_loan_date

_DROP = "Drop it."
_KEY = re.compile(r"(?i:(^|[\W_])(id|key|no|nr|number)$)|[a-z]I[Dd]$|^Unnamed: ")


def assess(bins: Bins, table_codes: Collection[float] = ()) -> Assessment:
    """Run each test in turn, on the full profile. The first verdict found is the one given."""
    held_out_iv, unusable = cv_iv(bins), find_unusable(bins)
    if unusable and unusable.kind != "noise":
        return Assessment(held_out_iv, (unusable,))
    codes = find_codes(bins, table_codes)
    found = [
        unusable,
        find_suspect(bins, held_out_iv),
        _find_date_problem(bins.variable, drifts=not unusable),
        None if unusable else find_single_class(bins),
        codes,
        find_order(bins),
        find_turn(bins, codes.detail if codes else ()),
        None if unusable else _useful(bins, held_out_iv),
    ]
    return Assessment(held_out_iv, tuple(filter(None, found)))


def find_unusable(bins: Bins) -> Finding | None:
    """Whether the variable is constant, a leak, an identifier or noise, whatever its bins."""
    return find_defect(bins) or find_noise(bins)


def find_defect(bins: Bins) -> Finding | None:
    """Whether it is constant, a leak or an identifier, which no codes or order could put right."""
    return _find_constant(bins) or find_leak(bins) or _find_identifier(bins)


def refuse_text_identifier(variable: Variable, profile: FullProfile) -> None:
    if not isinstance(profile, LevelProfile):
        return
    levels, rows = len(profile.levels), int(profile.counts.rows.sum())
    if levels < 50 or levels <= 0.9 * rows:
        return
    if words := text_numbers.stray_words([str(level) for level in profile.levels]):
        raise WoeError(
            f"All its values are numbers except {listing(words)}. Declare that as a code with "
            "special=, or replace it in the data."
        )
    reason = (
        f"Likely identifier: it has {levels:,} different levels in {rows:,} rows. To bin it "
        "anyway, name it in categorical=."
    )
    raise LikelyIdentifier(" ".join([reason, *variable.notes]))


def _find_constant(bins: Bins) -> Finding | None:
    profile = bins.profile
    assert isinstance(profile, (NumericProfile, LevelProfile))
    distinct = len(profile.values if isinstance(profile, NumericProfile) else profile.levels)
    if distinct + len(profile.apart_keys) > 1:
        return None
    same = "missing" if profile.apart_keys == (MISSING,) else "the same"
    return Finding("constant", f"Constant: every value is {same}.", _DROP)


def _find_identifier(bins: Bins) -> Finding | None:
    profile, variable = bins.profile, bins.variable
    if not isinstance(profile, NumericProfile) or variable.reading == "date":
        return None
    values, rows = profile.values, profile.rows[-1]
    if rows < 50 or (values[:1_000] != np.floor(values[:1_000])).any():
        return None
    likely = bool(_KEY.search(variable.title))
    if profile.grid is None:
        dense = float(values[-1]) - float(values[0]) < 20 * rows
        likely = len(values) >= 0.99 * rows and (likely or dense or len(values) == rows >= 1_000)
    reason = "Likely identifier: its values are whole numbers that hardly ever repeat."
    return Finding("identifier", reason, _DROP) if likely else None


def _find_date_problem(variable: Variable, drifts: bool) -> Finding | None:
    if variable.reading != "date":
        return None
    if is_loan_date(variable):
        reason = (
            "Its name suggests the date when a loan was made or paid. New loans will have later "
            "dates, so bins of this one cannot predict their risk."
        )
        return Finding(
            "suspect",
            reason,
            "Drop it, or pass it as time= to see how stable the other variables are.",
        )
    remedy = "Bin the time between this date and the application instead."
    reason = "As time passes, more and more new rows will fall in the last bin of this date."
    return Finding("note", reason, remedy) if drifts else None


def _useful(bins: Bins, held_out_iv: float) -> Finding:
    if held_out_iv >= STRENGTHS[0][0]:
        return Finding(
            "useful",
            "Its cross-validated IV, on rows that the bins were not fitted on, is "
            f"{held_out_iv:.3f}.",
        )
    if bins.table.iv <= 0:
        return Finding("slight", "These bins all have the same bad rate.", "Add a cut, or drop it.")
    reason = (
        "It is related to the target by more than chance, but the cross-validated IV of these "
        f"bins is only {math.floor(1e3 * held_out_iv) / 1e3:.3f}."
    )
    return Finding("slight", reason, "Expect little of it, or try other bins.")
