import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring, training
from tests.support import pandas_table
from woewidget.sklearn import WOETransformer


def test_check_estimator():
    results = estimator_checks.check_estimator(WOETransformer(), on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform_pandas",
    ],
)
@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
def test_checks_on_names_and_output(check):
    assert getattr(estimator_checks, check)("WOETransformer", WOETransformer()) is None


def test_weights_names_and_pandas_output(loans):
    X, y = loans[["ltv", "purpose", "grade"]].set_axis(loans.index + 5), loans["bad"].to_numpy()
    weight = np.linspace(1, 3, len(y))
    model = WOETransformer(max_bins=4).set_output(transform="pandas")
    found = pickle.loads(pickle.dumps(model.fit(X, y, sample_weight=weight))).transform(X)
    s = ww.screen(X.assign(bad=y, w=weight), "bad", weight="w", max_bins=4)
    pd.testing.assert_frame_equal(found, s.transform(X))


@pytest.mark.parametrize("closed", ["right", "left"])
def test_edited_bins_score_as_transform_does(closed):
    s = binnings(closed)
    model = (
        clone(WOETransformer(s))
        .set_output(transform="pandas")
        .fit(training()[list(s)], training()["bad"])
    )
    with pytest.warns(ww.WoeWarning):
        assert_same_rows(model.transform(scoring()[list(s)]), expected(s, scoring()))


def test_cuts_stay_while_woe_is_estimated_in_each_fold(loans):
    X, y = loans[["ltv", "age"]], loans["bad"]
    edited = {"ltv": ww.fit(X["ltv"], y, cuts=[80, 100])}
    pipeline = make_pipeline(WOETransformer(edited), LogisticRegression())
    folds = cross_validate(pipeline, X, y, cv=3, return_estimator=True, return_indices=True)
    for model, train in zip(folds["estimator"], folds["indices"]["train"], strict=True):
        wanted = pandas_table(X["ltv"][train], y[train], [80, 100])["woe"]
        assert model[0].binnings_["ltv"].table()["woe"].tolist() == pytest.approx(wanted.tolist())
    with pytest.raises(ww.WoeError, match="None of the binnings"):
        WOETransformer(edited).fit(X.to_numpy(), y)


def test_the_bad_value_of_edited_bins_is_not_silently_flipped(loans):
    X, good = loans[["ltv"]], 1 - loans["bad"]
    with pytest.raises(ww.WoeError, match="fitted with bad=0"):
        WOETransformer({"ltv": ww.fit(X["ltv"], good, bad=0)}).fit(X, good)
    b = ww.fit(X["ltv"], good + 1, bad=1)
    assert WOETransformer({"ltv": b}).fit(X, good + 1).binnings_["ltv"] == b
