"""What screening concludes about a variable, and the record of what was done to it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from .statistics import strength
from .variable import Level

#: The verdicts for a variable with nothing against it, which give way to any other.
SOUND = ("slight", "useful")
#: When several hold, the first that was found is the verdict.
VERDICTS = ("leak", "suspect", "identifier", "constant", "noise", "unstable", "redundant", *SOUND)
#: The verdicts that `tidy` drops a variable for.
UNUSABLE = ("leak", "identifier", "constant", "noise")


class Finding(NamedTuple):
    """Its kind is a verdict; or "codes", "turn" or "order", which have a remedy; or "note"."""

    kind: str
    reason: str
    remedy: str = ""
    #: The suspected codes, the better trend, the levels that have no place in the order, or the
    #: variable that it is correlated with and how strongly.
    detail: tuple[Level, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.reason} {self.remedy}".strip()


NO_VERDICT = Finding("", "")


@dataclass(frozen=True)
class Assessment:
    """`cv_iv` is NaN, and there may be no verdict, for bins that cannot be validated."""

    cv_iv: float = math.nan
    findings: tuple[Finding, ...] = ()

    @property
    def verdict(self) -> Finding:
        found = [finding for finding in self.findings if finding.kind in VERDICTS]
        return min(found, key=lambda finding: finding.kind in SOUND, default=NO_VERDICT)

    @property
    def remarks(self) -> list[Finding]:
        """What else was found."""
        verdict = self.verdict
        return [f for f in self.findings if f is not verdict and f.kind not in SOUND]

    @property
    def warnings(self) -> list[Finding]:
        """All that calls for a look: the verdict, if it has a remedy, and then the remarks."""
        return [self.verdict] * bool(self.verdict.remedy) + self.remarks

    def strength(self, iv: float) -> str:
        """An IV in words; those of `cv_iv` where most of the IV is overfitting."""
        if self.verdict.kind in ("noise", "slight"):
            return strength(0.0)
        return strength(self.cv_iv if self.cv_iv < iv / 2 else iv)


class Change(NamedTuple):
    """One entry in a variable's history. The hold-out's figures are NaN if there is none."""

    #: In UTC, as ISO 8601.
    when: str
    action: str
    reason: str
    iv_before: float
    iv_after: float
    holdout_gini_before: float = math.nan
    holdout_gini_after: float = math.nan
    comment: str = ""
