"""WOE as a scikit-learn transformer. Needs scikit-learn 1.6.1 or later."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .api.binning import Binning, bins_of
from .api.binning_set import BinningSet, packed_totals, unpacked_totals
from .api.options import SCORING_OPTIONS, SCREEN_OPTIONS
from .api.signatures import with_options
from .core.errors import WoeError, listing, require, spelling_hint, warn
from .core.options import Convention, choose
from .core.plan import OUTPUTS, UNSEEN_POLICIES, OutputName, UnseenPolicy
from .fitting.recipe import OPTIONS, make_bins, profile_column, recounted
from .inputs import frames
from .inputs.arguments import aligned
from .inputs.samples import read_sample
from .inputs.targets import target_options
from .screening.table_options import table_recipes
from .storage.migrations import VERSION
from .storage.pickles import check_version

require("sklearn", "woewidget.sklearn")

from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin  # noqa: E402
from sklearn.utils import ClassifierTags, Tags  # noqa: E402
from sklearn.utils.validation import check_array, check_is_fitted, validate_data  # noqa: E402

__all__ = ["WOETransformer"]


@with_options(SCREEN_OPTIONS | SCORING_OPTIONS)
class WOETransformer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Replace each column with its WOE. An array's columns are named x0, x1 and so on.

    Parameters
    ----------
    binnings : mapping of Hashable to Binning, default None
        These columns keep their cuts, groups, merges and WOE convention. Only their WOE is
        estimated by `fit`, from each fold's own rows. Bins that were chosen on the test rows
        too will flatter a cross-validated score.

    Attributes
    ----------
    binnings_ : BinningSet
        The fitted bins.

    Examples
    --------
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
        min_share: float | str | None = None,
        min_class_share: float = 0.0,
        rare_share: float | None = None,
        max_share: float | None = None,
        min_class_rows: int | None = None,
        max_pvalue: float | None = None,
        round_cuts: bool = False,
        order: Any = None,
        merge: Mapping[Any, int | str] | None = None,
        good: Any = None,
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
        unseen: UnseenPolicy = "neutral",
        output: OutputName = "woe",
    ) -> None:
        self.binnings = binnings
        self.method = method
        self.trend = trend
        self.min_bins = min_bins
        self.max_bins = max_bins
        self.min_share = min_share
        self.min_class_share = min_class_share
        self.rare_share = rare_share
        self.max_share = max_share
        self.min_class_rows = min_class_rows
        self.max_pvalue = max_pvalue
        self.round_cuts = round_cuts
        self.order = order
        self.merge = merge
        self.good = good
        self.special = special
        self.categorical = categorical
        self.metadata = metadata
        self.overrides = overrides
        self.bad = bad
        self.clip = clip
        self.closed = closed
        self.woe = woe
        self.woe_scale = woe_scale
        self.smoothing = smoothing
        self.seed = seed
        self.unseen = unseen
        self.output = output

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> WOETransformer:
        """Bin each column.

        Parameters
        ----------
        X : DataFrame or 2-d array
            The variables.
        y : Series, array or list
            The target. Of two numeric classes, the greater is bad unless `bad` says otherwise.
        sample_weight : Series, array or list, default None
            A weight for each row.

        Returns
        -------
        WOETransformer
            Itself.
        """
        if y is None:
            raise WoeError("WOETransformer requires y to be passed, but the target y is None.")
        choose("output", self.output, OUTPUTS)
        choose("unseen policy", self.unseen, UNSEEN_POLICIES)
        if not (self.binnings is None or _are_binnings(self.binnings)):
            raise WoeError("binnings must be a BinningSet, or a dict of column name to Binning.")
        frame = self._frame(X, reset=True)
        names = frames.column_names(frame)
        frames.refuse_duplicates(names)
        given = [_column(values) for values in (y, sample_weight)]
        rows = frame.iloc[:, 0] if isinstance(X, pd.DataFrame) else range(len(frame))
        _, y, weight = aligned(X=rows, y=given[0], sample_weight=given[1])
        _refuse_as_sklearn_does(y, weight)
        fixed = self.binnings or {}
        bad = _implied_bad(y, fixed) if self.bad is None and self.good is None else self.bad
        sample = read_sample(y, weight, None, target_options(bad, self.good, self.clip))
        _check_names(fixed, names)
        options = {key: v for key, v in self.get_params(deep=False).items() if key in OPTIONS}
        by_name = options.pop("special"), options.pop("categorical"), self.overrides
        recipes = table_recipes(names, names, options, self.metadata, *by_name)
        fitted = {}
        for name, recipe in recipes.items():
            column = frames.get_column(frame, name)
            if name in fixed:
                bins = recounted(bins_of(fixed[name]), column, sample)
            else:
                bins = make_bins(*profile_column(column, name, sample, recipe), recipe)
            fitted[name] = Binning(bins.compact())
        self.binnings_ = BinningSet(fitted)
        self._check_formulas(fixed)
        return self

    def transform(self, X: Any) -> Any:
        """Score each column.

        Parameters
        ----------
        X : DataFrame or 2-d array
            The columns that `fit` saw, in the same order.

        Returns
        -------
        array
            Each value's WOE, or what `output` names. It is a DataFrame after
            `set_output(transform="pandas")`.
        """
        check_is_fitted(self)
        frame = self._frame(X, reset=False)
        columns = zip(self.binnings_, frames.column_names(frame), strict=True)
        renamed = pd.DataFrame({ours: frames.get_column(frame, theirs) for ours, theirs in columns})
        return self.binnings_.transform(renamed, self.output, self.unseen).to_numpy(copy=True)

    def __getstate__(self) -> dict[str, Any]:
        """Bins go as plain totals: a model that is passed on must not take its rows with it."""
        state = dict(super().__getstate__())
        held = [key for key in ("binnings", "binnings_") if _are_binnings(state.get(key))]
        totals = {key: packed_totals(state.pop(key)) for key in held}
        return state | {"_totals": totals, "_format_version": VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        check_version(state.pop("_format_version", 1))
        held = {key: unpacked_totals(packed) for key, packed in state.pop("_totals", {}).items()}
        # An option that was added after the pickle was made has its default.
        super().__setstate__(vars(WOETransformer()) | state | held)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.target_tags.required = True
        tags.classifier_tags = ClassifierTags(multi_class=False)
        return tags

    def _check_formulas(self, fixed: Mapping[Any, Binning]) -> None:
        """Given binnings keep their sign and scale, which the other columns may not share."""
        own = Convention(woe=self.woe, woe_scale=self.woe_scale).formula
        given = {n: bins_of(b).convention.formula for n, b in self.binnings_.items() if n in fixed}
        unlike = [name for name, formula in given.items() if formula != own]
        own_matters = len(given) < len(self.binnings_) or own != Convention().formula
        if unlike and own_matters and self.output == "woe":
            warn(
                f"The binnings for {listing(unlike)} keep their own sign and scale, such as "
                f"{given[unlike[0]]}, while the transformer has {own}. Give both the same woe= and "
                "woe_scale=."
            )

    def _frame(self, X: Any, reset: bool) -> Any:
        table = isinstance(X, pd.DataFrame) or frames.is_native_frame(X)
        if not table:
            X = check_array(X, dtype=None, ensure_all_finite=False, estimator=self)
        elif not X.shape[1]:
            raise WoeError("X has no columns. Check the steps before this one.")
        validate_data(self, X, reset=reset, skip_check_array=True)
        return X if table else pd.DataFrame(X, columns=[f"x{n}" for n in range(X.shape[1])])


def _are_binnings(value: Any) -> bool:
    return isinstance(value, Mapping) and all(isinstance(b, Binning) for b in value.values())


def _check_names(fixed: Mapping[Any, Binning], names: list[Any]) -> None:
    present = set(names)
    if fixed and not present & set(fixed):
        raise WoeError(
            f"None of the binnings ({listing(fixed)}) is for a column of X ({listing(names)}). "
            "Pass a DataFrame, and use set_output(transform='pandas') on earlier steps."
        )
    wanted = fixed.kept if isinstance(fixed, BinningSet) else fixed
    if unused := [name for name in wanted if name not in present]:
        afresh = [name for name in names if name not in fixed]
        hint = f" {spelling_hint(unused[0], afresh)}" if afresh else ""
        warn(
            f"X has no column for the binnings {listing(unused)}, so they are not used. Key each "
            f"by its column's name, or leave it out.{hint}"
        )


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
    numeric = y.infer_objects().dtype.kind in "iuf"
    two_numbers = numeric and len(values) == 2 and not y.between(0, 1).all()
    return named or (max(values) if two_numbers else None)


def _column(values: Any) -> Any:
    return values if values is None or isinstance(values, pd.Series) else np.asarray(values)


def _refuse_as_sklearn_does(y: pd.Series, weight: pd.Series | None) -> None:
    """scikit-learn's tools look for its own words in these two errors."""
    if weight is not None and not weight.any():
        raise WoeError("Sample weights must contain at least one non-zero number.")
    if y.nunique() < 2:
        raise WoeError("y has one class, and WOE needs goods and bads. Check the folds.")
