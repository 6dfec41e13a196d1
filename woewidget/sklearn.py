"""WOE as a scikit-learn transformer. Needs scikit-learn 1.6 or later."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .api.binning import Binning, bins_of
from .api.binning_set import BinningSet
from .core.errors import WoeError, listing, require
from .fitting.recipe import make_bins, profile_column, recounted
from .inputs import frames
from .inputs.targets import aligned, read_sample, target_options
from .screening.table_options import table_recipes

require("sklearn", "woewidget.sklearn")

from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin  # noqa: E402
from sklearn.utils import ClassifierTags, Tags  # noqa: E402
from sklearn.utils.validation import check_array, check_is_fitted, validate_data  # noqa: E402

__all__ = ["WOETransformer"]

_FOR_ALL = (
    *("method", "trend", "min_bins", "max_bins", "min_share", "min_class_share", "rare_share"),
    *("closed", "woe", "woe_scale", "smoothing", "seed"),
)


class WOETransformer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Replace each column with its WOE. The options are those of `ww.screen`.

    Columns named in `binnings` (a BinningSet, or a dict of Binnings) keep their cuts, groups,
    merges and WOE convention, and only their WOE is estimated by `fit`, from each fold's own rows.
    An array's columns are named x0, x1 and so on. After fitting, `binnings_` is the BinningSet.

    >>> import woewidget as ww
    >>> from woewidget.sklearn import WOETransformer
    >>> df = ww.datasets.loans()
    >>> edited = {"ltv": ww.fit(df["ltv"], df["bad"], cuts=[80, 100])}
    >>> model = WOETransformer(edited).fit(df[["ltv", "purpose"]][:5000], df["bad"][:5000])
    >>> model.binnings_["ltv"].cuts
    (80.0, 100.0)
    """

    def __init__(
        self,
        binnings: Mapping[Any, Binning] | None = None,
        *,
        method: str = "optimal",
        trend: str | None = "auto",
        min_bins: int | None = None,
        max_bins: int | None = None,
        min_share: float | None = None,
        min_class_share: float = 0.0,
        rare_share: float | None = None,
        special: Any = None,
        categorical: Any = None,
        metadata: Any = None,
        overrides: Mapping[Any, Mapping[str, Any]] | None = None,
        bad: Any = None,
        clip: bool = False,
        closed: str = "right",
        woe: str = "good/bad",
        woe_scale: float = 1,
        smoothing: float = 0.5,
        seed: int = 0,
        unseen: str = "neutral",
    ) -> None:
        given = dict(locals())
        for name in self._get_param_names():
            setattr(self, name, given[name])

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> WOETransformer:
        """Bin each column. Of two numeric classes, the greater is bad unless `bad` says not."""
        if y is None:
            raise WoeError("WOETransformer requires y to be passed, but the target y is None.")
        options = self.get_params(deep=False)
        frame = self._frame(X, reset=True)
        names = frames.column_names(frame)
        frames.refuse_duplicates(names)
        given = [_column(values) for values in (y, sample_weight)]
        rows = frame.iloc[:, 0] if isinstance(X, pd.DataFrame) else range(len(frame))
        _, y, weight = aligned(X=rows, y=given[0], sample_weight=given[1])
        _refuse_as_sklearn_does(y, weight)
        fixed = options["binnings"] or {}
        bad = _implied_bad(y, fixed) if options["bad"] is None else options["bad"]
        sample = read_sample(y, weight, target_options(bad, options["clip"]))
        if fixed and not any(name in fixed for name in names):
            raise WoeError(
                f"None of the binnings ({listing(fixed)}) is for a column of X ({listing(names)}). "
                "Pass a DataFrame, and use set_output(transform='pandas') on earlier steps."
            )
        by_name = (options[key] for key in ("metadata", "special", "categorical", "overrides"))
        recipes = table_recipes(names, names, {key: options[key] for key in _FOR_ALL}, *by_name)
        fitted = {}
        for name, recipe in recipes.items():
            column = frames.get_column(frame, name)
            if name in fixed:
                bins = recounted(bins_of(fixed[name]), column, sample)
            else:
                bins = make_bins(*profile_column(column, name, sample, recipe), recipe)
            fitted[name] = Binning(bins.compact())
        self.binnings_ = BinningSet(fitted)
        return self

    def transform(self, X: Any) -> Any:
        check_is_fitted(self)
        frame = self._frame(X, reset=False)
        columns = zip(self.binnings_, frames.column_names(frame), strict=True)
        renamed = pd.DataFrame({ours: frames.get_column(frame, theirs) for ours, theirs in columns})
        return self.binnings_.transform(renamed, unseen=self.get_params()["unseen"]).to_numpy(
            copy=True
        )

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.target_tags.required = True
        tags.classifier_tags = ClassifierTags(multi_class=False)
        return tags

    def _frame(self, X: Any, reset: bool) -> Any:
        table = isinstance(X, pd.DataFrame) or frames.is_native_frame(X)
        if not table:
            X = check_array(X, dtype=None, ensure_all_finite=False, estimator=self)
        elif not X.shape[1]:
            raise WoeError("X has no columns. Check the steps before this one.")
        validate_data(self, X, reset=reset, skip_check_array=True)
        return X if table else pd.DataFrame(X, columns=[f"x{n}" for n in range(X.shape[1])])


def _implied_bad(y: pd.Series, fixed: Mapping[Any, Binning]) -> Any:
    """The bad value that the given binnings were fitted with, if y still has it."""
    values = set(y.dropna().unique())
    targets = [bins_of(binning).variable.target for binning in fixed.values()]
    named = next((t.bad for t in targets if not t.inferred and values & set(t.bad)), None)
    if named is not None and values <= {0, 1} and 1 not in named:
        raise WoeError(
            f"The binnings were fitted with bad={named[0]!r}. Pass that again if y is the same "
            "target, or bad=1 if y is now 1 for bad."
        )
    two_numbers = y.dtype.kind in "iuf" and len(values) == 2 and not y.between(0, 1).all()
    return named or (max(values) if two_numbers else None)


def _column(values: Any) -> Any:
    return values if values is None or isinstance(values, pd.Series) else np.asarray(values)


def _refuse_as_sklearn_does(y: pd.Series, weight: pd.Series | None) -> None:
    """scikit-learn's tools look for its own words in these two errors."""
    if weight is not None and not weight.any():
        raise WoeError("Sample weights must contain at least one non-zero number.")
    if y.nunique() < 2:
        raise WoeError("y has one class, and WOE needs goods and bads. Check the folds.")
