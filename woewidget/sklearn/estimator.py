"""What the transformer and the classifier share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn import base
from sklearn.utils import ClassifierTags, Tags, validation

from ..api.binning import Binning
from ..api.binning_set import packed_totals, unpacked_totals
from ..core.errors import WoeError
from ..inputs import frames
from ..inputs.columns import aligned
from ..storage.migrations import VERSION
from ..storage.pickles import check_version


class Estimator(base.BaseEstimator):
    """How both estimators read their input, and what their pickles hold."""

    def __getstate__(self) -> dict[str, Any]:
        """Bins go as plain totals: a model that is passed on must not take its rows with it."""
        state = dict(super().__getstate__())
        held = [key for key in ("binnings", "binnings_") if are_binnings(state.get(key))]
        totals = {key: packed_totals(state.pop(key)) for key in held}
        return state | {"_totals": totals, "_format_version": VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        check_version(state.pop("_format_version", 1))
        held = {key: unpacked_totals(packed) for key, packed in state.pop("_totals", {}).items()}
        # An option that was added after the pickle was made has its default.
        ours = next(kind for kind in type(self).__mro__ if Estimator in kind.__bases__)
        super().__setstate__(vars(ours()) | state | held)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = tags.target_tags.required = True
        tags.classifier_tags = ClassifierTags(multi_class=False)
        return tags

    def _frame(self, X: Any, reset: bool) -> Any:
        table = isinstance(X, pd.DataFrame) or frames.is_native_frame(X)
        if not table:
            X = validation.check_array(X, dtype=None, ensure_all_finite=False, estimator=self)
        elif not X.shape[1]:
            raise WoeError("X has no columns. Check the steps before this one.")
        validation.validate_data(self, X, reset=reset, skip_check_array=True)
        return X if table else pd.DataFrame(X, columns=[f"x{n}" for n in range(X.shape[1])])

    def _training(self, X: Any, y: Any, weight: Any) -> tuple[Any, pd.Series, pd.Series | None]:
        if y is None:
            name = type(self).__name__
            raise WoeError(f"{name} requires y to be passed, but the target y is None.")
        frame = self._frame(X, reset=True)
        frames.refuse_duplicates(frames.column_names(frame))
        rows = frame.iloc[:, 0] if isinstance(X, pd.DataFrame) else range(len(frame))
        _, y, weight = aligned(X=rows, y=_column(y), sample_weight=_column(weight))
        _refuse_as_sklearn_does(y, weight)
        return frame, y, weight


def are_binnings(value: Any) -> bool:
    return isinstance(value, Mapping) and all(isinstance(b, Binning) for b in value.values())


def with_names(frame: Any, names: Iterable[Hashable]) -> pd.DataFrame:
    """A new pandas frame of the same columns, which scikit-learn matches by their place."""
    pairs = zip(names, frames.column_names(frame), strict=True)
    return pd.DataFrame({ours: frames.get_column(frame, theirs) for ours, theirs in pairs})


def _column(values: Any) -> Any:
    return values if values is None or isinstance(values, pd.Series) else np.asarray(values)


def _refuse_as_sklearn_does(y: pd.Series, weight: pd.Series | None) -> None:
    """scikit-learn's tools look for its own words in these two errors."""
    if weight is not None and not weight.any():
        raise WoeError("Sample weights must contain at least one non-zero number.")
    if y.nunique() < 2:
        raise WoeError("y has one class, and WOE needs goods and bads. Check the folds.")
