import inspect
import pickle
import struct

import numpy as np
import pandas as pd
import pytest
import sklearn
import skops.io
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, cross_val_score, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils import estimator_checks

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring, training
from tests.support import pandas_table
from woewidget.sklearn import ScorecardClassifier, WOETransformer

#: On the few rows of scikit-learn's checks, the classifier often says that no variable entered.
TOY_DATA = pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")


@pytest.mark.parametrize(
    "estimator",
    [WOETransformer, pytest.param(ScorecardClassifier, marks=TOY_DATA)],
)
def test_check_estimator(estimator):
    # scikit-learn 1.6 makes y binary after shuffling it, so its two fits get different targets.
    flawed = {"check_sample_weight_equivalence_on_dense_data": "compares different targets"}
    results = estimator_checks.check_estimator(
        estimator(),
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


@pytest.mark.slow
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


COLUMNS = ["bureau_score", "ltv", "age", "purpose", "noise"]


@TOY_DATA
def test_the_classifier_checks_column_names():
    estimator_checks.check_dataframe_column_names_consistency("it", ScorecardClassifier())


def test_the_classifier_is_screen_and_fit_scorecard(loans):
    train, test = loans[:3_000], loans[3_000:]
    options = {"pdo": 40, "max_variables": 3, "force": ["purpose"], "population_bad_rate": 0.02}
    model = ScorecardClassifier(max_bins=4, screen_options={"trend": "auto"}, **options)
    model = clone(model).fit(train[COLUMNS], train["bad"], sample_weight=train["weight"])
    rules = {"tidy": True, "max_bins": 4, "trend": "auto"}
    s = ww.screen(train, "bad", bad=1, columns=COLUMNS, weight="weight", **rules)
    card = ww.fit_scorecard(s, train, **options)
    assert model.scorecard_ == card
    assert model.scorecard_.evaluate(test).gini == card.evaluate(test).gini
    assert model.predict_proba(test[COLUMNS])[:, 1].tolist() == card.probability(test).tolist()
    theirs = inspect.signature(ww.fit_scorecard).parameters
    ours = {name: v for name, v in ScorecardClassifier().get_params().items() if name in theirs}
    assert ours == {name: theirs[name].default for name in ours}


def test_the_classifier_equals_a_logistic_regression_on_its_woe(loans):
    X, y, weight = (loans[name] for name in (COLUMNS, "bad", "weight"))
    model = ScorecardClassifier().fit(X, y, weight)
    woe = model.scorecard_.binnings.transform(X)
    other = LogisticRegression(C=1e12, solver="newton-cholesky", tol=1e-10).fit(woe, y, weight)
    assert model.decision_function(X) == pytest.approx(other.decision_function(woe), abs=1e-5)
    assert model.predict(X).tolist() == other.predict(woe).tolist()


@pytest.mark.parametrize(
    ("good", "bad", "stated"),
    [
        *[("good", "bad", None), ("No", "Yes", None), (False, True, None), (-1, 1, None)],
        *[(1, 0, 0), ("paid", "lost", "lost"), ("a", "A", "A"), ("", "late", "late")],
    ],
)
def test_any_two_labels_give_the_same_points(loans, good, bad, stated):
    X, y = loans[["ltv", "age"]][:3_000], loans["bad"][:3_000]
    plain = ScorecardClassifier().fit(X, y)
    model = ScorecardClassifier(bad=stated).fit(X, y.map({0: good, 1: bad}).astype("category"))
    assert model.classes_.tolist() == sorted([good, bad])
    assert model.scorecard_.score(X).equals(plain.scorecard_.score(X))
    column = model.classes_.tolist().index(bad)
    assert model.predict_proba(X)[:, column].tolist() == plain.predict_proba(X)[:, 1].tolist()
    assert model.decision_function(X) == pytest.approx(
        plain.decision_function(X) * (1 if column else -1)
    )


def test_arrays_polars_and_columns_named_like_the_target(loans):
    pl = pytest.importorskip("polars")
    X, y = loans[["ltv", "age"]][:3_000], loans["bad"][:3_000]
    wanted = ScorecardClassifier().fit(X, y).predict_proba(X)
    for other in (X.to_numpy(), pl.from_pandas(X), X.set_axis(["bad", "target"], axis=1)):
        assert (ScorecardClassifier().fit(other, y).predict_proba(other) == wanted).all()
    assert list(X) == ["ltv", "age"]


@pytest.mark.filterwarnings("ignore:There is no scorecard")
@pytest.mark.slow
def test_selection_within_each_fold_scores_noise_as_noise():
    """With no tidying and an easy entry, so that noise does get into the models."""

    def aucs(seed):
        rng = np.random.default_rng(seed)
        X, y = pd.DataFrame(rng.normal(size=(600, 20))).add_prefix("x"), rng.random(600) < 0.3
        models = ScorecardClassifier(), ScorecardClassifier(tidy=False, max_pvalue=0.5)
        held_out = [cross_val_score(m, X, y, cv=3, scoring="roc_auc").mean() for m in models]
        return [*held_out, roc_auc_score(y, models[1].fit(X, y).decision_function(X))]

    default, eager, in_training = np.mean([aucs(seed) for seed in range(4)], axis=0)
    assert (default, eager) == pytest.approx((0.5, 0.5), abs=0.04)
    assert in_training > 0.6


def test_with_no_variable_every_row_gets_the_bad_rate():
    X, y, weight = np.ones((40, 2)), np.arange(40) < 10, np.repeat([1, 3], 20)
    for options, rate in (({}, 10 / 80), ({"population_bad_rate": 0.01}, 0.01)):
        with pytest.warns(ww.WoeWarning, match="There is no scorecard"):
            model = ScorecardClassifier(**options).fit(X, y, weight)
        assert model.scorecard_ is None
        assert model.predict_proba(X[:2]).tolist() == [[1 - rate, rate]] * 2
        assert not pickle.loads(pickle.dumps(model)).predict(X).any()


def test_the_classifier_says_what_it_assumed_or_left_out(loans):
    X, y = loans[["ltv", "age"]][:3_000], loans["bad"][:3_000]
    with pytest.warns(ww.WoeWarning, match="'lost', 'paid', the second is taken for bad"):
        ScorecardClassifier().fit(X, y.map({0: "paid", 1: "lost"}))
    with pytest.warns(ww.WoeWarning, match="likely leaks: 'fee'"):
        model = ScorecardClassifier().fit(X.assign(fee=y * (X["age"] % 2)), y)
    assert "fee" not in model.scorecard_.variables
    with pytest.warns(ww.WoeWarning, match="'age' was not binned"):
        ScorecardClassifier(screen_options={"overrides": {"age": {"cuts": ["old"]}}}).fit(X, y)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pdo": 0}, "pdo must be above 0"),
        ({"select": "likelyhood"}, "Did you mean 'likelihood'"),
        ({"force": ["LTV"]}, "Did you mean 'ltv'"),
        ({"bad": 2}, "one of y's labels"),
        ({"screen_options": {"trends": None}}, "Did you mean 'trend'"),
        ({"screen_options": {"weight": "ltv"}}, "cannot hold 'weight'"),
    ],
)
def test_a_mistaken_option_is_not_taken_for_a_lack_of_variables(loans, options, message):
    with pytest.raises(ww.WoeError, match=message):
        ScorecardClassifier(**options).fit(loans[["ltv"]][:500], loans["bad"][:500])


def test_a_searched_classifier_is_saved_without_its_rows(loans):
    X, y = loans[["income", "ltv", "bureau_score"]][:3_000], loans["bad"][:3_000]
    X = X.assign(income=X["income"] + np.linspace(0, 1, len(X)))
    search = GridSearchCV(ScorecardClassifier(), {"max_variables": [1, 3]}, scoring="roc_auc", cv=2)
    model = search.fit(X, y).best_estimator_
    assert search.best_params_ == {"max_variables": 3}
    content = pickle.dumps(model)
    forms = ((struct.pack("<d", x), struct.pack(">d", x)) for x in X["income"])
    assert sum(little in content or big in content for little, big in forms) <= 16
    trusted = "woewidget.sklearn.ScorecardClassifier", "woewidget.api.scorecard.Scorecard"
    for back in (pickle.loads(content), through_skops(model, *trusted)):
        assert (back.predict_proba(X) == model.predict_proba(X)).all()
