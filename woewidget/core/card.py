"""A scorecard: a table of points, and optional records of how it was made."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .bins import Bins, BinSpec
from .decimals import Floats
from .errors import WoeError
from .options import choose, finite, flag, whole_number
from .plan import Output, Plan
from .scores import Scores, Summands
from .statistics import p_value
from .variable import Target

P_VALUE_CAVEAT = (
    "The p-values are too small, since each WOE was fitted to this same target. Judge the card on "
    "other rows."
)
SHRUNK_CAVEAT = (
    "The coefficients are shrunk on purpose, so they have no p-values. Each error says how far its "
    "coefficient could move with these bins held fixed, and is no test of the variable."
)
#: Beyond this, a sum of points could leave the 32-bit whole numbers of a database.
_LARGEST = 1e6


@dataclass(frozen=True)
class Scaling:
    """`points` at `odds` goods to one bad, and `pdo` more each time that the odds double."""

    points: float = 600.0
    odds: float = 50.0
    pdo: float = 20.0
    #: What a higher score is: "safer" or "riskier".
    higher: str = "safer"
    #: How many decimals fitted points keep.
    decimals: int = 0
    #: Whether the intercept has a row of its own, and is not shared among the variables.
    base_row: bool = False
    #: False for a table of points that came with no scale, and so gives no probability.
    known: bool = True

    def __post_init__(self) -> None:
        choose("meaning of a higher score", self.higher, ("safer", "riskier"))
        object.__setattr__(self, "decimals", whole_number("decimals", self.decimals, 0, 6))
        for name in ("base_row", "known"):
            object.__setattr__(self, name, flag(name, getattr(self, name)))
        for name in ("points", "odds", "pdo"):
            object.__setattr__(self, name, value := finite(name, getattr(self, name)))
            if name != "points" and value <= 0:
                raise WoeError(f"{name} must be above 0, not {value:g}.")
            if abs(value) > _LARGEST:
                raise WoeError(f"{name} must be at most {_LARGEST:,.0f} in size, not {value:g}.")

    @property
    def sign(self) -> int:
        return 1 if self.higher == "safer" else -1

    @property
    def factor(self) -> float:
        """The points for a fall of 1 in the log odds of bad."""
        return self.sign * self.pdo / math.log(2)

    @property
    def offset(self) -> float:
        return self.points - self.factor * math.log(self.odds)

    @property
    def description(self) -> str:
        if not self.known:
            return f"No scale; a higher score is {self.higher}"
        way = "doubling" if self.sign > 0 else "halving"
        return f"{self.points:g} points at odds of {self.odds:g} to 1, {way} every {self.pdo:g}"

    def chance(self, scores: Any) -> Any:
        """The probability of bad that a score stands for; NaN with no scale."""
        chance = 0.5 - 0.5 * np.tanh((scores - self.offset) / self.factor / 2)
        return chance if self.known else chance * math.nan

    def rounded(self, exact: Any) -> Any:
        """To the decimals in force, with halves rounded up."""
        return np.floor(exact * 10**self.decimals + 0.5) / 10**self.decimals


def plain_points(values: Any) -> tuple[float, ...]:
    """Whole ones as integers, so that they print and export as such."""
    return tuple(int(value) if float(value).is_integer() else float(value) for value in values)


class Override(NamedTuple):
    """A bin whose points were set by hand."""

    row: int
    #: What the bin had before anyone set them.
    fitted: float
    reason: str


class CardChange(NamedTuple):
    """One entry in a card's history. A Gini is NaN if there were no rows to measure it on."""

    #: In UTC, as ISO 8601.
    when: str
    action: str
    reason: str
    variable: Hashable = None
    bin: str = ""
    points_before: float = math.nan
    points_after: float = math.nan
    gini_before: float = math.nan
    gini_after: float = math.nan


@dataclass(frozen=True, eq=False)
class Term:
    """One variable of a card. It has a value for each bin, and a last one for unseen values."""

    spec: BinSpec
    #: What the bin adds to the log odds of bad.
    log_odds: tuple[float, ...]
    points: tuple[float, ...]
    #: The same bins with their counts and WOE, if they were ever counted.
    bins: Bins | None = None
    overrides: tuple[Override, ...] = ()
    #: What `reasons` says for each bin in place of the variable's name, if anything.
    wording: tuple[str, ...] = ()

    @property
    def name(self) -> Hashable:
        return self.spec.variable.name

    @property
    def by_hand(self) -> frozenset[int]:
        """The rows whose WOE or points were set by hand."""
        manual = self.bins.table.manual if self.bins else ()
        return frozenset([*manual, *(override.row for override in self.overrides)])

    @property
    def fitted_points(self) -> list[float]:
        """As they were before any was set by hand."""
        fitted = {override.row: override.fitted for override in self.overrides}
        return [fitted.get(row, points) for row, points in enumerate(self.points)]

    @property
    def reasons(self) -> list[str]:
        """For each bin, and last for unseen values."""
        return [text or str(self.name) for text in self.wording or [""] * len(self.points)]

    @property
    def has_wrong_sign(self) -> bool:
        """Whether the card takes the safer bins for the riskier."""
        if self.bins is None or self.overrides:
            return False
        # A shrunk card gives codes points of their own, so the ordinary bins speak if they can.
        safety, log_odds = self.bins.table.safety, np.array(self.log_odds[:-1])
        rows = np.flatnonzero(self.bins.table.counts.weight[: self.bins.ordinary] > 0)
        if len(rows) > 1 and np.ptp(safety[rows]) > 1e-9:
            safety, log_odds = safety[rows] - safety[rows].mean(), log_odds[rows]
        return float(safety @ log_odds) > 1e-12

    def plan(self, output: Output, unseen: str) -> Plan:
        """The worst bin is that of the worst WOE, as long as the points follow from the WOE."""
        bins = None if self.overrides else self.bins
        if unseen == "worst":
            output = output.with_unseen_as(
                bins.riskiest if bins else int(np.argmax(self.log_odds[:-1]))
            )
        if bins is None:
            which = "the riskiest bin" if unseen == "worst" else "other values"
            output = output._replace(unseen_gets=f"the card's points for {which}")
        return Plan.of(self.spec, output, unseen)


class Coefficient(NamedTuple):
    """For a variable's WOE, in the sign and scale of its bins."""

    value: float
    std_error: float
    vif: float = math.nan

    @property
    def p_value(self) -> float:
        """By Wald's test."""
        return p_value((self.value / self.std_error) ** 2)


class SelectionStep(NamedTuple):
    """Why a variable entered a model or did not, with its figures at that step."""

    variable: Hashable
    entered: bool
    reason: str
    #: The fall in deviance, and its p-value.
    gain: float = math.nan
    p_value: float = math.nan
    marginal_iv: float = math.nan
    chi_square: float = math.nan


@dataclass(frozen=True)
class FitRecord:
    """The logistic regression behind a card: a bin's log odds are coefficient times WOE."""

    #: One for each term.
    coefficients: tuple[Coefficient, ...]
    intercept_error: float
    deviance: float
    steps: tuple[SelectionStep, ...]
    #: Whether it was shrunk. Each bin then has an adjustment as well.
    shrunk: bool = False

    @property
    def caveat(self) -> str:
        return SHRUNK_CAVEAT if self.shrunk else P_VALUE_CAVEAT


@dataclass(frozen=True, eq=False)
class Reference:
    """The training rows, which PSI, drift and reasons compare other rows with."""

    target: Target
    scores: Scores
    #: For each term, the share of the rows in each bin, and last of those that have none.
    shares: tuple[tuple[float, ...], ...]
    #: The bad rate that the scores and shares are weighted to, if one was stated.
    population_bad_rate: float | None = None
    #: The points that gave `scores`, if they have since changed with no rows to score again:
    #: each term's, and then the base points.
    scored_by: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class Card:
    """The immutable value behind every Scorecard.

    A score is the base points plus the terms'. logit P(bad) is the intercept plus their log odds.
    """

    terms: tuple[Term, ...]
    #: After any correction for oversampling.
    intercept: float
    scaling: Scaling
    #: The lowest score that is approved, if one was chosen.
    cutoff: float | None = None
    fit: FitRecord | None = None
    reference: Reference | None = None
    notes: tuple[str, ...] = ()
    base: float = 0
    history: tuple[CardChange, ...] = ()

    @classmethod
    def from_points(
        cls,
        points: Mapping[BinSpec, Sequence[float]],
        scaling: Scaling | None,
        base: float = 0,
        notes: Sequence[str] = (),
        higher: str = "safer",
    ) -> Card:
        """A card that is only a table. Each variable's last points are for unseen values."""
        scaling = replace(scaling or Scaling(known=False), higher=higher)
        neutral, terms = (scaling.offset - base) / len(points), []
        for spec, own in points.items():
            if len(own) != len(spec.ids) + 1:
                raise WoeError(
                    f"{spec.variable.mention} needs points for each of its {len(spec.ids)} bins "
                    f"and for unseen values, but has {len(own)}."
                )
            log_odds = tuple((neutral - n) / scaling.factor for n in own)
            terms.append(Term(spec, log_odds, plain_points(own)))
        return cls(tuple(terms), 0.0, scaling, notes=tuple(notes), base=plain_points([base])[0])

    @property
    def neutral_points(self) -> float:
        """What a variable gives for log odds of 0: an equal part of what the base points leave."""
        scaling = self.scaling
        return (scaling.offset - scaling.factor * self.intercept - self.base) / len(self.terms)

    @cached_property
    def is_whole(self) -> bool:
        every = [self.base, *(own for term in self.terms for own in term.points)]
        return all(isinstance(own, int) for own in every)

    @cached_property
    def points(self) -> list[Floats]:
        return [np.array(term.points, int if self.is_whole else float) for term in self.terms]

    @property
    def summands(self) -> Summands:
        return Summands([term.spec for term in self.terms], self.points, self.base)

    @cached_property
    def mean_points(self) -> list[float]:
        """Each term's, in training."""
        shares = self.require_reference("mean points to give reasons against").shares
        return [float(points @ own) for points, own in zip(self.points, shares, strict=True)]

    def plans(self, unseen: str = "neutral") -> list[Plan]:
        """How each variable gives its points. With the base points, their sum is the score."""
        kind: Any = int if self.is_whole else float
        return [
            term.plan(Output("points", kind, tuple(points.tolist()), term.by_hand), unseen)
            for term, points in zip(self.terms, self.points, strict=True)
        ]

    def logit_plans(self, unseen: str = "neutral") -> list[Plan]:
        """The same for the log odds of bad. Each carries an equal part of the intercept."""
        if not self.scaling.known:
            raise WoeError(
                "This scorecard has no scale, so it gives no probability. Read it with points=, "
                "odds= and pdo=, or find its scale with card.recalibrated(rows, target)."
            )
        part = self.intercept / len(self.terms)
        return [
            term.plan(Output("logit", float, tuple(own + part for own in term.log_odds)), unseen)
            for term in self.terms
        ]

    def require_fit(self, wanted: str) -> FitRecord:
        if self.fit is None:
            raise _lacking("was not fitted by a regression", wanted)
        return self.fit

    def require_reference(self, wanted: str) -> Reference:
        if self.reference is None:
            raise WoeError(
                f"This scorecard has no record of its training rows, so it has no {wanted}. Show "
                "it some typical applicants with card.with_reference(rows)."
            )
        return self.reference

    def require_bins(self, wanted: str) -> list[Bins]:
        binned = [term.bins for term in self.terms if term.bins]
        if len(binned) < len(self.terms):
            raise _lacking("has no counts of goods and bads in its bins", wanted)
        return binned


def _lacking(cause: str, wanted: str) -> WoeError:
    return WoeError(
        f"This scorecard {cause}, so it has no {wanted}. It can still score and be exported. A "
        "card from ww.fit_scorecard has all its records."
    )


@dataclass(frozen=True)
class Choices:
    """What the editor's model is made from. The bins and the rows supply the rest."""

    variables: tuple[Hashable, ...] = ()
    scaling: Scaling = Scaling()
    population_bad_rate: float | None = None
    #: The riskiest score that is approved; None until the user has set one.
    cutoff: float | None = None
    on: bool = True
    shrink: bool = False
    #: Why selection took each variable or did not, when it last ran.
    steps: tuple[SelectionStep, ...] = ()
    #: A card that a person brought in or changed. If it `stands`, it is the model, and nothing is
    #: fitted. Otherwise each fit takes over its history, its reasons and its hand-set points.
    card: Card | None = None
    stands: bool = False
    #: A digest of the card that the work began with, if it did.
    opened: str = ""


def checked_bad_rate(rate: object) -> float | None:
    if rate is None:
        return None
    if not 0 < (share := finite("population_bad_rate", rate)) < 1:
        raise WoeError(
            f"population_bad_rate must lie between 0 and 1, as in 0.05 for 5%, not {share:g}."
        )
    return share
