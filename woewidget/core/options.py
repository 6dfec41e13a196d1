"""The options of a fit, validated once."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral, Real
from typing import Literal, NamedTuple

import numpy as np

from .errors import WoeError, unknown
from .limits import MAX_CUTS, MAX_OPTIMAL_BINS


class Method(NamedTuple):
    #: What it does, in a few words for a menu.
    description: str
    default_max_bins: int


#: Every method. The one called NAME is the function `solve` in methods/NAME.py.
METHODS = {
    "optimal": Method("The most IV that the rules allow", 6),
    "quantile": Method("The same share of the rows in each bin", 10),
    "uniform": Method("Bins of equal width", 10),
    "monotone_quantile": Method("As many equal shares as keep the bad rate monotonic", 20),
    "isotonic": Method("The steps of an isotonic regression", MAX_CUTS + 1),
    "tree": Method("The leaves of a decision tree", 6),
    "mdlp": Method("Splits by entropy, for as long as each gains enough", MAX_CUTS + 1),
    "chimerge": Method("Merges neighbours until all differ, by chi-square", 10),
    "genetic": Method("The most linear WOE; for levels, the most IV", 6),
}
TRENDS = ("auto", "auto_shape", "increasing", "decreasing", "peak", "valley", None)

#: The usual least share of a bin (Zeng, "A Necessary Condition for a Good Binning Algorithm").
USUAL_SHARE = 0.05
#: `min_share="auto"` asks for this many rows, held between this share and the usual one.
AUTO_ROWS, LEAST_AUTO_SHARE = 150, 0.01
#: With fewer goods or bads than this, a bin's WOE is mostly chance.
THIN_CLASS = 5
MERGE_RULES = ("nearest", "worst")


@dataclass(frozen=True)
class Rules:
    """What a method is asked for. `None` stands for the method's own default."""

    method: str = "optimal"
    trend: str | None = "auto"
    min_bins: int | None = None
    max_bins: int | None = None
    min_share: float | Literal["auto"] | None = None
    min_class_share: float = 0.0
    rare_share: float | None = None
    seed: int = 0
    max_share: float | None = None
    min_class_rows: int | None = None
    max_pvalue: float | None = None
    round_cuts: bool = False
    robust: bool = False

    def __post_init__(self) -> None:
        choose("method", self.method, METHODS)
        choose("trend", self.trend, TRENDS)
        most = MAX_OPTIMAL_BINS if self.method in ("optimal", "genetic") else MAX_CUTS + 1
        ranges = {"min_bins": (1, most), "max_bins": (1, most), "min_class_rows": (0, 2**63)}
        checked: dict[str, object] = {
            "seed": whole_number("seed", self.seed, 0, 2**63),
            "min_class_share": _share("min_class_share", self.min_class_share),
            "round_cuts": flag("round_cuts", self.round_cuts),
            "robust": flag("robust", self.robust),
        }
        for name, (low, high) in ranges.items():
            if (value := getattr(self, name)) is not None:
                checked[name] = whole_number(name, value, low, high)
        for name in ("min_share", "max_share", "rare_share", "max_pvalue"):
            if (value := getattr(self, name)) is not None and (name, value) != (
                "min_share",
                "auto",
            ):
                checked[name] = _share(name, value)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._refuse_conflicts()

    def _refuse_conflicts(self) -> None:
        if self.fewest > self.most:
            raise WoeError(
                f"min_bins={self.min_bins} is above max_bins={self.max_bins}. Change one of them."
            )
        for name, share in (("min_share", self.share), ("min_class_share", self.min_class_share)):
            if self.fewest * share > 1 + 1e-9:
                raise WoeError(
                    f"min_bins={self.min_bins} and {name}={share:g} conflict: together they need "
                    "more than all the data. Lower one of them."
                )
        if self.max_share is not None and self.max_share < max(self.share, 1e-9):
            raise WoeError(
                f"max_share={self.max_share:g} leaves no room for a bin of min_share="
                f"{self.share:g}. Raise the first, or lower the second."
            )
        if self.max_pvalue == 0:
            raise WoeError("max_pvalue must be above 0, such as 0.05. Leave it out for no test.")

    def changed(self, **changes: object) -> Rules:
        """For changes that searches make again and again, which are checked only once."""
        return _changed(self, **changes)

    def for_rows(self, rows: float) -> Rules:
        """These rules with `min_share="auto"` worked out for a sample of this size."""
        if self.min_share != "auto":
            return self
        share = min(max(round(AUTO_ROWS / rows, 3), LEAST_AUTO_SHARE), USUAL_SHARE)
        thin = THIN_CLASS if self.min_class_rows is None else self.min_class_rows
        return self.changed(min_share=share, min_class_rows=thin)

    @property
    def fewest(self) -> int:
        """The least number of bins in force."""
        return self.min_bins or 1

    @property
    def most(self) -> int:
        """The greatest number of bins in force."""
        return self.max_bins or max(METHODS[self.method].default_max_bins, self.fewest)

    @property
    def share(self) -> float:
        """The least share of a bin that the method works to."""
        return 0.0 if self.min_share is None and self.method != "optimal" else self.small

    @property
    def class_rule(self) -> str:
        """The rule on each bin's goods and bads, as a message names it."""
        if self.min_class_rows:
            return f"min_class_rows={self.min_class_rows}"
        return f"min_class_share={self.min_class_share:g}"

    @property
    def small(self) -> float:
        """The share below which a bin is flagged as small."""
        return self.min_share if isinstance(self.min_share, float) else USUAL_SHARE


_changed = lru_cache(256, typed=True)(replace)


@dataclass(frozen=True)
class Convention:
    """How intervals close and how WOE is written."""

    closed: str = "right"
    woe: str = "good/bad"
    woe_scale: float = 1.0
    smoothing: float = 0.5

    def __post_init__(self) -> None:
        choose("closed", self.closed, ("right", "left"))
        choose("woe", self.woe, ("good/bad", "bad/good"))
        object.__setattr__(self, "woe_scale", finite("woe_scale", self.woe_scale))
        object.__setattr__(self, "smoothing", finite("smoothing", self.smoothing))
        if self.woe_scale <= 0:
            raise WoeError("woe_scale must be above 0. To flip the sign, use woe='bad/good'.")
        if self.smoothing < 0:
            raise WoeError(f"smoothing must be 0 or more, not {self.smoothing:g}.")

    @property
    def factor(self) -> float:
        """What ln(good share / bad share) is multiplied by."""
        return self.woe_scale if self.woe == "good/bad" else -self.woe_scale

    @property
    def formula(self) -> str:
        top, bottom = self.woe.split("/")
        scale = "" if self.woe_scale == 1 else f"{self.woe_scale:g} × "
        return f"WOE = {scale}ln({top} share / {bottom} share)"


def choose(what: str, value: object, choices: Iterable[object]) -> None:
    """Refuse a value that is not one of the choices."""
    options = list(choices)
    if not (value is None or isinstance(value, str)) or value not in options:
        raise unknown(what, value, options)


def finite(name: str, value: object) -> float:
    """An option that must be a finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise WoeError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise WoeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise WoeError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}.")
    return int(value)


def _share(name: str, value: object) -> float:
    share = finite(name, value)
    if not 0 <= share <= 1:
        raise WoeError(f"{name} is a share from 0 to 1 (0.05 for 5%), not {value!r}.")
    return share
