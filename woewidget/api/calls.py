"""The public functions that bin a column or a table, or load saved bins."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal

import numpy as np

from ..core import edits
from ..core.logit import LogitCheck, check_logit
from ..core.options import Convention, finite
from ..core.variable import Variable
from ..fitting.decisions import find_apart
from ..fitting.optbinning import options_from
from ..fitting.recipe import make_bins, make_recipe, profile_column, recount_column
from ..inputs.columns import aligned
from ..inputs.samples import read_sample
from ..inputs.targets import target_options
from ..screening.study import Study
from ..storage.files import PathLike, read_document
from .binning import Binning, bins_of
from .binning_set import BinningSet, set_of
from .options import FIT_OPTIONS, SCREEN_OPTIONS, with_options
from .scorecard import Scorecard


@with_options(FIT_OPTIONS)
def fit(x: Any, y: Any, **options: Any) -> Binning:
    """Bin one column against a target.

    By default, the bins have the most IV that a monotonic bad rate allows, with at most 6 bins
    of at least 5% each.

    Parameters
    ----------
    x : Series, array or list
        Numbers, dates or levels. Missing values get a bin of their own.
    y : Series, array or list
        The target: 1 for bad and 0 for good, a share between them, or see `bad`.

    Returns
    -------
    Binning
        The bins, with their table, checks, transform and exports.

    Examples
    --------
    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> ww.fit(df["ltv"], df["bad"]).trend
    'increasing'
    >>> ww.fit(df["ltv"], df["bad"], cuts=[100, 85]).table()["bin"].tolist()
    ['(-inf, 85]', '(85, 100]', '(100, inf)']
    """
    weight, frequency = options.pop("weight", None), options.pop("frequency", None)
    target = target_options(
        options.pop("bad", None), options.pop("good", None), options.pop("clip", False)
    )
    recipe = make_recipe(options, FIT_OPTIONS)
    x, y, weight, frequency = aligned(x=x, y=y, weight=weight, frequency=frequency)
    sample = read_sample(y, weight, frequency, target)
    return Binning(make_bins(*profile_column(x, x.name, sample, recipe), recipe))


@with_options(FIT_OPTIONS)
def from_optbinning(fitted: Any, x: Any, y: Any, **options: Any) -> Binning:
    """Take over the bins of a fitted `optbinning.OptimalBinning`.

    Its cuts or groups, special codes and closed side replace the defaults of those options.

    Parameters
    ----------
    fitted : optbinning.OptimalBinning
        From a `BinningProcess`, take one with `get_binned_variable`.
    x : Series, array or list
        The column that it was fitted on.
    y : Series, array or list
        The target.

    Returns
    -------
    Binning
        The same rows in the same bins. Assign it to `w.binning` to tune it by hand.

    Examples
    --------
    >>> import woewidget as ww
    >>> from optbinning import OptimalBinning
    >>> df = ww.datasets.loans()
    >>> theirs = OptimalBinning(max_n_bins=3).fit(df["ltv"], df["bad"])
    >>> ww.from_optbinning(theirs, df["ltv"], df["bad"]).cuts == tuple(theirs.splits)
    True
    """
    settled, lots = options_from(fitted, str(getattr(x, "dtype", "")) == "float32")
    bins = bins_of(fit(x, y, **(settled | options)))
    for lot in lots:
        keys = sorted(
            (find_apart(bins, code) for code in lot), key=lambda key: key not in bins.route
        )
        for key in keys[1:]:
            bins = edits.with_merge(bins, key, keys[0])
    return Binning(bins)


@with_options(FIT_OPTIONS)
def logit_check(
    woe_values: Any,
    y: Any,
    *,
    weight: Any = None,
    bad: Any = None,
    woe: Literal["good/bad", "bad/good"] | None = None,
    woe_scale: float = 1,
    tolerance: float = 1e-3,
) -> LogitCheck:
    """Audit any tool's WOE by Zeng's condition.

    A logistic regression of the target on correct WOE has intercept ln(bads / goods), and slope
    -1 for `woe="good/bad"` or 1 for `"bad/good"`.

    Parameters
    ----------
    woe_values : Series, array or list
        Each row's WOE. Rows where it is missing or infinite are left out of the fit.
    y : Series, array or list
        The target.
    woe : {"good/bad", "bad/good"} or None, default None
        The sign that the WOE should have. With None, either passes.
    tolerance : float, default 0.001
        How far the slope and the intercept may be off, for rounding.

    Returns
    -------
    LogitCheck
        It has `slope`, `intercept`, `expected_slope`, `expected_intercept` and `passed`.

    Examples
    --------
    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> values = ww.fit(df["ltv"], df["bad"]).transform(df["ltv"])
    >>> ww.logit_check(values, df["bad"]).passed, ww.logit_check(values / 2, df["bad"]).passed
    (True, False)
    """
    convention = Convention(woe=woe or "good/bad", woe_scale=woe_scale)
    woe_values, y, weight = aligned(woe_values=woe_values, y=y, weight=weight)
    sample = read_sample(y, weight, None, target_options(bad, None, False))
    column = np.asarray(recount_column(woe_values, sample, Variable(woe_values.name)))
    values, cells = np.unique(column, return_inverse=True)
    counts = sample.outcome.counts(cells, len(values))
    limit = finite("tolerance", tolerance)
    return check_logit(values, counts.good, counts.bad, convention.factor, limit, woe is None)


@with_options(SCREEN_OPTIONS)
def screen(data: Any, target: Hashable, **options: Any) -> BinningSet:
    """Bin each column of a table against the target.

    The options of `fit` apply to every variable. A column that cannot be binned is listed in the
    summary with its reason, and stops nothing.

    Parameters
    ----------
    data : DataFrame
        A pandas, Polars or Spark frame, a PyArrow Table or a DuckDB relation.
    target : Hashable
        The column that says good or bad.

    Returns
    -------
    BinningSet
        Each variable's bins. Its `summary()` ranks them.

    Examples
    --------
    >>> import woewidget as ww
    >>> s = ww.screen(ww.datasets.loans(), "bad", weight="weight")
    >>> s.summary().index[0]
    'bureau_score'
    """
    study = Study(data, target, **options)
    study.run()
    return set_of(study.document(), study.reload)


def load(path: PathLike) -> Binning | BinningSet | Scorecard:
    """Read what `save` wrote, or the editor's state file.

    Parameters
    ----------
    path : str or path
        A file from this or any earlier release.

    Returns
    -------
    Binning, BinningSet or Scorecard
        Whichever was saved. A state file holds a BinningSet.

    Examples
    --------
    >>> import pathlib, tempfile, woewidget as ww
    >>> df, path = ww.datasets.loans(), pathlib.Path(tempfile.mkdtemp(), "bins.json")
    >>> b = ww.fit(df["ltv"], df["bad"])
    >>> b.save(path)
    >>> ww.load(path) == b
    True
    """
    document = read_document(path)
    if document.card is not None:
        return Scorecard(document)
    if not document.single:
        return set_of(document)
    [entry] = document.entries.values()
    return Binning(entry.bins, None, entry.assessment)
