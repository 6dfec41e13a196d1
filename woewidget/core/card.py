"""A scorecard: a table of points, and optional records of how it was made."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .bins import Bins, BinSpec
from .decimals import Floats, Ints
from .errors import WoeError
from .options import finite
from .plan import Output, Plan
from .scores import Scores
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

    def __post_init__(self) -> None:
        for name in ("points", "odds", "pdo"):
            object.__setattr__(self, name, value := finite(name, getattr(self, name)))
            if name != "points" and value <= 0:
                raise WoeError(f"{name} must be above 0, not {value:g}.")
            if abs(value) > _LARGEST:
                raise WoeError(f"{name} must be at most {_LARGEST:,.0f} in size, not {value:g}.")

    @property
    def factor(self) -> float:
        return self.pdo / math.log(2)

    @property
    def offset(self) -> float:
        return self.points - self.factor * math.log(self.odds)

    @property
    def description(self) -> str:
        return f"{self.points:g} points at odds of {self.odds:g} to 1, doubling every {self.pdo:g}"

    def chance(self, scores: Any) -> Any:
        """The probability of bad that a score stands for."""
        return 0.5 - 0.5 * np.tanh((scores - self.offset) / self.factor / 2)

    def base_points(self, intercept: float, terms: int) -> float:
        """What each variable gives for log odds of 0: an equal part of the intercept's points."""
        return (self.offset - self.factor * intercept) / terms

    def whole_points(
        self, base: float, coefficient: float, woe: Floats, extra: Any = 0.0
    ) -> Floats:
        """Halves are rounded up."""
        return np.floor(base - self.factor * coefficient * woe - self.factor * extra + 0.5)


@dataclass(frozen=True, eq=False)
class Term:
    """One variable of a card. It has a value for each bin, and a last one for unseen values."""

    spec: BinSpec
    #: What the bin adds to the log odds of bad.
    log_odds: tuple[float, ...]
    points: tuple[int, ...]
    #: The same bins with their counts and WOE, if they were ever counted.
    bins: Bins | None = None

    @property
    def name(self) -> Hashable:
        return self.spec.variable.name

    @property
    def by_hand(self) -> frozenset[int]:
        """The rows whose WOE was set by hand."""
        return frozenset(self.bins.table.manual if self.bins else ())

    @property
    def has_wrong_sign(self) -> bool:
        """Whether the card takes the safer bins for the riskier."""
        if self.bins is None:
            return False
        # A shrunk card gives codes points of their own, so the ordinary bins speak if they can.
        safety, log_odds = self.bins.table.safety, np.array(self.log_odds[:-1])
        rows = np.flatnonzero(self.bins.table.counts.weight[: self.bins.ordinary] > 0)
        if len(rows) > 1 and np.ptp(safety[rows]) > 1e-9:
            safety, log_odds = safety[rows] - safety[rows].mean(), log_odds[rows]
        return float(safety @ log_odds) > 1e-12

    def plan(self, output: Output, unseen: str) -> Plan:
        """The worst bin is that of the worst WOE, or without counts, of the fewest points."""
        if unseen == "worst":
            riskiest = self.bins.riskiest if self.bins else int(np.argmin(self.points[:-1]))
            output = output.with_unseen_as(riskiest)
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


@dataclass(frozen=True, eq=False)
class Card:
    """The immutable value behind every Scorecard.

    A score is the sum of the terms' points. logit P(bad) is the intercept plus their log odds.
    """

    terms: tuple[Term, ...]
    #: After any correction for oversampling.
    intercept: float
    scaling: Scaling
    #: The lowest score that is approved, if one was chosen.
    cutoff: int | None = None
    fit: FitRecord | None = None
    reference: Reference | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def from_points(cls, points: Mapping[BinSpec, Sequence[int]], scaling: Scaling) -> Card:
        """A card that is only a table. Each variable's last points are for unseen values."""
        base, terms = scaling.base_points(0.0, len(points)), []
        for spec, own in points.items():
            if len(own) != len(spec.ids) + 1:
                raise WoeError(
                    f"{spec.variable.mention} needs points for each of its {len(spec.ids)} bins "
                    f"and for unseen values, but has {len(own)}."
                )
            terms.append(Term(spec, tuple((base - n) / scaling.factor for n in own), tuple(own)))
        return cls(tuple(terms), 0.0, scaling)

    @property
    def base_points(self) -> float:
        return self.scaling.base_points(self.intercept, len(self.terms))

    @cached_property
    def points(self) -> list[Ints]:
        return [np.array(term.points) for term in self.terms]

    @cached_property
    def mean_points(self) -> list[float]:
        """Each term's, in training."""
        shares = self.require_reference("mean points to give reasons against").shares
        return [float(points @ own) for points, own in zip(self.points, shares, strict=True)]

    def plans(self, unseen: str = "neutral") -> list[Plan]:
        """How each variable gives its points. Their sum is the score."""
        return [t.plan(Output("points", int, t.points, t.by_hand), unseen) for t in self.terms]

    def logit_plans(self, unseen: str = "neutral") -> list[Plan]:
        """The same for the log odds of bad. Each carries an equal part of the intercept."""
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
            raise _lacking("has no record of its training rows", wanted)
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
    #: The lowest score that is approved; None until the user has set one.
    cutoff: int | None = None
    on: bool = True
    shrink: bool = False


def checked_bad_rate(rate: object) -> float | None:
    if rate is None:
        return None
    if not 0 < (share := finite("population_bad_rate", rate)) < 1:
        raise WoeError(
            f"population_bad_rate must lie between 0 and 1, as in 0.05 for 5%, not {share:g}."
        )
    return share
