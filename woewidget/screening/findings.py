"""What a modeller should know about a column before trusting its IV."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..core.bins import Bins
from ..core.counts import Counts
from ..core.decimals import Floats
from ..core.errors import WoeError
from ..core.profile import FullProfile, LevelProfile, NumericProfile
from ..core.statistics import woe_and_iv
from ..core.variable import Variable
from ..methods.ladder import Ladder
from ..methods.partition import best_partition
from .codes import suspected_codes

LEAK_IV = 2.0
STRONG_CORRELATION = 0.7

#: How many free bins the search for cuts is worth, by trend. In simulations of 1,000 and 20,000
#: rows under the default size rules, over 95% of columns of pure noise fell under these limits.
_FREEDOM = {None: 30, "peak": 15, "valley": 15}
_MONOTONIC_FREEDOM = 10
_FINE_BINS = 30
_NAMED_AS_KEY = re.compile(r"(?i:(^|[\W_])(id|key|no|nr|number)$)|[a-z]I[Dd]$|^Unnamed: ")


class Finding(NamedTuple):
    kind: str
    text: str
    #: The suspected codes, or the better trend.
    detail: tuple[float | str, ...] = ()
    #: What to do in Python, where the editor has a button instead.
    remedy: str = ""

    @property
    def note(self) -> str:
        return f"{self.text} {self.remedy}".strip()

    def applies_to(self, bins: Bins) -> bool:
        return self.kind != "turn" or bins.trend.shape in ("increasing", "decreasing", "flat")


def in_values(bins: Bins) -> list[Finding]:
    """Findings that come from the full profile, whatever the bins."""
    profile = bins.profile
    assert isinstance(profile, (NumericProfile, LevelProfile))
    distinct = len(profile.values if isinstance(profile, NumericProfile) else profile.levels)
    if distinct + len(profile.apart_keys) == 1:
        same = "missing" if not distinct and profile.apart_keys[0].kind == "missing" else "the same"
        return [Finding("constant", f"Constant: every value is {same}.")]
    found = []
    if isinstance(profile, LevelProfile):
        fine = profile.counts
    else:
        marks = np.linspace(0, profile.rows[-1], _FINE_BINS + 1)
        edges = np.unique(
            [0, *profile.rows.searchsorted(marks), *np.clip([1, distinct - 1], 0, distinct)]
        )
        fine = Counts.of(
            *(np.diff(sums[edges]) for sums in (profile.rows, profile.good, profile.bad))
        )
        if _numeric_identifier(bins.variable, profile):
            found.append(
                Finding("identifier", "Likely identifier: whole numbers that do not repeat.")
            )
        if bins.variable.reading != "date" and (codes := suspected_codes(profile)):
            written = ", ".join(bins.variable.text(code) for code in codes)
            text = f"Possible special codes, not applied: {written}."
            found.append(Finding("codes", text, tuple(codes), "Declare them with special=."))
    if _separates(fine.then(profile.apart), bins):
        found.insert(0, Finding("leak", "Likely leak: some values hold only one class, in bulk."))
    if bins.ordered and bins.rules.trend in ("auto", "increasing", "decreasing"):
        found += _turn(fine, bins)
    return found


def in_bins(bins: Bins, known: Sequence[Finding]) -> list[Finding]:
    """Findings on the IV of these very bins."""
    iv = bins.table.iv
    if any(finding.kind in ("constant", "leak") for finding in known):
        return []
    if iv <= (limit := noise_limit(bins)):
        if any(finding.kind == "turn" for finding in known):
            return []
        return [
            Finding("noise", f"Noise alone could give this IV (up to {limit:.2g} on these rows).")
        ]
    if iv > LEAK_IV:
        return [Finding("leak", f"Likely leak: an IV above {LEAK_IV:g} is rarely honest.")]
    return []


def noise_limit(bins: Bins) -> float:
    """The IV that at most 1 in 20 unrelated columns would pass.

    With no relation, IV / (1 / goods + 1 / bads) is about chi-square distributed.
    """
    profile, own = bins.profile, bins.own_counts
    searched = _FREEDOM.get(bins.rules.trend, _MONOTONIC_FREEDOM)
    if isinstance(profile, LevelProfile):
        cells = len(profile.levels)
        freedom = min(cells - 1, searched) if profile.ordered else cells - 1
    else:
        single_values = bool(((own.low == own.high) | (own.rows == 0)).all())
        freedom = bins.ordinary - 1 if single_values else max(searched, bins.ordinary - 1)
    return _chi_square_limit(freedom + len(profile.apart_keys)) * _unit(bins)


def correlated(ranked: Sequence[Bins], matrix: Floats) -> dict[Hashable, str]:
    """For each variable, the better one that its WOE is most like, if that is very like."""
    notes = {}
    for row in range(1, len(matrix)):
        better = int(np.abs(matrix[row, :row]).argmax())
        if abs(matrix[row, better]) >= STRONG_CORRELATION:
            notes[ranked[row].variable.name] = (
                f"Strongly correlated with {ranked[better].variable.title}, which ranks higher "
                f"(r = {matrix[row, better]:.2f} between their WOE)."
            )
    return notes


def refuse_text_identifier(variable: Variable, profile: FullProfile) -> None:
    if isinstance(profile, LevelProfile):
        levels, rows = len(profile.levels), int(profile.counts.rows.sum())
        if levels >= 50 and levels > 0.9 * rows:
            reason = (
                f"Likely identifier: {levels:,} levels in {rows:,} rows. To group it all the same, "
                "name it in categorical=."
            )
            raise WoeError(" ".join([reason, *variable.notes]))


def _unit(bins: Bins) -> float:
    table = bins.table
    return table.weights.good / table.all_good + table.weights.bad / table.all_bad


def _chi_square_limit(freedom: int) -> float:
    """The 95th percentile, by Wilson and Hilferty's approximation."""
    spread = 2 / (9 * max(freedom, 1))
    return max(freedom, 1) * (1 - spread + 1.645 * math.sqrt(spread)) ** 3


def _numeric_identifier(variable: Variable, profile: NumericProfile) -> bool:
    values, rows = profile.values, profile.rows[-1]
    if (
        rows < 50
        or variable.reading == "date"
        or (values[:10_000] != np.floor(values[:10_000])).any()
    ):
        return False
    named = bool(_NAMED_AS_KEY.search(variable.title))
    if profile.grid is not None:
        return named
    dense = float(values[-1]) - float(values[0]) < 20 * rows
    return len(values) >= 0.99 * rows and (named or dense or len(values) == rows >= 1_000)


def _separates(cells: Counts, bins: Bins) -> bool:
    """Whether single-class cells, too large to be chance, hold much of that class."""
    table = bins.table
    goods, bads = cells.good / table.all_good, cells.bad / table.all_bad
    only_bad = (goods == 0) & (bads * table.all_good / table.weights.good > 20) & (cells.rows >= 20)
    only_good = (bads == 0) & (goods * table.all_bad / table.weights.bad > 20) & (cells.rows >= 20)
    perfect = cells.rows.mean() >= 5 and not (goods * bads).any()
    return bool(perfect or bads[only_bad].sum() > 0.1 or goods[only_good].sum() > 0.4)


def _turn(fine: Counts, bins: Bins) -> list[Finding]:
    """A peak or valley on coarse candidates that is well above the IV of the bins."""
    table, used = bins.table, fine.weight > 0
    if used.sum() < 3 or len(fine.rows) > 300:
        return []
    apart = bins.profile.apart
    totals = table.all_good, table.all_bad, table.padding
    rest = float(woe_and_iv(apart.good, apart.bad, *totals)[1].sum())
    enough = max(1.2 * (table.iv - rest), table.iv - rest + max(0.01, 18 * _unit(bins)))
    if woe_and_iv(fine.good, fine.bad, *totals)[1].sum() < enough:
        return []
    good, bad = (np.append(0.0, np.cumsum(part[used])) for part in (fine.good, fine.bad))
    points = np.arange(len(good))
    ladder = Ladder(
        good, bad, good + bad, *totals[:2], points[:-1].astype(float), table.weights, bins.rules
    )
    turns = {trend: best_partition(ladder, points, trend) for trend in ("valley", "peak")}
    iv, trend = max((found.iv if found else 0.0, trend) for trend, found in turns.items())
    if iv < enough:
        return []
    shape = "U-shape" if trend == "valley" else "Inverted U-shape"
    text = (
        f"{shape}: monotonic bins understate it; trend={trend!r} gives IV of about {iv + rest:.3f}."
    )
    return [Finding("turn", text, (trend,))]
