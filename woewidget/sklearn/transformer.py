"""`WOETransformer`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from sklearn import base
from sklearn.utils import validation

from ..api.binning import Binning, bins_of
from ..api.binning_set import BinningSet
from ..api.options import SCORING_OPTIONS, SCREEN_OPTIONS, with_options
from ..core.errors import WoeError, listing, spelling_hint, warn
from ..core.options import Convention, choose
from ..core.plan import OUTPUTS, UNSEEN_POLICIES, OutputName, UnseenPolicy
from ..fitting.recipe import OPTIONS, make_bins, profile_column, recounted
from ..inputs import frames
from ..inputs.samples import read_sample
from ..inputs.targets import target_options
from ..screening.table_options import table_recipes
from .estimator import Estimator, are_binnings, with_names


@with_options(SCREEN_OPTIONS | SCORING_OPTIONS)
class WOETransformer(base.OneToOneFeatureMixin, base.TransformerMixin, Estimator):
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
        choose("output", self.output, OUTPUTS)
        choose("unseen policy", self.unseen, UNSEEN_POLICIES)
        if not (self.binnings is None or are_binnings(self.binnings)):
            raise WoeError("binnings must be a BinningSet, or a dict of column name to Binning.")
        frame, y, weight = self._training(X, y, sample_weight)
        names, fixed = frames.column_names(frame), self.binnings or {}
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
        validation.check_is_fitted(self)
        frame = with_names(self._frame(X, reset=False), self.binnings_)
        return self.binnings_.transform(frame, self.output, self.unseen).to_numpy(copy=True)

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
