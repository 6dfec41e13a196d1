"""The calls that take a column and a target."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..core import edits
from ..core.logit import LogitCheck, check_logit
from ..core.options import Convention, finite
from ..core.variable import Variable
from ..fitting.decisions import find_apart
from ..fitting.recipe import OPTIONS, make_bins, make_recipe, profile_column, recount_column
from ..inputs.targets import aligned, read_sample, target_options
from .binning import Binning, bins_of


def fit(
    x: Any,
    y: Any,
    *,
    weight: Any = None,
    bad: Any = None,
    clip: bool = False,
    cuts: Iterable[Any] | None = None,
    groups: Iterable[Iterable[Any]] | None = None,
    method: str = "optimal",
    trend: str | None = "auto",
    min_bins: int | None = None,
    max_bins: int | None = None,
    min_share: float | None = None,
    min_class_share: float = 0.0,
    rare_share: float | None = None,
    locked: Iterable[Any] | None = None,
    special: Any = None,
    valid_range: tuple[Any, Any] | None = None,
    categorical: bool | None = None,
    merge: Mapping[Any, int | str] | None = None,
    manual_woe: Mapping[Any, float] | None = None,
    closed: str = "right",
    woe: str = "good/bad",
    woe_scale: float = 1,
    smoothing: float = 0.5,
    seed: int = 0,
    label: str | None = None,
    **misspelt: Any,
) -> Binning:
    """Bin one column against a target. docs/api.md describes every option.

    By default, the bins have the most IV that a monotonic bad rate allows, with at most 6 bins
    of at least 5% each. `cuts` or `groups` are kept exactly, and no method runs.

    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> ww.fit(df["ltv"], df["bad"]).trend
    'increasing'
    >>> ww.fit(df["ltv"], df["bad"], cuts=[100, 85]).table()["bin"].tolist()
    ['(-inf, 85]', '(85, 100]', '(100, inf)']
    """
    given = locals()
    recipe = make_recipe({name: given[name] for name in OPTIONS} | misspelt, given)
    x, y, weight = aligned(x=x, y=y, weight=weight)
    sample = read_sample(y, weight, target_options(bad, clip))
    return Binning(make_bins(*profile_column(x, x.name, sample, recipe), recipe))


def from_optbinning(fitted: Any, x: Any, y: Any, **options: Any) -> Binning:
    """A fitted `optbinning.OptimalBinning` as a Binning with the same rows in the same bins.

    Other options are those of `fit`. Assign the result to `w.binning` to tune it by hand.

    >>> import woewidget as ww
    >>> from optbinning import OptimalBinning
    >>> df = ww.datasets.loans()
    >>> theirs = OptimalBinning(max_n_bins=3).fit(df["ltv"], df["bad"])
    >>> ww.from_optbinning(theirs, df["ltv"], df["bad"]).cuts == tuple(theirs.splits)
    True
    """
    from ..fitting.optbinning import options_from

    settled, lots = options_from(fitted, str(getattr(x, "dtype", "")) == "float32")
    bins = bins_of(fit(x, y, **(settled | options)))
    for lot in lots:
        keys = sorted(
            (find_apart(bins, code) for code in lot), key=lambda key: key not in bins.route
        )
        for key in keys[1:]:
            bins = edits.with_merge(bins, key, keys[0])
    return Binning(bins)


def logit_check(
    woe_values: Any,
    y: Any,
    *,
    weight: Any = None,
    bad: Any = None,
    woe: str | None = None,
    woe_scale: float = 1,
    tolerance: float = 1e-3,
) -> LogitCheck:
    """Audit any tool's WOE by Zeng's condition.

    A logistic regression of the target on correct WOE has intercept ln(bads / goods) and slope
    -1 for `woe="good/bad"` or 1 for `"bad/good"`; by default either sign passes. Rows whose
    WOE is missing or infinite are left out of the fit.

    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> values = ww.fit(df["ltv"], df["bad"]).transform(df["ltv"])
    >>> ww.logit_check(values, df["bad"]).passed, ww.logit_check(values / 2, df["bad"]).passed
    (True, False)
    """
    convention = Convention(woe=woe or "good/bad", woe_scale=woe_scale)
    woe_values, y, weight = aligned(woe_values=woe_values, y=y, weight=weight)
    sample = read_sample(y, weight, target_options(bad, False))
    column = np.asarray(recount_column(woe_values, sample, Variable(woe_values.name)))
    values, cells = np.unique(column, return_inverse=True)
    counts = sample.outcome.counts(cells, len(values))
    limit = finite("tolerance", tolerance)
    return check_logit(values, counts.good, counts.bad, convention.factor, limit, woe is None)
