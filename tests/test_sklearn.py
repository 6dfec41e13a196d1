import pickle
import struct

import numpy as np
import pandas as pd
import pytest
import sklearn
import skops.io
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils import estimator_checks

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring, training
from tests.support import pandas_table
from woewidget.sklearn import WOETransformer


def test_check_estimator():
    # scikit-learn 1.6 makes y binary after shuffling it, so its two fits get different targets.
    flawed = {"check_sample_weight_equivalence_on_dense_data": "compares different targets"}
    results = estimator_checks.check_estimator(
        WOETransformer(),
        on_skip=None,
        expected_failed_checks=flawed if sklearn.__version__.startswith("1.6.") else None,
    )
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


def test_a_binning_for_no_column_is_named(loans):
    X, y = loans[["ltv", "age"]], loans["bad"]
    s = ww.screen(loans, "bad", columns=["ltv", "age", "income"])
    with pytest.warns(ww.WoeWarning, match=r"binnings 'LTV'.*Did you mean 'ltv'"):
        WOETransformer({"LTV": s["ltv"], "age": s["age"]}).fit(X, y)
    assert WOETransformer(s.with_kept(list(X))).fit(X, y).binnings_["ltv"] == s["ltv"]
    with pytest.raises(ww.WoeError, match="binnings must be"):
        WOETransformer(s["ltv"]).fit(X, y)


@pytest.mark.parametrize("convention", [{"woe": "bad/good"}, {"woe_scale": 100}])
def test_mixed_signs_and_scales_get_a_warning(loans, convention):
    X, y = loans[["ltv", "age"]], loans["bad"]
    odd, usual = ({"ltv": ww.fit(X["ltv"], y, **options)} for options in (convention, {}))
    with pytest.warns(ww.WoeWarning, match="for 'ltv' keep their own sign and scale"):
        WOETransformer(odd).fit(X, y)
    with pytest.warns(ww.WoeWarning, match="keep their own sign"):
        WOETransformer(usual, **convention).fit(X[["ltv"]], y)
    WOETransformer(odd, **convention).fit(X, y)
    WOETransformer(odd).fit(X[["ltv"]], y)


def test_only_bins_chosen_within_each_fold_score_noise_as_noise():
    def aucs(seed):
        rng = np.random.default_rng(seed)
        X, y = pd.DataFrame(rng.normal(size=(1000, 10))).add_prefix("x"), rng.random(1000) < 0.2
        steps = WOETransformer(), WOETransformer(ww.screen(X.assign(y=y), "y"))
        models = (make_pipeline(step, LogisticRegression()) for step in steps)
        return [cross_val_score(model, X, y, scoring="roc_auc").mean() for model in models]

    honest, flattered = np.mean([aucs(seed) for seed in range(5)], axis=0)
    assert abs(honest - 0.5) < 0.035
    assert flattered > honest + 0.03


@pytest.mark.parametrize("holder", [dict, ww.BinningSet])
def test_a_pickle_holds_no_borrowers_value(holder):
    rng = np.random.default_rng(0)
    X, y = pd.DataFrame({"income": rng.lognormal(10, 1, 2000)}), rng.random(2000) < 0.2
    b = ww.fit(X["income"], y, cuts=[20_000])

    def held(value):
        content = pickle.dumps(value)
        forms = ((struct.pack("<d", x), struct.pack(">d", x)) for x in X["income"])
        return sum(little in content or big in content for little, big in forms)

    assert held(b) == 2000
    model = WOETransformer(holder({"income": b}))
    assert held(model) == held(model.fit(X, y)) == 4  # the two ends of each bin
    back = pickle.loads(pickle.dumps(model))
    assert type(back.binnings) is holder
    assert clone(back).fit(X[:900], y[:900]).binnings_["income"] == b.refit(
        X["income"][:900], y[:900]
    )
    assert model.binnings["income"].with_cuts([30_000]).cuts == (30_000,)


def through_skops(value, *trusted):
    return skops.io.loads(skops.io.dumps(value), trusted=list(trusted))


def test_skops_saves_and_loads_after_a_transform():
    s, df = binnings("left"), training()
    X = df[list(s)]
    for given in (s, dict(s)):
        model = WOETransformer(given).fit(X, df["bad"])
        scores = model.transform(X)
        back = through_skops(model, "woewidget.sklearn.WOETransformer")
        assert (back.transform(X) == scores).all()
    for value in (s, *s.values()):
        assert through_skops(value, f"{type(value).__module__}.{type(value).__name__}") == value


def test_bin_numbers_and_labels_for_one_hot_coding(loans):
    X, y = loans[["ltv"]], loans["bad"]
    fixed = {"ltv": ww.fit(X["ltv"], y, cuts=[80, 100])}
    wanted = pd.cut(X["ltv"], [-np.inf, 80, 100, np.inf], labels=False).tolist()
    assert WOETransformer(fixed, output="index").fit_transform(X, y)[:, 0].tolist() == wanted
    coder = make_pipeline(WOETransformer(fixed, output="label"), OneHotEncoder()).fit(X, y)
    assert set(coder.get_feature_names_out()) == {
        "ltv_(-inf, 80]",
        "ltv_(80, 100]",
        "ltv_(100, inf)",
    }
    with pytest.raises(ww.WoeError, match="Did you mean 'label'"):
        WOETransformer(output="labels").fit(X, y)
