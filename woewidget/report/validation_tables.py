"""A card on other rows: every figure and table of its validation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..core.card import Card
from ..core.decimals import Floats
from ..core.errors import WoeError
from ..core.options import THIN_CLASS
from ..core.plan import UNSEEN_LABEL
from ..core.scores import BANDS, ScoreCounts, Scores
from ..core.statistics import Z95, bad_rate, p_value, psi_in_words, psi_terms
from ..core.validation import approved, jeffreys, mean_and_error, placements


@dataclass(frozen=True, eq=False)
class Validation:
    """Besides the "score", the counts may have these.

    - "other": the score that it is compared with.
    - "fitted": the score before any points were set by hand.
    - "trained": the score by the points that the card's reference was scored with.
    """

    card: Card
    counts: ScoreCounts
    #: What the other score is called, and 1 if it is safer when higher or else -1.
    against: str = ""
    other_sign: int = 1

    @cached_property
    def scores(self) -> Scores:
        return self.scores_of("score")

    def scores_of(self, key: str, cells: Any = slice(None)) -> Scores:
        own = key if key in self.counts.keys else "score"
        return self.counts.scores(self.card.scaling.sign, own, cells)

    def psi(self, cells: Any = slice(None)) -> float:
        if (reference := self.card.reference) is None:
            return math.nan
        return self.scores_of("trained", cells).psi(reference.scores)

    @property
    def shift(self) -> str:
        """The PSI in words."""
        bands = len(self.card.require_reference("PSI").scores.band_starts()) + 1
        return psi_in_words(self.psi(), self.scores.rows.sum(), bands)

    def gini_interval(self, scores: Scores) -> tuple[float, float]:
        if not scores.has_both_classes:
            return math.nan, math.nan
        placed = placements(scores.sign * scores.values, scores.good, scores.bad)
        each = self.counts.weights
        auc, error = mean_and_error(placed, scores.good, scores.bad, each)
        rarer = min(scores.good.sum() / each.good, scores.bad.sum() / each.bad)
        if error < 1e-12 and rarer < THIN_CLASS:  # a few rows agree by luck, and prove nothing
            return math.nan, math.nan
        low, high = (2 * (auc + np.array([-Z95, Z95]) * error) - 1).clip(-1, 1).tolist()
        return low, high

    def predicted(self, scores: Scores) -> float:
        """The bad rate that the scores stand for, among the rows with an outcome if any has one."""
        known = scores.good + scores.bad
        chances = self.card.scaling.chance(scores.values)
        return float(np.average(chances, weights=known if known.any() else scores.weight))

    def back_test(self, scores: Scores) -> float:
        classes = scores.good.sum(), scores.bad.sum()
        return jeffreys(*classes, self.predicted(scores), self.counts.weights)

    def roc(self) -> pd.DataFrame:
        """From approving everyone to approving nobody."""
        cutoffs = np.append(self.scores.safest_last.values, np.inf) * self.scores.sign
        return self.scores.gains(cutoffs)[["cutoff", "goods_rejected", "bads_rejected"]]

    def by_group(self, key: str) -> pd.DataFrame:
        """A row for each period or segment that has any weight."""
        if key not in self.counts.labels:
            option = {"period": "time", "segment": "by"}[key]
            raise WoeError(
                f"There are no {key}s. Pass {option}= to evaluate, with a column's name."
            )
        return self._groups[key].copy()

    @cached_property
    def _groups(self) -> dict[str, pd.DataFrame]:
        return {key: self._by_group(key) for key in self.counts.labels}

    def _by_group(self, key: str) -> pd.DataFrame:
        found = {}
        for number, label in enumerate(self.counts.labels[key]):
            cells = np.flatnonzero(self.counts.keys[key] == number)
            if not (scores := self.scores_of("score", cells)).weight.any():
                continue
            (gini, ks), (low, high) = scores.gini_and_ks, self.gini_interval(scores)
            found[label] = {
                **self._totals(scores),
                "gini": gini,
                "gini_low": low,
                "gini_high": high,
                "ks": ks,
                "mean_score": scores.mean,
                "psi": self.psi(cells),
            }
            if self.against:
                found[label]["other_gini"] = self._compared(cells)["other_gini"]
        return pd.DataFrame.from_dict(found, "index").rename_axis(key)

    def _totals(self, scores: Scores) -> dict[str, Any]:
        return {
            "rows": round(scores.rows.sum()),
            "share": scores.weight.sum() / self.scores.weight.sum(),
            "bads": scores.bad.sum() if self.counts.sums[2].any() else math.nan,
            "bad_rate": scores.bad_rate,
            "predicted": self.predicted(scores),
            "p_value": self.back_test(scores),
        }

    def training_starts(self, bands: int = BANDS) -> Any:
        """Where the bands of the training scores start, or of these if the card has no others."""
        reference = self.card.reference
        fixed = reference is not None and not reference.scored_by
        return (reference.scores if reference and fixed else self.scores).band_starts(bands)

    def grades(self, starts: Any) -> pd.DataFrame:
        """The safest is grade 1."""
        band, rows = starts.searchsorted(self.counts.keys["score"], "right"), []
        for number in range(len(starts) + 1):
            if (scores := self.scores_of("score", band == number)).weight.any():
                rows.append(
                    {"low": scores.values[0], "high": scores.values[-1], **self._totals(scores)}
                )
            else:
                rows.append({"rows": 0, "share": 0.0})
        frame = pd.DataFrame(rows, columns=["low", "high", *self._totals(self.scores)])
        if (reference := self.card.reference) and not reference.scored_by:
            both = reference.scores, self.scores
            then, now = (own.by_band(starts, own.weight) for own in both)
            each = (own.weight.sum() / own.rows.sum() for own in both)
            frame = frame.assign(training_share=then / then.sum(), psi=psi_terms(then, now, *each))
        frame = frame[:: -self.scores.sign]
        return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="grade"))

    def by_bin(self) -> pd.DataFrame:
        """With a row for a variable's unseen values if it has any."""
        card, parts = self.card, []
        for place, (term, sums) in enumerate(zip(card.terms, self.counts.bins, strict=True)):
            weight, good, bad, expected = sums
            predicted = bad_rate(good + bad - expected, expected)
            tests = zip(good.tolist(), bad.tolist(), predicted.tolist(), strict=True)
            columns = {
                "variable": [term.name] * len(weight),
                "bin": [*term.spec.labels, UNSEEN_LABEL],
                "points": card.points[place],
                "share": weight / weight.sum(),
                "training_share": card.reference.shares[place] if card.reference else math.nan,
                "bads": np.where(good + bad > 0, bad, np.nan),
                "expected_bads": np.where(good + bad > 0, expected, np.nan),
                "bad_rate": bad_rate(good, bad),
                "predicted": predicted,
                "p_value": [jeffreys(*own, self.counts.weights) for own in tests],
            }
            parts.append(pd.DataFrame(columns)[: None if weight[-1] else -1])
        return pd.concat(parts, ignore_index=True)

    def drift(self) -> pd.DataFrame:
        card, rows = self.card, []
        reference = card.require_reference("shares to measure drift from")
        one_row = 1 / reference.scores.rows.sum(), 1 / self.scores.rows.sum()
        for points, shares, sums in zip(
            card.points, reference.shares, self.counts.bins, strict=True
        ):
            then, now = np.array(shares), sums[0] / sums[0].sum()
            rows.append((points @ (now - then), psi_terms(then, now, *one_row).sum(), now[-1]))
        index = pd.Index([term.name for term in card.terms], name="variable", tupleize_cols=False)
        frame = pd.DataFrame(rows, index, columns=["points_shift", "psi", "unseen_share"])
        # Shifts that differ only by rounding keep the card's order.
        return frame.sort_values("points_shift", key=lambda x: -x.abs().round(9), kind="stable")

    def both_scores(self, cells: Any = slice(None)) -> tuple[Floats, Floats, Floats]:
        """Both scores, each safer when higher, and the sums of the cells that have both."""
        if not self.against:
            raise WoeError(
                "There is no other score. Pass against= to evaluate, with a card or a column."
            )
        own, other = (self.counts.keys[key][cells].astype(float) for key in ("score", "other"))
        known = ~np.isnan(other)
        sums = self.counts.sums[:, cells][:, known]
        return self.scores.sign * own[known], self.other_sign * other[known], sums

    @cached_property
    def comparison(self) -> dict[str, float]:
        return self._compared(slice(None))

    def _compared(self, cells: Any) -> dict[str, float]:
        *both, (_, _, rows, good, bad) = self.both_scores(cells)
        ginis, error = [math.nan] * 2, math.nan
        if good.any() and bad.any():
            own, other = (placements(safety, good, bad) for safety in both)
            ginis = [2 * float(np.average(placed[0], weights=good)) - 1 for placed in (own, other)]
            error = 2 * mean_and_error(own - other, good, bad, self.counts.weights)[1]
        lead = ginis[0] - ginis[1]
        chance = (
            math.nan
            if math.isnan(error)
            else p_value((lead / error) ** 2)
            if error
            else float(not lead)
        )
        return {
            "rows": rows.sum(),
            "gini": ginis[0],
            "other_gini": ginis[1],
            "difference": lead,
            "low": lead - Z95 * error,
            "high": lead + Z95 * error,
            "p_value": chance,
        }

    def swap_set(self, rate: float) -> pd.DataFrame:
        *both, (rows, weight, _, good, bad) = self.both_scores()
        if not weight.any():
            raise WoeError(f"No row has a value of {self.against}. Compare with another score.")
        own, other = (approved(safety, weight, rate) for safety in both)
        # The same score breaks its ties in the same way. Two scores break theirs independently.
        shared = own if np.array_equal(own, other) else own * other
        parts = np.array([shared, own - shared, other - shared, 1 - own - other + shared])
        goods, bads = parts @ good, parts @ bad
        names = pd.Index(
            ["both", "this card only", "the other only", "neither"], name="approved_by"
        )
        columns = {"rows": parts @ rows, "share": parts @ weight / weight.sum()}
        known = np.where(goods + bads > 0, bads, np.nan)
        return pd.DataFrame(columns | {"bads": known, "bad_rate": bad_rate(goods, bads)}, names)

    @property
    def approval_rate(self) -> float:
        """At the card's cut-off, or else a usual one."""
        if (cutoff := self.card.cutoff) is None:
            return 0.8
        return float(self.scores.gains(np.array([cutoff]))["approval_rate"].iloc[0])
