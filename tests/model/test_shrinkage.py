"""`select="shrink"`, against a general optimiser and on rows that the card never saw."""

import pickle

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize
from sklearn.metrics import log_loss, roc_auc_score

import woewidget as ww
from tests.model.simulated import many_weak
from tests.support import data
from woewidget.api.scorecard import card_of
from woewidget.sklearn import ScorecardClassifier


def drawn(rng, logit):
    return (rng.random(len(logit)) < 1 / (1 + np.exp(-logit))).astype(int)


def shrunk(df, **options):
    return ww.fit_scorecard(ww.screen(df, "bad", tidy=True), df, select="shrink", **options)


def gini(card, df):
    return 2 * roc_auc_score(df["bad"], -card.score(df)) - 1


def tangled(seed, rows=1_200):
    """Correlated columns with gaps, so that the order of some bins binds the fit."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(rows, 3)) + rng.normal(size=(rows, 1))
    bad = drawn(rng, -1 + x[:, 0] + 0.6 * (x[:, 1] > 1) - 0.3 * x[:, 2] * (seed % 2))
    return pd.DataFrame(x, columns=[*"abc"]).mask(rng.random((rows, 3)) < 0.1).assign(bad=bad)


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
@pytest.mark.parametrize("seed", range(4))
def test_the_fit_is_the_optimum_that_scipy_finds(seed):
    """The manual's objective, written out on each bin's log odds."""
    df = tangled(seed)
    bins = {name: ww.fit(df[name], df["bad"], cuts=[-1.5, -0.5, 0.5, 1.5]) for name in "abc"}
    card = card_of(ww.fit_scorecard(bins, df, variables=[*"abc"], select="shrink"))
    rows = [b.transform(df[name], "index").to_numpy() for name, b in bins.items()]
    tables = [b.table() for b in bins.values()]

    def parts(x):
        """Each variable's weight and log odds. The departures are made to have no slope or mean."""
        for own, table in zip(x[1:].reshape(3, 7), tables, strict=True):
            risk, share = -table["woe"].to_numpy(), np.sqrt(table["rows"].to_numpy()[:5])
            line = np.column_stack([np.ones(5), risk[:5]])
            fitted = line @ np.linalg.lstsq(line * share[:, None], own[1:6] * share, rcond=None)[0]
            departures = np.append(own[1:6] - fitted, own[6])
            yield own[0], departures, own[0] * risk + departures, np.argsort(risk[:5])

    def cost(x):
        logit, penalty = x[0], 0.0
        for (b, departures, log_odds, _), own in zip(parts(x), rows, strict=True):
            logit = logit + log_odds[own]
            penalty += (
                2 * 5 * b + (b - 0.6) ** 2 + np.square(departures / ([0.2] * 5 + [0.5])).sum()
            )
        return (2 * (np.logaddexp(0, logit) - df["bad"] * logit).sum() + penalty) / 100

    def in_order(x):
        return np.concatenate([np.diff(log_odds[order]) for *_, log_odds, order in parts(x)])

    rule = {"type": "ineq", "fun": in_order}
    best = minimize(
        cost, np.full(22, 0.1), constraints=rule, options={"ftol": 1e-13, "maxiter": 500}
    )
    assert card.intercept == approx(best.x[0], abs=1e-3)
    for term, own, (b, _, log_odds, _) in zip(
        card.terms, card.fit.coefficients, parts(best.x), strict=True
    ):
        assert (*term.log_odds, own.value) == approx((*log_odds, 0, -b), abs=1e-3)


def test_alone_a_variable_keeps_one_less_its_freedom_over_its_chi_square():
    rng = np.random.default_rng(0)
    df = pd.DataFrame({"x": rng.integers(0, 60, 20_000)})
    df = df.assign(x=df["x"].astype(str) + "k", bad=drawn(rng, rng.normal(-1, 0.12, 60)[df["x"]]))
    bins = {"x": ww.fit(df["x"], df["bad"])}
    chi_square = ww.fit_scorecard(bins, df, max_pvalue=1).steps()["gain"][0]
    found = ww.fit_scorecard(bins, df, select="shrink").coefficients()["coefficient"]["x"]
    assert -found == approx(1 - 0.9 * 59 / chi_square, abs=0.01)


@pytest.mark.filterwarnings("ignore::woewidget.WoeWarning")
@pytest.mark.parametrize("seed", range(8))
def test_no_sign_is_wrong_and_no_variable_is_a_trifle(seed):
    df = tangled(seed).assign(
        twin=lambda df: df["a"], noise=np.random.default_rng(seed).random(1_200)
    )
    card = shrunk(df)
    assert (card.coefficients()["coefficient"][1:] < 0).all() and "twin" not in card.variables
    for name, own in card.points().groupby("variable"):
        ordinary = own[(card.binnings[name].table()["kind"] == "interval").to_numpy()]
        assert ordinary.sort_values("woe")["points"].is_monotonic_increasing
        assert np.ptp(own["points"]) >= 5
    assert "much the same as 'a'" in card.steps().set_index("variable")["reason"]["twin"]


def postcodes(seed):
    rng, effects = np.random.default_rng(seed), np.random.default_rng(99).normal(0, 0.2, 800)
    x, place = rng.normal(size=30_000), rng.integers(0, 800, 30_000)
    bad = drawn(rng, -1.8 + 0.5 * x + effects[place])
    return pd.DataFrame({"x": x, "zip": pd.Categorical(place), "bad": bad})


@pytest.mark.parametrize("select", ["shrink", "likelihood", "marginal_iv"])
def test_hundreds_of_levels_count_for_what_they_earn_out_of_fold(select):
    train, test = postcodes(0), postcodes(1)
    s = ww.screen(train, "bad", tidy=True)
    assert s["zip"].iv > 0.2 and s["zip"].verdict in ("slight", "noise")
    alone = ww.fit_scorecard(s, train, variables=["x"])
    assert gini(ww.fit_scorecard(s, train, select=select), test) > gini(alone, test) - 0.003


def test_a_gap_that_five_variables_share_counts_once():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(20_000, 5))
    df = pd.DataFrame(x).add_prefix("x").assign(bad=drawn(rng, -2 + 0.5 * x.sum(axis=1)))
    df.iloc[:1_000] = [[*[np.nan] * 5, int(n < 300)] for n in range(1_000)]
    s = ww.screen(df, "bad", tidy=True)
    with pytest.warns(
        ww.WoeWarning, match=r"Missing of 'x\d' are 30% bad, but the card gives them [45]"
    ):
        ww.fit_scorecard(s, df)
    assert ww.fit_scorecard(s, df, select="shrink").probability(df)[0] == approx(0.3, abs=0.01)


def test_it_looks_at_what_tidy_dropped_as_noise_but_not_at_what_a_person_dropped():
    df, other = many_weak(), many_weak(20_000, seed=1)
    s = ww.screen(df, "bad", tidy=True)
    card = ww.fit_scorecard(s, df, select="shrink")
    assert set(card.variables) - set(s.kept)
    assert gini(card, other) > gini(ww.fit_scorecard(s, df), other) + 0.005
    assert set(ww.fit_scorecard(s.with_kept(s.kept), df, select="shrink").variables) <= set(s.kept)


def test_most_pure_noise_stays_out():
    sizes = []
    for seed in range(10):
        df = many_weak(seed=seed).assign(bad=many_weak(seed=seed + 50)["bad"])
        df["real"] = df["bad"] + np.random.default_rng(seed + 99).normal(size=len(df))
        sizes.append(len(shrunk(df).variables) - 1)
    assert np.mean(sizes) < 12 / 4


def test_forced_variables_and_the_limit_hold():
    df = many_weak()
    card = shrunk(df, force=["x3"], max_variables=3)
    assert card.variables[0] == "x3" and len(card.variables) == 3
    assert "max_variables=3" in card.steps()["reason"][3]


def test_weights_frequencies_and_engines_give_the_same_card():
    df = many_weak(3_000).round(1)
    s = ww.screen(df, "bad", tidy=True)
    card = ww.fit_scorecard(s, df, select="shrink")
    assert ww.fit_scorecard(s, duckdb.from_df(df), select="shrink").points().equals(card.points())
    twice = ww.fit_scorecard(s, pd.concat([df, df]), select="shrink")
    counted = ww.fit_scorecard(s, df.assign(n=2), select="shrink", frequency="n")
    assert counted.points().equals(twice.points()) and not twice.points().equals(card.points())
    light, heavy = (
        ww.fit_scorecard(s, df.assign(w=scale * (1 + df.index % 3)), select="shrink", weight="w")
        for scale in (1e-3, 1e3)
    )
    assert light.points().equals(heavy.points())


def test_it_saves_exports_and_explains_itself(tmp_path):
    df = tangled(0, 3_000)
    card = shrunk(df)
    card.save(path := tmp_path / "card.json")
    assert ww.load(path) == card == pickle.loads(pickle.dumps(card))
    in_sql = duckdb.sql(card.to_sql(table="df")).df()
    assert in_sql["score"].tolist() == card.score(df).tolist()
    coefficients = card.coefficients()
    assert coefficients["p_value"].isna().all() and (coefficients["std_error"] > 0).all()
    assert set(coefficients["error_is"]) == {"spread after shrinking"}
    assert card.to_html().count("no test of the variable") == 1 and "p-value" not in repr(card)
    steps = card.steps().query("entered")
    assert steps["variable"].tolist() == card.variables and steps["gain"].min() > 0
    null, own = (
        log_loss(df["bad"], p) for p in (np.full(3_000, df["bad"].mean()), card.probability(df))
    )
    assert steps["gain"].sum() == approx(6_000 * (null - own), rel=1e-4)
    assert card.reasons(df)["reason_1"].mode()[0] == "a"


def test_rows_of_weight_0_have_no_say():
    df, extra = many_weak(), many_weak(2_000, seed=1)
    both, weight = pd.concat([df, extra], ignore_index=True), [1] * 1_500 + [0] * 2_000
    x = df.drop(columns="bad")
    plain = ScorecardClassifier(select="shrink").fit(x, df["bad"])
    padded = ScorecardClassifier(select="shrink").fit(both[list(x)], both["bad"], weight)
    assert padded.predict_proba(x) == approx(plain.predict_proba(x), abs=1e-9)
    lazy = ww.screen(duckdb.from_df(both.assign(w=weight)), "bad", weight="w", tidy=True)
    assert lazy["x0"].table()["rows"].sum() == 1_500


def test_a_large_model_takes_several_steps_to_a_fit():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3_000, 60)) + 0.7 * rng.normal(size=(3_000, 1))
    df = pd.DataFrame(x).add_prefix("x").assign(bad=drawn(rng, x @ rng.normal(0.06, 0.06, 60)))
    s = ww.screen(df, "bad", max_bins=3)
    with pytest.warns(ww.WoeWarning, match="same whole points"):
        card = ww.fit_scorecard(s, df, max_pvalue=1)
        named = ww.fit_scorecard(s, df, variables=card.variables)
    coefficients, steps = card.coefficients()["coefficient"], card.steps()
    assert len(card.variables) > 35 and (coefficients[1:] < 0).all()
    assert coefficients.to_numpy() == approx(named.coefficients()["coefficient"].to_numpy())
    assert len(steps) == 60 and steps.query("not entered")["reason"].str.contains("sign").all()


def test_the_wide_lending_club_file_gets_no_variable_from_after_the_loan():
    df = data("lending_club_wide.csv").query("loan_status in ('Charged Off', 'Fully Paid')")
    s = ww.screen(df, "loan_status", bad="Charged Off", tidy=True)
    for select in ("shrink", "likelihood"):
        with pytest.warns(ww.WoeWarning, match="Left out as likely leaks or suspect"):
            card = ww.fit_scorecard(s, df, select=select)
        later = "last_|total_(pymnt|rec_)|recover|settlement|hardship|out_prncp|issue_d"
        assert not pd.Index(card.variables).str.match(later).any()
        assert card.evaluate(df).gini < 0.7


def test_what_tidy_dropped_for_another_reason_is_no_candidate():
    steps = shrunk(many_weak().assign(one=1)).steps().set_index("variable")
    assert steps["reason"]["one"].startswith("It is dropped from the set.")


def test_a_variable_that_later_ones_explain_leaves_again():
    rng = np.random.default_rng(0)
    a, b = rng.integers(0, 2, (2, 20_000))
    both = np.where(rng.random(20_000) < 0.1, rng.integers(0, 3, 20_000), a + b)
    card = shrunk(pd.DataFrame({"a": a, "b": b, "both": both, "bad": drawn(rng, a + b - 2.0)}))
    assert sorted(card.variables) == ["a", "b"]
    assert "entered later" in card.steps().set_index("variable")["reason"]["both"]


def test_neither_a_near_twin_nor_a_rare_trifle_enters_however_many_the_rows():
    rng = np.random.default_rng(0)
    a, rare = rng.random(200_000) < 0.5, rng.random(200_000) < 0.004
    twin = a ^ (rng.random(200_000) < 0.015)
    df = pd.DataFrame(
        {"a": a, "twin": twin, "rare": rare, "bad": drawn(rng, a + 0.8 * twin + 0.45 * rare - 2)}
    )
    reasons = shrunk(df).steps().set_index("variable")["reason"]
    assert "much the same as 'a'" in reasons["twin"] and "too little" in reasons["rare"]


def test_many_levels_with_a_clear_effect_do_enter_a_plain_card():
    rng = np.random.default_rng(0)
    place = rng.integers(0, 50, 5_000)
    df = pd.DataFrame(
        {"state": pd.Categorical(place), "bad": drawn(rng, rng.normal(-1, 0.4, 50)[place])}
    )
    assert ww.fit_scorecard(ww.screen(df, "bad"), df).variables == ["state"]


def test_one_row_earns_its_bin_no_points_of_its_own():
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(2, 5_000))
    df = pd.DataFrame({"a": a, "b": b, "bad": drawn(rng, 1.5 * a + b - 1)})
    df.loc[0] = 4.0, np.nan, 0
    card = ww.fit_scorecard(ww.screen(df, "bad"), df, select="shrink")
    [term] = [term for term in card_of(card).terms if term.name == "b"]
    slope = card.coefficients().loc["b", "coefficient"]
    assert term.log_odds[-2] == approx(slope * term.bins.table.woe[-1])


def test_a_code_whose_points_go_against_its_woe_is_named():
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(2, 20_000))
    # Rows that lack b are riskier by a, and yet as safe as the rest.
    lacking = (a > 0.5) & (rng.random(20_000) < 0.4)
    bad = drawn(rng, np.where(lacking, -1.0, a + 0.5 * b - 1.5))
    card = shrunk(pd.DataFrame({"a": a, "b": np.where(lacking, np.nan, b), "bad": bad}))
    assert any("Missing of 'b' (+" in note for note in card.notes)
    plain = pd.DataFrame({"a": a, "b": np.where(rng.random(20_000) < 0.2, np.nan, b)})
    card = shrunk(plain.assign(bad=drawn(rng, a + 0.5 * b - 1.5)))
    assert not any("other points" in note for note in card.notes)


def test_nobody_is_told_to_vouch_for_a_loans_date():
    df = ww.datasets.loans().drop(columns="weight")
    df = df[["bureau_score", "bad"]].assign(
        issued=pd.Timestamp("2020")
        + pd.to_timedelta(df.index % 300 + 150 * df["bad"] * (df.index % 300 < 150), "D")
    )
    with pytest.warns(ww.WoeWarning, match="'issued'. A loan's date cannot predict"):
        ww.fit_scorecard(ww.screen(df, "bad"), df)
    # A leak that is dropped already is not among those named.
    df["copy"] = df["bad"]
    with pytest.warns(ww.WoeWarning, match="'issued'. A loan's date cannot predict"):
        ww.fit_scorecard(ww.screen(df, "bad").with_kept(["bureau_score", "issued"]), df)
